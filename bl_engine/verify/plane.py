"""The verifier's own geometry, in double precision.

Segments and boxes are arrays with a column for each. The rows of a segment are x0, y0, x1 and y1,
and those of a box are left, top, right and bottom. A segment may be a single point.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..model import Obstacle

#: Boxes are compared this many pairs at a time, which bounds the memory taken.
_PAIRS_AT_ONCE = 1 << 21
#: Where there are very many boxes, so many neighbours in the list are first ruled out together.
_BUNDLE = 64
#: Long, slanted segments are near almost everything, so only this many are measured at a time.
_SEGMENTS_AT_ONCE = 64


def bounds_of(segments: Floats) -> Floats:
    start, end = segments[:2], segments[2:]
    return np.concatenate([np.minimum(start, end), np.maximum(start, end)])


def near_pairs(first: Floats, second: Floats, reach: float = 0.0) -> tuple[Ints, Ints]:
    """Return the indices of each box of the first and box of the second within `reach` of it."""
    count = second.shape[1]
    if count > _BUNDLE * _BUNDLE:
        return _near_pairs_by_bundles(first, second, reach)
    step = _PAIRS_AT_ONCE // max(count, 1)
    low, high = second[:2, None] - reach, second[2:, None] + reach
    pairs = []
    for start in range(0, max(first.shape[1], 1), step):
        boxes = first[:, start : start + step, None]
        near = (boxes[:2] <= high) & (boxes[2:] >= low)
        pairs.append((near[0] & near[1]).ravel().nonzero()[0] + start * count)
    i, j = np.divmod(np.concatenate(pairs), max(count, 1))
    return i, j


def _near_pairs_by_bundles(first: Floats, second: Floats, reach: float) -> tuple[Ints, Ints]:
    starts = np.arange(0, second.shape[1], _BUNDLE)
    low = np.minimum.reduceat(second[:2], starts, axis=1)
    high = np.maximum.reduceat(second[2:], starts, axis=1)
    boxes, bundles = near_pairs(first, np.concatenate([low, high]), reach)
    pairs, step = [], _PAIRS_AT_ONCE // _BUNDLE // 8
    for start in range(0, max(len(boxes), 1), step):
        i = np.repeat(boxes[start : start + step], _BUNDLE)
        j = (bundles[start : start + step, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
        i, j = i[j < second.shape[1]], j[j < second.shape[1]]
        near = _box_distance(first[:, i], second[:, j]) <= reach
        pairs.append((i[near], j[near]))
    i, j = np.concatenate(pairs, axis=1)
    return i, j


def _box_distance(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.maximum(one[:2] - other[2:], other[:2] - one[2:]).max(axis=0))


def _offset(segments: Floats, x: Floats | float, y: Floats | float) -> Floats:
    """Return a point's signed distance from each segment's line, times the segment's length."""
    x0, y0, x1, y1 = segments
    return np.asarray((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0))


