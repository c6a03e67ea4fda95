"""Choosing among schemes: each is laid out a little, and the wholes are compared."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...budget import Budget
from ...rules import OFF_CENTRE
from .. import prices, tuning
from ..schemes import Scheme
from .finish import finish
from .layout import Layout
from .search import Search

#: What a bend is expected to add to a leader's cost, and what mending a clash is.
_BENT, _MENDED = 18.0, 40.0
#: In a guess, no callout counts for more than this.
_DEAREST = 100.0
#: A layout costs at least about this many times as much as its callouts would, each by itself.
_ABOVE_HOPE = 1.15
#: In a large figure, a label on the outline pays about this share of the price of a run.
_RUN_SHARE = 0.3
#: A plan is worth leaders that are this many times as long, and an em more. It is worth more if the
#: reader has to look for numbers.
_WORTH_LENGTH, _WORTH_LENGTH_WITH_NUMBERS = 1.35, 2.1
#: Another layout is offered only if its labels stand at least this many ems from a better one's.
_NOTICED = 2.5


def rank_schemes(schemes: Sequence[Scheme], budget: Budget) -> list[Layout]:
    """Return the best layout, and after it one in each other scheme that is worth offering.

    Only the schemes that seem able to win are searched to the end. The other layouts are drafts.
    """
    count = len(schemes[0].callouts)
    # In a large figure one round changes little, so its drafts are judged without any.
    is_large = count > tuning.WHOLE_FIGURE
    first_rounds = 0 if is_large else 1
    searches = _draft_each(schemes, first_rounds, budget)
    shortest = min(_mean_length(search.layout) for search in searches)
    outlooks = {
        search: _rough_outlook(search)
        if is_large
        else _outlook(search) + _detour(search.layout, shortest)
        for search in searches
    }
    hopeless = min(outlooks.values()) * (1 if is_large else tuning.HOPELESS)

    finished: list[Layout] = []
    drafts: list[Search] = []
    for search in sorted(searches, key=outlooks.__getitem__):
        if outlooks[search] <= hopeless or not any(layout.valid for layout in finished):
            search.improve(tuning.rounds(count) - first_rounds)
            # More room is tried once, for the likeliest scheme, and not for each that fails.
            finished.append(finish(search, may_add_room=not finished))
        elif outlooks[search] < tuning.NOT_WORTH_OFFERING * hopeless:
            drafts.append(search)
    finished.sort(key=lambda one: (not one.valid, one.cost_as_a_whole + _detour(one, shortest)))

    ranked = [finished[0]]
    others = [(layout, True) for layout in finished[1:] if layout.valid]
    # Before its first round, a draft on the outline is only a copy of the columns.
    others += [(search.layout, search.rounds > 0) for search in drafts]
    for layout, is_comparable in others:
        if not (is_comparable and any(_look_alike(layout, better) for better in ranked)):
            ranked.append(layout)
    return ranked


def _draft_each(schemes: Sequence[Scheme], rounds: int, budget: Budget) -> list[Search]:
    """Start a search in each scheme, and improve those whose plain leaders give hope."""
    searches = [Search(scheme, budget) for scheme in schemes]
    # A callout with no good plain leader in one scheme will find a bent one for a little more.
    ceiling = np.minimum(np.min([search.floors for search in searches], axis=0), _DEAREST) + _BENT
    hopes = {search: np.minimum(search.floors, ceiling).sum() for search in searches}
    best = np.inf
    for search in sorted(searches, key=hopes.__getitem__):
        search.start_from_stacks()
        if rounds and hopes[search] * _ABOVE_HOPE < best:
            search.improve(rounds)
        best = min(best, _outlook(search))
    return searches


def _outlook(search: Search) -> float:
    """Guess what a layout will cost in the end. A clash is usually mended for a small price."""
    if search.layout.valid:
        return search.layout.cost_as_a_whole
    rest = search.layout.without_clashes()
    lacking = ~rest.chosen.drawn
    mended = (np.minimum(search.floors[lacking], _DEAREST) + _MENDED).sum()
    return float(rest.cost_as_a_whole - rest.chosen.cost[lacking].sum() + mended)


def _rough_outlook(search: Search) -> float:
    """Guess the same from the plain leaders, and from how far the first stacks had to spread."""
    scheme, view = search.scheme, search.layout.chosen.view
    plain = float(np.minimum(search.floors, _DEAREST).sum())
    if scheme.is_free:
        return plain + len(view) * (prices.NO_PLAN + _RUN_SHARE * scheme.run_price)
    is_level = np.abs(view.end_along - view.site_along) < 2 * OFF_CENTRE
    return plain + _BENT * int((~is_level).sum())


def _mean_length(layout: Layout) -> float:
    drawn = layout.chosen.drawn
    return float(layout.chosen.lengths.sum() / drawn.sum()) if drawn.any() else 1e6


def _detour(layout: Layout, shortest: float) -> float:
    """Price leaders that are much longer, all round, than the `shortest` of another scheme."""
    worth = _WORTH_LENGTH_WITH_NUMBERS if layout.scheme.is_looked_up else _WORTH_LENGTH
    excess = _mean_length(layout) - worth * shortest - 1
    return prices.PLAN_TOO_LONG * max(excess, 0) * len(layout.chosen)


def _look_alike(one: Layout, other: Layout) -> bool:
    """Say whether nearly all labels stand in nearly the same places."""
    if one.scheme.callouts != other.scheme.callouts:
        return False
    apart = np.abs(one.chosen.ports.end - other.chosen.ports.end)
    return bool((apart.max(axis=1) < _NOTICED).mean() > 0.85)
