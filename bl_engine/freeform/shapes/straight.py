"""Leaders of one segment at any angle, with a level shoulder where they meet the side of a text."""

from __future__ import annotations

import numpy as np

from .. import lengths, prices
from .spans import Routes, Spans

#: A slope under this many radians looks like a level line badly drawn.
_SHALLOW = 0.17
#: With no shoulder, a leader that is steeper than this would graze its own label.
_STEEPEST = np.radians(66)


def routes(spans: Spans) -> Routes:
    """The sites of a fork make a fan."""
    shoulder = np.minimum(spans.shoulder, spans.depth.min(axis=1, keepdims=True) / 2)
    shift = np.abs(spans.shift)
    elbow = np.where(shift == 0, spans.end_out, spans.end_out - shoulder)
    slope = np.arctan2(shift, elbow - spans.start_out)
    hooked = (shoulder > 0) & (np.hypot(shift, elbow - spans.start_out) < lengths.HOOK)
    cost = prices.SLANT + prices.SHALLOW * (slope < _SHALLOW) + prices.HOOK * hooked
    cost += prices.STEEP * np.maximum(slope - np.pi / 4, 0)
    cost += prices.MERGED / 2 * ((slope > _STEEPEST) & (shoulder == 0))
    bend = elbow, spans.end_along
    return spans.through(bend, bend), cost * (shift > 0)
