"""The paper's two-sided algorithm (Section 2, Theorem 6), with its argument repaired.

The problem has as many ports as sites, on the top and the right. If it has a layout, then some
shortest one is *xy-separated*: a curve rises from the bottom-left corner to the top-right one,
with the top leaders above it and the right leaders below (Lemma 1, by Kindermann et al.). The
algorithm follows that curve through a sequence of rectangles with no free site in them.

Subproblem: (p, q, w), the paper's lambda(R). The first p top ports and q right ports are used up,
    and the next rectangle has its bottom-left corner at w. Only balanced subproblems are made.
Step: choose a candidate rectangle at w (`candidate_rectangles`), and for the site s on its top
    side a good port p' left of the blocker (`good_ports`). That draws the leader of s and the
    stripe between p and p', and leaves the subproblem (p', q, w'). The mirror image gives the
    next leader to the right side.
Recurrence: |lambda(p, q, w)| = min over those steps of |stripe| + |leader| + |lambda(p', q, w')|.
    This is a shortest path through the subproblems. We compute it from the start forwards, so
    that subproblems which cannot be reached cost nothing.
Cost: O(n^3 log n) time, and O(n^3) memory. Each of the O(n^2) pairs (p, q) has O(n) subproblems,
    O(n) candidates, and O(n) pending choices: a site, and the good port that it has reached. The
    logarithm is that of one heap and one binary search.

Why it is exact
---------------
Every path is a layout. All leaders drawn so far lie left of port p, below port q, or below and
left of w. A step's leaders lie right of p and above w, so they cross none of those, and the same
three regions hold them afterwards, with no free site in any.

Some path is a shortest layout. Follow the curve of an xy-separated one until it first has a free
site s below and left of it. Say that it has just risen past s, so that s is the lowest top site.
The rectangle up to there has no other free site, so it is a candidate. The port of s is left of
the curve, and so of the blocker. No leader crosses that of s, so the port is good.

Where the paper's argument fails
--------------------------------
The paper names a subproblem by a pair of leaders, and a step replaces both. Two of its claims do
not hold. tests/engine/paper/test_gaps.py has the smallest counterexample to each.

- Lemma 3 says that each rectangle has a site on its top or right side. Its proof takes both
  leaders of a rectangle to be new. But one leader can bound two rectangles in a row, and then the
  second may have no site on either side. The paper's candidates miss that rectangle.
- The proof of Theorem 6 says that no two entries of the table share a candidate rectangle, and so
  charges all work to the O(n^3) rectangles of Lemma 4. But a corner w does not tell which ports
  are used up, so different entries have the same corner and the same candidates. Nor does a
  rectangle tell the ports of its leaders, which have to be tried too.

The theorem's bound is true all the same. We fix one leader in each step, which makes Lemma 3
needless. We count candidates by (p, q) and not by w, which the balance of a subproblem allows.
And we let the subproblems share the choice of a port, by Good-Port-Separation. A step is then
just the step in the proof of Lemma 5, which joins the lowest free site to a good port, so the
stripes of Types 2 and 3 need no table of their own.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from ..arrays import INF
from ..budget import Budget
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..search.graph import Outcome
from .candidate_rectangles import NO_SITE_LABELLED, Corner, Quadrant
from .good_ports import GoodPort, GoodPorts
from .side_view import SideView

TOP, RIGHT = 0, 1

#: The numbers p and q of ports that are used up, indexed by `TOP` and `RIGHT`.
UsedPorts = tuple[int, int]


class Step(NamedTuple):
    """The site at `y_rank` takes `port` on `side`, and closes the stripe after `left_port`."""

    side: int
    y_rank: int
    left_port: int
    port: int


class Path(NamedTuple):
    """The steps that lead to a subproblem, as a linked list, and the length of their leaders."""

    length: int
    #: The path before the last step, and that step. The empty path has neither.
    last: tuple[Path, Step] | None = None


class Choice(NamedTuple):
    """A step whose site has come to a good port, and may take it or go on to the next."""

    #: The length of `before` and of the stripe so far, without the site's own leader.
    length: int
    before: Path
    left_port: int
    #: The last port that is left of the blocker. By balance, it is the same for all subproblems
    #: whose site comes to this good port, so only the shortest of their choices is kept.
    last_port: int


@dataclass
class Cell:
    """The entries of the table for one pair (p, q)."""

    #: The shortest path to each subproblem, by its corner as the top side sees it.
    paths: dict[Corner, Path] = field(default_factory=dict)
    #: For each side, the choices that have come to port p (or q), by the y rank of their site.
    choices: tuple[dict[int, Choice], ...] = field(default_factory=lambda: ({}, {}))


class RectangleTable:
    """One run of the algorithm. Afterwards, `operations` tells how much work it did."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._views = SideView.top_and_right(instance)
        self._good_ports = [GoodPorts(view) for view in self._views]
        self._cells: defaultdict[UsedPorts, Cell] = defaultdict(Cell)
        self._cell_operations = 0
        #: After `solve`, these are the steps of the layout that it found, in order.
        self.best_steps: list[Step] = []

    @property
    def operations(self) -> int:
        """The number of sites, candidates and choices looked at. Each takes O(log n) time."""
        return self._cell_operations + sum(ports.operations for ports in self._good_ports)

    def solve(self, budget: Budget) -> Outcome[Leaders]:
        """Find a shortest layout, or prove that there is none, unless the budget runs out."""
        self._cells[0, 0].paths[NO_SITE_LABELLED] = Path(length=0)
        top_ports, right_ports = (view.port_count for view in self._views)
        best = None
        # A step only raises p or q, so each cell is complete when its turn comes.
        for used in product(range(top_ports + 1), range(right_ports + 1)):
            if used not in self._cells:
                continue
            if budget.spent:
                return Outcome(None, 0, False)
            operations_before = self.operations
            cell = self._cells.pop(used)
            self._visit(cell, used)
            budget.spend(30 + (self.operations - operations_before) // 2)
            if used == (top_ports, right_ports):
                best = min(cell.paths.values(), key=lambda path: path.length)
        if best is None:
            return Outcome(None, INF, True)
        self.best_steps = _list_steps(best)
        return Outcome(self._draw(), best.length, True)

    def _visit(self, cell: Cell, used: UsedPorts) -> None:
        """Finish the steps that end in this cell, and then start the steps that leave it."""
        top, right = self._views
        p, q = used
        quadrants = Quadrant(top, p, right, q), Quadrant(right, q, top, p)
        for side, quadrant in enumerate(quadrants):
            self._take_or_pass_ports(cell, used, side, quadrant)
        for side, quadrant in enumerate(quadrants):
            self._try_candidates(cell, used, side, quadrant)
            self._cell_operations += (
                top.site_count + len(quadrant.candidates) + len(cell.choices[side])
            )

    def _try_candidates(self, cell: Cell, used: UsedPorts, side: int, quadrant: Quadrant) -> None:
        """Send the site of each candidate rectangle to its first good port."""
        for rectangle in quadrant.candidates:
            path = cell.paths.get(_seen_from_top(rectangle.corner, side))
            if path is not None:
                choice = Choice(path.length, path, used[side], rectangle.last_port)
                first = self._good_ports[side].find_first(rectangle.y_rank, used[side])
                self._move_to_port(choice, rectangle.y_rank, first, used, side)

    def _take_or_pass_ports(
        self, cell: Cell, used: UsedPorts, side: int, quadrant: Quadrant
    ) -> None:
        """Try both ways for each site that has come to this port: to take it, and to go on."""
        good_ports, port = self._good_ports[side], used[side]
        for y_rank, choice in cell.choices[side].items():
            length = choice.length + good_ports.leader_length(y_rank, port)
            corner = _seen_from_top(quadrant.corner_after(y_rank), side)
            if corner not in cell.paths or length < cell.paths[corner].length:
                step = Step(side, y_rank, choice.left_port, port)
                cell.paths[corner] = Path(length, (choice.before, step))
            self._move_to_port(choice, y_rank, good_ports.find_next(y_rank, port), used, side)

    def _move_to_port(
        self, choice: Choice, y_rank: int, good: GoodPort | None, used: UsedPorts, side: int
    ) -> None:
        """Enter the choice in the cell of that good port, unless the blocker is in the way."""
        if good is None or good.port > choice.last_port:
            return
        target = (good.port, used[RIGHT]) if side == TOP else (used[TOP], good.port)
        choices = self._cells[target].choices[side]
        length = choice.length + good.stripe_length
        if y_rank not in choices or length < choices[y_rank].length:
            choices[y_rank] = Choice(length, choice.before, choice.left_port, choice.last_port)

    def _draw(self) -> Leaders:
        """Draw the leaders of the best steps."""
        parts: list[Leaders] = []
        for step in self.best_steps:
            parts += self._views[step.side].draw_stripe(step.y_rank, step.left_port, step.port)
        return Leaders.missing(self._instance).replaced(Leaders.join(self._instance, parts))


def _list_steps(path: Path) -> list[Step]:
    steps = []
    while path.last is not None:
        path, step = path.last
        steps.append(step)
    return steps[::-1]


def _seen_from_top(corner: Corner, side: int) -> Corner:
    """Turn a corner in a side's own view into the same corner in the top's view."""
    return corner if side == TOP else (corner[1], corner[0])
