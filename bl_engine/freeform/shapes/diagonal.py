"""Leaders at 45 degrees and then square to their side; steeper where there is no room for that."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats
from .. import prices
from . import straight
from .spans import Routes, Spans, hook_price, jog_price


def routes(spans: Spans) -> Routes:
    rise = np.abs(spans.shift)
    elbow = np.minimum(spans.start_out + rise, spans.end_out), spans.end_along
    paths, slant = spans.through(elbow, elbow), rise * np.sqrt(2)
    cost = 2 * prices.SLANT + (hook_price(slant) + jog_price(slant)) / 2
    cost = (cost + jog_price(spans.depth - rise) / 3) * (rise > 0)
    steep = (rise > 0) & (rise > spans.depth - np.minimum(spans.shoulder, spans.depth / 2))
    steeper, steeper_cost = straight.routes(spans)
    # A fork pays less for steep branches, since at 45 degrees they would often cross the figure.
    price = prices.NOT_DIAGONAL / rise.shape[1] ** 2
    paths[steep], cost[steep] = steeper[steep], steeper_cost[steep] + price
    return paths, cost


def is_steep(paths: Floats) -> Bools:
    """Say which candidates have a segment that is not level, upright or at 45 degrees."""
    dx, dy = np.moveaxis(np.abs(np.diff(paths, axis=2)), 3, 0)
    return np.asarray(((np.minimum(dx, dy) > 0) & (np.abs(dx - dy) > 1e-6)).any(axis=(1, 2)))
