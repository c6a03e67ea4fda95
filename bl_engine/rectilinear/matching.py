"""The shortest matching of sites to fixed ports on any sides, uncrossed by a few branchings.

A po leader has two segments: its *stem* runs along the side, on a line through its site, and its
*arm* runs out to the side, on a line through its port. The shortest matching ignores crossings, but
of equally short ones it takes one in which no two leaders to the same side cross. With ports to
spare there is often no crossing at all.

Branching: where two segments cross at a point, at most one of their two lines may be used there.
    So either all the leaders that pass the point on the first line are banned, or all that pass it
    on the second. That is part of one row or one column of the cost matrix.
Order: the matching of least length is taken first, so the first with no crossing is a best layout.
Cost: O(n^2 m) for the first matching, and O(nm) for each branch. No candidate or conflict graph is
    built, which is why this goes before the general search.
"""

from __future__ import annotations

import heapq
from itertools import count

import numpy as np

from ..arrays import INF, Ints
from ..budget import Budget
from ..grid.costs import uncrossing_guide
from ..grid.instance import TOUCH, Instance
from ..grid.leaders import Leaders
from ..search.assignment import assign
from ..search.graph import Outcome

#: Steps of the tie-breaker in one unit of length.
_FINE = 1 << 24


def solve(instance: Instance, budget: Budget, most_branchings: int = 0) -> Outcome[Leaders]:
    """Return the last matching that was looked at. It needs as many ports as sites, or more.

    The outcome is finished if that matching has no crossing, or if every matching has one. Its
    bound is a length. To branch, the instance must be in general position.
    """
    pairs, tickets = _Pairs(instance), count(1)
    heap = [(0, 0, pairs.cost, assign(pairs.cost, budget))]
    branchings = 0
    while heap:
        _, _, cost, matching = heapq.heappop(heap)
        crossing = pairs.find_crossing(matching.choice)
        if crossing is None or branchings >= most_branchings or budget.spent:
            port = matching.choice
            layout = Leaders.of(instance, pairs.sites, port, instance.port_low[port])
            return Outcome(layout, matching.total // _FINE, crossing is None)
        branchings += 1
        for segment, other in (crossing, crossing[::-1]):
            banned = pairs.ban(cost, matching.choice, segment, other)
            repaired = assign(banned, budget, matching)
            if repaired.crowded is None:
                heapq.heappush(heap, (repaired.total, next(tickets), banned, repaired))
    return Outcome(None, INF, True)


class _Pairs:
    """The leader of each site to each port. Segment k is site k's stem, and n + k is its arm."""

    def __init__(self, instance: Instance) -> None:
        self.sites = np.arange(instance.n)
        self._instance = instance
        self._axis = axis = instance.port_side >> 1
        self._edge = instance.edge[instance.port_side]
        self._shift = instance.port_low - instance.xy[:, 1 - axis]
        self._depth = np.abs(instance.xy[:, axis] - self._edge)
        shift = np.abs(self._shift)
        guide = uncrossing_guide(shift, self._depth) * (_FINE // (instance.n + 1))
        self.cost: Ints = (shift + self._depth) * _FINE + guide.astype(np.int64)
        self._ports = np.where(
            axis, (instance.port_low, self._edge), (self._edge, instance.port_low)
        )
        #: By axis and port: whether the bend has the site's coordinate, and not the port's.
        self._bends_at_site = np.array([axis == 0, axis == 1])
        #: By axis and segment, the bounds of the segments that `find_crossing` last looked at.
        self._low = self._high = self._ports

    def find_crossing(self, choice: Ints) -> tuple[int, int] | None:
        """Return two segments that cross, of leaders that have many crossings, if there are any."""
        n, site, port = len(choice), self._instance.xy.T, self._ports[:, choice]
        bend = np.where(self._bends_at_site[:, choice], site, port)
        start, end = np.concatenate([site, bend], axis=1), np.concatenate([bend, port], axis=1)
        self._low, self._high = low, high = np.minimum(start, end), np.maximum(start, end)
        reaches = low[:, :, None] - TOUCH < high[:, None]
        reaches = reaches[0] & reaches[1]
        meet = reaches & reaches.T
        # Each segment meets itself, and the other segment of its leader.
        if np.count_nonzero(meet) == 4 * n:
            return None
        first, second = np.divmod(meet.ravel().nonzero()[0], 2 * n)
        rivals = first % n < second % n
        first, second = first[rivals], second[rivals]
        crossings = meet.sum(axis=1)
        worst = int((crossings[first] * crossings[second]).argmax())
        return int(first[worst]), int(second[worst])

    def ban(self, cost: Ints, choice: Ints, segment: int, other: int) -> Ints:
        """Return the costs without the leaders that pass the crossing on this segment's line."""
        is_arm, site = divmod(segment, len(choice))
        port, cost = choice.item(site), cost.copy()
        axis = self._axis.item(port) if is_arm else 1 - self._axis.item(port)
        low = max(self._low.item(axis, segment), self._low.item(axis, other))
        high = min(self._high.item(axis, segment), self._high.item(axis, other))
        crossing = (low + high) // 2
        if is_arm:
            cost[self._depth[:, port] > abs(crossing - self._edge.item(port)), port] = INF
        else:
            way = crossing - self._instance.xy.item(site, axis)
            beyond = self._shift[site] > way if way > 0 else self._shift[site] < way
            cost[site, beyond & (self._axis != axis)] = INF
        return cost
