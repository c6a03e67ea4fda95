"""The records by which a page that grew is put back."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import NamedTuple

from ..svg.document import Document, Element

_PAGE, _GUIDES, _PERCENT = "data-bl-page", "data-bl-guides", "data-bl-percent"


class PageChange(NamedTuple):
    """One attribute, before and after. Element 0 is the root, and the rest are Inkscape's pages."""

    element: int
    name: str
    before: str
    after: str


class WrittenOut(NamedTuple):
    """A length that was in percent of the page, and that is now in user units."""

    name: str
    before: str
    after: str


def has_grown(document: Document) -> bool:
    return bool(document.root.xpath(f"//*[@{_PAGE}]"))


def changes(layer: Element) -> list[PageChange] | None:
    """Return None if the record cannot be read."""
    try:
        entries = json.loads(layer.get(_PAGE, "[]").replace("'", '"'))
        return [PageChange(int(k), str(name), str(a), str(b)) for k, name, a, b in entries]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None


def write_changes(layer: Element, made: Iterable[PageChange]) -> None:
    layer.set(_PAGE, json.dumps(list(made), separators=(",", ":")).replace('"', "'"))


def guides_were_moved(layer: Element) -> bool:
    """Return whether guides and grids were moved with the page's corner."""
    return bool(layer.get(_GUIDES))


def note_moved_guides(layer: Element) -> None:
    layer.set(_GUIDES, "moved")


def write_percentages(element: Element, lengths: Iterable[WrittenOut]) -> None:
    element.set(_PERCENT, " ".join(map(",".join, lengths)))


def take_percentages(document: Document) -> dict[Element, list[WrittenOut]]:
    """Remove the records of lengths that were written out, and return them by element."""
    taken = {}
    for element in document.root.xpath(f"//*[@{_PERCENT}]"):
        entries = re.findall(r"(\w+),([^\s,]*),(\S+)", element.attrib.pop(_PERCENT))
        taken[element] = [WrittenOut(*entry) for entry in entries]
    return taken
