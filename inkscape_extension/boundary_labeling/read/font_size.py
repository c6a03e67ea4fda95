"""Choosing a font size for a frame, before any text is measured."""

from __future__ import annotations

from ..callouts.patent import least_font_size
from ..callouts.type_size import Crowd, fit_font_size, screen_font_size, usual_font_size
from ..options import Options, px, side_list
from ..svg.plane import Box
from .existing import Existing
from .figure import Figure, nearest_side
from .look import Look, places_for
from .marked import MarkedDrawing


def looks_for(marked: MarkedDrawing, existing: Existing) -> dict[Figure, Look]:
    """For each frame that has sites."""
    looks, one_px = {}, marked.drawing.page.px
    width = marked.drawing.document.root.get("width", "").strip()
    on_screen = not width.endswith(("mm", "cm", "in", "pt", "pc"))
    for figure in (figure for figure in marked.figures if figure.sites):
        page, options = marked.page_of(figure), figure.options
        lines = [len(existing.lines(site, options.wrap)) for site in figure.sites]
        # A frame with no labels of the user's matches those of the other frames.
        owned = sum(map(bool, map(existing.own_label, figure.sites)))
        models = figure.sites if owned else marked.sites
        own = existing.own_font_size(models)
        if (chosen := px(options.font_size)) is not None:
            em = chosen * one_px
        elif own and 2 * owned > len(figure.sites):
            em = own
        else:
            enlarged = screen_font_size(page, one_px) if on_screen and not own else 0.0
            usual = own or usual_font_size(page, one_px)
            em = fit_font_size(_crowd(figure, page, lines, options), usual, enlarged)
        if options.preset == "patent" and px(options.font_size) is None:
            em = max(em, least_font_size(one_px))
        smallest = min(page, figure.frame or page, key=lambda box: box.size)
        letters = existing.own_letters(models)
        looks[figure] = Look(
            options, em * figure.shrink, one_px, places_for(smallest), matched=letters
        )
    return looks


def _crowd(figure: Figure, page: Box, line_counts: list[int], options: Options) -> Crowd:
    frame = figure.frame or page
    ports: dict[str, list[float]] = {}
    for port in figure.ports:
        side = nearest_side(frame, port)[0]
        ports.setdefault(side, []).append(port.point[side in ("left", "right")])
    if options.labels != "text":
        line_counts = [1] * len(line_counts) if options.numbered else []
    points, sides = [site.point for site in figure.sites], side_list(options.sides)
    balloons = options.labels == "balloons"
    return Crowd(frame, points, line_counts, balloons, sides or ("left", "right"), ports)
