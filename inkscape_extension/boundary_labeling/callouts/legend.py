"""The legend: a table of numbers, names and quantities, in as many columns as suit the figure."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .boxes import Point
from .counting import natural
from .languages import reads_leftwards
from .names import Name
from .numbering import Item, Site
from .quantity import Quantity, format_quantity
from .widths import advance

#: In ems: before the first cell, between cells, between columns, and between rows.
_EDGE, _CELL_GAP, _COLUMN_GAP, _ROW_GAP = 0.3, 0.7, 1.6, 0.36
#: Fewer rows than this are not worth another column.
_FEWEST_ROWS = 4


@dataclass(frozen=True, eq=False)
class Row:
    """A part or a heading, with the measured size of its words."""

    words: str
    width: float
    height: float
    number: str = ""
    quantity: Quantity = 1
    is_heading: bool = False


class PlacedRow(NamedTuple):
    """A row with its top left corner, and whether it opens or closes its column."""

    row: Row
    left: float
    top: float
    is_first: bool
    is_last: bool


def sort_into_sections(items: Collection[Item[Site]]) -> dict[str, list[list[Item[Site]]]]:
    """Return the items of each row by group, in order of number. Parts in no group come first.

    Items with the same number and name, as in two views, share a row.
    """
    sections: dict[str, dict[tuple[object, Name], list[Item[Site]]]] = {"": {}}
    for item in sorted(items, key=lambda item: natural(item.number)):
        key = item.number or item, item.name
        sections.setdefault(item.group, {}).setdefault(key, []).append(item)
    return {group: list(rows.values()) for group, rows in sections.items()}


class Table:
    """The measures of a legend. Those of cells are from the edge at which a row starts."""

    def __init__(
        self, rows: Sequence[Row], em: float, widest_number: str = "", number_size: float = 0.0
    ) -> None:
        """`number_size` is the font size of the numbers, if that is not `em`."""
        self.rows, self.em, self.number_size = rows, em, number_size
        self.heading_start = edge = _EDGE * em
        numbers = [widest_number, *(row.number for row in rows)]
        self.number_end = edge + max(map(advance, numbers)) * (number_size or em)
        self.name_start = self.number_end + _CELL_GAP * em
        self.has_quantities = any(row.quantity != 1 for row in rows)
        self.quantity_end = max(row.width + self.indent(row) for row in rows)
        if self.has_quantities:
            widest = max(advance(format_quantity(row.quantity)) for row in rows)
            self.quantity_end += (_CELL_GAP + widest) * em
        self.column_width = self.quantity_end + edge
        #: Whether the table reads from the right.
        self.is_mirrored = 2 * sum(reads_leftwards(row.words) for row in rows) > len(rows)

    @property
    def _pitch(self) -> float:
        return self.column_width + _COLUMN_GAP * self.em

    def indent(self, row: Row) -> float:
        return self.heading_start if row.is_heading else self.name_start

    def height_of(self, row: Row) -> float:
        return max(row.height, 0 if row.is_heading else self.number_size) + _ROW_GAP * self.em

    def most_columns(self, width: float) -> int:
        """Return how many columns are worth having under a figure of this width."""
        fitting = int((width + _COLUMN_GAP * self.em) / self._pitch)
        return max(1, min(fitting, math.ceil(len(self.rows) / _FEWEST_ROWS)))

    def split(self, count: int) -> list[list[Row]]:
        """Return at most `count` columns of about equal height. None ends in a heading."""
        columns: list[list[Row]] = [[]]
        height_left = self._height(self.rows)
        for row in self.rows:
            last, columns_left = columns[-1], count - len(columns) + 1
            is_full = self._height(last) >= height_left / columns_left - self.height_of(row) / 4
            if columns_left > 1 and last and is_full:
                carried = [last.pop()] if last[-1].is_heading and len(last) > 1 else []
                height_left -= self._height(last)
                columns.append(carried)
            columns[-1].append(row)
        return columns

    def size(self, columns: Sequence[Sequence[Row]]) -> tuple[float, float]:
        width = len(columns) * self._pitch - _COLUMN_GAP * self.em
        return width, max(map(self._height, columns))

    def size_in_any_order(self, count: int) -> tuple[float, float]:
        """Return room enough for `count` columns, in whatever order the rows come to stand."""
        columns = self.split(count)
        spare = max(map(self.height_of, self.rows)) if len(columns) > 1 else 0
        return self.size(columns)[0], self._height(self.rows) / len(columns) + spare

    def place(self, columns: Sequence[Sequence[Row]], corner: Point) -> Iterator[PlacedRow]:
        """Yield each row with its place, if the legend's top left corner is at `corner`."""
        for index, column in enumerate(columns[::-1] if self.is_mirrored else columns):
            left, top = corner[0] + index * self._pitch, corner[1]
            for row in column:
                yield PlacedRow(row, left, top, row is column[0], row is column[-1])
                top += self.height_of(row)

    def _height(self, rows: Sequence[Row]) -> float:
        return sum(map(self.height_of, rows))
