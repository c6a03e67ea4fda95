"""What a part is called: how two names are compared, and how a spreadsheet shows one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from ..phrases import quoted
from . import markup
from .languages import Wording
from .line_breaks import without_break_marks

Key = TypeVar("Key")

_SCRIPTS = {
    "sub": dict(zip("0123456789+-\u2212=() ", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ ")),
    "sup": dict(zip("0123456789+-\u2212=() ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ ")),
}
_PRIMES = "['\u2032]{0,2}"
#: A reference numeral, such as 10, 14a or 12'.
NUMERAL = re.compile(f"[0-9]{{1,4}}[a-z]?{_PRIMES}")
#: A reference sign, such as S1, 14A or 10-1. It may as well be an ordinary name, as M8 or 5V is.
SIGN = re.compile(f"[A-Za-z]{{0,2}}[0-9]{{1,4}}[A-Za-z]?([-.][0-9]{{1,3}})?{_PRIMES}")


@dataclass(frozen=True)
class Name:
    """A part's name in all its languages. Parts with equal names are the same part."""

    words: str
    #: Pairs of a language's code and the words in it.
    translations: frozenset[tuple[str, str]] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.words)

    def __str__(self) -> str:
        return " / ".join([self.words, *(words for _, words in sorted(self.translations))])

    @property
    def quoted(self) -> str:
        return quoted(str(self))


def is_reference(words: str) -> bool:
    """Tell whether a label only refers to a list: a numeral or a letter, as 7, b and 14a are."""
    return bool(NUMERAL.fullmatch(words) or re.fullmatch("[A-Za-z]", words))


def plain_name(wording: str) -> str:
    """Return the wording as one line without italics, for comparing it or for a spreadsheet.

    Subscripts and superscripts become characters such as ³. Those that cannot keep their tags.
    """
    characters = markup.characters(without_break_marks(wording))
    pieces = [(char, markup.Face(script=face.script)) for char, face in characters]
    return " ".join(markup.tagged(map(_as_characters, markup.runs(pieces))).split())


def _as_characters(run: markup.Run) -> markup.Run:
    characters, face = run
    raised = _SCRIPTS.get(face.script, {})
    if set(characters) <= raised.keys():
        return "".join(map(raised.__getitem__, characters)), markup.Face()
    return run


def names_of(wordings: Mapping[Key, Wording]) -> dict[Key, Name]:
    """Return the name that each wording gives.

    A name that only lacks translations is completed, if just one other name can complete it.
    """
    names = {key: _name(wording) for key, wording in wordings.items()}
    alike: dict[str, set[Name]] = {}
    for name in names.values():
        alike.setdefault(name.words, set()).add(name)
    return {key: _completed(name, alike[name.words]) for key, name in names.items()}


def _name(wording: Wording) -> Name:
    translations = {code: plain_name(words) for code, words in wording.items() if code}
    return Name(plain_name(wording[""]), frozenset(translations.items()))


def _completed(name: Name, alike: set[Name]) -> Name:
    fuller = [other for other in alike if name.translations <= other.translations]
    fullest = max(fuller, key=lambda other: len(other.translations))
    return fullest if all(other.translations <= fullest.translations for other in fuller) else name
