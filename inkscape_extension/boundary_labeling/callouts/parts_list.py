"""The parts list, as a table for a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .counting import natural
from .names import Name
from .numbering import Item, Site, total

#: What a spreadsheet runs as a formula.
FORMULA_STARTS = ("=", "+", "-", "@")
#: A warning about a batch names this many of its disagreements.
_EXAMPLES = 3


@dataclass(frozen=True)
class Part:
    """`number` is empty if it has none. `quantity` counts its sites, unless the user states it."""

    number: str
    label: str
    quantity: int | str


def parts_of(items: list[Item[Site]]) -> list[Part]:
    rows: dict[tuple[str, Name], list[Item[Site]]] = {}
    for item in sorted(items, key=lambda item: (not item.number, natural(item.number))):
        if item.number or item.name:
            rows.setdefault((item.number, item.name), []).append(item)
    return [Part(number, name.words, total(same)) for (number, name), same in rows.items()]


def parts_csv(files: Iterable[tuple[str, Iterable[Part]]]) -> bytes:
    """The parts of each named file. The byte-order mark tells Excel that it is UTF-8."""
    sheet = io.StringIO()
    writer = csv.writer(sheet)
    writer.writerow(["number", "label", "quantity", "file"])
    for name, parts in files:
        writer.writerows(map(_text, (p.number, p.label, str(p.quantity), name)) for p in parts)
    return sheet.getvalue().encode("utf-8-sig", "replace")


def disagreement(files: Iterable[tuple[str, Iterable[Part]]]) -> str:
    """A warning if these files number their parts differently, or else nothing."""
    rows = [
        (file, part.number, repr(part.label))
        for file, parts in files
        for part in parts
        if part.number and part.label not in ("", part.number)
    ]
    found = [
        *_differences((file, number, label) for file, number, label in rows),
        *_differences((file, label, number) for file, number, label in rows),
    ]
    if not found:
        return ""
    more = f"; and {len(found) - _EXAMPLES} more" * (len(found) > _EXAMPLES)
    return (
        f"The files do not agree on their numbers: {'; '.join(found[:_EXAMPLES])}{more}. "
        "If they show the same parts, give --points one table of label,number for them all."
    )


def _differences(rows: Iterable[tuple[str, str, str]]) -> Iterator[str]:
    """Each row is a file, a number or name, and what that stands for there."""
    meanings: dict[str, dict[str, set[str]]] = {}
    for file, key, meaning in rows:
        meanings.setdefault(key, {}).setdefault(file, set()).add(meaning)
    for key, by_file in meanings.items():
        for (one, these), (other, those) in zip(by_file.items(), list(by_file.items())[1:]):
            if these.isdisjoint(those):
                yield f"{key} is {min(these)} in {one} and {min(those)} in {other}"
                break


def _text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell
