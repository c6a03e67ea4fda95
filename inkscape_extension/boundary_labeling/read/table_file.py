"""From the bytes of a CSV file to its records, in whatever encoding a spreadsheet saved it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from ..svg.parsing import unicode_encoding

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
#: Western text has no run of accented letters, no sign inside a word and no capital after a small.
_NOT_WESTERN = re.compile(
    "[\xc0-\xd6\xd8-\xff]{4}|(?<![A-Za-z])[\xc0-\xff]{2,}(?![A-Za-z])"
    "|[a-z][\xc0-\xd6\xd8-\xde\u017d\u0160\u0152\u0178]|[A-Za-z][\xa1-\xac\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]"
    "|[\u201a\u0192\u2020\u2021\u02c6\u02dc\xa4\xa8\xaf\xb8]|[\xa1-\xbf]{2}[\xa1-\xff]{2}"
)
#: These are bytes that Windows-1252 lacks, and UTF-8 that was read as Windows-1252.
_NOT_CP1252 = re.compile("\ufffd|[\xc2\xc3][\xa0-\xbf]")
#: This is how .xlsx, .ods and .xls files start.
_SPREADSHEET_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Record(NamedTuple):
    """The cells of one row, and the line on which it starts."""

    line: int
    cells: list[str]


def line_error(line: int, cause: str) -> InputError:
    return InputError(f"Line {line} of the table cannot be read: {cause}.")


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def text_of_table(data: bytes, encoding: str) -> tuple[str, list[str]]:
    """Return the file's text with plain line ends, and a warning if its encoding was guessed."""
    limits.enforce(len(data), limits.TABLE_BYTES, "The table has too many bytes")
    text, warnings = _decode(data, encoding)
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    if match := _CONTROL.search(text):
        line = line_at(text, match.start())
        raise line_error(line, "it holds a control character. Save it as CSV")
    return text, warnings


def _decode(data: bytes, encoding: str) -> tuple[str, list[str]]:
    if data.startswith(_SPREADSHEET_SIGNATURES):
        raise InputError("The table is a spreadsheet's own file. Save it as CSV.")
    known = unicode_encoding(data) or (None if encoding == "auto" else encoding)
    way_out = "Save the table as CSV UTF-8, or name its encoding, as in --encoding cp1250"
    try:
        return data.decode(known or "utf-8").replace("\ufeff", ""), []
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known:
            raise line_error(line, f"it is not {known}. {way_out}") from None
    text = data.decode("cp1252", "replace")
    if match := _NOT_WESTERN.search(text) or _NOT_CP1252.search(text):
        line = line_at(text, match.start())
        raise line_error(line, f"it is not UTF-8 or Windows-1252. {way_out}")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    return text, [
        f"The table is not UTF-8, so it was read as Windows-1252: line {line} has "
        f"{word[0] if word else ''!r}. If that is wrong: {way_out}."
    ]


def records(text: str, delimiter: str) -> Iterator[Record]:
    """Yield the rows that are not empty."""
    # A space after a closing quote is harmless, but a strict reader would stop at it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield Record(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"its quotes do not pair up ({error}). Close or double them"
        raise line_error(line, cause) from None
