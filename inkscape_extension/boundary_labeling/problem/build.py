"""One frame's marks, labels and scenery, as the engine's `Problem`."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal

from bl_engine import SIDES, Frame, Leader, Problem, Site
from bl_engine.model import Side

from ..callouts import patent
from ..callouts.sheets import is_standard_sheet
from ..errors import InputError
from ..options import side_list
from ..read.barriers import Barrier
from ..read.figure import Figure, Marker
from ..read.look import Look
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..svg.plane import Box
from .frames import clear_of_sites, fitted_frame, snapped, with_moved_sides
from .labels import FigureLabels
from .neighbours import surroundings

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
    drawn: list[Barrier],
) -> Problem:
    """`drawn` is the output of the frames before this one."""
    look, options = labels.look, labels.look.options
    frame, artwork = _frame(marked, figure, scenery, look.em), scenery.artworks.get(figure)
    if artwork and figure.frame and frame != figure.frame:
        artwork = with_moved_sides(scenery.sights[figure], figure.frame, frame).artwork
    around = [*scenery.barriers, *drawn, *surroundings(marked, figure, frame)]
    around += [Barrier.of_box(box, "the pinned legend") for box in labels.taken]
    gap = look.length(options.gap)
    page, keep_page = _page(marked, figure, frame, look)
    return Problem(
        Frame(*frame),
        [_site(site, figure, marked, labels, bool(artwork and not figure.ports)) for site in sites],
        [snapped(port, frame, figure.name) for port in figure.ports],
        [barrier.obstacle for barrier in around],
        leaders=options.leaders,
        minimize=options.minimize,
        solver=options.solver,
        gap=_usual_gap(figure, look) if gap is None else gap,
        soft_gap=gap is None,
        turn_labels=_turn(labels),
        allow_partial=options.allow_partial,
        place=_place(figure, labels, artwork is not None),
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
    )


def _page(marked: MarkedDrawing, figure: Figure, frame: Box, look: Look) -> tuple[Box, bool]:
    """Where labels belong, and whether they must stay there. A patent sheet has margins."""
    page = marked.page_of(figure)
    inner = patent.sight(page, look.px)
    if look.options.preset == "patent" and inner.covers(frame.grown(-_MARGIN * look.em)):
        return inner, True
    return page, look.options.keep_page


def _frame(marked: MarkedDrawing, figure: Figure, scenery: Scenery, em: float) -> Box:
    if figure.frame is None:
        fitted = fitted_frame(figure, scenery.painted.get(figure), _MARGIN * em)
        return fitted if figure.ports else _old_frame(marked, figure, fitted, em) or fitted
    return figure.frame if figure.ports else clear_of_sites(figure.frame, figure.sites, _FAN * em)


def _old_frame(marked: MarkedDrawing, figure: Figure, fitted: Box, em: float) -> Box | None:
    """While no site has moved, labels do not shift for a frame that fits only a little better."""
    if not all(_is_unmoved(site, marked.last_leaders.get(site), em) for site in figure.sites):
        return None
    for old in marked.last_run.frames:
        if em / 100 < max(abs(before - now) for before, now in zip(old, fitted)) < em:
            return old
    return None


def _is_unmoved(site: Marker, last: Leader | None, em: float) -> bool:
    return last is not None and math.dist(last.points[0], site.box.centre) < em / 100


def _place(figure: Figure, labels: FigureLabels, has_artwork: bool) -> Literal["outline", "frame"]:
    if labels.look.options.place != "auto":
        return labels.look.options.place
    straight = figure.frame or figure.ports or labels.in_one_row
    return "outline" if has_artwork and not straight else "frame"


def _site(
    site: Marker, figure: Figure, marked: MarkedDrawing, labels: FigureLabels, by_eye: bool
) -> Site:
    last = marked.last_leaders.get(site)
    kept = _old_side(site, last, labels) if last and by_eye else ()
    bare = Site(
        *site.point,
        site.name,
        _pinned_port(site, figure, marked.ports_by_id),
        site.held or kept or SIDES,
        radius=site.radius,
        spots=site.spots,
        previous=last,
        prefers=site.prefers,
    )
    whole = labels.describe(site, bare)
    return replace(whole, port=None, sides=SIDES) if whole.pinned else whole


def _old_side(site: Marker, last: Leader, labels: FigureLabels) -> tuple[Side, ...]:
    """Format 1 kept no label's box, so an unmoved site is held to its side."""
    bare = last.label is None and site in labels.callouts and site not in labels.forks
    return (last.side,) if bare and _is_unmoved(site, last, labels.look.em) else ()


def _pinned_port(site: Marker, figure: Figure, ports: dict[str, Marker]) -> int | None:
    """The index in the figure of the port that the site names."""
    name = site.port_id
    if not name:
        return None
    if ports.get(name) not in figure.ports:
        what = "a port of another frame" if name in ports else "not a port"
        raise InputError(
            f"Site {site.name} is pinned to {name!r}, which is {what}. Unpin it, or pin it again."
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


def covered_by_pins(frames: Mapping[Figure, FigureLabels]) -> Iterator[str]:
    """Warnings for pinned labels that lie on what no layout can move."""
    for figure, labels in frames.items():
        owners = {label: site for site, label in labels.callouts.items() if label.pinned}
        pinned = [(site, label.box) for label, site in owners.items()]
        for k, (site, box) in enumerate(pinned):
            under = [f"site {other.name}" for other in figure.sites if box.surrounds(other.point)]
            under += [
                f"that of {other.name}"
                for other, theirs in pinned[:k]
                if box.grown(0, -box.height / 8).within(theirs)
            ]
            if under:
                yield (
                    f"The pinned label of {site.name} covers {under[0]}. "
                    "Drag it clear, or unpin it."
                )
