"""Tables of points, regions and parts: which column is which, and what each row says."""

from __future__ import annotations

import contextlib
import difflib
import re
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from .. import limits
from ..callouts.parts_list import FORMULA_STARTS
from ..errors import InputError
from ..svg.document import tidy
from ..svg.plane import Box, Point
from ..svg.values import NUMBER
from .table_file import Record, line_at, line_error, records, text_of_table
from .table_numbers import NumberReader

_DELIMITERS = ",;\t|"
#: A header is looked for among this many rows, as a title may stand above it.
_HEADER_ROWS = 30

_POINT = ("x", "y")
#: These are the two ways to give a region.
_REGIONS = (("left", "top", "right", "bottom"), ("left", "top", "width", "height"))
_COORDINATES = (*_POINT, "left", "top", "right", "bottom", "width", "height")
#: For each column, the names that a header may give it.
_COLUMN_NAMES = {
    **{name: (name,) for name in (*_COORDINATES, "id", "number", "group", "file")},
    "quantity": ("quantity", "qty"),
    "label": ("label", "text", "name", "title"),
}
#: A row may end before these columns.
_OPTIONAL = ("quantity", "file")
#: This matches label_de, label (pt-BR) and label:fil, but not label_id or label_pos.
_TRANSLATION = re.compile(
    r"label(?:\s*:\s*([a-z]{2,3})|[ _(-]+(?!id|no|nr|dx|dy)([a-z]{2}))"
    r"((?:[-_][a-z\d]{2,4}){0,2})\)?"
)
_KINDS_OF_TABLE = '"x,y,label", "left,top,right,bottom,label", "id,label" or "label,number"'

#: A row's cells by their columns. The column of a translation is a colon and its language.
_Cells = dict[str, str]


@dataclass(frozen=True)
class Row:
    """What is said of a point or region, else of the object with this id, else of a label's sites.

    A field is None if the table has no such column.
    """

    line: int
    label: str | None
    #: For a region, this is its centre.
    point: Point | None
    id: str
    number: str | None = None
    group: str | None = None
    #: The label in other languages, by their codes.
    translations: dict[str, str] = field(default_factory=dict)
    quantity: str | None = None
    #: In a parts list, the drawing that the row is for.
    file: str = ""
    region: Box | None = None


class _Layout(NamedTuple):
    delimiter: str
    #: A table of x, y and label needs no header.
    header: Record | None
    #: The position of each column that is read.
    columns: dict[str, int]


def read_table(data: bytes, encoding: str = "auto") -> tuple[list[Row], list[str]]:
    """Return the rows of a CSV file, and warnings. Raises `InputError` if it cannot be read."""
    text, warnings = text_of_table(data, encoding)
    layout = _find_layout(text)
    by_line = _cells_by_line(text, layout)
    if not by_line:
        raise InputError("The table has a header but no rows. Add a row for each site.")
    for column in ("number", "quantity"):
        _drop_zero_decimals([cells for cells in by_line.values() if cells.get(column)], column)
    coordinates = [cells.get(name, "") for cells in by_line.values() for name in _COORDINATES]
    numbers = NumberReader(coordinates, layout.delimiter)
    rows = [_row(line, cells, numbers) for line, cells in by_line.items()]
    return rows, [*warnings, *_unread_sizes(layout)]


def _cells_by_line(text: str, layout: _Layout) -> dict[int, _Cells]:
    delimiter, header, columns = layout
    width = len(header.cells) if header else 3
    by_line = {}
    for line, cells in records(text, delimiter):
        if header and (line <= header.line or cells == header.cells):
            continue
        if any(cells[width:]):
            raise line_error(
                line,
                f"it has {len(cells)} fields, not {width}. Put quotes round a label or a number "
                f"that holds {delimiter!r}",
            )
        if any(k >= len(cells) for name, k in columns.items() if name not in _OPTIONAL):
            raise line_error(line, f"it has only {len(cells)} of {width} fields. Fill in the rest")
        by_line[line] = {name: cells[k] for name, k in columns.items() if k < len(cells)}
        limits.enforce(len(by_line), limits.SITES, "The table has too many rows")
    return by_line


def _drop_zero_decimals(rows: list[_Cells], column: str) -> None:
    """pandas saves a column of whole numbers as 1.0, 2.0 and so on, if any cell in it is empty."""
    if all(re.fullmatch(r"\d+[.,]0", cells[column]) for cells in rows):
        for cells in rows:
            cells[column] = cells[column][:-2]


def _unread_sizes(layout: _Layout) -> list[str]:
    """x and y have always given a point, whatever other columns there are."""
    names = set(map(_header_name, layout.header.cells)) if layout.header else set()
    if "left" in layout.columns or not {"x", "y", "width", "height"} <= names:
        return []
    return [
        "The table's x and y were read as points, so its width and height were not used. "
        "If its rows are boxes, rename x to left and y to top."
    ]


def _row(line: int, cells: _Cells, numbers: NumberReader) -> Row:
    name = cells.get("id", "").removeprefix("#")
    point, region = _place(line, cells, numbers, needed=not name)
    if point is None and "id" in cells and not name:
        raise line_error(line, "its id is empty. Name an object")
    words = {column: tidy(cell) for column, cell in cells.items()}
    if point is None and not name:
        words = {column: _without_formula_guard(cell) for column, cell in words.items()}
    translations = {column[1:]: cell for column, cell in words.items() if column.startswith(":")}
    label, number, group = map(words.get, ("label", "number", "group"))
    if label is None and translations and point:
        label = next(filter(None, translations.values()), "")
    quantity, file = words.get("quantity"), words.get("file", "")
    return Row(line, label, point, name, number, group, translations, quantity, file, region)


