"""Distances between segments at any angle and upright boxes, in bulk.

Both are a centre plus two half-vectors, u and (0, v): a segment has v = 0, and a box a level u.
Two such shapes can only be parted along x, y or one of their normals, and their *distance* is
the widest parting along those. It is 0 or less exactly where they meet, and never more than the
Euclidean distance. Between level and upright shapes it is the distance along the axes.

>>> cross = Shapes.of_segments(np.array([[0, 0, 4, 4], [0, 4, 4, 0], [0, 6, 4, 6]]))
>>> _, other, distance = close_pairs(cross[:1], cross[1:], reach=3)
>>> other.tolist(), distance.round().tolist()
([0, 1], [-3.0, 2.0])
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints, ranges

Singles = NDArray[np.float32]

#: Pairs are tested this many at a time, which bounds the memory taken.
_PAIRS_AT_ONCE = 1 << 18
_BUNDLE = 32


class Shapes:
    """A column for each shape: its centre, half extents, u, v, normal and half extent on that.

    Single precision halves the time, so coordinates should be near 0, in a unit such as the em.
    """

    def __init__(self, table: Singles) -> None:
        self.table = table

    @classmethod
    def of_segments(cls, ends: Floats) -> Shapes:
        """A row of `ends` is x0, y0, x1, y1. A segment may be a point."""
        x0, y0, x1, y1 = ends.T
        ux, uy = (x1 - x0) / 2, (y1 - y0) / 2
        length = np.hypot(ux, uy)
        point = length == 0
        length = length + point
        centre, normal = (x0 + ux, y0 + uy), (uy / length + point, -ux / length)
        zero = 0 * ux
        return cls(np.array([*centre, abs(ux), abs(uy), ux, uy, zero, *normal, zero], np.float32))

    @classmethod
    def of_boxes(cls, boxes: Floats) -> Shapes:
        """A row of `boxes` is left, top, right, bottom."""
        left, top, right, bottom = boxes.T
        u, v = (right - left) / 2, (bottom - top) / 2
        zero = 0 * u
        return cls(np.array([left + u, top + v, u, v, u, zero, v, zero + 1, zero, u], np.float32))

    def __len__(self) -> int:
        return int(self.table.shape[1])

    def __getitem__(self, which: Ints | Bools | slice) -> Shapes:
        return Shapes(self.table[:, which])

    @cached_property
    def upright(self) -> bool:
        """Whether no shape is slanted."""
        return not (self.table[4] * self.table[5]).any()

    @cached_property
    def bounds(self) -> Singles:
        """Rows of left, top, right and bottom."""
        centre, half = self.table[:2], self.table[2:4]
        return np.concatenate([centre - half, centre + half])


def distances(first: Shapes, i: Ints, second: Shapes, j: Ints) -> Singles:
    """Return the distance from shape i of the first to shape j of the second, for each pair."""
    # Between level and upright shapes, the normals are the axes again.
    rows = 4 if first.upright and second.upright else len(first.table)
    a, b = first.table[:rows].take(i, axis=1), second.table[:rows].take(j, axis=1)
    dx, dy = b[0] - a[0], b[1] - a[1]
    apart: Singles = np.maximum(abs(dx) - (a[2] + b[2]), abs(dy) - (a[3] + b[3]))
    for shapes, own, other in ((first, a, b), (second, b, a)):
        if not shapes.upright:
            (nx, ny, thickness), (ux, uy, v) = own[7:], other[4:7]
            parting = abs(dx * nx + dy * ny) - abs(ux * nx + uy * ny) - v * abs(ny) - thickness
            np.maximum(apart, parting, out=apart)
    return apart


def to_points(segments: Shapes, i: Ints, points: Floats) -> Floats:
    """Return the Euclidean distance from segment i to its point, for each pair."""
    x, y, _, _, ux, uy = segments.table[:6].take(i, axis=1)
    dx, dy = points[:, 0] - x, points[:, 1] - y
    share = np.clip((dx * ux + dy * uy) / np.maximum(ux * ux + uy * uy, 1e-30), -1, 1)
    return np.asarray(np.hypot(dx - share * ux, dy - share * uy))


def close_pairs(
    first: Shapes, second: Shapes, reach: float, starts: Ints | None = None
) -> tuple[Ints, Ints, Singles]:
    """Return the indices and the distance of each pair that is nearer than `reach`.

    With `starts`, which must never fall, shape i is paired only with those from `starts[i]` on.
    """
    step = max(1, _PAIRS_AT_ONCE // max(len(second), 1))
    parts = []
    for start in range(0, max(len(first), 1), step):
        skipped = 0 if starts is None or len(starts) == 0 else int(starts[start])
        left, top, right, bottom = second.bounds[:, skipped:]
        own = first.bounds[:, start : start + step, None]
        near = (own[0] - reach < right) & (own[2] + reach > left)
        near &= own[1] - reach < bottom
        near &= own[3] + reach > top
        if starts is not None:
            first_allowed = (starts[start : start + step, None] - skipped).astype(np.int32)
            near &= first_allowed <= np.arange(len(left), dtype=np.int32)
        flat = np.flatnonzero(near)
        i = flat // max(len(left), 1)
        i, j = i + start, flat - i * len(left) + skipped
        apart = distances(first, i, second, j)
        close = np.flatnonzero(apart < reach)
        parts.append((i[close], j[close], apart[close]))
    i, j, apart = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts))
    return i, j, apart


class Edges:
    """The many segments of outlines, in bundles of neighbours that are ruled out together."""

    def __init__(self, ends: Floats) -> None:
        self.shapes = Shapes.of_segments(ends)
        bounds, starts = self.shapes.bounds, np.arange(0, len(ends), _BUNDLE)
        low = np.minimum.reduceat(bounds[:2], starts, axis=1)
        high = np.maximum.reduceat(bounds[2:], starts, axis=1)
        self._bundles = Shapes.of_boxes(np.concatenate([low, high]).T.astype(float))

    def near(self, shapes: Shapes, reach: float) -> tuple[Ints, Ints, Singles]:
        """As `close_pairs`, from these shapes to the edges."""
        shape, bundle, _ = close_pairs(shapes, self._bundles, reach + 1e-3)
        found = []
        for start in range(0, max(len(shape), 1), step := _PAIRS_AT_ONCE // _BUNDLE):
            first = bundle[start : start + step] * _BUNDLE
            pair, edge = ranges(first, np.minimum(first + _BUNDLE, len(self.shapes)))
            own = shape[start + pair]
            apart = distances(shapes, own, self.shapes, edge)
            found.append((own[apart < reach], edge[apart < reach], apart[apart < reach]))
        i, j, apart = map(np.concatenate, zip(*found))
        return i, j, apart
