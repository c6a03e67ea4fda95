"""Columns: one flush column of labels on the left, on the right, or on each."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ..tables import Candidates, Wishes
from .base import Scheme

_LEVEL_REFUND = 0.35


class Columns(Scheme):
    name = "columns"
    own_sides = (0, 1)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        out = self.outer_lines[wishes.side]
        rows = np.flatnonzero(self.is_clear(wishes, out, 0.25))
        return rows, out[rows]

    def price_leaders(self, shaped: Candidates) -> Floats:
        """A level leader reads like the rule of a table, so part of its length is given back."""
        length = shaped.lengths.sum(axis=2).max(axis=1) * (shaped.view.slope == 0)
        return np.asarray(-_LEVEL_REFUND * min(self.length_price, 1) * length)
