"""Cutting rings and lines down to a clip region."""

from __future__ import annotations

import numpy as np

from .plane import Floats


def _area(ring: Floats) -> float:
    (x0, y0), (x1, y1) = (ring - ring[0]).T, np.roll(ring - ring[0], -1, axis=0).T
    return float((x0 * y1 - x1 * y0).sum() / 2)


def hull(points: Floats) -> Floats:
    """The convex hull, with its inside on the positive hand (Andrew's monotone chain)."""
    ordered = np.unique(points, axis=0).tolist()
    ring: list[list[float]] = []
    for run in (ordered, ordered[::-1]):
        chain: list[list[float]] = []
        for x, y in run:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append([x, y])
        ring += chain[:-1]
    return np.array(ring).reshape(-1, 2)


def is_convex(ring: Floats) -> bool:
    outer = hull(ring)
    return len(outer) > 2 and abs(_area(ring)) >= _area(outer) * (1 - 1e-9)


def clipped(path: Floats, closed: bool, convex: Floats) -> list[Floats]:
    """What lies inside a hull (Sutherland and Hodgman). An open line may fall into pieces."""
    paths = [path] if len(convex) > 2 else []
    for start, (dx, dy) in zip(convex, np.roll(convex, -1, axis=0) - convex):
        pieces = []
        for points in paths:
            height = dx * (points[:, 1] - start[1]) - dy * (points[:, 0] - start[0])
            inside = height >= 0
            if inside.all() or not inside.any():
                pieces += [points] * bool(inside[0])
                continue
            crosses = inside != np.roll(inside, -1)
            crosses[-1] &= closed
            t = height / np.where(crosses, height - np.roll(height, -1), 1) * crosses
            crossing = points + t[:, None] * (np.roll(points, -1, axis=0) - points)
            keep = np.stack([inside, crosses], axis=1)
            kept = np.stack([points, crossing], axis=1)[keep]
            leaves = np.stack([np.zeros_like(inside), crosses & inside], axis=1)[keep]
            cuts = np.flatnonzero(leaves & (not closed)) + 1
            pieces += [piece for piece in np.split(kept, cuts) if len(piece)]
        paths = pieces
    return paths
