"""The geometry of one shape or picture, in its own coordinates."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from .. import limits
from . import images, pathdata, values
from .document import link
from .pathdata import Subpath
from .plane import Box, Point
from .tree import PICTURES, Node

#: The attributes that give a shape or a picture its outline.
GEOMETRY = (
    *("d", "points", "x", "y", "width", "height"),
    *("cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2"),
)

_NUMBER = re.compile(values.NUMBER)
_COMMAND = re.compile("[A-DF-Za-df-z]")
_TOO_MANY = "Too many segments are drawn"
_CIRCLE = pathdata.parse("M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0Z")[0].cubics


def subpaths(node: Node) -> list[Subpath]:
    outlines = _subpaths(node)
    # Clones can make a small file draw a long path very many times.
    node.drawing.segments_read += sum(len(subpath.cubics) for subpath in outlines)
    limits.enforce(node.drawing.segments_read, limits.DRAWN_SEGMENTS, _TOO_MANY)
    return outlines


def check_segments(leaves: Iterable[Node]) -> None:
    """Refuse a drawing that gives a renderer too many segments, by counting path commands."""
    times = Counter(leaf.element for leaf in leaves if leaf.tag == "path")
    total = sum(k * len(_COMMAND.findall(path.get("d", ""))) for path, k in times.items())
    limits.enforce(total, limits.DRAWN_SEGMENTS, _TOO_MANY)


def _subpaths(node: Node) -> list[Subpath]:
    if node.tag == "path":
        with node.reading("path"):
            return node.drawing.parse_path(node.element.get("d", ""))
    if node.tag in ("polyline", "polygon"):
        with node.reading("list of points"):
            text = node.element.get("points", "")
            if max(text.count(","), text.count(" ") / 2) > limits.PATH_SEGMENTS:
                raise ValueError(f"it has more than the limit of {limits.PATH_SEGMENTS:,}")
            flat = values.numbers(text)
        points = np.reshape(flat[: len(flat) // 2 * 2], (-1, 2))
        return [Subpath.through(points, node.tag == "polygon")] if len(points) else []
    if node.tag == "line":
        ends = np.reshape([node.length(name) for name in ("x1", "y1", "x2", "y2")], (2, 2))
        return [Subpath.through(ends, False)]
    if node.tag in ("circle", "ellipse"):
        radii = (_size(node, "r"),) * 2 if node.tag == "circle" else _radii(node)
        return [Subpath(_CIRCLE * radii + (node.length("cx"), node.length("cy")), True)]
    box = rectangle(node)
    rx, ry = (0, 0) if node.tag in PICTURES else _radii(node)
    rx, ry = min(rx, box.width / 2), min(ry, box.height / 2)
    if min(rx, ry) <= 0:
        return [Subpath.through(box.corners, True)]
    arc, wide, high = f"a{rx} {ry} 0 0 1", box.width - 2 * rx, box.height - 2 * ry
    with node.reading("size"):
        return pathdata.parse(
            f"M{box.left + rx} {box.top}h{wide}{arc} {rx} {ry}v{high}{arc} {-rx} {ry}"
            f"h{-wide}{arc} {-rx} {-ry}v{-high}{arc} {rx} {-ry}z"
        )


def first_point(node: Node) -> Point:
    """Return roughly where a shape or a clone starts, in the root's units, without parsing it."""
    get = node.element.get
    start = get("d", "") or get("points", "") or f"{get('x', '0')} {get('y', '0')}"
    x, y, *_ = [*map(float, _NUMBER.findall(start[:80])), 0.0, 0.0]
    return node.matrix.point(x, y)


def rectangle(node: Node) -> Box:
    size = _size(node, "width"), _size(node, "height")
    if node.tag == "image" and not all(size):
        size = _natural_size(node, *size)
    return Box.sized(node.length("x"), node.length("y"), *size)


def _natural_size(image: Node, width: float, height: float) -> tuple[float, float]:
    """For a missing side, Inkscape takes the photograph's own, and browsers its proportion."""
    header = images.header(images.embedded(link(image.element)) or b"")
    if header is None or not (header.width and header.height):
        return width, height
    scale = max(1, width / header.width, height / header.height)
    return _size(image, "width", header.width * scale), _size(
        image, "height", header.height * scale
    )


def _radii(node: Node) -> tuple[float, float]:
    return _size(node, "rx", _size(node, "ry")), _size(node, "ry", _size(node, "rx"))


def _size(node: Node, name: str, default: float = 0.0) -> float:
    size = node.length(name, default)
    if size < 0:
        with node.reading(name):
            raise ValueError(f"{size:g} is negative")
    return size
