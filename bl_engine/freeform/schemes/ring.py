"""A ring: labels stand evenly far round the figure, and slanted leaders are its spokes.

The ring is the artwork's convex hull, rounded and widened. It is kept as a distance in each of
many directions: a point is outside it if it is beyond the tangent in any of them.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from .. import prices
from ..scaled import ScaledProblem
from ..tables import Candidates, Ports, Wishes, seen_from
from .base import Scheme

#: The white between the artwork and the ring, in ems.
_MARGIN = 2.0
#: The hull is rounded by this share of the way to the ellipse round it.
_ROUNDING = 0.35
#: The ring is tried by itself only if the figure is at most this many times as long as wide.
_MOST_OBLONG = 1.25
#: A leader within this many radians of a spoke looks like one.
_SPOKE_LEEWAY = 0.1
_ANGLES = (np.arange(120) + 0.5) * 2 * np.pi / 120
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
#: By side and direction: how much the direction points out to that side, and along it.
_OUT, _ALONG = seen_from(np.arange(4)[:, None], _DIRECTIONS)
#: A label stands only on a side that the ring faces by at least this cosine.
_FACING = np.array([0.45, 0.45, 0.7, 0.7])


def _hull(scaled: ScaledProblem) -> Floats:
    """Return how far the artwork and the sites reach in each direction."""
    ink = scaled.ground.ink
    rows = np.flatnonzero(ink.mask.any(axis=1))
    first = ink.mask[rows].argmax(axis=1)
    last = ink.mask.shape[1] - ink.mask[rows, ::-1].argmax(axis=1)
    cells = np.column_stack([np.r_[first, last], np.r_[rows, rows] + 0.5])
    points = np.vstack([ink.cells.corner + cells * ink.cells.size, scaled.xy])
    return np.asarray((points @ _DIRECTIONS.T).max(axis=0))


class Ring(Scheme):
    name = "ring"
    spreads_labels = True

    @classmethod
    def suits(cls, scaled: ScaledProblem) -> bool:
        """It needs spokes, and a figure that is about as round as the ring."""
        if not (scaled.slanted and scaled.sides.all()):
            return False
        hull = _hull(scaled)
        widths = hull + np.roll(hull, len(hull) // 2)
        return bool(widths.max() < _MOST_OBLONG * widths.min())

    @property
    def shoulder(self) -> float:
        return 0.0

    @property
    def run_price(self) -> float:
        """The ring is one run, though each of its four sides counts as one."""
        return prices.RUN / 2

    @property
    def side_price(self) -> float:
        return 0.0

    @cached_property
    def _tangents(self) -> Floats:
        """How far the ring reaches in each direction."""
        hull, low, high = _hull(self.scaled), self.scaled.extent[:2], self.scaled.extent[2:]
        centre = _DIRECTIONS @ ((low + high) / 2)
        ellipse = np.hypot(*(_DIRECTIONS * np.maximum(high - low, 1) / 2).T)
        ellipse = centre + ellipse * ((hull - centre) / ellipse).max()
        return np.asarray(hull + _ROUNDING * (ellipse - hull) + _MARGIN + 3 * self.roominess)

    def _crossing(self, side: Ints, along: Floats) -> tuple[Floats, Ints]:
        """Return how far out the ring is at positions along a side, and its direction there."""
        outward = _OUT[side] > 0
        out = (self._tangents - _ALONG[side] * along[:, None]) / np.where(outward, _OUT[side], 1)
        direction = np.where(outward, out, np.inf).argmin(axis=1)
        return out[np.arange(len(side)), direction], direction

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        """A label stands just outside the ring, so its nearer corner decides."""
        _, direction = self._crossing(wishes.side, wishes.along)
        middle, half = wishes.along + wishes.offset, np.maximum(wishes.breadth / 2 - 0.8, 0)
        corners = [self._crossing(wishes.side, middle + k * half)[0] for k in (-1, 0, 1)]
        out = np.max(corners, axis=0)
        # Groups and held sites cannot choose their side, so they may stand where it faces away.
        facing = _OUT[wishes.side, direction] > _FACING[wishes.side]
        facing |= ~self.sides[wishes.callout].all(axis=1)
        rows = np.flatnonzero(facing & (out > wishes.origin) & self.is_clear(wishes, out, 0.25))
        return rows, out[rows]

    def place(self, wishes: Wishes) -> Ports:
        level = wishes[wishes.lean == 0]
        ports = super().place(Wishes.join([level, self._spokes(level)]))
        return replace(ports, run=ports.side)

    def _spokes(self, wishes: Wishes) -> Wishes:
        """Turn wishes to be level with a site into wishes for the nearest point of the ring."""
        sites = self.middles[wishes.callout]
        level = (wishes.along == seen_from(wishes.side, sites)[1]) & self.scaled.slanted
        wishes, sites = wishes[level], sites[level]
        way = self._tangents - sites @ _DIRECTIONS.T
        nearest = np.where(_OUT[wishes.side] > 0.4, way, np.inf).argmin(axis=1)
        step = way[np.arange(len(way)), nearest] * _ALONG[wishes.side, nearest]
        return replace(wishes, along=wishes.along + step)

    @property
    def slope_price(self) -> float:
        """Spokes are a system of their own."""
        return 0.0

    def price_leaders(self, shaped: Candidates) -> Floats:
        """A spoke is the usual leader here, so one that is level has no advantage."""
        ports, scaled = shaped.ports, self.scaled
        normal = _DIRECTIONS[self._crossing(ports.side, seen_from(ports.side, ports.end)[1])[1]]
        leader = ports.end - shaped.paths[:, 0, 0]
        cosine = (normal * leader).sum(axis=1) / np.maximum(np.hypot(*leader.T), 1e-9)
        askew = np.maximum(np.arccos(np.clip(cosine, -1, 1)) - _SPOKE_LEEWAY, 0)
        refund = prices.SLANT * (shaped.view.slope != 0) * scaled.slanted
        return np.asarray(prices.OFF_SPOKE * askew - refund)