def _place(
    line: int, cells: _Cells, numbers: NumberReader, needed: bool
) -> tuple[Point | None, Box | None]:
    """Return the row's point, and its region if it has one. One table may hold both kinds."""

    def read(columns: tuple[str, ...]) -> list[float]:
        return [numbers.read(cells[column], column, line) for column in columns]

    sides = next((names for names in _REGIONS if set(names) <= cells.keys()), ())
    has_point, has_region = (any(map(cells.get, names)) for names in (_POINT, sides))
    # A browser reports a box's corner as x and y too. Any other x and y are the point to label.
    if has_point and has_region:
        has_point = (cells["x"], cells["y"]) != (cells["left"], cells["top"])
    if has_point or (needed and not has_region and "x" in cells):
        x, y = read(_POINT)
        return (x, y), None
    if not has_region and not (needed and sides):
        return None, None
    region = Box(*read(sides)) if "right" in sides else Box.sized(*read(sides))
    if region.width <= 0 or region.height <= 0:
        size = f"its region is {region.width:g} wide and {region.height:g} high"
        if "right" in sides and min(region.width, region.height) < 0:
            way_out = "If right and bottom are sizes, name those columns width and height"
        else:
            way_out = "Give it a size, or delete the row"
        raise line_error(line, f"{size}. {way_out}")
    return region.centre, region


def _without_formula_guard(cell: str) -> str:
    """Our parts lists put an apostrophe before what a spreadsheet would run as a formula."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def _find_layout(text: str) -> _Layout:
    first_records = {delimiter: _first_records(text, delimiter) for delimiter in _DELIMITERS}
    # A title such as "Name, number" must not pass for the header of a table of points.
    for wants_places in (True, False):
        for delimiter, candidates in first_records.items():
            for record in candidates:
                columns = _columns(record)
                if columns and wants_places == _says_where(columns):
                    return _Layout(delimiter, record, columns)
    for delimiter in reversed(_DELIMITERS):
        for _, cells in first_records[delimiter][:1]:
            numeric = [bool(re.fullmatch(NUMBER, cell.replace(",", "."))) for cell in cells]
            if numeric == [True, True, False]:
                return _Layout(delimiter, None, {"x": 0, "y": 1, "label": 2})
    if not text.strip():
        raise InputError(f"The table is empty. Give it the columns {_KINDS_OF_TABLE}.")
    line = line_at(text, len(text) - len(text.lstrip()))
    first_rows = [cells for candidates in first_records.values() for _, cells in candidates[:1]]
    if slip := _misspelt_column(max(first_rows, key=len, default=[])):
        raise line_error(
            line, f"it has the column {slip[0]!r}. Did you mean {slip[1]!r}? Rename it"
        )
    raise line_error(line, f"no header names the columns {_KINDS_OF_TABLE}. Add one")


def _misspelt_column(cells: list[str]) -> tuple[str, str] | None:
    """Return a cell that is nearly the name of a missing column, and that name."""
    names = set(map(_header_name, cells))
    known = {alias for aliases in _COLUMN_NAMES.values() for alias in aliases}
    for cell in cells:
        if _header_name(cell) not in known:
            for near in difflib.get_close_matches(
                _header_name(cell), sorted(known - names), 1, 0.75
            ):
                return cell, near
    return None


def _first_records(text: str, delimiter: str) -> list[Record]:
    first: list[Record] = []
    # With the right delimiter, the same error is met again later, and reported.
    with contextlib.suppress(InputError):
        for record in islice(records(text, delimiter), _HEADER_ROWS):
            first.append(record)
    return first


def _says_where(columns: dict[str, int]) -> bool:
    return not columns.keys().isdisjoint(("x", "left", "id"))


def _header_name(cell: str) -> str:
    return cell.lower().strip("#*: ")


def _columns(record: Record) -> dict[str, int] | None:
    """Return the position of each column that is read, or None if the record is no header."""
    names = list(map(_header_name, record.cells))
    columns = {}
    for column, aliases in _COLUMN_NAMES.items():
        if alias := next((alias for alias in aliases if alias in names), None):
            columns[column] = names.index(alias)
    for index, name in enumerate(names):
        if match := _TRANSLATION.fullmatch(name):
            columns[f":{match[1] or match[2]}{match[3].replace('_', '-')}"] = index
    has_half_a_point = ("x" in columns) != ("y" in columns)
    point = _POINT if set(_POINT) <= columns.keys() else ()
    region = next((sides for sides in _REGIONS if set(sides) <= columns.keys()), ())
    unused = set(_COORDINATES) - {*point, *region}
    columns = {column: index for column, index in columns.items() if column not in unused}
    said = columns.keys() - {*_COORDINATES, "id", "file"}
    names_parts = "label" in said and len(said) > 1 and not has_half_a_point
    if not (said if _says_where(columns) else names_parts):
        return None
    for index in columns.values():
        if names.count(names[index]) > 1:
            raise line_error(record.line, f"two columns are named {names[index]!r}. Rename one")
    return columns
