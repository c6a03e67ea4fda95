"""Lower bounds that hold for every layout, on a lattice or off it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import INF, Bools, Floats, Ints, ranges
from ..budget import Budget
from ..grid.instance import Instance
from ..grid.lattice import lone_lattice
from ..grid.leaders import Leaders, cell_width
from ..grid.scene import Scene, route_count
from ..search.assignment import Assignment, assign
from . import tuning


@dataclass(frozen=True)
class Relaxation:
    """The best matching of sites to slots when leaders may cross, in units of the objective.

    `slots` numbers the columns as `Leaders.slot` does. It is None if ports have so much room
    that each site simply took its cheapest.
    """

    cost: Ints
    slots: Ints | None
    assignment: Assignment
    #: Whether every leader was tested against the walls, so that a finite cost is a clear leader.
    tested: bool

    @property
    def value(self) -> int:
        return INF if self.assignment.crowded is not None else self.assignment.total

    def excess(self, leaders: Leaders, objective: Ints) -> Ints:
        """Return how far above the bound a layout must be if it has each of these leaders."""
        excess: Ints = objective - self.assignment.row[leaders.site]
        if self.slots is None:
            return excess
        column = np.minimum(np.searchsorted(self.slots, leaders.slot), len(self.slots) - 1)
        excess -= self.assignment.column[column] * leaders.drawn
        return excess


def relax(instance: Instance, two_bends: bool, budget: Budget) -> Relaxation:
    """Match sites to slots at least cost, as if leaders could cross."""
    port, low, high, slots = _slots(instance)
    side = instance.port_side[port]
    along, normal = instance.xy[:, 1 - side // 2], instance.xy[:, side // 2]
    shift = np.maximum(np.maximum(low - along, along - high), 0)
    by_bends = instance.problem.minimize == "bends"
    cost = np.sign(shift) if by_bends else shift + np.abs(normal - instance.edge[side])
    cost[~instance.allowed[:, port]] = INF
    clear = _cheapest_clear(instance, two_bends, by_bends, budget)
    tested = clear is not None
    if clear is not None:
        cost = np.maximum(cost, clear[:, port])
    if slots is None:
        diagonal = np.full((instance.n, instance.n), INF)
        np.fill_diagonal(diagonal, cost.min(axis=1, initial=INF))
        return Relaxation(cost, None, assign(diagonal, budget), tested)
    return Relaxation(cost, slots, assign(cost, budget), tested)


def _slots(instance: Instance) -> tuple[Ints, Ints, Ints, Ints | None]:
    """Return each slot's port, interval and number. A shared port is cut into several slots."""
    low, high, count = instance.port_low, instance.port_high, len(instance.port_side)
    width = cell_width(instance)[instance.port_side // 2]
    first = np.where(instance.shared, low // width + 1, 0)
    last = np.where(instance.shared, high // width + 1, 0)
    if (last - first).sum() > 8 * instance.n + 2_000:
        return np.arange(count), low, high, None
    port, cell = ranges(first, last + 1)
    order = np.argsort(port + cell * count)
    port, cell = port[order], cell[order]
    return (
        port,
        np.maximum(low[port], (cell - 1) * width[port]),
        np.where(cell > 0, np.minimum(high[port], cell * width[port] - 1), high[port]),
        port + cell * count,
    )


def _cheapest_clear(
    instance: Instance, two_bends: bool, by_bends: bool, budget: Budget
) -> Ints | None:
    """Return the cost of each site's best clear leader to each port, if that is worth finding."""
    sites, ports = np.arange(instance.n), np.arange(len(instance.port_side))
    fixed_po = not two_bends and not instance.has_sliding_ports
    # Sites alone seldom bar a leader that has a free segment, and cost much to test.
    if not (fixed_po or instance.obstacles or instance.label_area or by_bends):
        return None
    lattice = lone_lattice(instance, two_bends)
    routes = route_count(instance, lattice)
    if routes > tuning.BOUND_ROUTES * (0.1 if instance.has_shared_ports else 1) and not fixed_po:
        return None
    budget.spend(routes // 25)
    cheapest = np.full((len(sites), len(ports)), INF)

    def note(leaders: Leaders) -> Bools:
        # Candidates come grouped by site, and nearly so by port.
        cell = leaders.site * len(ports) + leaders.port
        starts = np.flatnonzero(np.diff(cell, prepend=-1))
        if len(starts):
            least = np.minimum.reduceat(leaders.bends if by_bends else leaders.length, starts)
            np.minimum.at(cheapest.reshape(-1), cell[starts], least)
        return np.zeros(len(leaders), dtype=bool)

    Scene(instance).candidates(sites, ports, lattice, note)
    return cheapest


def is_stranded(instance: Instance, site: int, two_bends: bool) -> bool:
    """Say whether the site is proved to have no leader, even with the frame to itself."""
    lattice = lone_lattice(instance, two_bends)
    if route_count(instance, lattice) > 10 * tuning.BOUND_ROUTES * instance.n:
        return False
    ports = np.arange(len(instance.port_side))
    return len(Scene(instance).candidates(np.array([site]), ports, lattice)) == 0


def find_hemmed_in(instance: Instance) -> Ints:
    """Return the sites from which no level or upright line reaches the frame."""
    sites, free = np.arange(instance.n), np.zeros(instance.n, dtype=bool)
    for axis in (0, 1):
        start, across = instance.xy[:, axis], instance.xy[:, 1 - axis]
        back, ahead = instance.free_range(instance.walls, axis, sites, across, start)
        free |= (back <= 0) | (ahead >= instance.size[axis])
    return sites[~free]


def most_labelled(instance: Instance, relaxation: Relaxation, budget: Budget) -> int:
    """Bound the number of leaders by the largest matching of sites to the slots they reach."""
    barred = relaxation.cost >= INF
    most = int((~barred).any(axis=1).sum())
    if relaxation.slots is None:
        return most
    if instance.n > tuning.MATCHING_SITES:
        return min(most, int((~barred).any(axis=0).sum()))
    unmatched = np.ones((instance.n, max(barred.shape)), dtype=np.int64)
    unmatched[:, : barred.shape[1]] = barred
    return instance.n - assign(unmatched, budget).total


def count_places(instance: Instance, half: Ints) -> int:
    """Return how many labels the ports can hold, given their half extents by normal axis."""
    count = 0
    for side in np.unique(instance.port_side).tolist():
        ports = np.flatnonzero(instance.port_side == side)
        pitch = max(2 * int(half[side // 2]), 1)
        if instance.sliding[ports].any():
            spans = (instance.port_high - instance.port_low)[ports]
            count += int(np.where(instance.shared[ports], spans // pitch + 1, spans >= 0).sum())
            continue
        free_from = 0
        for position in np.sort(instance.port_low[ports][instance.allowed[:, ports].any(axis=0)]):
            if position >= free_from:
                count, free_from = count + 1, position + pitch
    return count


def missing_room(instance: Instance) -> int:
    """Return how much longer the sides must be, at least, to hold the labels side by side."""
    extent = 2 * instance.label_half
    room, usable = np.zeros(2), instance.port_low <= instance.port_high
    for side in np.unique(instance.port_side[usable]).tolist():
        on_side = usable & (instance.port_side == side)
        # The outermost labels may overhang the outermost ports.
        room[side // 2] += instance.port_high[on_side].max() - instance.port_low[on_side].min()
        room[side // 2] += extent[side // 2].max()
    return int(shortfall(extent.astype(float), room))


def shortfall(extent: Floats, room: Floats) -> float:
    """Return by how much labels of these extents overfill this room. Both go by normal axis."""
    if room[0] == 0:
        return max(0.0, float(extent[1].sum() - room[1]))
    # A fractional knapsack: the top and bottom take the labels that relieve the others most.
    order = np.argsort(np.arctan2(extent[1], extent[0]), kind="stable")
    filled = np.cumsum(extent[:, order], axis=1)
    relief = np.interp(room[1], np.r_[0, filled[1]], np.r_[0, filled[0]]) if room[1] else 0.0
    return max(0.0, float(filled[0, -1] - relief - room[0]))
