"""The special solvers, most of them from `paper`: where each applies, and what it shows.

The one-, two- and three-sided solvers and the matching ignore gaps, labels and shared coordinates.
So their value is a bound, and their layout is taken only if it is valid.

The outerstring table sees everything, but is small. It gets only the candidates that pruning
leaves, and is refused before anything is allocated if those are too many. Where the finest lattice
does not fit, a coarser one is used, and nothing is proved.
"""

from __future__ import annotations

from dataclasses import replace

from ..budget import Budget
from ..grid.conflicts import has_conflict
from ..grid.instance import Instance
from ..grid.lattice import full_lattice
from ..grid.leaders import Leaders
from ..grid.scene import Scene
from ..model import ProblemError
from ..paper import one_sided, outerstring, three_sided, two_sided
from ..search.graph import Outcome
from . import matching, tuning
from .lattice_search import (
    Goal,
    draw_conclusions,
    free_segment_counts,
    generate_candidates,
    run_outerstring_table,
    search_lattices,
)
from .progress import Progress


def why_not_plain(instance: Instance) -> str | None:
    """Say what makes the problem more than shortest po leaders to fixed ports, if anything."""
    problem = instance.problem
    reasons = {
        "it draws po leaders only": problem.leaders == "opo",
        "it minimizes length only": problem.minimize == "bends",
        "it needs marked, fixed ports": instance.has_sliding_ports,
        "it cannot avoid obstacles": bool(instance.obstacles),
        "it cannot pin or hold sites, or use a port at a corner": not instance.allowed.all(),
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def check_named_solver(instance: Instance) -> None:
    """Raise `ProblemError` if the problem names a solver that does not apply to it."""
    if instance.problem.solver == "two-sided":
        reason = why_not_plain(instance)
        if reason is None and not two_sided.applies(instance):
            reason = (
                "it needs at least as many ports as sites, on two adjacent sides, "
                "and with spare ports at most about 100 sites and a few hundred ports"
            )
        if reason is not None:
            raise ProblemError(
                f"The two-sided solver does not apply: {reason}. Use the auto solver."
            )
    if instance.problem.solver == "outerstring":
        if instance.has_shared_ports:
            raise ProblemError("The outerstring solver needs marked ports. Use the auto solver.")
        if instance.n * len(instance.port_side) > tuning.CANDIDATES:
            raise _too_large(instance)


def one_sided_table(progress: Progress, budget: Budget) -> Progress:
    layout = one_sided.solve(progress.instance)
    bounded = progress.with_bound(0, int(layout.length.sum()))
    return _take_if_valid(bounded, layout, "one-sided", budget)


def shortest_matching(progress: Progress, budget: Budget) -> Progress:
    instance = progress.instance
    outcome = matching.solve(instance, budget, tuning.MATCHING_BRANCHINGS * instance.is_bare)
    progress = progress.with_bound(0, outcome.bound)
    if outcome.best is None or (instance.is_bare and not outcome.finished):
        return progress
    if instance.is_bare:
        return progress.with_better_layout(outcome.best, "search")
    return _take_if_valid(progress, outcome.best, "search", budget)


def two_sided_table(progress: Progress, budget: Budget) -> Progress:
    instance = progress.instance
    named = instance.problem.solver == "two-sided"
    share = budget if named else progress.share(budget, tuning.TABLE_SECONDS)
    return _from_staircases(progress, two_sided.solve(instance, share), "two-sided", budget)


def three_sided_table(progress: Progress, budget: Budget) -> Progress:
    outcome = three_sided.solve(progress.instance, progress.share(budget, tuning.TABLE_SECONDS))
    return _from_staircases(progress, outcome, "three-sided", budget)


def _from_staircases(
    progress: Progress, outcome: Outcome[Leaders], solver: str, budget: Budget
) -> Progress:
    """Record the bound and the layout from the two- or three-sided table."""
    progress = replace(progress, solver=solver)
    # The table tries only one order for coincident sites, so its bound may not hold for them.
    if not progress.instance.twin.any():
        progress = progress.with_bound(0, outcome.bound)
    if outcome.best is None:
        return progress
    return _take_if_valid(progress, outcome.best, solver, budget)


def _take_if_valid(progress: Progress, layout: Leaders, solver: str, budget: Budget) -> Progress:
    """Take a layout that ignored gaps, labels and shared coordinates, if it is valid even so."""
    instance = progress.instance
    # There is no obstacle. A leader that avoids the other leaders also avoids their sites, unless a
    # site has a radius or shares its position.
    walled = instance.dot_room.any() or instance.twin.any() or instance.label_area is not None
    if has_conflict(layout) or (walled and not Scene(instance).admits(layout).all()):
        return progress
    progress = progress.with_better_layout(layout, solver)
    # Where a site is level with a port, an equally short layout may have fewer bends.
    if (instance.xy[:, 1 - instance.port_side // 2] == instance.port_low).any():
        return search_lattices(
            progress, Goal(False), progress.share(budget, tuning.BRIEF_SEARCH_SECONDS)
        )
    return progress


def outerstring_table(progress: Progress, budget: Budget) -> Progress:
    """Let the outerstring table decide, among the candidates that are not yet ruled out."""
    instance, layout = progress.instance, progress.layout
    progress = replace(progress, solver="outerstring")
    partial = not progress.complete and instance.problem.allow_partial
    goal = Goal(progress.two_bend_allowance > 0, partial, outerstring.MAX_NODES)
    finest = free_segment_counts(progress, goal)[-1]
    for free in reversed(free_segment_counts(progress, goal)):
        lattice = full_lattice(instance, goal.two_bends, free)
        candidates = generate_candidates(progress, goal, lattice, budget)
        if candidates is None:
            continue
        # With the best layout known among the candidates, the table can only improve on it.
        if (layout.instance.gaps >= candidates.instance.gaps).all():
            candidates = Leaders.join(candidates.instance, [candidates, layout[layout.drawn]])
        if table := run_outerstring_table(progress, goal, candidates, budget):
            progress = progress.with_better_layout(table.best, "outerstring")
            if free < finest or (progress.settled and not partial):
                return progress
            share = progress.share(budget, tuning.PARTIAL_SECONDS)
            return draw_conclusions(progress, goal, lattice, table, share)
    raise _too_large(instance)


def _too_large(instance: Instance) -> ProblemError:
    return ProblemError(
        f"The outerstring table for {instance.n} sites and {len(instance.port_side)} ports would "
        f"not fit: it is limited to {outerstring.MAX_NODES:,} nodes. Use the auto solver."
    )
