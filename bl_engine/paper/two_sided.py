"""Shortest po leaders to two adjacent sides, with as many ports as sites (Bose et al.).

Reflect so that the sides are the top and the right, with y up. Some shortest layout has a
staircase from the bottom-left corner to the top-right one with the top leaders above it and the
right leaders below. The staircase is swept through the grid of site coordinates.

State: (i, j, p, q). The staircase has passed i sites in x and j in y, and has used up the first
    p top ports and q right ports.
Step up past site s: free, unless s is left of the staircase and right of port p. Then s is the
    lowest top site left, and takes any *good* port p' left of the staircase: one for which the
    stripe between p and p' holds as many sites above s as ports. The stripe is a one-sided
    problem, and costs its sorted matching.
Step right: the mirror image.

The stripes of one height are priced together from prefix sums, and all states with equal i + j
step together as arrays. Costs are reduced by the assignment problem's duals, so none is
negative, and a sweep drops every state above a threshold that grows until a layout gets through.

Cost: O(S g log n) for S states reached and g good ports for each. That is O(n^5 log n) at worst;
docs/performance.md has the growth measured. With more ports than sites, `spare_ports` takes over.
"""

from __future__ import annotations

import numpy as np

from ..arrays import INF, Ints, ranges
from ..budget import Budget
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders
from ..model import ProblemError
from ..search.assignment import assign
from ..search.graph import Outcome
from . import spare_ports
from .staircase import View

#: A state keeps 12 bytes, so this is about 700 MB.
MAX_STATES = 60_000_000
MAX_SITES = 1_000


