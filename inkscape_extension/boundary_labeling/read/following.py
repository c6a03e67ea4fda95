"""Where a dot belongs, after its part was moved or scaled without it.

A dot records its part, where in the part's box it lies, and where it was itself. If it is still
there, it goes to that spot of the part. If not, the user has moved it, and it takes a new part.
"""

from __future__ import annotations

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from ..store import marks, ties
from ..store.ties import Tie
from ..svg import pathdata, shapes
from ..svg.document import Element, classes, describe
from ..svg.paint import geometric_box, readable
from ..svg.plane import Matrix, Point
from ..svg.tree import TEXTS, Drawing, Node
from .hit_testing import HitTester

#: Editors round coordinates. Less than this share of the page is no move.
_ROUNDING = 2e-5
#: A dot this share of the page from a line is on the line.
REACH = 0.005
#: A part whose balance has shifted by more has been reshaped.
_RESHAPED = 1e-3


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
    #: From the unit square to the part's own box. Editors move a shape by rewriting it.
    square: Matrix
    balance: Point


def follow_parts(drawing: Drawing, left: Container[Element] = ()) -> Following:
    """Work out where each dot goes whose part has moved, but for those that are `left` alone."""
    size = drawing.page.box.size
    wishes = {dot: _move_of(dot, _ROUNDING * size) for dot in dots_in(drawing, left)}
    loose = [dot for dot, wish in wishes.items() if wish is None and not has_lost_part(dot)]
    wanted = [
        (move, reshaped)
        for move, reshaped in filter(None, wishes.values())
        if math.dist(move.start, move.end) > _ROUNDING * size
    ]
    if not wanted:
        return Following([], loose, [])
    hit_tester, moves, warnings = HitTester(drawing), [], []
    for move, reshaped in wanted:
        stays_on, lands_on = (
            any(hit_tester.holds(leaf, point, REACH * size) for leaf in move.part.leaves())
            for point in (move.start, move.end)
        )
        if stays_on and (reshaped or not lands_on):
            moves.append(move._replace(end=move.start))
            continue
        moves.append(move)
        if reshaped and lands_on:  # One that misses its part is a stray, and is seen to next.
            warnings.append(
                f"The part under dot {describe(move.dot.element)} was turned or reshaped. "
                "See that the dot is in its right place."
            )
    return Following(moves, loose, warnings)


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
    return Tie(part_id, spot, form.balance, place)


def _move_of(dot: Node, slack: float) -> tuple[DotMove, bool] | None:
    """Return the dot's move, and whether its part was reshaped. None if no tie holds."""
    tie, point, part = ties.read(dot.element), centre_of(dot), part_of(dot)
    if not tie or not point or not part:
        return None
    form = readable(_form, part)
    if not form or math.dist(_shared_map(dot, part).point(*tie.place), point) > slack:
        return None
    reshaped = math.dist(form.balance, tie.balance) > _RESHAPED
    return DotMove(dot, part, point, form.square.point(*tie.spot)), reshaped


def _form(part: Node) -> _Form | None:
    if not part.matrix.determinant:
        return None
    pieces = [
        (part.matrix.inverse() @ leaf.matrix).apply(piece.cubics)
        for leaf in part.leaves()
        if leaf.tag not in TEXTS
        for piece in shapes.subpaths(leaf)
    ]
    if not pieces or (box := pathdata.bounds(cubics := np.concatenate(pieces))).size == 0:
        return None
    # A level or upright line has no extent across it.
    width, height = (s if s > box.size / 100 else box.size for s in (box.width, box.height))
    square = Matrix(width, 0, 0, height, box.left, box.top)
    return _Form(part.matrix @ square, square.inverse().point(*cubics.mean(axis=(0, 1))))


def _shared_map(dot: Node, part: Node) -> Matrix:
    """Return the map of the innermost group that holds both."""
    above = {node.element for node in part.lineage()}
    return next(node for node in dot.lineage() if node.element in above).inner
