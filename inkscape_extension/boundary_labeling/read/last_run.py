"""What the last run left in the drawing: its leaders, labels and legends, as they stand now."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..phrases import listed
from ..store import labels, legend, marks, output, sites
from ..store.leaders import Trace, traces
from ..svg import text
from ..svg.document import Element, classes, describe
from ..svg.paint import geometric_box, is_painted
from ..svg.plane import Box, Point
from ..svg.tree import Drawing
from .figure import Marker


@dataclass(eq=False)
class OldLabel:
    """A label from before this run: the user's own, or one that an earlier run generated."""

    element: Element
    generated: bool
    #: Where it stood when the run began.
    box: Box
    #: Whether a run has placed it.
    placed: bool
    wording: str

    @property
    def claims(self) -> list[str]:
        """The ids of the sites that it says are its own."""
        return labels.claimed_sites(self.element)


class PinnedLegend(NamedTuple):
    corner: Point
    #: The ids of the sites that it lists.
    sites: list[str]
    columns: int


@dataclass
class LastRun:
    traces: list[Trace] = field(default_factory=list)
    labels: list[OldLabel] = field(default_factory=list)
    legends: list[PinnedLegend] = field(default_factory=list)
    #: The rectangles that labels stood round.
    frames: list[Box] = field(default_factory=list)
    #: Whether the legend keeps to its place under the figure.
    legend_under: bool = False
    #: Dots of ours that only served a label which the user has deleted.
    unwanted_dots: list[Element] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_last_run(drawing: Drawing) -> LastRun:
    document = drawing.document
    layers = output.layers(document)
    last_run = LastRun(traces(drawing), _old_labels(drawing), _pinned_legends(drawing))
    groups = [group for layer in layers for group in layer if output.place_of(group) != "outline"]
    last_run.frames = [frame for group in groups if (frame := output.frame_of(group))]
    last_run.legend_under = bool(document.with_class(marks.UNDER))
    if any(output.labels_of(layer) != "none" for layer in layers):
        last_run.unwanted_dots, warnings = _deleted_labels(drawing, last_run)
        last_run.warnings = warnings + _empty_boxes(drawing, last_run)
    return last_run


def _old_labels(drawing: Drawing) -> list[OldLabel]:
    document, old = drawing.document, []
    elements = [*document.with_class(marks.LABEL), *document.with_class(marks.ENTRY)]
    for element in dict.fromkeys(elements):
        node = drawing.node(element)
        if node.placed and not any(marks.LABEL in classes(e) for e in element.iterancestors()):
            box = geometric_box(node) or Box(0, 0, 0, 0)
            generated = labels.is_generated(element)
            placed = generated or labels.was_placed(element)
            old.append(OldLabel(element, generated, box, placed, text.wording(node)))
    return old


def _pinned_legends(drawing: Drawing) -> list[PinnedLegend]:
    pinned = []
    for group in drawing.document.with_class(marks.LEGEND):
        node = drawing.node(group)
        if (record := legend.read(node)) and marks.PINNED in classes(group):
            names = [name for row in group.iter("{*}*") for name in marks.site_ids(row)]
            corner = node.matrix.point(*record.corner)
            pinned.append(PinnedLegend(corner, [*dict.fromkeys(names)], record.columns))
    return pinned


def _deleted_labels(drawing: Drawing, last_run: LastRun) -> tuple[list[Element], list[str]]:
    """Return the dots whose labels the user has deleted, and warnings."""
    claims = [label.claims for label in last_run.labels]
    if not claims or not all(claims):
        return [], []  # A label that has lost its record may be the missing one.
    served = {name for names in claims for name in names}
    dots, warnings = [], []
    for name in dict.fromkeys(trace.site for trace in last_run.traces):
        site = drawing.document.ids.get(name)
        if site is None or name in served or not marks.is_marked_site(site):
            continue
        if marks.POINT in classes(site) and marks.ORIGIN not in site.attrib:
            dots.append(site)
        elif sites.name_of(site):
            warnings.append(
                f"The label of {describe(site)} was gone, and is drawn again. "
                "To be rid of it, select it and use Delete Callouts."
            )
    names = list(map(describe, dots))
    if len(names) > 1:
        warnings.append(f"The dots of {listed(names)} have no labels any more, and are deleted.")
    elif names:
        warnings.append(f"{names[0]} has no label any more, so its dot is deleted too.")
    return dots, warnings


def _empty_boxes(drawing: Drawing, last_run: LastRun) -> list[str]:
    """Letters that were turned into outlines are paths with no stroke, and a box is not."""
    wordless = (label for label in last_run.labels if not label.generated and not label.wording)
    return [
        f"Label {describe(label.element)} is a box with no text. Type one into it, or select it "
        "and use Delete Callouts."
        for label in (drawing.node(label.element) for label in wordless)
        if label.tag == "g"
        and len(leaves := list(label.leaves())) == 1
        and (leaves[0].tag in ("rect", "circle", "ellipse") or is_painted(leaves[0], "stroke"))
    ]


def by_old_id(
    markers: Sequence[Marker], places: dict[str, Point], reach: float
) -> dict[str, Marker]:
    """Index markers by the ids that leaders know them by.

    Optimized SVG drops ids but not positions, so `places` says where each id's leader ends.
    """
    index = {marker.id: marker for marker in markers if marker.id}
    spare = [marker for marker in markers if marker.id not in places]
    points = np.reshape([marker.point for marker in spare], (-1, 2))
    for name, place in places.items():
        if name not in index and spare:
            distance = np.abs(points - place).max(axis=1)
            nearest = int(distance.argmin())
            if distance[nearest] <= reach:
                index[name], points[nearest] = spare[nearest], np.inf
    return index
