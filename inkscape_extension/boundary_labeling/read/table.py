"""Tables of points and parts, as spreadsheets save them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .. import limits
from ..errors import InputError
from ..phrases import quoted
from ..svg import values
from ..svg.document import tidy
from ..svg.parsing import unicode_encoding
from ..svg.plane import Point

_DELIMITERS = ",;\t|"
#: What a spreadsheet runs as a formula.
FORMULA_STARTS = ("=", "+", "-", "@")
_NAMES = {
    **{name: (name,) for name in ("x", "y", "id", "number", "group", "file")},
    "quantity": ("quantity", "qty"),
    "label": ("label", "text", "name", "title"),
}
#: A row may end before these columns.
_OPTIONAL = ("quantity", "file")
#: As label_de, label (pt-BR) or label:fil. Without a colon, label_id and label_pos are none.
_TRANSLATION = re.compile(
    r"label(?:\s*:\s*([a-z]{2,3})|[ _(-]+(?!id|no|nr|dx|dy)([a-z]{2}))"
    r"((?:[-_][a-z\d]{2,4}){0,2})\)?"
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
#: 1.234 and 1,234 are a little over one to some, and over a thousand to others.
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,' ])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
#: Western text has no run of accented letters, no sign inside a word and no capital after a small.
_NOT_WESTERN = re.compile(
    "[\xc0-\xd6\xd8-\xff]{4}|(?<![A-Za-z])[\xc0-\xff]{2,}(?![A-Za-z])"
    "|[a-z][\xc0-\xd6\xd8-\xde\u017d\u0160\u0152\u0178]|[A-Za-z][\xa1-\xac\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]"
    "|[\u201a\u0192\u2020\u2021\u02c6\u02dc\xa4\xa8\xaf\xb8]|[\xa1-\xbf]{2}[\xa1-\xff]{2}"
)

_Record = tuple[int, list[str]]


@dataclass(frozen=True)
class Row:
    """What is said of a point, else of the object with this id, else of sites with this label.

    A field is None if the table has no such column.
    """

    line: int
    label: str | None
    point: Point | None
    id: str
    number: str | None = None
    group: str | None = None
    #: The label in other languages, by their codes.
    translations: dict[str, str] = field(default_factory=dict)
    quantity: str | None = None
    #: In a parts list, the drawing that the row is for.
    file: str = ""


def read_table(data: bytes, encoding: str = "auto") -> tuple[list[Row], list[str]]:
    """The rows, and warnings."""
    limits.enforce(len(data), limits.TABLE_BYTES, "The table has too many bytes")
    text, warnings = _decode(data, encoding)
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    if match := _CONTROL.search(text):
        raise _fault(_line(text, match.start()), "it holds a control character. Save it as CSV")
    delimiter, header, columns = _find_header(text)
    records = []
    for line, cells in _records(text, delimiter):
        if header and (line <= header[0] or cells == header[1]):
            continue
        width = len(header[1]) if header else 3
        if any(cells[width:]):
            raise _fault(
                line,
                f"it has {len(cells)} fields, not {width}. Put quotes round a label or a number "
                f"that holds {delimiter!r}",
            )
        if any(k >= len(cells) for name, k in columns.items() if name not in _OPTIONAL):
            raise _fault(line, f"it has only {len(cells)} of {width} fields. Fill in the rest")
        records.append((line, {name: cells[k] for name, k in columns.items() if k < len(cells)}))
        limits.enforce(len(records), limits.SITES, "The table has too many rows")
    if not records:
        raise InputError("The table has a header but no rows. Add a row for each site.")
    numerals = _Numerals([row.get(axis, "") for _, row in records for axis in "xy"], delimiter)
    return [_row(line, cells, numerals) for line, cells in records], warnings


def _row(line: int, cells: dict[str, str], numerals: _Numerals) -> Row:
    name, point = cells.get("id", "").removeprefix("#"), None
    if "x" in cells and (cells["x"] or cells["y"] or not name):
        point = numerals.read(cells, "x", line), numerals.read(cells, "y", line)
    elif "id" in cells and not name:
        raise _fault(line, "its id is empty. Name an object")
    words = {column: tidy(cell) for column, cell in cells.items()}
    if point is None and not name:
        words = {column: _unguarded(cell) for column, cell in words.items()}
    others = {column[1:]: cell for column, cell in words.items() if column.startswith(":")}
    label, number, group = map(words.get, ("label", "number", "group"))
    if label is None and others and point:
        label = next(filter(None, others.values()), "")
    quantity, file = words.get("quantity"), words.get("file", "")
    return Row(line, label, point, name, number, group, others, quantity, file)


def _unguarded(cell: str) -> str:
    """A parts list of ours can be read back."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def _fault(line: int, cause: str) -> InputError:
    return InputError(f"Line {line} of the table cannot be read: {cause}.")


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _decode(data: bytes, encoding: str) -> tuple[str, list[str]]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("The table is a spreadsheet's own file. Save it as CSV.")
    known = unicode_encoding(data) or (None if encoding == "auto" else encoding)
    way_out = "Save the table as CSV UTF-8, or name its encoding, as in --encoding cp1250"
    try:
        return data.decode(known or "utf-8").replace("\ufeff", ""), []
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known:
            raise _fault(line, f"it is not {known}. {way_out}") from None
    text = data.decode("cp1252", "replace")
    if match := _NOT_WESTERN.search(text) or re.search("\ufffd|[\xc2\xc3][\xa0-\xbf]", text):
        raise _fault(_line(text, match.start()), f"it is not UTF-8 or Windows-1252. {way_out}")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    return text, [
        f"The table is not UTF-8, so it was read as Windows-1252: line {line} has "
        f"{word[0] if word else ''!r}. If that is wrong: {way_out}."
    ]


