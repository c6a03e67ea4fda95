"""Leaders with right angles: along the side and then out to it (po), or by a track (opo)."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..candidates import prices
from .spans import Routes, Spans, jog_price

#: Tracks lie this far apart, counted from the labels, so that neighbours nest evenly.
TRACK_PITCH = 0.5
#: How far behind its site a track may lie.
_BEHIND = 2.5
#: Detours below this take such a track. The rest step aside from the site, by up to `_SIDESTEP`.
_COUNTED, _SIDESTEP = 0.7, 1.5


def one_bend(spans: Spans) -> Routes:
    """The sites of a fork branch off the last segment, which is its trunk."""
    start = spans.start_across, spans.start_along
    cost = prices.BEND * (spans.shift != 0) + jog_price(spans.shift) + jog_price(spans.depth)
    if spans.depth.shape[1] > 1:
        # A bar through the sites themselves reads less well than a comb with a tooth for each.
        cost += prices.BEND + spans.depth.min(axis=1, keepdims=True) * (spans.shift != 0)
    return Routes.of(spans.through(start, (spans.start_across, spans.end_along)), cost)


def _by_track(spans: Spans, surcharge: float) -> Routes:
    """The sites of a fork share the track, as the teeth of a comb do."""
    depth, detours = spans.depth.min(axis=1, keepdims=True), np.nan_to_num(spans.detours)
    place = np.floor((detours / _COUNTED) ** 2 * (depth + _BEHIND) / TRACK_PITCH)
    track = spans.end_across - prices.JOG_LENGTH - place * TRACK_PITCH
    sidestep = np.round(((detours - _COUNTED) / (1 - _COUNTED) * 2 - 1) * _SIDESTEP, 1)
    track = np.where(detours < _COUNTED, track, spans.end_across - depth + sidestep)
    stub, bent = track - spans.start_across, spans.shift != 0
    cost = (2 * prices.BEND + surcharge + jog_price(spans.shift) + jog_price(stub)) * bent
    cost = cost / spans.depth.shape[1] ** 2 + prices.SECOND_BEND * (stub < 0)
    unwanted = np.isnan(spans.detours) | (track >= spans.end_across) | (np.abs(stub) < 1e-6)
    cost[(unwanted | (~bent & (stub < 0))).any(axis=1) | ~bent.any(axis=1)] = np.inf
    track = np.where(bent, track, spans.start_across)
    return Routes.of(spans.through((track, spans.start_along), (track, spans.end_along)), cost)


def detour_for(rank: Floats, depth: Floats) -> Floats:
    """The detour that gives a leader of this depth the track of this rank."""
    return np.asarray(_COUNTED * np.sqrt((rank + 0.5) * TRACK_PITCH / (np.abs(depth) + _BEHIND)))


def two_bends(spans: Spans) -> Routes:
    return Routes.join([one_bend(spans), _by_track(spans, 0)])


def sparing(spans: Spans) -> Routes:
    """Two bends only where they save much."""
    return Routes.join([one_bend(spans), _by_track(spans, prices.SECOND_BEND)])
