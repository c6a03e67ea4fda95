"""A selection that may hold callouts, and what the artwork round it says about a line."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..read.underlay import Underlay
from ..svg.document import Element
from ..svg.paint import is_painted
from ..svg.plane import Box, Point
from ..svg.tree import PICTURES, Node
from .captions import Caption, Selection, with_boxes
from .strokes import Stroke, arrowhead, has_arrow_marker, paint_of, strokes_of


class Start(NamedTuple):
    """A stroke that starts at a label, at this point and this many ems from it."""

    caption: Caption
    stroke: Stroke
    point: Point
    distance: float

    @property
    def far(self) -> Point:
        return max((*self.stroke.ends, *self.stroke.corners), key=self.caption.box.distance)


class Scene:
    """Where `lines` is an argument, those objects are not counted as artwork."""

    def __init__(self, selection: Selection, underlay: Underlay) -> None:
        self._underlay = underlay
        self.captions = with_boxes(*selection)
        self.strokes = [stroke for node in selection.others for stroke in strokes_of(node)]
        self.lines = {stroke.node.element for stroke in self.strokes}
        self._others = {node.element: node for node in selection.others}
        #: Whether the user has picked out the callouts, so that they need not be told from artwork.
        self.picked = self._holds_no_artwork()
        if not self.picked:
            cells = _pieces([c for c in self.captions if _is_cell(c, self.captions)])
            loose = [node for node in selection.others if node.element not in cells]
            self.captions = with_boxes(selection.captions, loose)
        self._lettering = _pieces(self.captions)
        self._sides = np.array([(*caption.box, caption.em) for caption in self.captions])

    def captions_near(self, points: Sequence[Point], ems: float) -> list[Caption]:
        """Those that are within so many of their own ems of one of the points."""
        sides, spots = self._sides, np.array(points)[:, None]
        gaps = np.maximum(sides[:, :2] - spots, spots - sides[:, 2:4]).clip(0)
        near = (np.linalg.norm(gaps, axis=2) <= ems * sides[:, 4]).any(axis=0)
        return [self.captions[k] for k in np.flatnonzero(near)]

    def _holds_no_artwork(self) -> bool:
        """Whether there is only lettering, a few lines for each label, and small things."""
        expected, em = self.lines | _pieces(self.captions), max(c.em for c in self.captions)
        return len(self.lines) <= 4 * len(self.captions) and all(
            leaf.element in expected or box.size < 2 * em or not self._selected(leaf)
            for leaf, box in self._underlay.boxes.items()
        )

    def _selected(self, leaf: Node) -> Node | None:
        """The selected object that draws a leaf: itself, or a clone."""
        return next(filter(None, (self._others.get(n.element) for n in leaf.lineage())), None)

    def selected_near(self, point: Point, reach: float) -> list[Node]:
        """The selected shapes that lie wholly within reach of the point."""
        window = Box(*point, *point).grown(reach)
        near = self._meeting(window, ())
        small = (leaf for leaf in near if window.covers(self._underlay.boxes[leaf]))
        return list(dict.fromkeys(filter(None, map(self._selected, small))))

    def head_at(self, stroke: Stroke, end: Point, em: float) -> bool:
        """Whether a line has an arrowhead at this end: a marker, or a loose one."""
        if has_arrow_marker(stroke, end):
            return True
        back = complex(*end) + stroke.heading(end)
        small = self.selected_near(end, 1.5 * em + 8 * stroke.width)
        small = [node for node in small if node is not stroke.node]
        return bool(arrowhead(small, end, (back.real, back.imag), stroke, em)[0])

    def box_of(self, leaf: Node) -> Box:
        return self._underlay.boxes[leaf]

    def around(self, point: Point, lines: Container[Element]) -> list[Node]:
        """The artwork whose boxes hold the point."""
        return self._meeting(Box(*point, *point), lines)

    def _meeting(self, box: Box, lines: Container[Element]) -> list[Node]:
        found = self._underlay.meeting(box)
        return [n for n in found if n.element not in lines and n.element not in self._lettering]

    def artwork_at(self, point: Point, reach: float, lines: Container[Element]) -> Iterator[Node]:
        near = self._meeting(Box(*point, *point).grown(reach), lines)
        return (leaf for leaf in near if self._underlay.paints(leaf, point, reach))

    def is_among_artwork(self, point: Point, reach: float, lines: Container[Element]) -> bool:
        """Boxes are asked, not paint, as a part may be a bare outline."""
        return bool(self._meeting(Box(*point, *point).grown(reach), lines))

    def is_clear(self, point: Point, reach: float, lines: Container[Element]) -> bool:
        """Whether there is only paper here, a photograph, or a plain panel behind some labels."""
        return all(map(self._is_backdrop, self.artwork_at(point, reach, lines)))

    def _is_backdrop(self, leaf: Node) -> bool:
        if leaf.tag in PICTURES or is_painted(leaf, "stroke"):
            return leaf.tag in PICTURES
        boxes = self._underlay.boxes
        box = boxes[leaf]
        bare = not any(box.covers(boxes[other]) for other in self._meeting(box, {leaf.element}))
        lettered = sum(bool(box.within(caption.box)) for caption in self.captions) > 1
        return paint_of(leaf, "fill") == "#ffffff" or (leaf.tag == "rect" and bare and lettered)


def _pieces(captions: list[Caption]) -> set[Element]:
    return {leaf.element for caption in captions for n in caption.nodes for leaf in n.leaves()}


def _is_cell(caption: Caption, captions: list[Caption]) -> bool:
    """Boxes that touch are a table."""
    box = caption.box.grown(0.05 * caption.em)
    return caption.boxed and any(
        other.boxed and other is not caption and box.within(other.box) for other in captions
    )
