"""An open line of straight and curved segments, such as a leader."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..svg import pathdata
from ..svg.plane import Box, Floats, Matrix, Point


def _in_full(value: float) -> str:
    return f"{value + 0:.9g}"


@dataclass(frozen=True, eq=False)
class Line:
    """`cubics` is indexed by segment, control point and axis, as in `pathdata.Subpath`."""

    cubics: Floats

    @classmethod
    def of(cls, subpaths: Sequence[pathdata.Subpath]) -> Line:
        return cls(np.concatenate([part.cubics for part in subpaths]))

    @classmethod
    def parse(cls, path_data: str) -> Line | None:
        try:
            subpaths = pathdata.parse(path_data)
        except ValueError:
            return None
        return cls.of(subpaths) if subpaths else None

    @cached_property
    def points(self) -> Floats:
        """The corners of a polyline that follows it closely."""
        tolerance = max(Box.around(self.cubics).size, 1e-9) / 2000
        return pathdata.Subpath(self.cubics, False).flattened(tolerance)

    @property
    def start(self) -> Point:
        return float(self.cubics[0, 0, 0]), float(self.cubics[0, 0, 1])

    @property
    def end(self) -> Point:
        return float(self.cubics[-1, 3, 0]), float(self.cubics[-1, 3, 1])

    def mapped(self, matrix: Matrix) -> Line:
        return Line(matrix.apply(self.cubics))

    def reversed(self) -> Line:
        return Line(self.cubics[::-1, ::-1])

    def with_ends(self, start: Point, end: Point) -> Line:
        """Return the line with its two ends moved, and the handles at those ends with them."""
        cubics = self.cubics.copy()
        cubics[0, :2] += np.subtract(start, self.start)
        cubics[-1, 2:] += np.subtract(end, self.end)
        return Line(cubics)

    def departure(self, other: Line) -> float:
        """Return the furthest that either line, or either end of it, is from the other."""
        ends = np.subtract([self.start, self.end], [other.start, other.end])
        apart = distances_to(self.points, other.points), distances_to(other.points, self.points)
        return float(max(np.hypot(*ends.T).max(), apart[0].max(), apart[1].max()))

    def path_data(self, number: Callable[[float], str] = _in_full) -> str:
        """Spell it with absolute commands. `number` spells a coordinate."""
        steps: list[str] = []
        for segment in self.cubics.tolist():
            is_straight = segment[0] == segment[1] and segment[2] == segment[3]
            pairs = [f"{number(x)},{number(y)}" for x, y in segment]
            steps += [] if steps else [f"M {pairs[0]}"]
            steps.append(f"L {pairs[3]}" if is_straight else f"C {' '.join(pairs[1:])}")
        return " ".join(steps)


def distances_to(polyline: Floats, points: Floats) -> Floats:
    """Return how far each point is from the polyline."""
    starts, steps = polyline[:-1], np.diff(polyline, axis=0)
    offsets = points[:, None] - starts
    along = (offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-300)
    apart = offsets - along.clip(0, 1)[..., None] * steps
    return np.asarray(np.hypot(apart[..., 0], apart[..., 1]).min(axis=1))
