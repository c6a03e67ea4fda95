"""The surroundings of a legend in the drawing."""

from __future__ import annotations

from collections.abc import Sequence

from ..callouts.legend_place import Room
from ..read.artwork import Sight
from ..read.figure import Figure
from ..svg.plane import Box, union
from .figure_texts import FigureTexts


def drawn_boxes(labels: FigureTexts) -> list[Box]:
    points = [leader.points for leader in labels.leaders.values()]
    segments = [Box.around(ends) for line in points for ends in zip(line, line[1:])]
    return [*segments, *(one.box for one in (*labels.callouts.values(), *labels.headings.values()))]


def room_for(frames: dict[Figure, FigureTexts], others: Sequence[Box], sight: Sight) -> Room:
    """For the legend of these frames. It stands on the page of the last."""
    last = list(frames)[-1].sites[0]
    page = last.node.drawing.page
    sheet = page.holding(last.box)
    on_page = [figure for figure in frames if page.holding(figure.sites[0].box) == sheet]
    # Where no frame is marked, the artwork's box stands for one, but its corners may be blank.
    points = [site.point for figure in on_page if figure.frame is None for site in figure.sites]
    artwork = [box for box in others if points and all(map(box.surrounds, points))]
    boxes = [figure.frame for figure in on_page]
    boxes += [box for figure in on_page for box in drawn_boxes(frames[figure])]
    whole = union([*boxes, *artwork]) or last.box
    taken = [box for box in others if box not in artwork and not box.covers(whole.grown(1e-9))]
    paper = page.boxes[sheet] if page.sized else None
    return Room(whole, taken, paper, lambda box: bool(sight.ink[sight.grid.window(box)].any()))
