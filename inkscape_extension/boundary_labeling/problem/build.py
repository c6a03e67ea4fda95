"""One figure's marks, labels and scenery, as the engine's `Problem`."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from bl_engine import SIDES, Frame, Leader, Problem, Site
from bl_engine.model import Scheme

from ..callouts import patent
from ..callouts.sheets import is_standard_sheet
from ..errors import InputError
from ..options import side_list
from ..read.barriers import Barrier
from ..read.figure import Figure, Marker
from ..read.look import Look
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..read.settings import Settings
from ..svg.plane import Box
from .frames import clear_of_sites, fitted_frame, snapped, with_moved_sides
from .labels import FigureLabels
from .neighbours import surroundings
from .previous import previous_leader, with_label_box

#: In ems: round the artwork in a fitted frame, and the comfortable gap beside a leader.
_MARGIN, _GAP = 1.5, 0.27
#: In ems: the room in which leaders fan out from sites that lie on a marked frame.
_FAN = 3.0


def build_problem(
    marked: MarkedDrawing,
    figure: Figure,
    sites: list[Marker],
    labels: FigureLabels,
    scenery: Scenery,
    settings: Settings,
    drawn: list[Barrier],
) -> Problem:
    """`drawn` is the output that stands already."""
    look, options = labels.look, labels.look.options
    origins = marked.origins if settings.keeps_layout else {}
    previous = {site: previous_leader(site, origins.get(site)) for site in sites}
    frame, artwork = (
        _frame(marked, figure, scenery, look.em, previous),
        scenery.artworks.get(figure),
    )
    if artwork and figure.frame and frame != figure.frame:
        artwork = with_moved_sides(scenery.sights[figure], figure.frame, frame).artwork
    around = [*scenery.barriers, *drawn, *surroundings(marked, figure, frame, scenery)]
    around += [Barrier.of_box(box, "the pinned legend") for box in labels.taken]
    gap = look.length(options.gap)
    page, keep_page = _page(marked, figure, frame, look)
    return Problem(
        Frame(*frame),
        [_site(site, figure, marked, labels, previous[site]) for site in sites],
        [snapped(port, frame, figure.name) for port in figure.ports],
        [barrier.obstacle for barrier in around],
        leaders=options.leaders,
        minimize=options.minimize,
        solver=options.solver,
        gap=_usual_gap(figure, look) if gap is None else gap,
        soft_gap=gap is None,
        turn_labels=_turn(labels),
        allow_partial=options.allow_partial,
        place=_place(figure, labels),
        sides=side_list(options.sides),
        fitted=figure.frame is None,
        artwork=artwork,
        page=Frame(*page) if marked.drawing.page.sized else None,
        keep_page=keep_page,
        em=look.em,
        line_width=look.line_width,
        round_labels=options.numbered,
        headings=labels.headings,
        sheet=is_standard_sheet(marked.page_of(figure), look.px),
        plates=options.box,
        previous_place=settings.last_place,
        within=Frame(*figure.within) if figure.within else None,
    )


def _page(marked: MarkedDrawing, figure: Figure, frame: Box, look: Look) -> tuple[Box, bool]:
    """Return where labels belong, and whether they must stay there. A patent sheet has margins."""
    page = marked.page_of(figure)
    inner = patent.sight(page, look.px)
    if look.options.preset == "patent" and inner.covers(frame.grown(-_MARGIN * look.em)):
        return inner, True
    return page, look.options.keep_page


def _frame(
    marked: MarkedDrawing,
    figure: Figure,
    scenery: Scenery,
    em: float,
    previous: Mapping[Marker, Leader | None],
) -> Box:
    if figure.frame:
        return (
            figure.frame if figure.ports else clear_of_sites(figure.frame, figure.sites, _FAN * em)
        )
    fitted = fitted_frame(figure, scenery.painted.get(figure), _MARGIN * em)
    if figure.ports or not all(_is_unmoved(site, last, em) for site, last in previous.items()):
        return fitted
    # While no site has moved, labels do not shift for a frame that fits only a little better.
    for old in marked.last_run.frames:
        if em / 100 < max(abs(before - now) for before, now in zip(old, fitted)) < em:
            return old
    return fitted


def _is_unmoved(site: Marker, last: Leader | None, em: float) -> bool:
    return last is not None and math.dist(last.points[0], site.box.centre) < em / 100


def _place(figure: Figure, labels: FigureLabels) -> Literal["auto"] | Scheme:
    if figure.options.place != "auto":
        return figure.options.place
    if figure.frame or figure.ports:
        return "frame"
    return "rows" if labels.in_one_row else "auto"


def _site(
    site: Marker, figure: Figure, marked: MarkedDrawing, labels: FigureLabels, last: Leader | None
) -> Site:
    bare = Site(
        *site.point,
        site.name,
        _pinned_port(site, figure, marked.ports_by_id),
        site.held or SIDES,
        radius=site.radius,
        spots=site.spots,
        previous=last,
        prefers=site.prefers,
    )
    whole = labels.describe(site, bare)
    whole = whole if figure.ports else with_label_box(whole)
    return replace(whole, port=None, sides=SIDES) if whole.pinned else whole


def _pinned_port(site: Marker, figure: Figure, ports: dict[str, Marker]) -> int | None:
    """Return the index in the figure of the port that the site names."""
    name = site.port_id
    if not name:
        return None
    if ports.get(name) not in figure.ports:
        what = "a port of another frame" if name in ports else "not a port"
        raise InputError(
            f"Site {site.name} is pinned to {name!r}, which is {what}. Release it, or pin it again."
        )
    return figure.ports.index(ports[name])


def _usual_gap(figure: Figure, look: Look) -> float:
    dot = min(statistics.median(2 * site.radius for site in figure.sites), look.em)
    return _GAP * look.em + dot / 2


def _turn(labels: FigureLabels) -> bool | Literal["auto"]:
    options = labels.look.options
    if options.numbered or labels.in_one_row:
        return False
    return "auto" if options.turn == "auto" else options.turn == "always"
