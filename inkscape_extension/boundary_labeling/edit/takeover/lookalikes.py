"""Lines of the artwork that start at a text, as leaders do, and what gives each kind away."""

from __future__ import annotations

import math
import re
import statistics
from collections import Counter

from ..svg.paint import is_painted
from .scene import Scene, Start
from .strokes import BLACK, paint_of

#: An arrow this many times as wide as the plain leaders shows a flow or a force.
_HEAVY = 1.5
#: A shape up to this many times as large as a text's box may be the next step of a flow chart.
_STEP = 3


def without_lookalikes(starts: list[Start], scene: Scene) -> list[Start]:
    """Leave out what is known by its own form."""
    return [
        start
        for start in _without_grids(starts)
        if not _is_centre_line(start)
        and not scene.head_at(start.stroke, start.point, start.caption.em)
        and not _is_next_step(start, scene)
        and _leads_to_artwork(start, starts, scene)
    ]


def without_strangers(starts: list[Start], sure: list[Start], scene: Scene) -> list[Start]:
    """Leave out what is drawn with another pen than the `sure` leaders of the figure."""
    arrows = {s for s in starts if scene.head_at(s.stroke, s.far, s.caption.em)}
    plain = [start.stroke.width for start in sure if start not in arrows]
    widest = _HEAVY * statistics.median(plain) if plain else math.inf
    inked = {start for start in starts if _has_artworks_ink(start, scene)}
    colors = Counter(start.stroke.color for start in sure)
    others = sum(start not in inked for start in sure)
    return [
        start
        for start in starts
        if not (start in arrows and start.stroke.width > widest)
        and not (start in inked and others >= max(colors[start.stroke.color], 1))
    ]


def _has_artworks_ink(start: Start, scene: Scene) -> bool:
    """Whether it has the colour of the outline that it ends in. Black is everyone's ink."""
    return start.stroke.color != BLACK and any(
        is_painted(leaf, "stroke") and paint_of(leaf, "stroke") == start.stroke.color
        for leaf in scene.around(start.far, scene.lines)
    )


def _is_centre_line(start: Start) -> bool:
    """Its dashes are long and short by turns."""
    return len(set(start.stroke.dashes[::2])) > 1 and len(start.stroke.dashes) % 2 == 0


def _is_next_step(start: Start, scene: Scene) -> bool:
    """An arrow from a box to a shape of about its size, which stands alone, is a flow chart's."""
    caption, stroke = start.caption, start.stroke
    if not caption.boxed or not scene.head_at(stroke, start.far, caption.em):
        return False
    met = [scene.box_of(n) for n in scene.artwork_at(start.far, 1.5 * caption.em, scene.lines)]
    # A loose arrowhead is among them, and is smaller than a letter.
    shapes = {box for box in met if box.size > 1.5 * caption.em}
    return len(shapes) == 1 and min(shapes).size < _STEP * caption.box.size


def _leads_to_artwork(start: Start, starts: list[Start], scene: Scene) -> bool:
    """Or to the rest of its own path, as the stem of a bracket does. Axes lead to each other."""
    stroke, reach = start.stroke, 0.8 * start.caption.em
    axes = {
        other.stroke.node.element
        for other in starts
        if other.caption is not start.caption and math.dist(other.far, start.far) < reach
    }
    several = sum(other.node is stroke.node for other in scene.strokes) > 1
    return several or scene.is_among_artwork(start.far, reach, {stroke.node.element, *axes})


def _without_grids(starts: list[Start]) -> list[Start]:
    """Equal, parallel lines that each start at a number are a chart's grid or ticks."""

    def run(start: Start) -> tuple[int, int] | None:
        (x0, y0), (x1, y1) = start.stroke.ends
        dx, dy = (round(10 * abs(step) / start.caption.em) for step in (x1 - x0, y1 - y0))
        numeric = re.fullmatch(r"\W*\d[\d\W]*\w?", start.caption.wording)
        return (dx, dy) if numeric and not start.caption.boxed and 0 in (dx, dy) else None

    counts = Counter(run for run, _ in {(run(start), start.stroke) for start in starts})
    ruled = {start.stroke for start in starts if run(start) and counts[run(start)] >= 3}
    return [start for start in starts if start.stroke not in ruled]


def joins_labels(start: Start, scene: Scene) -> bool:
    """A line from one label to another is a connector, as in a flow chart."""
    far = max(start.stroke.ends, key=start.caption.box.distance)
    for other in scene.captions_near([far], 0.8):
        if other is not start.caption:
            if start.caption.boxed and not scene.picked:
                return True
            if not other.boxed and not any(scene.artwork_at(far, 0.3 * other.em, scene.lines)):
                return True
    return False
