"""The candidate rectangles of the two-sided algorithm (Section 2.2, Lemmas 3 and 4).

A subproblem has used up the first p top ports and the first q right ports. Only the sites in the
*quadrant* right of top port p and above right port q still matter. Some of those have a leader
already: the ones below and left of a point w. That point is the bottom-left *corner* of the next
rectangle between the two sides' leaders. All other sites of the quadrant are *free*.

A *candidate rectangle* starts at w, has no free site in it, and rises to a free site s, which is
to get the next top leader. It reaches right to the leftmost free site below s, the *blocker*.
The blocker goes to the right side, so the leader of s has to turn upwards before it. Candidates
for the next right leader are the mirror image.

      port p
    ----+----------------------------------+
        |                s                 |
        |         +------o------+          |
        |         |  candidate  o blocker  |
        |   x     w-------------+          |
        |         x                        |      x: a site that has a leader
        +----------------------------------+ port q
                                           |

This differs from the paper in two ways, and `rectangle_table` gives the reasons.

- A rectangle fixes one leader, where the paper's fixes two. So it has a site on the line of its
  top side by construction, and nothing rests on Lemma 3.
- Lemma 4 counts O(n) candidates for each corner w. We count O(n) for each pair (p, q), over all
  of its corners together. A subproblem is *balanced* if it has as many free sites as free ports,
  and only then has it a solution. So p and q fix the number k of sites in the quadrant that have
  a leader. If s is next, those are the k leftmost sites below s. Each site is therefore a
  candidate in at most one subproblem, and one sweep from the bottom up finds them all.

Cost: O(n log n) for each pair (p, q).
"""

from __future__ import annotations

import heapq
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from .side_view import SideView

#: The point w, as the x rank of the rightmost and the y rank of the highest site that has a leader
#: in the quadrant. The other side's view has the two numbers exchanged.
Corner = tuple[int, int]
#: The corner of a quadrant in which every site is free.
NO_SITE_LABELLED: Corner = (-1, -1)


class Rectangle(NamedTuple):
    """A candidate rectangle, which offers the site on its top side the next leader."""

    corner: Corner
    #: The y rank of that site.
    y_rank: int
    #: The last port that is left of the blocker.
    last_port: int


class Quadrant:
    """The balanced subproblems of one pair (p, q), and their candidates for one side.

    `view` is that side, with `port` of its ports used up. `other_port` counts for `other_view`.
    """

    def __init__(self, view: SideView, port: int, other_view: SideView, other_port: int) -> None:
        inside = (view.ports_before >= port) & (other_view.ports_before >= other_port)
        y_ranks = np.flatnonzero(inside[view.by_y])
        x_ranks = view.x_rank[view.by_y[y_ranks]]
        free_ports = view.port_count - port + other_view.port_count - other_port
        labelled_count = len(y_ranks) - free_ports

        self.candidates: list[Rectangle] = []
        #: The corner of each balanced subproblem, from the bottom up.
        self._corners = [NO_SITE_LABELLED]

        # The heap holds the k leftmost sites so far. It is negated, to keep the rightmost on top.
        labelled: list[int] = []
        blocker = view.site_count
        for y_rank, x_rank in zip(y_ranks.tolist(), x_ranks.tolist()):
            if len(labelled) < labelled_count:
                heapq.heappush(labelled, -x_rank)
            elif x_rank < blocker:
                last_port = view.last_port.item(blocker)
                self.candidates.append(Rectangle(self._corners[-1], y_rank, last_port))
                # Of these k + 1 sites, the rightmost stays free, and blocks the sites above.
                blocker = -heapq.heappushpop(labelled, -x_rank)
                if blocker == x_rank:
                    continue
            else:
                continue
            self._corners.append((-labelled[0], y_rank))
        self._corner_y_ranks = [y_rank for _, y_rank in self._corners]

    def corner_after(self, y_rank: int) -> Corner:
        """Return the corner of the subproblem that follows the leader from this y rank."""
        return self._corners[bisect_left(self._corner_y_ranks, y_rank + 1) - 1]
