"""Drawing one figure's questions: a blank at each leader, or numbers and a list of blanks."""

from __future__ import annotations

from dataclasses import dataclass, replace

from bl_engine import Leader

from ..callouts.blanks import fit_blanks, heading_blank, number_spot
from ..callouts.boxes import Box, Point, union
from ..callouts.colors import Color
from ..callouts.contrast import ground_color
from ..callouts.counting import natural
from ..callouts.legend import Row, Table
from ..callouts.legend_place import Room, place_legend
from ..callouts.widths import MIDDLE, advance
from ..draw.figure_texts import FigureTexts
from ..draw.grounds import plate_shape, rectangle
from ..draw.legend_place import drawn_boxes
from ..read.look import Look
from ..store import marks
from ..svg.css import Style, inline
from ..svg.document import Document, Element

#: The class of a line to write on.
BLANK = "bl-blank"
#: The size of a blank in a list, in ems.
_LISTED_LENGTH, _LISTED_HEIGHT = 11.0, 1.7


@dataclass(frozen=True)
class _Pen:
    """Draws into a figure's group of the worksheet."""

    document: Document
    group: Element
    look: Look
    paper: Color

    def blank(self, box: Box) -> None:
        """Draw a line to write on. A pale band over it keeps it from looking like a leader."""
        band = rectangle(box, self.look)
        tint = {"fill": self.look.text_color, "fill-opacity": "0.07", "stroke": "none"}
        self._add(band.tag, band.attributes, tint)
        left, bottom, right = map(self.look.number, (box.left, box.bottom, box.right))
        path = {"class": BLANK, "d": f"M {left},{bottom} L {right},{bottom}"}
        self._add("path", path, {"fill": "none", **self._outline})

    def plate(self, box: Box) -> None:
        shape = plate_shape(box, self.look)
        fill = ground_color(self.look.theme.resolve(self.look.text_color), self.paper)
        self._add(
            shape.tag, {"class": marks.PLATE, **shape.attributes}, {"fill": fill, **self._outline}
        )

    def number(self, number: str, middle: Point, anchor: str) -> None:
        x, y = map(self.look.number, (middle[0], middle[1] + MIDDLE * self.look.em))
        style = {**self.look.text_style, "direction": "ltr", "text-anchor": anchor}
        self._add("text", {"x": x, "y": y}, style).text = number

    @property
    def _outline(self) -> Style:
        return {"stroke": self.look.text_color, "stroke-width": self.look.number(self.look.em / 20)}

    def _add(self, name: str, attributes: dict[str, str], style: Style) -> Element:
        return self.document.make(name, {**attributes, "style": inline(style)}, self.group)


def draw_questions(
    document: Document, group: Element, texts: FigureTexts, room: Room, paper: Color
) -> list[Box]:
    """Draw into a group whose answers have been removed. Return the boxes of what was drawn."""
    look = replace(texts.look, bold=False)
    pen = _Pen(document, group, look, paper)
    if look.options.numbered:
        items = texts.numbering.items
        drawn = {item.number for item in items if not texts.leaders.keys().isdisjoint(item.sites)}
        return (
            [_draw_list(pen, sorted(drawn, key=natural), _beside(room, drawn_boxes(texts)))]
            if drawn
            else []
        )
    leaders = [leader for leader in texts.leaders.values() if leader.joins is None]
    if not leaders:
        return []
    lines = [leader.points for leader in texts.leaders.values()]
    # Where the answers stand on the picture, their blanks may too.
    on_picture = any(room.has_ink(label.box) for label in texts.callouts.values())
    blanks = fit_blanks(leaders, lines, look.em, lambda box: _is_free(box, room, look, on_picture))
    if blanks is None:
        return _draw_numbers_and_list(pen, leaders, _beside(room, drawn_boxes(texts)))
    for heading in texts.headings.values():
        box = heading_blank(heading.box, blanks, lines)
        blanks += [box] if box and _is_free(box, room, look, on_picture) else []
    for box in blanks:
        if room.has_ink(box):
            pen.plate(box)
        pen.blank(box)
    return blanks


def _beside(room: Room, boxes: list[Box]) -> Room:
    """Return the room for a list, which has to keep clear of the figure's own callouts too."""
    return replace(
        room, figure=union([room.figure, *boxes]) or room.figure, taken=[*room.taken, *boxes]
    )


def _is_free(box: Box, room: Room, look: Look, on_picture: bool) -> bool:
    if room.page and (room.is_fixed or look.options.keep_page) and not room.page.covers(box):
        return False
    return not any(map(box.within, room.taken)) and (on_picture or not room.has_ink(box))


def _draw_numbers_and_list(pen: _Pen, leaders: list[Leader], room: Room) -> list[Box]:
    em, boxes = pen.look.em, []
    numbers = [str(count) for count in range(1, len(leaders) + 1)]
    for number, leader in zip(numbers, leaders):
        boxes.append(box := number_spot(leader, (advance(number) + 0.6) * em, 1.3 * em))
        if room.has_ink(box):
            pen.plate(box)
        pen.number(number, box.centre, "middle")
    return [*boxes, _draw_list(pen, numbers, _beside(room, boxes))]


def _draw_list(pen: _Pen, numbers: list[str], room: Room) -> Box:
    em = pen.look.em
    table = Table([Row("", _LISTED_LENGTH * em, _LISTED_HEIGHT * em, n) for n in numbers], em)
    ways = [table.split(count) for count in range(table.most_columns(room.widest), 0, -1)]
    sizes = [table.size(columns) for columns in ways]
    way, corner = place_legend(sizes, room, em)
    for row, left, top, _, _ in table.place(ways[way], corner):
        blank = Box.sized(left + table.name_start, top, row.width, row.height)
        pen.number(row.number, (left + table.number_end, blank.bottom - 0.45 * em), "end")
        pen.blank(blank)
    return Box.sized(*corner, *sizes[way])
