"""Leaders of one segment at any angle, with a level shoulder where they meet the side of a text."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..candidates import prices
from .spans import Routes, Spans

#: With no shoulder, a leader flatter than this to its side would graze its own label.
_STEEPEST = np.radians(66)


def routes(spans: Spans) -> Routes:
    return Routes.of(*priced(spans))


def priced(spans: Spans) -> tuple[Floats, Floats]:
    """The polylines and their costs, by port and site. The sites of a fork make a fan."""
    shoulder = np.minimum(spans.shoulder, spans.depth.min(axis=1, keepdims=True) / 2)
    elbow = np.where(spans.shift == 0, spans.end_across, spans.end_across - shoulder)
    slope = np.arctan2(np.abs(spans.shift), elbow - spans.start_across)
    cost = (slope > 0) * (prices.BEND / 4 + prices.SHALLOW * (slope < prices.SHALLOW_SLOPE))
    cost += prices.STEEP * np.maximum(slope - np.pi / 4, 0)
    cost += prices.MERGED / 2 * ((slope > _STEEPEST) & (shoulder == 0))
    return spans.through((elbow, spans.end_along), (elbow, spans.end_along)), cost
