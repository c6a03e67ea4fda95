"""Opening a file, in whatever format it was labelled."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from .. import limits
from ..svg.document import Document, Element, classes, tag
from ..svg.tree import Drawing
from . import marks


def open_document(svg: bytes) -> Document:
    """Parse a file. Far too many sites are refused by their count, before any is looked at."""
    document = Document(svg)
    count = f"count(//@class[contains(concat(' ', ., ' '), ' {marks.SITE} ')])"
    if document.root.xpath(count) > limits.SITES:
        sites = (e for e in document.root.iter("{*}*") if marks.SITE in classes(e))
        placed_within_limit(sites, Drawing(document), marks.SITE)
    return document


def placed_within_limit(elements: Iterable[Element], drawing: Drawing, role: str) -> list[Element]:
    """Return those that stand in the drawing itself, and not in a definition."""
    placed = (element for element in elements if tag(element) and drawing.node(element).placed)
    if role not in (marks.SITE, marks.PORT):
        return list(placed)
    first = list(islice(placed, limits.SITES + 1))
    limits.enforce(len(first), limits.SITES, f"There are too many objects marked {role}")
    return first
