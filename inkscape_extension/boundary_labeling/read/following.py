"""Where a dot belongs, after its part was moved, turned or scaled without it.

A dot records its part, where on the part it lies, and where it was itself. If it is still there,
it goes to that spot of the part. If not, the user has moved it, and it takes a new part.

An editor may turn a shape by rewriting its nodes. So the spot is recorded twice: by three of the
nodes, which follow any such change, and in the part's box, for when nodes were added or moved.
"""

from __future__ import annotations

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from ..phrases import listed
from ..store import marks, ties
from ..store.ties import Landmarks, Tie
from ..svg import pathdata, shapes
from ..svg.document import Element, classes, describe
from ..svg.paint import geometric_box, readable
from ..svg.plane import IDENTITY, Floats, Matrix, Point
from ..svg.tree import TEXTS, Drawing, Node
from .hit_testing import HitTester
from .motion import fit_motion

#: Editors round coordinates. Less than this share of the page is no move.
_ROUNDING = 2e-5
#: A dot this share of the page from a line is on the line.
REACH = 0.005
#: A part whose balance has shifted by more has been reshaped.
_RESHAPED = 1e-3
#: A closing segment shorter than this share of its path does not count among the nodes.
_SLIVER = 0.005
#: Nodes that span less of the unit square than this lie on a straight line.
_FLAT = 1e-3
#: The eight ways to lay the unit square on itself.
_TURNS = [
    Matrix.translation(0.5, 0.5)
    @ Matrix.rotation(angle)
    @ Matrix(flip)
    @ Matrix.translation(-0.5, -0.5)
    for flip in (1, -1)
    for angle in (0, 90, 180, 270)
]


class DotMove(NamedTuple):
    """A dot that is to go from `start` to `end`, and to be tied to `part` there."""

    dot: Node
    part: Node
    start: Point
    end: Point


class Following(NamedTuple):
    moves: list[DotMove]
    #: Dots that have no tie which still holds. Each takes the part that it lies on now.
    loose: list[Node]
    warnings: list[str]


class _Form(NamedTuple):
    #: From the unit square to the part's own box.
    square: Matrix
    #: Its nodes and their handles, and the mean of them all, in that square.
    nodes: Floats
    balance: Point


class _Tied(NamedTuple):
    """A dot that is still where its tie left it."""

    dot: Node
    part: Node
    point: Point
    tie: Tie
    form: _Form

    def turned(self, turn: Matrix) -> Point | None:
        """Return the dot's spot if its part was given this turn of the square, if that can be."""
        fits = math.dist(turn.point(*self.tie.balance), self.form.balance) <= _RESHAPED
        return self.form.square.point(*turn.point(*self.tie.spot)) if fits else None

    def by_landmarks(self) -> Point | None:
        """Return the dot's spot, unless its part was reshaped."""
        landmarks, nodes = self.tie.landmarks, self.form.nodes
        if landmarks is None or max(landmarks.nodes) >= len(nodes):
            return None
        first, second, third = nodes[list(landmarks.nodes)]
        axes = Matrix(*(second - first).tolist(), *(third - first).tolist(), *first.tolist())
        fits = math.dist(axes.point(*landmarks.balance), self.form.balance) <= _RESHAPED
        return self.form.square.point(*axes.point(*landmarks.spot)) if fits else None


def follow_parts(drawing: Drawing, left: Container[Element] = ()) -> Following:
    """Work out where each dot goes whose part has moved, but for those that are `left` alone."""
    size = drawing.page.box.size
    slack = _ROUNDING * size
    dots = {dot: _tied(dot, slack) for dot in dots_in(drawing, left)}
    loose = [dot for dot, one in dots.items() if one is None and not has_lost_part(dot)]
    tied = [one for one in dots.values() if one]
    moves, reshaped, hit_tester = [], [], None
    for one, spot in zip(tied, _spots(tied, slack, REACH * size)):
        start, end = one.point, spot or one.form.square.point(*one.tie.spot)
        if math.dist(start, end) <= slack:
            then = one.by_landmarks()
            if then is None or math.dist(then, start) > REACH * size:  # The tie is out of date.
                moves.append(DotMove(one.dot, one.part, start, start))
            continue
        hit_tester = hit_tester or HitTester(drawing)
        if renamed := _renamed_part(one, hit_tester, REACH * size):
            moves.append(DotMove(one.dot, renamed, start, start))
            continue
        stays_on, lands_on = (
            any(hit_tester.holds(leaf, point, REACH * size) for leaf in one.part.leaves())
            for point in (start, end)
        )
        stays = stays_on and (spot is None or not lands_on)
        moves.append(DotMove(one.dot, one.part, start, start if stays else end))
        if spot is None and lands_on and not stays:  # One that misses is a stray, and is seen to.
            reshaped.append(describe(one.dot.element))
    warning = (
        f"The part under dot {listed(reshaped)} was reshaped. "
        "See that the dot is in its right place."
    )
    return Following(moves, loose, [warning] if reshaped else [])


