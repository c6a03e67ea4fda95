"""Right by the site, as in a plot: the outline scheme with little white, and length first."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Floats
from .. import prices
from .outline import Outline

#: How many times more an em of leader counts than usual, and what share of its price a run keeps.
_LENGTH_PRICE, _RUN_SHARE = 4.0, 0.05
#: A label within this many ems of its dot needs no leader to be drawn.
BESIDE = 0.5


class Close(Outline):
    """It takes the place of `Outline` where `Problem.close` is set."""

    white, white_ahead = 0.0, 0.0

    @property
    def shortest(self) -> float:
        return 0.05

    @property
    def line_step(self) -> float:
        return 0.25

    @property
    def shoulder(self) -> float:
        return 0.0

    @cached_property
    def length_price(self) -> float:
        return _LENGTH_PRICE

    @property
    def run_price(self) -> float:
        return prices.RUN * _RUN_SHARE

    @property
    def side_price(self) -> float:
        return 0.0

    @cached_property
    def own_figure(self) -> Floats:
        return np.full((len(self.labels), 4), -np.inf)
