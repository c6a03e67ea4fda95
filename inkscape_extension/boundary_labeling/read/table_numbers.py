"""Reading a table's coordinates, which may have a decimal comma or grouped thousands."""

from __future__ import annotations

import re

from .. import limits
from ..phrases import quoted
from ..svg.values import NUMBER
from .table_file import line_error

#: 1.234 and 1,234 are a little over one to some, and over a thousand to others.
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,' ])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_DECIMAL_MARK = re.compile(r"([.,])\d*(?:[eE].*)?$")
#: These are the typographic minus and apostrophe, and the full-width forms of East Asian keyboards.
_PLAIN_CHARACTERS = {0x2212: "-", 0x2019: "'", **{0xFEE0 + k: chr(k) for k in range(0x2B, 0x3A)}}


class NumberReader:
    """Reads each number by the decimal mark that the table as a whole uses."""

    def __init__(self, cells: list[str], delimiter: str) -> None:
        clear = [cell for cell in map(_plain, cells) if not _TWO_READINGS.fullmatch(cell)]
        self._decimal_marks = {match[1] for cell in clear if (match := _DECIMAL_MARK.search(cell))}
        if not self._decimal_marks:
            self._decimal_marks = {"," if delimiter == ";" else "."}
            # Thousands would be mixed with whole numbers under a thousand.
            if not any(clear) and delimiter != ",":
                self._decimal_marks = {".", ","}

    def read(self, cell: str, column: str, line: int) -> float:
        text, shown = _plain(cell), f"{column} is {quoted(cell)}"
        if _TWO_READINGS.fullmatch(text):
            if text[-4] not in self._decimal_marks:
                cause = f"{shown}, which may be thousands or a decimal. Write it plainly"
                raise line_error(line, cause)
        elif (match := _GROUPED.fullmatch(text)) and (match[1] in "' " or match[2] or match[3]):
            text = text.replace(match[1], "")
        text = text.replace(",", ".")
        if not re.fullmatch(NUMBER, text) or abs(float(text)) > limits.COORDINATE:
            cause = f"{shown}, which is not a finite number. Correct or delete the row"
            raise line_error(line, cause)
        return float(text)


def _plain(cell: str) -> str:
    """Replace typographic spaces and signs, and drop a spreadsheet's leading apostrophe."""
    return re.sub(r"\s", " ", cell.translate(_PLAIN_CHARACTERS)).lstrip("'")
