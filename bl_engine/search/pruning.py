"""Arc consistency on the conflict graph, with sets of candidates as Python integers.

State: the set of candidates alive. A *group* is a site's candidates, or those of a slot that
    has to be used. Every layout has one candidate from each group.
Rule: a candidate dies if it conflicts with all that are left in some group.
Cost: one intersection for each candidate of a group that has changed, at most.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Ints
from ..budget import Budget
from .graph import Graph

#: A group with more left than this seldom kills enough to pay for the rows that it asks for.
_SMALL = 20
_size: Callable[[int], int] = getattr(int, "bit_count", lambda bits: bin(bits).count("1"))


class Rivals(dict[int, int]):
    """Maps a candidate to all that it excludes, its own site's and slot's among them."""

    def __init__(self, graph: Graph, column: Ints, columns: int) -> None:
        self._conflicts = graph.conflicts
        self.site: list[int] = graph.site.tolist()
        self.column: list[int] = column.tolist()
        self.of_site = _sets(graph.site, graph.sites)
        self.in_column = _sets(column, columns)

    def __missing__(self, candidate: int) -> int:
        siblings = self.of_site[self.site[candidate]] | self.in_column[self.column[candidate]]
        self[candidate] = row = (siblings | self._conflicts(candidate)) ^ 1 << candidate
        return row


def _sets(labels: Ints, count: int) -> list[int]:
    """Return, for each label from 0, the set of the candidates that have it."""
    index = np.arange(len(labels))
    packed = np.zeros((count, len(labels) // 8 + 1), dtype=np.uint8)
    for bit in range(8):
        packed[labels[bit::8], index[bit::8] >> 3] |= 1 << bit
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def prune(rivals: Rivals, alive: int, checked: int, needed: Sequence[int], budget: Budget) -> int:
    """Return what is left of `alive`, or 0 if a group is emptied.

    `needed` are the columns that have to be used. A group with nothing in `checked` is always
    tried. Any other is tried when it is small, and has lost a candidate of `checked`.
    """
    steps, rows_before, before = 0, len(rivals), checked
    groups = rivals.of_site + [rivals.in_column[column] for column in needed]
    while alive and alive != before:
        changed, before = before ^ alive, alive
        for group in groups:
            if not group & changed:
                continue
            left = alive & group
            if not left:
                alive = 0
                break
            if _size(left) > _SMALL and group & checked:
                continue
            # The two ends of a group differ most, so they empty the intersection soonest.
            doomed = (alive ^ left) & rivals[(left & -left).bit_length() - 1]
            while left and doomed:
                candidate = left.bit_length() - 1
                left ^= 1 << candidate
                doomed &= rivals[candidate]
                steps += 1
            alive ^= doomed
        steps += 2 * len(groups)
    budget.spend((steps / 3 + 10 * (len(rivals) - rows_before)) * (1 + len(rivals.site) / 12_000))
    return alive
