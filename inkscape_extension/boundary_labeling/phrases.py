"""Lists, counts and quotations, as messages give them."""

from __future__ import annotations

from collections.abc import Sequence

_NAMED = 8
_LONGEST_QUOTATION = 40


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


def joined(words: Sequence[str], conjunction: str = "and") -> str:
    """Return the words as in "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def quoted(text: str) -> str:
    if len(text) > _LONGEST_QUOTATION:
        text = text[: _LONGEST_QUOTATION - 3] + "..."
    return repr(text)
