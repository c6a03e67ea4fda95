"""The sites and labels that a selection means."""

from __future__ import annotations

from ..errors import InputError
from ..store import marks
from ..svg.document import Document, Element, classes
from ..svg.tree import Drawing


def within(selection: list[Element]) -> set[Element]:
    """The selected elements and their contents, with any label or site that they are a piece of."""
    inside = {inner for element in selection for inner in element.iter("{*}*")}
    wholes = {marks.LABEL, marks.ENTRY, marks.WHOLE}
    inside.update(e for one in selection for e in one.iterancestors() if wholes & set(classes(e)))
    return inside


def sites_of(drawing: Drawing, selection: list[Element]) -> list[Element]:
    """A site may be selected by itself, or by its label, leader or legend row."""
    inside = within(selection)
    named = {name for element in inside for name in marks.site_ids(element)}
    sites = [
        node.element
        for node in marks.marked(drawing, marks.SITE)
        if node.element in inside or node.element.get("id") in named
    ]
    if not sites:
        raise InputError("No site or label is selected. Select some, and try again.")
    return sites


def labels_of(document: Document, sites: list[Element]) -> list[Element]:
    ids = {site.get("id") for site in sites}
    return [e for e in document.with_class(marks.LABEL) if ids.intersection(marks.site_ids(e))]
