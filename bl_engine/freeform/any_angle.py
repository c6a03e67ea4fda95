"""Exact search at marked ports, for leaders of any shape and for clutter.

With fixed ports and a shape that has no free track, a site has one candidate for each port. They
are all there is, so a search that ends has a proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import INF, Floats, Ints, to_bits
from ..budget import SECOND, Budget
from ..model import Problem, Solution
from ..search.branch_and_bound import search
from ..search.graph import Graph, Outcome
from . import tuning
from .candidates import prices
from .candidates.conflicts import pair_costs
from .candidates.costs import clutter
from .candidates.offer import offer
from .candidates.setting import Setting
from .candidates.table import GENERATED, Callout, Candidates
from .placing.result import solution_of
from .placing.whole import Layout
from .placing.work import Work
from .shapes.diagonal import is_steep

#: Lengths and clutter are compared to this many parts of an em.
_PARTS = 1 << 20


def applies(problem: Problem) -> bool:
    plain = not any(site.fork or site.group or site.pinned for site in problem.sites)
    fixed = all(port.end in (None, port.position) for port in problem.ports)
    few = len(problem.sites) * len(problem.ports) <= tuning.ANY_ANGLE_CANDIDATES
    return plain and fixed and few and not problem.generates_ports


def solve(problem: Problem, budget: Budget) -> Solution:
    """The first attempt that has a layout, or else the last, which is the least demanding."""
    for attempt in _attempts(problem):
        solution = _exactly(Setting(attempt), budget)
        if solution.leaders:
            break
    if solution.status == "infeasible" and problem.turn_labels == "auto":
        # Neither of the two ways of setting the labels allows all that the other does.
        level = _exactly(Setting(replace(attempt, turn_labels=False)), budget)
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
        radius = max(site.radius for site in sites)
        least = (radius + 1.5 * problem.line_width, 2 * problem.line_width, 0)
        gaps = sorted({problem.gap, *(min(gap, problem.gap) for gap in least)}, reverse=True)
    plain = replace(problem, sites=sites, soft_gap=False, allow_partial=False)
    # Labels stand on end before lines merge.
    for stage in (gaps[:-1], gaps[-1:]):
        yield from (replace(plain, turn_labels=turn, gap=gap) for turn in turns for gap in stage)


def _exactly(setting: Setting, budget: Budget) -> Solution:
    problem, count = setting.problem, len(setting.xy)
    callouts = [Callout((site,)) for site in range(count)]
    options = [offer(setting, own.sites, len(problem.ports), 0) for own in callouts]
    work = Work(callouts, options, Layout.of(setting, Candidates.missing(count)))
    if not all(options):
        return solution_of(replace(work, options=options), math.inf, "search")
    pool = Candidates.join(options)
    values = np.concatenate([_values(setting, c.sites, own) for c, own in zip(callouts, options)])
    outcome, unit = _search(setting, options, pool, values, budget)
    if outcome.best is None:
        return solution_of(work, math.inf if outcome.finished else 0.0, "search")
    scale = setting.em if problem.minimize == "length" else 1.0
    work = replace(work, layout=Layout.of(setting, pool[outcome.best]))
    if outcome.finished:
        bound = float(values[outcome.best].sum())
    else:
        # Each cost was rounded by less than a part.
        rounding = count * (problem.minimize != "bends")
        bound = max(0, outcome.bound // unit - rounding) / (
            1 if problem.minimize == "bends" else _PARTS
        )
        bound *= problem.leaders != "diagonal" or not is_steep(pool.paths[outcome.best]).any()
    return solution_of(work, bound * scale, "search")


def _values(setting: Setting, sites: tuple[int, ...], found: Candidates) -> Floats:
    minimize = setting.problem.minimize
    if minimize == "clutter":
        return np.round(clutter(setting, sites, found), 6)
    return found.bends.astype(float) if minimize == "bends" else found.lengths.sum(axis=(1, 2))


def _search(
    setting: Setting, options: list[Candidates], pool: Candidates, values: Floats, budget: Budget
) -> tuple[Outcome[Ints], int]:
    """Costs rank, in order: leaders steeper than diagonal, the objective, and the other measure."""
    problem, count = setting.problem, len(options)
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
        return to_bits(pair_costs(setting, pool.one(row), pool)[0] >= prices.CLASH) & ~(1 << row)

    site = np.repeat(np.arange(count), list(map(len, options)))
    assert GENERATED not in pool.ports.index
    graph = Graph(count, site, pool.ports.index, cost * unit + other, conflicts, unit)
    budget = budget.share(tuning.ANY_ANGLE_SECONDS * SECOND * problem.effort)
    return search(graph, budget), unit
