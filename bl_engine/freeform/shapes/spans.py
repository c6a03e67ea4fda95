"""What a leader has to span, and the routes by which it may."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ..candidates import prices


@dataclass(frozen=True)
class Spans:
    """From each site of a callout to each port. Arrays are indexed by port and site.

    `shoulder` is the length of level line that must meet the label, or 0. `detours` holds a number
    from 0 to 1 for each port at which a roundabout route is wanted too, and NaN elsewhere.
    """

    start_across: Floats
    start_along: Floats
    end_across: Floats
    end_along: Floats
    shoulder: Floats
    detours: Floats

    @property
    def depth(self) -> Floats:
        return self.end_across - self.start_across

    @property
    def shift(self) -> Floats:
        shift = self.end_along - self.start_along
        # The sites of a fork may be level but for rounding.
        return np.asarray(np.where(np.abs(shift) < 1e-9, 0, shift))

    def through(self, first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> Floats:
        """The polylines by way of two bends."""
        start, end = (self.start_across, self.start_along), (self.end_across, self.end_along)
        paths = np.empty((*self.start_across.shape, 4, 2))
        for k, point in enumerate((start, first, second, end)):
            paths[..., k, 0], paths[..., k, 1] = point
        return paths


@dataclass(frozen=True)
class Routes:
    """For each route its port, its polylines, and the price of its shape alone."""

    port: Ints
    paths: Floats
    cost: Floats

    @classmethod
    def of(cls, paths: Floats, cost: Floats) -> Routes:
        """One for each port, but where a polyline's cost is infinite."""
        port = np.flatnonzero(np.isfinite(cost).all(axis=1))
        return cls(port, paths[port], cost[port].sum(axis=1))

    @classmethod
    def join(cls, parts: Sequence[Routes]) -> Routes:
        port, paths, cost = zip(*((part.port, part.paths, part.cost) for part in parts))
        return cls(np.concatenate(port), np.concatenate(paths), np.concatenate(cost))


def jog_price(length: Floats) -> Floats:
    short = np.maximum(1 - np.abs(length) / prices.JOG_LENGTH, 0)
    return np.asarray(prices.JOG * np.sqrt(short) * (length != 0))
