"""Obstacles as arrays of edges, and how far a point is from one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..model import Frame, Obstacle


class Outline:
    """One obstacle, moved by `origin`, scaled, and rounded. An edge is a row x0, y0, x1, y1."""

    def __init__(self, obstacle: Obstacle, origin: Floats, scale: float) -> None:
        #: The edges of each filled part, and whether its rule is nonzero.
        self.areas: list[tuple[Floats, bool]] = []
        edges = [np.empty((0, 4))]
        for part in _parts(obstacle):
            for paths, closed in ((part.rings, True), (part.lines, False)):
                if len(paths) == 0:
                    continue
                raw = _edges(paths, closed)
                edges.append(np.rint((raw - np.tile(origin, 2)) * scale))
                if closed and len(raw):
                    self.areas.append((edges[-1], part.fill_rule == "nonzero"))
        self.edges: Floats = np.concatenate(edges)
        points = self.edges.reshape(-1, 2)
        self.low: Floats = points.min(axis=0, initial=np.inf)
        self.high: Floats = points.max(axis=0, initial=-np.inf)

    def near(self, points: Ints, reach: float) -> Ints:
        """Return the indices of the points within `reach` of the bounding box."""
        close = (points >= self.low - reach) & (points <= self.high + reach)
        return np.flatnonzero(close.all(axis=1))

    def covers(self, x: float, y: float) -> bool:
        """Say whether a point lies in a filled part."""
        for edges, nonzero in self.areas:
            x0, y0, x1, y1 = edges[(edges[:, 1] <= y) != (edges[:, 3] <= y)].T
            to_the_right = x0 + (y - y0) / (y1 - y0) * (x1 - x0) > x
            winding = int(np.sign(y1 - y0)[to_the_right].sum())
            if winding != 0 if nonzero else winding % 2:
                return True
        return False

    def distance(self, x: float, y: float, reach: float) -> float:
        """Return half the side of the largest empty square round the point, up to `reach`."""
        if self.covers(x, y):
            return 0.0
        x0, x1 = self.edges[:, 0] - x, self.edges[:, 2] - x
        across = np.maximum(np.minimum(x0, x1), -np.maximum(x0, x1))
        close = np.flatnonzero(across < reach)
        x0, x1, y0, y1 = x0[close], x1[close], self.edges[close, 1] - y, self.edges[close, 3] - y
        down = np.maximum(np.minimum(y0, y1), -np.maximum(y0, y1))
        # A square and a segment can only be separated along x, y or the segment's normal.
        normal = np.abs(x0 * y1 - x1 * y0) / np.maximum(np.abs(x1 - x0) + np.abs(y1 - y0), 1)
        return float(np.maximum(np.maximum(across[close], down), normal).min(initial=reach))


def indices_near(obstacles: Sequence[Obstacle], box: Frame) -> list[int]:
    """Return the indices of the obstacles whose bounding boxes meet this box."""
    low, high = (box.left, box.top), (box.right, box.bottom)
    return [
        index
        for index, points in enumerate(map(_vertices, obstacles))
        if len(points) and (points.min(axis=0) <= high).all() and (points.max(axis=0) >= low).all()
    ]


def _vertices(obstacle: Obstacle) -> Floats:
    """Return all the points of an obstacle and its parts, as rows of x and y."""
    points = [
        batch.reshape(-1, 2)
        for part in _parts(obstacle)
        for paths in (part.rings, part.lines)
        for batch in _batches(paths)
    ]
    return np.concatenate([np.empty((0, 2)), *points])


def _parts(obstacle: Obstacle) -> Iterator[Obstacle]:
    yield obstacle
    for part in obstacle.parts:
        yield from _parts(part)


def _batches(paths: Sequence[ArrayLike]) -> Iterator[Floats]:
    """Yield arrays by path, point and axis. One array of equally long paths is taken whole."""
    for batch in [paths] if isinstance(paths, np.ndarray) else [[path] for path in paths]:
        if (points := np.asarray(batch, dtype=float)).size:
            yield points


def _edges(paths: Sequence[ArrayLike], closed: bool) -> Floats:
    edges = [np.empty((0, 4))]
    for points in _batches(paths):
        joined = np.concatenate([points, np.roll(points, -1, axis=1)], axis=2)
        edges.append((joined if closed or points.shape[1] == 1 else joined[:, :-1]).reshape(-1, 4))
    return np.concatenate(edges)
