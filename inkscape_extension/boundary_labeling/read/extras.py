"""Headings and the pieces of a legend. Each run draws them anew, so edits are carried over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ..store import legend, marks, output
from ..store.styles import GIVEN_STYLE, edited_style
from ..svg import text
from ..svg.css import Style
from ..svg.document import Element, classes, tag
from ..svg.paint import geometric_box
from ..svg.plane import Box
from ..svg.tree import Drawing


class OldLegend(NamedTuple):
    #: The group of its figure.
    group: Element | None
    #: Where it stands, and where it was drawn.
    box: Box
    drawn_box: Box
    columns: int
    pinned: bool
    dragged: bool


class Extra(NamedTuple):
    """A heading, or a row of a legend."""

    element: Element
    wording: str
    group: Element | None
    box: Box
    drawn_box: Box


def read_legends(drawing: Drawing) -> list[OldLegend]:
    legends = []
    for element in drawing.document.with_class(marks.LEGEND):
        node, tokens = drawing.node(element), classes(element)
        record, box = legend.read(node), geometric_box(node)
        if record and box and node.matrix.determinant:
            size = node.matrix.inverse().box(box)
            drawn = Box.sized(*record.corner, size.width, size.height)
            pinned, dragged = marks.PINNED in tokens, marks.DRAGGED in tokens
            group, now = output.group_of(element), node.matrix.box(drawn)
            legends.append(OldLegend(group, now, drawn, record.columns, pinned, dragged))
    return legends


def read_extras(drawing: Drawing) -> list[Extra]:
    document, extras = drawing.document, []
    for element in (*document.with_class(marks.HEADING), *document.with_class(marks.ENTRY)):
        node, drawn = drawing.node(element), output.drawn_box(element)
        box = geometric_box(node) if drawn and node.shown else None
        if drawn and box and marks.PINNED not in classes(element):
            # A row moves with its legend.
            drawn = node.outer.box(drawn)
            extras.append(Extra(element, text.wording(node), output.group_of(element), box, drawn))
    return extras


def named_pieces(group: Element) -> Iterator[tuple[str, Element]]:
    """Yield the pieces in a figure's group that can be restyled, by names that outlast a run."""
    row, rules = "", count()
    for piece in group.iter("{*}text", "{*}path"):
        tokens, parent = classes(piece), piece.getparent()
        in_legend = parent is not None and marks.LEGEND in classes(parent)
        if marks.HEADING in tokens:
            yield f"heading {in_legend} {piece.get(marks.GROUP)}", piece
        elif not in_legend or marks.DRAWN not in tokens:
            continue
        elif tag(piece) == "path":
            yield f"rule {next(rules)}", piece
        elif sites := legend.row_sites(piece):
            row = sites[0]
            yield f"number {row}", piece
        else:
            yield f"quantity {row}", piece


def restyled_pieces(group: Element) -> dict[str, Style]:
    """Return what the user has restyled on a figure's headings and legend."""
    styled = ((name, edited_style(e)) for name, e in named_pieces(group) if GIVEN_STYLE in e.attrib)
    return {name: style for name, style in styled if style}
