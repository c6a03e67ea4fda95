"""The surroundings of a legend in the drawing."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from ..callouts import patent
from ..callouts.legend_place import Room
from ..callouts.sheets import is_standard_sheet
from ..read.artwork import Sight
from ..read.figure import Figure
from ..svg.plane import Box, union
from .figure_texts import FigureTexts


def drawn_boxes(texts: FigureTexts) -> list[Box]:
    """Return the boxes of a figure's labels and headings, and of each leg of its leaders."""
    lines = [leader.points for leader in texts.leaders.values()]
    legs = [Box.around(ends) for line in lines for ends in zip(line, line[1:])]
    return [*legs, *(one.extent for one in (*texts.callouts.values(), *texts.headings.values()))]


def room_for(
    served: Mapping[Figure, FigureTexts],
    figures: Collection[Figure],
    others: Sequence[Box],
    sight: Sight,
) -> Room:
    """Return the room for the legend of the `served` figures. `others` are all that is drawn."""
    figure, texts = list(served.items())[-1]
    page = figure.sites[0].node.drawing.page
    number = page.holding(figure.sites[0].box)
    # Where no frame is marked, the artwork's box stands for one, but its corners may be blank.
    points = [] if figure.frame else [site.point for site in figure.sites]
    holders = [box for box in others if points and max(map(box.distance, points)) <= texts.look.em]
    own = [box for one, its in served.items() for box in (one.frame, *drawn_boxes(its))]
    whole = union([*own, *holders]) or figure.sites[0].box
    taken = [box for box in others if box not in holders and not box.covers(whole.grown(1e-9))]
    taken += [box for index, box in enumerate(page.boxes) if index != number]
    paper = page.boxes[number]
    is_sheet = is_standard_sheet(paper, page.px)
    if is_sheet and texts.look.options.preset == "patent":
        paper = patent.sight(paper, page.px)
    on_the_page = sum(page.holding(other.sites[0].box) == number for other in figures)
    return Room(
        whole,
        taken,
        figure.within or (paper if page.sized else None),
        lambda box: bool(sight.ink[sight.grid.window(box)].any()),
        is_sheet or figure.within is not None,
        is_shared=figure.ground is not None or on_the_page > len(served),
    )
