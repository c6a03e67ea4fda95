"""Drawing leaders: their paths, halos and tips, as plain shapes that render alike everywhere."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..callouts.halos import SKIPPED, Stretch
from ..read.figure import Marker
from ..read.look import Look
from ..store import marks
from ..store.leaders import LAYOUT, encode_layout
from ..svg.css import Style, inline
from ..svg.document import SODIPODI, Document, Element
from ..svg.plane import Floats, Point
from .label_text import LabelText
from .routes import Route
from .strokes import Stroke

#: A leader lies on top of its site, and would take the click that is meant to move that.
_LOCKED = {SODIPODI + "insensitive": "true"}
_LINE = {"fill": "none", "stroke-linejoin": "round", "stroke-linecap": "butt"}
#: In line widths: a halo that runs all the way, and one that is fitted to a stretch.
_WHOLE_HALO, _FITTED_HALO = 3.2, 2.4
#: The most that a rounded bend takes from each leg, in ems.
_ROUNDING = 0.55


class Shape(NamedTuple):
    tag: str
    attributes: dict[str, str]


class _Corner(NamedTuple):
    """A bend, and where the curve round it starts and ends. All are one if it is sharp."""

    start: Point
    bend: Point
    end: Point


def add_shape(document: Document, group: Element, shape: Shape) -> Element:
    return document.make(shape.tag, {**shape.attributes, **_LOCKED}, group)


def leader_shapes(
    routes: Sequence[Route], strokes: Sequence[Stroke], look: Look, landmarks: Floats
) -> list[Shape]:
    """From the bottom up. `landmarks` are the points that a rounded bend must not cut across."""
    halos: list[Shape] = []
    lines: list[Shape] = []
    ends = Counter(route.port for route in routes)
    for route, stroke in zip(routes, strokes):
        points = route.site.to_edge(route.points) if stroke.tip == "arrow" else route.points
        corners = _corners(points, _ROUNDING * look.em * look.options.rounded, landmarks)
        tip = _tip(points, stroke, look)
        halos += _halos(route, points, corners, tip, stroke, look)
        style = _line_style(stroke, look)
        if stroke.dashes and ends[route.port] > 1:
            style["stroke-dashoffset"] = look.number(_phase(points, corners, stroke.dashes))
        attributes = {
            "class": marks.LEADER,
            marks.SITE_ID: route.site.id,
            marks.PORT_ID: route.port,
            "d": _path(points[0], corners, points[-1], look),
            "style": inline(style),
            LAYOUT: encode_layout(route.leader),
        }
        lines.append(Shape("path", attributes))
        if tip:
            lines.append(
                _styled(tip, "bl-tip", route.site, {"fill": stroke.color, "stroke": "none"})
            )
    return [*halos, *lines]


def balloon_shape(site: Marker, label: LabelText, stroke: Stroke, fill: str) -> Shape:
    circle = _circle(label.box.centre, label.balloon / 2, label.look)
    style = {"fill": fill, "stroke": stroke.color, "stroke-width": label.look.number(stroke.width)}
    return _styled(circle, "bl-balloon", site, style)


def _styled(shape: Shape, kind: str, site: Marker, style: Style) -> Shape:
    owner = {"class": f"{kind} {marks.DRAWN}", marks.SITE_ID: site.id}
    return Shape(shape.tag, {**owner, **shape.attributes, "style": inline(style)})


def _line_style(stroke: Stroke, look: Look) -> Style:
    style = {**_LINE, "stroke": stroke.color, "stroke-width": look.number(stroke.width)}
    if stroke.dashes:
        style["stroke-dasharray"] = ",".join(map(look.number, stroke.dashes))
        style["stroke-linecap"] = "butt" if stroke.dashes[0] else "round"
    return style


def _phase(points: Sequence[Point], corners: list[_Corner], dashes: tuple[float, ...]) -> float:
    """The offset that counts dashes from the port, so that a fork's agree along its trunk."""
    length = sum(map(math.dist, points, points[1:]))
    for corner in corners:
        length += np.hypot(*np.diff(_curve(corner, 33), axis=0).T).sum()
        length -= 2 * math.dist(corner.start, corner.bend)
    return float((dashes[0] - length) % (sum(dashes) * (1 + len(dashes) % 2)))


