"""Where a label's lines break."""

from __future__ import annotations

import textwrap
from collections.abc import Callable

from . import markup

#: A shorter label is better read whole, whatever room a break would save.
_SHORTEST_TO_BREAK = 16
#: A break must leave the label no wider than this share of what it was.
_NARROWER = 0.8


def wrap_lines(wording: str, columns: int) -> list[str]:
    """Break lines of more than `columns` characters into as few as will do, of even length."""
    return _broken(wording, lambda line: _within(line, columns))


def narrower_wraps(wording: str, columns: int) -> list[list[str]]:
    """Return up to two narrower ways to set a long label. Lines that the user broke stay."""
    line = markup.plain(wording)
    if not columns or "\n" in line or len(line) < _SHORTEST_TO_BREAK or " " not in line:
        return []
    rows, found = _within(line, columns), []
    for count in (len(rows) + 1, len(rows) + 2):
        trial = _evenly(line, count)
        widest, shortest = max(map(len, trial)), min(map(len, trial))
        if widest <= _NARROWER * max(map(len, rows)) and shortest > 2 and widest > 4 * count - 4:
            found.append(_broken(wording, lambda _, rows=trial: rows))  # type: ignore[misc]
            rows = trial
    return found


def _within(line: str, columns: int) -> list[str]:
    return _evenly(line, len(_filled(line, columns))) if 0 < columns < len(line) else [line]


def _evenly(line: str, count: int) -> list[str]:
    """The narrowest setting in at most this many rows."""
    trials = (_filled(line, width) for width in range(len(line) // count or 1, len(line) + 1))
    return next(rows for rows in trials if len(rows) <= count)


def _filled(line: str, width: int) -> list[str]:
    # Scripts without spaces may break anywhere.
    return textwrap.wrap(line, width, break_long_words=" " not in line, break_on_hyphens=False)


def _broken(wording: str, rows_of: Callable[[str], list[str]]) -> list[str]:
    """Break the bare text, and give each row its own tags."""
    characters = markup.characters(wording)
    bare, found, at = markup.plain(wording), [], 0
    for line in bare.splitlines():
        for row in rows_of(line):
            at = bare.index(row, at)
            found.append(markup.tagged(characters[at : at + len(row)]))
            at += len(row)
    return found
