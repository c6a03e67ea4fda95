"""A selection that may hold callouts, and what the artwork round it says about a line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from ...read.hit_testing import HitTester
from ...svg.box_index import BoxIndex
from ...svg.document import Element
from ...svg.paint import is_painted
from ...svg.plane import Box, Point
from ...svg.tree import PICTURES, Node
from ..captions import Caption, Selection, with_boxes
from ..line_ends import has_own_arrowhead, loose_arrowhead
from ..strokes import WHITE, Stroke, filled_stroke_of, paint_of, strokes_of

#: No search for captions reaches further than this many of their ems.
CAPTION_REACH = 2.5
#: The widest casing that is told from a pipe or a road, in widths of its line.
_WIDEST_CASING = 8


class Start(NamedTuple):
    """A stroke that starts at a caption, at this point and this many ems from it."""

    caption: Caption
    stroke: Stroke
    point: Point
    distance: float

    @property
    def far(self) -> Point:
        """The stroke's end or corner that is furthest from the caption."""
        return max(self.stroke.extremes, key=self.caption.box.distance)


class Scene:
    """The selected captions and strokes, and the artwork round them.

    Where a method has the argument `lines`, it does not count those objects as artwork.
    """

    def __init__(self, selection: Selection, artwork: HitTester) -> None:
        self._artwork = artwork
        self._selected_shapes = {node.element: node for node in selection.others}
        self.captions = with_boxes(*selection)
        lettering = _leaves_of(self.captions)
        drawn = [stroke for node in selection.others for stroke in strokes_of(node)]
        loose = (node for node in selection.others if node.element not in lettering)
        filled = list(filter(None, map(filled_stroke_of, loose)))
        #: Whether the user has picked out the callouts, so that they need not be told from artwork.
        self.picked = self._holds_only_callouts([*drawn, *filled])
        if not self.picked:
            # Among artwork, a thin bar with no head is more likely a pin or a shaft.
            filled = [stroke for stroke in filled if stroke.arrow_ends]
            self.captions = _without_cell_boxes(self.captions, selection)
        strokes = [*drawn, *filled]
        self.lines = {stroke.node.element for stroke in strokes}
        #: For each object, how many strokes it draws.
        self.stroke_counts = Counter(stroke.node for stroke in strokes)
        #: The wider lines that lie under a stroke, to set it off from the artwork.
        self.casings = _find_casings(strokes)
        cased = {casing for casings in self.casings.values() for casing in casings}
        self.strokes = [stroke for stroke in strokes if stroke not in cased]
        self._strokes = BoxIndex({stroke: stroke.box for stroke in self.strokes})
        self._captions = BoxIndex({c: c.box.grown(CAPTION_REACH * c.em) for c in self.captions})
        self._lettering = _leaves_of(self.captions)
        self._backdrops: dict[Node, bool] = {}

    def _holds_only_callouts(self, strokes: list[Stroke]) -> bool:
        """Tell whether there is only lettering, a few lines for each caption, and small things."""
        lines = {stroke.node.element for stroke in strokes}
        expected = lines | _leaves_of(self.captions)
        em = max(caption.em for caption in self.captions)
        return len(lines) <= 4 * len(self.captions) and all(
            leaf.element in expected or box.size < 2 * em or not self._selected_holder(leaf)
            for leaf, box in self._artwork.boxes.items()
        )

    def _selected_holder(self, leaf: Node) -> Node | None:
        """Return the selected object that draws a leaf: the leaf itself, or a clone."""
        holders = (self._selected_shapes.get(node.element) for node in leaf.lineage())
        return next(filter(None, holders), None)

    def captions_near(self, points: Sequence[Point], ems: float) -> list[Caption]:
        """Return those that are within so many of their own ems of one of the points."""
        near = (c for point in points for c in self._captions.near(point, 0))
        return [c for c in dict.fromkeys(near) if min(map(c.box.distance, points)) <= ems * c.em]

    def strokes_meeting(self, box: Box) -> list[Stroke]:
        return self._strokes.meeting(box)

    def strokes_ending_at(self, point: Point, slack: float) -> list[Stroke]:
        near = self._strokes.near(point, slack)
        return [stroke for stroke in near if stroke.has_end_at(point, slack)]

    def with_casings(self, strokes: Sequence[Stroke]) -> list[Stroke]:
        return [*strokes, *(casing for stroke in strokes for casing in self.casings[stroke])]

    def shapes_at_end(self, stroke: Stroke, end: Point, em: float) -> list[Node]:
        """Return the selected shapes that are small and near enough to be the line's tip."""
        window = Box(*end, *end).grown(1.5 * em + 8 * stroke.width)
        small = (leaf for leaf in self._meeting(window, ()) if window.covers(self.box_of(leaf)))
        return list(dict.fromkeys(filter(None, map(self._selected_holder, small))))

    def has_arrowhead(self, stroke: Stroke, end: Point, em: float) -> bool:
        """Tell whether a line has an arrowhead at this end, either its own or a loose one."""
        if has_own_arrowhead(stroke, end):
            return True
        back = complex(*end) + stroke.heading(end)
        shapes = [node for node in self.shapes_at_end(stroke, end, em) if node is not stroke.node]
        return bool(loose_arrowhead(shapes, end, (back.real, back.imag), stroke, em).pieces)

    def box_of(self, leaf: Node) -> Box:
        return self._artwork.boxes[leaf]

    def artwork_near(self, point: Point, reach: float, lines: Container[Element]) -> list[Node]:
        """Return the artwork whose box is within reach, as a part may be a bare outline."""
        return self._meeting(Box(*point, *point).grown(reach), lines)

    def artwork_at(self, point: Point, reach: float, lines: Container[Element]) -> Iterator[Node]:
        """Yield the artwork that has paint within reach."""
        near = self.artwork_near(point, reach, lines)
        return (leaf for leaf in near if self._artwork.paints(leaf, point, reach))

    def is_clear(self, point: Point, reach: float, lines: Container[Element]) -> bool:
        """Tell whether there is only paper here, a photograph, or a plain panel behind labels."""
        for leaf in self.artwork_at(point, reach, lines):
            if leaf not in self._backdrops:
                self._backdrops[leaf] = self._is_backdrop(leaf)
            if not self._backdrops[leaf]:
                return False
        return True

    def _meeting(self, box: Box, lines: Container[Element]) -> list[Node]:
        met = self._artwork.meeting(box)
        return [n for n in met if n.element not in lines and n.element not in self._lettering]

    def _is_backdrop(self, leaf: Node) -> bool:
        if leaf.tag in PICTURES or is_painted(leaf, "stroke"):
            return leaf.tag in PICTURES
        if paint_of(leaf, "fill") == WHITE:
            return True
        box = self.box_of(leaf)
        held = (self.box_of(other) for other in self._meeting(box, {leaf.element}))
        captions = [caption for caption in self._captions.meeting(box) if box.within(caption.box)]
        return leaf.tag == "rect" and len(captions) > 1 and not any(map(box.covers, held))


