"""Whether each leader runs from its site to its port, in the shape that was asked for."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry as Geometry

from ..read import figure
from ..read.figure import Figure, Marker
from ..store import marks, output
from ..svg import shapes
from ..svg.document import tag, text_of
from ..svg.paint import Area, is_painted
from ..svg.plane import Box
from ..svg.tree import SHAPES, Drawing
from .labelled import Labelled, Leader, is_region
from .shapes import Region

#: How far a point may be from where it belongs, as a share of the frame. Editors round numbers.
_SLACK = 3e-4
#: How far off its part's paint a leader may start, in ems. The part's edge is found in pixels.
EDGE_SLACK = 0.3


def miscount(site: Marker, count: int, thing: str) -> str:
    return f"Site {site.name} has " + (f"{count} {thing}s." if count else f"no {thing}.")


def counts(labelled: Labelled) -> Iterator[str]:
    if not labelled.sites:
        yield "The drawing has no sites."
    leaders = Counter(leader.site for leader in labelled.leaders)
    named = {site for label in labelled.labels[""] for site in label.sites}
    emptied = _emptied(labelled.drawing)
    named.update(site for site in labelled.sites if site.text and site.id not in emptied)
    for home in labelled.figures:
        has_names = not named.isdisjoint(home.sites)
        for site in (site for site in home.sites if leaders[site] != 1):
            # Among sites with texts, one that has none is given no leader.
            is_blank = (
                has_names and site not in named and labelled.options_of(site).labels == "text"
            )
            if leaders[site] or not is_blank:
                yield miscount(site, leaders[site], "leader")
    users = defaultdict(set)
    for leader in labelled.leaders:
        users[leader.port].add(leader.fork)
    for port, forks in users.items():
        if port and len(forks) > 1:
            yield f"Port {port.name} has {len(forks)} leaders."


def _emptied(drawing: Drawing) -> set[str]:
    """Return the ids of the sites whose label the user has left with no words."""
    labels = drawing.document.with_class(marks.LABEL)
    blank = (e for e in labels if tag(e) in ("text", "switch") and not text_of(e).strip())
    return {name for label in blank for name in marks.site_ids(label)}


def forks(labelled: Labelled) -> Iterator[str]:
    first: dict[object, Leader] = {}
    for leader in labelled.leaders:
        trunk = first.setdefault(leader.fork, leader)
        if leader.by_hand or trunk.by_hand:
            continue
        if math.dist(trunk.end, leader.end) > _SLACK * labelled.size:
            yield f"The {leader.name} does not end with the {trunk.name}, whose label it shares."


def routes(labelled: Labelled) -> Iterator[str]:
    homes = {site: home for home in labelled.figures for site in home.sites}
    for leader in labelled.leaders:
        if leader.site is None:
            yield f"The {leader.name} belongs to no site."
            continue
        home = homes[leader.site]
        frame = _frame(leader, home, labelled.em)
        slack = _SLACK * (frame.size if frame else labelled.size)
        if not _starts_on(leader, leader.site, labelled, slack):
            yield f"The {leader.name} does not start at its site."
        if leader.by_hand:
            continue
        if leader.options.leaders in ("auto", "po", "opo") and _is_slanted(leader, slack):
            yield f"The {leader.name} has a slanted segment."
        if frame and leader.ends_on_frame and not leader.to_pin:
            pin = leader.site.port_id
            if fault := _end_fault(leader, home, frame, slack):
                yield f"The {leader.name} {fault}."
            elif pin and labelled.ports.get(pin) is not leader.port:
                yield f"The {leader.name} does not end at its pinned port {pin}."


def _frame(leader: Leader, home: Figure, em: float) -> Box | None:
    """Return the marked frame, or else the recorded one.

    Where a site lies on the marked frame, that edge has given way, and the recorded one counts.
    """
    group = leader.node.parent
    recorded = output.frame_of(leader.node.element)
    if group is None or recorded is None:
        return home.frame
    recorded = group.matrix.box(recorded)
    if home.frame is None:
        return recorded
    held = Box.around(site.point for site in home.sites)
    edges = zip(home.frame, recorded, held)
    return Box(*(eased if abs(site - edge) < em / 10 else edge for edge, eased, site in edges))


def _starts_on(leader: Leader, site: Marker, labelled: Labelled, slack: float) -> bool:
    if is_region(site):
        return bool(shapely.box(*site.box).exterior.distance(Point(leader.start)) <= slack)
    if figure.is_part(site.node, site.box):
        paint = Region(labelled.painter.areas(site.node))
        on_paint = paint.holds(*leader.start, EDGE_SLACK * labelled.em)
        return on_paint or _starts_in_hatching(leader, site, labelled, slack)
    return bool(np.abs(np.subtract(leader.start, site.point)).max() <= slack)


def _starts_in_hatching(leader: Leader, site: Marker, labelled: Labelled, slack: float) -> bool:
    """Tell whether it starts in a bare outline of the part, among lines of other objects."""
    rings = [
        leaf.matrix.apply(part.flattened(slack / leaf.matrix.stretch))
        for leaf in site.node.leaves()
        if leaf.tag in SHAPES and leaf.matrix.stretch and not is_painted(leaf, "fill")
        for part in shapes.subpaths(leaf)
    ]
    sight, near = labelled.sight_at(leader.start), Box.around([leader.start]).grown(labelled.em)
    lined = sight is None or np.ptp(sight.under(near), axis=0).any()
    return bool(rings and lined) and Region([Area(rings, "evenodd")]).holds(*leader.start)


def _is_slanted(leader: Leader, slack: float) -> bool:
    for part in shapes.subpaths(leader.node):
        straight = part.cubics[(part.cubics[:, 0] == part.cubics[:, 1]).all(axis=1)]
        steps = np.abs(np.diff(leader.node.matrix.apply(straight[:, ::3]), axis=1))
        if (steps.min(axis=2) > slack).any():
            return True
    return False


def _end_fault(leader: Leader, home: Figure, frame: Box, slack: float) -> str | None:
    outline, port = shapely.box(*frame), leader.port
    goal = _place_of(port, frame) if port else outline.exterior
    if goal.distance(Point(leader.end)) > slack or (home.ports and not port):
        return f"misses port {port.name}" if port else "does not end at a port"
    bends = shapely.get_coordinates(leader.line)[1:-1]
    is_inside = shapely.contains_xy(outline, *bends.T).all()
    return None if is_inside else "leaves the frame, or runs along it"


def _place_of(port: Marker, frame: Box) -> Geometry:
    """Return the point or the stretch of the frame's edge that a port stands for."""
    edge = figure.side_box(frame, figure.nearest_side(frame, port)[0])
    ends = [port.box[:2], port.box[2:]] if port.sliding else [port.point]
    return shapely.MultiPoint(np.clip(ends, edge[:2], edge[2:])).convex_hull
