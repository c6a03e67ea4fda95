"""Choosing again for a window of callouts, from new candidates, while the rest stay."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.segments import Singles
from .. import tuning
from ..candidates.conflicts import pair_costs, pair_matrix
from ..tables import CLASH, Candidates, rank_within
from .beam import Pool
from .layout import Layout, habit_prices, habits_of

if TYPE_CHECKING:
    from numpy.random import RandomState as Random

#: In ranking candidates: what it counts to be in the way of another callout of the window, and to
#: come after one more of the same kind.
_IN_THE_WAY, _ONE_MORE_ALIKE = 4.0, 1.2
#: In a crowd of sites, so many candidates are kept because they are in the way of few others.
_WAYS_OUT = 3


def choose_again(
    layout: Layout, rows: Ints, offered: Candidates, sure: Candidates, random: Random
) -> Layout:
    """Return the layout with cheaper candidates for these callouts, or else as it was.

    A shortlist is drawn from those `offered`. The `sure` ones are on it in any case.
    """
    scheme, current = layout.scheme, layout.chosen[rows]
    everything = Candidates.join([current[current.drawn], sure, offered])
    distinct = everything.first_of_each_kind()
    is_sure, everything = distinct < len(everything) - len(offered), everything[distinct]
    if len(everything) == 0:
        return layout
    stays = ~np.isin(np.arange(len(layout.chosen)), rows)
    others = _within_reach(layout, everything)
    against = pair_costs(scheme, everything, layout.chosen[others])
    pressure = against[:, stays[others]].sum(axis=1)

    promise = _rank(layout, everything, pressure, against[:, ~stays[others]], random)
    rank = rank_within(everything.ports.callout, np.where(is_sure, -1, promise))
    size = tuning.POOL if len(layout.chosen) <= tuning.WHOLE_FIGURE else tuning.POOL_IN_CROWD
    kept = np.flatnonzero(rank < min(size // len(rows), tuning.MOST_EACH))
    kept = kept[np.argsort(everything.ports.callout[kept], kind="stable")]
    shortlist = everything[kept]

    names, habits = np.unique(habits_of(shortlist), return_inverse=True)
    unpaid = habit_prices(scheme, names) * ~np.isin(names, habits_of(layout.chosen[stays]))
    cost = (shortlist.cost + pressure[kept]).astype(np.float32)
    pool = Pool(cost, pair_matrix(scheme, shortlist), habits.reshape(-1, 3), unpaid)
    # The sort was stable, so a callout's present candidate is the first of its own.
    callouts, firsts = np.unique(shortlist.ports.callout, return_index=True)
    options = np.split(np.arange(len(kept)), firsts[1:])
    choice = _search(pool, options, firsts, scheme.middles[callouts], shortlist, random)
    better = layout.with_candidates(shortlist[choice])
    return better if better.badness < (not layout.valid, layout.cost - 1e-3) else layout


def _within_reach(layout: Layout, offered: Candidates) -> Ints:
    """Return the callouts that are near enough to matter to any of these candidates."""
    chosen = layout.chosen
    if len(chosen) <= 2 * tuning.WHOLE_FIGURE:
        return np.flatnonzero(chosen.drawn)

    def corners(candidates: Candidates) -> Floats:
        points = candidates.paths.reshape(len(candidates), -1, 2)
        return np.hstack([points, candidates.ports.box.reshape(-1, 2, 2)])

    ours, theirs = corners(offered), corners(chosen)
    margin = 3 + layout.scheme.scaled.hard_gap
    low, high = np.nanmin(ours, axis=(0, 1)) - margin, np.nanmax(ours, axis=(0, 1)) + margin
    return np.flatnonzero(((theirs > low).any(axis=1) & (theirs < high).any(axis=1)).all(axis=1))


def _rank(
    layout: Layout, offered: Candidates, pressure: Floats, inside: Singles, random: Random
) -> Floats:
    """Rank candidates by how likely they are to help. Each kind of leader gets its turn."""
    habits = habits_of(offered)
    is_new = ~np.isin(habits, habits_of(layout.chosen))
    in_the_way = np.minimum((inside >= CLASH).sum(axis=1), 4)
    guess = offered.cost + pressure + (habit_prices(layout.scheme, habits) * is_new).sum(axis=1) / 2
    guess = guess / 2 + _IN_THE_WAY * in_the_way + random.uniform(0, 3, len(offered))
    guess += np.where(inside < CLASH, inside, 0).sum(axis=1) / 6
    kind = (offered.ports.callout * 4 + offered.ports.side) * 3 + np.minimum(offered.bends, 2)
    promise = guess + _ONE_MORE_ALIKE * rank_within(kind, guess)
    if layout.scheme.stands_by_sites:
        # However dear they are, the best few that displace one callout or none get their turn.
        is_best = rank_within(offered.ports.callout * 5 + in_the_way, guess) < _WAYS_OUT
        promise[is_best & (in_the_way <= 1) & (pressure < CLASH)] = 0
    return np.asarray(promise)


def _search(
    pool: Pool,
    options: list[Ints],
    choice: Ints,
    sites: Floats,
    shortlist: Candidates,
    random: Random,
) -> Ints:
    """Choose for the whole window, and then again for a few neighbours at a time."""
    count, best = len(options), pool.total(choice)
    waiting = np.ones(count, dtype=bool)
    rows = np.arange(count)
    while True:
        rows = rows[_in_line(sites[rows], random)]
        trial = choice.copy()
        trial[rows] = pool.cheapest([options[row] for row in rows], np.delete(choice, rows))
        if (total := pool.total(trial)) < best:
            choice, best = trial, total
        regret = pool.cost[choice] + pool.pairs[choice][:, choice].sum(axis=1)
        regret = np.maximum(regret - [pool.cost[own].min() for own in options], 1) * waiting
        if count <= tuning.REDONE or not waiting.any():
            return choice
        seed = int((regret * random.uniform(0.5, 1, count)).argmax())
        ends = shortlist.ports.end[choice]
        apart = np.abs(ends - ends[seed]).sum(axis=1) * random.uniform()
        apart += np.abs(sites - sites[seed]).sum(axis=1) * random.uniform()
        rows = np.argsort(apart, kind="stable")[: tuning.REDONE]
        waiting[rows[: tuning.REDONE * 3 // 4]] = waiting[seed] = False


def _in_line(points: Floats, random: Random) -> Ints:
    """Order the points so that neighbours follow each other, and a choice soon shows its cost."""
    offsets = points - points.mean(axis=0)
    x, y = offsets.T
    main = np.arctan2(2 * (x * y).sum(), (x * x - y * y).sum()) / 2 + random.normal() / 2
    along = offsets @ (np.cos(main), np.sin(main)) * random.choice([-1, 1])
    return np.argsort(np.round(along, 6), kind="stable")
