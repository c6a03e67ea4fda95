"""Which solver runs when. The lists at the end are the whole strategy.

Cheap exact methods go first. If they settle nothing, local search supplies a layout, and the
exact search resumes with that to prune by. A stage takes a `Progress` and returns a better one.

If a soft gap is proved too wide, the list starts again at a narrower one. Budgets count work and
not time, and random choices have a fixed seed, so results repeat. `leaders="auto"` keeps the last
search short, for a live preview; naming `po` or `opo` allows it longer.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import INF, Ints
from ..budget import SECOND, Budget
from ..paper import one_sided, three_sided, two_sided
from . import tuning
from .bounds import count_places, find_hemmed_in, is_stranded, missing_room, most_labelled
from .lattice_search import Goal, search_lattices
from .local.construct import construct
from .local.polish import shorten_leaders, widen_gaps
from .progress import Progress
from .specialists import (
    one_sided_table,
    outerstring_table,
    shortest_matching,
    three_sided_table,
    two_sided_table,
    why_not_plain,
)


class Stage(NamedTuple):
    """One step of the strategy, and the condition under which it runs."""

    run: Callable[[Progress, Budget], Progress]
    applies: Callable[[Progress], bool]
    #: Whether it runs even when nothing is left to look for.
    always: bool = False


def run(stages: Sequence[Stage], progress: Progress, budget: Budget) -> Progress:
    """Run each stage that applies, in order, until nothing is left to look for."""
    for stage in stages:
        if (stage.always or not progress.settled) and stage.applies(progress):
            progress = stage.run(progress, budget)
    return progress


# What the stages do.


def count_room(progress: Progress, _: Budget) -> Progress:
    """Rule out all layouts if there are too few ports, or too little room for the labels."""
    instance = progress.instance
    if instance.is_bare:
        too_few = int(np.count_nonzero(instance.port_low <= instance.port_high)) < instance.n
    else:
        too_few = count_places(instance, instance.label_half.min(axis=1)) < instance.n
    if too_few or (instance.labelled and missing_room(instance)):
        return progress.with_bound(instance.n, INF)
    return progress


def brief_search(progress: Progress, budget: Budget) -> Progress:
    """Search exactly for po leaders, but no longer than a table that applies would take."""
    seconds = tuning.BRIEF_SEARCH_SECONDS
    if _two_sided(progress):
        seconds = tuning.before_two_sided_seconds(progress.instance.n)
    elif _three_sided(progress):
        seconds = tuning.before_three_sided_seconds(progress.instance.n)
    elif progress.instance.problem.leaders == "po" and not progress.instance.has_sliding_ports:
        seconds = tuning.NAMED_BRIEF_SEARCH_SECONDS
    return search_lattices(progress, Goal(False), progress.share(budget, seconds))


def assignment_bound(progress: Progress, budget: Budget) -> Progress:
    """Bound the objective by the best matching of sites to ports in which leaders may cross."""
    return progress.with_relaxation(progress.two_bend_allowance > 0, budget)


def hemmed_in_sites(progress: Progress, budget: Budget) -> Progress:
    """Look for a site with no leader at all, among those that cannot see the frame."""
    return _look_for_stranded(progress, find_hemmed_in(progress.instance), budget)


def unlabelled_sites(progress: Progress, budget: Budget) -> Progress:
    """Look for a site with no leader at all, among those that local search left out."""
    return _look_for_stranded(progress, np.flatnonzero(~progress.layout.drawn), budget)


def _look_for_stranded(progress: Progress, suspects: Ints, budget: Budget) -> Progress:
    for site in suspects[: tuning.SUSPECTS].tolist():
        if not budget.spent and is_stranded(progress.instance, site, progress.two_bends):
            return replace(progress, stranded=site).with_bound(progress.two_bend_allowance, INF)
    return progress


def first_layout(progress: Progress, budget: Budget) -> Progress:
    """Build a layout by local search."""
    instance, two_bends = progress.instance, progress.two_bends
    detours = None
    if two_bends and not instance.has_sliding_ports:
        progress = progress.with_relaxation(True, budget)
        detours = progress.relaxations[True].cost
    effort = instance.problem.effort
    hasty = instance.problem.allow_partial and effort < tuning.HASTY_EFFORT
    if instance.has_shared_ports and not hasty:
        effort = max(effort, tuning.LEAST_EFFORT_ON_OPEN_SIDES)
    share = budget.share(effort * SECOND * tuning.construct_seconds(instance.n))
    layout = construct(instance, two_bends, detours, progress.impossible or hasty, share)
    return replace(progress, layout=layout, solver="local-search")


def widen(progress: Progress, budget: Budget) -> Progress:
    """Give the leaders whose soft gap was narrowed as much of it back as possible."""
    instance = progress.instance
    share = progress.share(budget, tuning.widen_seconds(instance.n))
    widest = instance.at_gap(instance.levels[0])
    return progress.with_layout(widen_gaps(progress.layout, widest, progress.two_bends, share))


def shorten(progress: Progress, budget: Budget) -> Progress:
    """Shorten the leaders that are furthest above what the assignment bound gives them."""
    layout, ideal = progress.layout, np.zeros(progress.instance.n, dtype=np.int64)
    if progress.complete and not progress.costs.by_bends:
        two_bends = progress.two_bend_allowance > 0 or True in progress.relaxations
        progress = progress.with_relaxation(two_bends, budget)
        ideal = layout.length - progress.relaxations[two_bends].excess(layout, layout.length)
    seconds = tuning.polish_seconds(progress.instance.n)
    crowded = progress.complete and layout.instance.unreadable
    share = progress.share(budget, seconds * (tuning.CROWDED_POLISH if crowded else 1))
    return replace(progress, solver="local-search").with_layout(
        shorten_leaders(layout, ideal, share)
    )


def po_search(progress: Progress, budget: Budget) -> Progress:
    return _long_search(progress, False, budget)


def opo_search(progress: Progress, budget: Budget) -> Progress:
    return _long_search(progress, True, budget)


def _long_search(progress: Progress, two_bends: bool, budget: Budget) -> Progress:
    """Search exactly, for as long as the problem's size and leader shape deserve."""
    problem, n = progress.instance.problem, progress.instance.n
    patience = tuning.NAMED_SHAPE if problem.leaders != "auto" else tuning.default_patience(n)
    if progress.complete:
        seconds = patience.opo_proof if two_bends else patience.po_proof
    else:
        seconds = patience.decision if problem.soft_gap else patience.hard_decision
    if problem.solver == "outerstring":
        seconds *= tuning.BEFORE_THE_TABLE
    goal = Goal(two_bends, table_nodes=patience.table_nodes)
    return search_lattices(progress, goal, progress.share(budget, seconds))


