"""Rounding the bends of a line."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..svg.plane import Floats, Point


class Corner(NamedTuple):
    """A bend, and where the curve round it starts and ends. All three are one if it is sharp."""

    start: Point
    bend: Point
    end: Point

    @property
    def reach(self) -> float:
        return math.dist(self.start, self.bend)

    def curve(self, count: int) -> Floats:
        """Return this many points along the curve."""
        t = np.linspace(0, 1, count)[:, None]
        return np.asarray((1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.bend + t**2 * self.end)


class RoundedLine:
    """A polyline whose curves take at most `most` from each leg, and cut across no landmark."""

    def __init__(self, points: Sequence[Point], most: float, landmarks: Floats) -> None:
        self.points = points
        #: The length along the sharp corners.
        self.length = sum(map(math.dist, points, points[1:]))
        self.corners = []
        for before, bend, after in zip(points, points[1:], points[2:]):
            reach = min(most, math.dist(before, bend) / 2, math.dist(bend, after) / 2)
            reach = reach and min(reach, _room(before, bend, after, landmarks))
            start, end = towards(bend, before, reach), towards(bend, after, reach)
            self.corners.append(Corner(start, bend, end))

    @property
    def drawn_length(self) -> float:
        curves = (np.hypot(*np.diff(one.curve(33), axis=0).T).sum() for one in self.corners)
        return float(self.length + sum(curves) - 2 * sum(one.reach for one in self.corners))

    def between(self, start: float, end: float) -> list[Point]:
        """Return a stretch of the line as it is drawn. Distances are along its sharp corners."""
        line, reached = [self.points[0]], [0.0]
        bends = accumulate(map(math.dist, self.points, self.points[1:]))
        for corner, distance in zip(self.corners, bends):
            curve = corner.curve(9 if corner.reach else 1)
            line += [(x, y) for x, y in curve.tolist()]
            reached += (distance + corner.reach * np.linspace(-1, 1, len(curve))).tolist()
        wanted = [start, *(distance for distance in reached if start < distance < end), end]
        axes = zip(*line, self.points[-1])
        xs, ys = (np.interp(wanted, [*reached, self.length], axis) for axis in axes)
        return list(zip(xs.tolist(), ys.tolist()))


def towards(start: Point, goal: Point, distance: float) -> Point:
    share = distance and distance / math.dist(start, goal)
    return start[0] + (goal[0] - start[0]) * share, start[1] + (goal[1] - start[1]) * share


def _room(before: Point, bend: Point, after: Point, landmarks: Floats) -> float:
    """The curve stays in the corner's triangle, so it is safe if no landmark is in that."""
    legs = np.array([np.subtract(end, bend) / math.dist(end, bend) for end in (before, after)])
    if abs(np.linalg.det(legs)) < 1e-6:
        return 0.0
    along = (landmarks - bend) @ np.linalg.inv(legs)
    inside = (along > 1e-9 * math.dist(before, after)).all(axis=1)
    return float(along[inside].sum(axis=1).min(initial=np.inf))
