"""Obstacles as arrays of edges, and how far a point is from one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..model import Frame, Obstacle, ProblemError


class Outline:
    """One obstacle in grid units. An edge is a row x0, y0, x1, y1."""

    def __init__(self, obstacle: Obstacle, name: str, origin: Floats, scale: float) -> None:
        #: The edges of each filled part, and whether its rule is nonzero.
        self.areas: list[tuple[Floats, bool]] = []
        edges = [np.empty((0, 4))]
        for part in _parts(obstacle):
            for paths, closed in ((part.rings, True), (part.lines, False)):
                if len(paths) == 0:
                    continue
                raw = _edges(paths, closed, name)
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
    extents = extents_of(obstacles)
    apart = (extents[:, :2] > (box.right, box.bottom)) | (extents[:, 2:] < (box.left, box.top))
    return list(np.flatnonzero(~apart.any(axis=1)).tolist())


def meeting(obstacles: Sequence[Obstacle], extents: Floats, box: Frame) -> list[Obstacle]:
    """The obstacles whose extents meet the box."""
    apart = (extents[:, :2] > (box.right, box.bottom)) | (extents[:, 2:] < (box.left, box.top))
    return [obstacles[k] for k in np.flatnonzero(~apart.any(axis=1)).tolist()]


def extents_of(obstacles: Sequence[Obstacle]) -> Floats:
    """Return a row of left, top, right and bottom for each obstacle."""
    extents = np.empty((len(obstacles), 4))
    for row, obstacle in zip(extents, obstacles):
        try:
            points = vertices(obstacle)
        except (TypeError, ValueError):
            points = np.full((1, 2), np.nan)
        if not (np.abs(points) < 1e100).all():
            points = np.full((1, 2), np.nan)  # It meets every box, so the solver will refuse it.
        row[:] = *points.min(axis=0, initial=np.inf), *points.max(axis=0, initial=-np.inf)
    return extents


def vertices(obstacle: Obstacle) -> Floats:
    """Return all the points of an obstacle and its parts, as rows of x and y."""
    points = [np.empty((0, 2)), *map(vertices, obstacle.parts)]
    for paths in (obstacle.rings, obstacle.lines):
        batches = [paths] if isinstance(paths, np.ndarray) else paths
        points += [np.asarray(batch, dtype=float).reshape(-1, 2) for batch in batches]
    return np.concatenate(points)


def _parts(obstacle: Obstacle) -> Iterator[Obstacle]:
    yield obstacle
    for part in obstacle.parts:
        yield from _parts(part)


def _edges(paths: Sequence[ArrayLike], closed: bool, name: str) -> Floats:
    # One array of equally long paths, such as the pieces of a stroke, is taken whole.
    batches = [paths] if isinstance(paths, np.ndarray) else [[path] for path in paths]
    edges = [np.empty((0, 4))]
    for batch in batches:
        try:
            points = np.asarray(batch, dtype=float)
        except (TypeError, ValueError):
            points = np.zeros(1)
        if points.size == 0:
            continue
        if points.ndim != 3 or points.shape[2] != 2:
            raise ProblemError(f"Obstacle {name} has a ring or line that is not a list of points.")
        if not (np.abs(points) < 1e100).all():
            raise ProblemError(f"Obstacle {name} has a coordinate that is not finite.")
        joined = np.concatenate([points, np.roll(points, -1, axis=1)], axis=2)
        edges.append((joined if closed or points.shape[1] == 1 else joined[:, :-1]).reshape(-1, 4))
    return np.concatenate(edges)