def _records(text: str, delimiter: str) -> Iterator[_Record]:
    """The rows that are not empty, each with the line on which it starts."""
    # A space after a closing quote is harmless, but a strict reader would stop at it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise _fault(line, f"its quotes do not pair up ({error}). Close or double them") from None


def _find_header(text: str) -> tuple[str, _Record | None, dict[str, int]]:
    heads: dict[str, list[_Record]] = {}
    for delimiter in _DELIMITERS:
        heads[delimiter] = head = []
        try:
            for _, record in zip(range(30), _records(text, delimiter)):
                head.append(record)
        except InputError:
            pass  # With the right delimiter, the same fault is met again and reported.
    # A title such as "Name, number" must not pass for the header of a table of points.
    for placed in (True, False):
        for delimiter, head in heads.items():
            for record in head:
                columns = _columns(*record)
                if columns and placed == bool({"x", "id"} & columns.keys()):
                    return delimiter, record, columns
    for delimiter in reversed(_DELIMITERS):
        for _, cells in heads[delimiter][:1]:
            numeric = [bool(re.fullmatch(values.NUMBER, c.replace(",", "."))) for c in cells]
            if numeric == [True, True, False]:
                return delimiter, None, {"x": 0, "y": 1, "label": 2}
    if not text.strip():
        raise InputError(
            "The table is empty. Give it the columns x,y,label, id,label or label,number."
        )
    first = len(text) - len(text.lstrip())
    raise _fault(
        _line(text, first),
        "no header names the columns x,y,label, id,label or label,number. Add one",
    )


def _columns(line: int, cells: list[str]) -> dict[str, int] | None:
    names = [cell.lower().strip("#*: ") for cell in cells]
    found = {}
    for column, aliases in _NAMES.items():
        if alias := next((alias for alias in aliases if alias in names), None):
            found[column] = names.index(alias)
    for index, name in enumerate(names):
        if match := _TRANSLATION.fullmatch(name):
            found[f":{match[1] or match[2]}{match[3].replace('_', '-')}"] = index
    if not {"x", "y"} <= found.keys():
        if "id" not in found and {"x", "y"} & found.keys():
            return None
        found = {column: index for column, index in found.items() if column not in ("x", "y")}
    said = found.keys() - {"x", "y", "id", "file"}
    if not (said if {"x", "id"} & found.keys() else "label" in said and len(said) > 1):
        return None
    for index in found.values():
        if names.count(names[index]) > 1:
            raise _fault(line, f"two columns are named {names[index]!r}. Rename one")
    return found


class _Numerals:
    """Reads each number by the decimal mark that the table as a whole uses."""

    def __init__(self, cells: list[str], delimiter: str) -> None:
        cells = [self._plain(cell) for cell in cells]
        clear = [cell for cell in cells if not _TWO_READINGS.fullmatch(cell)]
        self._marks = {m[1] for c in clear if (m := re.search(r"([.,])\d*(?:[eE].*)?$", c))}
        if not self._marks:
            self._marks = {"," if delimiter == ";" else "."}
            # Thousands would be mixed with whole numbers under a thousand.
            self._marks |= set() if any(clear) or delimiter == "," else {".", ","}

    @staticmethod
    def _plain(cell: str) -> str:
        return re.sub(r"\s", " ", cell.replace("\u2212", "-").replace("\u2019", "'")).lstrip("'")

    def read(self, row: dict[str, str], axis: str, line: int) -> float:
        text = self._plain(row[axis])
        shown = f"{axis} is {quoted(row[axis])}"
        if _TWO_READINGS.fullmatch(text):
            if text[-4] not in self._marks:
                raise _fault(
                    line, f"{shown}, which may be thousands or a decimal. Write it plainly"
                )
        elif (match := _GROUPED.fullmatch(text)) and (match[1] in "' " or match[2] or match[3]):
            text = text.replace(match[1], "")
        text = text.replace(",", ".")
        if not re.fullmatch(values.NUMBER, text) or abs(float(text)) > limits.COORDINATE:
            raise _fault(line, f"{shown}, which is not a finite number. Correct or delete the row")
        return float(text)
