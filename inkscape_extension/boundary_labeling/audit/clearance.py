"""Whether leaders keep clear of each other, of other sites, and of obstacles."""

from __future__ import annotations

import math
from collections.abc import Iterator

import shapely
from shapely import Point

from ..options import px
from ..read import figure
from ..read.figure import Marker
from ..svg.paint import is_painted
from .ends import EDGE_SLACK
from .labelled import Labelled, Leader, is_region
from .shapes import meeting

#: The share of a clearance that has to be there, as coordinates and widths are rounded.
_NEARLY = 0.97
#: A distance below this share of the figure's size is none.
_TOUCHING = 1e-7


def crossings(labelled: Labelled) -> Iterator[str]:
    for one, other in _near_pairs(labelled):
        if _meet(one, other):
            yield f"The {one.name} meets the {other.name}."


def crowding(labelled: Labelled) -> Iterator[str]:
    for one, other in _near_pairs(labelled):
        if not _meet(one, other) and _are_crowded(one, other, _gap_asked(one, labelled)):
            yield f"The {one.name} runs less than a line's width from the {other.name}."


def _near_pairs(labelled: Labelled) -> list[tuple[Leader, Leader]]:
    """Return the leaders that come near each other, and are not of one fork."""
    leaders = labelled.leaders
    lines, widest = [each.line for each in leaders], max((e.width for e in leaders), default=0)
    pairs = ((leaders[i], leaders[j]) for i, j in meeting(lines, lines, 2 * widest) if i < j)
    return [(one, other) for one, other in pairs if one.fork != other.fork]


def _meet(one: Leader, other: Leader) -> bool:
    """Two sites on one spot share that point, which is no fault."""
    common = one.line.intersection(other.line)
    return not (common.is_empty or (one.start == other.start and common.equals(Point(one.start))))


def _gap_asked(leader: Leader, labelled: Labelled) -> float:
    """A gap that the user set is no fault, however small."""
    gap = px(leader.options.gap)
    return math.inf if gap is None else gap * labelled.drawing.page.px


def _are_crowded(one: Leader, other: Leader, asked: float) -> bool:
    needed = _NEARLY * min(asked, (one.width + other.width) / 2 + min(one.width, other.width))
    # Where the sites are that close, the leaders need some way in which to part.
    close = math.dist(one.start, other.start) < needed
    parting = shapely.MultiPoint([one.start, other.start]).buffer(3 * needed * close)
    return bool(one.line.difference(parting).distance(other.line.difference(parting)) < needed)


def touched_sites(labelled: Labelled) -> Iterator[str]:
    for leader, site, distance in _passings(labelled):
        if distance <= _TOUCHING * labelled.size:
            yield f"The {leader.name} touches site {site.name}."


def struck_dots(labelled: Labelled) -> Iterator[str]:
    for leader, site, distance in _passings(labelled):
        radius = _radius(site)
        needed = min(radius + leader.width / 2, _gap_asked(leader, labelled)) if radius else 0
        needed = min(needed, math.dist(leader.start, site.point))
        if _TOUCHING * labelled.size < distance < _NEARLY * needed:
            yield f"The {leader.name} runs through the dot of {site.name}."


def _passings(labelled: Labelled) -> Iterator[tuple[Leader, Marker, float]]:
    """Yield each leader that passes close to another site, with that site and the distance."""
    leaders, tiny = labelled.leaders, _TOUCHING * labelled.size
    sites = [site for site in labelled.sites if not is_region(site)]
    fork_of = {leader.site: leader.fork for leader in leaders}
    centres = [Point(site.point) for site in sites]
    widest = max((leader.width for leader in leaders), default=0)
    reach = max(map(_radius, sites), default=0) + widest + tiny
    for i, j in meeting([leader.line for leader in leaders], centres, reach):
        leader, site = leaders[i], sites[j]
        is_own = site is leader.site or fork_of.get(site) == leader.fork
        if not is_own and math.dist(leader.start, site.point) > 10 * tiny:
            yield leader, site, leader.line.distance(centres[j])


def _radius(site: Marker) -> float:
    seen = any(is_painted(n, "fill") or is_painted(n, "stroke") for n in site.node.leaves())
    return min(site.radius, site.box.width / 2, site.box.height / 2) if seen else 0.0


def obstacles(labelled: Labelled) -> Iterator[str]:
    """A leader may leave the obstacle that its site is on."""
    for name, region, outer in labelled.obstacles:
        for leader in labelled.leaders:
            if region.touches(leader.line):
                on_part = leader.site and figure.is_part(leader.site.node, leader.site.box)
                slack = EDGE_SLACK * labelled.em if on_part else 2e-5 * labelled.size
                if not outer.holds(*leader.start, slack):
                    yield f"The {leader.name} touches obstacle {name}."
