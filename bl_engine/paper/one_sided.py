"""Shortest po leaders to one side, or to two opposite sides (Lemma 2, by Benkert et al.).

On one side, the shortest matching joins the sites to the ports in sorted order. Its leaders may
cross, but Lemma 2 says that some layout with no crossing is just as short. One sweep finds that
layout. The two-sided solvers draw each of their stripes in this way.

Two further cases are our own small dynamic programs on top of that. The paper only cites earlier
work for opposite sides (Section 1), and never has ports to spare.

- With spare ports, a table over sites and ports picks the ports to use.
- With two opposite sides and no port to spare, a table picks each site's side. Leaders to
  opposite sides never cross in a shortest matching, as exchanging their sites would shorten it.

Cost: O(n log n) for one side with no spare port, and otherwise O(nm) for n sites and m ports.
"""

from __future__ import annotations

import heapq

import numpy as np

from ..arrays import INF, Bools, Ints
from ..grid.instance import Instance
from ..grid.leaders import Leaders


def applies(instance: Instance) -> bool:
    """Tell whether the ports are enough on one side, or just enough on two opposite sides."""
    sides = set(instance.port_side.tolist())
    spare_ports = len(instance.port_side) - instance.n
    if len(sides) == 1:
        return spare_ports >= 0
    return sides in ({0, 1}, {2, 3}) and spare_ports == 0


def solve(instance: Instance) -> Leaders:
    """Return a shortest matching. It has no crossing if no two coordinates are equal."""
    sides = np.unique(instance.port_side).tolist()
    axis_along_side = 1 - sides[0] // 2
    sites = np.argsort(instance.xy[:, axis_along_side], kind="stable")
    all_ports = np.argsort(instance.port_low, kind="stable")
    ports = [all_ports[instance.port_side[all_ports] == side] for side in sides]
    if len(sides) == 1:
        parts = [join_to_best_ports(instance, sites, ports[0])]
    else:
        to_first_side = _choose_sides(instance, sites, ports[0], ports[1])
        parts = [
            _join_without_crossings(instance, sites[to_first_side], ports[0]),
            _join_without_crossings(instance, sites[~to_first_side], ports[1]),
        ]
    return Leaders.missing(instance).replaced(Leaders.join(instance, parts))


def join_to_best_ports(instance: Instance, sites: Ints, ports: Ints) -> Leaders:
    """Join the sites to the best of these ports. Both must be in the same order along the side."""
    return _join_without_crossings(instance, sites, _choose_ports(instance, sites, ports))


def _leader_lengths(instance: Instance, site: int, ports: Ints) -> Ints:
    """Return the lengths of the leaders from one site to some ports of one side."""
    side = int(instance.port_side[ports[0]])
    across, along = instance.xy[site, side // 2], instance.xy[site, 1 - side // 2]
    lengths: Ints = np.abs(instance.port_low[ports] - along) + instance.depth(side, across)
    return lengths


def _choose_ports(instance: Instance, sites: Ints, ports: Ints) -> Ints:
    """Return the ports that the shortest matching in sorted order uses."""
    spare = len(ports) - len(sites)
    if spare == 0:
        return ports
    # table[i, k] is the least length for the sites up to i, if site i takes port i + k.
    table = np.empty((len(sites), spare + 1), dtype=np.int64)
    best_before = np.zeros(spare + 1, dtype=np.int64)
    for i, site in enumerate(sites.tolist()):
        table[i] = best_before + _leader_lengths(instance, site, ports[i : i + spare + 1])
        best_before = np.minimum.accumulate(table[i])

    chosen, skipped = np.empty(len(sites), dtype=np.int64), spare
    for i in reversed(range(len(sites))):
        skipped = int(table[i, : skipped + 1].argmin())
        chosen[i] = ports[i + skipped]
    return chosen


def _choose_sides(instance: Instance, sites: Ints, first_ports: Ints, second_ports: Ints) -> Bools:
    """Tell for each site whether the shortest matching sends it to the first of two sides."""
    # best[k] is the least length for the sites so far, if k of them go to the first side.
    on_first = np.arange(len(first_ports) + 1)
    best = np.where(on_first == 0, 0, INF)
    first_is_better = np.empty((len(sites), len(on_first)), dtype=bool)
    for i, site in enumerate(sites.tolist()):
        to_first = np.r_[INF, best[:-1] + _leader_lengths(instance, site, first_ports)]
        on_second = i - on_first
        next_ports = second_ports[np.clip(on_second, 0, len(second_ports) - 1)]
        to_second = best + _leader_lengths(instance, site, next_ports)
        to_second[(on_second < 0) | (on_second >= len(second_ports))] = INF
        first_is_better[i] = to_first < to_second
        best = np.minimum(np.minimum(to_first, to_second), INF)

    to_first_side, count = np.empty(len(sites), dtype=bool), len(first_ports)
    for i in reversed(range(len(sites))):
        to_first_side[i] = first_is_better[i, count]
        count -= int(to_first_side[i])
    return to_first_side


def _join_without_crossings(instance: Instance, sites: Ints, ports: Ints) -> Leaders:
    """Join the sites to as many ports of one side, at the length of the sorted matching (Lemma 2).

    In the sorted matching, each leader heads forwards or backwards along the side. The leaders
    that head the same way can exchange ports at no cost. So we sweep in their direction, and give
    each port the waiting site that is nearest to the side. The other waiting sites pass behind it.
    """
    if len(sites) == 0:
        return Leaders.join(instance, [])
    side = int(instance.port_side[ports[0]])
    along = instance.xy[:, 1 - side // 2]
    depth = instance.depth(side, instance.xy[:, side // 2]).tolist()
    sites = sites[np.argsort(along[sites], kind="stable")]
    ports = ports[np.argsort(instance.port_low[ports], kind="stable")]
    positions = instance.port_low[ports]

    forwards = along[sites] <= positions
    sweeps = ((1, np.flatnonzero(forwards)), (-1, np.flatnonzero(~forwards)[::-1]))
    site_of_port = sites.copy()
    for direction, ranks in sweeps:
        ahead = sites[ranks[::-1]].tolist()
        waiting: list[tuple[int, int]] = []
        for rank in ranks.tolist():
            while ahead and direction * along[ahead[-1]] <= direction * positions[rank]:
                site = ahead.pop()
                heapq.heappush(waiting, (depth[site], site))
            _, site_of_port[rank] = heapq.heappop(waiting)
    return Leaders.of(instance, site_of_port, ports, positions)
