"""Keeping the output of the figures that a selection does not touch, just as it is."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...phrases import listed
from ...read.barriers import Barrier
from ...read.figure import Marker
from ...read.following import follow_parts
from ...read.marked import sketch_figures
from ...read.motion import displacement
from ...read.origins import Origin
from ...read.selection import touched_figures
from ...store import marks, output
from ...store.leaders import traces
from ...svg.document import Document, Element, classes, describe
from ...svg.paint import geometric_box
from ...svg.plane import IDENTITY, Box
from ...svg.tree import Drawing
from ...svg.values import written


@dataclass(frozen=True)
class SetAside:
    sites: set[Element] = field(default_factory=set)
    #: Copies of the figures' groups, and the groups that they are copies of.
    groups: dict[Element, Element] = field(default_factory=dict)
    #: Their leaders, labels and legends, which the figures that are drawn keep clear of.
    barriers: list[Barrier] = field(default_factory=list)
    #: The labels in those groups, as they were before the output was withdrawn.
    labels: set[Element] = field(default_factory=set)
    hides_guides: bool = False
    warnings: list[str] = field(default_factory=list)


def set_aside(document: Document, selection: Sequence[Element]) -> SetAside:
    """Call this while the output is still in the document."""
    if not selection:
        return SetAside()
    drawing = Drawing(document)
    figures, origins = sketch_figures(drawing)
    touched = touched_figures(drawing, figures, origins, selection)
    sites = [site for figure in figures if figure not in touched for site in figure.sites]
    drawn = {origins[site].group for site in sites if site in origins}
    groups = [group for group in output.groups(document) if group in drawn]
    names = {site.id for site in sites if site in origins and origins[site].group is not None}
    pieces = {piece for group in groups for piece in group.iter()}
    barriers = [
        Barrier.of_line(trace.line.points, f"the leader of {trace.site}")
        for trace in traces(drawing)
        if trace.element in pieces
    ]
    texts = [e for t in (marks.LABEL, marks.HEADING, marks.LEGEND) for e in document.with_class(t)]
    for node in map(drawing.node, texts):
        is_inside = node.element in pieces
        is_theirs = is_inside or names.intersection(marks.site_ids(node.element))
        box = geometric_box(node) if is_theirs and node.shown else None
        if box and (is_inside or _is_by(box, barriers)):
            barriers.append(Barrier.of_box(box, f"label {describe(node.element)}"))
    return SetAside(
        {site.element for site in sites},
        {group: _copy_of(drawing, group) for group in groups},
        barriers,
        {piece for piece in pieces if {marks.LABEL, marks.ENTRY} & set(classes(piece))},
        any(output.options_of(group)[0].hide_guides for group in groups),
        _stale_warnings(drawing, {site: origins[site] for site in sites if site in origins}),
    )


def _stale_warnings(drawing: Drawing, left: dict[Marker, Origin]) -> list[str]:
    """Warn if a figure that is left alone has leaders that miss their sites or labels."""
    drawn = {site: origin for site, origin in left.items() if origin.group is not None}
    if not drawn:
        return []
    to_follow = {m.dot.element for m in follow_parts(drawing).moves if m.start != m.end}
    labels = map(drawing.node, drawing.document.with_class(marks.LABEL))
    boxes: dict[str, list[Box]] = {}
    for label, box in ((label, geometric_box(label)) for label in labels if label.shown):
        for name in marks.site_ids(label.element):
            boxes.setdefault(name, []).extend([box] if box else [])
    stale = []
    for site, origin in drawn.items():
        record, slack = origin.records[site], origin.figure.em / 2
        here = boxes.get(site.id, [])
        drags = [
            math.hypot(*displacement(box, record.label_box)) for box in here if record.label_box
        ]
        moved = max(min(drags, default=0.0), math.dist(site.box.centre, record.centre))
        stale += [site.name] if moved > slack or site.element in to_follow else []
    warning = (
        f"Only the selected figure was drawn. Another one has changed too, at {listed(stale)}. "
        "Select nothing, and choose Redraw."
    )
    return [warning] if stale else []


def _is_by(label: Box, barriers: list[Barrier]) -> bool:
    """A copy of a label names its original's site too, but stands by none of these leaders."""
    return any(label.grown(2 * label.height).within(barrier.box) for barrier in barriers)


def _copy_of(drawing: Drawing, group: Element) -> Element:
    """The new layer has no transform, so the copy takes in that of the old one."""
    twin, outer = copy.deepcopy(group), drawing.node(group).outer
    if outer != IDENTITY:
        twin.set("transform", f"{written(outer)} {twin.get('transform', '')}".strip())
    return twin


def put_back(document: Document, layer: Element, aside: SetAside) -> None:
    for group in aside.groups.values():
        layer.append(group)
        document.ids.update((e.get("id", ""), e) for e in group.iter("{*}*") if e.get("id"))
