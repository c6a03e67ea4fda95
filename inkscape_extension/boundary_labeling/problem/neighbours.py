"""What a figure's leaders and labels avoid beyond the marked obstacles."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple

import numpy as np

from bl_engine import Leader
from bl_engine.model import Heading

from ..read.barriers import Barrier
from ..read.figure import Figure, Marker
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..svg.plane import Box
from .labels import FigureLabels


def surroundings(
    marked: MarkedDrawing, figure: Figure, frame: Box, scenery: Scenery
) -> Iterator[Barrier]:
    """Yield the other figures and pages, and the regions that sites mark."""
    hair = 1e-4 * frame.size
    for other in marked.figures:
        area = other.frame or (other.ground and scenery.painted.get(other, other.ground))
        if other is figure or area is None:
            continue
        own = frame if other.frame else scenery.painted.get(figure, frame)
        if area.grown(-hair).within(own) and not (other.frame and own.covers(area)):
            # Figures that overlap or surround this one share its ground, but not their sites.
            yield from (Barrier.of_box(site.box, f"site {site.name}") for site in other.sites)
        else:
            yield Barrier.of_box(area.grown(-hair), f"{other.kind} {other.name}")
    page = marked.drawing.page
    own_page = page.holding(frame)
    for number, paper in enumerate(page.boxes):
        if number != own_page and not paper.within(frame):
            yield Barrier.of_box(paper, f"page {number + 1}")
    # An obstacle lets the leader of a site in it through, so a region reaches just past its edge.
    regions = (site for site in marked.sites if site.is_region)
    yield from (Barrier.of_box(site.box.grown(hair), f"region {site.name}") for site in regions)


def footprint(
    sites: Sequence[Marker], leaders: Iterable[Leader], headings: Iterable[Heading] = ()
) -> Iterator[Barrier]:
    """Yield leaders, labels and headings that have been laid out for these sites."""
    for leader in leaders:
        name = sites[leader.site].name
        yield Barrier.of_line(np.array(leader.points), f"the leader of {name}")
        if leader.label:
            yield Barrier.of_box(Box(*astuple(leader.label)), f"the label of {name}")
    for heading in headings:
        yield Barrier.of_box(Box(*astuple(heading.box)), f"the heading {heading.group!r}")


def pinned_labels(labels: FigureLabels) -> Iterator[Barrier]:
    for site, label in labels.callouts.items():
        if label.pinned:
            yield Barrier.of_box(label.margin_box, f"the pinned label of {site.name}")
