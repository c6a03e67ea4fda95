"""Each leader's colour, width, dashes and tip, and a halo where it would be lost."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..callouts import colors
from ..callouts.colors import Color
from ..callouts.contrast import LIGHT_LINE, Bools, clearest, halo_color, is_lost, strengthen
from ..callouts.halos import Ground, Stretch, fit_halos, ground_under, join, losses
from ..options import CURRENT_COLOR, PRESETS, px
from ..phrases import listed
from ..read.artwork import Sight
from ..read.figure import Marker
from ..read.look import Look
from ..read.theme import is_current_color
from ..store.sites import site_color
from ..svg import values
from ..svg.paint import is_painted
from .routes import Route

#: In line widths.
_DASHES = {"solid": (), "dashed": (5, 3), "dotted": (0, 2.5)}
#: A line that is faint for fewer ems than this only crosses an outline.
_AN_OUTLINE = 0.45
#: For how many ems on end, or for what share, a line with no halo may be lost without a warning.
_BEARABLE_EMS, _BEARABLE_SHARE = 1.5, 0.4
#: In ems: the gap between a leader and a drawn line that it would otherwise seem to continue.
_GAP = 0.35
_ON_THE_PAGE = "can hardly be seen on the page. Choose a colour that differs more from the page's."
_ON_THE_ARTWORK = "can hardly be seen on the artwork. Allow halos, or choose another colour."
_ON_AN_UNREAD_IMAGE = "may be lost on an image that was not read. Allow halos, or embed it."


@dataclass(frozen=True)
class Stroke:
    color: str
    width: float
    dashes: tuple[float, ...]
    tip: str
    halo_color: str = ""
    #: Where the line has a halo.
    halos: tuple[Stretch, ...] = ()
    #: Where a line that follows the theme keeps its dark colour, as the artwork there stays light.
    fixed: tuple[Stretch, ...] = ()
    #: How much of the line is left out at its site.
    gap: float = 0.0


def strokes_for(
    routes: Sequence[Route], look: Look, sight: Sight
) -> tuple[list[Stroke], list[str]]:
    """Return a stroke for each route, and warnings where the user's choice cannot be seen."""
    grounds = [ground_under(route.points, route.site.radius, look.em, sight) for route in routes]
    usual = _usual_color(grounds, look, sight.paper)
    strokes, troubles = [], []
    for route, ground in zip(routes, grounds):
        stroke = _plain_stroke(route, look, usual, sight.paper)
        if gap := _gap(route, stroke, look.em, sight):
            stroke = replace(stroke, gap=gap)
            ground = ground_under(route.points, gap, look.em, sight)
        if is_current_color(stroke.color):
            stroke = replace(stroke, fixed=_on_fixed_light_artwork(ground, look, sight.paper))
        strokes.append(stroke := _with_fitted_halos(stroke, route, ground, look, sight.paper))
        troubles.append(_trouble(stroke, route, ground, look, sight.paper))
    # The bold arrows of a software manual are all edged alike, or none is.
    if look.options.halo or (look.accent and any(stroke.halos for stroke in strokes)):
        strokes = [_with_whole_halo(*pair, look, sight.paper) for pair in zip(strokes, routes)]
    warnings = [
        _warning([route for route, own in zip(routes, troubles) if own == trouble], trouble)
        for trouble in (_ON_THE_PAGE, _ON_THE_ARTWORK, _ON_AN_UNREAD_IMAGE)
        if trouble in troubles
    ]
    return strokes, warnings


def _with_fitted_halos(
    stroke: Stroke, route: Route, ground: Ground, look: Look, paper: Color
) -> Stroke:
    color = look.theme.resolve(stroke.color)
    if "halo" in look.options.given or is_lost(color, paper):
        return stroke
    # The user chose a leader's own colour on this very artwork. So did the author of a line that
    # was taken over, but that may now cross other parts of it.
    if "stroke" in route.own_style:
        return stroke
    if route.site.line_style and not _is_unbearable(color, ground, look.em):
        return stroke
    from_a_dot = stroke.tip == "none" and _is_a_dot(route.site, look.em)
    halos = fit_halos(color, ground, look.em, from_a_dot)
    if halos and look.on_picture:
        # A photograph has no outlines at which a halo could stop unnoticed, but its own edge.
        on_picture = ground.stretches(_on_pictures(ground, look))
        starts, ends = zip(*halos, *on_picture)
        halos = [(min(starts), max(ends))]
    return replace(stroke, halo_color=clearest(colors.rgb(color) or paper), halos=tuple(halos))


def _with_whole_halo(stroke: Stroke, route: Route, look: Look, paper: Color) -> Stroke:
    """The halo starts clear of the site, so that it does not paint over the dot."""
    whole = max(stroke.gap, min(route.site.radius, look.em / 3)), route.leader.length
    color = halo_color(look.theme.resolve(stroke.color), paper)
    return replace(stroke, halo_color=color, halos=(whole,))


def _trouble(stroke: Stroke, route: Route, ground: Ground, look: Look, paper: Color) -> str:
    """Return why the line cannot be seen, or nothing if it can."""
    color, wants_halo = look.theme.resolve(stroke.color), look.options.given.get("halo")
    if wants_halo:
        return ""
    if is_lost(color, paper):
        # The author chose the colour of a line that was taken over, and has seen it.
        return "" if stroke.color == route.site.line_style.get("stroke") else _ON_THE_PAGE
    if wants_halo is None or "stroke" in route.own_style:
        return ""
    if ground.unseen.any():
        return _ON_AN_UNREAD_IMAGE
    is_hidden = _is_unbearable(color, ground, look.em) and fit_halos(color, ground, look.em)
    return _ON_THE_ARTWORK if is_hidden else ""