def close_segments(
    first: Floats, second: Floats, reach: float, ranks: Ints | None = None
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield, in batches, the indices and the distance of each pair that is nearer than `reach`.

    With `ranks`, the two lists are one, and a segment is paired only with those of a higher rank.
    """
    ours = bounds_of(first)
    theirs = bounds_of(second) if ranks is None else ours
    for start in range(0, first.shape[1], _SEGMENTS_AT_ONCE):
        i, j = near_pairs(ours[:, start : start + _SEGMENTS_AT_ONCE], theirs, reach)
        i += start
        if ranks is not None:
            wanted = (ranks[i] < ranks[j]).nonzero()[0]
            i, j = i[wanted], j[wanted]
        if len(i):
            distance = _segment_distance(first.take(i, axis=1), second.take(j, axis=1))
            close = distance < reach
            yield i[close], j[close], distance[close]


def _segment_distance(one: Floats, other: Floats) -> Floats:
    """Return the widest strip that parts each pair: level, upright, or along one of the two.

    It is at most 0 exactly where they meet. For level and upright segments it is the distance
    along the axes.
    """
    distance = _box_distance(bounds_of(one), bounds_of(other))
    for line, (x0, y0, x1, y1) in ((one, other), (other, one)):
        length = np.hypot(line[2] - line[0], line[3] - line[1])
        start, end = _offset(line, x0, y0), _offset(line, x1, y1)
        aside = np.maximum(np.minimum(start, end), -np.maximum(start, end))
        distance = np.maximum(distance, aside / np.where(length > 0, length, 1))
    return distance


def segments_in_boxes(segments: Floats, boxes: Floats) -> tuple[Ints, Ints]:
    """Return the indices of each segment and box that meet."""
    box, segment = near_pairs(boxes, bounds_of(segments))
    left, top, right, bottom = boxes[:, box]
    lines = segments[:, segment]
    corners = np.array([_offset(lines, x, y) for x in (left, right) for y in (top, bottom)])
    straddled = (corners.min(axis=0) <= 0) & (corners.max(axis=0) >= 0)
    return segment[straddled], box[straddled]


class Barriers:
    """The edges of all obstacles, and the areas that they fill."""

    def __init__(self, obstacles: Sequence[Obstacle]) -> None:
        outlines = [list(_outlines(obstacle)) for obstacle in obstacles]
        self._edges_of = [
            np.concatenate([np.empty((4, 0)), *(edges for edges, _ in own)], axis=1)
            for own in outlines
        ]
        self._areas_of = [[area for area in own if area[1]] for own in outlines]
        self.edges: Floats = np.concatenate(self._edges_of, axis=1)
        counts = np.array([edges.shape[1] for edges in self._edges_of])
        #: The index of each edge's obstacle.
        self.owner: Ints = np.repeat(np.arange(len(obstacles)), counts)
        self._drawn = np.flatnonzero(counts)
        self._starts = (np.cumsum(counts) - counts)[self._drawn]

    def covering(self, points: Floats) -> Iterator[tuple[int, int]]:
        """Yield the indices of each point, given as rows x and y, and obstacle that covers it."""
        bounds = bounds_of(self.edges)
        low = np.minimum.reduceat(bounds[:2], self._starts, axis=1)
        high = np.maximum.reduceat(bounds[2:], self._starts, axis=1)
        point, near = near_pairs(np.concatenate([points, points]), np.concatenate([low, high]))
        for index, obstacle in zip(point.tolist(), self._drawn[near].tolist()):
            if self._covers(obstacle, *points[:, index]):
                yield index, obstacle

    def room(self, obstacle: int, x: float, y: float) -> float:
        """Return half the side of the largest square round a point that misses an obstacle."""
        if self._covers(obstacle, x, y):
            return 0.0
        edges = self._edges_of[obstacle]
        span = np.abs(edges[2:] - edges[:2]).sum(axis=0)
        from_line = np.abs(_offset(edges, x, y)) / np.where(span > 0, span, 1)
        from_box = _box_distance(bounds_of(edges), np.array([[x], [y], [x], [y]]))
        return float(np.maximum(from_line, from_box).min())

    def _covers(self, obstacle: int, x: float, y: float) -> bool:
        for edges, fill_rule in self._areas_of[obstacle]:
            side = _offset(edges, x, y)
            down: Bools = (edges[1] <= y) & (y < edges[3]) & (side > 0)
            up: Bools = (edges[3] <= y) & (y < edges[1]) & (side < 0)
            winding = int(down.sum()) - int(up.sum())
            if winding % 2 or (winding and fill_rule == "nonzero"):
                return True
        return False


def _outlines(obstacle: Obstacle) -> Iterator[tuple[Floats, str]]:
    """Yield the edges of each part's rings with their fill rule, and those of lines with none."""
    for paths, fill_rule in ((obstacle.rings, obstacle.fill_rule), (obstacle.lines, "")):
        edges = []
        # One array holds paths of equal length, and is taken whole.
        for batch in [paths] if isinstance(paths, np.ndarray) else [[path] for path in paths]:
            points = np.asarray(batch, dtype=float)
            if points.size == 0:
                continue
            if fill_rule or points.shape[1] == 1:
                points = np.concatenate([points, points[:, :1]], axis=1)
            edges.append(np.concatenate([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 4))
        if edges:
            yield np.concatenate(edges).T, fill_rule
    for part in obstacle.parts:
        yield from _outlines(part)
