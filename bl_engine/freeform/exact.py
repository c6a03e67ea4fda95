"""Exact search at marked ports, for leaders of any shape and for clutter.

With fixed ports and a shape that has no free track, a site has one candidate for each port. They
are all there is, so a search that ends has a proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import rules
from ..arrays import INF, Floats, Ints, to_bits
from ..budget import SECOND, Budget
from ..model import Problem, Solution
from ..search.branch_and_bound import search
from ..search.graph import Graph, Outcome
from . import tuning
from .callouts import sort_into_callouts
from .candidates.conflicts import pair_costs
from .candidates.costs import clutter
from .candidates.routing import route
from .placing.layout import Layout
from .placing.result import solution_of
from .scaled import ScaledProblem
from .schemes.marked import AtMarkedPorts
from .shapes.diagonal import is_steep
from .tables import CLASH, Candidates

#: Lengths and clutter are compared to this many parts of an em.
_PARTS = 1 << 20


def applies(problem: Problem) -> bool:
    plain = not any(site.fork or site.group or site.pinned for site in problem.sites)
    fixed = all(port.end in (None, port.position) for port in problem.ports)
    few = len(problem.sites) * len(problem.ports) <= tuning.EXACT_CANDIDATES
    return plain and fixed and few and not problem.generates_ports


def solve(problem: Problem, budget: Budget) -> Solution:
    """Return the first attempt that has a layout, or else the last and least demanding."""
    for attempt in _attempts(problem):
        solution = _exactly(attempt, budget)
        if solution.leaders:
            break
    if solution.status == "infeasible" and problem.turn_labels == "auto":
        # Neither of the two ways of setting the labels allows all that the other does.
        level = _exactly(replace(attempt, turn_labels=False), budget)
        return solution if level.status == "infeasible" else level
    return solution


def _attempts(problem: Problem) -> Iterator[Problem]:
    sites = [replace(site, spots=(), wraps=(), prefers=None) for site in problem.sites]
    rows = any(port.side in ("top", "bottom") for port in problem.ports)
    turns = (
        [False, True][: 1 + rows] if problem.turn_labels == "auto" else [bool(problem.turn_labels)]
    )
    gaps = [problem.gap]
    if problem.soft_gap:
        dots = max(rules.dot_room(problem, site) for site in sites)
        least = (dots, rules.readable_gap(problem), 0)
        gaps = sorted({problem.gap, *(min(gap, problem.gap) for gap in least)}, reverse=True)
    plain = replace(problem, sites=sites, soft_gap=False, allow_partial=False)
    # Rotated labels are tried before the smallest gap is.
    for stage in (gaps[:-1], gaps[-1:]):
        yield from (replace(plain, turn_labels=turn, gap=gap) for turn in turns for gap in stage)


def _exactly(problem: Problem, budget: Budget) -> Solution:
    scaled, count = ScaledProblem(problem), len(problem.sites)
    within = None if problem.within is None else scaled.box(problem.within)
    scheme = AtMarkedPorts(scaled, sort_into_callouts(scaled), within)
    poses = scheme.poses
    pose, port = np.nonzero(
        scheme.usable[poses.callout] & (poses.side[:, None] == scheme.port_sides)
    )
    pool = route(scheme, scheme.at_ports(poses[pose], port)).possible()
    layout = Layout.empty(scheme)
    callouts, firsts = np.unique(pool.ports.callout, return_index=True)
    if len(callouts) < count:
        return solution_of(layout.with_candidates(pool[firsts]), math.inf, "search")
    values = _values(scheme, pool)
    outcome, unit = _search(scheme, pool, values, budget)
    if outcome.best is None:
        bound = math.inf if outcome.finished else 0.0
        return solution_of(layout.with_candidates(pool[firsts]), bound, "search")
    if outcome.finished:
        bound = float(values[outcome.best].sum())
    elif problem.leaders == "diagonal" and is_steep(pool.paths[outcome.best]).any():
        bound = 0.0
    elif problem.minimize == "bends":
        bound = outcome.bound // unit
    else:
        # Each cost was rounded by less than a part.
        bound = max(0, outcome.bound // unit - count) / _PARTS
    bound *= scaled.em if problem.minimize == "length" else 1.0
    return solution_of(layout.with_candidates(pool[outcome.best]), bound, "search")


def _values(scheme: AtMarkedPorts, pool: Candidates) -> Floats:
    minimize = scheme.scaled.problem.minimize
    if minimize == "clutter":
        return np.round(clutter(scheme, pool), 6)
    return pool.bends.astype(float) if minimize == "bends" else pool.lengths.sum(axis=(1, 2))


def _search(
    scheme: AtMarkedPorts, pool: Candidates, values: Floats, budget: Budget
) -> tuple[Outcome[Ints], int]:
    """Costs rank, in order: leaders steeper than diagonal, the objective, and the other measure."""
    problem, count = scheme.scaled.problem, len(scheme.callouts)
    cost, other = np.rint(values * _PARTS).astype(np.int64), pool.bends
    if problem.minimize == "bends":
        cost, other = pool.bends, np.rint(pool.lengths.sum(axis=(1, 2)) * 256).astype(np.int64)
    if problem.leaders == "diagonal":
        cost = cost + is_steep(pool.paths) * (int(cost.max()) + 1) * count
    unit = int(other.max()) * count + 1
    if (int(cost.max()) + 1) * unit * count > INF >> 4:
        unit, other = 1, 0 * other

    def conflicts(row: int) -> int:
        budget.spend(300 + len(pool) // 4)
        return to_bits(pair_costs(scheme, pool[row : row + 1], pool)[0] >= CLASH)

    graph = Graph(count, pool.ports.callout, pool.ports.index, cost * unit + other, conflicts, unit)
    budget = budget.share(tuning.EXACT_SECONDS * SECOND * problem.effort)
    return search(graph, budget), unit
