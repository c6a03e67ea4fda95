"""Right-angled leaders to given ports: from a problem to the grid, and back."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..arrays import INF
from ..budget import Budget
from ..grid.instance import TOUCH, Instance
from ..grid.leaders import Leaders
from ..grid.snapping import snap
from ..model import SIDES, Leader, Problem, Solution
from ..proof import Evidence, verdict
from ..rules import SNUG
from . import explain, stages, tuning
from .bounds import places
from .local.spread import spread
from .progress import Progress
from .specialists import check_named_solver


def solve(problem: Problem) -> Solution:
    """The best layout that counted work finds, and what is proved about it.

    Raises `ProblemError` if the problem is malformed, or a named solver does not apply.
    """
    return attempt(problem)[0]


def attempt(problem: Problem) -> tuple[Solution, Evidence]:
    """As `solve`, with the evidence for its status, for callers that try several problems."""
    instance = snap(problem)
    progress = best_effort(instance) if instance.n else _nothing_known(instance)
    progress = replace(progress, layout=spread(progress.layout))
    wanted = progress.complete or problem.allow_partial
    leaders = _leaders(progress.layout) if wanted else ()
    evidence = _evidence(progress, leaders)
    claim = verdict(evidence, problem.allow_partial)
    solution = Solution(
        claim.status,
        leaders,
        tuple(sorted(set(range(instance.n)) - {leader.site for leader in leaders})),
        claim.lower_bound,
        progress.solver if instance.n else "",
        explain.gap_warnings(instance),
        explain.message(progress, claim),
    )
    return solution, evidence


def lower_bound(problem: Problem) -> float:
    """A quick bound on the objective of any layout: infinite if it shows that there is none."""
    instance, budget = snap(problem), Budget(math.inf)
    if instance.n == 0:
        return 0.0
    progress = stages.count_room(_nothing_known(instance.at_gap(instance.levels[-1])), budget)
    progress = progress if progress.impossible else stages.assignment_bound(progress, budget)
    return _in_user_units(instance, progress.bound)


def promising(problem: Problem) -> bool:
    """A quick guess at whether the ports have room for the labels. It proves nothing."""
    instance = snap(problem)
    if instance.n == 0:
        return True
    half = np.quantile(instance.label_half, tuning.TYPICAL_LABEL, axis=1).astype(np.int64)
    return places(instance, half) >= instance.n


def best_effort(instance: Instance) -> Progress:
    """The best layout, complete if it can be, and as readable as it can be made."""
    check_named_solver(instance)
    problem = instance.problem
    budget = Budget(math.inf, problem.time_limit)
    if problem.solver == "two-sided":
        # It decides the paper's model, in which any positive distance will do.
        instance = instance.at_gap(instance.levels[-1])
    progress = _at_ever_narrower_gaps(instance, budget)
    if problem.allow_partial and not progress.complete:
        progress = stages.run(stages.PARTIAL, progress, budget)
    return stages.run(stages.LAST, progress, budget)


def _at_ever_narrower_gaps(instance: Instance, budget: Budget) -> Progress:
    levels = {instance.gap, instance.levels[SNUG], instance.floor, instance.levels[-1]}
    *wider, narrowest = sorted((gap for gap in levels if gap <= instance.gap), reverse=True)
    for gap in wider:
        progress = stages.run(stages.STAGES, _nothing_known(instance.at_gap(gap)), budget)
        if progress.complete:
            return progress
        if progress.layout.drawn.any() or not progress.impossible:
            # Local search has tried the narrower gaps already, so only exact search is left.
            progress = Progress(instance.at_gap(narrowest), progress.layout, progress.solver)
            return stages.run(stages.QUICK + stages.EXACT, progress, budget)
    return stages.run(stages.STAGES, _nothing_known(instance.at_gap(narrowest)), budget)


def _nothing_known(instance: Instance) -> Progress:
    return Progress(instance, Leaders.missing(instance))


def _evidence(progress: Progress, leaders: tuple[Leader, ...]) -> Evidence:
    instance = progress.instance
    labelled = instance.n - progress.layout.lacking
    bound = _in_user_units(instance, progress.bound)
    if not progress.complete:
        return Evidence(instance.n, labelled, bound=bound, most=progress.most)
    value = float(sum(getattr(leader, instance.problem.minimize) for leader in leaders))
    # The two are compared on the grid, where there is no rounding to allow for.
    met = progress.value <= progress.bound < INF
    return Evidence(instance.n, labelled, value, value if met else bound)


def _in_user_units(instance: Instance, bound: int) -> float:
    if bound == INF:
        return math.inf
    if instance.problem.minimize == "bends":
        return float(bound)
    # Snapping moves each of a leader's ends by less than this.
    return max(0.0, (bound - 2 * TOUCH * instance.n) / instance.scale)


def _leaders(layout: Leaders) -> tuple[Leader, ...]:
    """Back from the grid. A coordinate that belongs to a site, port or side is restored exactly."""
    instance, problem = layout.instance, layout.instance.problem
    found = []
    for row in np.flatnonzero(layout.drawn).tolist():
        index, number, position, track = layout.table[:, row].tolist()
        site, port, side = problem.sites[index], problem.ports[number], int(layout.side[row])
        axis = side // 2
        normal, along = map(float, (site.x, site.y)[:: 1 - 2 * axis])
        if position == layout.along[row]:
            end = along
        elif instance.sliding[number]:
            end = float(instance.origin[1 - axis] + position / instance.scale)
        else:
            end = float(port.position)
        middle = (
            float(instance.origin[axis] + track / instance.scale)
            if layout.two_bends[row]
            else normal
        )
        edge = float(getattr(problem.frame, SIDES[side]))
        points = [(normal, along), (middle, along), (middle, end), (edge, end)]
        distinct = tuple((b, a) if axis else (a, b) for (a, b), _ in groupby(points))
        found.append(Leader(index, number, SIDES[side], distinct))
    return tuple(found)
