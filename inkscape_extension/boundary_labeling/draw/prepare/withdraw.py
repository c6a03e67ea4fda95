"""Taking the last run's output out of a document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...read.last_run import LastRun
from ...store import labels, marks, output
from ...store.page import restore_page
from ...svg import values
from ...svg.document import Document, Element, classes, put, tag
from ...svg.plane import IDENTITY, Matrix
from ...svg.tree import GRAPHICS, Drawing, Node
from ..finish import unfinish
from ..guides import show_guides

_OURS = {marks.DRAWN, marks.LEADER, marks.LABEL, marks.ENTRY}


def move_out_drawings(document: Document) -> None:
    """Move whatever is the user's out of the output layer, and keep it where it is seen.

    A click on a label makes our layer the current one, so names are typed and copies pasted there.
    """
    drawing = None
    for layer in output.layers(document):
        parent = layer.getparent()
        if parent is None or marks.inherits(parent, marks.OUTPUT):
            continue
        for element in list(_users_own(layer)):
            drawing = drawing or Drawing(document)
            _keep_in_place(drawing.node(element), drawing.node(parent).inner)
            layer.addprevious(element)


def _users_own(group: Element) -> Iterator[Element]:
    for element in group:
        tokens = set(classes(element))
        if tokens & {marks.LABEL, marks.ENTRY}:
            yield from [] if labels.is_generated(element) else [element]
        elif tag(element) == "g" and _holds_output(element):
            yield from _users_own(element)
        elif tag(element) in GRAPHICS and not tokens & _OURS:
            yield element


def _holds_output(group: Element) -> bool:
    """A group of artwork with the user's own labels in it stays whole."""
    return any(
        tokens & {marks.DRAWN, marks.LEADER, marks.ENTRY}
        or (marks.LABEL in tokens and labels.is_generated(element))
        for element in group.iter("{*}*")
        if (tokens := set(classes(element)))
    )


def _keep_in_place(node: Node, target: Matrix) -> None:
    """Give an element the transform that it needs in a group whose map is `target`."""
    if target.determinant and (step := target.inverse() @ node.outer) != IDENTITY:
        transform = f"{values.written(step)} {node.element.get('transform', '')}"
        put(node.element, "transform", transform.strip())


def withdraw(
    document: Document, last_run: LastRun, left: Iterable[Element] = (), keep_page: bool = False
) -> None:
    """Remove the output, and put back the page and the guides. Call `move_out_drawings` first.

    Generated labels leave the tree whole, for the next layout to use again. The user's own labels
    stay where they stand. `left` are the sites of the figures that are to stay as they are.
    """
    drawing = Drawing(document)
    for dot in last_run.unwanted_dots:
        document.remove(dot)
    for label in last_run.labels:
        if label.generated:
            _keep_in_place(drawing.node(label.element), IDENTITY)
            document.remove(label.element)
    for layer in output.layers(document):
        if not keep_page:
            restore_page(document, layer)
        document.remove(layer)
    unfinish(document, {site.get("id", "") for site in left})
    show_guides(document)
