"""From format 2 to format 3: each site gets the record of its callout.

Format 2 kept the engine's leader, but not what was drawn from it. So where a label stood, and the
style and path of a leader, are worked out again. Whatever differs from that is a hand edit.
"""

from __future__ import annotations

import contextlib
import math
import statistics
from collections import Counter
from dataclasses import astuple, replace

import numpy as np

from bl_engine import SIDES, Leader

from ..callouts import colors
from ..callouts.type_size import usual_font_size
from ..options import Options, px
from ..svg import text, values
from ..svg.css import Style, declarations, inline
from ..svg.document import Document, Element, classes
from ..svg.paint import geometric_box, readable
from ..svg.plane import Box, Matrix, Point
from ..svg.tree import TEXTS, Drawing, Node
from . import callouts, labels, marks, output
from . import options as stored_options
from .callouts import CalloutRecord, FigureRecord
from .leaders import LAYOUT, Trace, decode_layout, traces
from .lines import distances_to
from .reversible import same_value
from .sites import site_color
from .styles import GIVEN_STYLE

#: The colours that a leader got if none was chosen.
_AUTOMATIC_COLORS = ("#333333", "#e0e0e0", "#000000", "#ffffff")
#: What else every leader's style said.
_PLAIN_LINE = {"fill": "none", "stroke-linejoin": "round"}
#: The margin between a leader's end and its text, and the most that rounding took off a bend.
_NEAR_EMS, _ROUNDING_EMS = 0.4, 0.3


def upgrade(drawing: Drawing, layer: Element, leader_boxes_are_exact: bool) -> None:
    options = output.options_of(layer)[0]
    shown = {
        name: node
        for label in drawing.document.with_class(marks.LABEL)
        if (node := drawing.node(label)).placed and node.shown
        for name in labels.claimed_sites(label)
    }
    by_group: dict[Element | None, list[Trace]] = {}
    for trace in traces(drawing):
        if layer in trace.element.iterancestors():
            by_group.setdefault(output.group_of(trace.element), []).append(trace)
    for group, lines in by_group.items():
        em = _font_size(drawing, [shown[trace.site] for trace in lines if trace.site in shown])
        name = output.figure_id((trace.site, trace.start) for trace in lines)
        figure = FigureRecord(name, len(lines), stored_options.encode(options), em, undivided=True)
        if group is not None:
            group.set(output.FIGURE, name)
            figure = replace(
                figure, place="outline" if output.place_of(group) == "outline" else "frame"
            )
        _note_given_styles(drawing, lines, options.settled())
        for trace in lines:
            site, leader = drawing.document.ids.get(trace.site), _stored_leader(trace)
            if site is not None and leader and marks.is_marked_site(site):
                record = CalloutRecord(trace.site, leader.points[0], figure, leader)
                record = _completed(record, leader, drawing.node(site), trace, options.settled())
                if label := shown.get(trace.site):
                    record = replace(record, label_box=_label_box(label, leader, em), guessed=True)
                elif output.labels_of(layer) != "none":
                    # Its label has been deleted since, which the next run is to notice.
                    record = replace(record, label_box=Box(*trace.end, *trace.end), guessed=True)
                # The engine has priced clutter differently since, and takes 0 as unknown.
                box = leader.label if leader_boxes_are_exact else None
                record = replace(record, leader=replace(leader, label=box, clutter=0.0))
                callouts.write(site, record)


def upgrade_pasted(document: Document) -> None:
    """Record where labels stand that were copied without their output, so that they stay put.

    Before format 3 nothing else of a figure travelled with a copy, so its look cannot be restored.
    """
    placed = {
        site: label
        for label in document.with_class(marks.LABEL)
        if labels.was_placed(label) and marks.PINNED not in classes(label)
        if (site := document.ids.get(label.get(marks.SITE_ID, ""))) is not None
        if marks.is_marked_site(site) and callouts.read(site) is None
    }
    if not placed:
        return
    drawing = Drawing(document)
    em = _font_size(drawing, [drawing.node(label) for label in placed.values()])
    figure = FigureRecord("pasted", len(placed), "", em, "outline")
    for site, label in placed.items():
        site_box, box = (readable(geometric_box, drawing.node(one)) for one in (site, label))
        if site_box and box:
            leader = _leader_to(site_box.centre, box.grown(_NEAR_EMS * em, 0))
            callouts.write(site, CalloutRecord(site.get("id", ""), site_box.centre, figure, leader))


def _leader_to(start: Point, label: Box) -> Leader:
    """Return a leader with at most one bend, to the nearest middle of the label's edges."""
    x, y = label.centre
    ends = dict(zip(SIDES, [(label.right, y), (label.left, y), (x, label.bottom), (x, label.top)]))
    side = min(ends, key=lambda side: math.dist(start, ends[side]))
    end = ends[side]
    bend = (start[0], end[1]) if side in ("left", "right") else (end[0], start[1])
    is_level = math.dist(start, bend) < label.height / 10
    level_end = (end[0] + start[0] - bend[0], end[1] + start[1] - bend[1])
    return Leader(0, -1, side, (start, level_end) if is_level else (start, bend, end))


