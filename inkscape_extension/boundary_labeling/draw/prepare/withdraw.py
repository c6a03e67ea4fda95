"""Taking the last run's output out of a document."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ...read.last_run import LastRun
from ...store import marks, output
from ...store.page import restore_page
from ...svg import values
from ...svg.document import Document, Element, classes, put, tag
from ...svg.plane import IDENTITY
from ...svg.tree import GRAPHICS, Drawing, Node
from ..guides import show_guides


def withdraw(document: Document, last_run: LastRun) -> None:
    """Remove the output, and put back the page and the guides.

    Generated labels leave the tree whole, for the next layout to use again. Whatever the user drew
    in the layer is moved out of it. The user's own labels stay where they stand.
    """
    drawing = Drawing(document)
    for dot in last_run.unwanted_dots:
        document.remove(dot)
    generated = {label.element for label in last_run.labels if label.generated}
    for layer in output.layers(document):
        parent = layer.getparent()
        if parent is not None and not marks.inherits(parent, marks.OUTPUT):
            _empty_layer(drawing.node(layer), drawing.node(parent), generated)
            restore_page(document, layer)
            document.remove(layer)
    for element in document.with_class(marks.LEADER):  # These were moved to another layer.
        document.remove(element)
    show_guides(document)


def _empty_layer(layer: Node, parent: Node, generated: Container[Element]) -> None:
    for node in list(_worth_keeping(layer)):
        element = node.element
        target = IDENTITY if element in generated else parent.inner
        if target.determinant and (step := target.inverse() @ node.outer) != IDENTITY:
            transform = f"{values.written(step)} {element.get('transform', '')}"
            put(element, "transform", transform.strip())
        if element in generated:
            layer.drawing.document.remove(element)
        else:
            layer.element.addprevious(element)


def _worth_keeping(group: Node) -> Iterator[Node]:
    """Yield the labels in the output, and whatever the user drew there."""
    for element in list(group.element):
        tokens, node = set(classes(element)), group.drawing.node(element)
        if tag(element) == "g" and not tokens & {marks.LABEL, marks.ENTRY} and _holds_ours(element):
            yield from _worth_keeping(node)
        elif tag(element) in GRAPHICS and not tokens & {marks.DRAWN, marks.LEADER}:
            yield node


def _holds_ours(group: Element) -> bool:
    ours = {marks.DRAWN, marks.LEADER, marks.LABEL, marks.ENTRY}
    return any(ours & set(classes(e)) for e in group.iter() if tag(e))
