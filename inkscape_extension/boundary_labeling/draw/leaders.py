"""Drawing leaders: their paths, halos and tips, as plain shapes that render alike everywhere."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..callouts.halos import HALO_WIDTH, Stretch
from ..read.figure import Marker
from ..read.look import Look
from ..store import marks
from ..svg.css import Style, inline
from ..svg.document import SODIPODI, Document, Element
from ..svg.plane import Floats, Point
from .rounding import RoundedLine, towards
from .routes import Route
from .strokes import Stroke

#: What only adorns a callout must not take the click that is meant for its site or its leader.
_LOCKED = {SODIPODI + "insensitive": "true"}
_LINE = {"fill": "none", "stroke-linejoin": "round", "stroke-linecap": "butt"}
#: The most that a rounded bend takes from each leg, in ems.
_ROUNDING = 0.55
#: A stretch that starts within this many ems of the site's dot takes in the leader's tip.
_AT_THE_TIP = 0.3


class Shape(NamedTuple):
    tag: str
    attributes: dict[str, str]


def add_shape(document: Document, group: Element, shape: Shape) -> Element:
    return document.make(shape.tag, shape.attributes, group)


def adorn(shape: Shape, kind: str, site: Marker, style: Style) -> Shape:
    """Return the shape as a locked part of this site's callout, with the class `kind`."""
    owner = {"class": f"{kind} {marks.DRAWN}", marks.SITE_ID: site.id}
    return Shape(shape.tag, {**owner, **shape.attributes, "style": inline(style), **_LOCKED})


def circle(centre: Point, radius: float, look: Look) -> Shape:
    return Shape("circle", dict(zip(("cx", "cy", "r"), map(look.number, (*centre, radius)))))


def leader_shapes(
    routes: Sequence[Route], strokes: Sequence[Stroke], look: Look, landmarks: Floats
) -> list[Shape]:
    """Return the shapes from the bottom up. No rounded bend cuts across any of `landmarks`."""
    halos: list[Shape] = []
    lines: list[Shape] = []
    leaders_at = Counter(route.port for route in routes)
    trunks: dict[tuple[str, str, float], list[Route]] = {}
    for route, stroke in zip(routes, strokes):
        points, rounding = route.points, 0.0
        if not route.by_hand:
            points = route.site.to_edge(points) if stroke.tip == "arrow" else points
            rounding = _ROUNDING * look.em * look.options.rounded
        line = RoundedLine(points, rounding, landmarks)
        tip = _tip(points, stroke, look)
        halos += _halos(route, line, tip, stroke, look)
        leader = _leader(route, line, stroke, look, is_fork=leaders_at[route.port] > 1)
        if not (stroke.dashes or stroke.gap or route.by_hand or route.own_style):
            alike = trunks.setdefault((route.port, stroke.color, stroke.width), [])
            shared = max((_shared_length(points, other.points) for other in alike), default=0.0)
            if shared > (overlap := rounding + stroke.width / 2):
                leader = _painted_up_to(leader, line.length - shared + overlap, line, look)
            alike.append(route)
        lines.append(leader)
        lines += _fixed_stretches(route, line, stroke, look)
        if tip:
            is_fixed = any(_is_at_the_tip(one, route, line, look) for one in stroke.fixed)
            color = look.theme.color if is_fixed else stroke.color
            lines.append(adorn(tip, "bl-tip", route.site, _tip_style(color, stroke, look)))
    return [*halos, *lines]


def _leader(route: Route, line: RoundedLine, stroke: Stroke, look: Look, is_fork: bool) -> Shape:
    style = _line_style(stroke, look)
    if stroke.dashes and is_fork:
        # Dashes are counted from the port, so that those of a fork agree along its trunk.
        period = sum(stroke.dashes) * (1 + len(stroke.dashes) % 2)
        style["stroke-dashoffset"] = look.number((stroke.dashes[0] - line.drawn_length) % period)
    if stroke.gap:
        # The path still starts at its site. The last dash is long enough to outlast a reshaping.
        dashes = (0, stroke.gap, 10 * line.length, 0)
        style["stroke-dasharray"] = ",".join(map(look.number, dashes))
    steps = [f"M {_pair(line.points[0], look)}"]
    for corner in line.corners:
        steps.append(f"L {_pair(corner.start, look)}")
        if corner.start != corner.bend:
            steps.append(f"Q {_pair(corner.bend, look)} {_pair(corner.end, look)}")
    attributes = {
        "class": marks.LEADER,
        marks.SITE_ID: route.site.id,
        marks.PORT_ID: route.port,
        "d": " ".join([*steps, f"L {_pair(line.points[-1], look)}"]),
        "style": inline(style),
    }
    return Shape("path", attributes)


