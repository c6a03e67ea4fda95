"""What is seen of a part, as pixels: where its middle is, and where its edge."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..svg.plane import Floats, Point

Mask = NDArray[np.bool_]

#: More spots give the layout more freedom, and take it longer.
_SPOTS = 9
#: A spot is well inside if it is this share as deep as the deepest point, or this many ems deep.
_DEEP_SHARE, _DEEP_EMS = 0.7, 1.5
#: The centre of a round or square part is where a reader expects the leader.
_CENTRE_SHARE = 0.85


@dataclass(frozen=True, eq=False)
class Patch:
    """The area of a part, as a `mask` of square pixels whose top left corner is at `corner`."""

    mask: Mask
    corner: Point
    pixel: float
    #: Where a leader may start, if the mask also covers gaps through which other things show.
    paint: Mask | None = None

    def inside(self, centre: Point, em: float) -> tuple[Point, ...]:
        """Return the most central point, and others well inside, spread over the whole part."""
        depth = depths(self.mask) * self.pixel
        if self.paint is not None:
            depth *= self.paint
        deepest = depth.max()
        rows, columns = np.nonzero(depth >= min(_DEEP_SHARE * deepest, _DEEP_EMS * em))
        points = np.add(self.corner, (np.stack([columns, rows], axis=1) + 0.5) * self.pixel)
        best = np.array(centre)
        if self._at(depth, best[None])[0] < _CENTRE_SHARE * deepest:
            core = points[depth[rows, columns] >= _CENTRE_SHARE * deepest]
            best = core[np.linalg.norm(core - centre, axis=1).argmin()]
        chosen, apart = [best], np.linalg.norm(points - best, axis=1)
        while len(chosen) < _SPOTS and apart.max() > em:
            chosen.append(points[apart.argmax()])
            apart = np.minimum(apart, np.linalg.norm(points - chosen[-1], axis=1))
        return tuple((float(x), float(y)) for x, y in chosen)

    def holds(self, point: Point) -> bool:
        return bool(self._at(self.mask, np.array([point]))[0])

    def to_edge(self, points: Sequence[Point]) -> tuple[Point, ...]:
        """Return the rest of a polyline, from where it leaves the patch for the last time."""
        for k in reversed(range(len(points) - 1)):
            length = math.dist(points[k], points[k + 1])
            steps = np.linspace(points[k], points[k + 1], 2 + int(2 * length / self.pixel))
            on = np.flatnonzero(self._at(self.mask, steps))
            if len(on) and on[-1] + 2 < len(steps):
                x, y = steps[on[-1] : on[-1] + 2].mean(axis=0).tolist()
                return ((x, y), *points[k + 1 :])
            if len(on):
                # It leaves at a bend. Or it never does, and then there is no edge to stop at.
                return tuple(points[k + 1 :] if k + 2 < len(points) else points)
        return tuple(points)

    def _at(self, grid: Floats | Mask, points: Floats) -> Floats:
        """Return the grid's value under each point, and 0 beyond it."""
        cells = np.floor((points - self.corner) / self.pixel).astype(int)[:, ::-1]
        within = ((cells >= 0) & (cells < grid.shape)).all(axis=1)
        under = np.zeros(len(points))
        under[within] = grid[cells[within, 0], cells[within, 1]]
        return under


def depths(mask: Mask) -> Floats:
    """Return how far each pixel is from the outside, in level, upright and diagonal steps."""
    depth = np.pad(np.where(mask, np.inf, 0.0), 1)
    ramp = np.arange(depth.shape[1])
    # The second sweep runs over the same pixels, turned half round.
    for grid in (depth, depth[::-1, ::-1]):
        for above, row in zip(grid, grid[1:]):
            slanted = np.minimum(above[:-2], above[2:]) + math.sqrt(2)
            row[1:-1] = np.minimum(row[1:-1], np.minimum(above[1:-1] + 1, slanted))
            row[:] = np.minimum.accumulate(row - ramp) + ramp
    return depth[1:-1, 1:-1]
