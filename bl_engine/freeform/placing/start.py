"""The first search: from the old layout, from a matching, or from nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...budget import Budget
from .. import tuning
from ..candidates import prices
from ..candidates.ports import on_page
from ..candidates.setting import Setting
from ..candidates.table import Callout, Candidates
from . import groups
from .callouts import callouts_of
from .matching import matched
from .previous import Before, before
from .whole import Layout
from .work import Work, offered


def searched(setting: Setting, budget: Budget, breadth: int = 1) -> Work:
    """Groups are tried in `breadth` times the usual number of places."""
    callouts = callouts_of(setting)
    olds = _worth_keeping(setting, callouts)

    def offers(callout: Callout) -> Candidates:
        found = offered(setting, callout)
        if callout not in olds:
            return found
        return Candidates.join([found.dearer(prices.MOVED), olds[callout].staying])

    work = _started(groups.with_blocks(setting, callouts, offers, breadth), olds, budget)
    work = _on_the_page_if_it_can(work, budget)
    if not work.has_groups:
        return work
    return groups.dissolved(work, callouts).searched(tuning.mending_seconds(0), budget, patience=1)


def _worth_keeping(setting: Setting, callouts: list[Callout]) -> dict[Callout, Before]:
    """Nothing, if most callouts have changed."""
    alone = [callout for callout in callouts if not callout.group]
    olds = {own: old for own in alone if (old := before(setting, own))}
    return olds if 2 * sum(old.same for old in olds.values()) >= len(alone) else {}


def _started(work: Work, olds: Mapping[Callout, Before], budget: Budget) -> Work:
    setting, callouts = work.setting, work.callouts
    if rows := [row for row, own in enumerate(callouts) if own in olds]:
        staying = [olds[callouts[row]].staying for row in rows]
        kept = Candidates.join([own.one(int(own.cost.argmin())) for own in staying])
        changed = np.flatnonzero([not (own in olds and olds[own].same) for own in callouts])
        return replace(work, layout=work.layout.replaced(np.array(rows), kept), unsettled=changed)
    if len(callouts) >= tuning.MATCHING_FROM and work.can_be_matched:
        work = replace(work, layout=matched(setting, callouts, budget, loose=False))
        return work.with_nearby(np.arange(len(callouts)))
    return work


def _on_the_page_if_it_can(work: Work, budget: Budget) -> Work:
    """The search is made on the page if that seems to have room, and else, or then, beyond it."""
    setting = work.setting
    seconds = tuning.searching_seconds(len(setting.xy))
    inside = [own[on_page(setting, own.ports)] for own in work.options]
    least, least_inside = (
        sum(own.cost.min(initial=prices.CLASH * len(inside)) for own in options)
        for options in (work.options, inside)
    )

    def affordable(cost: float, free: float) -> bool:
        return (
            setting.problem.keep_page or cost <= free * (1 + prices.PAGE_SHARE) + prices.PAGE_WORTH
        )

    started = work.layout.chosen
    off_already = (started.drawn & ~on_page(setting, started.ports)).any()
    roomy = all(map(len, inside)) and affordable(least_inside, least)
    if setting.page is None or not roomy or (off_already and not setting.problem.keep_page):
        return work.searched(seconds, budget)
    layout = work.layout.without(np.flatnonzero(~on_page(setting, started.ports)))
    within = replace(work, options=inside, layout=layout).searched(seconds, budget)
    # Leaving the page would save at most about half of what the labels cost over their best places.
    hoped = (
        (within.layout.cost + least) / 2 if _near_the_edge(within.layout) else within.layout.cost
    )
    if within.valid and affordable(within.layout.cost, hoped):
        return within
    beyond = replace(within, options=work.options).searched(seconds / 3, budget, patience=1)
    return within if within.valid and affordable(within.layout.cost, beyond.layout.cost) else beyond


def _near_the_edge(layout: Layout) -> bool:
    """Whether the page's edge may have pressed a label."""
    ports = layout.chosen.ports
    grown = replace(ports, box=ports.box + np.array([-2, -2, 2, 2]))
    return not on_page(layout.setting, grown).all()


def as_it_was(setting: Setting) -> Work | None:
    """The previous layout, if it still holds and nothing about it has changed."""
    if not all(site.previous for site in setting.problem.sites):
        return None
    callouts, chosen = callouts_of(setting, as_before=True), []
    for callout in callouts:
        old = before(setting, callout)
        if old is None or not old.same:
            return None
        chosen.append(old.staying)
    layout = groups.headed(Layout.of(setting, Candidates.join(chosen)), callouts)
    if layout is None or len(layout.faulty):
        return None
    headings = [Callout((), name) for name in dict.fromkeys(c.group for c in callouts if c.group)]
    return Work([*callouts, *headings], [], layout)
