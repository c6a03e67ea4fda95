"""Frames and ports: fitting a frame where none is marked, and snapping the marked ports to it."""

from __future__ import annotations

import statistics
from dataclasses import replace

from bl_engine import SIDES, Port
from bl_engine.model import Side

from ..errors import InputError
from ..read.artwork import Sight
from ..read.figure import Figure, Marker, nearest_side, side_box
from ..svg.plane import Box

#: A port further than this share of its frame's size from every side was marked by mistake.
_FAR_PORT = 0.1
#: A site within this share of its frame's size from a side lies on it.
_ON_FRAME = 1e-3


def along(frame: Box, side: Side) -> tuple[float, float]:
    """Return the interval of positions on a side."""
    return (frame.top, frame.bottom) if side in SIDES[:2] else (frame.left, frame.right)


def fitted_frame(figure: Figure, artwork: Box | None, margin: float) -> Box:
    """Return a frame round the artwork and the sites, and through the marked ports."""
    sites = Box.around(site.point for site in figure.sites)
    frame = (artwork or sites).joined(sites).grown(margin)
    if not figure.ports:
        return frame
    outer = frame.grown(-margin).joined(Box.around(port.point for port in figure.ports))
    levels: dict[Side, list[float]] = {}
    for port in figure.ports:
        side = nearest_side(outer, port)[0]
        levels.setdefault(side, []).append(port.point[side in SIDES[2:]])
    frame = frame.joined(outer.grown(margin))
    for side, positions in levels.items():
        moved = frame._replace(**{side: statistics.median(positions)})
        frame = moved if moved.surrounds(sites[:2]) and moved.surrounds(sites[2:]) else frame
    return frame


def clear_of_sites(frame: Box, sites: list[Marker], room: float) -> Box:
    """Move out each side that a site lies on, as at the ends of a chart's lines."""
    held, hair = Box.around(site.point for site in sites), _ON_FRAME * frame.size
    return Box(
        *(
            edge + sign * room if sign * (edge - outermost) <= hair else edge
            for edge, outermost, sign in zip(frame, held, (-1, -1, 1, 1))
        )
    )


def with_moved_sides(sight: Sight, marked: Box, moved: Box) -> Sight:
    """Add a line where each moved side was marked, so that no leader runs along it."""
    pixels, ink = sight.pixels.copy(), sight.ink.copy()
    for side in SIDES:
        if getattr(marked, side) != getattr(moved, side):
            line = sight.grid.window(side_box(marked, side).grown(sight.grid.pixel / 2))
            pixels[line], ink[line] = [(level + 128) % 256 for level in sight.paper], True
    return replace(sight, pixels=pixels, ink=ink)


def snapped(port: Marker, frame: Box, frame_name: str) -> Port:
    side, distance = nearest_side(frame, port)
    if distance > _FAR_PORT * frame.size:
        raise InputError(
            f"Port {port.name} is {distance:.6g} units from the edge of frame {frame_name}. "
            "Move it onto the frame, or unmark it."
        )
    low, high = along(frame, side)
    first, last = along(port.box, side)
    if not port.sliding:
        return Port(side, min(max((first + last) / 2, low), high), name=port.name)
    return Port(side, min(max(first, low), high), min(max(last, low), high), name=port.name)
