"""Opening a file, in whatever format it was labelled."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from .. import limits
from ..options import Options
from ..svg.document import Document, Element, classes, tag
from ..svg.tree import Drawing
from . import backup, format1, format2, marks, output
from .repair import repair


def open_document(svg: bytes, changes: Options | None = None) -> Document:
    """Parse a file, repair what other programs did to its records, and upgrade an old format.

    `changes` are the options that it is about to be redrawn with, which an upgrade must not bar.
    """
    document = Document(svg)
    _refuse_a_flood_of_sites(document)
    bring_up_to_date(document, changes)
    return document


def bring_up_to_date(document: Document, changes: Options | None = None) -> None:
    """Do to a parsed file what `open_document` does. Doing it twice changes nothing."""
    backup.restore(document)
    repair(document)
    if not output.layers(document):
        format2.upgrade_pasted(document)
    for layer in output.layers(document):
        version = output.version_of(layer)
        if version <= 1:
            format1.upgrade(Drawing(document), layer, changes or Options())
        if version <= 2:
            format2.upgrade(Drawing(document), layer, leader_boxes_are_exact=version == 2)
            layer.set(output.UPGRADED_FROM, str(version))
            layer.set(output.VERSION, str(output.FORMAT))


def _refuse_a_flood_of_sites(document: Document) -> None:
    """Far too many sites are refused by their count, before any is looked at."""
    count = f"count(//@class[contains(concat(' ', ., ' '), ' {marks.SITE} ')])"
    if document.root.xpath(count) > limits.SITES:
        sites = (e for e in document.root.iter("{*}*") if marks.SITE in classes(e))
        placed_within_limit(sites, Drawing(document), marks.SITE)


def placed_within_limit(elements: Iterable[Element], drawing: Drawing, role: str) -> list[Element]:
    """Return those that stand in the drawing itself, and not in a definition."""
    placed = (element for element in elements if tag(element) and drawing.node(element).placed)
    if role not in (marks.SITE, marks.PORT):
        return list(placed)
    first = list(islice(placed, limits.SITES + 1))
    limits.enforce(len(first), limits.SITES, f"There are too many objects marked {role}")
    return first
