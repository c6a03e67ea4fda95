"""Marked ports that the right-angle solvers cannot serve: slants, clutter, forks, groups, pins."""

from __future__ import annotations

import math
from dataclasses import replace

from .. import rules
from ..budget import Budget
from ..model import Problem, Solution
from . import exact
from .callouts import sort_into_callouts
from .generated import SOLVER, nearest_sides
from .placing.choice import lay_out_afresh
from .placing.result import objective, solution_of
from .scaled import ScaledProblem
from .schemes.marked import AtMarkedPorts


def solve_marked(problem: Problem) -> Solution:
    """Search exactly where the candidates can all be listed, and else as at generated ports."""
    budget, proved = Budget(math.inf, problem.time_limit), None
    scaled = ScaledProblem(problem)
    within = None if problem.within is None else scaled.box(problem.within)
    scheme = AtMarkedPorts(scaled, sort_into_callouts(scaled), within)
    if exact.applies(problem):
        # Leaders with a track have no end of candidates, so only the others are searched exactly.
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
    if proved is None or not proved.leaders:
        return searched
    values = [objective(problem.minimize, each.leaders) for each in (proved, searched)]
    return proved if searched.unlabelled or values[0] <= values[1] + 1e-6 else searched
