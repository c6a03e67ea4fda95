"""Cutting rings and lines down to a clip region."""

from __future__ import annotations

import numpy as np

from .plane import Floats


def signed_area(ring: Floats) -> float:
    (x0, y0), (x1, y1) = (ring - ring[0]).T, np.roll(ring - ring[0], -1, axis=0).T
    return float((x0 * y1 - x1 * y0).sum() / 2)


def hull(points: Floats) -> Floats:
    """Return the convex hull, with a positive signed area. This is Andrew's monotone chain."""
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
    return len(outer) > 2 and abs(signed_area(ring)) >= signed_area(outer) * (1 - 1e-9)


def clipped(path: Floats, closed: bool, convex: Floats) -> list[Floats]:
    """Return what lies inside a hull, by Sutherland and Hodgman's method. It may be in pieces."""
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
            runs = np.split(kept, np.flatnonzero(leaves) + 1)
            pieces += _relinked(runs, np.array([dx, dy])) if closed else [r for r in runs if len(r)]
        paths = pieces
    return paths


def _relinked(runs: list[Floats], direction: Floats) -> list[Floats]:
    """Join the runs inside a cut into rings. Going in order along it leaves no false edge."""
    runs = [np.concatenate([runs[-1], runs[0]]), *runs[1:-1]]
    exits, entries = (np.argsort([run[k] @ direction for run in runs]).tolist() for k in (-1, 0))
    following, rings = dict(zip(exits, entries)), []
    while following:
        ring, run = [], next(iter(following))
        while run in following:
            ring.append(runs[run])
            run = following.pop(run)
        rings.append(np.concatenate(ring))
    return rings
