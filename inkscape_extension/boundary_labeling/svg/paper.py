"""The paper: the page's colour, shapes that fill the page, and a photograph's plain surround."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..callouts import colors
from ..callouts.colors import Color
from . import shapes, text
from .clipping import signed_area
from .paint import Painter, readable
from .picture import Bools, reached
from .plane import Box, Floats
from .png import Bytes
from .tree import Drawing, Node

#: How far short of the page's edge a shape may stop and still fill it, as a share of the page.
_MARGIN = 0.02
#: How far a plain surround may stray from a smooth shading, in levels of 255.
_GRAIN = 14
#: The share of a photograph's rim that has to be plain.
_PLAIN_RIM = 0.6


def page_color(drawing: Drawing) -> Color:
    """Return what shows behind all: the root's background, or else Inkscape's page colour."""
    root = drawing.document.root
    declared, view = drawing.node(root).declared, root.find("{*}namedview")
    stated = [declared.get("background-color"), declared.get("background")]
    for value in filter(None, [*stated, None if view is None else view.get("pagecolor")]):
        if (color := colors.rgba(value)) and color[1] > 0.5:
            return color[0]
    return colors.WHITE


def fills(box: Box, page: Box) -> bool:
    return box.covers(page.grown(-_MARGIN * page.width, -_MARGIN * page.height))


def backdrops(leaves: Iterable[Node], page: Box) -> list[Node]:
    """Return the rectangles, however they are drawn, that fill the page."""
    simple = filter(_may_be_rectangle, leaves)
    return [leaf for leaf in simple if readable(lambda node: _covers(node, page), leaf)]


def _may_be_rectangle(leaf: Node) -> bool:
    """This is a quick test, which does not parse the path."""
    outline = leaf.element.get("d", "") + leaf.element.get("points", "")
    return leaf.tag in ("rect", "polygon", "path") and len(outline) < 400


def _rectangle_box(leaf: Node) -> Box | None:
    """Return the shape's box, if it is an upright rectangle, rounded or not."""
    outlines = shapes.subpaths(leaf)
    if len(outlines) != 1:
        return None
    ring = leaf.matrix.apply(outlines[0].cubics.reshape(-1, 2))
    return box if _is_sheet(ring, box := Box.around(ring)) else None


def _covers(leaf: Node, page: Box) -> bool:
    middle = page.grown(-0.1 * page.width, -0.1 * page.height)
    if leaf.tag != "rect" and middle.surrounds(shapes.first_point(leaf)):
        return False
    box = _rectangle_box(leaf)
    if not (box and fills(box, page)) or any("mask" in node.declared for node in leaf.lineage()):
        return False
    # Exporters paint a shape's gradient as a large rectangle that is clipped to the shape.
    if any("clip-path" in node.declared for node in leaf.lineage()):
        areas = Painter(text.estimated_box, 1e-3 * page.size).areas(leaf)
        return any(_is_sheet(path, page) for area in areas for path in area.paths)
    return True


def _is_sheet(ring: Floats, page: Box) -> bool:
    box = Box.around(ring)
    return fills(box, page) and bool(abs(signed_area(ring)) > 0.95 * box.width * box.height)


def plain_surround(photograph: Bytes) -> Bools:
    """Return the pixels that smoothly carry on the shading of the photograph's rim."""
    rows, columns = photograph.shape[:2]
    rim = np.ones((rows, columns), bool)
    rim[2:-2, 2:-2] = False
    down, across = (np.linspace(-1, 1, count, dtype=np.float32) for count in rim.shape)
    on_rim = np.nonzero(rim)
    y, x = down[on_rim[0]], across[on_rim[1]]
    # The shading of each colour is a sum of these terms, fitted to the rim by least squares.
    terms = np.stack([np.ones_like(x), x, x * x, y, x * y, y * y], axis=1)
    seen = photograph[on_rim].astype(np.float32)
    # Starting from the half nearest to the median keeps out a subject that touches the rim.
    apart = abs(seen - np.median(seen, axis=0)).max(axis=1)
    plain = apart <= np.median(apart)
    for _ in range(4):
        shading = np.linalg.lstsq(terms[plain], seen[plain], rcond=1e-3)[0]
        plain = abs(terms @ shading - seen).max(axis=1) <= _GRAIN
    if plain.mean() < _PLAIN_RIM:
        return np.zeros_like(rim)
    is_plain = np.ones_like(rim)
    x, y = across, down[:, None]
    for channel, (one, by_x, by_xx, by_y, by_xy, by_yy) in enumerate(shading.T):
        shade = (one + by_x * x + by_xx * x * x) + y * (by_y + by_xy * x) + by_yy * y * y
        is_plain &= abs(shade - photograph[..., channel]) <= _GRAIN
    return reached(rim, is_plain)
