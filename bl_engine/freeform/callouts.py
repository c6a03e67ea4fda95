"""Sorting sites into callouts. A callout is what the search places as one thing.

That is a site with its label, or the sites of a fork with their one label, or a whole group.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from .scaled import ScaledProblem

#: A label is repeated where a branch to the nearest of its other sites is longer, in ems.
#: Numerals cost little to repeat.
_LONGEST_BRANCH, _LONGEST_TO_NUMERAL = 22.0, 5.0


@dataclass(frozen=True)
class Callout:
    """The sites that one label serves. A group has a name, and the sites of all its `members`."""

    sites: tuple[int, ...]
    group: str = ""
    members: tuple[Callout, ...] = ()


def sort_into_callouts(scaled: ScaledProblem, as_before: bool = False) -> list[Callout]:
    """Return the callouts. With `as_before`, labels that were repeated are repeated again."""
    sharing: dict[Hashable, list[int]] = defaultdict(list)
    for index, site in enumerate(scaled.problem.sites):
        old_end = as_before and site.may_repeat and site.previous and site.previous.points[-1:]
        sharing[(site.fork, old_end) if site.fork else index].append(index)
    labels = [part for sites in sharing.values() for part in _within_reach(scaled, tuple(sites))]
    groups: dict[str, list[Callout]] = defaultdict(list)
    for callout in sorted(labels, key=lambda callout: callout.sites):
        groups[_group_of(scaled, callout)].append(callout)
    return groups.pop("", []) + [group_of(name, members) for name, members in groups.items()]


def group_of(name: str, members: list[Callout]) -> Callout:
    sites = tuple(site for member in members for site in member.sites)
    return Callout(sites, name, tuple(members))


def _group_of(scaled: ScaledProblem, callout: Callout) -> str:
    """A pinned label stays where it is, and a group stands in a column."""
    problem, site = scaled.problem, scaled.problem.sites[callout.sites[0]]
    has_ports = not problem.ports or any(port.side in ("left", "right") for port in problem.ports)
    in_column = has_ports and scaled.sides[list(callout.sites), :2].all(axis=0).any()
    return site.group if site.pinned is None and in_column else ""


def may_repeat(scaled: ScaledProblem, callout: Callout) -> bool:
    """Say whether this is a fork whose label may be printed more than once."""
    repeatable = all(scaled.problem.sites[site].may_repeat for site in callout.sites)
    return len(callout.sites) > 1 and repeatable and not callout.group


def cut_longest_branch(scaled: ScaledProblem, callout: Callout) -> tuple[float, list[Callout]]:
    """Return the longest edge of the sites' shortest spanning tree, and the forks that it parts."""
    xy = scaled.xy[list(callout.sites)]
    apart = np.hypot(*(xy[:, None] - xy).T)
    # Prim's algorithm takes all that lies on the first side of that edge before it crosses it.
    order, branches, reach = [0], [0.0], apart[0].copy()
    for _ in xy[1:]:
        reach[order] = np.inf
        order.append(int(reach.argmin()))
        branches.append(float(reach[order[-1]]))
        reach = np.minimum(reach, apart[order[-1]])
    cut = 1 + int(np.argmax(branches[1:]))
    halves = (sorted(order[:cut]), sorted(order[cut:]))
    return branches[cut], [Callout(tuple(callout.sites[k] for k in half)) for half in halves]


def _within_reach(scaled: ScaledProblem, sites: tuple[int, ...]) -> list[Callout]:
    """Cut a fork that may be repeated until no branch is too long."""
    longest_allowed = _LONGEST_TO_NUMERAL if scaled.problem.round_labels else _LONGEST_BRANCH
    finished, pending = [], [Callout(sites)]
    while pending:
        callout = pending.pop()
        if may_repeat(scaled, callout):
            longest, halves = cut_longest_branch(scaled, callout)
            if longest > longest_allowed:
                pending += halves
                continue
        finished.append(callout)
    return finished
