"""Where a label's lines break.

A line may break at a space, at a zero-width space (U+200B), at a soft hyphen (U+00AD), which then
shows as a hyphen, and between Chinese or Japanese characters. Any other word stays whole.
"""

from __future__ import annotations

import unicodedata
from typing import NamedTuple

from . import markup
from .markup import Run

SOFT_HYPHEN, ZERO_WIDTH_SPACE = "\u00ad", "\u200b"
#: A shorter label is better read whole, whatever room a break would save.
_SHORTEST_TO_BREAK = 16
#: A break must leave the label no wider than this share of what it was.
_NARROWER = 0.8
#: In Chinese and Japanese, no line starts with these, nor with a closing bracket or a full stop.
_NEVER_FIRST = "ーゝゞヽヾ々ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"


class _Word(NamedTuple):
    """Characters that stay together, and what follows them if the line goes on or ends there."""

    letters: list[Run]
    joint: list[Run]
    ending: list[Run]


#: The characters of one line.
_Row = list[Run]


def wrap_lines(wording: str, columns: int) -> list[str]:
    """Break lines of more than `columns` characters into as few as will do, of even length.

    With 0 columns, only the user's own line breaks count.

    >>> wrap_lines("Safety valve housing", 14)
    ['Safety valve', 'housing']
    """
    return [markup.tagged(row) for line in _lines(wording) for row in _wrap(line, columns)]


def narrower_wraps(wording: str, columns: int) -> list[list[str]]:
    """Return up to two narrower ways to set a long label. Lines that the user broke stay."""
    lines = _lines(wording)
    if not columns or len(lines) != 1 or _length(lines[0]) < _SHORTEST_TO_BREAK:
        return []
    words, rows = _words(lines[0]), _wrap(lines[0], columns)
    ways = []
    for count in (len(rows) + 1, len(rows) + 2):
        trial = _evenly(words, count)
        widest, shortest = max(map(_length, trial)), min(map(_length, trial))
        is_stub = shortest <= 2 or widest <= 4 * (count - 1)
        if widest <= _NARROWER * max(map(_length, rows)) and not is_stub:
            ways.append([markup.tagged(row) for row in trial])
            rows = trial
    return ways


def without_break_marks(wording: str) -> str:
    """Remove the invisible marks that only say where a word may break."""
    return wording.replace(SOFT_HYPHEN, "").replace(ZERO_WIDTH_SPACE, "")


def _lines(wording: str) -> list[_Row]:
    characters = markup.characters(wording)
    lines, start = [], 0
    for line in "".join(char for char, _ in characters).splitlines(keepends=True):
        lines.append(characters[start : start + len(line.splitlines()[0])])
        start += len(line)
    return lines


def _wrap(line: _Row, columns: int) -> list[_Row]:
    words = _words(line)
    if not 0 < columns < _length(line):
        # Some viewers print a soft hyphen in the middle of a line.
        return [[piece for piece in line if piece[0] not in (SOFT_HYPHEN, ZERO_WIDTH_SPACE)]]
    return _evenly(words, len(_fill(words, columns)))


def _length(row: _Row) -> int:
    """Count the characters that take up room. Accents and vowel signs stand over others."""
    return sum(unicodedata.category(char) not in ("Mn", "Cf") for char, _ in row)


def _words(line: _Row) -> list[_Word]:
    words = [_Word([], [], [])]
    for char, face in line:
        last = words[-1]
        if char in " \t":
            last.joint.append((char, face))
        elif char in (SOFT_HYPHEN, ZERO_WIDTH_SPACE):
            if last.letters:
                last.ending.extend([("-", face)] if char == SOFT_HYPHEN else [])
                words.append(_Word([], [], []))
        elif last.joint or (last.letters and _may_break_between(last.letters[-1][0], char)):
            words.append(_Word([(char, face)], [], []))
        else:
            last.letters.append((char, face))
    return _without_empty(words)


def _without_empty(words: list[_Word]) -> list[_Word]:
    """A break mark beside a space, or at the end of the line, leaves an empty word behind."""
    kept: list[_Word] = []
    for word in words:
        if word.letters:
            kept.append(word)
        elif kept:
            kept[-1] = _Word(kept[-1].letters, word.joint, [])
    return kept


def _may_break_between(before: str, after: str) -> bool:
    if not (_is_ideographic(before) or _is_ideographic(after)):
        return False
    opens = unicodedata.category(before) in ("Ps", "Pi")
    closes = unicodedata.category(after) in ("Pe", "Pf", "Po", "Mn") or after in _NEVER_FIRST
    return not opens and not closes


def _is_ideographic(char: str) -> bool:
    """Korean is as wide as Chinese and Japanese, but it has spaces to break at."""
    name = unicodedata.name(char, "")
    return name.startswith(("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH"))


def _evenly(words: list[_Word], count: int) -> list[_Row]:
    """Return the narrowest setting in at most this many rows."""
    narrowest, widest = 1, sum(len(word.letters) + len(word.joint) for word in words) + 1
    while narrowest < widest:
        middle = (narrowest + widest) // 2
        if len(_fill(words, middle)) <= count:
            widest = middle
        else:
            narrowest = middle + 1
    return _fill(words, widest)


def _fill(words: list[_Word], width: int) -> list[_Row]:
    """Put as many words on each row as fit."""
    rows: list[_Row] = [[]]
    filled, previous = 0, _Word([], [], [])
    for word in words:
        needed = len(previous.joint) + _length(word.letters)
        if rows[-1] and filled + needed + len(word.ending) > width:
            rows[-1] += previous.ending
            rows.append(list(word.letters))
            filled = _length(word.letters)
        else:
            rows[-1] += previous.joint + word.letters
            filled += needed
        previous = word
    return rows
