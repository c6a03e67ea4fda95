"""Leaders with right angles: along the side and then out to it (po), or by a track (opo)."""

from __future__ import annotations

import numpy as np

from .. import prices
from .spans import Routes, Spans, hook_price, jog_price


def one_bend(spans: Spans) -> Routes:
    """The sites of a fork branch off the last segment, which is its trunk."""
    shift, start = spans.shift, (spans.start_out, spans.start_along)
    bent = shift != 0
    cost = (prices.BEND + hook_price(shift) + jog_price(shift) + jog_price(spans.depth)) * bent
    if spans.depth.shape[1] > 1:
        # A bar through the sites themselves reads less well than a comb with a tooth for each.
        cost = cost + spans.depth.min(axis=1, keepdims=True) * bent
    return spans.through(start, (spans.start_out, spans.end_along)), cost


def two_bends(spans: Spans, surcharge: float = 0.0) -> Routes:
    """Run by the track where one is given. A fork's sites share it, as the teeth of a comb do."""
    paths, cost = one_bend(spans)
    shift, track = spans.shift, spans.end_out - spans.track
    bent = shift != 0
    by_track = ~np.isnan(track[:, 0]) & bent.any(axis=1)
    stub = np.nan_to_num(track - spans.start_out)
    # The teeth of a comb share its bends, but a jog looks as bad in a fork as anywhere.
    price = (2 * prices.BEND + surcharge + hook_price(stub)) / spans.depth.shape[1] ** 2
    price += jog_price(shift) + jog_price(stub) + jog_price(np.nan_to_num(spans.track))
    price *= bent
    # A leader may first step away from its side, though not to come straight back.
    price += prices.BEND * (stub < 0)
    price[(np.abs(stub) < 1e-6) | (~bent & (stub < 0)) | (spans.track <= 0)] = np.inf
    track = np.where(bent, track, spans.start_out)
    paths[by_track] = spans.through((track, spans.start_along), (track, spans.end_along))[by_track]
    return paths, np.where(by_track[:, None], price, cost)


def sparing(spans: Spans) -> Routes:
    """Bend twice only where that saves much."""
    return two_bends(spans, prices.SECOND_BEND)
