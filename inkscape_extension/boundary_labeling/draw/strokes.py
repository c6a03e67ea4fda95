"""Each leader's colour, width, dashes and tip, and a halo where it would be lost."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..callouts.colors import Color
from ..callouts.contrast import LIGHT_LINE, clearest, halo_color, is_lost, strengthen
from ..callouts.halos import (
    SKIPPED,
    Ground,
    Halo,
    Stretch,
    fitted_halos,
    ground_under,
    is_pad,
    losses,
)
from ..options import PRESETS, px
from ..phrases import listed
from ..read.artwork import Sight
from ..read.figure import Marker
from ..read.look import Look
from ..store.sites import site_color
from ..svg import values
from ..svg.paint import is_painted
from .routes import Route

#: In line widths.
_DASHES = {"solid": (), "dashed": (5, 3), "dotted": (0, 2.5)}
_FAINT = "can hardly be seen on"
#: For how many ems on end, and for what share in all, a leader may be lost before it gets a halo.
#: Crossing an outline needs none.
_NEEDS_HALO = (0.45, 0.12)
#: The same, before a leader that may have no halo earns a warning.
_CANNOT_BE_FOLLOWED = (1.5, 0.4)
#: Of the halo that runs all the way, where it is asked for.
_OPACITY = 0.85


@dataclass(frozen=True)
class Stroke:
    color: str
    width: float
    dashes: tuple[float, ...]
    tip: str
    halos: tuple[Halo, ...] = ()


def strokes_for(
    routes: Sequence[Route], look: Look, sight: Sight
) -> tuple[list[Stroke], list[str]]:
    """A stroke for each route, and warnings where the user's choice cannot be seen."""
    grounds = {
        route: ground_under(route.points, route.site.radius, look.em, sight) for route in routes
    }
    usual, halo = _usual_color(grounds, look, sight.paper), look.options.given.get("halo")
    strokes, faint, hidden, blind = [], [], [], []
    for route, ground in grounds.items():
        stroke = _plain(route.site, look, usual, sight.paper)
        gone = _losses(route, stroke, ground, look.em)
        # A line that was taken over stood on this very artwork, and keeps its look if it can.
        limits = _CANNOT_BE_FOLLOWED if route.site.line_style or halo is False else _NEEDS_HALO
        needed = _exceed(gone, limits, route, look.em)
        if halo:
            stroke = replace(stroke, halos=(Halo(halo_color(stroke.color, sight.paper), _OPACITY),))
        elif is_lost(stroke.color, sight.paper):
            faint.append(route)
        elif halo is None and (needed or ground.unseen.any()):
            stroke = replace(stroke, halos=fitted_halos(stroke.color, gone, ground, look.em))
        elif ground.unseen.any():
            blind.append(route)
        elif needed:
            hidden.append(route)
        strokes.append(stroke)
    warnings = [
        *_warning(faint, f"{_FAINT} the page. Choose a colour that differs more from the page's."),
        *_warning(hidden, f"{_FAINT} the artwork. Allow halos, or choose another colour."),
        *_warning(blind, "may be lost on an image that was not read. Allow halos, or embed it."),
    ]
    return strokes, warnings


def _warning(routes: list[Route], trouble: str) -> list[str]:
    names = listed([route.site.name for route in routes])
    lines = "line" if len(routes) == 1 else "lines"
    return [f"The {lines} of {names} {trouble}"] if routes else []


def _usual_color(grounds: Mapping[Route, Ground], look: Look, paper: Color) -> str:
    """A soft grey, unless that needs halos: plain black or white needs fewer, and stays crisp."""
    if "color" in look.options.given:
        return look.options.color

    def halos(color: str) -> int:
        return sum(
            _exceed(losses(color, ground), _NEEDS_HALO, route, look.em)
            for route, ground in grounds.items()
        )

    soft = clearest(paper, look.options.color, LIGHT_LINE)
    return min(clearest(paper), soft, key=halos) if halos(soft) else soft


def _plain(site: Marker, look: Look, usual: str, paper: Color) -> Stroke:
    """A given option outranks the look of a line that was taken over."""
    options, given, drawn = look.options, look.options.given, site.line_style
    color = usual if "color" in given else drawn.get("stroke", usual)
    if options.site_color and (own := site_color(site.node)):
        color = strengthen(own, paper)
    width = look.line_width
    with contextlib.suppress(KeyError, ValueError):
        if px(options.line_width) is None:
            width = abs(values.length(drawn["stroke-width"])) or width
    dashes = tuple(step * width for step in _DASHES[options.dashes])
    with contextlib.suppress(KeyError, ValueError):
        if "dashes" not in given:
            dashes = tuple(map(abs, values.numbers(drawn["stroke-dasharray"])))
    tip = options.tip if "tip" in given else site.tip or options.tip
    if tip == "dot" == PRESETS[options.preset].get("tip") and _is_a_dot(site, look.em):
        tip = "none"
    return Stroke(color, width, dashes if any(dashes) else (), tip)


def _is_a_dot(site: Marker, em: float) -> bool:
    """A preset's dot would only spoil it."""
    painted = (
        is_painted(leaf, paint) for leaf in site.node.leaves() for paint in ("fill", "stroke")
    )
    return site.radius >= em / 8 and any(painted)


def _losses(route: Route, stroke: Stroke, ground: Ground, em: float) -> list[Stretch]:
    gone = losses(stroke.color, ground)
    dotted = stroke.tip == "none" and _is_a_dot(route.site, em)
    return gone[1:] if gone and dotted and is_pad(gone[0], ground, em) else gone


def _exceed(gone: list[Stretch], limits: tuple[float, float], route: Route, em: float) -> bool:
    lengths, (ems, share) = [end - start for start, end in gone], limits
    most = max(share * route.leader.length, SKIPPED * em)
    return max(lengths, default=0) > ems * em or sum(lengths) > most
