"""The marked obstacles, as outlines for the engine."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import numpy as np

from bl_engine import Obstacle

from .. import limits
from ..store import marks
from ..svg import text
from ..svg.document import describe
from ..svg.paint import Painter
from ..svg.plane import Box, Floats
from ..svg.tree import Drawing, Node


@dataclass(frozen=True)
class Barrier:
    """An obstacle, with its box."""

    obstacle: Obstacle
    box: Box

    @classmethod
    def of_box(cls, box: Box, name: str) -> Barrier:
        return cls(Obstacle([box.corners], name=name), box)

    @classmethod
    def of_line(cls, points: Floats, name: str) -> Barrier:
        return cls(Obstacle(lines=[points], name=name), Box.around(points))


def obstacles(drawing: Drawing) -> list[Node]:
    """Return the marked obstacles. They are counted, as outlining too many takes minutes."""
    nodes = marks.marked(drawing, marks.OBSTACLE)
    shapes = islice((leaf for node in nodes for leaf in node.leaves()), limits.OBSTACLE_SHAPES + 1)
    what, way_out = "The obstacles have too many shapes", "Mark one outline round them instead."
    limits.enforce(sum(1 for _ in shapes), limits.OBSTACLE_SHAPES, what, way_out)
    return nodes


def barriers(
    drawing: Drawing, nodes: list[Node], measure: text.Measure, size: float
) -> list[Barrier]:
    """Outline the obstacles. `size`, that of the smallest frame, sets how closely."""
    painter, without = Painter(measure, 1.5e-5 * size), marks.apart_from_artwork(drawing)
    outlined = []
    for node in nodes:
        areas = painter.areas(node, without)
        parts = [
            Obstacle(area.paths, fill_rule=area.rule) if area.rule else Obstacle(lines=area.paths)
            for area in areas
        ]
        if parts:
            box = Box.around(np.concatenate([path for area in areas for path in area.paths]))
            outlined.append(Barrier(Obstacle(name=describe(node.element), parts=parts), box))
    return outlined
