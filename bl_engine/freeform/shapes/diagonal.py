"""Leaders at 45 degrees and then square to their side; steeper where there is no room for that."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats
from ..candidates import prices
from . import straight
from .spans import Routes, Spans, jog_price


def routes(spans: Spans) -> Routes:
    rise = np.abs(spans.shift)
    elbow = np.minimum(spans.start_across + rise, spans.end_across), spans.end_along
    paths = spans.through(elbow, elbow)
    cost = prices.BEND / 2 * (rise > 0) + jog_price(rise * 1.4) / 2
    cost += jog_price(spans.depth - rise) / 3
    steep = (rise > 0) & (rise > spans.depth - np.minimum(spans.shoulder, spans.depth / 2))
    steeper, steeper_cost = straight.priced(spans)
    # A fan that kept to 45 degrees would often have to cross the figure.
    price = prices.NOT_DIAGONAL / rise.shape[1] ** 2
    paths[steep], cost[steep] = steeper[steep], steeper_cost[steep] + price
    return Routes.of(paths, cost)


def is_steep(paths: Floats) -> Bools:
    """Which candidates have a segment that is not level, upright or at 45 degrees."""
    dx, dy = np.moveaxis(np.abs(np.diff(paths, axis=2)), 3, 0)
    return np.asarray(((np.minimum(dx, dy) > 0) & (np.abs(dx - dy) > 1e-6)).any(axis=(1, 2)))
