"""The fast two-sided solver, which is our own. It solves the problem of Theorem 6.

It rests on the same facts as `rectangle_table`: an xy-separating curve parts the top leaders from
the right leaders (Lemma 1, by Kindermann et al.), and a balanced stripe costs as much as its
sorted matching (Lemma 2, by Benkert et al.). But it moves the curve past one site at a time, and
not from rectangle to rectangle. That makes more states, but they can be stepped as whole arrays.

State: (i, j, p, q). The curve has i sites on its left and j sites below it, and the first p top
    ports and q right ports are used up.
Step up, past site s: this costs nothing, unless s is left of the curve and right of port p. Then s
    is the lowest free top site. It takes any good port p' that is left of the curve, and the step
    costs its leader and the stripe between p and p'.
Step right: the mirror image.
Answer: the shortest path from (0, 0, 0, 0) to a state with i = j = n.

The speed comes from pruning. We first solve the assignment problem, in which leaders may cross,
and take its dual prices off every length. What is left is the *excess* of a leader. It is never
negative, and the excesses of a layout add up to its length less a constant. A sweep drops every
state whose excess is above a threshold, and the threshold grows until a layout gets through.

Cost: O(n^5 log n) at worst, for O(n^4) states with O(n) good ports each. On most inputs it is far
less than the table's. `two_sided` stops the sweep where it is not.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Ints, ranges
from ..budget import Budget
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..search.assignment import assign
from ..search.graph import Outcome
from .side_view import SideView

#: This many operations, each on one element of an array, cost one unit of a budget.
OPERATIONS_PER_UNIT = 8
#: The state (i, p, q) is packed into one integer, with this many bits for each number.
_BITS = 11


class _Diagonal(NamedTuple):
    """The states with one value of i + j."""

    states: Ints
    #: For each state, the index of the one that it came from, in the diagonal before.
    parents: Ints


class _Moves(NamedTuple):
    """The steps towards one side, from the states of a diagonal."""

    parents: Ints
    #: The number of that side's ports that are used up after the step.
    used_ports: Ints
    excess: Ints


class _Stripes(NamedTuple):
    """Balanced stripes, each with the leader that closes it, sorted by `start`."""

    #: The y rank j of that leader's site and the port p before the stripe, as one number.
    start: Ints
    good_port: Ints
    excess: Ints


class CurveSweep:
    """One run of the solver. Afterwards, `operations` counts the stripes and steps it made."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._top, self._right = SideView.top_and_right(instance)
        self.operations = 0

    def solve(self, budget: Budget) -> Outcome[Leaders]:
        """Find a shortest layout, or prove that there is none, unless the budget runs out."""
        views, n = (self._top, self._right), self._instance.n
        lengths = np.empty((n, n), dtype=np.int64)
        for view in views:
            lengths[:, view.ports] = view.leader_lengths()
        prices = assign(lengths, budget)
        unfinished: Outcome[Leaders] = Outcome(None, prices.total, False)

        stripes = []
        for view in views:
            by_y = []
            for y_rank in range(n):
                by_y.append(_price_stripes(view, y_rank, prices.row, prices.column))
                if not self._spend(budget, len(by_y[-1].start)):
                    return unfinished
            stripes.append(_Stripes(*map(np.concatenate, zip(*by_y))))

        threshold = 0
        while self._spend(budget, sum(len(own.start) for own in stripes)):
            top, right = (_Stepper(view, own, threshold) for view, own in zip(views, stripes))
            diagonals, least_dropped = self._sweep(top, right, threshold, budget)
            if len(diagonals) > 2 * n:
                layout = self._draw(diagonals)
                return Outcome(layout, int(layout.length.sum()), True)
            if least_dropped == INF and not budget.spent:
                return Outcome(None, INF, True)
            threshold = max(least_dropped, 4 * threshold, prices.total // 4_000)
        return unfinished

    def _spend(self, budget: Budget, operations: int, overhead: int = 0) -> bool:
        """Count some operations, and tell whether the budget allows for them."""
        budget.spend(overhead + operations / OPERATIONS_PER_UNIT)
        if budget.spent:
            return False
        self.operations += operations
        return True

    def _sweep(
        self, top: _Stepper, right: _Stepper, threshold: int, budget: Budget
    ) -> tuple[list[_Diagonal], int]:
        """Return the diagonals that were reached, and the least excess that was dropped."""
        least_dropped = min(top.least_dropped, right.least_dropped)
        states = excess = np.zeros(1, dtype=np.int64)
        diagonals = [_Diagonal(states, parents=np.zeros(1, dtype=np.int64))]
        for diagonal in range(2 * self._instance.n):
            i, p, q = _unpack(states)
            j = diagonal - i
            # A state can have many moves, so they are paid for before they are made.
            upwards, rightwards = top.look_up(i, j, p), right.look_up(j, i, q)
            if not self._spend(budget, upwards.move_count + rightwards.move_count, overhead=100):
                break
            up, across = top.move(upwards, i, p), right.move(rightwards, j, q)
            parents = np.concatenate([up.parents, across.parents])
            states = np.concatenate(
                [
                    _pack(i[up.parents], up.used_ports, q[up.parents]),
                    _pack(i[across.parents] + 1, p[across.parents], across.used_ports),
                ]
            )
            excess = excess[parents] + np.concatenate([up.excess, across.excess])

            too_long = excess > threshold
            least_dropped = min(least_dropped, int(excess[too_long].min(initial=INF)))
            if too_long.all():
                break
            kept = _best_of_each_state(states, excess, np.flatnonzero(~too_long))
            states, excess = states[kept], excess[kept]
            diagonals.append(_Diagonal(states, parents[kept].astype(np.int32)))
        return diagonals, least_dropped

    def _draw(self, diagonals: list[_Diagonal]) -> Leaders:
        """Follow the parents back from the last state, and draw each stripe that was closed."""
        parts: list[Leaders] = []
        index = 0
        for diagonal in reversed(range(len(diagonals) - 1)):
            after = diagonals[diagonal + 1]
            _, next_p, next_q = map(int, _unpack(after.states[index]))
            index = int(after.parents[index])
            i, p, q = map(int, _unpack(diagonals[diagonal].states[index]))
            if next_p > p:
                parts += self._top.draw_stripe(diagonal - i, p, next_p)
            if next_q > q:
                parts += self._right.draw_stripe(i, q, next_q)
        return Leaders.missing(self._instance).replaced(Leaders.join(self._instance, parts))


class _Options(NamedTuple):
    """What the states of a diagonal can do, as they step towards one side."""

    #: The states whose step draws nothing, and those whose step must close a stripe.
    passing: Ints
    closing: Ints
    #: For each of the latter, the range of its stripes.
    first_stripe: Ints
    end_stripe: Ints

    @property
    def move_count(self) -> int:
        return len(self.passing) + int((self.end_stripe - self.first_stripe).sum())


class _Stepper:
    """The steps towards one side, by the stripes whose excess is within a threshold."""

    def __init__(self, view: SideView, stripes: _Stripes, threshold: int) -> None:
        kept = stripes.excess <= threshold
        self.least_dropped = int(stripes.excess[~kept].min(initial=INF))
        self._view = view
        self._good_port, self._excess = stripes.good_port[kept], stripes.excess[kept]
        every_start = np.arange(_stripe_start(view, view.site_count) + 1)
        self._first_stripe = np.searchsorted(stripes.start[kept], every_start)

    def look_up(self, i: Ints, j: Ints, p: Ints) -> _Options:
        """Find out which states meet a free site, and which stripes that site can close."""
        view = self._view
        states = np.flatnonzero(j < view.site_count)
        site = view.by_y[j[states]]
        needs_leader = (view.x_rank[site] < i[states]) & (view.ports_before[site] >= p[states])
        closing = states[needs_leader]
        start = j[closing] * _stripe_start(view, 1) + p[closing]
        first, end = self._first_stripe[start], self._first_stripe[start + 1]
        return _Options(states[~needs_leader], closing, first, end)

    def move(self, options: _Options, i: Ints, p: Ints) -> _Moves:
        """Make every step whose leader stays left of the curve."""
        which, stripe = ranges(options.first_stripe, options.end_stripe)
        parents = options.closing[which]
        left_of_curve = self._good_port[stripe] <= self._view.last_port[i[parents]]
        parents, stripe = parents[left_of_curve], stripe[left_of_curve]
        return _Moves(
            np.concatenate([options.passing, parents]),
            np.concatenate([p[options.passing], self._good_port[stripe]]),
            np.concatenate([np.zeros_like(options.passing), self._excess[stripe]]),
        )


def _stripe_start(view: SideView, y_rank: int) -> int:
    """Return `_Stripes.start` for this y rank and p = 0. Other values of p are added to it."""
    return y_rank * (view.port_count + 1)


def _price_stripes(view: SideView, y_rank: int, site_price: Ints, port_price: Ints) -> _Stripes:
    """List every balanced stripe that the site at this y rank can close, with its excess."""
    site = view.by_y[y_rank]
    above = view.by_x[view.y_rank[view.by_x] > y_rank]
    ports = np.arange(view.port_count + 1)
    # The surplus at port p is the number of sites above that are left of it, less p. A stripe is
    # balanced if the surplus is lower by one at its end, as the last port is for the site itself.
    surplus = np.searchsorted(view.ports_before[above], ports) - ports
    balanced = np.triu(surplus[:, None] - 1 == surplus, 1)
    left_port, good_port = np.nonzero(balanced[: view.ports_before[site] + 1])

    # In the sorted matching, the port with index k takes the site above with index k + surplus. So
    # all stripes that start at one surplus share a row of partners, and a row of running totals.
    surpluses, row = np.unique(surplus[left_port], return_inverse=True)
    partner = np.append(above, site)[np.clip(ports[:-1] + surpluses[:, None], 0, len(above))]
    priced_depth = view.depth - site_price
    leaders = np.abs(view.x[partner] - view.port_x) + priced_depth[partner]
    total_before = np.cumsum(leaders, axis=1) - leaders
    inside = total_before[row, good_port - 1] - total_before[row, left_port]

    own_leader = np.abs(view.x[site] - view.port_x[good_port - 1]) + priced_depth[site]
    price_up_to = np.r_[0, np.cumsum(port_price[view.ports])]
    excess = inside + own_leader - (price_up_to[good_port] - price_up_to[left_port])
    return _Stripes(_stripe_start(view, y_rank) + left_port, good_port, excess)


def _best_of_each_state(states: Ints, excess: Ints, among: Ints) -> Ints:
    """Return, for each distinct state among these indices, the first index of least excess."""
    order = among[np.argsort(states[among], kind="stable")]
    states, excess = states[order], excess[order]
    starts_group = np.r_[True, states[1:] != states[:-1]]
    group = np.cumsum(starts_group) - 1
    least = np.minimum.reduceat(excess, np.flatnonzero(starts_group))
    best = np.flatnonzero(excess == least[group])
    first_best: Ints = order[best[np.r_[True, np.diff(group[best]) > 0]]]
    return first_best


def _pack(i: Ints, p: Ints, q: Ints) -> Ints:
    return i << 2 * _BITS | p << _BITS | q


def _unpack(states: Ints) -> tuple[Ints, Ints, Ints]:
    mask = (1 << _BITS) - 1
    return states >> 2 * _BITS, states >> _BITS & mask, states & mask
