"""Placing groups: each as one block first, and then its members one by one within the block."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .. import tuning
from ..candidates import prices
from ..candidates.blocks import Group, blocks, box_round, heading_over, members_of
from ..candidates.ports import Pose, is_clear
from ..candidates.setting import Setting
from ..candidates.table import Callout, Candidates
from .whole import Layout
from .work import Work, groups_of

#: For a member to leave its place in the block, which spoils the even spacing.
_UNEVEN = 8.0


def with_blocks(
    setting: Setting,
    callouts: Sequence[Callout],
    offers: Callable[[Callout], Candidates],
    breadth: int,
) -> Work:
    """Nothing is chosen yet. The groups come last, each as one callout."""
    alone = [callout for callout in callouts if not callout.group]
    options = [offers(callout) for callout in alone]
    for group, _ in groups_of(setting, callouts):
        found = blocks(group, tuning.BLOCK_PLACES * breadth)
        alone.append(
            Callout(tuple(site for own in group.members for site in own.sites), group.name)
        )
        options.append(Candidates.missing(0) if found is None else _favouring_old(group, found))
    return Work(alone, options, Layout.of(setting, Candidates.missing(len(alone))))


def _favouring_old(group: Group, found: Candidates) -> Candidates:
    """A group that is placed again prefers to stand where its labels did."""
    setting = group.setting
    olds = [setting.problem.sites[own.sites[0]].previous for own in group.members]
    ends = setting.points([old.points[-1] for old in olds if old and old.points])
    if len(ends) < len(olds) / 2 or np.ptp(ends[:, 0]) > 0.01:
        return found
    away = np.abs(found.ports.end - ends.mean(axis=0)).sum(axis=1)
    return found.dearer(prices.MOVED * len(ends) * np.minimum(away / 4, 1))


def dissolved(work: Work, callouts: Sequence[Callout]) -> Work:
    """From `with_blocks`, with each block replaced by its members and its heading."""
    setting = work.setting
    groups = [group for group, _ in groups_of(setting, callouts)]
    if not groups:
        return work
    first = len(work.callouts) - len(groups)
    found, options = list(work.callouts[:first]), list(work.options[:first])
    chosen, boxes = [work.layout.chosen[:first]], []
    for row, group in enumerate(groups, first):
        found += group.members
        if not work.layout.chosen.drawn[row]:
            chosen.append(Candidates.missing(len(group.members)))
            options += [Candidates.missing(0)] * len(group.members)
            continue
        own, others = zip(*members_of(group, work.layout.chosen.one(row)))
        chosen.append(members := Candidates.join(own))
        options += [
            Candidates.join([rest.dearer(_UNEVEN), one[one.drawn]])
            for one, rest in zip(own, others)
        ]
        if members.drawn.any():
            found.append(Callout((), group.name))
            chosen.append(heading := heading_over(group, members))
            options.append(heading)
            boxes.append(work.layout.chosen.ports.box[row])
    options[:first] = [own.outside(boxes) for own in options[:first]]
    return Work(found, options, Layout.of(setting, Candidates.join(chosen)), blocks=boxes)


def headed(layout: Layout, callouts: Sequence[Callout]) -> Layout | None:
    """With the headings added, if each group stands together and has room for its own."""
    setting, chosen = layout.setting, layout.chosen
    headings = []
    for group, rows in groups_of(setting, callouts):
        members = chosen[rows]
        others = chosen[np.setdiff1d(np.arange(len(chosen)), rows)]
        if len(set(members.run.tolist())) > 1 or members.ports.side[0] > 1:
            return None
        headings.append(heading_over(group, members))
        pose = Pose(int(members.ports.side[0]), *group.heading.tolist())
        across, along = headings[-1].ports.end.T
        blocked = setting.on_outline and not is_clear(setting, pose, across, along, 0)[0]
        if blocked or len(others.outside([box_round(members, headings[-1])])) < len(others):
            return None
    return Layout.of(setting, Candidates.join([chosen, *headings]))
