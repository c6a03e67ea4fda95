"""Shortest po leaders to two adjacent sides that have more ports than there are sites.

The staircase of `two_sided` still parts the two sides' leaders. But a stripe may now leave ports
unused, so any port can close it, and so many states are reached that all are kept, in arrays.

State: T[i, j][p, q], the least length of the leaders still to draw, when the staircase has passed
    i sites in x and j in y, and the first p top ports and q right ports are used up.
Step up past site s: T[i, j + 1][p, q], unless s is left of the staircase and right of port p. Then
    it is the least, over the ports p' left of the staircase, of the stripe from p to p' plus
    T[i, j + 1][p', q]. In the stripe, s takes p' and the sites above s take ports before it.
Step right: the mirror image.
Answer: T[0, 0][0, 0], from T[n, n] = 0.
Cost: O(n^2 m^3) time and O(n^2 m^2) memory.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Floats
from ..budget import Budget
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders
from ..search.graph import Outcome
from .staircase import View

#: A state keeps 8 bytes. Lengths are floats, which hold them exactly and have an infinity.
MAX_STATES = 25_000_000


def fits(instance: Instance) -> bool:
    top, right = View.both(instance)
    rows, columns = len(top.ports) + 1, len(right.ports) + 1
    table = int((top.reach + 1).sum()) * int((right.reach + 1).sum())
    stripes, step = 2 * instance.n * (rows**2 + columns**2), rows * columns * max(rows, columns)
    return table + stripes + step <= MAX_STATES


class Side(View):
    """A view, with the length of every stripe. Ports count from 1, so that 0 is none."""

    def __init__(self, instance: Instance, side: int, other: int) -> None:
        super().__init__(instance, side, other)
        count = len(self.ports)
        length = np.abs(self.u[:, None] - self.position) + self.depth[:, None]
        #: By height j and port p, the length of that leader.
        self.length = np.c_[np.full(instance.n, np.inf), length[self.by_height]]
        #: By j, p and p', the length of `inside`.
        self.between = np.full((instance.n, count + 1, count + 1), np.inf)
        # matched[j, p, k]: the sites so far, above j and right of port p, take ports from p to k.
        matched = np.where(np.tri(count + 1, k=-1, dtype=bool), self.between, 0)
        for last in range(count):
            for site in self.by_u[self.passed[self.by_u] == last].tolist():
                part = matched[: self.height[site], : last + 1]
                part[..., 1:] = np.minimum.accumulate(part[..., :-1] + length[site], axis=2)
                part[..., 0] = np.inf
            self.between[:, : last + 1, last + 1] = matched[:, : last + 1, last]
        self.stripes = self.between + self.length[:, None]

    def claims(self, i: int, j: int) -> int:
        """The step past height j closes a stripe if p is less than this."""
        site = self.by_height.item(j)
        return self.passed.item(site) + 1 if self.rank.item(site) < i else 0

    def rise(self, i: int, j: int, after: Floats) -> Floats:
        """The lengths by p and q before this step, from those after it."""
        claims = self.claims(i, j)
        if claims == 0:
            return after
        # A copy is in row order whichever side this is, and so quicker to read.
        before = after.copy()
        stripes = self.stripes[j, :claims, : len(after)].T.copy()
        before[:claims] = np.minimum.reduce(stripes[:, :, None] + before[:, None])
        return before

    def step(
        self, instance: Instance, i: int, j: int, p: int, after: Floats
    ) -> tuple[int, list[Leaders]]:
        """For one state of `rise`, the next p, and the leaders drawn."""
        if p >= self.claims(i, j):
            return p, []
        good = int((self.stripes[j, p, : len(after)] + after).argmin())
        return good, self.stripe(instance, j, p, good)


class Corner(NamedTuple):
    top: Side
    right: Side
    table: dict[tuple[int, int], Floats]

    def mirrored(self) -> Corner:
        return Corner(self.right, self.top, {(j, i): t.T for (i, j), t in self.table.items()})


def tabulate(top: Side, right: Side, budget: Budget) -> Corner | None:
    """None if the budget runs out."""
    n, ports = len(top.u), len(top.ports) + len(right.ports)
    corner = Corner(top, right, {(n, n): np.zeros((top.reach[n] + 1, right.reach[n] + 1))})
    for j in reversed(range(n + 1)):
        if budget.spent:
            return None
        budget.spend(n * (10 + ports**3 // 40_000))
        for i in reversed(range(n + (j < n))):
            corner.table[i, j] = np.minimum(*_steps(corner, i, j))
    return corner


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """As `two_sided.solve`."""
    corner = tabulate(*Side.both(instance), budget)
    if corner is None:
        return Outcome(None, 0, False)
    if np.isinf(length := corner.table[0, 0][0, 0]):
        return Outcome(None, INF, True)
    leaders = Leaders.join(instance, trace(instance, corner, 0, 0, 0, 0))
    return Outcome(Leaders.missing(instance).replaced(leaders), int(length), True)


def _steps(corner: Corner, i: int, j: int) -> tuple[Floats, Floats]:
    """The lengths by p and q if the next step is up, and if it is to the right."""
    top, right, table = corner
    n, rows, columns = len(top.u), top.reach.item(i) + 1, right.reach.item(j) + 1
    return (
        top.rise(i, j, table[i, j + 1][:, :columns]) if j < n else np.full((rows, columns), np.inf),
        right.rise(j, i, table[i + 1, j][:rows].T).T if i < n else np.full((rows, columns), np.inf),
    )


def trace(instance: Instance, corner: Corner, i: int, j: int, p: int, q: int) -> list[Leaders]:
    """The leaders whose length is T[i, j][p, q]."""
    top, right, table = corner
    parts: list[Leaders] = []
    while min(i, j) < instance.n:
        up, across = _steps(corner, i, j)
        if up[p, q] <= across[p, q]:
            p, drawn = top.step(instance, i, j, p, table[i, j + 1][:, q])
            j += 1
        else:
            q, drawn = right.step(instance, j, i, q, table[i + 1, j][p])
            i += 1
        parts += drawn
    return parts
