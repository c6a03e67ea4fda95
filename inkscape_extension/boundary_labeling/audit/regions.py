"""Whether leaders and labels keep out of regions, and inside the rectangle that limits them."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry as Geometry

from ..read.figure import Marker
from ..store import marks
from ..svg.document import describe
from ..svg.paint import geometric_box
from ..svg.plane import Box
from .labelled import Label, Labelled, is_region
from .labels import callouts
from .shapes import meeting

#: How far a leader or label may reach over such an edge, in ems.
_SLACK = 0.05


def crossed(labelled: Labelled) -> Iterator[str]:
    """A leader may leave a region that its own site is in, as a button is in its toolbar."""
    regions, insides = _regions(labelled)
    for i, j in meeting([leader.line for leader in labelled.leaders], insides):
        leader, region = labelled.leaders[i], regions[j]
        if region.box.distance(leader.start) > _SLACK * labelled.em:
            yield f"The {leader.name} crosses the region {region.name}."


def covered(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    regions, insides = _regions(labelled)
    placed = [label for label in callouts(labels) if not label.has(marks.PINNED)]
    for i, j in meeting([label.shape for label in placed], insides):
        if not any(site is not regions[j] and _holds(regions[j], site) for site in placed[i].sites):
            yield f"Label {placed[i].name} lies on the region {regions[j].name}."


def _holds(region: Marker, site: Marker) -> bool:
    return region.box.distance(site.box.centre) == 0


def _regions(labelled: Labelled) -> tuple[list[Marker], list[Geometry]]:
    """Return the sites that are regions, and what is well inside each."""
    regions = list(filter(is_region, labelled.sites))
    inset = -_SLACK * labelled.em
    return regions, [shapely.box(*site.box).buffer(inset, join_style="mitre") for site in regions]


def outside_limit(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    """A limit applies to the sites in it. What the user has placed by hand is not held to it."""
    drawing = labelled.drawing
    for element in drawing.document.with_class(marks.WITHIN):
        box = geometric_box(drawing.node(element))
        if box is None:
            continue
        limit = box.grown(_SLACK * labelled.em)
        for label in callouts(labels):
            applies = any(box.surrounds(site.point) for site in label.sites)
            if applies and not label.has(marks.PINNED) and not limit.covers(label.box):
                yield f"Label {label.name} is not within {describe(element)}."
        for leader in labelled.leaders:
            applies = box.surrounds(leader.start) and not (leader.by_hand or leader.to_pin)
            if applies and not limit.covers(Box(*leader.line.bounds)):
                yield f"The {leader.name} is not within {describe(element)}."
