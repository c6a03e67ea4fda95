"""Which objects of the artwork lie under a point.

This works on outlines and not on rendered pixels, because a dot has to be tied to an object that
may be thinner than a pixel, or covered by another one.
"""

from __future__ import annotations

from collections.abc import Container, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..store import marks
from ..svg import shapes, text
from ..svg.box_index import BoxIndex
from ..svg.document import Document, Element
from ..svg.paint import Area, Painter, geometric_box, is_painted, readable
from ..svg.plane import Box, Floats, Point
from ..svg.tree import PICTURES, TEXTS, Drawing, Node

_Complex = NDArray[np.complex128]


class _Outline(NamedTuple):
    """The edges of an area, with points as complex numbers."""

    starts: _Complex
    ends: _Complex
    rule: str | None

    @classmethod
    def of(cls, area: Area) -> _Outline:
        starts = np.concatenate(list(area.paths)) @ (1, 1j)
        last = np.cumsum([len(path) for path in area.paths]) - 1
        ends = np.roll(starts, -1)
        ends[last] = starts[np.r_[0, last[:-1] + 1] if area.rule else last]
        return cls(starts, ends, area.rule)

    def reaches(self, point: Point, reach: float) -> bool:
        starts, ends = self.starts - complex(*point), self.ends - complex(*point)
        winding = round(np.angle(ends * starts.conj()).sum() / (2 * np.pi)) if self.rule else 0
        inside = winding % 2 if self.rule == "evenodd" else winding
        return bool(inside or (reach > 0 and _distances_from_origin(starts, ends).min() <= reach))


@dataclass
class _Cache:
    """What is worked out of a drawing's artwork once, for all hit testers of one run."""

    boxes: dict[Hashable, Box | None] = field(default_factory=dict)
    outlines: dict[Hashable, list[_Outline]] = field(default_factory=dict)


_CACHES: WeakKeyDictionary[Document, _Cache] = WeakKeyDictionary()


class HitTester:
    """Finds the shapes and pictures at a place. Paper, text and our own objects do not count.

    `leaves` lists them from the bottom up, and `boxes` gives the box of each.
    """

    def __init__(self, drawing: Drawing) -> None:
        document, page = drawing.document, drawing.page.box
        self._tolerance = page.size / 2000
        painter = Painter(text.estimated_box, self._tolerance)
        ours = (marks.LABEL, marks.OUTPUT, marks.POINT, marks.PORT, marks.FRAME, marks.REPLACED)
        without = {element for token in ours for element in document.with_class(token)}
        self._cache = _CACHES.setdefault(document, _Cache())
        leaves = filter(_is_artwork, drawing.node(document.root).leaves(without))
        keys = {leaf: _key(leaf) for leaf in leaves}
        new = [leaf for leaf, key in keys.items() if key not in self._cache.boxes]
        measured = painter.rough_boxes(new)
        self._cache.boxes.update({keys[leaf]: measured.get(leaf) for leaf in new})
        most_of_page = page.grown(-0.02 * page.size)
        self.boxes: dict[Node, Box] = {
            leaf: box
            for leaf, key in keys.items()
            if (box := self._cache.boxes[key])
            and not (leaf.tag == "rect" and box.covers(most_of_page))
        }
        self.leaves = list(self.boxes)
        self._index = BoxIndex(self.boxes)

    def meeting(self, box: Box) -> list[Node]:
        """Return the objects whose boxes meet this one, from the bottom up."""
        return self._index.meeting(box)

    def near(self, point: Point, reach: float) -> list[Node]:
        """Return the objects whose boxes are within reach of the point."""
        return self.meeting(Box(*point, *point).grown(reach))

    def under(self, point: Point, reach: float, without: Container[Element] = ()) -> Node | None:
        """Return the topmost object with paint within reach, or else the smallest one near."""
        near = [leaf for leaf in self.near(point, reach) if leaf.element not in without]
        for leaf in reversed(near):
            # A line is meant by a click beside it, but a filled shape is not.
            if self.paints(leaf, point, 0 if _is_solid(leaf) else reach):
                return leaf
        return min(near, key=lambda leaf: self.boxes[leaf].size, default=None)

    def holds(self, leaf: Node, point: Point, reach: float) -> bool:
        """Tell whether the point is on the object, or inside it if it is only an outline."""
        hollow = leaf.tag not in PICTURES and not is_painted(leaf, "fill")
        closed = any(part.closed for part in readable(shapes.subpaths, leaf) or [])
        if hollow and closed and (box := geometric_box(leaf)):
            return box.distance(point) <= reach
        return self.paints(leaf, point, reach)

    def paints(self, leaf: Node, point: Point, reach: float = 0.0) -> bool:
        """Tell whether the object has paint at the point, or within reach of it."""
        if (key := _key(leaf)) not in self._cache.outlines:
            try:
                areas = Painter(text.estimated_box, self._tolerance).areas(leaf)
            except InputError:
                return True  # It is too intricate to outline, and its box has to do.
            self._cache.outlines[key] = [_Outline.of(area) for area in areas if len(area.paths)]
        return any(outline.reaches(point, reach) for outline in self._cache.outlines[key])


def _key(leaf: Node) -> Hashable:
    """The key holds all that gives a leaf its outline, as the document changes during a run."""
    stroke = leaf.style.get("stroke"), leaf.style.get("stroke-width")
    geometry = tuple(map(leaf.element.get, shapes.GEOMETRY))
    return leaf.element, leaf.matrix, leaf.drawing.page.view, stroke, geometry


def _is_artwork(leaf: Node) -> bool:
    painted = leaf.tag in PICTURES or is_painted(leaf, "fill") or is_painted(leaf, "stroke")
    return painted and leaf.visible and leaf.tag not in TEXTS


def _is_solid(leaf: Node) -> bool:
    lined = leaf.tag in ("line", "polyline", "path") and is_painted(leaf, "stroke")
    return not lined or ("fill" in leaf.style and is_painted(leaf, "fill"))


def distances(polyline: Floats, point: Point) -> Floats:
    """Return the distance from the point to each segment. A lone point counts as a segment."""
    corners = np.asarray((polyline - point) @ (1, 1j), dtype=complex)
    return _distances_from_origin(
        *((corners[:-1], corners[1:]) if len(corners) > 1 else (corners, corners))
    )


def _distances_from_origin(starts: _Complex, ends: _Complex) -> Floats:
    steps = ends - starts
    along = -(starts * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-300)
    return np.asarray(np.abs(starts + along.clip(0, 1) * steps), float)
