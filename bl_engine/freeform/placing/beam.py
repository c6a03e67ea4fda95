"""The cheapest choice of one candidate for each of some callouts, by beam search.

This file sees only numbers: what each candidate costs, what each pair does, and their habits.

State: a choice for each of the first k callouts; what every candidate of the later ones would
    cost beside those; and which habits have been paid for.
Step: extend each state by each candidate of the next callout. States that leave the later
    callouts the same costs are merged, as in dynamic programming. Of the rest, those are kept
    whose cost so far, plus the cheapest candidate left to each later callout, is least.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.segments import Singles
from .. import tuning
from ..tables import CLASH

#: At most this many states are extended by the same candidate, which keeps the beam varied.
_ALIKE = 6
#: In looking ahead, a callout expects to pay this share of a new run's price.
_SHARE_OF_RUN = 0.5
#: A state is known by the sum of its later costs times these.
_MIXERS = (np.arange(1, 1 << 11) ** 3 * 2_654_435_761 % 1_000_003).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Pool:
    """Candidates are numbered from 0, and so are their habits."""

    cost: Singles
    pairs: Singles
    #: A row for each candidate, with its run first, and what each habit costs.
    habits: Ints
    habit_prices: Floats

    def total(self, choice: Ints) -> float:
        habits = self.habit_prices[np.bincount(self.habits[choice].ravel()).nonzero()]
        pairs = self.pairs[choice][:, choice].sum(dtype=float) / 2
        return float(self.cost[choice].sum(dtype=float) + pairs + habits.sum())

    def cheapest(self, options: Sequence[Ints], fixed: Ints) -> Ints:
        """Return one candidate of each of `options`, to go with the `fixed` ones."""
        columns = np.concatenate(options)
        starts = np.cumsum([0, *map(len, options)])
        ahead = (self.cost[columns] + self.pairs[fixed][:, columns].sum(axis=0))[None]
        unpaid = self.habit_prices.astype(np.float32)[None].copy()
        unpaid[0, self.habits[fixed]] = 0
        spent, outlook = np.zeros(1), np.zeros(1)
        choices = np.zeros((1, 0), dtype=np.int64)
        for step, own in enumerate(options):
            later = columns[starts[step + 1] :]
            total = spent[:, None] + ahead[:, : len(own)] + unpaid[:, self.habits[own]].sum(axis=2)
            state, pick = _promising(total + outlook[:, None])
            spent, picked = total[state, pick], own[pick]
            choices = np.column_stack([choices[state], picked])
            if len(later) == 0:
                break
            ahead = ahead[state, len(own) :] + self.pairs[own].take(later, axis=1)[pick]
            unpaid = unpaid[state]
            unpaid[np.arange(len(state))[:, None], self.habits[picked]] = 0

            guess = ahead + _SHARE_OF_RUN * unpaid.take(self.habits[later, 0], axis=1)
            least = np.minimum.reduceat(guess, starts[step + 1 : -1] - starts[step + 1], axis=1)
            kept = _best_of_each_kind(spent + least.sum(axis=1), guess)
            spent, ahead, unpaid, choices = spent[kept], ahead[kept], unpaid[kept], choices[kept]
            outlook = least[kept, 1:].sum(axis=1)
        return np.asarray(choices[spent.argmin()])


def _promising(bound: Floats) -> tuple[Ints, Ints]:
    """Return the states to extend, and the candidate that extends each."""
    states = np.argsort(bound, axis=0, kind="stable")[:_ALIKE]
    picks = np.arange(bound.shape[1])
    best = np.argsort(bound[states, picks], axis=None, kind="stable")[: 2 * tuning.BEAM_WIDTH]
    return states.ravel()[best], best % len(picks)


def _best_of_each_kind(bound: Floats, later_costs: Singles) -> Ints:
    """Return the states to keep: the cheapest few, and only one of those with the same future."""
    order = np.argsort(bound, kind="stable")
    whole_ems = np.minimum(later_costs, CLASH).astype(np.int32)
    kinds = (whole_ems * _MIXERS.take(np.arange(whole_ems.shape[1]), mode="wrap")).sum(axis=1)
    first = np.sort(np.unique(kinds[order], return_index=True)[1])
    return np.asarray(order[first[: tuning.BEAM_WIDTH]])
