"""Two adjacent sides with more ports than sites. This is our extension of Section 2.

The ports that a shortest layout uses form a problem with no port to spare. So an xy-separating
curve still parts the two sides' leaders (Lemma 1, by Kindermann et al.), and we move it past one
site at a time, as `curve_sweep` does. But a stripe may now leave ports unused, so it need not be
balanced, and any port can close it. So many states are then reached that we keep them all.

State: T[i, j][p, q] is the least length of the leaders still to draw, when the curve has i sites
    on its left and j below it, and the first p top ports and q right ports are used up.
Step up, past site s: T[i, j + 1][p, q], unless s is left of the curve and right of port p. Then it
    is the least, over the ports p' left of the curve, of the stripe from p to p' plus
    T[i, j + 1][p', q]. In the stripe, s takes p', and the sites above s take ports before it.
Step right: the mirror image.
Answer: T[0, 0][0, 0], starting from T[n, n] = 0.
Cost: O(n^2 m^3) time and O(n^2 m^2) memory, for n sites and m ports. That fits up to about 100
    sites.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Floats
from ..budget import Budget
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..search.graph import Outcome
from .side_view import SideView

#: A state keeps 8 bytes. Lengths are floats, which hold them exactly and have an infinity.
MAX_STATES = 25_000_000


class StripedSide(SideView):
    """A side's view, with the length of every stripe. What is impossible is infinitely long."""

    def __init__(self, instance: Instance, side: int, other: int) -> None:
        super().__init__(instance, side, other)
        lengths = self.leader_lengths()
        #: At [j, p], this is the length of the leader from the site at y rank j to port p.
        self.leader_length = np.c_[np.full(instance.n, np.inf), lengths[self.by_y]]
        #: At [j, p, p'], this is the length of the leaders of `draw_inside(j, p, p')`.
        self.inside_length = np.full((instance.n, self.port_count + 1, self.port_count + 1), np.inf)

        # Sites are added from left to right. matched[j, p, k] is the least length for those so far
        # that are above y rank j and right of port p, if they take ports after p and up to k.
        matched = np.where(np.tri(self.port_count + 1, k=-1, dtype=bool), self.inside_length, 0)
        for port in range(self.port_count):
            for site in self.by_x[self.ports_before[self.by_x] == port].tolist():
                with_site = matched[: self.y_rank[site], : port + 1]
                with_site[..., 1:] = np.minimum.accumulate(
                    with_site[..., :-1] + lengths[site], axis=2
                )
                with_site[..., 0] = np.inf
            self.inside_length[:, : port + 1, port + 1] = matched[:, : port + 1, port]
        #: At [j, p, p'], this is the length of the leaders of `draw_stripe(j, p, p')`.
        self.stripe_length = self.inside_length + self.leader_length[:, None]

    def count_closing_states(self, i: int, j: int) -> int:
        """Count the values of p, from 0 up, for which the step past y rank j closes a stripe."""
        site = self.by_y.item(j)
        return self.ports_before.item(site) + 1 if self.x_rank.item(site) < i else 0

    def lengths_before_step(self, i: int, j: int, after: Floats) -> Floats:
        """Return the lengths by p and q before the step past y rank j, from those after it."""
        closing = self.count_closing_states(i, j)
        if closing == 0:
            return after
        # A copy is in row order whichever side this is, and so it is quicker to read.
        before = after.copy()
        stripes = self.stripe_length[j, :closing, : len(after)].T.copy()
        before[:closing] = np.minimum.reduce(stripes[:, :, None] + before[:, None])
        return before

    def draw_step(self, i: int, j: int, p: int, after: Floats) -> tuple[int, list[Leaders]]:
        """Take the best step past y rank j from one state. Return the next p, and the leaders."""
        if p >= self.count_closing_states(i, j):
            return p, []
        next_p = int((self.stripe_length[j, p, : len(after)] + after).argmin())
        return next_p, self.draw_stripe(j, p, next_p)


class CornerTable(NamedTuple):
    """The table T for the two sides that meet at one corner of the frame."""

    top: StripedSide
    right: StripedSide
    lengths: dict[tuple[int, int], Floats]

    def mirror(self) -> CornerTable:
        """Return the same table, with the two sides exchanged."""
        lengths = {(j, i): by_ports.T for (i, j), by_ports in self.lengths.items()}
        return CornerTable(self.right, self.top, lengths)

    def lengths_by_step(self, i: int, j: int) -> tuple[Floats, Floats]:
        """Return the lengths by p and q if the next step is up, and if it is to the right."""
        top, right, lengths = self
        rows, columns = top.last_port.item(i) + 1, right.last_port.item(j) + 1
        if j < top.site_count:
            up = top.lengths_before_step(i, j, lengths[i, j + 1][:, :columns])
        else:
            up = np.full((rows, columns), np.inf)
        if i < top.site_count:
            across = right.lengths_before_step(j, i, lengths[i + 1, j][:rows].T).T
        else:
            across = np.full((rows, columns), np.inf)
        return up, across

    def draw(self, i: int, j: int, p: int, q: int) -> list[Leaders]:
        """Draw the leaders whose length is T[i, j][p, q]."""
        parts: list[Leaders] = []
        while min(i, j) < self.top.site_count:
            up, across = self.lengths_by_step(i, j)
            if up[p, q] <= across[p, q]:
                p, drawn = self.top.draw_step(i, j, p, self.lengths[i, j + 1][:, q])
                j += 1
            else:
                q, drawn = self.right.draw_step(j, i, q, self.lengths[i + 1, j][p])
                i += 1
            parts += drawn
        return parts


def fits(instance: Instance) -> bool:
    """Tell whether the table, the stripes and the array of one step fit in `MAX_STATES`."""
    top, right = SideView.top_and_right(instance)
    rows, columns = top.port_count + 1, right.port_count + 1
    table = int((top.last_port + 1).sum()) * int((right.last_port + 1).sum())
    stripes = 2 * instance.n * (rows**2 + columns**2)
    one_step = rows * columns * max(rows, columns)
    return table + stripes + one_step <= MAX_STATES


def fill_table(top: StripedSide, right: StripedSide, budget: Budget) -> CornerTable | None:
    """Fill the table from its last state backwards. Return None if the budget runs out."""
    n, port_count = top.site_count, top.port_count + right.port_count
    last_state = np.zeros((top.port_count + 1, right.port_count + 1))
    table = CornerTable(top, right, {(n, n): last_state})
    for j in reversed(range(n + 1)):
        if budget.spent:
            return None
        budget.spend(n * (10 + port_count**3 // 40_000))
        for i in reversed(range(n + 1)):
            if (i, j) != (n, n):
                table.lengths[i, j] = np.minimum(*table.lengths_by_step(i, j))
    return table


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """Find a shortest layout. The outcome means the same as that of `two_sided.solve`."""
    table = fill_table(*StripedSide.top_and_right(instance), budget)
    if table is None:
        return Outcome(None, 0, False)
    length = table.lengths[0, 0][0, 0]
    if np.isinf(length):
        return Outcome(None, INF, True)
    leaders = Leaders.join(instance, table.draw(0, 0, 0, 0))
    return Outcome(Leaders.missing(instance).replaced(leaders), int(length), True)