def _stored_leader(trace: Trace) -> Leader | None:
    return decode_layout(trace.element.get(LAYOUT, ""))


def _font_size(drawing: Drawing, shown: list[Node]) -> float:
    leaves = [leaf for label in shown for leaf in label.leaves() if leaf.tag in TEXTS]
    sizes = [line.size * leaf.matrix.stretch for leaf in leaves for line in text.lines(leaf)[:1]]
    usual = usual_font_size(drawing.page.box, drawing.page.px)
    return statistics.median(sizes or [usual]) or usual


def _completed(
    record: CalloutRecord, leader: Leader, site: Node, trace: Trace, options: Options
) -> CalloutRecord:
    """Add where the site was, and the path as it was drawn."""
    box = readable(geometric_box, site)
    is_part = box is not None and box.size > 2 * record.figure.em
    if box and is_part and box.distance(leader.points[0]) == 0:
        record = replace(record, centre=box.centre)
    # A rounded bend, or an arrow that stops at a part's edge, is no edit.
    (x, y), (u, v) = trace.end, leader.points[-1]
    line = trace.line.mapped(Matrix.translation(u - x, v - y))
    slack = record.figure.em * (_ROUNDING_EMS if options.rounded else 0.02)
    on_course = distances_to(np.array(leader.points), line.points).max() <= slack
    if on_course and (is_part or math.dist(line.start, leader.points[0]) <= slack):
        return replace(record, path=line.path_data())
    return replace(record, path="M " + " L ".join(f"{x!r},{y!r}" for x, y in leader.points))


def _label_box(label: Node, leader: Leader, em: float) -> Box | None:
    """Return where a label of this size stood, if it was set in the box that the engine chose."""
    box = readable(geometric_box, label)
    if box is None or leader.label is None:
        return box
    room = Box(*astuple(leader.label))
    is_level = all(text.is_plain(leaf) and not leaf.matrix.b for leaf in label.leaves())
    if not is_level or marks.NUMBER in classes(label.element):
        # These were set by a corner or by their middle, so any that is still in its room stayed.
        is_in_place = room.grown(em / 10).distance(box.centre) == 0
        if is_in_place or (not is_level and box.distance(leader.points[-1]) < em):
            return box
        return box.moved(room.centre[0] - box.centre[0], room.centre[1] - box.centre[1])
    inner = room.grown(-_NEAR_EMS * em, 0)
    steps = [inner.left - box.left, inner.centre[0] - box.centre[0], inner.right - box.right]
    across = {"left": steps[2], "right": steps[0]}.get(leader.side, min(steps, key=abs))
    return box.moved(across, room.centre[1] - box.centre[1])


def _note_given_styles(drawing: Drawing, lines: list[Trace], options: Options) -> None:
    """Record as given all that the options, the site or the other leaders account for."""
    styles = [declarations(trace.element.get("style", "")) for trace in lines]
    for trace, style in zip(lines, styles):
        site = drawing.document.ids.get(trace.site)
        drawn = declarations(site.get(marks.LINE, "")) if site is not None else {}
        follows_site = options.site_color and site is not None and site_color(drawing.node(site))
        given = {**_PLAIN_LINE, **_entries(style, "stroke-linecap", "stroke-dashoffset")}
        known_colors = [options.color, drawn.get("stroke", options.color), *_AUTOMATIC_COLORS]
        color = colors.normal(style.get("stroke", ""))
        if follows_site or color in map(colors.normal, known_colors):
            given.update(_entries(style, "stroke"))
        if _is_usual_width(style, styles, drawn, options, drawing.page.px):
            given.update(_entries(style, "stroke-width"))
        if options.dashes != "solid" or "stroke-dasharray" in drawn:
            given.update(_entries(style, "stroke-dasharray"))
        trace.element.set(GIVEN_STYLE, inline(given))


def _entries(style: Style, *names: str) -> Style:
    return {name: style[name] for name in names if name in style}


def _is_usual_width(
    style: Style, styles: list[Style], drawn: Style, options: Options, one_px: float
) -> bool:
    width = style.get("stroke-width", "")
    if (chosen := px(options.line_width)) is not None:
        with contextlib.suppress(ValueError):
            return math.isclose(values.length(width), chosen * one_px, rel_tol=0.01)
    counts = Counter(other.get("stroke-width", "") for other in styles)
    is_commonest = counts[width] == max(counts.values())
    return is_commonest or same_value(width, drawn.get("stroke-width", ""))
