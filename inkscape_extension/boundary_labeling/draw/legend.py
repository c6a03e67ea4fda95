"""Drawing a legend: its rules, its numbers and quantities, and the names between them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..callouts.boxes import Box, union
from ..callouts.legend import PlacedRow, Row, Table, sort_into_sections
from ..callouts.legend_place import Room, Size, place_legend, place_under
from ..callouts.numbering import total
from ..callouts.quantity import format_quantity
from ..callouts.type_size import LEADING
from ..callouts.widths import MIDDLE
from ..read.look import Look
from ..read.numbering import Numbering
from ..store import marks
from ..store.legend import LegendRecord, write_row_sites
from ..svg import text
from ..svg.css import Style, inline
from ..svg.document import Document, Element, add_class
from .figure_texts import Legend
from .label_text import LabelText


class _Content(NamedTuple):
    """The label that words a row, and the ids of the part's sites. A heading has none."""

    label: LabelText
    site_ids: tuple[str, ...] = ()


def legend_size(legend: Legend, numbering: Numbering, look: Look) -> Size:
    """Return the room that a pinned legend needs."""
    table = Table(list(_rows(legend)), look.em, numbering.widest, legend.numeral_size)
    return table.size_in_any_order(max(1, legend.columns))


def draw_legend(
    parent: Element, legend: Legend, numbering: Numbering, room: Room, look: Look
) -> Box:
    """Draw the legend into `parent`, and return its box."""
    rows, look = _rows(legend), replace(look, bold=False)
    table = Table(list(rows), look.em, numbering.widest, legend.numeral_size)
    most = max(1, legend.columns or table.most_columns(room.widest))
    ways = [table.split(count) for count in range(most, 0, -1)]
    sizes = [table.size(columns) for columns in ways]
    place = place_under if legend.under else place_legend
    way, corner = (0, legend.corner) if legend.corner else place(sizes, room, look.em)
    document = next(iter(rows.values())).label.drawing.document
    attributes = {
        "id": document.free_id(marks.LEGEND),
        "class": f"{marks.LEGEND} {marks.DRAWN}",
        **LegendRecord(corner, len(ways[way])).attributes(look.number),
    }
    group = document.make("g", attributes, parent)
    add_class(group, *[marks.PINNED] * bool(legend.corner), *[marks.UNDER] * legend.under)
    for placed in table.place(ways[way], corner):
        _draw_row(group, table, placed, rows[placed.row], look, legend.numerals)
    box = Box.sized(*corner, *sizes[way])
    return union([box, *(content.label.box for content in rows.values())]) or box


def _rows(legend: Legend) -> dict[Row, _Content]:
    def measured(label: LabelText) -> Row:
        return Row(text.wording(label.node), label.box.width, label.box.height)

    rows = {}
    for group, parts in sort_into_sections(legend.entries).items():
        if group:
            heading = legend.headings[group]
            rows[replace(measured(heading), is_heading=True)] = _Content(heading)
        for items in parts:
            name = legend.entries[items[0]]
            row = replace(
                measured(name), number=items[0].number, quantity=total(items, legend.sites)
            )
            rows[row] = _Content(
                name, tuple(site.id for item in items for site in legend.sites_of(item))
            )
    return rows


def _draw_row(
    group: Element, table: Table, placed: PlacedRow, content: _Content, look: Look, numerals: Style
) -> None:
    row, label, document = placed.row, content.label, content.label.drawing.document
    height, width = table.height_of(row), table.column_width
    start, way, alignment = placed.left, 1, "left"
    if table.is_mirrored:
        start, way, alignment = placed.left + width, -1, "right"
    style = {**look.text_style, "direction": "ltr", "text-anchor": "end" if way > 0 else "start"}

    is_strong = placed.is_first or row.is_heading
    _draw_rule(document, group, Box.sized(placed.left, placed.top, width, 0), is_strong, look)
    if not label.pinned:
        label.put((start + way * table.indent(row), placed.top + height / 2), alignment)
    # A row that was pinned by itself takes its number along.
    origin = getattr(label.box, alignment) - way * table.name_start
    if not row.is_heading:
        bold = {**style, **numerals, "font-weight": "bold"}
        cell = _draw_cell(group, label, row.number, origin + way * table.number_end, bold)
        write_row_sites(cell, content.site_ids)
    if label.generated:
        group.append(label.element)
    if table.has_quantities and not row.is_heading:
        quantity = format_quantity(row.quantity)
        _draw_cell(group, label, quantity, origin + way * table.quantity_end, style)
    if placed.is_last:
        rule = Box.sized(placed.left, placed.top + height, width, 0)
        _draw_rule(document, group, rule, True, look)


def _draw_cell(group: Element, name: LabelText, words: str, x: float, style: Style) -> Element:
    """Set a number or a quantity level with the first line of the row's name."""
    look, further_lines = name.look, text.wording(name.node).count("\n")
    baseline = name.box.centre[1] + (MIDDLE - further_lines * LEADING / 2) * look.em
    place = {"x": look.number(x), "y": look.number(baseline)}
    cell = _add(name.drawing.document, group, "text", place, style)
    cell.text = words
    cell.set(marks.TEXT, words)
    return cell


def _draw_rule(document: Document, group: Element, line: Box, is_strong: bool, look: Look) -> None:
    path = f"M {look.number(line.left)},{look.number(line.top)} h {look.number(line.width)}"
    style = {
        "fill": "none",
        "stroke": look.text_style["fill"],
        "stroke-width": look.number(look.em / (17 if is_strong else 30)),
        "stroke-opacity": "1" if is_strong else "0.3",
    }
    _add(document, group, "path", {"d": path}, style)


def _add(
    document: Document, group: Element, name: str, attributes: dict[str, str], style: Style
) -> Element:
    return document.make(name, {"class": marks.DRAWN, **attributes, "style": inline(style)}, group)
