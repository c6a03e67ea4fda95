"""The smallest counterexamples to two claims in the paper's proof of Theorem 6.

The paper's definitions from Section 2.1 are written out here afresh, with y up and with ports on
the top and the right. Only the last test uses the engine.
"""

import math
from itertools import combinations, permutations
from typing import NamedTuple

import pytest
from shapely import LineString

from bl_engine import Frame, Port, Problem, Site
from bl_engine.budget import Budget
from bl_engine.grid.snapping import snap
from bl_engine.paper.rectangle_table import RectangleTable

SIZE = 6


class Example(NamedTuple):
    sites: list
    ports: list


#: The right leader from (2, 3) cannot go up, as the top leader from (1, 4) passes over it.
NO_SITE_ON_A_SIDE = Example([(1, 4), (2, 3), (4, 2)], [("top", 3), ("right", 1), ("right", 5)])
SHARED_CORNER = Example([(2, 2), (3, 3), (4, 4)], [("top", 1), ("top", 5), ("right", 1)])


class Leader(NamedTuple):
    x: int
    y: int
    side: str
    port: int

    @property
    def line(self):
        if self.side == "top":
            return LineString([(self.x, self.y), (self.port, self.y), (self.port, SIZE)])
        return LineString([(self.x, self.y), (self.x, self.port), (SIZE, self.port)])

    @property
    def reach(self):
        """How far the first segment comes towards the top-right corner."""
        return max(self.port, self.x if self.side == "top" else self.y)


class Rectangle(NamedTuple):
    corner: tuple
    top_leader: Leader
    right_leader: Leader

    @property
    def next_corner(self):
        """The paper's point (a_x, b_y)."""
        top, right = self.top_leader, self.right_leader
        return min(top.reach, right.x), min(right.reach, top.y)

    def has_on_top_or_right(self, site):
        (x, y), (left, bottom) = site, self.corner
        top, right = self.top_leader.y, self.right_leader.x
        return (y == top and left <= x <= right) or (x == right and bottom <= y <= top)


def layouts(example):
    """Every layout with no crossing."""
    for ports in permutations(example.ports):
        layout = [Leader(*site, *port) for site, port in zip(example.sites, ports)]
        if not any(a.line.intersects(b.line) for a, b in combinations(layout, 2)):
            yield layout


def length(layout):
    return sum(leader.line.length for leader in layout)


def by_side(layout):
    return [[leader for leader in layout if leader.side == side] for side in ("top", "right")]


def is_xy_separated(layout):
    tops, rights = by_side(layout)
    return not any(top.reach > right.x and top.y < right.reach for top in tops for right in rights)


def rectangles(layout):
    """The paper's sequence of maximal rectangles, as long as leaders bound both of their sides."""
    (tops, rights), corner = by_side(layout), (0, 0)
    while True:
        tops = [leader for leader in tops if leader.reach > corner[0]]
        rights = [leader for leader in rights if leader.reach > corner[1]]
        if not (tops and rights):
            return
        lowest, leftmost = min(tops, key=lambda top: top.y), min(rights, key=lambda right: right.x)
        rectangle = Rectangle(corner, lowest, leftmost)
        yield rectangle
        corner = rectangle.next_corner


def breaks_lemma_3(example, layout):
    return any(not any(map(r.has_on_top_or_right, example.sites)) for r in rectangles(layout))


def entries_by_corner(example):
    """The entries of the paper's table, by the corner of their candidates, if they have any."""
    entries = {}
    for layout in filter(is_xy_separated, layouts(example)):
        for rectangle in rectangles(layout):
            leaders, (left, bottom) = rectangle[1:], rectangle.next_corner
            free_sites = set(example.sites) - {(leader.x, leader.y) for leader in leaders}
            if any(x > left and y > bottom for x, y in free_sites):
                entries.setdefault((left, bottom), set()).add(leaders)
    return entries


def test_lemma_3_fails_for_the_only_shortest_layout_of_three_sites():
    best, *others = sorted(layouts(NO_SITE_ON_A_SIDE), key=length)
    assert all(length(other) > length(best) for other in others) and is_xy_separated(best)
    first, second = rectangles(best)
    assert second.top_leader == first.top_leader and second.corner == (2, 3)
    assert breaks_lemma_3(NO_SITE_ON_A_SIDE, best)
    # The paper makes its candidates from the sites above and right of the corner. There is none.
    assert not any(x > 2 and y > 3 for x, y in NO_SITE_ON_A_SIDE.sites)


def test_different_entries_of_the_papers_table_share_their_candidates():
    assert entries_by_corner(SHARED_CORNER)[2, 2] == {
        # These two have the same rectangle too, so a rectangle does not tell its leaders' ports.
        (Leader(3, 3, "top", 1), Leader(2, 2, "right", 1)),
        (Leader(3, 3, "top", 5), Leader(2, 2, "right", 1)),
        (Leader(2, 2, "top", 1), Leader(3, 3, "right", 1)),
    }


def test_no_problem_with_two_sites_is_a_counterexample():
    # Both claims depend only on the order of the coordinates, and these are all of the orders.
    checked = 0
    for *xs, top_port in permutations((1, 2, 3)):
        for *ys, right_port in permutations((1, 2, 3)):
            example = Example(list(zip(xs, ys)), [("top", top_port), ("right", right_port)])
            assert all(len(entries) == 1 for entries in entries_by_corner(example).values())
            for layout in filter(is_xy_separated, layouts(example)):
                assert not breaks_lemma_3(example, layout)
                checked += 1
    assert checked > 20


@pytest.mark.parametrize("example", [NO_SITE_ON_A_SIDE, SHARED_CORNER])
def test_the_repaired_table_solves_the_counterexamples(example):
    # The engine has y down.
    sites = [Site(x, SIZE - y) for x, y in example.sites]
    ports = [Port(side, at if side == "top" else SIZE - at) for side, at in example.ports]
    instance = snap(Problem(Frame(0, 0, SIZE, SIZE), sites, ports, leaders="po"))
    layout = RectangleTable(instance).solve(Budget(math.inf)).best
    assert layout.length.sum() / instance.scale == pytest.approx(min(map(length, layouts(example))))
