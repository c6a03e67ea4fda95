"""What a frame's leaders and labels avoid beyond its obstacles: other frames, pages and output."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from bl_engine import Problem, Solution

from ..read.barriers import Barrier
from ..read.figure import Figure
from ..read.marked import MarkedDrawing
from ..svg.plane import Box


def surroundings(marked: MarkedDrawing, figure: Figure, frame: Box) -> Iterator[Barrier]:
    hair = 1e-4 * frame.size
    for other in marked.figures:
        if other is figure or other.frame is None:
            continue
        if other.frame.grown(-hair).within(frame) and not frame.covers(other.frame):
            # Frames that overlap or surround this one share its ground, but not their sites.
            yield from (Barrier.of_box(site.box, f"site {site.name}") for site in other.sites)
        else:
            yield Barrier.of_box(other.frame.grown(-hair), f"frame {other.name}")
    page = marked.drawing.page
    own = page.holding(frame)
    for number, paper in enumerate(page.boxes):
        if number != own and not paper.within(frame):
            yield Barrier.of_box(paper, f"page {number + 1}")


def footprint(problem: Problem, solution: Solution) -> Iterator[Barrier]:
    """The leaders, labels and headings of a frame that has been laid out."""
    for leader in solution.leaders:
        name = problem.sites[leader.site].name
        yield Barrier.of_line(np.array(leader.points), f"the leader of {name}")
        if leader.label:
            yield Barrier.of_box(Box(*astuple(leader.label)), f"the label of {name}")
    for heading in solution.headings:
        yield Barrier.of_box(Box(*astuple(heading.box)), f"the heading {heading.group!r}")
