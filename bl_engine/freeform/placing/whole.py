"""The cost of a whole layout: its candidates, their pairs, its runs, and the area that it takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ..candidates import prices
from ..candidates.conflicts import pair_costs
from ..candidates.setting import Setting
from ..candidates.table import NO_RUN, Candidates

#: Times a box, this gives how far it reaches in each direction.
_OUT = np.array([-1.0, -1.0, 1.0, 1.0])


def growth(setting: Setting, found: Candidates) -> Floats:
    """By candidate and direction, what it costs for the figure to grow as far as its label."""
    beyond = (found.ports.box - setting.extent) * _OUT
    return np.asarray(np.fmax(beyond, 0) * setting.area_prices)


@dataclass(frozen=True, eq=False)
class Layout:
    """A candidate for each callout, and what each pair of them costs. It may have clashes."""

    setting: Setting
    chosen: Candidates
    pairs: Floats

    @classmethod
    def of(cls, setting: Setting, chosen: Candidates) -> Layout:
        pairs = pair_costs(setting, chosen, chosen)
        np.fill_diagonal(pairs, 0)
        return cls(setting, chosen, pairs)

    def replaced(self, rows: Ints, others: Candidates) -> Layout:
        chosen, pairs = self.chosen.replaced(rows, others), self.pairs.copy()
        pairs[rows] = pair_costs(self.setting, others, chosen)
        pairs[:, rows] = pairs[rows].T
        pairs[rows, rows] = 0
        return Layout(self.setting, chosen, pairs)

    def without(self, rows: Ints) -> Layout:
        pairs = self.pairs.copy()
        pairs[rows] = pairs[:, rows] = 0
        return Layout(
            self.setting, self.chosen.replaced(rows, Candidates.missing(len(rows))), pairs
        )

    def pressure(self, others: Candidates) -> Floats:
        """What each of these would cost beside all that is chosen."""
        return np.asarray(pair_costs(self.setting, self.chosen, others).sum(axis=0))

    @property
    def faulty(self) -> Ints:
        """The callouts that clash, or have no leader."""
        return np.flatnonzero((self.pairs >= prices.CLASH).any(axis=1) | ~self.chosen.drawn)

    @property
    def runs(self) -> Ints:
        return np.unique(self.chosen.run[self.chosen.run != NO_RUN])

    @property
    def grown(self) -> Floats:
        return np.asarray(growth(self.setting, self.chosen).max(axis=0))

    @property
    def cost(self) -> float:
        parts = self.chosen.cost.sum() + self.pairs.sum() / 2 + self.grown.sum()
        return float(parts + prices.RUN * len(self.runs))

    def sound(self) -> Layout:
        """Less the callouts in most clashes, so that the rest have none."""
        layout = self
        while (count := (layout.pairs >= prices.CLASH).sum(axis=1)).any():
            layout = layout.without(np.array([count.argmax()]))
        return layout
