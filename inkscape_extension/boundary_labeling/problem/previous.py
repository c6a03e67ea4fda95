"""The last layout, carried along with its figure, so that labels stay put."""

from __future__ import annotations

import math
from dataclasses import astuple, replace

from bl_engine import Frame, Leader, Site

from ..read.figure import Marker
from ..read.motion import keeps_directions
from ..read.origins import Origin
from ..store.leaders import box_beyond
from ..svg.plane import Box, Matrix

#: Editors round coordinates by less than this many ems.
_ROUNDING = 0.02


def previous_leader(site: Marker, origin: Origin | None) -> Leader | None:
    """Return the leader that the site had. A figure that was turned needs a new layout."""
    leader = origin.records[site].leader if origin else None
    if origin is None or leader is None or not keeps_directions(origin.motion):
        return None
    scale, _, _, _, dx, dy = origin.motion
    motion = Matrix(scale, 0, 0, scale, dx, dy)
    points = [motion.point(*point) for point in leader.points]
    (x, y), slack = points[0], _ROUNDING * origin.em
    for u, v in (site.point, *site.spots):
        if math.dist((x, y), (u, v)) < slack:
            # What was level with the site stays exactly so.
            points = [(u if p == x else p, v if q == y else q) for p, q in points]
    label = leader.label and Frame(*motion.box(Box(*astuple(leader.label))))
    return replace(leader, points=tuple(points), label=label)


def with_label_box(site: Site) -> Site:
    """Complete a leader that was recorded without its label's box, with one of the present size.

    That is only a guess, so the label is held to its side for as long as its site has not moved.
    """
    last = site.previous
    if last is None or last.label or not site.label or site.fork:
        return site
    width, height = site.label[::-1] if last.turned else site.label
    box = box_beyond(last.points[-1], last.side, width, height)
    is_held = last.points[0] == (site.x, site.y) and last.side in site.sides and site.port is None
    sides = (last.side,) if is_held else site.sides
    return replace(site, previous=replace(last, label=box), sides=sides)
