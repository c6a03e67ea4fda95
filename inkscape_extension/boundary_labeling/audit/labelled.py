"""The leaders, labels and obstacles of a labelled file, as the rules see them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely import LineString
from shapely.geometry.base import BaseGeometry as Geometry

from ..options import Options
from ..read.artwork import Sight
from ..read.figure import Figure, Marker
from ..store import marks, output
from ..svg import shapes
from ..svg.document import classes
from ..svg.paint import Painter
from ..svg.plane import Box, Point
from ..svg.tree import Drawing, Node
from .shapes import Region

BALLOON, HALO = "bl-balloon", "bl-halo"


@dataclass(frozen=True, eq=False)
class Leader:
    """A leader as it is drawn, in the root's units."""

    node: Node
    site: Marker | None
    port: Marker | None
    line: LineString
    width: float
    name: str
    #: This is equal for the leaders of one fork, and for no others.
    fork: object
    #: The options that its figure was drawn with.
    options: Options
    #: Whether the user has pinned its label, so that it may end anywhere.
    to_pin: bool

    @property
    def by_hand(self) -> bool:
        """Whether the user has shaped it."""
        return marks.PINNED in classes(self.node.element)

    @property
    def ends_on_frame(self) -> bool:
        """Whether its figure's labels stand round a frame, and not where the artwork allows."""
        return output.place_of(self.node.element) == "frame"

    @property
    def start(self) -> Point:
        return self.line.coords[0][0], self.line.coords[0][1]

    @property
    def end(self) -> Point:
        return self.line.coords[-1][0], self.line.coords[-1][1]


@dataclass(frozen=True, eq=False)
class Label:
    """A label, a group's heading or a legend's entry, as the readers of one language see it."""

    node: Node
    sites: list[Marker]
    leaves: list[Node]
    #: What it surely covers, and the most that it may: they differ where text is estimated.
    shape: Geometry
    outer: Geometry
    name: str
    #: The plate that it stands on, if it has one.
    plate: Node | None

    @property
    def box(self) -> Box:
        return Box(*self.shape.bounds)

    def has(self, token: str) -> bool:
        return token in classes(self.node.element)


class Obstacle(NamedTuple):
    """A marked obstacle: what it surely covers, and the most that it may."""

    name: str
    region: Region
    outer: Region


@dataclass(frozen=True)
class Labelled:
    """All that the rules ask about a file."""

    drawing: Drawing
    #: The version of the format in which it was labelled.
    format: int
    #: Every frame, or else every page.
    figures: list[Figure]
    sites: list[Marker]
    #: The ports, by the ids that leaders and pins know them by.
    ports: dict[str, Marker]
    leaders: list[Leader]
    #: The labels, by language. The empty code is for the readers of any other.
    labels: dict[str, list[Label]]
    obstacles: list[Obstacle]
    painter: Painter
    #: The artwork of each page, where it could be rendered.
    sights: list[Sight]
    #: The size of the smallest frame. Tolerances are shares of it.
    size: float
    em: float
    #: What went wrong in looking at the artwork, such as a linked picture that was not read.
    warnings: list[str]

    def options_of(self, site: Marker) -> Options:
        """Return the options of the site's leader, or else those of the nearest one."""
        nearest = min(self.leaders, key=lambda one: math.dist(one.start, site.point), default=None)
        return nearest.options if nearest else Options()

    def sight_at(self, point: Point) -> Sight | None:
        return min(self.sights, key=lambda sight: sight.grid.box.distance(point), default=None)


def is_region(site: Marker) -> bool:
    return marks.REGION in classes(site.element)


def shown(drawing: Drawing, token: str) -> list[Node]:
    """Return the visible objects that have this class."""
    return [node for node in map(drawing.node, drawing.document.with_class(token)) if node.shown]


def line_of(node: Node, size: float) -> LineString | None:
    """Return a path as a polyline. `size` is that of its figure."""
    pieces = shapes.subpaths(node) if node.tag in ("path", "polyline", "line") else []
    points = np.concatenate([np.empty((0, 2)), *(part.flattened(1e-5 * size) for part in pieces)])
    if len(points) == 1:
        points = points.repeat(2, axis=0)
    return LineString(node.matrix.apply(points)) if len(points) else None
