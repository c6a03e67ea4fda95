"""Marked ports that the right-angle solvers cannot serve: slants, clutter, forks, groups, pins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import rules
from ..budget import Budget
from ..model import Leader, Problem, Solution
from . import exact
from .callouts import sort_into_callouts
from .generated import SOLVER, nearest_sides
from .placing.finish import lay_out_afresh
from .placing.layout import Layout
from .placing.previous import keep_previous
from .placing.result import objective, solution_of
from .scaled import ScaledProblem
from .schemes.marked import AtMarkedPorts


def solve_marked(problem: Problem, start: Sequence[Leader] = ()) -> Solution:
    """Search exactly where the candidates can all be listed, and else as at generated ports.

    `start` is a complete layout, if one is known. The answer is then no worse than that.
    """
    budget, proved = Budget(math.inf, problem.time_limit), None
    scaled = ScaledProblem(problem)
    within = None if problem.within is None else scaled.box(problem.within)
    scheme = AtMarkedPorts(scaled, sort_into_callouts(scaled), within)
    if exact.applies(problem):
        # An opo leader has infinitely many routes, so only the other shapes are searched exactly.
        slanted = rules.is_slanted(problem)
        proved = exact.solve(problem if slanted else replace(problem, leaders="po"), budget)
        is_final = proved.status == "optimal" or (
            proved.status == "infeasible" and not problem.allow_partial
        )
        if is_final and not scaled.has_tracks:
            return proved
        if proved.leaders and problem.leaders == "opo":
            proved = replace(proved, status="feasible", lower_bound=nearest_sides(scheme))
    searched = solution_of(lay_out_afresh(scheme, budget), nearest_sides(scheme), SOLVER)
    answers = [proved, searched, _priced(scheme, start) if start else None]
    complete = [answer for answer in answers if answer and not answer.unlabelled]
    return min(
        complete,
        key=lambda answer: round(objective(problem.minimize, answer.leaders), 6),
        default=searched,
    )


def _priced(scheme: AtMarkedPorts, leaders: Sequence[Leader]) -> Solution:
    """Return a given layout as a solution, with the clutter of each of its leaders."""
    problem = scheme.scaled.problem
    sites = [replace(site, previous=leader) for site, leader in zip(problem.sites, leaders)]
    scheme = replace(scheme, scaled=ScaledProblem(replace(problem, sites=sites)))
    kept = keep_previous(scheme).candidates
    marked = np.array([leader.port for leader in leaders])[scheme.first_sites[kept.ports.callout]]
    ports = replace(kept.ports, index=np.where(marked < 0, kept.ports.index, marked))
    layout = Layout.empty(scheme).with_candidates(replace(kept, ports=ports))
    return solution_of(layout, nearest_sides(scheme), SOLVER)
