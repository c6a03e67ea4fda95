"""The assignment relaxation of a graph: each pair of a site and a slot at its cheapest candidate.

A candidate's key is its cost, with the graph's guide in the low bits, where the sum over a layout
can never outweigh one unit of cost.
"""

from __future__ import annotations

import numpy as np

from ..arrays import INF, Bools, Ints, to_bits, to_mask
from .assignment import Assignment
from .graph import Graph
from .pruning import Rivals


class Pairs:
    """Candidates are ranked by pair and then by key. `living` is an ascending array of ranks."""

    def __init__(self, graph: Graph) -> None:
        n, cost = graph.sites, graph.cost
        self.scale = max(1, (INF >> 3) // (int(cost.max(initial=0)) + 1) // (n + 1))
        key = cost * self.scale
        if graph.guide is not None:
            key += (graph.guide * (self.scale // (n + 1))).astype(np.int64)
        slots, self.column = np.unique(graph.slot, return_inverse=True)
        self.shape = (n, len(slots))
        pair = graph.site * len(slots) + self.column
        self._order = order = np.argsort(pair, kind="stable")
        self._one_each = bool(np.diff(pair[order]).all())
        if not self._one_each:
            self._order = order = np.lexsort((key, pair))
        self._pair, self._key = pair[order], key[order]
        self._row, self._column = graph.site[order], self.column[order]
        # From a rank up to its `_ties_end`, candidates join the same pair at the same cost.
        fresh = np.r_[True, (np.diff(self._pair) != 0) | (np.diff(cost[order]) != 0)][: len(pair)]
        self._ties_end = np.r_[np.flatnonzero(fresh)[1:], len(pair)][np.cumsum(fresh) - 1]

    def living(self, alive: int) -> Ints:
        """Return the ranks of the candidates in this set."""
        return to_mask(alive, len(self._order))[self._order].nonzero()[0]

    def matrix(self, living: Ints) -> Ints:
        """Return the key of the cheapest living candidate, for each site and slot."""
        matrix = np.full(self.shape, INF)
        # Of several values for one place, the last stays.
        matrix.reshape(-1)[self._pair[living[::-1]]] = self._key[living[::-1]]
        return matrix

    def within(self, living: Ints, duals: Assignment, slack: int) -> int:
        """Return the set of the living candidates whose reduced cost is below `slack`."""
        reduced = (
            self._key[living] - duals.row[self._row[living]] - duals.column[self._column[living]]
        )
        kept: Bools = np.zeros(len(self._order), dtype=bool)
        kept[self._order[living]] = reduced < slack
        return to_bits(kept)

    def choose(self, living: Ints, assignment: Assignment, rivals: Rivals) -> list[int]:
        """Return a cheapest candidate from each site to its slot. Ties go to those that fit."""
        wanted = np.arange(self.shape[0]) * self.shape[1] + assignment.choice
        firsts = np.searchsorted(self._pair[living], wanted)
        chosen: list[int] = self._order[living[firsts]].tolist()
        if self._one_each:
            return chosen
        ends, barred = np.searchsorted(living, self._ties_end[living[firsts]]), 0
        for site in np.argsort(ends - firsts, kind="stable").tolist():
            ties = reversed(self._order[living[firsts[site] : ends[site]]].tolist())
            chosen[site] = next((c for c in ties if not barred >> c & 1), chosen[site])
            barred |= rivals[chosen[site]]
        return chosen
