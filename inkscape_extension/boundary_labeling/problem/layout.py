"""Solving the figures in turn, each clear of what was laid out before it."""

from __future__ import annotations

import logging
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from bl_engine import Problem, ProblemError, Solution, solve
from bl_engine.model import Scheme

from ..errors import InputError
from ..read.barriers import Barrier
from ..read.figure import Figure, Marker
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..read.settings import Settings
from ..store.lines import Line
from .build import build_problem
from .by_hand import fixed_leaders, with_fixed
from .labels import FigureLabels
from .neighbours import footprint, pinned_labels

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Layout:
    """One figure's problem and its solution. The solution counts its sites as `sites` does.

    The sites whose leaders were shaped by hand come last, and are not in the problem.
    """

    figure: Figure
    sites: list[Marker]
    problem: Problem
    solution: Solution
    seconds: float

    @property
    def failed(self) -> bool:
        return self.solution.status in ("infeasible", "unsolved")


def lay_out(
    marked: MarkedDrawing,
    labels: Mapping[Figure, FigureLabels],
    scenery: Scenery,
    settings: Mapping[Figure, Settings],
    routes: Mapping[Marker, Line],
    standing: Sequence[Barrier] = (),
) -> list[Layout]:
    """`routes` were shaped by hand. `standing` is output that this run leaves as it is."""
    fixed = {figure: fixed_leaders(figure, labels[figure], routes) for figure in labels}
    drawn = [*standing]
    for leaders in fixed.values():
        drawn += footprint(list(leaders), leaders.values())
    layouts: list[Layout] = []
    for number, (figure, own) in enumerate(labels.items()):
        left_out = {*own.blank, *fixed[figure]}
        sites = [site for site in figure.sites if site not in left_out]
        waiting = [
            barrier
            for later in [*labels.values()][number + 1 :]
            for barrier in pinned_labels(later)
        ]
        problem = build_problem(
            marked, figure, sites, own, scenery, settings[figure], [*drawn, *waiting]
        )
        if limit := figure.options.time_limit:
            spent = sum(layout.seconds for layout in layouts)
            problem = replace(problem, time_limit=max(limit - spent, limit / 10))
        start = time.perf_counter()
        try:
            solution = _solve(problem, settings[figure])
        except ProblemError as error:
            raise InputError(str(error)) from None
        seconds = time.perf_counter() - start
        solution = replace(solution, warnings=(*_at_odds(problem), *solution.warnings))
        if problem.within and not problem.plates and solution.status in ("infeasible", "unsolved"):
            advice = "With --box, labels may also lie on the artwork."
            solution = replace(solution, message=f"{solution.message} {advice}")
        _log.info(
            "%s %s: %d sites, and %d by hand; solver %s, scheme %s: %s in %.3f s",
            *(figure.kind, figure.name, len(sites), len(fixed[figure])),
            *(solution.solver or "none", solution.place, solution.status, seconds),
        )
        drawn += footprint(sites, solution.leaders, solution.headings)
        solution = with_fixed(solution, len(sites), fixed[figure])
        layouts.append(Layout(figure, [*sites, *fixed[figure]], problem, solution, seconds))
    return layouts


def _at_odds(problem: Problem) -> list[str]:
    """Return a warning if the scheme that was asked for can use none of the sides."""
    usual = {"columns": ("left", "right"), "rows": ("top", "bottom")}.get(problem.place or "")
    if problem.ports or not usual or not problem.sides or set(usual) & set(problem.sides):
        return []
    return [
        f"Labels in {problem.place} stand at the {' and '.join(usual)}, but only the "
        f"{' and '.join(problem.sides)} may be used, so they stand there. "
        "Change --place or --sides."
    ]


def _solve(problem: Problem, settings: Settings) -> Solution:
    """Solve it, or step to its next scheme. The good schemes are remembered from run to run."""
    if settings.given.another_layout and settings.origin:
        return _try_another(problem, settings.last_place, settings.last_places)
    solution = solve(problem)
    return replace(solution, places=solution.places or settings.last_places)


def _try_another(problem: Problem, place: Scheme | None, places: tuple[Scheme, ...]) -> Solution:
    if problem.place != "auto":
        cause = "its labels stand where its marked frame or ports, or their slant, put them"
    elif all(site.pinned for site in problem.sites):
        cause = "all of its labels are pinned"
    else:
        cause = "no other arrangement suits it"
        afresh = replace(problem, sites=[replace(site, previous=None) for site in problem.sites])
        places = places or solve(replace(afresh, previous_place=None)).places
        first = places.index(place) + 1 if place in places else 0
        for other in (other for other in (*places[first:], *places[:first]) if other != place):
            solution = solve(replace(afresh, previous_place=other))
            if solution.place == other and solution.leaders:
                return replace(solution, places=places)
    solution = solve(problem)
    warning = (
        f"The figure keeps its layout, because {cause}. "
        "For a different look, choose other leaders or sides, or drag the labels."
    )
    return replace(solution, places=places, warnings=(*solution.warnings, warning))