def matching_bound(progress: Progress, budget: Budget) -> Progress:
    """Bound how many sites a partial layout can label."""
    progress = progress.with_relaxation(progress.two_bends, budget)
    most = most_labelled(progress.instance, progress.relaxations[progress.two_bends], budget)
    return replace(progress, most=most if progress.most is None else min(most, progress.most))


def partial_search(progress: Progress, budget: Budget) -> Progress:
    """Search exactly for the layout that labels most sites."""
    for two_bends in sorted({False, progress.two_bends}):
        goal = Goal(two_bends, True, tuning.NAMED_SHAPE.table_nodes)
        progress = search_lattices(progress, goal, progress.share(budget, tuning.PARTIAL_SECONDS))
    return progress


# When they apply.


def _always(_: Progress) -> bool:
    return True


def _ports_take_one_each(progress: Progress) -> bool:
    return not progress.instance.has_shared_ports


def _po_still_possible(progress: Progress) -> bool:
    """Say whether a layout of po leaders is wanted, and not yet ruled out."""
    wanted = progress.instance.problem.leaders != "opo"
    return wanted and _ports_take_one_each(progress) and progress.bound_with(0) < INF


def _named(solver: str) -> Callable[[Progress], bool]:
    return lambda progress: progress.instance.problem.solver == solver


def _one_sided(progress: Progress) -> bool:
    return one_sided.applies(progress.instance) and why_not_plain(progress.instance) is None


def _matching(progress: Progress) -> bool:
    instance = progress.instance
    plain = instance.problem.solver == "auto" and why_not_plain(instance) is None
    has_spares = len(instance.port_side) > instance.n
    most = tuning.MATCHING_FIRST if has_spares else tuning.MATCHING_FIRST_WITHOUT_SPARES
    return plain and instance.n <= most and not one_sided.applies(instance)


