"""Choosing each figure's look and font size, before any text is measured."""

from __future__ import annotations

from collections.abc import Sequence

from ..callouts.patent import least_font_size
from ..callouts.type_size import (
    Crowd,
    fit_font_size,
    picture_font_size,
    screen_font_size,
    usual_font_size,
)
from ..options import Options, px, side_list
from ..svg.css import Style
from ..svg.plane import Box
from ..svg.tree import Drawing
from .existing import Existing
from .figure import Figure, Marker, nearest_side
from .look import Look, places_for
from .marked import MarkedDrawing
from .theme import picture_boxes, read_theme

#: A drawing is a photograph or a screenshot if one image covers this share of its page.
_MOSTLY_PICTURE = 0.6


def looks_for(marked: MarkedDrawing, existing: Existing) -> dict[Figure, Look]:
    """Return the look of each figure that has sites."""
    looks, drawing = {}, marked.drawing
    theme = read_theme(drawing)
    for figure in (figure for figure in marked.figures if figure.sites):
        page = marked.page_of(figure)
        # A figure with no labels of the user's matches those of the other figures.
        models = figure.sites if any(map(existing.own_label, figure.sites)) else marked.sites
        smallest = min(page, figure.frame or page, key=lambda box: box.size)
        looks[figure] = Look(
            figure.options,
            _font_size(figure, page, existing, existing.own_font_size(models)) * figure.shrink,
            drawing.page.px,
            places_for(smallest),
            matched=_letters(marked, figure, existing, models),
            theme=theme,
            on_picture=_is_picture(page, theme.pictures),
            bold=figure.options.preset == "screenshot",
            is_shrunk=figure.shrink < 1,
        )
    return looks


def _letters(
    marked: MarkedDrawing, figure: Figure, existing: Existing, models: list[Marker]
) -> Style:
    """A copy that came without the user's texts keeps the font and colour that they gave it."""
    origins = (marked.origins[site] for site in figure.sites if site in marked.origins)
    recorded = next((origin.figure.letters for origin in origins), {})
    has_own = any(map(existing.own_label, figure.sites))
    return (
        recorded
        if recorded and not (has_own or figure.options.fresh)
        else existing.own_letters(models)
    )


def usual_em(drawing: Drawing, page: Box) -> float:
    """Return the font size that suits a page of the drawing, if it is not crowded."""
    if _is_for_the_screen(drawing) and _is_picture(page, picture_boxes(drawing)):
        return picture_font_size(page, drawing.page.px)
    return usual_font_size(page, drawing.page.px)


def _font_size(figure: Figure, page: Box, existing: Existing, own_size: float | None) -> float:
    options, drawing = figure.options, existing.drawing
    one_px = drawing.page.px
    if (chosen := px(options.font_size)) is not None:
        return chosen * one_px
    own_labels = sum(map(bool, map(existing.own_label, figure.sites)))
    if own_size and 2 * own_labels > len(figure.sites):
        size = own_size
    else:
        may_enlarge = _is_for_the_screen(drawing) and not own_size
        enlarged = screen_font_size(page, one_px) if may_enlarge else 0.0
        line_counts = [len(existing.lines(site, options.wrap)) for site in figure.sites]
        crowd = _crowd(figure, page, line_counts, options)
        size = fit_font_size(crowd, own_size or usual_em(drawing, page), enlarged)
    return max(size, least_font_size(one_px)) if options.preset == "patent" else size


def _is_for_the_screen(drawing: Drawing) -> bool:
    width = drawing.document.root.get("width", "").strip()
    return not width.endswith(("mm", "cm", "in", "pt", "pc"))


def _is_picture(page: Box, pictures: Sequence[Box]) -> bool:
    seen = filter(None, map(page.within, pictures))
    return any(box.width * box.height > _MOSTLY_PICTURE * page.width * page.height for box in seen)


def _crowd(figure: Figure, page: Box, line_counts: list[int], options: Options) -> Crowd:
    frame = figure.frame or page
    ports: dict[str, list[float]] = {}
    for port in figure.ports:
        side = nearest_side(frame, port)[0]
        ports.setdefault(side, []).append(port.point[side in ("left", "right")])
    if options.labels != "text":
        line_counts = [1] * len(line_counts) if options.numbered else []
    points, sides = [site.point for site in figure.sites], side_list(options.sides)
    balloons = options.labels == "balloons" or options.box
    return Crowd(frame, points, line_counts, balloons, sides or ("left", "right"), ports)
