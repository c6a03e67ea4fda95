"""The pixels that a box of the drawing is divided into."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..callouts.colors import Color
from .plane import Box, Floats
from .png import Bytes

Bools = NDArray[np.bool_]

#: The artwork is seen in pixels of this size, as a share of the labels' type size.
PIXELS_TO_THE_EM = 12


class Grid(NamedTuple):
    """Square pixels that fill `box`."""

    box: Box
    columns: int
    rows: int

    @classmethod
    def over(cls, box: Box, pixel: float, most: float = limits.PIXELS) -> Grid:
        """Cover a box with pixels of this size, or with larger ones if that makes too many."""
        pixel = max(pixel, math.sqrt(box.width * box.height / most), box.size / limits.PIXELS_ALONG)
        columns, rows = (max(1, math.ceil(side / pixel - 1e-6)) for side in (box.width, box.height))
        return cls(Box.sized(box.left, box.top, columns * pixel, rows * pixel), columns, rows)

    @property
    def pixel(self) -> float:
        return self.box.width / self.columns

    def window(self, box: Box) -> tuple[slice, slice]:
        """Return the rows and the columns that a box touches."""
        left, top, right, bottom = (
            max(0.0, value / self.pixel) for value in box.moved(-self.box.left, -self.box.top)
        )
        return (
            slice(min(self.rows, int(top)), min(self.rows, math.ceil(bottom))),
            slice(min(self.columns, int(left)), min(self.columns, math.ceil(right))),
        )

    def box_of(self, rows: slice, columns: slice) -> Box:
        sides = (columns.start, rows.start, columns.stop, rows.stop)
        return Box(*(side * self.pixel for side in sides)).moved(self.box.left, self.box.top)

    def padded(self, pixels: int) -> Grid:
        """Return the grid with so many more pixels on each side."""
        more = 2 * pixels
        return Grid(self.box.grown(pixels * self.pixel), self.columns + more, self.rows + more)

    def part(self, rows: slice, columns: slice) -> Grid:
        return Grid(
            self.box_of(rows, columns), columns.stop - columns.start, rows.stop - rows.start
        )

    def cells(self, points: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp], Bools]:
        """Return the row and column nearest to each point, and whether it is on the grid."""
        exact = np.floor((np.reshape(points, (-1, 2)) - self.box[:2]) / self.pixel)
        kept = np.clip(exact, 0, (self.columns - 1, self.rows - 1)).astype(np.intp)
        return kept[:, 1], kept[:, 0], (kept == exact).all(axis=1)


def extent(mask: Bools) -> tuple[slice, slice] | None:
    """Return the rows and the columns that hold all of a mask."""
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not len(rows):
        return None
    return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)


def flattened(picture: Bytes, paper: Color) -> Bytes:
    """Lay an RGBA picture on paper, and return it as RGB."""
    # Most pixels are opaque or clear, and need no arithmetic.
    alpha, mixed = picture[..., 3], np.empty((*picture.shape[:2], 3), np.uint8)
    is_clear = alpha == 0
    for channel, level in enumerate(paper):
        mixed[..., channel] = np.where(is_clear, np.uint8(level), picture[..., channel])
    partly = np.nonzero(~is_clear & (alpha < 255))
    colors = picture[partly].astype(np.uint16)
    cover = colors[:, 3:]
    mixed[partly] = (
        colors[:, :3] * cover + np.array(paper, np.uint16) * (255 - cover) + 127
    ) // 255
    return mixed


def reached(start: Bools, free: Bools) -> Bools:
    """Return the free pixels that are joined to `start`, by filling rows and columns in turn."""
    runs = [
        np.cumsum(~free | (np.arange(free.shape[1]) == 0)).reshape(free.shape),
        np.cumsum(~free.T | (np.arange(free.shape[0]) == 0)).reshape(free.T.shape).T,
    ]
    flooded = start & free
    for _ in range(8):
        before = np.count_nonzero(flooded)
        for run in runs:
            is_flooded_run = np.zeros(run.max() + 1, bool)
            is_flooded_run[run[flooded]] = True
            flooded = is_flooded_run[run] & free
        if np.count_nonzero(flooded) == before:
            break
    return flooded
