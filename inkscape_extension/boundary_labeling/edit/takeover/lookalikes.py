"""Lines of the artwork that start at a text, as leaders do, and what gives each kind away."""

from __future__ import annotations

import math
import re
import statistics
from collections import Counter

from ...svg.box_index import BoxIndex
from ...svg.paint import is_painted
from ...svg.plane import Box
from ..captions import Caption
from ..strokes import BLACK, paint_of
from .scene import Scene, Start

#: An arrow this many times as wide as the plain leaders shows a flow or a force.
_HEAVY = 1.5
#: A shape up to this many times as large as a text's box may be the next step of a flow chart.
_STEP = 3


def without_lookalikes(starts: list[Start], scene: Scene) -> list[Start]:
    """Leave out the lines whose own form shows that they are artwork."""
    far_ends = BoxIndex({start: Box(*start.far, *start.far) for start in starts})
    return [
        start
        for start in _without_grids(starts)
        if not _is_centre_line(start)
        and not scene.has_arrowhead(start.stroke, start.point, start.caption.em)
        and not _is_next_step(start, scene)
        and _leads_to_artwork(start, far_ends, scene)
    ]


def without_strangers(starts: list[Start], sure: list[Start], scene: Scene) -> list[Start]:
    """Leave out what is drawn with another pen than the `sure` leaders of the figure."""
    arrows = {s for s in starts if scene.has_arrowhead(s.stroke, s.far, s.caption.em)}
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
    """Tell whether it has the colour of the outline that it ends in. Black is everyone's ink."""
    return start.stroke.color != BLACK and any(
        is_painted(leaf, "stroke") and paint_of(leaf, "stroke") == start.stroke.color
        for leaf in scene.artwork_near(start.far, 0, scene.lines)
    )


def _is_centre_line(start: Start) -> bool:
    """The dashes of a centre line are long and short by turns."""
    return len(set(start.stroke.dashes[::2])) > 1 and len(start.stroke.dashes) % 2 == 0


def _is_next_step(start: Start, scene: Scene) -> bool:
    """An arrow from a box to a shape of about its size, which stands alone, is a flow chart's."""
    caption, stroke = start.caption, start.stroke
    if not caption.boxed or not scene.has_arrowhead(stroke, start.far, caption.em):
        return False
    met = [scene.box_of(n) for n in scene.artwork_at(start.far, 1.5 * caption.em, scene.lines)]
    # A loose arrowhead is among them, and is smaller than a letter.
    shapes = {box for box in met if box.size > 1.5 * caption.em}
    return len(shapes) == 1 and min(shapes).size < _STEP * caption.box.size


def _leads_to_artwork(start: Start, far_ends: BoxIndex[Start], scene: Scene) -> bool:
    """The stem of a bracket may lead to the rest of its own path. Axes lead only to each other."""
    stroke, reach = start.stroke, 0.8 * start.caption.em
    axes = {
        other.stroke.node.element
        for other in far_ends.near(start.far, reach)
        if other.caption is not start.caption and math.dist(other.far, start.far) < reach
    }
    lines = {*axes, *(own.node.element for own in scene.with_casings([stroke]))}
    return scene.stroke_counts[stroke.node] > 1 or bool(scene.artwork_near(start.far, reach, lines))


def _without_grids(starts: list[Start]) -> list[Start]:
    """Equal, parallel lines that each start at a number are a chart's grid or ticks."""

    def extent(start: Start) -> tuple[int, int] | None:
        (x0, y0), (x1, y1) = start.stroke.ends
        dx, dy = (round(10 * abs(step) / start.caption.em) for step in (x1 - x0, y1 - y0))
        numeric = re.fullmatch(r"\W*\d[\d\W]*\w?", start.caption.wording)
        return (dx, dy) if numeric and not start.caption.boxed and 0 in (dx, dy) else None

    counts = Counter(size for size, _ in {(extent(start), start.stroke) for start in starts})
    ruled = {start.stroke for start in starts if extent(start) and counts[extent(start)] >= 3}
    return [start for start in starts if start.stroke not in ruled]


def captions_joined_by(start: Start, scene: Scene) -> list[Caption]:
    """Return the captions at the line's other end that make it a connector, as in a flow chart."""
    far = max(start.stroke.ends, key=start.caption.box.distance)
    others = [other for other in scene.captions_near([far], 0.8) if other is not start.caption]
    if start.caption.boxed and not scene.picked:
        return others
    return [
        other
        for other in others
        if not other.boxed and not any(scene.artwork_at(far, 0.3 * other.em, scene.lines))
    ]
