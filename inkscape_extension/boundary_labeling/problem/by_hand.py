"""Leaders that the user has shaped. The engine does not lay them out, but keeps clear of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bl_engine import Frame, Leader, Solution
from bl_engine.model import Side, Status

from ..read.figure import Figure, Marker
from ..store.lines import Line
from ..svg.plane import Box, Point
from .labels import FigureLabels


def fixed_leaders(
    figure: Figure, labels: FigureLabels, routes: Mapping[Marker, Line]
) -> dict[Marker, Leader]:
    """Return the leaders that keep their routes. Their indices count among these sites alone."""
    sites = [site for site in figure.sites if site in routes and site not in labels.blank]
    leaders: dict[Marker, Leader] = {}
    holders: dict[object, int] = {}
    for index, site in enumerate(sites):
        points = tuple((x, y) for x, y in routes[site].points.tolist())
        label = labels.callouts.get(site)
        holder = holders.setdefault(label or site, index)
        box = label.margin_box if label else Box(*points[-1], *points[-1])
        side = _side_of(box, points[-1] if label else points[-2])
        room = Frame(*box) if label and holder == index else None
        leaders[site] = Leader(
            index, -1, side, points, room, joins=None if holder == index else holder
        )
    return leaders


def _side_of(label: Box, end: Point) -> Side:
    """Return the side that a label stands on, as seen from its leader's end."""
    across = (label.centre[0] - end[0]) / (label.width or 1)
    down = (label.centre[1] - end[1]) / (label.height or 1)
    if abs(across) >= 0.8 * abs(down):
        return "right" if across > 0 else "left"
    return "bottom" if down > 0 else "top"


def with_fixed(solution: Solution, solved: int, fixed: Mapping[Marker, Leader]) -> Solution:
    """Add the fixed leaders after the `solved` sites. No proof covers them."""
    if not fixed or solution.status in ("infeasible", "unsolved"):
        return solution
    added = (
        replace(
            one, site=one.site + solved, joins=None if one.joins is None else one.joins + solved
        )
        for one in fixed.values()
    )
    status: Status = "partial" if solution.status == "partial" else "feasible"
    return replace(solution, status=status, leaders=(*solution.leaders, *added), lower_bound=None)
