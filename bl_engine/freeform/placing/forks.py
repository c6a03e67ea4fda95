"""Repeating a label where its fork clashes, or costs more than it is worth."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import prices
from ..callouts import Callout, cut_longest_branch, group_of, may_repeat
from ..candidates.conflicts import pair_costs
from ..tables import CLASH, Candidates
from .search import Search


def repeat_labels(search: Search) -> Search:
    """Cut the forks that are in the way at their longest branches, for as long as that helps."""
    scaled, tried = search.scheme.scaled, set[Callout]()
    while True:
        callouts, faulty = search.scheme.callouts, search.layout.is_faulty
        forks = [row for row, own in enumerate(callouts) if may_repeat(scaled, own)]
        rows = [row for row in forks if faulty[row]]
        rows = rows or [
            row for row in forks if callouts[row] not in tried and _is_dear(search, row)
        ]
        if faulty.any() and not rows:
            rows = forks + [
                row for row in np.flatnonzero(faulty).tolist() if _has_forks(search, row)
            ]
        if not rows or search.budget.spent:
            return search
        tried.update(callouts[row] for row in rows)
        parted = _with_forks_cut(search, rows)
        if faulty.any() or parted.layout.cost < search.layout.cost - prices.FORK_WORTH * len(rows):
            search = parted


def _has_forks(search: Search, row: int) -> bool:
    members = search.scheme.callouts[row].members
    return any(may_repeat(search.scheme.scaled, member) for member in members)


def _is_dear(search: Search, row: int) -> bool:
    """Say whether a fork costs much, with what it adds to those whose best places it bars."""
    if not search.unsettled[row]:
        return False
    best = search.offers.best_plain
    barred = pair_costs(search.scheme, search.layout.chosen[row : row + 1], best)[0] >= CLASH
    rows = np.r_[row, best.ports.callout[barred]]
    return bool(np.maximum(search.regrets[rows], 0).sum() > prices.FORK_WORTH)


def _with_forks_cut(search: Search, rows: list[int]) -> Search:
    scheme, scaled = search.scheme, search.scheme.scaled

    def cut(callout: Callout) -> list[Callout]:
        if callout.group:
            halves = [half for member in callout.members for half in cut(member)]
            # A half may begin with a pinned site, and a pinned label stands in no group.
            pinned = [half for half in halves if scaled.problem.sites[half.sites[0]].pinned]
            members = [half for half in halves if half not in pinned]
            return [group_of(callout.group, members), *pinned]
        return cut_longest_branch(scaled, callout)[1] if may_repeat(scaled, callout) else [callout]

    kept = np.delete(np.arange(len(scheme.callouts)), rows)
    halves = [half for row in rows for half in cut(scheme.callouts[row])]
    callouts = [scheme.callouts[row] for row in kept.tolist()] + halves
    parted = Search(replace(scheme, callouts=callouts), search.budget)
    renumbered = np.arange(len(kept))
    chosen = search.layout.chosen[kept]
    chosen = Candidates(replace(chosen.ports, callout=renumbered), chosen.paths, chosen.cost)
    parted.layout = parted.layout.with_candidates(chosen)
    parted.offers.stay_at(replace(search.offers.old_places[kept], callout=renumbered))
    parted.unsettled[: len(kept)] = False
    parted.improve(1 + len(rows))
    parted.mend()
    parted.unsettled[: len(kept)] = search.unsettled[kept]
    return parted
