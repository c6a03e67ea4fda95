"""The user's own texts, as removal hands them back: up to date, and on their parts."""

from __future__ import annotations

import math

from ..callouts.type_size import usual_font_size
from ..draw.own_labels import reword
from ..options import Options
from ..read.following import centre_of
from ..read.look import Look, places_for
from ..read.texts import retyped_versions, versions
from ..store import marks
from ..store.labels import is_generated
from ..svg import text
from ..svg.document import classes, describe
from ..svg.paint import Painter, readable
from ..svg.plane import Point
from ..svg.tree import Drawing, Node

#: How far an estimated centre may be from the measured one, as a share of the text's size.
_MISJUDGED = 0.12


def clicked(name: Node) -> Point | None:
    """Where it was typed. Text in a shape, or turned into outlines, has no such point."""
    leaf = next(name.leaves(), name)
    if leaf.tag != "text" or next(text.companions(leaf), None) is not None:
        return None
    first = next(iter(text.lines(leaf)), text.Line(0, 0, leaf))
    return leaf.matrix.point(first.x, first.y)


def _own_labels(drawing: Drawing) -> list[Node]:
    labels = drawing.document.with_class(marks.LABEL)
    return [node for e in labels if not is_generated(e) and (node := drawing.node(e)).placed]


def take_wording_from_legend(drawing: Drawing, options: Options) -> list[str]:
    """A row that was retyped rewords the text that it was copied from. Returns warnings."""
    page, warnings = drawing.page, []
    look = Look(
        options.settled(), usual_font_size(page.box, page.px), page.px, places_for(page.box)
    )
    rows = map(drawing.node, drawing.document.with_class(marks.ENTRY))
    typed = {name: retyped_versions(row) for row in rows for name in marks.site_ids(row.element)}
    for label in _own_labels(drawing):
        wording = next(filter(None, map(typed.get, marks.site_ids(label.element))), None)
        if wording and versions(label.element):
            reword(label, wording, look)
        elif wording:
            warnings.append(
                f"Label {describe(label.element)} is not one text, so it keeps its wording. Type "
                f"into it what the legend said: {next(iter(wording.values()))!r}."
            )
    return warnings


def return_to_dots(drawing: Drawing) -> None:
    """A name that lay on its dot goes to where that is now. A drawn callout has its line."""
    painter = Painter(text.estimated_box, 1e-3 * drawing.page.box.size)
    for label in _own_labels(drawing):
        dot, box = _typed_dot(label), readable(painter.box, label)
        if not dot or not box or marks.PINNED in classes(label.element):
            continue
        home = clicked(label) or box.centre
        centred = math.dist(dot, box.centre) <= _MISJUDGED * (box.width + box.height)
        if not centred and math.dist(dot, home) > box.height / 100 and label.outer.determinant:
            label.shift(dot[0] - home[0], dot[1] - home[1])


def _typed_dot(label: Node) -> Point | None:
    dot = label.drawing.document.ids.get(next(iter(marks.site_ids(label.element)), ""))
    return (
        centre_of(label.drawing.node(dot)) if dot is not None and marks.is_typed_dot(dot) else None
    )
