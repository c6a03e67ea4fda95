"""Solving the frames in turn, each clear of what was laid out before it."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

from bl_engine import Problem, ProblemError, Solution, solve

from ..errors import InputError
from ..read.barriers import Barrier
from ..read.figure import Figure, Marker
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from .build import build_problem
from .inherited import with_whole_leaders
from .labels import FigureLabels
from .neighbours import footprint


@dataclass(frozen=True)
class Layout:
    """One frame's problem and its solution. Both count their sites as `sites` does."""

    figure: Figure
    sites: list[Marker]
    problem: Problem
    solution: Solution
    seconds: float


def lay_out(
    marked: MarkedDrawing, frames: Mapping[Figure, FigureLabels], scenery: Scenery
) -> list[Layout]:
    layouts: list[Layout] = []
    drawn: list[Barrier] = []
    for figure, labels in frames.items():
        blank = set(labels.blank)
        sites = [site for site in figure.sites if site not in blank]
        problem = build_problem(marked, figure, sites, labels, scenery, drawn)
        if limit := labels.look.options.time_limit:
            spent = sum(layout.seconds for layout in layouts)
            problem = replace(problem, time_limit=max(limit - spent, limit / 10))
        start = time.perf_counter()
        try:
            solution = solve(with_whole_leaders(problem))
        except ProblemError as error:
            raise InputError(str(error)) from None
        layouts.append(Layout(figure, sites, problem, solution, time.perf_counter() - start))
        drawn += footprint(problem, solution)
    return layouts
