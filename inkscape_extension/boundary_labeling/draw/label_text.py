"""The element that shows a label, and how it is set at the end of its leader."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from bl_engine import Leader

from ..options import AUTO
from ..problem.labels import NEAR, Label
from ..read.look import Look
from ..read.texts import first_letter, fresh_node, versions
from ..store import labels, marks, styles
from ..svg import values
from ..svg.css import Style
from ..svg.document import Element, classes, put
from ..svg.paint import is_painted
from ..svg.plane import Box, Matrix, Point
from ..svg.tree import TEXTS, Drawing, Node
from . import lines, own_labels
from .lines import Hold

#: The attribute that hides an element from screen readers.
HIDDEN_FROM_READERS = "aria-hidden"
#: The direction in which each side faces.
OUTWARD = {"left": (-1, 0), "right": (1, 0), "top": (0, -1), "bottom": (0, 1)}
_SHARE = {"left": 0.0, "middle": 0.5, "right": 1.0}
#: How far a plate reaches above and below its text, in ems. At the sides it reaches the leader.
_PLATE_PADDING = 0.2


@dataclass(eq=False)
class LabelText:
    """`typeset` labels are texts whose anchor and lines are ours to set. The rest move whole."""

    drawing: Drawing
    element: Element
    look: Look
    typeset: bool
    #: Whether it lives in the output layer.
    generated: bool
    #: Its body where it stands now.
    box: Box = Box(0, 0, 0, 0)
    #: The width of a typeset label in each language, where that was measured and not estimated.
    widths: dict[str, float] = field(default_factory=dict)
    #: The diameter of the circle round it, if it is in a balloon.
    balloon: float = 0.0
    #: Copies of it whose lines break elsewhere.
    other_breaks: list[LabelText] = field(default_factory=list)
    #: The two ends of a text that the user has slanted.
    ends: tuple[Point, ...] = ()
    #: Whether all its neighbours have its slant, so that each may lean over the next.
    leans: bool = False
    has_plate: bool = False
    #: The shape that the user has drawn round it: "box", "circle" or nothing.
    own_outline: str = ""
    #: Whether it has been set on end.
    turned: bool = False

    @property
    def pinned(self) -> bool:
        return marks.PINNED in classes(self.element)

    @property
    def is_number(self) -> bool:
        return marks.NUMBER in classes(self.element)

    @property
    def node(self) -> Node:
        return fresh_node(self.drawing, self.element)

    @property
    def measured(self) -> Label:
        """The label as a plain value, for the layout."""
        wraps = tuple(other.measured.size for other in self.other_breaks)
        return Label(
            self.box,
            self.look.em,
            self.is_number,
            self.pinned,
            self._diameter,
            self.ends,
            self.leans,
            wraps,
            self.extent if self._must_be_touched else None,
        )

    @property
    def extent(self) -> Box:
        """Its box, with its plate if it has one."""
        along, across = NEAR * self.look.em, _PLATE_PADDING * self.look.em
        if not self.has_plate:
            return self.box
        return self.box.grown(across, along) if self.turned else self.box.grown(along, across)

    @property
    def _diameter(self) -> float:
        return self.box.size if self.own_outline == "circle" else self.balloon

    @property
    def _must_be_touched(self) -> bool:
        return self.has_plate or self.own_outline == "box"

    @property
    def _margin(self) -> float:
        return 0.0 if self.own_outline else NEAR * self.look.em

    @property
    def has_own_ground(self) -> bool:
        """Whether the user gave it a box or an outline. Letters turned to paths count as that."""
        leaves = self.node.leaves()
        return any(leaf.tag not in TEXTS or is_painted(leaf, "stroke") for leaf in leaves)

    @property
    def color(self) -> str:
        leaf = next(self.node.leaves(), self.node)
        return first_letter(leaf).style.get("fill", "black")

    @property
    def chosen_color(self) -> bool:
        """Whether the user chose it, by the option or on the label itself."""
        if self.look.options.given.get("text_color", AUTO) != AUTO:
            return True
        if self.generated and (texts := versions(self.element)):
            return any("fill" in styles.own_style(text) for text in texts.values())
        return True

    def paint(self, style: Style) -> None:
        """Add to its style until the next run. What the user changed on a generated text stays."""
        if self.generated and (texts := versions(self.element)):
            for text in texts.values():
                styles.add_style(text, style)
        else:
            own_labels.paint(self.node, style)

    def place(self, leader: Leader) -> None:
        """Set it in the box that the engine chose, with its lines flush on the leader's side."""
        if leader.wrap and self.other_breaks:
            self._break_as(self.other_breaks[leader.wrap - 1])
        room = Box(*vars(leader.label).values()) if leader.label else self._room_beyond(leader)
        alignment, end = _alignment(leader, room), leader.points[-1]
        if self.pinned:
            texts = lines.version_nodes(self.node).values() if self.generated else ()
            if not any(map(lines.safe_alignment, texts)):
                own_labels.flush(self.node, self.box, alignment)
        elif self._diameter:
            self.put(_beyond(leader, self._diameter / 2), "middle")
        elif self.ends:
            self._hang(leader)
        elif leader.turned and not self.is_number:
            # Turned text reads upwards, so it starts at the leader on top, and ends there below.
            way = 1 if leader.side == "top" else -1
            # The leader may meet it a little off centre, so its box decides where it stands.
            pivot = room.centre[0], end[1]
            spot = pivot[0] + way * self._margin, pivot[1]
            self.put(spot, "left" if way > 0 else "right", pivot)
        else:
            alignment = "middle" if self.is_number and _is_slanted(leader) else alignment
            inner = room.grown(-self._margin, 0)
            spot = inner.left + _SHARE[alignment] * inner.width, room.centre[1]
            self.put(
                self._touching(end, spot, alignment) if self._must_be_touched else spot, alignment
            )

    def _touching(self, end: Point, spot: Point, alignment: str) -> Point:
        """Return the spot, moved just so far that the plate reaches the leader's end."""
        plate = self.extent.moved(*self._shift_to(spot, alignment))
        dx = min(end[0] - plate.left, 0) + max(end[0] - plate.right, 0)
        dy = min(end[1] - plate.top, 0) + max(end[1] - plate.bottom, 0)
        return spot[0] + dx, spot[1] + dy

    def _shift_to(self, spot: Point, alignment: str) -> Point:
        held = self.box.left + _SHARE[alignment] * self.box.width
        return spot[0] - held, spot[1] - self.box.centre[1]

    def _room_beyond(self, leader: Leader) -> Box:
        (x, y), (width, height) = leader.points[-1], self.measured.size
        dx, dy = OUTWARD[leader.side]
        return Box(x, y, x, y).grown(width / 2, height / 2).moved(dx * width / 2, dy * height / 2)

    def _break_as(self, other: LabelText) -> None:
        texts = versions(self.element)
        for code, source in versions(other.element).items():
            rows = marks.stored_text(source).splitlines()
            lines.write(
                self.drawing.document, texts[code], rows, fresh_node(self.drawing, source).font_size
            )
        self.box, self.widths = other.box, other.widths

    def _hang(self, leader: Leader) -> None:
        """Bring the nearer end of a slanted text to the leader."""
        (dx, dy), (x, y) = OUTWARD[leader.side], leader.points[-1]
        near = min(self.ends, key=lambda end: dx * end[0] + dy * end[1])
        reach = 0.55 * self.look.em
        self._move(Matrix.translation(x + dx * reach - near[0], y + dy * reach - near[1]))

    def put(self, spot: Point, alignment: str, pivot: Point | None = None) -> None:
        """Bring the body's left, middle or right to the spot, then turn it about the pivot."""
        (dx, dy), self.turned = self._shift_to(spot, alignment), pivot is not None
        turn = "rotate(-90 {} {})".format(*map(self.look.number, pivot)) if pivot else ""
        move = values.transform(turn) @ Matrix.translation(dx, dy)
        if self.typeset:
            # It was measured with its first baseline at 0.
            lines.position_versions(self.node, self.look, self._holds(alignment, spot[0]), dy)
            put(self.element, "transform", turn)
            self.box = move.box(self.box)
        else:
            own_labels.flush(self.node, self.box, alignment)
            self._move(move)

    def _holds(self, alignment: str, x: float) -> dict[str, Hold]:
        """Return how to hold each language so that its left, middle or right comes to x."""
        holds = {}
        for code, version in lines.version_nodes(self.node).items():
            width = self.widths.get(code, 0.0)
            safe = (lines.safe_alignment(version) if width else None) or alignment
            shift = (_SHARE[safe] - _SHARE[alignment]) * width
            holds[code] = Hold(safe, x + shift)
        return holds

    def _move(self, move: Matrix) -> None:
        labels.place(self.node, move)
        self.box = move.box(self.box)


def _alignment(leader: Leader, room: Box) -> str:
    """Return the edge of the lines that is nearest to the leader's end."""
    if leader.side in ("left", "right"):
        return "right" if leader.side == "left" else "left"
    share = (leader.points[-1][0] - room.left) / room.width
    return "left" if share < 0.4 else "right" if share > 0.6 else "middle"


def _is_slanted(leader: Leader) -> bool:
    (x, y), (u, v) = leader.points[-2:]
    return min(abs(u - x), abs(v - y)) > 1e-6 * math.hypot(u - x, v - y)


def _beyond(leader: Leader, distance: float) -> Point:
    """Return the point that the leader would reach if it went on."""
    (x, y), (u, v) = leader.points[-2:]
    length = math.hypot(u - x, v - y)
    dx, dy = ((u - x) / length, (v - y) / length) if length else OUTWARD[leader.side]
    return u + dx * distance, v + dy * distance
