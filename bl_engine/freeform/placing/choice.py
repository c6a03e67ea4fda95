"""Laying out in one scheme to the end, and choosing among schemes by comparing the wholes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...budget import Budget
from .. import prices, tuning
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
#: Another layout is offered only if its labels stand at least this many ems from a better one's.
_NOTICED = 2.5
#: A layout costs at least about this many times as much as its callouts would, each by itself.
_ABOVE_HOPE = 1.15
#: A plan is worth leaders that are this many times as long, and an em more. It is worth more if the
#: reader has to look for numbers.
_WORTH_LENGTH, _WORTH_LENGTH_WITH_NUMBERS = 1.35, 2.1


def rank_schemes(schemes: Sequence[Scheme], budget: Budget) -> list[Layout]:
    """Return a layout in each scheme that is worth offering, the best first.

    Each gets one round. Only those that then seem able to win are searched to the end.
    """
    rounds = tuning.rounds(len(schemes[0].callouts))
    first_rounds = max(1, rounds // 6)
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

    shortest = min(_mean_length(search.layout) for search in started)

    worth = _WORTH_LENGTH_WITH_NUMBERS if schemes[0].is_looked_up else _WORTH_LENGTH

    def detour(layout: Layout) -> float:
        """Price leaders that are much longer, all round, than those of another scheme."""
        excess = _mean_length(layout) - worth * shortest - 1
        return prices.PLAN_TOO_LONG * max(excess, 0) * len(layout.chosen)

    def outlook(search: Search) -> float:
        return _outlook(search) + detour(search.layout)

    # In a large figure each round takes long, so only a close rival is searched to the end.
    is_large = len(schemes[0].callouts) > tuning.WHOLE_FIGURE
    hopeless = min(map(outlook, started)) * (1 if is_large else tuning.HOPELESS)
    finished: list[Layout] = []
    others: list[Layout] = []
    for search in sorted(started, key=outlook):
        if outlook(search) <= hopeless or not any(layout.valid for layout in finished):
            search.improve(rounds - first_rounds)
            finished.append(_finish(search))
        elif outlook(search) < tuning.NOT_WORTH_OFFERING * hopeless:
            others.append(search.layout)
    finished.sort(key=lambda layout: (not layout.valid, layout.cost_as_a_whole + detour(layout)))
    ranked = [finished[0]]
    for layout in [*(layout for layout in finished[1:] if layout.valid), *others]:
        if not any(_look_alike(layout, better) for better in ranked):
            ranked.append(layout)
    return ranked


def _look_alike(one: Layout, other: Layout) -> bool:
    """Say whether nearly all labels stand in nearly the same places."""
    if one.scheme.callouts != other.scheme.callouts:
        return False
    apart = np.abs(one.chosen.ports.end - other.chosen.ports.end)
    return bool((apart.max(axis=1) < _NOTICED).mean() > 0.85)


def _mean_length(layout: Layout) -> float:
    drawn = layout.chosen.drawn
    return float(layout.chosen.lengths.sum() / drawn.sum()) if drawn.any() else 1e6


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
    if scheme.stands_by_sites:
        search.start_by_sites()
        search.improve(tuning.rounds_by_sites(len(scheme.callouts)))
    else:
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
    search.offers.stay_at(kept.places)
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
    if not (search.layout.valid or search.budget.spent or search.scheme.stands_by_sites):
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
        return min(layout, roomier, key=lambda each: each.badness)
    return layout


def _spaced(search: Search) -> Layout:
    layout, scheme = search.layout, search.scheme
    if not layout.valid or not scheme.scaled.problem.generates_ports:
        return layout
    has_stayed = np.abs(layout.chosen.ports.box - search.offers.old_places.box).sum(axis=1) < 1e-3
    return space_evenly(layout, ~has_stayed & ~scheme.pinned[: len(has_stayed)])