def _two_sided(progress: Progress) -> bool:
    instance = progress.instance
    plain = instance.problem.solver == "auto" and why_not_plain(instance) is None
    sized = instance.n <= tuning.TWO_SIDED_MOST
    return plain and sized and _po_still_possible(progress) and two_sided.applies(instance)


def _three_sided(progress: Progress) -> bool:
    """Say whether the three-sided table applies. It is too slow unless `po` was named."""
    instance, problem = progress.instance, progress.instance.problem
    plain = (problem.solver, problem.leaders) == ("auto", "po") and why_not_plain(instance) is None
    return plain and three_sided.applies(instance)


def _two_sided_first(progress: Progress) -> bool:
    """Say whether the two-sided table is likely to be quicker than the search.

    With spare ports it is slower, and a gap or a label often voids its layout.
    """
    instance = progress.instance
    if len(instance.port_side) > instance.n:
        few = len(instance.port_side) <= tuning.TWO_SIDED_FIRST_PORTS * instance.n
        return few and not (instance.labelled or instance.problem.gap) and _two_sided(progress)
    return _two_sided(progress)


def _has_narrowed_gaps(progress: Progress) -> bool:
    """Say whether a soft gap gave way, and the layout is not proved best at a narrower one."""
    instance = progress.layout.instance
    at_narrower_gap = instance.gap < instance.levels[0] and not progress.settled
    return (
        instance.problem.soft_gap and progress.complete and (instance.narrowed or at_narrower_gap)
    )


def _needs_final_widening(progress: Progress) -> bool:
    """Say whether leaders may merge in a layout that is wanted, and `widen` has not seen it."""
    instance, problem = progress.layout.instance, progress.instance.problem
    seen = progress.complete and instance.gap == instance.levels[0]
    wanted = (progress.complete or problem.allow_partial) and problem.solver != "two-sided"
    return wanted and not seen and instance.unreadable


def _could_draw_a_first(progress: Progress) -> bool:
    return bool(progress.instance.allowed.any() and not progress.layout.drawn.any())


def _is_incomplete(progress: Progress) -> bool:
    return not progress.complete


#: Exact methods that are cheap, or are stopped early.
QUICK = (
    Stage(count_room, _always),
    Stage(two_sided_table, _named("two-sided"), always=True),
    Stage(one_sided_table, _one_sided),
    Stage(shortest_matching, _matching),
    Stage(two_sided_table, _two_sided_first),
    Stage(brief_search, _po_still_possible),
    Stage(two_sided_table, lambda p: _two_sided(p) and not _two_sided_first(p)),
    Stage(three_sided_table, _three_sided),
    Stage(assignment_bound, _always),
    Stage(
        hemmed_in_sites, lambda p: _is_incomplete(p) and p.instance.n <= tuning.EARLY_SUSPECT_SITES
    ),
)
#: A layout without a proof, to return or to prune by.
LOCAL = (
    Stage(first_layout, _is_incomplete),
    Stage(widen, _has_narrowed_gaps, always=True),
    Stage(
        shorten,
        lambda p: p.complete and (p.instance.has_shared_ports or not p.settled),
        always=True,
    ),
    Stage(assignment_bound, _always),
    Stage(unlabelled_sites, _is_incomplete),
)
#: The long searches, for a proof or a better layout.
EXACT = (
    Stage(po_search, _po_still_possible),
    Stage(opo_search, lambda p: _ports_take_one_each(p) and p.two_bend_allowance > 0),
    Stage(outerstring_table, _named("outerstring"), always=True),
)
#: All that is tried at one gap.
STAGES = QUICK + LOCAL + EXACT

#: Where no complete layout was found at any gap, and a partial one is wanted.
PARTIAL = (
    Stage(first_layout, _could_draw_a_first, always=True),
    Stage(shorten, lambda p: p.solver == "local-search", always=True),
    Stage(matching_bound, _is_incomplete, always=True),
    Stage(partial_search, lambda p: _is_incomplete(p) and _ports_take_one_each(p), always=True),
)
#: What can be ruled out without looking for a layout.
BOUNDS = (Stage(count_room, _always), Stage(assignment_bound, _always))
#: For the layout that is about to be returned.
LAST = (Stage(widen, _needs_final_widening, always=True),)
