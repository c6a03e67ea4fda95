"""Everything that a leader must keep clear of, as segments, behind one ray-shooting query.

Obstacle edges, other sites and leaders already drawn are all walls. Each has an owner, and
`kept(site, owner)` is the distance that the site's leader keeps from it, measured along
the axes. A clearance of 0 lets the leader through.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, ranges

FAR = 1 << 40
_PAIRS_AT_ONCE = 1 << 16
_MANY = 1_500

Kept = Callable[[Ints, Ints], Ints]


class Walls:
    """Segments with their owners. `bulk` holds further ones, too many to copy or test twice."""

    def __init__(self, edges: Floats, owner: Ints, bulk: Walls | None = None) -> None:
        self.edges = edges
        self.owner = owner
        self._bulk = bulk
        self._by_axis: dict[int, Floats] = {}

    def __len__(self) -> int:
        """Return the price of a query, to which the bulk adds less than its size."""
        return len(self.owner) + (len(self._bulk) // 8 if self._bulk else 0)

    def joined(self, other: Walls) -> Walls:
        """Return these walls together with some others."""
        if self._bulk is None and len(self.owner) > _MANY:
            return Walls(other.edges, other.owner, self)
        edges = np.concatenate([self.edges, other.edges])
        return Walls(edges, np.r_[self.owner, other.owner], self._bulk)

    @cached_property
    def _owners(self) -> Ints:
        return np.unique(self.owner)

    def _free_range_once(
        self, kept: Kept, widest: int, axis: int, site: Ints, span: Ints, start: Ints
    ) -> tuple[Ints, Ints]:
        """Answer `free_range` only once for all sites that keep the same clearances."""
        sites, which = np.unique(site, return_inverse=True)
        kinds: dict[bytes, int] = {}
        rows = kept(sites[:, None], self._owners)
        kind = [kinds.setdefault(row.tobytes(), s) for s, row in zip(sites.tolist(), rows)]
        queries = np.vstack([np.array(kind, dtype=np.int64)[which], start, span])
        order = np.lexsort(queries)
        fresh = np.diff(queries[:, order], prepend=-FAR).any(axis=0)
        distinct = queries[:, order[fresh]]
        back, ahead = self.free_range(kept, widest, axis, distinct[0], distinct[2:], distinct[1])
        answer = (np.cumsum(fresh) - 1)[np.argsort(order)]
        return back[answer], ahead[answer]

    def _seen_along(self, axis: int) -> Floats:
        """Return rows of each wall's two coordinates across `axis`, sorted, then along it."""
        if axis not in self._by_axis:
            table = self.edges.T[[1 - axis, 3 - axis, axis, axis + 2]]
            self._by_axis[axis] = np.where(table[0] <= table[1], table, table[[1, 0, 3, 2]])
        return self._by_axis[axis]

    def shadows(self, axis: int, low: float, high: float) -> tuple[Floats, Floats]:
        """Return the intervals along `axis` that walls take up from `low` to `high` across it."""
        table = self._seen_along(axis)
        return _clip(table[:, (table[0] <= high) & (table[1] >= low)], low, high)

    def free_range(
        self, kept: Kept, widest: int, axis: int, site: Ints, span: Ints, start: Ints
    ) -> tuple[Ints, Ints]:
        """Return how far each segment can be swept back and ahead along `axis` from `start`.

        A segment lies across the axis, from span[0] to span[-1]; with one row it is a point. The
        range is closed, and is empty where the start is not clear. No clearance is above `widest`.
        """
        back, ahead = np.full(len(site), -FAR), np.full(len(site), FAR)
        if self._bulk is not None:
            back, ahead = self._bulk._free_range_once(kept, widest, axis, site, span, start)
        table = self._seen_along(axis)
        for query, edge in _overlaps(span[0] - widest, span[-1] + widest, table[0], table[1]):
            # Coordinates are whole, so half a unit turns "closer than" into "within".
            radius = kept(site[query], self.owner[edge]) - 0.5
            low, high, near = span[0][query] - radius, span[-1][query] + radius, table[:, edge]
            hit = np.flatnonzero((radius > 0) & (near[0] <= high) & (near[1] >= low))
            query, radius = query[hit], radius[hit]
            first, last = _clip(near[:, hit], low[hit], high[hit])
            first, last = np.maximum(first - radius, -FAR), np.minimum(last + radius, FAR)
            ends_later, begins_sooner = last >= start[query], first <= start[query]
            before = np.ceil(np.minimum(first[ends_later], FAR)).astype(np.int64) - 1
            after = np.floor(np.maximum(last[begins_sooner], -FAR)).astype(np.int64) + 1
            np.minimum.at(ahead, query[ends_later], before)
            np.maximum.at(back, query[begins_sooner], after)
        return back, ahead


def merge_intervals(first: Floats, last: Floats) -> tuple[Floats, Floats]:
    """Return the union of the intervals from `first` to `last`, as sorted, disjoint ones."""
    if len(first) == 0:
        return first, last
    order = np.argsort(first, kind="stable")
    first, last = first[order], np.maximum.accumulate(last[order])
    breaks = first[1:] > last[:-1]
    return first[np.r_[True, breaks]], last[np.r_[breaks, True]]


def _overlaps(low: Ints, high: Ints, first: Floats, last: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield batches of index pairs, which include every pair of intervals that overlap."""
    if len(low) == 0 or len(first) == 0:
        return
    order = np.argsort(low, kind="stable")
    lows = low[order].astype(float)
    start = np.searchsorted(lows, first - (high - low).max(), "left")
    stop = np.searchsorted(lows, last, "right")
    total = np.cumsum(stop - start)
    cuts = [0, *np.searchsorted(total, range(_PAIRS_AT_ONCE, total[-1], _PAIRS_AT_ONCE)), None]
    for begin, end in zip(cuts, cuts[1:]):
        edge, query = ranges(start[begin:end], stop[begin:end])
        yield order[query], edge + (begin or 0)


def _clip(table: Floats, low: Floats | float, high: Floats | float) -> tuple[Floats, Floats]:
    """Return the interval that each wall takes up within the band from `low` to `high`."""
    across0, across1, along0, along1 = table
    slope = (along1 - along0) / np.maximum(across1 - across0, 1)
    enters = along0 + slope * np.maximum(low - across0, 0)
    leaves = along1 - slope * np.maximum(across1 - high, 0)
    return np.minimum(enters, leaves), np.maximum(enters, leaves)