def applies(instance: Instance) -> bool:
    axes = sorted(side // 2 for side in set(instance.port_side.tolist()))
    spare = len(instance.port_side) - instance.n
    return axes == [0, 1] and (spare == 0 or (spare > 0 and spare_ports.fits(instance)))


class _Side(View):
    """A view, with the stripes that have no spare port."""

    def price(self, site_dual: Ints, port_dual: Ints) -> None:
        """Tabulate, for each height j and count p, the good ports and their reduced costs."""
        count = len(self.ports)
        port_sum = np.r_[0, np.cumsum(port_dual[self.ports])]
        keys, targets, costs = [], [], []
        for j, site in enumerate(self.by_height.tolist()):
            above = self.by_u[self.height[self.by_u] > j]
            sites_before = np.searchsorted(self.passed[above], np.arange(count + 1))
            surplus = sites_before - np.arange(count + 1)
            # Port p' is good for p if the surplus of sites over ports drops by one between them.
            p, good = np.nonzero(
                np.triu(surplus[:, None] - 1 == surplus, 1)[: self.passed[site] + 1]
            )
            # Within a stripe, port k takes site k + surplus[p] of those above.
            levels, level = np.unique(surplus[p], return_inverse=True)
            partner = np.append(above, site)[
                np.clip(np.arange(count) + levels[:, None], 0, len(above))
            ]
            paid = np.abs(self.u[partner] - self.position) + (self.depth - site_dual)[partner]
            total = np.cumsum(paid, axis=1) - paid
            own = (
                np.abs(self.u[site] - self.position[good - 1]) + self.depth[site] - site_dual[site]
            )
            keys.append(j * (count + 1) + p)
            targets.append(good)
            costs.append(
                total[level, good - 1] - total[level, p] + own - port_sum[good] + port_sum[p]
            )
        self._all = np.concatenate(keys), np.concatenate(targets), np.concatenate(costs)

    def limit(self, threshold: int) -> int:
        """Keep the stripes within the threshold, and return the least cost of the others."""
        key, target, cost = self._all
        kept = cost <= threshold
        self.target, self.cost = target[kept], cost[kept]
        self.start = np.searchsorted(key[kept], np.arange(len(self.u) * (len(self.ports) + 1) + 1))
        return int(cost[~kept].min(initial=INF))

    def rise(self, i: Ints, j: Ints, p: Ints) -> tuple[Ints, Ints, Ints]:
        """Step towards this side: for each successor its state's index, its new p and its cost."""
        states = np.flatnonzero(j < len(self.u))
        site = self.by_height[j[states]]
        claimed = (self.rank[site] < i[states]) & (self.passed[site] >= p[states])
        free, states = states[~claimed], states[claimed]
        key = j[states] * (len(self.ports) + 1) + p[states]
        which, stripe = ranges(self.start[key], self.start[key + 1])
        left = self.target[stripe] <= self.reach[i[states]][which]
        which, stripe = which[left], stripe[left]
        return (
            np.concatenate([free, states[which]]),
            np.concatenate([p[free], self.target[stripe]]),
            np.concatenate([np.zeros_like(free), self.cost[stripe]]),
        )


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """A shortest layout for a tiny perturbation of the sites. The bound is a length.

    Any layout survives such a perturbation, so the bound holds for shared coordinates too.
    """
    if len(instance.port_side) > instance.n:
        return spare_ports.solve(instance, budget)
    if instance.n > MAX_SITES:
        raise ProblemError(
            f"The two-sided table for {instance.n:,} sites would not fit; its limit is "
            f"{MAX_SITES:,}. Use the auto solver."
        )
    top, right = _Side.both(instance)
    lengths = np.empty((instance.n, instance.n), dtype=np.int64)
    for view in (top, right):
        lengths[:, view.ports] = np.abs(view.u[:, None] - view.position) + view.depth[:, None]
    duals = assign(lengths, budget)
    for view in (top, right):
        view.price(duals.row, duals.column)

    threshold = 0
    while True:
        layers, overflow = _sweep(top, right, threshold, budget)
        if len(layers) > 2 * instance.n:
            layout = _trace(instance, top, right, layers)
            return Outcome(layout, int(layout.length.sum()), True)
        if budget.spent:
            return Outcome(None, duals.total, False)
        if overflow == INF:
            return Outcome(None, INF, True)
        threshold = max(overflow, 4 * threshold, duals.total // 4_000)


_Layers = list[tuple[Ints, Ints]]
_BITS = 11


def _unpack(key: Ints) -> tuple[Ints, Ints, Ints]:
    mask = (1 << _BITS) - 1
    return key >> 2 * _BITS, key >> _BITS & mask, key & mask


def _sweep(top: _Side, right: _Side, threshold: int, budget: Budget) -> tuple[_Layers, int]:
    """Each diagonal's states (i, p, q) and their parents, and the least cost that was dropped."""
    overflow = min(top.limit(threshold), right.limit(threshold))
    key = cost = np.zeros(1, dtype=np.int64)
    layers, stored = [(key, key)], 0
    for diagonal in range(2 * len(top.u)):
        i, p, q = _unpack(key)
        up, new_p, up_cost = top.rise(i, diagonal - i, p)
        across, new_q, across_cost = right.rise(diagonal - i, i, q)
        parent = np.concatenate([up, across])
        key = key[parent] + np.r_[new_p - p[up] << _BITS, new_q - q[across] + (1 << 2 * _BITS)]
        cost = cost[parent] + np.concatenate([up_cost, across_cost])
        overflow = min(overflow, int(cost[cost > threshold].min(initial=INF)))
        kept = np.flatnonzero(cost <= threshold)
        budget.spend(100 + len(key) // 8)
        if len(kept) == 0 or budget.spent:
            break
        kept = kept[np.argsort(key[kept], kind="stable")]
        key, cost, parent = key[kept], cost[kept], parent[kept]
        fresh = np.r_[True, key[1:] != key[:-1]]
        least, group = np.minimum.reduceat(cost, np.flatnonzero(fresh)), np.cumsum(fresh) - 1
        winner = np.flatnonzero(cost == least[group])
        winner = winner[np.r_[True, np.diff(group[winner]) > 0]]
        key, cost = key[winner], least
        stored += len(key)
        if stored > MAX_STATES:
            raise ProblemError(
                f"The two-sided table would outgrow {MAX_STATES:,} states. Use the auto solver."
            )
        layers.append((key, parent[winner].astype(np.int32)))
    return layers, overflow


def _trace(instance: Instance, top: _Side, right: _Side, layers: _Layers) -> Leaders:
    parts: list[Leaders] = []
    index = 0
    for diagonal in reversed(range(len(layers) - 1)):
        keys, parents = layers[diagonal + 1]
        _, new_p, new_q = map(int, _unpack(keys[index]))
        index = int(parents[index])
        i, p, q = map(int, _unpack(layers[diagonal][0][index]))
        if new_p > p:
            parts += top.stripe(instance, diagonal - i, p, new_p)
        if new_q > q:
            parts += right.stripe(instance, i, q, new_q)
    return Leaders.missing(instance).replaced(Leaders.join(instance, parts))
