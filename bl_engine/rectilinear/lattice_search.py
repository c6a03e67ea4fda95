"""Exact search on ever finer lattices, and what a finished search rules out.

A *free segment* is one that can move: the track of a two-bend leader, or the end of a leader at a
sliding port. A lattice for few of them is small, and soon gives a good layout to prune by. Only
the last lattice, which allows for as many as a better layout could have, can prove anything.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import INF, Bools, to_mask
from ..budget import Budget
from ..grid.conflicts import Conflicts
from ..grid.instance import Instance
from ..grid.lattice import HAIR, full_lattice
from ..grid.leaders import Leaders
from ..grid.scene import Lattice, Scene, route_count
from ..paper import outerstring
from ..search.branch_and_bound import search, survivors
from ..search.graph import Outcome
from . import tuning
from .leader_graph import leader_graph
from .progress import Progress


class Goal(NamedTuple):
    """Which layouts a search looks among."""

    two_bends: bool
    #: Whether sites may go without a leader.
    partial: bool = False
    #: The outerstring table finishes a stalled search if it has no more nodes than this.
    table_nodes: int = 0


def search_lattices(progress: Progress, goal: Goal, budget: Budget) -> Progress:
    """Search ever finer lattices, and draw conclusions if the finest one is reached."""
    for free in free_segment_counts(progress, goal):
        if budget.spent:
            break
        free = min(free, free_segment_counts(progress, goal)[-1])
        lattice = full_lattice(_searched_instance(progress), goal.two_bends, free)
        outcome = _search(progress, goal, lattice, _cutoff(progress, goal), budget)
        if outcome is None:
            break
        progress = progress.with_better_layout(outcome.best, outcome.solver)
        if free >= free_segment_counts(progress, goal)[-1]:
            return draw_conclusions(progress, goal, lattice, outcome, budget)
        if not outcome.finished or (progress.complete and progress.settled):
            break
    return progress


class SearchResult(NamedTuple):
    """An `Outcome`, and the solver that it is from."""

    best: Leaders | None
    bound: int
    finished: bool
    solver: str


def free_segment_counts(progress: Progress, goal: Goal) -> list[int]:
    """Return how many parallel free segments each lattice in turn allows for.

    No layout that is better than the best known has more than the last.
    """
    instance, free = progress.instance, progress.instance.n
    if not instance.has_sliding_ports:
        if not goal.two_bends:
            return [0]
        if progress.complete:
            # With fixed ports, only a two-bend leader has a free segment.
            by_bends = progress.costs.by_bends and not progress.costs.sparing
            most = progress.value // 2 if by_bends else progress.two_bend_allowance
            free = max(min(free, most), 1)
    return sorted({1, min(2, free), free})


def draw_conclusions(
    progress: Progress, goal: Goal, lattice: Lattice, result: SearchResult, budget: Budget
) -> Progress:
    """Record what a search of the finest lattice rules out."""
    instance, costs = progress.instance, progress.costs
    # A search under other gaps than the instance's says nothing about the instance.
    if not lattice.complete or (_searched_instance(progress).gaps != instance.gap).any():
        return progress
    free = free_segment_counts(progress, goal)[-1]
    if free and instance.gap < HAIR:
        if not result.finished:
            return progress
        # A passage finer than a hair would still make a layout.
        finest = full_lattice(instance, goal.two_bends, free, finest=True)
        cutoff = _cutoff(progress, goal, margin=3 * instance.n * free * HAIR)
        again = _search(progress, goal._replace(table_nodes=0), finest, cutoff, budget)
        progress = progress.with_better_layout(again and again.best, "search")
        if again is None or not (again.finished and finest.complete):
            return progress

    # The search looked among the layouts with at most this many two-bend leaders.
    allowed = instance.n * goal.two_bends
    if not result.finished:
        # The search's bound is on a ranked cost, so it bounds the objective only if that is first.
        ranked = goal.partial or (costs.sparing and goal.two_bends)
        return progress if ranked else progress.with_bound(allowed, result.bound // costs.unit)
    if not progress.complete:
        if goal.partial and goal.two_bends == progress.two_bends:
            progress = replace(progress, most=instance.n - progress.layout.lacking)
        return progress.with_bound(allowed, INF)
    if progress.two_bend_count > allowed:
        # Any layout of po leaders would have beaten this one, so there is none.
        return progress.with_bound(allowed, INF)
    if costs.sparing and progress.two_bend_allowance:
        # So would any layout with fewer two-bend leaders.
        progress = progress.with_bound(progress.two_bend_allowance - 1, INF)
    return progress.with_bound(min(progress.two_bend_allowance, allowed), progress.value)


def generate_candidates(
    progress: Progress, goal: Goal, lattice: Lattice, budget: Budget
) -> Leaders | None:
    """Return the leaders that could improve on the best layout, or None if they are too many."""
    instance, costs = _searched_instance(progress), progress.costs
    relaxation = progress.relaxations.get(goal.two_bends)
    # Under `auto`, a layout with fewer two-bend leaders is better however long it is.
    if not progress.complete or (costs.sparing and progress.two_bend_count):
        relaxation = None
    sifted = relaxation is not None and (goal.two_bends or instance.has_sliding_ports)
    routes = route_count(instance, lattice)
    if routes > (tuning.SIFTED_ROUTES if sifted else tuning.UNSIFTED_ROUTES):
        return None
    budget.spend(routes // 25)

    def promising(leaders: Leaders) -> Bools:
        if relaxation is None:
            return leaders.drawn
        excess = relaxation.excess(leaders, costs.objective(leaders))
        return excess <= progress.value - relaxation.value

    sites, ports = np.arange(instance.n), np.arange(len(instance.port_side))
    candidates = Scene(instance).candidates(sites, ports, lattice, promising)
    if len(candidates) > tuning.CANDIDATES:
        return None
    if not goal.partial:
        return candidates
    overflows = costs.missing * (instance.n + 1) > INF >> 4
    return None if overflows else Leaders.join(instance, [candidates, Leaders.missing(instance)])


def run_outerstring_table(
    progress: Progress, goal: Goal, candidates: Leaders, budget: Budget
) -> SearchResult | None:
    """Run the outerstring table on the candidates that pruning leaves, if they fit in it."""
    n, costs = progress.instance.n, progress.costs
    cost = costs.of(candidates)
    graph = leader_graph(np.arange(n), candidates, cost, costs.unit)
    alive = survivors(graph, budget, min(_cutoff(progress, goal) + 1, INF))
    if bin(alive).count("1") > 6 * goal.table_nodes:
        return None
    alive = outerstring.undominated(candidates, cost, Conflicts(candidates), alive)
    usable = candidates[to_mask(alive, len(candidates)) & candidates.drawn]
    if outerstring.node_count(usable) > goal.table_nodes:
        return None
    share = progress.share(budget.whole, tuning.TABLE_SECONDS)
    outcome: Outcome[Leaders] = outerstring.solve(usable, costs.of(usable), share)
    whole = outcome.best is not None and len(outcome.best) == n
    return SearchResult(
        outcome.best, outcome.bound if whole else 0, outcome.finished, "outerstring"
    )


def _searched_instance(progress: Progress) -> Instance:
    """Return the instance to search in. An improvement must keep the layout's own gaps."""
    return progress.layout.instance if progress.complete else progress.instance