def _shared_length(one: Sequence[Point], other: Sequence[Point]) -> float:
    """Return how far back from their common end two leaders run together."""
    first, second, shared = list(one), list(other), 0.0
    slack = 1e-6 * math.dist(one[0], one[-1])
    while len(first) > 1 < len(second) and math.dist(first[-1], second[-1]) <= slack:
        if math.dist(*second[-2:]) < math.dist(*first[-2:]):
            first, second = second, first
        # The shorter leg is shared if the longer one runs through its far end.
        leg = math.dist(*first[-2:])
        second[-1] = towards(second[-1], second[-2], leg)
        first.pop()
        shared += leg if math.dist(first[-1], second[-1]) <= slack else 0.0
        if math.dist(*second[-2:]) <= slack:
            second.pop()
    return shared


def _painted_up_to(leader: Shape, distance: float, line: RoundedLine, look: Look) -> Shape:
    """A trunk that is painted twice looks darker. The path itself still runs to the label."""
    dashes = ",".join(map(look.number, (distance, 10 * line.length)))
    # As an attribute it leaves the line's style as it was, and yields to any dashes of the user's.
    return Shape(leader.tag, {**leader.attributes, "stroke-dasharray": dashes})


def _line_style(stroke: Stroke, look: Look) -> Style:
    style = {**_LINE, "stroke": stroke.color, "stroke-width": look.number(stroke.width)}
    if stroke.dashes:
        style["stroke-dasharray"] = ",".join(map(look.number, stroke.dashes))
        style["stroke-linecap"] = "butt" if stroke.dashes[0] else "round"
    return style


def _halos(
    route: Route, line: RoundedLine, tip: Shape | None, stroke: Stroke, look: Look
) -> Iterator[Shape]:
    # The edge of a bold line need not be as much wider than it as that of a fine one.
    edges = min((HALO_WIDTH - 1) * stroke.width, max(stroke.width, 0.16 * look.em))
    style = {**_LINE, "stroke": stroke.halo_color}
    for stretch in stroke.halos:
        if piece := _piece(stretch, route, line, look):
            width = {"stroke-width": look.number(stroke.width + edges)}
            yield adorn(piece, "bl-halo", route.site, {**style, **width})
            if tip and _is_at_the_tip(stretch, route, line, look):
                width = {"stroke-width": look.number(edges + _tip_outline(stroke, look))}
                yield adorn(tip, "bl-tip-halo", route.site, {**style, **width})


def _fixed_stretches(route: Route, line: RoundedLine, stroke: Stroke, look: Look) -> list[Shape]:
    """Return copies of the line's stretches that keep their colour in every theme."""
    shapes = []
    for stretch in stroke.fixed:
        style = {**_line_style(stroke, look), "stroke": look.theme.color}
        if stroke.dashes:
            style["stroke-dashoffset"] = look.number(_on_line(stretch, route, line)[0])
        if piece := _piece(stretch, route, line, look):
            shapes.append(adorn(piece, "bl-fixed", route.site, style))
    return shapes


def _on_line(stretch: Stretch, route: Route, line: RoundedLine) -> Stretch:
    """Stretches are measured from the site, but an arrow's line starts at its part's edge."""
    cut = route.leader.length - line.length
    return max(0.0, stretch[0] - cut), stretch[1] - cut


def _is_at_the_tip(stretch: Stretch, route: Route, line: RoundedLine, look: Look) -> bool:
    start, end = _on_line(stretch, route, line)
    return end > 0 and start < route.site.radius + _AT_THE_TIP * look.em


def _piece(stretch: Stretch, route: Route, line: RoundedLine, look: Look) -> Shape | None:
    start, end = _on_line(stretch, route, line)
    return _polyline(line.between(start, end), look) if end > start else None


def _tip(points: Sequence[Point], stroke: Stroke, look: Look) -> Shape | None:
    site, after = points[:2]
    if stroke.tip == "dot":
        return circle(site, stroke.width + look.em / 8, look)
    if stroke.tip != "arrow":
        return None
    length, spread = 3 * stroke.width + look.em / 3, 3.0
    if look.accent:
        length, spread = 0.75 * length, 2.4
    elif look.options.leaders not in ("auto", "po", "opo"):
        # A slanted leader takes the draughtsman's head, three times as long as it is wide.
        length, spread = 1.6 * length, 6.0
    base = towards(site, after, length)
    dx, dy = (base[1] - site[1]) / spread, (site[0] - base[0]) / spread
    head = site, (base[0] + dx, base[1] + dy), (base[0] - dx, base[1] - dy)
    return _polyline(head, look, closed=True)


def _tip_outline(stroke: Stroke, look: Look) -> float:
    """An outline hides the square end of a bold line, which would blunt its arrow."""
    return stroke.width if stroke.tip == "arrow" and stroke.width > look.em / 11 else 0.0


def _tip_style(color: str, stroke: Stroke, look: Look) -> Style:
    if outline := _tip_outline(stroke, look):
        width = look.number(outline)
        return {"fill": color, "stroke": color, "stroke-width": width, "stroke-linejoin": "round"}
    return {"fill": color, "stroke": "none"}


def _polyline(points: Sequence[Point], look: Look, closed: bool = False) -> Shape:
    path = "M " + " L ".join(_pair(point, look) for point in points)
    return Shape("path", {"d": f"{path} Z" if closed else path})


def _pair(point: Point, look: Look) -> str:
    return ",".join(map(look.number, point))
