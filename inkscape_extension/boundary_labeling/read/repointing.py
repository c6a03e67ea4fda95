"""Leaders that were dragged by their dots.

A leader lies on top of its dot and takes the click. So a user who drags a dot to another part
really drags the whole leader there. That is read as what it was meant to be.
"""

from __future__ import annotations

import math
from collections.abc import Container

from ..store import callouts, marks
from ..store.lines import Line
from ..svg.document import Element, classes
from ..svg.plane import Matrix, Point
from ..svg.tree import Drawing, Node
from .following import DotMove, centre_of, part_under
from .hit_testing import HitTester
from .last_run import LastRun
from .motion import displacement

#: Editors round coordinates by less than this many ems.
_ROUNDING = 0.04


def repointed_dots(drawing: Drawing, last_run: LastRun, left: Container[Element]) -> list[DotMove]:
    """Return a move for each dot of ours whose leader alone was dragged onto the artwork."""
    steps = _dragged_leaders(drawing, last_run, left)
    hit_tester, moves = HitTester(drawing) if steps else None, []
    for dot, (start, step, slack) in steps.items():
        # Several leaders that moved alike were selected together, and not taken for a dot.
        if (
            hit_tester
            and sum(math.dist(step, other) <= slack for _, other, _ in steps.values()) == 1
        ):
            end = start[0] + step[0], start[1] + step[1]
            if part := part_under(end, hit_tester, ()):
                moves.append(DotMove(dot, part, start, end))
    return moves


def _dragged_leaders(
    drawing: Drawing, last_run: LastRun, left: Container[Element]
) -> dict[Node, tuple[Point, Point, float]]:
    """Return, by dot, its place, how far its leader moved without it, and the rounding allowed."""
    labels = {name: old.box for old in last_run.labels if old.shown for name in old.claims}
    dragged = {}
    for trace in last_run.traces:
        site = drawing.document.ids.get(trace.site)
        is_ours = site is not None and marks.POINT in classes(site) and site not in left
        record = callouts.read(site) if site is not None and is_ours else None
        if site is None or record is None or not (drawn := Line.parse(record.path)):
            continue
        slack, dot = _ROUNDING * record.figure.em, drawing.node(site)
        step = trace.start[0] - drawn.start[0], trace.start[1] - drawn.start[1]
        if math.hypot(*step) <= slack or marks.REGION in classes(site):
            continue
        is_whole = trace.line.departure(drawn.mapped(Matrix.translation(*step))) <= slack
        start, label = centre_of(dot), labels.get(trace.site)
        with_label = (
            label
            and record.label_box
            and math.dist(displacement(label, record.label_box), step) <= slack
        )
        if is_whole and not with_label and start and math.dist(start, record.centre) <= slack:
            dragged[dot] = start, step, slack
    return dragged