def _cutoff(progress: Progress, goal: Goal, margin: int | None = None) -> int:
    """Return what a layout must cost less than. With a `margin`, it must be that much shorter."""
    costs, total = progress.costs, progress.costs.total(progress.layout)
    if not (progress.complete or goal.partial):
        return INF
    if margin is not None and not progress.complete:
        total = costs.missing * progress.layout.lacking
    elif margin is not None:
        total -= total % costs.unit + (0 if costs.by_bends else margin * costs.unit)
    return min(max(total, 0), INF)


def _search(
    progress: Progress, goal: Goal, lattice: Lattice, cutoff: int, budget: Budget
) -> SearchResult | None:
    """Search one lattice by branch and bound, and by the outerstring table if that stalls."""
    candidates, costs = generate_candidates(progress, goal, lattice, budget), progress.costs
    if candidates is None:
        return None
    graph = leader_graph(
        np.arange(progress.instance.n), candidates, costs.of(candidates), costs.unit
    )
    outcome = search(graph, budget, cutoff)
    best = None if outcome.best is None else candidates[outcome.best]
    if not outcome.finished and goal.table_nodes and not budget.whole.spent:
        table = run_outerstring_table(
            progress.with_better_layout(best, "search"), goal, candidates, budget
        )
        if table is not None and table.finished:
            return (
                table if table.best is not None and len(table.best) else table._replace(best=best)
            )
    return SearchResult(best, outcome.bound, outcome.finished, "search")
