"""The parts list, as a table for a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..phrases import listed
from .counting import natural
from .names import Name
from .numbering import Item, Site, total

#: What a spreadsheet runs as a formula.
FORMULA_STARTS = ("=", "+", "-", "@")
#: What a spreadsheet takes for a number or a date, and then spells in another way.
_RESPELT = re.compile(
    r"""0\d+(\.\d+)?               # 007 loses its zeros,
      | \d*\.\d*0 | \.\d+ | \d+\.  # 1.10 becomes 1.1,
      | \d+(\.\d+)?[eE][-+]?\d+    # 12E3 becomes 12000,
      | \d{16,}                    # a long number is rounded,
      | \d{1,2}([-/])\d{1,2}(\3\d{2,4})?  # and Excel makes dates of 1/2 and 10-1.
    """,
    re.VERBOSE,
)
#: A warning about a batch names this many of its disagreements.
_EXAMPLES = 3


@dataclass(frozen=True)
class Part:
    """One row of the parts list.

    `number` is empty if the part has none. `quantity` counts its sites, unless the user states it.
    """

    number: str
    label: str
    quantity: int | str


#: The name of each file, with its parts.
Files = Iterable[tuple[str, Iterable[Part]]]


def parts_of(items: Iterable[Item[Site]]) -> list[Part]:
    """Return the rows in order of number. Items with the same number and name share one."""
    rows: dict[tuple[str, Name], list[Item[Site]]] = {}
    for item in sorted(items, key=lambda item: (not item.number, natural(item.number))):
        if item.number or item.name:
            rows.setdefault((item.number, item.name), []).append(item)
    return [Part(number, name.words, total(same)) for (number, name), same in rows.items()]


def parts_csv(files: Files) -> bytes:
    """Return the parts list as CSV. Its byte-order mark tells Excel that it is UTF-8."""
    sheet = io.StringIO()
    writer = csv.writer(sheet)
    writer.writerow(["number", "label", "quantity", "file"])
    for name, parts in files:
        for part in parts:
            writer.writerow(map(_guard, (part.number, part.label, str(part.quantity), name)))
    return sheet.getvalue().encode("utf-8-sig", "replace")


def _guard(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell


def spreadsheet_warning(parts: Iterable[Part]) -> str:
    """Return a warning if a spreadsheet would change cells of these parts, or else nothing."""
    cells = (cell for part in parts for cell in (part.number, part.label, str(part.quantity)))
    at_risk = list(dict.fromkeys(filter(_RESPELT.fullmatch, cells)))
    if not at_risk:
        return ""
    return (
        f"A spreadsheet may turn {listed(at_risk)} in the parts list into other numbers or dates. "
        "When you open the list, set the type of its columns to Text."
    )


def disagreement(files: Files) -> str:
    """Return a warning if these files number their parts differently, or else nothing."""
    rows = [
        (file, part.number, repr(part.label))
        for file, parts in files
        for part in parts
        if part.number and part.label not in ("", part.number)
    ]
    differences = [
        *_differences((file, number, label) for file, number, label in rows),
        *_differences((file, label, number) for file, number, label in rows),
    ]
    if not differences:
        return ""
    examples, others = "; ".join(differences[:_EXAMPLES]), len(differences) - _EXAMPLES
    more = f"; and {others} more" if others > 0 else ""
    return (
        f"The files do not agree on their numbers: {examples}{more}. "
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
