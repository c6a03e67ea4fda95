"""Find a layout by letting leaders conflict, and raising the price of the conflicts that last.

Repair keeps a layout valid, so it cannot move a spare port across the figure, or reorder a whole
band of tracks. Here every site has a leader at all times, and in turn takes its cheapest
candidate: its detour, plus a weight for each leader that it meets, plus the price of its port.

State: a weight for each pair of sites, which grows while they conflict and fades afterwards, and
    a price for each port, which rises while it has two takers and falls while it has none.
Round: a fresh sample of candidates, with more lines next to the leaders in trouble.
Cost: a move is one row of the conflict graph, and one product of n weights by a site's candidates.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from ...arrays import INF, Bools, Floats, Ints, distinct, to_mask
from ...budget import Budget
from ...grid.conflicts import Conflicts, drop_conflicts
from ...grid.costs import Prices
from ...grid.instance import GRID, TOUCH, Instance
from ...grid.lattice import HAIR, hugging_lines, inside
from ...grid.leaders import Leaders
from ...grid.scene import NO_LINES, Lattice, Scene, route_count
from ...rules import SNUG
from ...search.assignment import assign
from .. import tuning

#: Weights are whole numbers, with this for a new conflict, so that their sums are exact.
_CONFLICT = 256


class _Pressure(NamedTuple):
    #: For each pair of sites.
    weights: Floats
    #: For each slot.
    prices: dict[int, float]


def negotiate(start: Leaders, two_bends: bool, budget: Budget, least: int = TOUCH) -> Leaders:
    """Return the fullest valid layout found. A soft gap narrows by rounds, down to `least`."""
    instance, rng, prices = start.instance, RandomState(0), Prices(start.instance)
    pressure = _Pressure(np.ones((instance.n, instance.n)), {})
    best, current, troubled = start, start, ~start.drawn
    for round_ in range(tuning.most_rounds(instance.n, instance.problem.effort)):
        if best.lacking == 0 or budget.spent or tuning.far_off(round_, best.lacking):
            break
        level = int(np.searchsorted(tuning.NARROWING_ROUNDS, round_, "right"))
        gap = max(min(instance.levels[level], instance.gap), least)
        current = current.under(instance.with_gaps(np.full(instance.n, gap)))
        current = current.without(~Scene(current.instance).admits(current))
        options = _options(current, troubled, two_bends, rng, budget)
        options, excess = _sample(options, current, prices, rng, budget)
        detour = GRID * tuning.DETOUR * tuning.DETOUR_GROWTH ** min(round_, 15) + 3 * prices.bend
        current, pressure, trouble = _bargain(options, excess / detour, pressure, rng, budget)
        best = min(drop_conflicts(current), best, key=lambda layout: layout.lacking)
        troubled = trouble >= min(tuning.TROUBLED, trouble.max() / 2)
    return best


def _options(
    current: Leaders, troubled: Bools, two_bends: bool, rng: RandomState, budget: Budget
) -> Leaders:
    """Return the clear leaders on a fresh, random lattice."""
    instance = current.instance
    sites, ports = np.arange(instance.n), np.arange(len(instance.port_side))
    positions = tuple(_positions(current, troubled, axis, rng) for axis in (0, 1))
    po_routes = max(route_count(instance, Lattice(positions=positions)), 1)
    many = min(max(tuning.ROUND_ROUTES // po_routes, 8), 160)
    tracks = tuple(
        _tracks(current, troubled, axis, many, rng) if two_bends else NO_LINES for axis in (0, 1)
    )
    lattice = Lattice(tracks, positions)
    budget.spend(8_000 + route_count(instance, lattice) // 12 + len(instance.walls))
    return Scene(instance).candidates(sites, ports, lattice)


def _some(lines: Ints, most: int, rng: RandomState) -> Ints:
    return rng.permutation(distinct(lines))[:most]


def _evenly(instance: Instance, axis: int, many: int, rng: RandomState) -> Ints:
    pitch = max(int(instance.size[axis]) // many, instance.levels[SNUG] + 1, HAIR)
    return np.arange(int(pitch * rng.random_sample()), instance.size[axis], pitch)


def _step(current: Leaders) -> int:
    return max(int(current.instance.gaps.min()), current.instance.floor // 2, 5 * HAIR)


def _positions(current: Leaders, troubled: Bools, axis: int, rng: RandomState) -> Ints:
    """Return positions for sliding ports: those in use, level with sites, and some others."""
    instance = current.instance
    if not instance.has_sliding_ports:
        return NO_LINES
    sites, step = np.flatnonzero(troubled), _step(current)
    lines = [
        instance.xy[:, axis],
        current.position[current.side // 2 != axis],
        _evenly(instance, axis, 100, rng),
        _some(hugging_lines(instance, sites, NO_LINES, axis, step), 30, rng),
    ]
    return inside(instance, axis, np.concatenate(lines))


def _tracks(current: Leaders, troubled: Bools, axis: int, many: int, rng: RandomState) -> Ints:
    """Return lines all over the frame, in a band along it, and next to the leaders in trouble."""
    instance, step = current.instance, _step(current)
    band = step * np.arange(1, many // 14 + 2)
    used = current.track[troubled & current.drawn & (current.side // 2 == axis)]
    ports = current.port[troubled & current.drawn]
    lines = [
        _evenly(instance, axis, many // 2, rng),
        band,
        instance.size[axis] - band,
        _some(np.r_[used, used - step, used + step], many // 5, rng),
        _some(hugging_lines(instance, np.flatnonzero(troubled), ports, axis, step), many // 5, rng),
    ]
    return inside(instance, axis, np.concatenate(lines), step)


def _sample(
    options: Leaders, current: Leaders, prices: Prices, rng: RandomState, budget: Budget
) -> tuple[Leaders, Ints]:
    """Return, site by site, the current leader and then a sample that favours cheap options.

    With them comes how much dearer each is than what a best assignment gives its site.
    """
    instance = options.instance
    options = Leaders.join(instance, [current, options])
    price = prices.of(options)
    slots, column = np.unique(options.slot, return_inverse=True)
    cheapest = np.full((instance.n, len(slots)), INF)
    np.minimum.at(cheapest.reshape(-1), options.site * len(slots) + column, price)
    duals = assign(np.minimum(cheapest, 4 * GRID + 3 * prices.bend), budget)
    excess = price - duals.row[options.site] - duals.column[column]
    if duals.crowded is not None:
        excess = price - cheapest.min(axis=1)[options.site]
    key = (
        (excess + GRID / 20) * rng.uniform(1, 3, len(options)) * np.where(options.two_bends, 1, 0.2)
    )
    key[: instance.n] = -np.inf
    order = np.lexsort((key, options.site))
    rank = np.arange(len(options)) - np.searchsorted(options.site[order], options.site[order])
    order = order[rank < tuning.ROUND_CANDIDATES // instance.n]
    budget.spend(len(options) // 2)
    return options[order], excess[order]


def _bargain(
    options: Leaders, detour: Floats, pressure: _Pressure, rng: RandomState, budget: Budget
) -> tuple[Leaders, _Pressure, Floats]:
    """Play one round. Return the leaders, the pressure, and each site's share of it in conflict."""
    n, size, conflicts = options.instance.n, len(options), Conflicts(options)
    first = np.searchsorted(options.site, np.arange(n + 1)).tolist()
    slots, slot = np.unique(options.slot, return_inverse=True)
    weights = pressure.weights
    slot_price = np.array([pressure.prices.get(each, 0.0) for each in slots.tolist()])
    chosen = np.array(first[:-1])
    # meets[s, c]: the leader of site s is in the way of candidate c, of another site.
    meets = np.zeros((n, size), dtype=np.uint8)

    def take(site: int, candidate: int) -> None:
        budget.spend(15 if candidate in conflicts else 50)
        chosen[site] = candidate
        meets[site] = to_mask(conflicts[candidate], size)
        meets[site, first[site] : first[site + 1]] = 0

    for site in range(n):
        take(site, first[site])
    most_moves = min(tuning.ROUND_MOVES, tuning.SITE_MOVES * n)
    trouble, sweeps, moves = np.zeros(n), 0, 0
    while True:
        clashes = meets[:, chosen]
        clashing = clashes.any(axis=0)
        unhappy = clashing | ~options.drawn[chosen]
        trouble, sweeps = trouble + unhappy, sweeps + 1
        if (sweeps > 1 and not clashing.any()) or moves > most_moves or budget.spent:
            pressure = _Pressure(weights, dict(zip(slots.tolist(), slot_price.tolist())))
            return options[chosen], pressure, trouble / sweeps
        weights = 1 + (weights - 1) * tuning.MEMORY + tuning.PRESSURE * clashes
        whole = np.rint(weights * _CONFLICT).astype(np.float32)
        slot_price += tuning.PORT_PRESSURE * _demand(slot[chosen], len(slots))
        movers = np.flatnonzero(unhappy | (sweeps % tuning.RESTING_SWEEPS == 0))
        for site in rng.permutation(movers).tolist():
            its = slice(first[site], first[site + 1])
            cost = whole[site] @ meets[:, its] / _CONFLICT + detour[its] + slot_price[slot[its]]
            cost += tuning.NOISE * rng.random_sample(len(cost))
            if (candidate := first[site] + int(cost.argmin())) != chosen[site]:
                take(site, candidate)
        moves += len(movers)
        budget.spend(50 + 25 * len(movers))


def _demand(taken: Ints, slots: int) -> Floats:
    """Return how many takers too many each slot has. The empty ones share as much, below zero."""
    takers = np.bincount(taken, minlength=slots)
    surplus, empty = np.maximum(takers - 1, 0), takers == 0
    return np.asarray(surplus - empty * surplus.sum() / max(empty.sum(), 1))
