"""Whether labels stand clear, on the page, at their leaders, and with their groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import shapely
from shapely import Point

from ..read.figure import Marker
from ..store import marks
from ..svg.paint import geometric_box
from ..svg.plane import Box
from .ends import miscount
from .labelled import Label, Labelled
from .shapes import meeting


def overlaps(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    shapes = [label.shape.buffer(-1e-6 * labelled.size, join_style="mitre") for label in labels]
    plates = [geometric_box(label.plate) if label.plate else None for label in labels]
    inset = -1e-4 * labelled.size
    grounds = [shapely.box(*p.grown(inset)) if p else shape for p, shape in zip(plates, shapes)]
    for i, j in meeting(grounds, grounds):
        if i < j:
            yield f"Labels {labels[i].name} and {labels[j].name} overlap."
    for i, j in meeting(shapes, [leader.line for leader in labelled.leaders]):
        yield f"Label {labels[i].name} touches the {labelled.leaders[j].name}."
    page = labelled.drawing.page
    papers = [paper.grown(1e-4 * paper.size) for paper in page.boxes]
    for label, shape in zip(labels, shapes):
        for obstacle in labelled.obstacles:
            if obstacle.region.touches(shape):
                yield f"Label {label.name} touches obstacle {obstacle.name}."
        if page.sized and not any(paper.covers(label.box) for paper in papers):
            yield f"Label {label.name} is off the page."


def callouts(labels: list[Label]) -> list[Label]:
    """Return the labels that stand at leaders. A numbered site's name is in the legend."""
    numbered = {site for label in labels if label.has(marks.NUMBER) for site in label.sites}
    return [
        label
        for label in labels
        if not (label.has(marks.HEADING) or label.has(marks.ENTRY))
        and (label.has(marks.NUMBER) or numbered.isdisjoint(label.sites))
    ]


def bindings(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    ends = {leader.site: Point(leader.end) for leader in labelled.leaders}
    for label in labels:
        if not label.sites and marks.SITE_ID in label.node.element.attrib:
            yield f"Label {label.name} belongs to no site."
    placed = callouts(labels)
    for label in placed:
        box = Box(*label.outer.bounds)
        reach = 2 * min(box.width, box.height) + 0.02 * labelled.size
        if any(label.outer.distance(ends[site]) > reach for site in label.sites if site in ends):
            yield f"Label {label.name} is not at the end of its leader."
    if placed and all(label.sites for label in placed):
        have = Counter(site for label in placed for site in label.sites)
        for site in labelled.sites:
            if site in ends and (have[site] > 1 or (site.text and not have[site])):
                yield miscount(site, have[site], "label")


def groups(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    placed = [label for label in callouts(labels) if label.sites]
    headings = [
        label
        for label in labels
        if label.has(marks.HEADING) and not marks.inherits(label.node.element, marks.LEGEND)
    ]
    for home in labelled.figures:
        for name, members in _grouped(placed, set(home.sites)).items():
            own = [label for label in headings if label.node.element.get(marks.GROUP) == name]
            whole = shapely.GeometryCollection([label.shape for label in members])
            heading = min(own, key=lambda label: label.shape.distance(whole), default=None)
            if heading is None and labelled.options_of(members[0].sites[0]).labels == "text":
                yield f"Group {name!r} has no heading."
            if heading is None:
                continue
            if not _heads(heading, members, labelled.em):
                yield f"The heading of group {name!r} does not stand over its labels."
            block = shapely.GeometryCollection([heading.shape, whole]).convex_hull
            for label in placed:
                if label not in members and block.contains(label.shape.centroid):
                    yield f"Label {label.name} stands among those of group {name!r}."


def _grouped(labels: list[Label], sites: set[Marker]) -> dict[str, list[Label]]:
    """A pinned label stays where it was put, with its group or not."""
    groups_by_name: dict[str, list[Label]] = {}
    for label in labels:
        if label.sites[0] in sites and label.sites[0].group and not label.has(marks.PINNED):
            groups_by_name.setdefault(label.sites[0].group, []).append(label)
    return groups_by_name


def _heads(heading: Label, members: list[Label], em: float) -> bool:
    """Tell whether the heading is next to one of its labels, and none of them is higher."""
    near = min(heading.outer.distance(label.outer) for label in members) <= 4 * em
    return near and all(heading.box.top <= label.box.bottom for label in members)
