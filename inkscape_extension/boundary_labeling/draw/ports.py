"""Keeping labels off the shapes that show marked ports."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, replace

from bl_engine import Frame, Leader

from ..problem.layout import Layout
from ..svg.paint import is_painted
from ..svg.plane import Box
from .label_text import OUTWARD

#: In ems: the furthest that a label steps back, and the white that it leaves beside a port.
_MOST, _WHITE = 0.6, 0.2
#: The white that a label has already towards its leader, at the sides and above or below, in ems.
_OWN_MARGIN = {"left": 0.4, "right": 0.4, "top": 0.1, "bottom": 0.1}


def clear_of_port(leader: Leader, layout: Layout, em: float, obstacles: Sequence[Box]) -> Leader:
    """Return the leader that a label is set by: this one, or one that ends beyond its port's shape.

    The layout knows a port only as a point, so the label steps back unless an obstacle is there.
    """
    if leader.port < 0 or leader.label is None or layout.figure.options.hide_guides:
        return leader
    port, (x, y), (dx, dy) = (
        layout.figure.ports[leader.port],
        leader.points[-1],
        OUTWARD[leader.side],
    )
    leaves = port.node.leaves() if port.node.shown else ()
    if not any(is_painted(leaf, "fill") or is_painted(leaf, "stroke") for leaf in leaves):
        return leader
    reach = max((u - x) * dx + (v - y) * dy for u, v in port.box.corners.tolist())
    step = min(reach + (_WHITE - _OWN_MARGIN[leader.side]) * em, _MOST * em)
    room = Box(*astuple(leader.label)).moved(dx * step, dy * step)
    if reach <= 0 or step <= 0 or any(map(room.within, obstacles)):
        return leader
    end = x + dx * step, y + dy * step
    return replace(leader, points=(*leader.points[:-1], end), label=Frame(*room))
