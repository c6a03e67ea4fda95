"""Shortest po leaders to one side, or to two opposite sides, without obstacles.

On one side, matching sites to ports in sorted order is shortest, and a sweep then removes the
crossings at no cost (Benkert et al.). With spare ports, a table over (sites, ports) picks which
to use. For opposite sides with no port to spare, a table over (sites, left ports) splits the
sites; leaders to opposite sides never cross in a shortest matching, as a swap would shorten it.

Cost: O(n log n) for one full side, O(nm) otherwise.
"""

from __future__ import annotations

import heapq

import numpy as np

from ..arrays import INF, Bools, Ints
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders


def applies(instance: Instance) -> bool:
    sides, spare = set(instance.port_side.tolist()), len(instance.port_side) - instance.n
    return (len(sides) == 1 and spare >= 0) or (sides in ({0, 1}, {2, 3}) and spare == 0)


def solve(instance: Instance) -> Leaders:
    """A shortest matching. It has no crossing if no two coordinates are equal."""
    sides = np.unique(instance.port_side).tolist()
    axis = sides[0] // 2
    sites = np.argsort(instance.xy[:, 1 - axis], kind="stable")
    by_position = np.argsort(instance.port_low, kind="stable")
    ports = [by_position[instance.port_side[by_position] == side] for side in sides]
    if len(sides) == 1:
        return Leaders.missing(instance).replaced(shortest(instance, sites, ports[0]))
    first = _goes_first(instance, sites, ports[0], ports[1])
    groups = [(sites[first], ports[0]), (sites[~first], ports[1])]
    return Leaders.missing(instance).replaced(
        Leaders.join(instance, [uncrossed(instance, *group) for group in groups])
    )


def shortest(instance: Instance, sites: Ints, ports: Ints) -> Leaders:
    """Join the sites to the best of these ports. Both are in the same order along the side."""
    return uncrossed(instance, sites, _used_ports(instance, sites, ports))


def _lengths(instance: Instance, site: int, ports: Ints) -> Ints:
    side = int(instance.port_side[ports[0]])
    normal, along = instance.xy[site, side // 2], instance.xy[site, 1 - side // 2]
    lengths: Ints = np.abs(instance.port_low[ports] - along) + instance.depth(side, normal)
    return lengths


def _used_ports(instance: Instance, sites: Ints, ports: Ints) -> Ints:
    n, spare = len(sites), len(ports) - len(sites)
    if spare == 0:
        return ports
    # table[i, k]: the first i + 1 sites are matched, site i to port i + k.
    table, before = np.empty((n, spare + 1), dtype=np.int64), np.zeros(spare + 1, dtype=np.int64)
    for i, site in enumerate(sites.tolist()):
        table[i] = before + _lengths(instance, site, ports[i : i + spare + 1])
        before = np.minimum.accumulate(table[i])
    used = np.empty(n, dtype=np.int64)
    for i in reversed(range(n)):
        spare = int(table[i, : spare + 1].argmin())
        used[i] = ports[i + spare]
    return used


def _goes_first(instance: Instance, sites: Ints, first: Ints, second: Ints) -> Bools:
    # best[a]: the sites so far are matched, a of them to the first side.
    taken = np.arange(len(first) + 1)
    best = np.where(taken == 0, 0, INF)
    went_first = np.empty((len(sites), len(taken)), dtype=bool)
    for i, site in enumerate(sites.tolist()):
        one = np.r_[INF, best[:-1] + _lengths(instance, site, first)]
        rank = i - taken
        other = best + _lengths(instance, site, second[np.clip(rank, 0, len(second) - 1)])
        other[(rank < 0) | (rank >= len(second))] = INF
        went_first[i], best = one < other, np.minimum(np.minimum(one, other), INF)
    choice, count = np.empty(len(sites), dtype=bool), len(first)
    for i in reversed(range(len(sites))):
        choice[i] = went_first[i, count]
        count -= int(choice[i])
    return choice


def uncrossed(instance: Instance, sites: Ints, ports: Ints) -> Leaders:
    """Join as many sites as ports, on one side, at the sorted matching's length.

    Among the leaders that head the same way, each port takes the shallowest site still waiting.
    """
    if len(sites) == 0:
        return Leaders.join(instance, [])
    side = int(instance.port_side[ports[0]])
    along = instance.xy[:, 1 - side // 2]
    depth = instance.depth(side, instance.xy[:, side // 2]).tolist()
    sites = sites[np.argsort(along[sites], kind="stable")]
    ports = ports[np.argsort(instance.port_low[ports], kind="stable")]
    forward = along[sites] <= instance.port_low[ports]
    owner = sites.copy()
    for sign, ranks in ((1, np.flatnonzero(forward)), (-1, np.flatnonzero(~forward)[::-1])):
        ahead = sites[ranks[::-1]].tolist()
        waiting: list[tuple[int, int]] = []
        for rank in ranks.tolist():
            while ahead and sign * along[ahead[-1]] <= sign * instance.port_low[ports[rank]]:
                heapq.heappush(waiting, (depth[ahead[-1]], ahead.pop()))
            owner[rank] = heapq.heappop(waiting)[1]
    return Leaders.of(instance, owner, ports, instance.port_low[ports])
