"""Columns: one flush column of labels on the left, on the right, or on each."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ..tables import Wishes
from .base import Scheme


class Columns(Scheme):
    name = "columns"
    own_sides = (0, 1)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        out = self.outer_lines[wishes.side]
        rows = np.flatnonzero(self.is_clear(wishes, out, 0.25))
        return rows, out[rows]
