"""On the outline: each label stands wherever it is clear of the artwork, hollows included."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from .. import lengths, prices
from ..tables import OUTWARD, Wishes
from .base import Scheme

#: Going out from its site, a label is offered the first line of this many stretches of paper.
_STRETCHES = 3
#: This much paper parts one figure from the next.
_OPEN = 3.0
#: For labels that stand right by their sites: how much more length counts, and runs less.
_CLOSE_LENGTH_PRICE, _CLOSE_RUN_SHARE = 4.0, 0.05


class Outline(Scheme):
    """With `Problem.close`, labels keep less white round them, and length comes before order."""

    name = "outline"
    is_free = True

    @property
    def _close(self) -> bool:
        return self.scaled.problem.close

    @cached_property
    def length_price(self) -> float:
        return _CLOSE_LENGTH_PRICE if self._close else super().length_price

    @property
    def run_price(self) -> float:
        return prices.RUN * _CLOSE_RUN_SHARE if self._close else super().run_price

    @property
    def shoulder(self) -> float:
        return 0.0 if self._close else lengths.SHOULDER

    def _is_free(self, wishes: Wishes, out: Floats) -> Bools:
        margin, ahead = (0.0, 0.0) if self._close else (0.3, 0.5)
        return self.is_clear(wishes, out, margin, ahead)

    def still_allows(self, wishes: Wishes) -> Bools:
        return self.is_clear(wishes, wishes.line, 0.0)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        shortest = 0.05 if self._close else 1.0 if self.scaled.on_peaks else lengths.HOOK + 0.2
        nearest = np.maximum(wishes.origin + shortest, self._own_figure[wishes.callout, wishes.side])
        wished = np.flatnonzero(wishes.line >= nearest)
        wished = wished[self._is_free(wishes[wished], wishes.line[wished])]
        open_rows = np.flatnonzero(np.isnan(wishes.line))
        rows, out = self._first_free_lines(wishes[open_rows], nearest[open_rows])
        return np.r_[wished, open_rows[rows]], np.r_[wishes.line[wished], out]

    def _first_free_lines(self, wishes: Wishes, nearest: Floats) -> tuple[Ints, Floats]:
        """Scan outwards on a lattice that all labels share, so that they can stand flush."""
        extent = self.scaled.extent
        size = float(np.max(extent[2:] - extent[:2]))
        step = 0.25 if self._close else float(np.ceil(size / 120 + 1e-9)) / 2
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
    def _own_figure(self) -> Floats:
        """By label and side: a label that may not use every side stands beyond its own figure."""
        edges = np.full((len(self.labels), 4), -np.inf)
        held = ~self.scaled.sides[self.first_sites].all(axis=1) & (not self._close)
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
