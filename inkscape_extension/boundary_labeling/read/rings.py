"""Small rings that are parts of the artwork, such as a seal on a shaft, and not markers on it.

A marker's centre shows what it marks. The centre of such a ring shows another part, which fits it.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..callouts import colors
from ..store import marks
from ..svg import pathdata, shapes
from ..svg.document import Element
from ..svg.paint import color_of, geometric_box, is_painted, readable, stroke_width
from ..svg.plane import Box, Point
from ..svg.tree import SHAPES, Drawing, Node

#: In ems. A smaller site is a dot, whatever lies in it.
_SMALLEST = 0.6
#: What lies in a ring fills this share of its hole. What lies on a disc, this share of the disc.
_SNUG, _HUB = 0.8, 0.4
#: From this share of the site's size, a shape is the site's own fill, drawn apart.
_SAME = 0.95
#: How far their centres may differ, as a share of the site's size.
_OFF_CENTRE = 0.12


@lru_cache(maxsize=1)
def rings_round_parts(drawing: Drawing, em: float, largest: float) -> frozenset[Element]:
    """Return the sites, of up to `largest` across, that are rings round another part."""
    rings = [
        (site, box, hole)
        for site in marks.marked(drawing, marks.SITE)
        if (box := readable(geometric_box, site)) and _SMALLEST * em <= box.size <= largest
        if (hole := _hole(site)) is not None
    ]
    if not rings:
        return frozenset()
    ours = {e for token in (marks.LABEL, marks.OUTPUT) for e in drawing.document.with_class(token)}
    ours.update(port.element for port in marks.marked(drawing, marks.PORT))
    leaves = list(drawing.node(drawing.document.root).leaves(ours))
    starts = np.array([readable(_start, leaf) or (np.inf, np.inf) for leaf in leaves])
    parts = set()
    for site, box, hole in rings:
        near = np.flatnonzero((abs(starts.reshape(-1, 2) - box.centre) < box.size).all(axis=1))
        if _holds_a_part(site, box, hole, [leaves[k] for k in near]):
            parts.add(site.element)
    return frozenset(parts)


def _start(leaf: Node) -> Point:
    if leaf.tag in ("circle", "ellipse"):
        return leaf.matrix.point(leaf.length("cx"), leaf.length("cy"))
    return shapes.first_point(leaf)


def _hole(site: Node) -> float | None:
    """Return the width of the hole. It is 0 for a disc, and None for a shape such as a cross."""
    widths = []
    for leaf in site.leaves():
        filled, stroked = is_painted(leaf, "fill"), is_painted(leaf, "stroke")
        outlines = shapes.subpaths(leaf) if leaf.tag in SHAPES and (filled or stroked) else []
        if not outlines or not (filled or all(part.closed for part in outlines)):
            return None
        least = min(pathdata.bounds(leaf.matrix.apply(part.cubics)).size for part in outlines)
        line = stroked * stroke_width(leaf) * leaf.matrix.stretch
        widths.append(0.0 if filled and len(outlines) == 1 else max(0.0, least - line))
    return min(widths, default=None)


def _holds_a_part(site: Node, box: Box, hole: float, near: list[Node]) -> bool:
    """Tell whether a shape fits the ring. `near` is in painting order, as a disc hides some."""
    shows = hole > 0
    for leaf in near:
        if any(node.element is site.element for node in leaf.lineage()):
            shows = True
        elif shows and _is_solid(leaf) and (inner := readable(geometric_box, leaf)):
            fits = (_SNUG * hole or _HUB * box.size) <= inner.size < _SAME * box.size
            if fits and math.dist(inner.centre, box.centre) < _OFF_CENTRE * box.size:
                return True
    return False


def _is_solid(leaf: Node) -> bool:
    """A plain white disc is only a way to draw a hole."""
    hole = color_of(leaf, "fill") == (colors.WHITE, 1) and not is_painted(leaf, "stroke")
    return leaf.tag in SHAPES and leaf.visible and is_painted(leaf, "fill") and not hole
