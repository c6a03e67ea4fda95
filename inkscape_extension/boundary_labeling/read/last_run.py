"""What the last run left in the drawing: its leaders, labels and legends, as they stand now."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..notices import Notice
from ..phrases import listed
from ..store import callouts, labels, marks, output, sites
from ..store.leaders import Trace, traces
from ..svg import text
from ..svg.document import Element, classes, describe
from ..svg.paint import geometric_box, is_painted
from ..svg.plane import Box, Point
from ..svg.tree import Drawing
from .extras import Extra, OldLegend, read_extras, read_legends
from .figure import Marker
from .origins import figure_groups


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
    #: Whether it could be seen.
    shown: bool

    @property
    def claims(self) -> list[str]:
        """The ids of the sites that it says are its own."""
        return labels.claimed_sites(self.element)


@dataclass
class LastRun:
    traces: list[Trace] = field(default_factory=list)
    labels: list[OldLabel] = field(default_factory=list)
    legends: list[OldLegend] = field(default_factory=list)
    extras: list[Extra] = field(default_factory=list)
    #: The group of each figure, by the figure's id.
    groups: dict[str, Element] = field(default_factory=dict)
    #: The rectangles that labels stood round.
    frames: list[Box] = field(default_factory=list)
    #: Whether the legend keeps to its place under the figure.
    legend_under: bool = False
    #: The pages, as large as the last run left them.
    pages: list[Box] = field(default_factory=list)
    #: Dots of ours that only served a label which the user has deleted.
    unwanted_dots: list[Element] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_last_run(drawing: Drawing, left: Container[Element] = ()) -> LastRun:
    """`left` are the sites of the figures that are to stay as they are."""
    document = drawing.document
    last_run = LastRun(
        traces(drawing), _old_labels(drawing), read_legends(drawing), read_extras(drawing)
    )
    last_run.groups = figure_groups(document)
    framed = [group for group in output.groups(document) if output.place_of(group) == "frame"]
    last_run.frames = [frame for group in framed if (frame := output.frame_of(group))]
    last_run.legend_under = bool(document.with_class(marks.UNDER))
    last_run.pages = drawing.page.boxes
    if last_run.groups:
        last_run.unwanted_dots, warnings = _deleted_labels(drawing, last_run, left)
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
            old.append(OldLabel(element, generated, box, placed, text.wording(node), node.shown))
    return old


def _deleted_labels(
    drawing: Drawing, last_run: LastRun, left: Container[Element]
) -> tuple[list[Element], list[str]]:
    """Return the dots whose labels the user has deleted, and warnings."""
    claims = [label.claims for label in last_run.labels]
    if not claims or not all(claims):
        return [], []  # A label that has lost its record may be the missing one.
    served = {name for names in claims for name in names}
    dots, redrawn = [], []
    for site in callouts.holders(drawing.document.root):
        record = None if site in left else callouts.read(site)
        if not record or record.site != site.get("id") or record.figure.id not in last_run.groups:
            continue
        if record.site in served or not record.label_box or not marks.is_marked_site(site):
            continue
        if marks.POINT in classes(site) and marks.ORIGIN not in site.attrib:
            dots.append(site)
        elif sites.name_of(site):
            redrawn.append(describe(site))
    warnings: list[str] = []
    if len(redrawn) > 1:
        warnings.append(
            f"The labels of {listed(redrawn)} were gone, and are drawn again. "
            "To be rid of them, select them and use Delete Selected Labels."
        )
    elif redrawn:
        warnings.append(
            f"The label of {redrawn[0]} was gone, and is drawn again. "
            "To be rid of it, select it and use Delete Selected Labels."
        )
    names = listed([describe(dot) for dot in dots])
    if len(dots) > 1:
        warnings.append(Notice(f"The dots of {names} have no labels any more, and are deleted."))
    elif dots:
        warnings.append(Notice(f"{names} has no label any more, so its dot is deleted too."))
    return dots, warnings


def _empty_boxes(drawing: Drawing, last_run: LastRun) -> list[str]:
    """Letters that were turned into outlines are paths with no stroke, and a box is not."""
    wordless = (label for label in last_run.labels if not label.generated and not label.wording)
    names = [
        describe(label.element)
        for label in (drawing.node(label.element) for label in wordless)
        if label.tag == "g"
        and len(leaves := list(label.leaves())) == 1
        and (leaves[0].tag in ("rect", "circle", "ellipse") or is_painted(leaves[0], "stroke"))
    ]
    warning = (
        f"Label {listed(names)} is a box with no text. Type one into it, or select it "
        "and use Delete Selected Labels."
    )
    return [warning] if names else []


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
