"""One plain problem, taken to the integer grid, solved there, and brought back.

A plain problem has marked ports and no pinned label, and says whether its labels are turned.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from .. import explain
from ..arrays import INF
from ..boxes import label_box
from ..budget import Budget
from ..grid.instance import TOUCH, Instance
from ..grid.leaders import NONE, Leaders
from ..grid.snapping import snap
from ..model import SIDES, Leader, Problem, Solution
from ..proof import Evidence, verdict
from ..rules import SNUG
from . import diagnosis, stages, tuning
from .bounds import count_places
from .local.spread import spread_tracks
from .progress import Progress
from .specialists import check_named_solver


@dataclass(frozen=True)
class Attempt:
    """The best layout found, complete or not, and what was ruled out on the way."""

    leaders: tuple[Leader, ...]
    evidence: Evidence
    solver: str = ""
    warnings: tuple[str, ...] = ()
    #: Why there is no complete layout, if the cause is known.
    cause: str = ""
    #: The gap for which the evidence holds, in grid units.
    gap: int = 0

    def as_solution(self, problem: Problem) -> Solution:
        """Judge the evidence. An incomplete layout is shown only if a partial one is allowed."""
        claim = verdict(self.evidence, problem.allow_partial)
        leaders, unlabelled, message = self.leaders, [], ""
        if not self.evidence.complete:
            everyone = range(len(problem.sites))
            unlabelled = sorted(set(everyone) - {leader.site for leader in leaders})
            if problem.allow_partial:
                message = explain.left_out(problem, unlabelled, claim.most_possible)
            else:
                message = self.cause or explain.not_found(problem, unlabelled)
                leaders, unlabelled = (), list(everyone)
        return Solution(
            claim.status,
            leaders,
            tuple(unlabelled),
            claim.lower_bound,
            self.solver,
            self.warnings,
            message,
            problem.frame,
        )


def attempt(problem: Problem) -> Attempt:
    """Solve a plain problem. Raises `ProblemError` if it names a solver that does not apply."""
    if not problem.sites:
        return Attempt((), Evidence(sites=0, value=0.0))
    progress = solve_on_grid(snap(problem))
    leaders = _to_user_leaders(spread_tracks(progress.layout))
    is_explained = progress.impossible and not problem.allow_partial
    return Attempt(
        leaders,
        _evidence_of(progress, leaders),
        progress.solver,
        diagnosis.warnings_for(progress.instance),
        diagnosis.find_cause(progress) if is_explained else "",
        progress.instance.gap,
    )


def quick_bound(problem: Problem) -> tuple[float, str]:
    """Return a bound on a plain problem's objective and, if it is infinite, the cause."""
    if not problem.sites:
        return 0.0, ""
    instance = snap(problem)
    start = Progress.start(instance.at_gap(instance.levels[-1]))
    progress = stages.run(stages.BOUNDS, start, Budget(math.inf))
    cause = diagnosis.find_cause(progress) if progress.impossible else ""
    return _to_user_units(instance, progress.bound), cause


def seems_to_fit(problem: Problem) -> bool:
    """Guess quickly whether the ports have room for the labels. The guess proves nothing."""
    if not problem.sites:
        return True
    instance = snap(problem)
    half = np.quantile(instance.label_half, tuning.TYPICAL_LABEL, axis=1).astype(np.int64)
    return count_places(instance, half) >= instance.n


def solve_on_grid(instance: Instance) -> Progress:
    """Find the best layout: complete if it can be, and as readable as it can be made."""
    check_named_solver(instance)
    problem = instance.problem
    budget = Budget(math.inf, problem.time_limit)
    if problem.solver == "two-sided":
        # It decides the paper's model, in which any positive distance will do.
        instance = instance.at_gap(instance.levels[-1])
    progress = _try_ever_narrower_gaps(instance, budget)
    if problem.allow_partial and not progress.complete:
        progress = stages.run(stages.PARTIAL, progress, budget)
    return stages.run(stages.LAST, progress, budget)


def _try_ever_narrower_gaps(instance: Instance, budget: Budget) -> Progress:
    """Run all the stages at the gap that was asked for, and again while a soft one is too wide."""
    levels = {instance.gap, instance.levels[SNUG], instance.floor, instance.levels[-1]}
    *wider, narrowest = sorted((gap for gap in levels if gap <= instance.gap), reverse=True)
    for gap in wider:
        progress = stages.run(stages.STAGES, Progress.start(instance.at_gap(gap)), budget)
        if progress.complete:
            return progress
        if progress.layout.drawn.any() or not progress.impossible:
            # Local search has tried the narrower gaps already, so only exact search is left.
            progress = Progress(instance.at_gap(narrowest), progress.layout, progress.solver)
            return stages.run(stages.QUICK + stages.EXACT, progress, budget)
    return stages.run(stages.STAGES, Progress.start(instance.at_gap(narrowest)), budget)


def _evidence_of(progress: Progress, leaders: tuple[Leader, ...]) -> Evidence:
    """State what was found and ruled out, in the problem's own units."""
    instance = progress.instance
    bound = _to_user_units(instance, progress.bound)
    if not progress.complete:
        return Evidence(instance.n, len(leaders), bound=bound, most=progress.most)
    value = float(sum(map(attrgetter(instance.problem.minimize), leaders)))
    # The two are compared on the grid, where there is no rounding to allow for.
    meets_bound = progress.value <= progress.bound < INF
    return Evidence(instance.n, instance.n, value, value if meets_bound else bound)


def _to_user_units(instance: Instance, bound: int) -> float:
    if bound == INF:
        return math.inf
    if instance.problem.minimize == "bends":
        return float(bound)
    # Snapping moves each of a leader's ends by less than `TOUCH`.
    return max(0.0, (bound - 2 * TOUCH * instance.n) / instance.scale)


def _to_user_leaders(layout: Leaders) -> tuple[Leader, ...]:
    """Leave the grid. A coordinate that belongs to a site, port or side is restored exactly."""
    instance, problem = layout.instance, layout.instance.problem
    origin, scale, on_grid = instance.origin.tolist(), instance.scale, instance.xy.tolist()
    edges = [float(getattr(problem.frame, side)) for side in SIDES]
    sides, sliding = instance.port_side.tolist(), instance.sliding.tolist()
    leaders = []
    for index, port, position, track in layout.table.T.tolist():
        if port == NONE:
            continue
        site, side = problem.sites[index], sides[port]
        axis = side // 2
        # Points are first written as (across the side, along it).
        across, along = (float(site.y), float(site.x)) if axis else (float(site.x), float(site.y))
        points = [(across, along)]
        if position != on_grid[index][1 - axis]:
            if track != on_grid[index][axis]:
                across = origin[axis] + track / scale
                points.append((across, along))
            slid = origin[1 - axis] + position / scale
            along = slid if sliding[port] else float(problem.ports[port].position)
            points.append((across, along))
        points.append((edges[side], along))
        path = tuple([(x, y) for y, x in points] if axis else points)
        box, turned = None, False
        if site.label is not None:
            width, height = site.label
            turned = bool(axis and problem.turn_labels)
            box = label_box(SIDES[side], path[-1], (height, width) if turned else (width, height))
        leaders.append(Leader(index, port, SIDES[side], path, box, turned))
    return tuple(leaders)
