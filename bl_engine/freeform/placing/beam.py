"""The cheapest candidates for a few callouts together, by beam search with a look ahead.

State: a choice for each of the first k callouts; what every candidate of the others would cost
    beside those; the runs in use; and how far the figure has grown.
Step: extend each state by each candidate of the next callout. No cost is negative, so a state
    costs at least what it has spent plus the cheapest candidate left to each other callout.
    Those with the least such bound are kept, but only a few that end in one candidate, as in
    Viterbi's algorithm, or the beam would fill with trifling variants of its best state.
Cost: for each callout, a row of pair costs for each candidate that is tried.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from .. import tuning
from ..candidates import prices
from ..candidates.conflicts import pair_costs
from ..candidates.setting import Setting
from ..candidates.table import Candidates
from .whole import growth


def cheapest(
    setting: Setting, options: Sequence[Candidates], runs: Ints, grown: Floats, cutoff: float
) -> Ints | None:
    """A row of each of `options`, or None if nothing found adds less than `cutoff`.

    The rest of the layout has these `runs` and has `grown` so far. Its pair costs with the
    options are part of their costs.
    """
    # A candidate that is too dear even beside the cheapest of all the others need not be looked at.
    slack = cutoff - sum(own.cost.min() for own in options)
    affordable = [np.flatnonzero(own.cost < own.cost.min() + slack) for own in options]
    if slack <= 0:
        return None
    options = [own[rows] for own, rows in zip(options, affordable)]
    pool = Candidates.join(options)
    starts = np.cumsum([0, *map(len, options)])
    names, run = np.unique(pool.run, return_inverse=True)
    grows = np.maximum(growth(setting, pool) - grown, 0)

    spent, ahead = np.zeros(1), pool.cost[None]
    opening, extent = prices.RUN * ~np.isin(names, runs)[None], np.zeros((1, 4))
    choices = np.zeros((1, 0), dtype=np.int64)
    for k, own in enumerate(options):
        rows, later = slice(starts[k], starts[k + 1]), starts[k + 1 : -1] - starts[k + 1]
        total = spent[:, None] + ahead[:, : len(own)] + opening[:, run[rows]]
        total += np.maximum(grows[rows] - extent[:, None], 0).sum(axis=2)
        ahead = ahead[:, len(own) :]
        state, tried, pick = _promising(total + _least(ahead, later)[:, None], cutoff)
        if len(state) == 0:
            return None
        row, ahead = tried[pick], ahead[state]
        if len(later):
            ahead += pair_costs(setting, own[tried], pool.tail(starts[k + 1]))[pick]
        spent = total[state, row]
        kept = np.argsort(spent + _least(ahead, later), kind="stable")[: tuning.BEAM_WIDTH]
        state, row, spent, ahead = state[kept], row[kept], spent[kept], ahead[kept]
        opening, extent = opening[state], np.maximum(extent[state], grows[rows][row])
        opening[np.arange(len(row)), run[rows][row]] = 0
        choices = np.column_stack([choices[state], row])
    return np.array([rows[k] for rows, k in zip(affordable, choices[0].tolist())])


def _least(ahead: Floats, starts: Ints) -> Floats:
    if len(starts) == 0:
        return np.zeros(len(ahead))
    return np.asarray(np.minimum.reduceat(ahead, starts, axis=1).sum(axis=1))


def _promising(bound: Floats, cutoff: float) -> tuple[Ints, Ints, Ints]:
    """The states to extend, the candidates tried, and which of those extends each."""
    best = bound.min(axis=0)
    tried = np.argsort(best, kind="stable")[: tuning.BEAM_TRIED]
    tried = tried[best[tried] < cutoff]
    states = np.argsort(bound[:, tried], axis=0, kind="stable")[: tuning.BEAM_ALIKE]
    rank, pick = np.nonzero(bound[states, tried] < cutoff)
    return states[rank, pick], tried, pick
