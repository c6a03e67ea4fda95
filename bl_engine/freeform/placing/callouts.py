"""Sorting sites into callouts: which share a label by a fork, and where it is better repeated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from ..candidates.setting import Setting
from ..candidates.table import Callout

#: A label is repeated where a branch to the nearest of its other sites is longer, in ems.
#: Numerals cost little to repeat.
_LONGEST_BRANCH, _LONGEST_TO_NUMERAL = 22.0, 5.0


def callouts_of(setting: Setting, as_before: bool = False) -> list[Callout]:
    """In the order of their first sites. `as_before` repeats the labels that were repeated."""
    sites = setting.problem.sites
    sharing: dict[Hashable, list[int]] = defaultdict(list)
    for index, site in enumerate(sites):
        parted = as_before and site.may_repeat and site.previous and site.previous.points[-1:]
        sharing[(site.fork, parted) if site.fork else index].append(index)
    found = [
        part
        for own in sharing.values()
        for part in _within_reach(setting, Callout(tuple(own), _group(setting, own[0])))
    ]
    return sorted(found, key=lambda callout: callout.sites)


def _group(setting: Setting, site: int) -> str:
    """A pinned label stays where it is, and a group stands in a column."""
    own = setting.problem.sites[site]
    sides = {port.side for port in setting.problem.ports} or {"left"}
    in_column = min(setting.sides(site), default=2) < 2 and not sides.isdisjoint(("left", "right"))
    return own.group if own.pinned is None and in_column else ""


def may_repeat(setting: Setting, callout: Callout) -> bool:
    sites = setting.problem.sites
    return len(callout.sites) > 1 and all(sites[site].may_repeat for site in callout.sites)


def halves(setting: Setting, callout: Callout) -> tuple[float, list[Callout]]:
    """The longest edge of the sites' shortest spanning tree, and the callouts that it parts."""
    xy = setting.xy[list(callout.sites)]
    apart = np.hypot(*(xy[:, None] - xy).T)
    # Prim's algorithm takes all that lies on the first side of that edge before it crosses it.
    order, lengths, reach = [0], [0.0], apart[0].copy()
    for _ in xy[1:]:
        reach[order] = np.inf
        order.append(int(reach.argmin()))
        lengths.append(float(reach[order[-1]]))
        reach = np.minimum(reach, apart[order[-1]])
    cut = 1 + int(np.argmax(lengths[1:]))
    parts = (tuple(callout.sites[k] for k in sorted(part)) for part in (order[:cut], order[cut:]))
    return lengths[cut], [Callout(part, callout.group) for part in parts]


def _within_reach(setting: Setting, callout: Callout) -> list[Callout]:
    found, pending = [], [callout]
    while pending:
        own = pending.pop()
        longest, parts = halves(setting, own) if may_repeat(setting, own) else (0.0, [])
        if longest > (_LONGEST_TO_NUMERAL if setting.problem.round_labels else _LONGEST_BRANCH):
            pending += parts
        else:
            found.append(own)
    return found
