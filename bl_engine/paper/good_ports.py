"""Stripes and good ports (Section 2.2, Lemma 5), and Good-Port-Separation (Section 3, Lemma 7).

Say that the ports up to p are used up, and that s is the lowest site that still goes to the top.
If s takes port p', its leader shuts in a *stripe*: the sites above s that lie between p and p'.
They can only take the ports between p and p', and no other site can take those. The port p' is
*good* if the stripe is *balanced*, with as many sites as ports. A balanced stripe is a one-sided
problem. It always has a layout, as short as the matching of its sites and ports in order of x
(Lemma 2, by Benkert et al.).

Good-Port-Separation says that a stripe can be split at a good port: some shortest layout has no
leader that crosses the vertical line there. Let p_1, p_2, ... be the good ports from left to
right. We use it in two ways.

- The stripe up to p_2 is the stripe up to p_1, and then a balanced piece that starts with port p_1
  and ends before p_2. That piece does not depend on p. So a table can move s from one good port
  to the next with a single look-up, and all subproblems share the work.
- Of the good ports right of s, only the first need be tried. It is the paper's p_right. If s took
  a later one, it could take p_right and leave the later port to the piece between the two, at no
  greater length.

Lemma 5 also gets by with one good port left of s, and finds it by a binary search for p*. That
needs the leader which closes the stripe on the right to be known. In `rectangle_table` it is not
chosen yet, so s passes along all good ports on its left, at O(1) each.

Cost: O(n^2) stripes and pieces, each measured once, in O(n).
"""

from __future__ import annotations

from typing import NamedTuple

from .side_view import SideView


class GoodPort(NamedTuple):
    """A good port, with the length of the leaders in the stripe or piece that ends there."""

    port: int
    stripe_length: int


class GoodPorts:
    """The good ports of one side. A site is identified by its y rank, from the bottom."""

    def __init__(self, view: SideView) -> None:
        #: The number of sites and ports that were looked at so far.
        self.operations = 0
        self._port_x: list[int] = view.port_x.tolist()
        self._x: list[int] = view.x[view.by_y].tolist()
        self._depth: list[int] = view.depth[view.by_y].tolist()
        self._ports_before: list[int] = view.ports_before[view.by_y].tolist()
        # For each port p, these are the sites between it and the next port, from left to right.
        self._sites_after: list[list[int]] = [[] for _ in range(view.port_count + 1)]
        for y_rank in view.y_rank[view.by_x].tolist():
            self._sites_after[self._ports_before[y_rank]].append(y_rank)
        self._known: dict[tuple[int, int, int], GoodPort | None] = {}

    def leader_length(self, site: int, port: int) -> int:
        """Return the length of the leader from a site to a port."""
        return abs(self._x[site] - self._port_x[port - 1]) + self._depth[site]

    def find_first(self, site: int, used_port: int) -> GoodPort | None:
        """Find the site's first good port, when the ports up to `used_port` are used up."""
        return self._find(site, used_port, first_free_port=used_port + 1)

    def find_next(self, site: int, good_port: int) -> GoodPort | None:
        """Find the good port after this one, unless this one is already right of the site."""
        if good_port > self._ports_before[site]:
            return None
        return self._find(site, good_port, first_free_port=good_port)

    def _find(self, site: int, left_port: int, first_free_port: int) -> GoodPort | None:
        key = site, left_port, first_free_port
        if key not in self._known:
            self._known[key] = self._scan(*key)
        return self._known[key]

    def _scan(self, site: int, left_port: int, first_free_port: int) -> GoodPort | None:
        """Match the sites above `site` to ports in order of x, until the two counts balance."""
        port_count = len(self._port_x)
        next_free_port, length = first_free_port, 0
        for port in range(left_port + 1, port_count + 1):
            self.operations += 1 + len(self._sites_after[port - 1])
            for other in self._sites_after[port - 1]:
                if other <= site:
                    continue
                if next_free_port == port_count:
                    return None  # The stripe would leave no port for the site itself.
                length += self.leader_length(other, next_free_port)
                next_free_port += 1
            if next_free_port == port:
                return GoodPort(port, length)
        return None