def _leaves_of(captions: list[Caption]) -> set[Element]:
    nodes = (node for caption in captions for node in caption.nodes)
    return {leaf.element for node in nodes for leaf in node.leaves()}


def _without_cell_boxes(captions: list[Caption], selection: Selection) -> list[Caption]:
    """Boxes that touch each other are the cells of a table, and belong to no caption."""
    boxed = [caption for caption in captions if caption.boxed]
    index = BoxIndex({caption: caption.box for caption in boxed})
    cells = _leaves_of([c for c in boxed if len(index.meeting(c.box.grown(0.05 * c.em))) > 1])
    if not cells:
        return captions
    return with_boxes(selection.captions, [n for n in selection.others if n.element not in cells])


def _find_casings(strokes: list[Stroke]) -> dict[Stroke, list[Stroke]]:
    """Return the casings of each stroke. They may be anywhere in the stacking order."""
    index = BoxIndex({stroke: stroke.box.grown(stroke.width) for stroke in strokes})
    casings: dict[Stroke, list[Stroke]] = {stroke: [] for stroke in strokes}
    for casing in strokes:
        near = index.near(casing.ends[0], casing.width)
        lines = [line for line in near if _is_casing_of(casing, line)]
        if lines:
            casings[min(lines, key=lambda line: line.width)].append(casing)
    return casings


def _is_casing_of(casing: Stroke, line: Stroke) -> bool:
    """A casing is the same line again, wider and in another colour. A white one may be shorter."""
    slack = casing.width
    if casing.color == line.color or not line.width < slack <= _WIDEST_CASING * line.width:
        return False
    if not line.box.grown(slack).covers(casing.box):
        return False
    is_as_long = all(casing.distance(end) < slack for end in line.ends)
    return (is_as_long or casing.color == WHITE) and all(
        line.distance(point) < slack for point in casing.samples
    )
