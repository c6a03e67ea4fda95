"""The outerstring graph: which leaders exclude one another.

Sets of leaders are Python integers, a bit each. "The segments whose left end is at most x" is
one such set, computed once for each x. A box meets the segments in the intersection of four of
them, so a leader's whole row of the graph costs a dozen integer operations, and only the rows
that a search asks for are made.
"""

from __future__ import annotations

from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Bools, Ints, to_bits
from .instance import TOUCH
from .leaders import Leaders


class _AtMost(dict[int, int]):
    """Maps a threshold to the set of the indices whose values are at most that."""

    def __init__(self, values: Ints) -> None:
        self._values = values.astype(np.int32).ravel()

    def __missing__(self, threshold: int) -> int:
        self[threshold] = bits = to_bits(self._values <= min(threshold, (1 << 30) - 1))
        return bits


class _BoxIndex:
    """Boxes, indexed by layer, bound and leader. A layer holds one box of each leader."""

    def __init__(self, boxes: Ints) -> None:
        layers, _, size = boxes.shape
        self._all: int = (1 << size) - 1
        self._shifts = [layer * size for layer in range(1, layers)]
        self._boxes = np.ascontiguousarray(boxes.transpose(2, 0, 1))
        self._bounds = [_AtMost(boxes[:, k] * (1 if k < 2 else -1)) for k in range(4)]

    def near(self, leader: int, reach: int) -> int:
        """Return the leaders that have a box within `reach` of one of this leader's."""
        left, top, right, bottom = self._bounds
        hits = 0
        for x0, y0, x1, y1 in self._boxes[leader].tolist():
            if x0 < x1 or y0 < y1:
                hits |= left[x1 + reach] & top[y1 + reach] & right[reach - x0] & bottom[reach - y0]
        folded = hits
        for shift in self._shifts:
            folded |= hits >> shift
        return folded & self._all


class Conflicts(dict[int, int]):
    """Maps a leader's index to the set of other leaders that it excludes."""

    def __init__(self, leaders: Leaders) -> None:
        self._instance = instance = leaders.instance
        self._leaders = leaders
        self._segments = _BoxIndex(leaders.segments[0 if leaders.two_bends.any() else 1 :])
        self._labels = _BoxIndex(leaders.label_boxes[None]) if instance.labelled else None
        self._has_no_gap = int(instance.gaps.max()) == TOUCH
        self._in_slot: dict[int, int] = {}
        self._clearances: dict[int, list[tuple[int, int]]] = {}
        self._of_site: dict[int, int] = {}

    def of_site(self, site: int) -> int:
        if site not in self._of_site:
            self._of_site[site] = to_bits(self._leaders.site == site)
        return self._of_site[site]

    def in_slot(self, slot: int) -> int:
        if slot not in self._in_slot:
            self._in_slot[slot] = to_bits(self._leaders.slot == slot)
        return self._in_slot[slot]

    def in_the_way(self, leader: int) -> int:
        """Return the leaders that come too close to this one, or whose labels overlap its label.

        Those of its own site, itself included, may or may not be among them.
        """
        row = 0 if self._labels is None else self._labels.near(leader, -1)
        if self._has_no_gap:
            return row | self._segments.near(leader, TOUCH - 1)
        near = -1
        for clearance, others in self._kept_from(self._leaders.site.item(leader)):
            if near & others:
                near = self._segments.near(leader, clearance - 1)
                row |= near & others
        return row

    @cached_property
    def _sites(self) -> tuple[Ints, Ints]:
        """The distinct sites, and the place of each leader's site among them."""
        return np.unique(self._leaders.site, return_inverse=True)

    def _kept_from(self, site: int) -> list[tuple[int, int]]:
        """Return each clearance of a site, widest first, with the leaders it is kept from."""
        if site not in self._clearances:
            sites, rank = self._sites
            kept = self._instance.kept(site, sites)
            self._clearances[site] = [
                (value, to_bits((kept == value)[rank]) & ~self.of_site(site))
                for value in sorted(set(kept[sites != site].tolist()), reverse=True)
            ]
        return self._clearances[site]

    def __missing__(self, leader: int) -> int:
        site, slot = self._leaders.site.item(leader), self._leaders.slot.item(leader)
        row = self.in_slot(slot) | self.of_site(site) | self.in_the_way(leader)
        self[leader] = row = row ^ 1 << leader
        return row


def has_conflict(layout: Leaders) -> bool:
    """Say whether any two leaders of a layout exclude each other."""
    return bool(_clashes(layout[layout.drawn]).any())


def drop_conflicts(layout: Leaders) -> Leaders:
    """Drop the leaders that have most conflicts, until the rest have none."""
    drawn = layout[layout.drawn]
    clashes = _clashes(drawn)
    degree, dropped = clashes.sum(axis=1), []
    while degree.max(initial=0) > 0:
        dropped.append(worst := int(degree.argmax()))
        degree -= clashes[worst]
        degree[worst] = 0
    return layout.without(drawn.site[dropped])


def _clashes(leaders: Leaders) -> Bools:
    """Return the whole conflict graph of a layout, which is quicker than row by row."""
    instance, site = leaders.instance, leaders.site
    segments = leaders.segments[0 if leaders.two_bends.any() else 1 :].astype(np.int32)
    apart = np.full((len(site), len(site)), np.iinfo(np.int32).max, dtype=np.int32)
    for first, second in combinations_with_replacement(segments, 2):
        np.minimum(apart, _apart(first, second), out=apart)
    clashes: Bools = np.minimum(apart, apart.T) < instance.kept(site[:, None], site)
    clashes |= leaders.slot[:, None] == leaders.slot
    if instance.labelled:
        clashes |= _apart(leaders.label_boxes, leaders.label_boxes) < 0
    np.fill_diagonal(clashes, False)
    return clashes


def _apart(first: Ints, second: Ints) -> Ints:
    """Return the distance along the axes from each box of the first to each of the second."""
    a, b = first[:, :, None], second
    apart: Ints = np.maximum(
        np.maximum(a[0] - b[2], b[0] - a[2]), np.maximum(a[1] - b[3], b[1] - a[3])
    )
    return apart
