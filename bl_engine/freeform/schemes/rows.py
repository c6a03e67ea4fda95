"""Rows: labels above and below the figure, in tiers where one row cannot hold them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, ranges
from .. import prices
from ..scaled import ScaledProblem
from ..tables import Candidates, Wishes, seen_from
from .base import Scheme

#: The white between one tier and the next, beyond that between labels in a column.
_TIER_GAP = 0.3
#: Rows are tried by themselves only if the labels together are at most this many figures wide.
_MOST_WIDTHS = 3.0


class Rows(Scheme):
    name = "rows"
    own_sides = (2, 3)

    @classmethod
    def suits(cls, scaled: ScaledProblem) -> bool:
        """The labels must fit in a few tiers."""
        width = scaled.extent[2] - scaled.extent[0] + scaled.sizes[:, 0].max()
        return super().suits(scaled) and bool(scaled.sizes[:, 0].sum() < _MOST_WIDTHS * width)

    @cached_property
    def _tiers(self) -> int:
        """There are enough to hold all the labels over the figure's width, and two to spare."""
        width = self.scaled.extent[2] - self.scaled.extent[0] + self.scaled.sizes[:, 0].max()
        return int(min(self.scaled.sizes[:, 0].sum() / max(width, 1), 8)) + 3

    def price_leaders(self, shaped: Candidates) -> Floats:
        """A leader to a further tier passes between other labels, and is harder to follow."""
        side = shaped.ports.side
        further = seen_from(side, shaped.ports.end)[0] > self.outer_lines[side] + _TIER_GAP
        return np.where(further & (side >= 2), prices.TIER, 0.0)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        first, step = self.outer_lines[wishes.side], self.pitch + _TIER_GAP
        last_tier = np.where(wishes.side >= 2, self._tiers - 1, 0)
        wished = np.clip(np.rint(np.nan_to_num(wishes.line - first) / step), 0, last_tier)
        lowest = wished.astype(np.int64)
        rows, tier = ranges(lowest, np.where(np.isnan(wishes.line), last_tier, lowest) + 1)
        out = first[rows] + tier * step
        clear = self.is_clear(wishes[rows], out, 0.25)
        return rows[clear], out[clear]
