"""The records of a page that grew, and putting the page back by them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import NamedTuple

from ..svg.document import INKSCAPE, SODIPODI, Document, Element, put
from ..svg.page import Page, view_box_of
from ..svg.plane import Box
from ..svg.values import NUMBER, decimal, is_length, length
from . import marks

_PAGE, _GUIDES, _PERCENT = "data-bl-page", "data-bl-guides", "data-bl-percent"
#: The attributes that may be written in percent of the page.
LENGTHS = ("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2")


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


def restore_page(document: Document, layer: Element) -> None:
    """Undo the growth, unless the user has set the page since."""
    for margin in document.with_class(marks.PAPER):
        document.remove(margin)
    elements, grown, made = page_elements(document), Page(document).box, changes(layer)
    if made is None or not all(0 <= change.element < len(elements) for change in made):
        return
    is_untouched = all(
        _are_alike(elements[change.element].get(change.name, ""), change.after) for change in made
    )
    for change in made:
        if is_untouched and change.name in ("viewBox", *LENGTHS):
            put(elements[change.element], change.name, change.before)
    if (restored := Page(document).box) != grown:
        state_view_box(document)
        if guides_were_moved(layer):
            move_guides(document, grown, restored)
    for element, lengths in take_percentages(document).items():
        for name, before, after in lengths:
            if is_untouched and name in LENGTHS and _are_alike(element.get(name, ""), after):
                put(element, name, before)


def pages_before_growth(document: Document) -> list[Box]:
    """Return the pages as the user made them."""
    if not has_grown(document):
        return Page(document).boxes
    copy = Document(document.to_bytes())
    for layer in copy.with_class(marks.OUTPUT):
        restore_page(copy, layer)
    return Page(copy).boxes


def page_elements(document: Document) -> list[Element]:
    """Return the elements that a `PageChange` counts."""
    return [document.root, *(element for element, _ in Page(document).sheets)]


def state_view_box(document: Document) -> None:
    """From 1.3, Inkscape puts back a root attribute that is deleted. So a neutral viewBox stays."""
    page = Page(document)
    if page.sized and not document.root.get("viewBox"):
        document.root.set("viewBox", view_box_of(page.box))


def move_guides(document: Document, old: Box, new: Box) -> None:
    """Keep guides and grids on the artwork, when the page changes from `old` to `new`.

    Guides are measured up from the page's lower corner, and grids as the rulers run.
    """
    right, down, up = old.left - new.left, old.top - new.top, new.bottom - old.bottom
    for view in document.root.iterfind("{*}namedview"):
        for guide in view.iterfind(SODIPODI + "guide"):
            x, _, y = guide.get("position", "").partition(",")
            if y:
                guide.set("position", f"{_shifted(x, right)},{_shifted(y, up)}")
        upwards = view.get(INKSCAPE + "y-axis-down") in ("false", "0")
        for grid in view.iterfind(INKSCAPE + "grid"):
            grid.set("originx", _shifted(grid.get("originx", "0"), right))
            grid.set("originy", _shifted(grid.get("originy", "0"), up if upwards else down))


def _shifted(text: str, shift: float) -> str:
    return decimal(length(text, 1, 1) + shift, 8) if shift and is_length(text) else text


def _are_alike(one: str, other: str) -> bool:
    """Tell whether two attributes hold the same numbers, but for an editor's rounding."""
    first, second = ([float(n) for n in re.findall(NUMBER, text)] for text in (one, other))
    slack = 1e-4 * max(map(abs, second), default=0)
    return len(first) == len(second) and all(abs(a - b) <= slack for a, b in zip(first, second))
