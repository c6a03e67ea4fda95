"""The records on a legend and on its cells."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..svg import values
from ..svg.document import Element
from ..svg.plane import Point
from ..svg.tree import Node

_CORNER, _COLUMNS, _ROW = "data-bl-legend", "data-bl-columns", "data-bl-row"


class LegendRecord(NamedTuple):
    #: The top left corner as it was drawn, in the coordinates of the legend's group.
    corner: Point
    columns: int

    def attributes(self, number: Callable[[float], str]) -> dict[str, str]:
        """Return the attributes of the legend's group. `number` spells a coordinate."""
        return {_CORNER: " ".join(map(number, self.corner)), _COLUMNS: str(self.columns)}


def read(group: Node) -> LegendRecord | None:
    with group.reading("position"):
        corner = values.numbers(group.element.get(_CORNER, ""))
    if len(corner) != 2:
        return None
    return LegendRecord((corner[0], corner[1]), max(1, round(group.length(_COLUMNS, 1))))


def row_sites(cell: Element) -> list[str]:
    """Return the ids of a row's sites if this is the row's number, and else nothing."""
    return cell.get(_ROW, "").split()


def write_row_sites(cell: Element, site_ids: Iterable[str]) -> None:
    cell.set(_ROW, " ".join(site_ids))


def number_cells(holder: Element) -> list[Element]:
    """Return the numbers of all legend rows inside an element."""
    return list(holder.iterfind(f".//*[@{_ROW}]"))
