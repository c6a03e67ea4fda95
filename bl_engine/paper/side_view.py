"""One of two adjacent sides, seen as if it were the top (Section 2.1).

The paper puts the ports on the top and right sides of the rectangle, with y up. Each of the four
corners looks like that after a reflection. A further reflection, in the diagonal, exchanges the
top and the right. So every step of a two-sided solver is written once, for the top, and the right
side runs the same code on its own view.

In a view, x runs along the side towards the corner that the two sides share, and a site's
*y rank* is its rank as the sites rise towards the side. The y rank of a site in one view is its
`x_rank` in the other. Ports are numbered from 1 in order of x, so that "p = 0" can mean that no
port is used up yet. That takes the place of the paper's dummy rectangle R_0.

The paper assumes general position, and we do not. Equal coordinates are put in order as if each
site and port had been shifted by a tiny amount of its own. Any layout survives such a shift, so
the length that a solver finds is a lower bound in every case. Its leaders may touch where
coordinates are equal, and the caller checks for that.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from ..arrays import Ints
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from . import one_sided

View = TypeVar("View", bound="SideView")


class SideView:
    """The sites, and the ports of `side`, with the adjacent side `other` on the right."""

    def __init__(self, instance: Instance, side: int, other: int) -> None:
        self.instance = instance
        self.site_count = instance.n
        #: For each site, its place along the side, and its distance from the side.
        self.x = -instance.depth(other, instance.xy[:, other // 2])
        self.depth = instance.depth(side, instance.xy[:, side // 2])

        sites = np.arange(instance.n)
        ports = np.flatnonzero(instance.port_side == side)
        port_x = -instance.depth(other, instance.port_low[ports])
        point_count = instance.n + len(instance.port_side)

        def break_ties(values: Ints, point: Ints, towards_side: int) -> Ints:
            """Shift each point by its own number, in the same true direction in every view."""
            return values * 2 * point_count + (point if towards_side % 2 else -point)

        site_keys = break_ties(self.x, sites, other)
        port_keys = break_ties(port_x, ports + instance.n, other)
        port_order = np.argsort(port_keys)
        #: Port p is `instance`'s port `ports[p - 1]`, and lies at `port_x[p - 1]`.
        self.ports, self.port_x = ports[port_order], port_x[port_order]
        self.port_count = len(ports)
        #: The sites from left to right, and from the bottom up.
        self.by_x = np.argsort(site_keys)
        self.by_y = np.argsort(break_ties(-self.depth, sites, side))
        #: For each site, its place in those two orders, counted from 0.
        self.x_rank = np.argsort(self.by_x)
        self.y_rank = np.argsort(self.by_y)
        #: For each site, the number of ports to its left. It lies right of port p if this is >= p.
        self.ports_before = np.searchsorted(port_keys[port_order], site_keys)
        #: For each i, the last port that can be left of a vertical line with i sites on its left.
        self.last_port = np.r_[self.ports_before[self.by_x], len(ports)]

    @classmethod
    def top_and_right(cls: type[View], instance: Instance) -> tuple[View, View]:
        """Return the views of the two adjacent sides that have ports."""
        right, top = np.unique(instance.port_side).tolist()
        return cls(instance, top, right), cls(instance, right, top)

    def leader_lengths(self) -> Ints:
        """Return the length of the leader from each site (row) to each port (column)."""
        lengths: Ints = np.abs(self.x[:, None] - self.port_x) + self.depth[:, None]
        return lengths

    def draw_leader(self, y_rank: int, port: int) -> Leaders:
        """Join the site at this y rank to this port."""
        site, target = self.by_y[y_rank : y_rank + 1], self.ports[port - 1 : port]
        return Leaders.of(self.instance, site, target, self.instance.port_low[target])

    def draw_inside(self, y_rank: int, left_port: int, right_port: int) -> Leaders:
        """Solve a stripe: the sites above this y rank and the ports, between two given ports."""
        between = (self.ports_before >= left_port) & (self.ports_before < right_port)
        inside = between & (self.y_rank > y_rank)
        sites, ports = self.by_x[inside[self.by_x]], self.ports[left_port : right_port - 1]
        return one_sided.join_to_best_ports(self.instance, sites, ports)

    def draw_stripe(self, y_rank: int, left_port: int, right_port: int) -> list[Leaders]:
        """Solve a stripe, and close it with the leader from this y rank to `right_port`."""
        inside = self.draw_inside(y_rank, left_port, right_port)
        return [inside, self.draw_leader(y_rank, right_port)]
