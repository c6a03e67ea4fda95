"""Two adjacent sides, each seen as if it were the top, with the shared corner on its right."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from ..arrays import Ints
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders
from .one_sided import shortest

V = TypeVar("V", bound="View")


class View:
    """One side's view: u runs along it towards the shared corner, and sites rise towards it."""

    def __init__(self, instance: Instance, side: int, other: int) -> None:
        self.u = -instance.depth(other, instance.xy[:, other // 2])
        self.depth = instance.depth(side, instance.xy[:, side // 2])
        ports = np.flatnonzero(instance.port_side == side)
        position = -instance.depth(other, instance.port_low[ports])
        sites, count = np.arange(instance.n), instance.n + len(instance.port_side)

        def nudged(values: Ints, index: Ints, towards: int) -> Ints:
            """Ties go the same way in every view, as after one tiny shift of each site and port."""
            return values * 2 * count + (index if towards % 2 else -index)

        site_key, port_key = (
            nudged(self.u, sites, other),
            nudged(position, ports + instance.n, other),
        )
        order = np.argsort(port_key)
        self.ports, self.position = ports[order], position[order]
        self.by_u = np.argsort(site_key)
        self.by_height = np.argsort(nudged(-self.depth, sites, side))
        self.rank = np.argsort(self.by_u)
        self.height = np.argsort(self.by_height)
        #: For each site, the number of ports before it.
        self.passed = np.searchsorted(port_key[order], site_key)
        #: For a staircase past i sites, the number of ports that can be to its left.
        self.reach = np.r_[self.passed[self.by_u], len(ports)]

    @classmethod
    def both(cls: type[V], instance: Instance) -> tuple[V, V]:
        """The views of the top and of the right."""
        right, top = np.unique(instance.port_side).tolist()
        return cls(instance, top, right), cls(instance, right, top)

    def leader(self, instance: Instance, j: int, p: int) -> Leaders:
        """From the site at height j to the p-th port."""
        port = self.ports[p - 1 : p]
        return Leaders.of(instance, self.by_height[j : j + 1], port, instance.port_low[port])

    def inside(self, instance: Instance, j: int, p: int, good: int) -> Leaders:
        """The leaders of the sites above height j that lie between these two ports."""
        inside = (self.height > j) & (self.passed >= p) & (self.passed < good)
        return shortest(instance, self.by_u[inside[self.by_u]], self.ports[p : good - 1])

    def stripe(self, instance: Instance, j: int, p: int, good: int) -> list[Leaders]:
        """The leaders to the ports from p up to `good`. The site at height j takes the last."""
        return [self.inside(instance, j, p, good), self.leader(instance, j, good)]
