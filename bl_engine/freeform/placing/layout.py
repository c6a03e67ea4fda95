"""A whole layout, and what it costs: its candidates, their pairs, and its habits.

A *habit* is something that a layout pays for once, however many callouts have it: a line of flush
labels, a side, or a slope. That is what gathers labels into runs, and makes leaders parallel.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.segments import Singles
from .. import lengths, prices
from ..candidates.conflicts import pair_costs, pair_matrix
from ..schemes import Scheme
from ..tables import CLASH, Candidates, seen_from

#: A habit is a number, whose remainder by 4 says what kind it is.
_RUN, _SLOPE, _SIDE, _NONE = range(4)
#: Slopes within this many degrees look alike.
_ALIKE = 3


def habits_of(candidates: Candidates) -> Ints:
    """Return a row for each candidate: its run, its slope and its side."""
    longest = candidates.lengths[:, 0].argmax(axis=1)
    rows, path = np.arange(len(candidates)), candidates.paths[:, 0]
    dx, dy = np.nan_to_num(path[rows, longest + 1] - path[rows, longest]).T
    slope = np.rint(np.degrees(np.arctan2(dy, dx)) / _ALIKE).astype(np.int64) % (180 // _ALIKE)
    slope = np.where(np.minimum(abs(dx), abs(dy)) > 1e-8, 4 * slope + _SLOPE, _NONE)
    habits = np.column_stack(
        [4 * candidates.ports.run + _RUN, slope, 4 * candidates.ports.side + _SIDE]
    )
    return np.where(candidates.drawn[:, None], habits, _NONE)


def habit_prices(scheme: Scheme, habits: Ints) -> Floats:
    return np.array([scheme.run_price, scheme.slope_price, scheme.side_price, 0.0])[habits % 4]


@dataclass(frozen=True, eq=False)
class Layout:
    """A candidate for each callout, and what each pair of them costs. It may have clashes."""

    scheme: Scheme
    chosen: Candidates
    pairs: Singles

    @classmethod
    def empty(cls, scheme: Scheme) -> Layout:
        count = len(scheme.callouts)
        pairs = np.zeros((count, count), dtype=np.float32)
        return cls(scheme, Candidates.missing(np.arange(count)), pairs)

    def with_candidates(self, others: Candidates) -> Layout:
        """Return the layout in which these replace the candidates of their callouts."""
        rows, order = others.ports.callout, np.arange(len(self.chosen))
        order[rows] = len(order) + np.arange(len(rows))
        chosen = Candidates.join([self.chosen, others])[order]
        if 2 * len(rows) > len(order):
            return Layout(self.scheme, chosen, pair_matrix(self.scheme, chosen))
        pairs = self.pairs.copy()
        pairs[rows] = pair_costs(self.scheme, others, chosen)
        pairs[:, rows] = pairs[rows].T
        return Layout(self.scheme, chosen, pairs)

    @cached_property
    def is_faulty(self) -> Bools:
        """Which callouts clash, or have no leader."""
        return np.asarray((self.pairs >= CLASH).any(axis=1) | ~self.chosen.drawn)

    @property
    def valid(self) -> bool:
        return not self.is_faulty.any()

    @cached_property
    def cost(self) -> float:
        habits = habit_prices(self.scheme, np.unique(habits_of(self.chosen)))
        return float(self.chosen.cost.sum() + self.pairs.sum(dtype=float) / 2 + habits.sum())

    @property
    def badness(self) -> tuple[bool, float]:
        """Sort by this. However dear a valid layout is, it is better than one that is not."""
        return not self.valid, self.cost

    def stacks(self, widest: float = lengths.NEIGHBOURS) -> Iterator[tuple[Ints, Floats]]:
        """Yield the callouts that stand in one run no further apart than this, with their gaps."""
        ports = self.chosen.ports
        first, last = (seen_from(ports.side, ports.box[:, k : k + 2])[1] for k in (0, 2))
        order = np.lexsort((first, ports.run))
        order = order[self.chosen.drawn[order] & ~self.scheme.is_group[order]]
        gaps = first[order[1:]] - last[order[:-1]]
        breaks = np.flatnonzero((gaps > widest) | (np.diff(ports.run[order]) != 0)) + 1
        for start, stop in zip([0, *breaks.tolist()], [*breaks.tolist(), len(order)]):
            if stop > start:
                yield order[start:stop], gaps[start : stop - 1]

    @cached_property
    def cost_as_a_whole(self) -> float:
        """The cost, with what only the whole shows: uneven gaps, no plan, numbers astray."""
        uneven = sum(float(np.abs(np.diff(gaps)).sum()) for _, gaps in self.stacks())
        axes = np.unique(self.chosen.ports.side[self.chosen.drawn] // 2)
        # Leaders that all run one way are half a plan.
        unplanned = len(self.chosen) * self.scheme.is_free * len(axes) / 2
        # Numbers are looked up one after another, which is much easier if there is a plan.
        unplanned *= 4 if self.scheme.is_looked_up else 1
        whole = prices.UNEVEN * uneven + prices.NO_PLAN * unplanned
        breaks = self.scheme.relations.count_breaks(np.nan_to_num(self.chosen.ports.end))
        return self.cost + whole + prices.OUT_OF_SEQUENCE / 2 * breaks

    def without_clashes(self) -> Layout:
        """Return the layout less the callouts in most clashes, so that the rest have none."""
        clashes = self.pairs >= CLASH
        dropped = []
        while (count := clashes.sum(axis=1)).any():
            dropped.append(worst := int(count.argmax()))
            clashes[worst] = clashes[:, worst] = False
        return self.with_candidates(Candidates.missing(np.array(dropped))) if dropped else self
