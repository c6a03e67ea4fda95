"""Drawn lines that leaders stand in for. They stay in the file, hidden while the leaders show."""

from __future__ import annotations

from ...read.texts import line_start
from ...store import marks, replaced
from ...svg.document import Document, Element, classes, remove_class
from ...svg.paint import geometric_box
from ...svg.plane import Point
from ...svg.tree import Drawing, Node


def hide_lines(document: Document) -> None:
    """Show our dots, and hide the lines whose sites are still there."""
    for dot in _dots(document):
        replaced.show(dot)
    shown = [line for line in document.with_class(marks.REPLACED) if not replaced.is_hidden(line)]
    if not shown:
        return
    drawing = Drawing(document)
    labels = _labels(drawing)
    for line in map(drawing.node, shown):
        if ends := _ends(line, labels):
            site, home = (line.outer.inverse().point(*end) for end in ends)
            replaced.write_anchor(line.element, replaced.Anchor(site, home))
            replaced.hide(line.element)


def show_lines(document: Document) -> list[Node]:
    """Show the callouts as they were drawn: with their lines, and without our dots.

    Returns the labels whose lines no longer end where their leaders did.
    """
    lines = document.with_class(marks.REPLACED)
    astray = _rejoin(Drawing(document), lines) if lines else []
    for line in lines:
        replaced.show(line)
        if not marks.site_ids(line):  # Its callout was deleted.
            remove_class(line, marks.REPLACED)
    for dot in _dots(document):
        replaced.hide(dot)
    return astray


def _labels(drawing: Drawing) -> dict[str, Node]:
    """Return the labels by their sites' ids."""
    labels = drawing.document.with_class(marks.LABEL)
    return {name: drawing.node(label) for label in labels for name in marks.site_ids(label)}


def _ends(line: Node, labels: dict[str, Node]) -> tuple[Point, Point] | None:
    """Return where the line's first site is, and where its text is."""
    drawing = line.drawing
    for name in marks.site_ids(line.element) if line.outer.determinant else ():
        site = drawing.document.ids.get(name)
        if site is None or marks.SITE not in classes(site):
            continue
        if box := geometric_box(drawing.node(site)):
            return box.centre, (name in labels and _home(labels[name])) or box.centre
    return None


def _home(label: Node) -> Point | None:
    """Return a point of the label that retyping does not move."""
    return line_start(label) or (box.centre if (box := geometric_box(label)) else None)


def _rejoin(drawing: Drawing, lines: list[Element]) -> list[Node]:
    """Select All passes over a hidden line, so it catches up with its text now.

    But a text that was dragged while its site stayed goes back to its line.
    """
    slack, labels = 1e-4 * drawing.page.box.size, _labels(drawing)
    moves: dict[Node, complex] = {}
    astray = []
    for line in map(drawing.node, lines):
        label = next(filter(None, map(labels.get, marks.site_ids(line.element))), None)
        moved = _moved(line, replaced.take_anchor(line.element), labels)
        if label is None or moved is None:
            continue
        of_site, of_text = moved
        if abs(of_site) > slack:
            moves[line] = of_text
            astray += [label] * (abs(of_site - of_text) > 20 * slack)
        elif marks.PINNED not in classes(label.element):
            moves[label] = -of_text
    for node, move in moves.items():
        if abs(move) > slack and node.outer.determinant:
            node.shift(move.real, move.imag)
    return list(dict.fromkeys(astray))


def _moved(
    line: Node, anchor: replaced.Anchor | None, labels: dict[str, Node]
) -> tuple[complex, complex] | None:
    """Return how far its site and its text have moved without it, since it was hidden."""
    if anchor is None or not (ends := _ends(line, labels)):
        return None
    of_site, of_text = (
        complex(*now) - complex(*line.outer.point(*then)) for now, then in zip(ends, anchor)
    )
    return of_site, of_text


def _dots(document: Document) -> list[Element]:
    return [dot for dot in document.with_class(marks.POINT) if marks.REPLACING in classes(dot)]
