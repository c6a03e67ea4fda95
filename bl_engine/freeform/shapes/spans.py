"""What a leader has to span, and the prices that all shapes share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from .. import lengths, prices
from ..tables import POINTS

#: Paths of shape (ports, sites, 4, 2), and what their shape costs, of shape (ports, sites).
#: The cost is infinite where the shape cannot be drawn.
Routes = tuple[Floats, Floats]


@dataclass(frozen=True)
class Spans:
    """From each site of a callout to each port. Arrays broadcast to ports by sites.

    `shoulder` is the length of square line that must meet the label, or 0. `track` is how far
    before its end a two-bend leader is to run along the side, or NaN if none is asked for.
    """

    start_out: Floats
    start_along: Floats
    end_out: Floats
    end_along: Floats
    shoulder: Floats
    track: Floats

    @property
    def depth(self) -> Floats:
        """The distance out from the site to the port."""
        return self.end_out - self.start_out

    @property
    def shift(self) -> Floats:
        """The signed distance along the side, from the site to the port."""
        shift = self.end_along - self.start_along
        # The sites of a fork may be level but for rounding.
        return np.asarray(np.where(np.abs(shift) < 1e-9, 0, shift))

    def through(self, first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> Floats:
        """Return the polylines by way of two bends, each given as out and along."""
        start, end = (self.start_out, self.start_along), (self.end_out, self.end_along)
        paths = np.empty((*self.start_out.shape, POINTS, 2))
        for index, point in enumerate((start, first, second, end)):
            paths[..., index, 0], paths[..., index, 1] = point
        return paths


def jog_price(length: Floats) -> Floats:
    """Return the price of segments that are too short. One of no length is not there at all."""
    short = np.maximum(1 - np.abs(length) / lengths.JOG, 0)
    return np.asarray(prices.JOG * np.sqrt(short) * (length != 0))


def hook_price(length: Floats) -> Floats:
    """Return the price of first segments that bend too soon."""
    return np.asarray(prices.HOOK * ((length != 0) & (np.abs(length) < lengths.HOOK)))
