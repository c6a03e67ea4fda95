"""The geometry that the checks need, on shapely."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry as Geometry

from ..svg.paint import Area


def meeting(
    first: Sequence[Geometry], second: Sequence[Geometry], reach: float = 0
) -> list[list[int]]:
    """Return the pairs of indices of the shapes that meet, or come within `reach`."""
    if not first or not second:
        return []
    tree, shapes = shapely.STRtree(second), np.array(first)
    pairs = tree.query(shapes, "dwithin", reach) if reach else tree.query(shapes, "intersects")
    return sorted(pairs.T.tolist())


def hull(areas: list[Area]) -> Geometry:
    paths = [path for area in areas for path in area.paths]
    return shapely.MultiLineString([np.r_[path, path[:1]] for path in paths]).convex_hull


class Region:
    """What an object paints, as its edges and a test for inside."""

    def __init__(self, areas: list[Area]) -> None:
        self._areas = areas
        paths = [np.r_[p, p[:1] if a.rule else p[-1:]] for a in areas for p in a.paths]
        self._edges = shapely.MultiLineString(paths)
        shapely.prepare(self._edges)

    def holds(self, x: float, y: float, slack: float = 0.0) -> bool:
        for area in self._areas:
            rays = [(ring - (x, y)) @ (1, 1j) for ring in area.paths if area.rule]
            turns = round(sum(np.angle(np.roll(z, -1) * z.conj()).sum() for z in rays) / 2 / np.pi)
            if turns % 2 if area.rule == "evenodd" else turns:
                return True
        return bool(slack and self._edges.distance(Point(x, y)) <= slack)

    def touches(self, shape: Geometry) -> bool:
        if self._edges.is_empty or not shape.intersects(self._edges.envelope):
            return False
        return bool(self._edges.intersects(shape)) or self.holds(*shapely.get_coordinates(shape)[0])