def _renamed_part(one: _Tied, hit_tester: HitTester, reach: float) -> Node | None:
    """Return the dot's real part, if that was pasted into a file where its id was taken."""
    for leaf in hit_tester.near(one.point, reach):
        is_renamed = leaf.element.get("id", "").startswith(f"{one.tie.part}-")
        form = readable(_form, leaf) if is_renamed else None
        spot = one._replace(form=form).turned(IDENTITY) if form else None
        if spot and math.dist(spot, one.point) <= reach:
            return leaf
    return None


def _spots(tied: list[_Tied], slack: float, reach: float) -> list[Point | None]:
    """Return where each dot's spot is now, or None if its part was reshaped."""
    in_box = [one.turned(IDENTITY) for one in tied]
    is_still = (spot and math.dist(spot, one.point) <= slack for one, spot in zip(tied, in_box))
    if all(is_still):
        return in_box  # A path that was only reversed must not send its dot to its other end.
    spots = [one.by_landmarks() for one in tied]
    unsure = [one for one, spot in zip(tied, spots) if spot is None]
    turn = _common_turn(unsure, slack)
    chosen = []
    for one, spot, box in zip(tied, spots, in_box):
        # Where both agree the box is finer, as it keeps a dot that lies just beside a line.
        agree = spot and box and math.dist(spot, box) <= reach
        chosen.append(box if agree else spot or one.turned(turn) or box)
    return _with_the_rest(tied, chosen, reach)


def _with_the_rest(
    tied: list[_Tied], spots: list[Point | None], reach: float
) -> list[Point | None]:
    """A part whose nodes cannot be matched was not reshaped, if it went with the others."""
    in_box = [one.form.square.point(*one.tie.spot) for one in tied]
    if all(spots) or len(tied) < 2:
        return spots
    ends = [spot or box for spot, box in zip(spots, in_box)]
    motion = fit_motion([one.point for one in tied], ends, reach)
    return [
        spot or (box if math.dist(box, motion.point(*one.point)) <= reach else None)
        for one, spot, box in zip(tied, spots, in_box)
    ]


def _common_turn(tied: list[_Tied], slack: float) -> Matrix:
    """Return the quarter turn or flip that all these parts were given together, if there is one."""
    for turn in _TURNS if len(tied) > 1 else ():
        ends = [end for one in tied if (end := one.turned(turn))]
        if len(ends) == len(tied):
            starts = np.array([one.point for one in tied])
            turned = turn.apply(starts)
            offsets, spread = turned - turned.mean(axis=0), ends - np.mean(ends, axis=0)
            scale = np.abs(spread).max() / (np.abs(offsets).max() or 1)
            if np.abs(spread - scale * offsets).max() <= 10 * slack:
                return turn
    return IDENTITY


def dots_in(drawing: Drawing, left: Container[Element] = ()) -> list[Node]:
    """Return the sites that follow the artwork."""
    sites = drawing.document.with_class(marks.SITE)
    dots = (drawing.node(e) for e in sites if marks.ON in e.attrib or marks.POINT in classes(e))
    return [dot for dot in dots if dot.placed and dot.element not in left]


def centre_of(dot: Node) -> Point | None:
    box = readable(geometric_box, dot)
    return box.centre if box and dot.matrix.determinant else None


def part_of(dot: Node) -> Node | None:
    """Return the part that the dot is tied to, if that is still in the drawing."""
    tie = ties.read(dot.element)
    element = dot.drawing.document.ids.get(tie.part) if tie else None
    return part if element is not None and (part := dot.drawing.node(element)).placed else None