def _halos(
    route: Route,
    points: Sequence[Point],
    corners: list[_Corner],
    tip: Shape | None,
    stroke: Stroke,
    look: Look,
) -> Iterator[Shape]:
    radius, length = route.site.radius, sum(map(math.dist, points, points[1:]))
    # Stretches are measured from the site, and an arrow starts further on.
    cut = route.leader.length - length
    for color, opacity, stretch in stroke.halos:
        width = stroke.width * (_FITTED_HALO if stretch else _WHOLE_HALO)
        style = {**_LINE, "stroke": color, "stroke-opacity": f"{opacity:g}"}
        line = {**style, "stroke-width": look.number(width)}
        if stretch is None:
            # It starts clear of the site, so that it does not paint over the dot.
            clear = min(radius, look.em / 3, math.dist(*points[:2]) / 3)
            path = _path(_towards(points[0], points[1], clear), corners, points[-1], look)
        else:
            start, end = max(0, stretch[0] - cut), stretch[1] - cut
            if end <= start:
                continue
            # Its round ends stay within the stretch.
            inset = min(width / 2, (end - start) / 3)
            piece = _piece(points, corners, (start + inset, end - inset))
            path = "M " + " L ".join(_pair(point, look) for point in piece)
            line["stroke-linecap"] = "round"
        yield _styled(Shape("path", {"d": path}), "bl-halo", route.site, line)
        if tip and (stretch is None or stretch[0] - cut < radius + SKIPPED * look.em):
            edge = {**style, "stroke-width": look.number(width - stroke.width)}
            yield _styled(tip, "bl-tip-halo", route.site, edge)


def _piece(points: Sequence[Point], corners: list[_Corner], stretch: Stretch) -> list[Point]:
    """A stretch of the line as it is drawn. Distances are those along its sharp corners."""
    line, reached = [points[0]], [0.0]
    *bends, length = accumulate(map(math.dist, points, points[1:]))
    for corner, distance in zip(corners, bends):
        reach = math.dist(corner.start, corner.bend)
        curve = _curve(corner, 9 if reach else 1)
        line += [(x, y) for x, y in curve.tolist()]
        reached += np.linspace(distance - reach, distance + reach, len(curve)).tolist()
    wanted = [stretch[0], *(at for at in reached if stretch[0] < at < stretch[1]), stretch[1]]
    xs, ys = (np.interp(wanted, [*reached, length], axis) for axis in zip(*line, points[-1]))
    return list(zip(xs.tolist(), ys.tolist()))


def _curve(corner: _Corner, count: int) -> Floats:
    t = np.linspace(0, 1, count)[:, None]
    return np.asarray(
        (1 - t) ** 2 * corner.start + 2 * t * (1 - t) * corner.bend + t**2 * corner.end
    )


def _tip(points: Sequence[Point], stroke: Stroke, look: Look) -> Shape | None:
    site, after = points[:2]
    if stroke.tip == "dot":
        return _circle(site, stroke.width + look.em / 8, look)
    if stroke.tip != "arrow":
        return None
    # A slanted leader takes the draughtsman's head, three times as long as it is wide.
    slim = look.options.leaders in ("straight", "diagonal")
    base = _towards(site, after, (3 * stroke.width + look.em / 3) * (1.6 if slim else 1))
    spread = 6 if slim else 3
    dx, dy = (base[1] - site[1]) / spread, (site[0] - base[0]) / spread
    head = site, (base[0] + dx, base[1] + dy), (base[0] - dx, base[1] - dy)
    return Shape("path", {"d": "M " + " L ".join(_pair(point, look) for point in head) + " Z"})


def _circle(centre: Point, radius: float, look: Look) -> Shape:
    return Shape("circle", dict(zip(("cx", "cy", "r"), map(look.number, (*centre, radius)))))


def _pair(point: Point, look: Look) -> str:
    return ",".join(map(look.number, point))


def _path(start: Point, corners: list[_Corner], end: Point, look: Look) -> str:
    steps = [f"M {_pair(start, look)}"]
    for corner in corners:
        steps.append(f"L {_pair(corner.start, look)}")
        if corner.start != corner.bend:
            steps.append(f"Q {_pair(corner.bend, look)} {_pair(corner.end, look)}")
    return " ".join([*steps, f"L {_pair(end, look)}"])


def _corners(points: Sequence[Point], most: float, landmarks: Floats) -> list[_Corner]:
    found = []
    for before, bend, after in zip(points, points[1:], points[2:]):
        reach = min(most, math.dist(before, bend) / 2, math.dist(bend, after) / 2)
        reach = reach and min(reach, _room(before, bend, after, landmarks))
        found.append(_Corner(_towards(bend, before, reach), bend, _towards(bend, after, reach)))
    return found


def _room(before: Point, bend: Point, after: Point, landmarks: Floats) -> float:
    """The curve stays in the corner's triangle, so it is safe if no landmark is in that."""
    legs = np.array([np.subtract(end, bend) / math.dist(end, bend) for end in (before, after)])
    if abs(np.linalg.det(legs)) < 1e-6:
        return 0.0
    along = (landmarks - bend) @ np.linalg.inv(legs)
    inside = (along > 1e-9 * math.dist(before, after)).all(axis=1)
    return float(along[inside].sum(axis=1).min(initial=np.inf))


def _towards(start: Point, goal: Point, distance: float) -> Point:
    share = distance and distance / math.dist(start, goal)
    return start[0] + (goal[0] - start[0]) * share, start[1] + (goal[1] - start[1]) * share
