"""Hiding frames and ports for export, and showing them again."""

from __future__ import annotations

from ..store import marks
from ..svg.css import set_property
from ..svg.document import Document, add_class, remove_class
from ..svg.tree import Drawing


def hide_guides(drawing: Drawing) -> None:
    for node in (*marks.marked(drawing, marks.FRAME), *marks.marked(drawing, marks.PORT)):
        if node.shown:
            add_class(node.element, marks.HIDDEN)
            set_property(node.element, "display", "none")


def show_guides(document: Document) -> None:
    for element in document.with_class(marks.HIDDEN):
        remove_class(element, marks.HIDDEN)
        set_property(element, "display", None)
        if element.get("display") == "none":  # Optimized SVG turns styles into attributes.
            del element.attrib["display"]
