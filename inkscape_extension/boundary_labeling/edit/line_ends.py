"""How drawn lines end: where they stop, and the arrowheads and dots there."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..read.hit_testing import distances
from ..svg import shapes
from ..svg.document import Element
from ..svg.paint import geometric_box, is_painted, readable
from ..svg.plane import Box, Floats, Point
from ..svg.tree import SHAPES, Node
from .strokes import Stroke, count_curves, paint_of


class Arrowhead(NamedTuple):
    """The loose objects that draw an arrowhead, and the point that it points at."""

    pieces: list[Node]
    point: Point


def free_ends(strokes: Sequence[Stroke], slack: float) -> list[tuple[Point, Point]]:
    """Return each point where the joined strokes stop, with one a little way back on its line."""
    ends: list[tuple[Point, Point]] = []
    for stroke in strokes:
        for end in stroke.extremes:
            ways = np.concatenate([_ways_from(other, end, slack) for other in strokes])
            one_way = len(ways) and (ways * ways[0].conjugate()).real.min() > 0.97
            if one_way and all(math.dist(end, point) > slack for point, _ in ends):
                ends.append((end, (end[0] + ways[0].real, end[1] + ways[0].imag)))
    return ends


def _ways_from(stroke: Stroke, point: Point, slack: float) -> Floats:
    """Return the directions in which a stroke leads from a point, as unit complex numbers."""
    if stroke.distance(point) > slack:
        return np.empty(0)
    offsets = (stroke.points - point) @ (1, 1j)
    close = distances(stroke.points, point) <= slack * (3 if stroke.curved else 1)
    ways = np.concatenate([offsets[:-1][close], offsets[1:][close]])
    ways = ways[np.abs(ways) > 3 * slack]
    return np.asarray(ways / np.abs(ways))


def loose_arrowhead(
    nodes: Iterable[Node], end: Point, back: Point, line: Stroke, em: float
) -> Arrowhead:
    """Find an arrowhead among `nodes`, at the `end` of a line that comes from `back`.

    If there is none, the result has no pieces, and its point is the line's end.
    """
    heading = complex(*end) - complex(*back)
    pieces, barbs, point = [], [], 0j
    for node in nodes:
        filled = is_painted(node, "fill") and node.tag != "line"
        parts = (
            node.tag in ("path", "polygon", "polyline", "line") and shapes.subpaths(node)
        ) or []
        if not parts or paint_of(node, "fill" if filled else "stroke") != line.color:
            continue
        vertices = node.matrix.apply(np.concatenate([part.vertices for part in parts]))
        # Along the line is real, and across it imaginary.
        local = (vertices - end) @ (1, 1j) / heading
        slack = max(line.width, 0.1 * em)
        length = np.ptp(local.real)
        if len(local) > 7 or not slack < length < 1.2 * em + 6 * line.width:
            continue
        apex, base = local[local.real.argmax()], local[local.real < local.real.max() - length / 3]
        touches = local.real.min() - slack <= 0 <= apex.real + slack
        front = local[local.real > apex.real - length / 10]
        if touches and np.abs(front.imag).max() <= slack and np.ptp(local.imag) < 2 * length:
            pieces.append(node)
            barbs += base.imag.tolist()
            point = max(point, complex(front.mean()), key=lambda z: z.real)
    left, right = -min(barbs, default=0), max(barbs, default=0)
    if min(left, right) <= max(left, right) / 2:
        return Arrowhead([], end)
    point = complex(*end) + point * heading
    return Arrowhead(pieces, (point.real, point.imag))


def _marker_at(line: Stroke, end: Point) -> Element | None:
    place = "marker-start" if end == line.ends[0] else "marker-end"
    marker = line.node.drawing.document.referenced(line.node.style.get(place))
    return marker if end in line.ends else None


def has_marker(line: Stroke, end: Point) -> bool:
    return _marker_at(line, end) is not None


def has_own_arrowhead(line: Stroke, end: Point) -> bool:
    """Tell whether this end of the line is a filled arrow's head, or has an arrow as its marker."""
    marker = _marker_at(line, end)
    if marker is None:
        return end in line.arrow_ends
    outlines = [
        leaf.matrix.apply(part.flattened(Box.around(part.cubics).size / 50 + 1e-9))
        for leaf in line.node.drawing.node(marker).leaves()
        if leaf.tag in SHAPES
        for part in readable(shapes.subpaths, leaf) or []
    ]
    if not outlines:
        return False
    # An arrowhead is widest at one end, and a dot, square or bar is not.
    x, y = np.concatenate(outlines).T
    middle = (x.min() + x.max()) / 2
    widest = x[np.abs(y - (y.min() + y.max()) / 2) > 0.49 * np.ptp(y)]
    return bool(len(widest) and abs(widest.mean() - middle) > np.ptp(x) / 4)


def end_dot(nodes: Iterable[Node], end: Point, em: float) -> Node | None:
    """Return the topmost small, round shape that is centred on a line's end."""
    for node in reversed(list(nodes)):
        box = geometric_box(node) if node.tag in ("circle", "ellipse", "path", "use") else None
        if (
            box
            and 0.8 * box.size < min(box.width, box.height)
            and box.size < 0.8 * em
            and math.dist(box.centre, end) < 0.5 * box.size
            and all(_is_round(leaf, box) for leaf in node.leaves())
        ):
            return node
    return None


def _is_round(leaf: Node, box: Box) -> bool:
    parts = shapes.subpaths(leaf) if leaf.tag in SHAPES else []
    if len(parts) != 1 or not count_curves(parts[0]):
        return False
    outline = parts[0].flattened(Box.around(parts[0].cubics).size / 100)
    radii = np.linalg.norm(leaf.matrix.apply(outline) - box.centre, axis=1)
    return bool(radii.min() > 0.8 * radii.max())