def part_under(point: Point, hit_tester: HitTester, dots: Container[Element]) -> Node | None:
    """Return the object that a dot at this point is to follow."""
    if not hit_tester.leaves:
        return None
    reach = REACH * hit_tester.leaves[0].drawing.page.box.size
    leaf = hit_tester.under(point, reach, without=dots)
    if leaf is None or not hit_tester.holds(leaf, point, reach):
        return None
    # What a clone draws is moved with the clone.
    outermost = [leaf, *(above for above in leaf.lineage() if above.tag == "use")][-1]
    return leaf.drawing.node(outermost.element)


def has_lost_part(dot: Node) -> bool:
    """Return whether its part was deleted, and the user has not moved it since."""
    tie, point = ties.read(dot.element), centre_of(dot)
    if not tie or not point or part_of(dot):
        return False
    slack = _ROUNDING * dot.drawing.page.box.size
    groups = (node for node in dot.lineage() if node is not dot)
    return any(math.dist(group.inner.point(*tie.place), point) <= slack for group in groups)


def tie_for(dot: Node, point: Point, part: Node) -> Tie | None:
    """Return the tie of a dot that lies at this point of the part. Both need an id."""
    part_id = part.element.get("id", "")
    form = readable(_form, part) if part_id and dot.element.get("id") else None
    if not form or not (shared := _shared_map(dot, part)).determinant:
        return None
    spot, place = form.square.inverse().point(*point), shared.inverse().point(*point)
    return Tie(part_id, spot, form.balance, place, _landmarks(form, spot))


def _landmarks(form: _Form, spot: Point) -> Landmarks:
    """Choose three nodes that are far apart. On a straight line, the third adds nothing."""
    nodes = form.nodes.round(9)
    first = int(np.hypot(*(nodes - form.balance).T).round(6).argmax())
    offsets = nodes - nodes[first]
    second = int(np.hypot(*offsets.T).round(6).argmax())
    areas = np.abs(offsets @ (offsets[second, 1], -offsets[second, 0])).round(6)
    third = int(areas.argmax()) if areas.max() > _FLAT else first
    targets = np.subtract([spot, form.balance], nodes[first]).T
    steps = np.linalg.lstsq(offsets[[second, third]].T, targets, rcond=None)[0]
    (u, p), (v, q) = steps.tolist()
    return Landmarks((first, second, third), (u, v), (p, q))


def _tied(dot: Node, slack: float) -> _Tied | None:
    """Return None if the dot has no tie that still holds."""
    tie, point, part = ties.read(dot.element), centre_of(dot), part_of(dot)
    if not tie or not point or not part:
        return None
    form = readable(_form, part)
    if not form or math.dist(_shared_map(dot, part).point(*tie.place), point) > slack:
        return None
    return _Tied(dot, part, point, tie, form)


def _form(part: Node) -> _Form | None:
    if not part.matrix.determinant:
        return None
    pieces = [
        (part.matrix.inverse() @ leaf.matrix).apply(_without_sliver(piece))
        for leaf in part.leaves()
        if leaf.tag not in TEXTS
        for piece in shapes.subpaths(leaf)
    ]
    if not pieces or (box := pathdata.bounds(cubics := np.concatenate(pieces))).size == 0:
        return None
    # A level or upright line has no extent across it.
    width, height = (s if s > box.size / 100 else box.size for s in (box.width, box.height))
    square = Matrix(width, 0, 0, height, box.left, box.top)
    nodes = square.inverse().apply(cubics.reshape(-1, 2))
    x, y = nodes.mean(axis=0).tolist()
    return _Form(part.matrix @ square, nodes, (x, y))


def _without_sliver(subpath: pathdata.Subpath) -> Floats:
    """Rounding decides whether a path ends on its start, or needs a tiny segment to close."""
    cubics = subpath.cubics
    shortest = _SLIVER * np.ptp(cubics, axis=(0, 1)).max()
    while subpath.closed and len(cubics) > 1 and np.ptp(cubics[-1], axis=0).max() < shortest:
        cubics = cubics[:-1]
    return cubics


def _shared_map(dot: Node, part: Node) -> Matrix:
    """Return the map of the innermost group that holds both."""
    above = {node.element for node in part.lineage()}
    return next(node for node in dot.lineage() if node.element in above).inner
