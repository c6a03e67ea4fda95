"""What a node paints, in the root's user units: as areas, and as a box."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from .. import limits
from ..callouts import colors
from ..errors import InputError, LimitError
from . import clipping, pathdata, shapes, stroke, text, values
from .document import Element, tag
from .pathdata import Subpath
from .plane import IDENTITY, Box, Floats, Matrix, union
from .tree import PICTURES, TEXTS, Node

_T = TypeVar("_T")

#: So many shapes are measured at once. More would take much memory, and save little time.
_BATCH = 200


@dataclass(frozen=True)
class Area:
    """Rings filled by a rule, or, if the rule is None, open lines."""

    paths: list[Floats]
    rule: Literal["nonzero", "evenodd"] | None


def readable(read: Callable[[Node], _T], node: Node) -> _T | None:
    """Return `read(node)`, or None if the object is flawed. Renderers pass over those too."""
    try:
        return read(node)
    except LimitError:
        raise
    except InputError:
        return None


def geometric_box(node: Node) -> Box | None:
    """Return the box without strokes and clips. Text is estimated, so fonts do not matter."""
    return union(_geometric_box(leaf) for leaf in node.leaves())


def _geometric_box(leaf: Node, within: Box | None = None) -> Box | None:
    if leaf.tag in TEXTS:
        return leaf.matrix.box(box) if (box := text.estimated_box(leaf)) else None
    cubics = _segments(leaf)
    if cubics is None or (within and within.covers(Box.around(cubics))):
        return None
    return pathdata.bounds(cubics)


def _segments(shape: Node) -> Floats | None:
    """Return all of a shape's segments in the root's user units, if it has any."""
    outlines = shapes.subpaths(shape)
    return shape.matrix.apply(np.concatenate([p.cubics for p in outlines])) if outlines else None


class Painter:
    """Turns what a node paints into polygons, which stray from its curves by `tolerance`."""

    def __init__(self, measure: text.Measure, tolerance: float) -> None:
        self._measure, self._tolerance = measure, tolerance
        self._clips: dict[tuple[Element, Matrix], list[tuple[Area, Floats]]] = {}
        self._open: set[Element] = set()
        self._work = 0

    def box(self, node: Node) -> Box | None:
        paths = [path for area in self.areas(node) for path in area.paths]
        return Box.around(np.concatenate(paths)) if paths else None

    def rough_box(self, leaf: Node, known: Box | None) -> Box | None:
        """Return a box quickly: strokes have no miters, and clips are boxes.

        A shape that is surely inside the box `known` gives None.
        """
        reach = _stroke_radius(leaf) * leaf.matrix.stretch
        if leaf.tag in TEXTS:
            box = leaf.matrix.box(measured) if (measured := self._measure(leaf)) else None
        else:
            box = _geometric_box(leaf, known and known.grown(-reach))
        return self._clip_box(leaf, box and box.grown(reach))

    def rough_boxes(self, leaves: Sequence[Node]) -> dict[Node, Box]:
        """Return the rough box of each shape or picture that has one. Flawed ones are left out."""
        exact: dict[Node, Box] = {}
        for start in range(0, len(leaves), _BATCH):
            batch = leaves[start : start + _BATCH]
            paths = {n: cubics for n in batch if (cubics := readable(_segments, n)) is not None}
            exact.update(zip(paths, pathdata.bounds_of_each(list(paths.values()))))

        def painted_box(leaf: Node) -> Box | None:
            reach = _stroke_radius(leaf) * leaf.matrix.stretch
            return self._clip_box(leaf, exact[leaf].grown(reach))

        return {leaf: box for leaf in exact if (box := readable(painted_box, leaf))}

    def _clip_box(self, leaf: Node, box: Box | None) -> Box | None:
        for clip in self._clips_over(leaf) if box else ():
            window = union(Box.around(outer) for _, outer in clip if len(outer))
            box = box and window and box.within(window)
        return box

    def areas(self, node: Node, without: Container[Element] = ()) -> list[Area]:
        """Return what the node paints. If that is nothing, as for a guide, return its geometry."""
        leaves = list(node.leaves(without))
        leaves = [leaf for leaf in leaves if leaf.visible and leaf.opacity] or leaves
        for bare in (False, True):
            by_leaf = [(leaf, list(self._leaf_areas(leaf, bare))) for leaf in leaves]
            if any(areas for _, areas in by_leaf):
                break
        return [part for leaf, areas in by_leaf for part in self._clip(leaf, areas)]

    def _leaf_areas(self, leaf: Node, bare: bool) -> Iterator[Area]:
        matrix, style = leaf.matrix, leaf.style
        if abs(matrix.determinant) < 1e-200:
            return
        if leaf.tag in TEXTS:
            if (bare or _has_ink(leaf)) and (box := self._measure(leaf)):
                yield Area([matrix.apply(box.grown(_stroke_radius(leaf)).corners)], "nonzero")
            return
        outlines = shapes.subpaths(leaf)
        with leaf.reading("outline"):
            lines = [part.flattened(self._tolerance / matrix.stretch) for part in outlines]
        self._spend(sum(map(len, lines)))
        if not lines:
            return
        if bare and not all(part.closed for part in outlines):
            yield Area([matrix.apply(line) for line in lines], None)
        elif bare or leaf.tag in PICTURES or (leaf.tag != "line" and _paint_opacity(leaf, "fill")):
            even = style.get("clip-rule" if bare else "fill-rule") == "evenodd"
            if rings := [matrix.apply(line) for line in lines if len(line) > 2]:
                yield Area(rings, "evenodd" if even else "nonzero")
        if not bare and (rings := _stroked(leaf, outlines, lines)):
            yield Area(rings, "nonzero")
        if not bare and leaf.tag in ("path", "line", "polyline", "polygon"):
            yield from self._markers(leaf, outlines)

    def _spend(self, vertices: int) -> None:
        self._work += vertices
        what = "The obstacles and clip paths have too many vertices"
        limits.enforce(self._work, limits.OBSTACLE_VERTICES, what, "Mark a simpler outline.")

    @contextlib.contextmanager
    def _entering(self, definition: Element) -> Iterator[None]:
        self._open.add(definition)
        limits.enforce(len(self._open), 8, "Markers and clip paths nest too deeply", "Remove some.")
        try:
            yield
        finally:
            self._open.remove(definition)

    def _markers(self, leaf: Node, outlines: list[Subpath]) -> Iterator[Area]:
        drawing = leaf.drawing
        for place, span in (("start", slice(1)), ("mid", slice(1, -1)), ("end", slice(-1, None))):
            element = drawing.document.referenced(leaf.style.get(f"marker-{place}"))
            if element is None or tag(element) != "marker" or element in self._open:
                continue
            marker, orient = drawing.node(element), element.get("orient", "0")
            cubics = np.concatenate([part.cubics for part in outlines])
            for x, y, heading in _headings(cubics)[span].tolist():
                self._spend(100)
                if not orient.startswith("auto"):
                    heading = marker.length("orient", 0, orient.removesuffix("deg"))
                heading += 180 * (orient == "auto-start-reverse" and place == "start")
                base = leaf.matrix @ Matrix.translation(x, y) @ Matrix.rotation(heading)
                placed = Node(drawing, element, marker.parent, base @ _marker_map(marker, leaf))
                with self._entering(element):
                    areas = [a for part in placed.leaves() for a in self._leaf_areas(part, False)]
                yield from areas

    def _clips_over(self, leaf: Node) -> Iterator[list[tuple[Area, Floats]]]:
        """Yield each clip on the leaf or above it, as the areas that it shows and their hulls."""
        node: Node | None = leaf
        while node:
            # Inkscape shows all of a symbol, and that covers the part that browsers show.
            if (
                node.tag == "svg"
                and node.viewport
                and node.declared.get("overflow") not in ("visible", "auto")
            ):
                corners = node.matrix.apply(node.viewport.corners)
                yield [(Area([corners], "nonzero"), clipping.hull(corners))]
            element = node.drawing.document.referenced(node.declared.get("clip-path"))
            if element is not None and tag(element) == "clipPath" and element not in self._open:
                yield self._clip_path(node, element)
            node = node.parent

    def _clip_path(self, node: Node, element: Element) -> list[tuple[Area, Floats]]:
        base = node.inner if node.tag == "use" else node.matrix
        if element.get("clipPathUnits") == "objectBoundingBox":
            unmoved = Node(node.drawing, node.element, node.parent, IDENTITY)
            unmoved.matrix = IDENTITY
            box = geometric_box(unmoved) or Box(0, 0, 0, 0)
            base = node.matrix @ Matrix(box.width, 0, 0, box.height, box.left, box.top)
        if (element, base) not in self._clips:
            clip = Node(node.drawing, element, node.drawing.node(element).parent, base)
            with self._entering(element):
                areas = [area for leaf in clip.leaves() for area in self._leaf_areas(leaf, True)]
            self._clips[element, base] = [
                (area, clipping.hull(np.concatenate(area.paths))) for area in areas
            ]
        return self._clips[element, base]

    def _clip(self, leaf: Node, areas: list[Area]) -> list[Area]:
        for clip in self._clips_over(leaf):
            areas = [self._cut(area, *window) for area in areas for window in clip]
            areas = [area for area in areas if area.paths]
        return areas

    def _cut(self, area: Area, window: Area, outer: Floats) -> Area:
        """Clip an area, exactly if either shape is convex, and else to the hull of the window."""
        solid = area.rule and len(area.paths) == 1 and len(area.paths[0]) < 400
        if solid and len(window.paths[0]) > 5 and clipping.is_convex(area.paths[0]):
            area, outer = Area(window.paths, window.rule or "nonzero"), clipping.hull(area.paths[0])
        self._spend(sum(len(outer) * (1 + len(path) // 500) for path in area.paths))
        cut = [clipping.clipped(path, area.rule is not None, outer) for path in area.paths]
        return Area([piece for pieces in cut for piece in pieces], area.rule)


def is_painted(node: Node, kind: Literal["fill", "stroke"]) -> bool:
    return _paint_opacity(node, kind) > 0 and node.opacity > 0


def color_of(node: Node, kind: Literal["fill", "stroke"]) -> tuple[colors.Color, float] | None:
    """Return the colour and its opacity. No paint, a gradient or a pattern gives None."""
    color, opacity = colors.rgb(_paint(node, kind)), _paint_opacity(node, kind) * node.opacity
    return (color, opacity) if color and opacity else None


def _paint(node: Node, kind: str) -> str:
    paint = node.style.get(kind, "black" if kind == "fill" else "none")
    return node.style.get("color", "black") if paint == "currentColor" else paint


def _paint_opacity(node: Node, kind: str) -> float:
    paint = _paint(node, kind)
    alpha = 0.0 if paint == "none" else color[1] if (color := colors.rgba(paint)) else 1.0
    return alpha * values.share(node.style.get(f"{kind}-opacity"))


def _has_ink(leaf: Node) -> bool:
    return any(_paint_opacity(s, kind) for s in text.spans(leaf) for kind in ("fill", "stroke"))


def _stroked(leaf: Node, outlines: list[Subpath], lines: list[Floats]) -> list[Floats]:
    """Return the rings of a shape's stroke, in the root's user units."""
    radius = _stroke_radius(leaf)
    if not radius:
        return []
    before, after = IDENTITY, leaf.matrix
    if leaf.declared.get("vector-effect") == "non-scaling-stroke":
        before, after, radius = leaf.matrix, IDENTITY, radius * leaf.matrix.stretch
    pen = (
        leaf.style.get("stroke-linecap", "butt"),
        leaf.style.get("stroke-linejoin", "miter"),
        leaf.length("stroke-miterlimit", 4, leaf.style.get("stroke-miterlimit", "")),
    )
    return [
        after.apply(ring)
        for part, line in zip(outlines, lines)
        for ring in stroke.outline(before.apply(line), part.closed, radius, *pen)
    ]


def stroke_width(leaf: Node) -> float:
    return abs(leaf.length("stroke-width", 1, leaf.style.get("stroke-width", "")))


def _stroke_radius(leaf: Node) -> float:
    if leaf.tag in PICTURES or not _paint_opacity(leaf, "stroke"):
        return 0.0
    radius = stroke_width(leaf) / 2
    if leaf.declared.get("vector-effect") == "non-scaling-stroke" and leaf.matrix.stretch:
        radius *= leaf.drawing.page.px / leaf.matrix.stretch
    return radius


def _headings(cubics: Floats) -> Floats:
    """Return each vertex's x and y, and the path's direction there in degrees."""
    z = cubics[..., 0] + 1j * cubics[..., 1]
    directions = []
    for offsets in (z[:, 1:] - z[:, :1], z[:, 3:] - z[:, 2::-1]):
        first = offsets[np.arange(len(z)), (offsets != 0).argmax(axis=1)]
        directions.append(np.exp(1j * np.angle(first)))
    heading = np.r_[directions[0], 0] + np.r_[0, directions[1]]
    vertices = np.r_[z[:1, 0], z[:, 3]]
    return np.stack([vertices.real, vertices.imag, np.angle(heading) * 180 / math.pi], axis=1)


def _marker_map(marker: Node, leaf: Node) -> Matrix:
    scale = 1 if marker.element.get("markerUnits") == "userSpaceOnUse" else stroke_width(leaf)
    fitted = IDENTITY
    if view := marker.view_box:
        size = Box(0, 0, marker.length("markerWidth", 3), marker.length("markerHeight", 3))
        fitted = values.fit(view, size, marker.element.get("preserveAspectRatio"))
    x, y = fitted.point(marker.length("refX"), marker.length("refY"))
    return Matrix(a=scale, d=scale) @ Matrix.translation(-x, -y) @ fitted
