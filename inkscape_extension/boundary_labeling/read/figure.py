"""Sites and ports, and the frames or pages that they belong to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bl_engine import SIDES
from bl_engine.model import Side

from .. import limits
from ..callouts.type_size import usual_font_size
from ..errors import InputError
from ..options import Options
from ..store import callouts, marks
from ..store import sites as stored_sites
from ..store.callouts import CalloutRecord
from ..svg import shapes
from ..svg.css import Style, declarations
from ..svg.document import Element, classes, describe
from ..svg.paint import geometric_box, is_painted
from ..svg.plane import Box, Point
from ..svg.tree import PICTURES, SHAPES, Drawing, Node
from .patch import Patch
from .rings import rings_round_parts

LINE_PROPERTIES = ("stroke", "stroke-width", "stroke-dasharray")
#: A site up to this many ems across is a marker, such as a dot, ring or cross.
_MARKER_EMS = 2.0


@dataclass(eq=False)
class Marker:
    """A site or a port."""

    node: Node
    box: Box
    #: What is seen of a site that is a part, and not a small marker.
    patch: Patch | None = None
    #: Points well inside the patch, at any of which a leader may start. The best is first.
    inside: tuple[Point, ...] = ()
    #: How the site was drawn last time, here or in the file that it was copied from.
    record: CalloutRecord | None = None
    #: Whether it belongs to a copy of a figure whose original is in this file too.
    is_copy: bool = False

    @property
    def element(self) -> Element:
        return self.node.element

    @property
    def id(self) -> str:
        return self.element.get("id", "")

    @property
    def point(self) -> Point:
        return self.inside[0] if self.inside else self.box.centre

    @property
    def spots(self) -> tuple[Point, ...]:
        return self.inside[1:]

    @property
    def radius(self) -> float:
        """The radius of the dot that shows the site."""
        return 0.0 if self.inside or is_part(self.node, self.box) else self.box.size / 2

    def to_edge(self, points: Sequence[Point]) -> tuple[Point, ...]:
        """Return a leader from this site, without the stretch that lies on its part."""
        return self.patch.to_edge(points) if self.patch else tuple(points)

    @property
    def number(self) -> str:
        return marks.own_number(self.element)

    @property
    def group(self) -> str:
        return marks.group_of(self.element)

    @property
    def line_style(self) -> Style:
        """The look of the drawn line that its leader stands in for."""
        style = declarations(self.element.get(marks.LINE, ""))
        return {name: value for name, value in style.items() if name in LINE_PROPERTIES}

    @property
    def tip(self) -> str:
        return "arrow" if self.element.get(marks.TIP) == "arrow" else ""

    @property
    def prefers(self) -> Side | None:
        return next((side for side in SIDES if side == self.element.get(marks.SIDE)), None)

    @property
    def text(self) -> str:
        """What a site says of itself. A label that the user has retyped outranks it."""
        return stored_sites.name_of(self.element)

    @property
    def name(self) -> str:
        return describe(self.element, self.text)

    @property
    def held(self) -> tuple[Side, ...]:
        return tuple(side for side in SIDES if marks.inherits(self.element, marks.HELD[side]))

    @property
    def port_id(self) -> str:
        """The id of the port that the site is tied to, if there is one."""
        return self.element.get(marks.PORT_ID, "").strip().removeprefix("#")

    @property
    def is_region(self) -> bool:
        return marks.REGION in classes(self.element)

    @property
    def sliding(self) -> bool:
        return marks.inherits(self.element, marks.SLIDING)


@dataclass(eq=False)
class Figure:
    """Sites that are laid out together. `frame` is None unless one is marked."""

    frame: Box | None
    name: str
    sites: list[Marker] = field(default_factory=list)
    ports: list[Marker] = field(default_factory=list)
    #: The box of its artwork, if it shares its page with other figures and has no frame.
    ground: Box | None = None
    #: The rectangle that its labels and leaders stay inside.
    within: Box | None = None
    #: The options that it is drawn with, those of its preset included.
    options: Options = field(default_factory=Options)
    #: The share of its usual size that the type has, where labels must shrink to fit.
    shrink: float = 1.0

    @property
    def kind(self) -> str:
        """The word that goes before its name in a message."""
        return "frame" if self.frame else "figure"


def markers(drawing: Drawing, role: str) -> list[Marker]:
    marked_points = []
    for node in marks.marked(drawing, role):
        if role == marks.SITE and not node.shown:
            continue
        box = geometric_box(node)
        if box is None:
            raise InputError(
                f"{role[3:].capitalize()} {describe(node.element)} draws nothing, so it has no "
                "centre. Unmark it, or delete it."
            )
        spots = _middles_of_edges(box) if marks.REGION in classes(node.element) else ()
        marked_points.append(Marker(node, box, inside=spots, record=callouts.read(node.element)))
    return _ranked(marked_points)


def _middles_of_edges(box: Box) -> tuple[Point, ...]:
    x, y = box.centre
    return (box.left, y), (box.right, y), (x, box.top), (x, box.bottom)


def _ranked(marked_points: list[Marker]) -> list[Marker]:
    """Our dots lie in many groups. Among themselves, they keep the order that they were made in."""
    ranks = {marker: rank for marker in marked_points if (rank := marks.rank(marker.element))}
    dots = iter(sorted(ranks, key=ranks.__getitem__))
    return [next(dots) if marker in ranks else marker for marker in marked_points]


def is_part(node: Node, box: Box) -> bool:
    """Tell whether a site is more than a marker. A text, or a shape with no paint, is not."""
    page = node.drawing.page
    if {marks.POINT, marks.REGION} & set(classes(node.element)):
        return False
    em = usual_font_size(page.box, page.px)
    if box.size <= _MARKER_EMS * em:
        return node.element in rings_round_parts(node.drawing, em, _MARKER_EMS * em)
    return any(
        leaf.tag in PICTURES
        or (leaf.tag in SHAPES and (is_painted(leaf, "fill") or is_painted(leaf, "stroke")))
        for leaf in node.leaves()
    )


def frames(drawing: Drawing) -> list[Figure]:
    """Return the marked frames, smallest first, so that an inset comes before its surround."""
    nodes = marks.marked(drawing, marks.FRAME)
    limits.enforce(len(nodes), limits.FRAMES, "There are too many frames")
    named = [(frame_box(node), describe(node.element)) for node in nodes]
    return [
        Figure(*pair) for pair in sorted(named, key=lambda pair: pair[0].width * pair[0].height)
    ]


def frame_box(node: Node) -> Box:
    name, box = describe(node.element), geometric_box(node)
    if box is None or min(box.width, box.height) <= 1e-9 * max(box.size, 1e-3):
        raise InputError(f"Frame {name} is empty. Give it a width and a height.")
    leaves = [leaf for leaf in node.leaves() if leaf.tag in SHAPES or leaf.tag == "image"]
    # Every side of an upright rectangle, rounded or not, has a stretch on its bounding box.
    ends = [
        leaf.matrix.apply(part.cubics[:, ::3]) for leaf in leaves for part in shapes.subpaths(leaf)
    ]
    edges = np.concatenate([np.empty((0, 2, 2)), *ends])
    on_side = [
        (np.abs(edges[:, :, k % 2] - value) < 1e-4 * box.size).all(axis=1).any()
        for k, value in enumerate(box)
    ]
    if sum(on_side) < 3:
        raise InputError(
            f"Frame {name} is rotated, skewed or not a rectangle. Mark an upright rectangle."
        )
    return box


def nearest_side(frame: Box, port: Marker) -> tuple[Side, float]:
    """Return the side that a port snaps to, and its distance. A slider takes one it lies along."""
    sides = SIDES
    if port.sliding and port.box.width != port.box.height:
        sides = SIDES[2:] if port.box.width > port.box.height else SIDES[:2]
    distances = {side: side_box(frame, side).distance(port.point) for side in sides}
    return min(distances.items(), key=lambda item: item[1])


def side_box(frame: Box, side: Side) -> Box:
    opposite = SIDES[SIDES.index(side) ^ 1]
    return frame._replace(**{opposite: getattr(frame, side)})


def panels(drawing: Drawing, sites: list[Marker], ports: list[Marker]) -> list[Figure]:
    """Return a figure for every marked frame, or else for each page, with its sites and ports."""
    figures = frames(drawing)
    if not figures:
        page = drawing.page
        figures = [Figure(None, f"of page {k + 1}") for k in range(len(page.boxes))]
        for site in sites:
            figures[page.holding(site.box)].sites.append(site)
        for port in ports:
            figures[page.holding(port.box)].ports.append(port)
        return figures
    boxes = [(figure.frame, figure) for figure in figures if figure.frame]
    for site in sites:
        frame, home = _home(site, boxes)
        site.inside = tuple(filter(frame.surrounds, site.inside))
        home.sites.append(site)
    for port in ports:
        # Where two frames share a side, the one with sites has the better claim.
        _, home = min(boxes, key=lambda b: (nearest_side(b[0], port)[1], not b[1].sites))
        home.ports.append(port)
    return figures


def _home(site: Marker, frames: list[tuple[Box, Figure]]) -> tuple[Box, Figure]:
    """Return the smallest frame that the site is inside, or failing that, on the edge of."""
    for slack in (0, 1e-3):
        for point in site.inside or (site.point,):
            for frame, figure in frames:
                if (grown := frame.grown(slack * frame.size)).surrounds(point):
                    return grown, figure
    raise InputError(
        f"Site {site.name} is outside every frame. Move it inside, enlarge the frame, or unmark it."
    )