def _warning(routes: list[Route], trouble: str) -> str:
    names = listed([route.site.name for route in routes])
    return f"The {'line' if len(routes) == 1 else 'lines'} of {names} {trouble}"


def _usual_color(grounds: Sequence[Ground], look: Look, paper: Color) -> str:
    """Return a soft grey, unless that is lost in places: plain black or white holds up better."""
    if "color" in look.options.given:
        return look.options.color
    if look.accent:
        return strengthen(look.accent, paper)
    if look.theme.is_followed:
        return CURRENT_COLOR

    def lost_length(color: str) -> float:
        lengths = (end - start for ground in grounds for start, end in losses(color, ground))
        return sum(length for length in lengths if length > _AN_OUTLINE * look.em)

    soft = clearest(paper, look.options.color, LIGHT_LINE)
    return min(clearest(paper), soft, key=lost_length) if lost_length(soft) else soft


def _plain_stroke(route: Route, look: Look, usual: str, paper: Color) -> Stroke:
    """What the user restyled comes first, then the options, then a line that was taken over."""
    site, options, given = route.site, look.options, look.options.given
    is_overruled = {
        "stroke": "color" in given or bool(look.accent),
        "stroke-width": px(options.line_width) is not None,
        "stroke-dasharray": "dashes" in given,
    }
    style = {name: value for name, value in site.line_style.items() if not is_overruled[name]}
    if options.site_color and (own := site_color(site.node)):
        style["stroke"] = strengthen(own, paper)
    style.update(route.own_style)

    width = look.line_width
    with contextlib.suppress(KeyError, ValueError):
        width = abs(values.length(style["stroke-width"])) or width
    dashes = tuple(step * width for step in _DASHES[options.dashes])
    with contextlib.suppress(KeyError, ValueError):
        dashes = tuple(map(abs, values.numbers(style["stroke-dasharray"].replace("none", ""))))
    tip = options.tip if "tip" in given else site.tip or options.tip
    # A preset's dot would only spoil the user's own.
    if tip == "dot" == PRESETS[options.preset].get("tip") and _is_a_dot(site, look.em):
        tip = "none"
    return Stroke(style.get("stroke", usual), width, dashes if any(dashes) else (), tip)


def _is_a_dot(site: Marker, em: float) -> bool:
    painted = (
        is_painted(leaf, paint) for leaf in site.node.leaves() for paint in ("fill", "stroke")
    )
    return site.radius >= em / 8 and any(painted)


def _is_unbearable(color: str, ground: Ground, em: float) -> bool:
    lengths = [end - start for start, end in losses(color, ground)]
    too_much = max(lengths, default=0) > _BEARABLE_EMS * em
    return too_much or sum(lengths) > _BEARABLE_SHARE * ground.length or bool(ground.unseen.any())


def _on_pictures(ground: Ground, look: Look) -> Bools:
    """Tell for each sample of a line whether it lies on a picture."""
    inside = np.zeros(len(ground.points), bool)
    for box in look.theme.pictures:
        inside |= np.all((ground.points > box[:2]) & (ground.points < box[2:]), axis=1)
    return inside


def _on_fixed_light_artwork(ground: Ground, look: Look, paper: Color) -> tuple[Stretch, ...]:
    """Return where the line would be lost in a dark theme, in which it turns light."""
    is_fixed = _on_pictures(ground, look)
    if not look.theme.fills_areas:
        is_fixed |= np.abs(ground.colors.astype(int) - paper).max(axis=1, initial=0) > 3
    lost = ground.stretches(is_fixed & is_lost(LIGHT_LINE, ground.colors))
    long = [(start, end) for start, end in lost if end - start > _AN_OUTLINE * look.em]
    return tuple(join(long, _AN_OUTLINE * look.em))


def _gap(route: Route, stroke: Stroke, em: float, sight: Sight) -> float:
    """Return how much to leave out of a leader that continues a thin drawn line, or else 0.

    Without a gap, the peak of a spectrum would look as tall as its leader.
    """
    site, first_leg = route.site, math.dist(*route.points[:2])
    is_marked = stroke.tip != "none" or stroke.dashes or site.line_style or route.by_hand
    if is_marked or first_leg < 2 * _GAP * em:
        return 0.0
    start = np.array(route.points[0])
    ahead = (route.points[1] - start) / first_leg
    aside = ahead[::-1] * (1, -1)
    # A site that is itself such a line is known by its shape, however crowded its neighbours are.
    corners = site.box.corners - start
    if np.ptp(corners @ aside) < em / 3 and np.ptp(corners @ ahead) > em:
        gap = max(0.0, float(np.max(corners @ ahead))) + _GAP * em
        return gap if gap < first_leg - em / 4 else 0.0
    if _is_a_dot(site, em):
        return 0.0

    def ink(ems_ahead: Sequence[float], ems_aside: float = 0.0) -> float:
        points = start + np.outer(ems_ahead, ahead * em) + ems_aside * em * aside
        return float(is_lost(stroke.color, sight.colors(points), 10).mean())

    behind, beyond = np.linspace(-1.2, -0.3, 10).tolist(), np.linspace(0.25, 0.7, 6).tolist()
    is_thin = max(ink(behind, -0.3), ink(behind, 0.3)) < 0.3
    return _GAP * em if ink(behind) > 0.85 and is_thin and not ink(beyond) else 0.0
