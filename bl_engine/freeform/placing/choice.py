"""Laying out in one scheme to the end, and choosing among schemes by comparing the wholes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...budget import Budget
from .. import tuning
from ..schemes import Scheme
from .forks import repeat_labels
from .layout import Layout
from .previous import keep_previous
from .search import Search
from .spacing import space_evenly

#: So many times, a scheme in which leaders clash is given more room.
_MOST_ROOMINESS = 2
#: What a bend is expected to add to a leader's cost.
_BENT = 18.0
#: A layout costs at least about this many times as much as its callouts would, each by itself.
_ABOVE_HOPE = 1.15


def rank_schemes(schemes: Sequence[Scheme], budget: Budget) -> list[Layout]:
    """Return a layout in each scheme that is worth offering, the best first.

    Each gets one round. Only those that then seem able to win are searched to the end.
    """
    rounds = tuning.rounds(len(schemes[0].callouts))
    first_rounds = max(1, rounds // 4)
    searches = [Search(scheme, budget) for scheme in schemes]
    # A callout with no good plain leader in one scheme will find a bent one for a little more.
    ceiling = np.minimum(np.min([search.floors for search in searches], axis=0), 100) + _BENT
    hopes = {search: np.minimum(search.floors, ceiling).sum() for search in searches}
    started: list[Search] = []
    for search in sorted(searches, key=hopes.__getitem__):
        best = min(map(_outlook, started), default=np.inf)
        search.start_from_stacks()
        if hopes[search] * _ABOVE_HOPE < best:
            search.improve(first_rounds)
        started.append(search)

    finished: list[Layout] = []
    for search in sorted(started, key=_outlook):
        best = min((layout.cost_as_a_whole for layout in finished), default=np.inf)
        rivals = min(map(_outlook, started))
        if (
            not any(layout.valid for layout in finished)
            or _outlook(search) < tuning.HOPELESS * rivals
        ):
            search.improve(rounds - first_rounds)
            finished.append(_finish(search))
        elif _outlook(search) < tuning.NOT_WORTH_OFFERING * best:
            finished.append(search.layout)
    best_layout = min(finished, key=lambda layout: (not layout.valid, layout.cost_as_a_whole))
    return [best_layout, *(layout for layout in finished if layout is not best_layout)]


def _outlook(search: Search) -> float:
    """Guess what a layout will cost in the end. A clash is usually mended for a small price."""
    layout = search.layout
    if layout.valid:
        return layout.cost_as_a_whole
    sound = layout.without_clashes()
    lacking = ~sound.chosen.drawn
    mended = (np.minimum(search.floors[lacking], 100) + 40).sum()
    return float(sound.cost_as_a_whole - sound.chosen.cost[lacking].sum() + mended)


def lay_out_afresh(scheme: Scheme, budget: Budget) -> Layout:
    search = Search(scheme, budget)
    search.start_from_stacks()
    search.improve(tuning.rounds(len(scheme.callouts)))
    return _finish(search)


def lay_out_as_before(scheme: Scheme, budget: Budget) -> Layout | None:
    """Return the old layout, mended round what has changed, or None if most of it has."""
    kept = keep_previous(scheme)
    rows = kept.candidates.ports.callout
    if 2 * len(kept.places) < (~scheme.pinned[: len(scheme.callouts)]).sum():
        return None
    search = Search(scheme, budget)
    search.stay_at(kept.places)
    search.layout = search.layout.with_candidates(kept.candidates)
    search.unsettled[rows[kept.same]] = False
    search.improve(min(1 + search.unsettled.sum(), tuning.rounds(len(scheme.callouts))))
    search.mend()
    search = repeat_labels(search)
    return _spaced(search) if search.layout.valid else None


def _finish(search: Search) -> Layout:
    """Mend clashes in ever more drastic ways, and then make the gaps even."""
    search.mend()
    search = repeat_labels(search)
    if not search.layout.valid and not search.budget.spent:
        search.start_from_stacks(surely_uncrossed=True)
        search.mend()
    layout, scheme = _spaced(search), search.scheme
    crowded = not layout.valid or (scheme.grows_to_part_leaders and search.is_merged.any())
    if (
        crowded
        and scheme.can_add_room
        and scheme.roominess < _MOST_ROOMINESS
        and not search.budget.spent
    ):
        roomier = lay_out_afresh(replace(scheme, roominess=scheme.roominess + 1), search.budget)
        return min(layout, roomier, key=lambda each: each.cost)
    return layout


def _spaced(search: Search) -> Layout:
    layout, scheme = search.layout, search.scheme
    if not layout.valid or not scheme.scaled.problem.generates_ports:
        return layout
    has_stayed = np.abs(layout.chosen.ports.box - search.old_places.box).sum(axis=1) < 1e-3
    return space_evenly(layout, ~has_stayed & ~scheme.pinned[: len(has_stayed)])
