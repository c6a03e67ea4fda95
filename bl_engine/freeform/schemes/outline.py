"""On the outline: each label stands wherever it is clear of the artwork, hollows included."""

from __future__ import annotations

from functools import cached_property
from typing import ClassVar

import numpy as np

from ...arrays import Bools, Floats, Ints
from .. import lengths
from ..tables import OUTWARD, Wishes
from .base import Scheme

#: Going out from its site, a label is offered the first line of this many stretches of paper.
_STRETCHES = 3
#: This much paper parts one figure from the next.
_OPEN = 3.0


class Outline(Scheme):
    name = "outline"
    is_free = True
    #: The white that a label keeps round it, and how much more it keeps towards its site.
    white: ClassVar[float] = 0.3
    white_ahead: ClassVar[float] = 0.6

    @property
    def shortest(self) -> float:
        """The least distance from a site to its label."""
        return 1.0 if self.scaled.on_peaks else lengths.HOOK + 0.2

    @property
    def line_step(self) -> float:
        """The distance between the lines that are tried. It is larger in a very large figure."""
        size = float(np.max(self.scaled.extent[2:] - self.scaled.extent[:2]))
        return float(np.ceil(size / 120 + 1e-9)) / 2

    def _is_free(self, wishes: Wishes, out: Floats) -> Bools:
        return self.is_clear(wishes, out, self.white, self.white_ahead)

    def still_allows(self, wishes: Wishes) -> Bools:
        return self.is_clear(wishes, wishes.line, 0.0)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        edge = self.own_figure[wishes.callout, wishes.side]
        nearest = np.maximum(wishes.origin + self.shortest, edge)
        wished = np.flatnonzero(wishes.line >= nearest)
        wished = wished[self._is_free(wishes[wished], wishes.line[wished])]
        open_rows = np.flatnonzero(np.isnan(wishes.line))
        rows, out = self._first_free_lines(wishes[open_rows], nearest[open_rows])
        return np.r_[wished, open_rows[rows]], np.r_[wishes.line[wished], out]

    def _first_free_lines(self, wishes: Wishes, nearest: Floats) -> tuple[Ints, Floats]:
        """Scan outwards on a lattice that all labels share, so that they can stand flush."""
        extent, step = self.scaled.extent, self.line_step
        edge = (OUTWARD * extent[[0, 2, 1, 3]])[wishes.side] + 2.5
        counts = np.ceil(np.maximum(edge - nearest, 0) / step).astype(np.int64) + 1
        # Wishes near the edge need few lines, so those with many are scanned apart.
        rows, lines = [np.empty(0, dtype=np.int64)], [np.empty(0)]
        classes = np.ceil(np.log2(np.maximum(counts, 16)))
        for size_class in np.unique(classes).tolist():
            own = np.flatnonzero(classes == size_class)
            out = (np.ceil(nearest[own] / step) + np.arange(counts[own].max())[:, None]) * step
            free = self._is_free(wishes[own], out)
            first = free & ~np.vstack([np.zeros_like(free[:1]), free[:-1]])
            count = np.cumsum(first, axis=0)
            line, wish = np.nonzero(first & ((count < _STRETCHES) | (count == count[-1])))
            rows.append(own[wish])
            lines.append(out[line, wish])
        return np.concatenate(rows), np.concatenate(lines)

    @cached_property
    def own_figure(self) -> Floats:
        """By label and side: a label that may not use every side stands beyond its own figure."""
        edges = np.full((len(self.labels), 4), -np.inf)
        held = ~np.asarray(self.scaled.sides[self.first_sites].all(axis=1))
        for row, side in np.argwhere(self.sides & held[:, None]).tolist():
            edges[row, side] = self._edge_of_figure(int(self.first_sites[row]), side)
        return edges

    def _edge_of_figure(self, site: int, side: int) -> float:
        """Return where the first stretch of open paper begins, straight out from a site."""
        scaled, axis, sign = self.scaled, side // 2, OUTWARD[side]
        start, level = sign * scaled.xy[site, axis], scaled.xy[site, 1 - axis]
        out = start + np.arange(0, sign * scaled.extent[axis + 2 * (side % 2)] - start + 1, 0.25)

        def inked(depth: float, before: float, after: float) -> Bools:
            near, far = np.sort([sign * out, sign * (out + depth)], axis=0)
            first, last = level - before, level + after
            strip = (first, near, last, far) if axis else (near, first, far, last)
            return scaled.ground.taken.area(*strip) > 0

        # White with ink on both hands and ahead is the inside of a part that is drawn in lines.
        inside = inked(0, lengths.HOLLOW, 0) & inked(0, 0, lengths.HOLLOW) & inked(1e6, 0, 0)
        solid = inked(_OPEN, 0, 0) | inside
        return float(out[np.r_[~solid[:-1], True].argmax()])
