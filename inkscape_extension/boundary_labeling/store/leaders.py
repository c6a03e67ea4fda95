"""The leaders in the output: where they run, and the layout that each one records."""

from __future__ import annotations

from dataclasses import astuple, dataclass

from bl_engine import SIDES, Frame, Leader
from bl_engine.model import Side

from ..errors import InputError
from ..svg import shapes
from ..svg.document import Element
from ..svg.plane import Matrix, Point
from ..svg.tree import Drawing
from . import marks
from .lines import Line

#: On a leader: its side, turn, wrap, clutter, label box and points, with every digit.
LAYOUT = "data-bl-layout"


@dataclass(frozen=True)
class Trace:
    """A leader as it stands in the drawing, in the root's units."""

    #: The ids of its site and its port.
    site: str
    port: str
    line: Line
    element: Element
    #: The map from its own coordinates, which its width is in.
    matrix: Matrix

    @property
    def start(self) -> Point:
        return self.line.start

    @property
    def end(self) -> Point:
        return self.line.end


def traces(drawing: Drawing) -> list[Trace]:
    """Return every leader whose line can be read."""
    readable = []
    for element in drawing.document.with_class(marks.LEADER):
        node = drawing.node(element)
        try:
            parts = shapes.subpaths(node) if node.tag in ("path", "polyline", "line") else []
        except InputError:
            continue
        if parts:
            site, port = element.get(marks.SITE_ID, ""), element.get(marks.PORT_ID, "")
            readable.append(
                Trace(site, port, Line.of(parts).mapped(node.matrix), element, node.matrix)
            )
    return readable


def encode_layout(leader: Leader) -> str:
    numbers = (
        [leader.turned, leader.wrap, leader.clutter],
        astuple(leader.label) if leader.label else (),
        [value for point in leader.points for value in point],
    )
    parts = (" ".join(repr(float(v) + 0).removesuffix(".0") for v in part) for part in numbers)
    return ";".join([leader.side, *parts])


def decode_layout(record: str) -> Leader | None:
    """Return None if the record is damaged."""
    name, *parts = record.split(";")
    try:
        (turned, wrap, clutter), box, path = numbers = [list(map(float, p.split())) for p in parts]
        (side,) = (side for side in SIDES if side == name)
        label = Frame(*box) if box else None
    except (ValueError, TypeError):
        return None
    if len(path) < 4 or not all(abs(value) < 1e100 for part in numbers for value in part):
        return None
    points = tuple(zip(path[::2], path[1::2]))
    return Leader(0, -1, side, points, label, bool(turned), max(0, int(wrap)), clutter=clutter)


def box_beyond(end: Point, side: Side, width: float, height: float) -> Frame:
    """Return the box of a label that stands right beyond a leader's end, and centred on it."""
    left = end[0] - width * {"left": 1, "right": 0}.get(side, 0.5)
    top = end[1] - height * {"top": 1, "bottom": 0}.get(side, 0.5)
    return Frame(left, top, left + width, top + height)
