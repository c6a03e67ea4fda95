"""The plane in square cells: what covers a box, and which way the artwork's edges run."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints, ranges
from .segments import Singles

Pixels = NDArray[np.uint8]

#: A colour differs from the paper's if a channel does by more than this, out of 255.
_TINT = 14
#: The steps in colour, out of 255, at which an edge begins to show and is plain to see.
_FAINT_EDGE, _PLAIN_EDGE = 10.0, 26.0
#: From this step on, an edge is as stark as black lettering on white.
_STARK_EDGE = 110.0


@dataclass(frozen=True, eq=False)
class Cells:
    """A grid of `shape` rows and columns from `corner`. Beyond it, the outermost cells repeat."""

    corner: Floats
    size: Floats
    shape: tuple[int, int]

    @classmethod
    def over(cls, box: Floats, size: float) -> Cells:
        corner = np.floor(box[:2] / size) * size
        columns, rows = np.ceil((box[2:] - corner) / size).astype(int).tolist()
        return cls(corner, np.array([size, size]), (rows, columns))

    def index(self, values: Floats | Singles, axis: int) -> Ints:
        # Labels stand on the cells' own lattice, where rounding must not decide.
        cell = (values - float(self.corner[axis] - 1e-7)) * float(1 / self.size[axis])
        return np.asarray(np.clip(cell, 0, self.shape[1 - axis] - 1).astype(np.int64))

    def blank(self) -> Bools:
        return np.zeros(self.shape, dtype=bool)

    def boxes(self, boxes: Floats) -> Bools:
        """The cells that these boxes touch."""
        mask = self.blank()
        corners = [self.index(boxes[:, k], k % 2).tolist() for k in range(4)]
        for left, top, right, bottom in zip(*corners):
            mask[top : bottom + 1, left : right + 1] = True
        return mask

    def resampled(self, mask: Bools, source: Cells) -> Bools:
        """The cells that hold the middle of a true cell of a finer grid, or lie in a coarser's."""
        for axis in (0, 1):
            count = source.shape[1 - axis]
            bounds = self.corner[axis] + np.arange(self.shape[1 - axis] + 1) * self.size[axis]
            at = (bounds - source.corner[axis]) / source.size[axis]
            first = np.clip(np.floor(at[:-1] + 0.25), 0, count).astype(int)
            last = np.clip(np.ceil(at[1:] - 0.25), 0, count).astype(int)
            padding = [(int(k == 1 - axis), 0) for k in (0, 1)]
            sums = np.pad(mask, padding).cumsum(axis=1 - axis, dtype=np.int16)
            mask = sums.take(last, 1 - axis) > sums.take(first, 1 - axis)
        return mask

    def draw_edges(self, mask: Bools, edges: Floats) -> None:
        reach = float(np.max(self.size * self.shape[::-1]))
        steps = np.minimum(np.hypot(*(edges[:, 2:] - edges[:, :2]).T), 8 * reach)
        count = (2 * steps / self.size.min()).astype(np.int64) + 2
        edge, step = ranges(0 * count, count)
        share = (step / (count[edge] - 1))[:, None]
        points = edges[edge, :2] * (1 - share) + edges[edge, 2:] * share
        inside = (points > self.corner) & (points < self.corner + self.size * self.shape[::-1])
        x, y = points[inside.all(axis=1)].T
        mask[self.index(y, 1), self.index(x, 0)] = True

    def fill(self, mask: Bools, edges: Floats, nonzero: bool) -> None:
        """Set the cells whose middles these closed outlines enclose."""
        x0, y0, x1, y1 = ((edges - np.tile(self.corner, 2)) / np.tile(self.size, 2) - 0.5).T
        first, last = np.ceil(np.sort([y0, y1], axis=0)).clip(0, self.shape[0]).astype(np.int64)
        edge, row = ranges(first, last)
        if len(row) == 0:
            return
        x = x0[edge] + (row - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
        column = np.ceil(x).clip(0, self.shape[1]).astype(np.int64)
        top, left = row.min(), column.min()
        turns = np.zeros((row.max() - top + 1, column.max() - left + 1), dtype=np.int32)
        np.add.at(turns, (row - top, column - left), np.sign(y1 - y0)[edge].astype(np.int32))
        winding = turns.cumsum(axis=1)[:, :-1]
        inside = winding != 0 if nonzero else winding % 2 == 1
        mask[top : top + inside.shape[0], left : left + inside.shape[1]] |= inside


@dataclass(frozen=True, eq=False)
class Cover:
    """Some of a grid's cells, counted within any box in constant time."""

    cells: Cells
    mask: Bools

    @cached_property
    def _sums(self) -> NDArray[np.int32]:
        padded = np.pad(self.mask, ((1, 0), (1, 0)))
        return padded.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32).ravel()

    def area(self, left: Floats, top: Floats, right: Floats, bottom: Floats) -> Floats:
        """Of the covered cells that each box touches. The arguments broadcast."""
        cells, width, sums = self.cells, self.cells.shape[1] + 1, self._sums
        x0, x1 = cells.index(left, 0), cells.index(right, 0) + 1
        y0, y1 = cells.index(top, 1) * width, (cells.index(bottom, 1) + 1) * width
        count = sums[y1 + x1] - sums[y1 + x0] - sums[y0 + x1] + sums[y0 + x0]
        return np.asarray(count * float(cells.size.prod()))

    @cached_property
    def box(self) -> Floats | None:
        """The box round all the covered cells."""
        rows, columns = np.flatnonzero(self.mask.any(axis=1)), np.flatnonzero(self.mask.any(axis=0))
        if len(rows) == 0:
            return None
        corners = np.array([[columns[0], rows[0]], [columns[-1] + 1, rows[-1] + 1]])
        return np.asarray((self.cells.corner + corners * self.cells.size).ravel())


