"""Laying out in one scheme, from the start or from the old layout, and to the end."""

from __future__ import annotations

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


def lay_out_afresh(scheme: Scheme, budget: Budget) -> Layout:
    search = Search(scheme, budget)
    if scheme.stands_by_sites:
        search.start_by_sites()
        search.improve(tuning.rounds_by_sites(len(scheme.callouts)))
    else:
        search.start_from_stacks()
        search.improve(tuning.rounds(len(scheme.callouts)))
    return finish(search)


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
    # A label that once had to take a poor place looks again, in case there is room now.
    search.unsettled |= search.regrets > 1.5 * prices.MOVED * max(scheme.length_price, 1)
    search.improve(min(1 + search.unsettled.sum(), tuning.rounds(len(scheme.callouts))))
    search.mend()
    search = repeat_labels(search)
    return _spaced(search) if search.layout.valid else None


def finish(search: Search, may_add_room: bool = True) -> Layout:
    """Mend clashes in ever more drastic ways, and then make the gaps even."""
    search.mend()
    search = repeat_labels(search)
    if not (search.layout.valid or search.budget.spent or search.scheme.stands_by_sites):
        search.restart_uncrossed()
        if search.layout.valid:
            search.improve(tuning.rounds(len(search.scheme.callouts)))
        search.mend()
    layout, scheme = _spaced(search), search.scheme
    crowded = not layout.valid or (scheme.grows_to_part_leaders and search.is_merged.any())
    has_more_room = may_add_room and scheme.can_add_room and scheme.roominess < _MOST_ROOMINESS
    if crowded and has_more_room and not search.budget.spent:
        roomier = lay_out_afresh(replace(scheme, roominess=scheme.roominess + 1), search.budget)
        return min(layout, roomier, key=lambda each: each.badness)
    return layout


def _spaced(search: Search) -> Layout:
    layout, scheme = search.layout, search.scheme
    if not layout.valid or not scheme.scaled.problem.generates_ports:
        return layout
    has_stayed = np.abs(layout.chosen.ports.box - search.offers.old_places.box).sum(axis=1) < 1e-3
    return space_evenly(layout, ~has_stayed & ~scheme.pinned[: len(has_stayed)])
