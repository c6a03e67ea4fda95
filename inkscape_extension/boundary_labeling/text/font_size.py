"""Choosing a font size for a frame, before any text is measured."""

from __future__ import annotations

from ..callouts.patent import least_font_size
from ..callouts.type_size import Crowd, fit_font_size, screen_font_size, usual_font_size
from ..options import Options, px, side_list
from ..read.figure import Panel, nearest_side
from ..read.marked import Figure
from ..svg.plane import Box
from .existing import Existing
from .metrics import Look, places_for


def looks_for(figure: Figure, existing: Existing, options: Options) -> dict[Panel, Look]:
    """For each frame that has sites."""
    looks, one_px = {}, figure.drawing.page.px
    width = figure.drawing.document.root.get("width", "").strip()
    on_screen = not width.endswith(("mm", "cm", "in", "pt", "pc"))
    for panel in (panel for panel in figure.panels if panel.sites):
        page = figure.page_of(panel)
        lines = [len(existing.lines(site, options.wrap)) for site in panel.sites]
        # A frame with no labels of the user's matches those of the other frames.
        owned = sum(map(bool, map(existing.own_label, panel.sites)))
        models = panel.sites if owned else figure.sites
        own = existing.own_font_size(models)
        if (chosen := px(options.font_size)) is not None:
            em = chosen * one_px
        elif own and 2 * owned > len(panel.sites):
            em = own
        else:
            enlarged = screen_font_size(page, one_px) if on_screen and not own else 0.0
            usual = own or usual_font_size(page, one_px)
            em = fit_font_size(_crowd(panel, page, lines, options), usual, enlarged)
        if options.preset == "patent" and px(options.font_size) is None:
            em = max(em, least_font_size(one_px))
        smallest = min(page, panel.frame or page, key=lambda box: box.size)
        letters = existing.own_letters(models)
        looks[panel] = Look(options, em, one_px, places_for(smallest), matched=letters)
    return looks


def _crowd(panel: Panel, page: Box, line_counts: list[int], options: Options) -> Crowd:
    frame = panel.frame or page
    ports: dict[str, list[float]] = {}
    for port in panel.ports:
        side = nearest_side(frame, port)[0]
        ports.setdefault(side, []).append(port.point[side in ("left", "right")])
    if options.labels != "text":
        line_counts = [1] * len(line_counts) if options.numbered else []
    points, sides = [site.point for site in panel.sites], side_list(options.sides)
    balloons = options.labels == "balloons"
    return Crowd(frame, points, line_counts, balloons, sides or ("left", "right"), ports)
