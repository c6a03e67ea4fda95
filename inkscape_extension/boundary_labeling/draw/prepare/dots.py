"""Keeping dots on their parts."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from ...read.following import DotMove, centre_of, follow_parts, part_under, tie_for
from ...read.hit_testing import HitTester
from ...read.last_run import LastRun
from ...read.repointing import repointed_dots
from ...read.strays import find_strays
from ...store import callouts, ties
from ...svg.document import Element
from ...svg.render import Renderer
from ...svg.tree import Drawing


def update_dots(
    drawing: Drawing, renderer: Renderer, left: Container[Element] = ()
) -> tuple[Drawing, list[str]]:
    """Move each dot to where its part is now. Return the drawing as it then is, and warnings."""
    following = follow_parts(drawing, left)
    if following.loose:
        tie_dots(drawing, [dot.element for dot in following.loose])
    drawing = _move_dots(drawing, following.moves)
    moves, warnings = find_strays(drawing, renderer, left)
    return _move_dots(drawing, moves), [*following.warnings, *warnings]


def repoint_dots(drawing: Drawing, last_run: LastRun, left: Container[Element]) -> bool:
    """Move the dots that the user dragged by their leaders, and return whether there were any."""
    moves = repointed_dots(drawing, last_run, left)
    for move in moves:
        drawing.document.identify(move.part.element, drawing.document.free_ids("bl-part-"))
        record = callouts.read(move.dot.element)
        if record and not record.by_hand:  # The leader's move was no edit of its shape.
            callouts.write(move.dot.element, replace(record, path=""))
    _move_dots(drawing, moves)
    return bool(moves)


def tie_dots(drawing: Drawing, dots: Sequence[Element], identify: bool = False) -> None:
    """Tie each dot to the object under it. An object with no id gets one, if `identify` allows."""
    document, hit_tester, all_dots = drawing.document, HitTester(drawing), set(dots)
    for dot in map(drawing.node, dots):
        point = centre_of(dot)
        part = part_under(point, hit_tester, all_dots) if point else None
        if part and identify:
            document.identify(part.element, document.free_ids("bl-part-"))
        ties.write(dot.element, tie_for(dot, point, part) if point and part else None)


def _move_dots(drawing: Drawing, moves: Iterable[DotMove]) -> Drawing:
    moved = False
    for dot, part, start, end in moves:
        if tie := tie_for(dot, end, part):
            ties.write(dot.element, tie)
        if start == end:
            continue
        moved = True
        if dot.tag in ("circle", "ellipse"):
            for name, value in zip(("cx", "cy"), dot.matrix.inverse().point(*end)):
                dot.element.set(name, f"{value:.9g}")
        else:
            dot.shift(end[0] - start[0], end[1] - start[1])
    return Drawing(drawing.document) if moved else drawing
