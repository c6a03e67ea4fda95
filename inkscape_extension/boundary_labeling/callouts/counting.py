"""Counting out numbers or letters, and the tally by which none is given twice."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

_LETTERS = 26


@dataclass(frozen=True)
class Count:
    """Numbers or letters from `start`, `step` apart. After Z come AA and AB."""

    start: str
    step: int

    def __str__(self) -> str:
        return f"{self.start}+{self.step}"

    def value(self, number: str) -> int | None:
        """Return the number's place among its kind, or None if it is not of this count's kind."""
        if self.start.isdigit():
            return int(number) if re.fullmatch("[0-9]{1,18}", number) else None
        if not re.fullmatch("[A-Z]{1,9}" if self.start.isupper() else "[a-z]{1,9}", number):
            return None
        value = 0
        for letter in number.upper():
            value = _LETTERS * value + ord(letter) - ord("A") + 1
        return value

    def spell(self, value: int) -> str:
        if self.start.isdigit():
            return str(value).zfill(len(self.start))
        letters = ""
        while value:
            value, last = divmod(value - 1, _LETTERS)
            letters = chr(ord("A") + last) + letters
        return letters if self.start.isupper() else letters.lower()

    def highest(self, numbers: Iterable[str]) -> int:
        """Return the highest value among these numbers, or -1 if none is of this count's kind."""
        return max((value for value in map(self.value, numbers) if value is not None), default=-1)

    def after(self, used: list[str]) -> Iterator[str]:
        """Go on counting from beyond the highest of these numbers."""
        first = self.value(self.start) or 0
        skipped = max(0, (self.highest(used) - first) // self.step + 1)
        return map(self.spell, count(first + skipped * self.step, self.step))


_KINDS = (Count("1", 1), Count("A", 1), Count("a", 1))


def make_tally(series: Count, given: list[str]) -> str:
    """Return a tally: the count's start and step, and the highest number given of each kind.

    A host stores it with every number, so that deleting some of them loses nothing.
    """
    highest = [kind.spell(value) for kind in _KINDS if (value := kind.highest(given)) >= 0]
    return " ".join([str(series), *highest])


def highest_in(tally: str) -> list[str]:
    return tally.split()[1:]


def was_counted_by(tally: str, series: Count) -> bool:
    """A number with no tally is taken to have been counted from 1."""
    return (tally or str(_KINDS[0])).partition(" ")[0] == str(series)


def natural(number: str) -> list[tuple[int, int, str]]:
    """Return a sort key that gives 2, 10, 10a, and then A, Z, AA."""
    key = []
    for digits, others in re.findall("([0-9]+)|([^0-9]+)", number):
        digits = digits.lstrip("0")
        key.append((1, len(others), others) if others else (0, len(digits), digits))
    return key