def paper_of(pixels: Pixels) -> NDArray[np.int16]:
    """Return the colour of the picture's border."""
    border = np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])
    return np.asarray(np.sort(border, axis=0)[len(border) // 2], dtype=np.int16)


def ink_of(pixels: Pixels) -> Bools:
    """Say where the colour is not that of the paper."""
    return np.asarray((np.abs(pixels.astype(np.int16) - paper_of(pixels)) > _TINT).any(axis=2))


def edges_of(pixels: Pixels) -> tuple[Singles, Singles, Singles]:
    """For each cell of two by two pixels: how strong an edge it is, and its *grain*.

    The strength is 0 for no edge, 1 for one that is plain to see, and 2 for the starkest.

    The grain is the cosine and sine of twice the edge's angle, shortened where the edges nearby
    disagree. It comes from the smoothed structure tensor of the colours.
    """
    rows, columns = (2 * math.ceil(count / 2) for count in pixels.shape[:2])
    padding = ((1, 1 + rows - pixels.shape[0]), (1, 1 + columns - pixels.shape[1]))
    xx, xy, yy = (np.zeros((rows, columns), dtype=np.float32) for _ in range(3))
    for channel in np.moveaxis(pixels, 2, 0):
        padded = np.pad(channel, padding, "edge").astype(np.int16)
        across, down = padded[:, 2:] - padded[:, :-2], padded[2:] - padded[:-2]
        gx = (across[:-2] + across[2:] + 2 * across[1:-1]).astype(np.float32)
        gy = (down[:, :-2] + down[:, 2:] + 2 * down[:, 1:-1]).astype(np.float32)
        xx += gx * gx
        xy += gx * gy
        yy += gy * gy
    xx, xy, yy = (_blurred(_halved(part)) for part in (xx, xy, yy))
    energy = xx + yy
    step = np.sqrt(energy / (3 * 4**2))
    plain = np.clip((step - _FAINT_EDGE) / (_PLAIN_EDGE - _FAINT_EDGE), 0, 1)
    plain += np.clip((step - _PLAIN_EDGE) / (_STARK_EDGE - _PLAIN_EDGE), 0, 1)
    share = np.minimum(step / _FAINT_EDGE, 1) ** 2 / (energy + 1)
    return plain.astype(np.float32), (yy - xx) * share, -2 * xy * share


def _halved(values: Singles) -> Singles:
    values = values[::2] + values[1::2]
    return np.asarray((values[:, ::2] + values[:, 1::2]) / 4, dtype=np.float32)


def _blurred(values: Singles) -> Singles:
    padded = np.pad(values, 1, "edge")
    padded = padded[:-2] + padded[2:] + 2 * padded[1:-1]
    return np.asarray((padded[:, :-2] + padded[:, 2:] + 2 * padded[:, 1:-1]) / 16, np.float32)
