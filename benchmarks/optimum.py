"""How near the search round the artwork comes to CP-SAT, on the same candidates and costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any
from unittest import mock

import numpy as np
from artwork import SHAPES
from harness import apart, header, posed, row, shared, timed

from bl_engine.arrays import Floats
from bl_engine.budget import Budget
from bl_engine.freeform import tuning
from bl_engine.freeform.candidates import prices
from bl_engine.freeform.candidates.conflicts import pair_costs
from bl_engine.freeform.candidates.setting import Setting
from bl_engine.freeform.candidates.table import NO_RUN, Candidates
from bl_engine.freeform.placing.start import searched
from bl_engine.freeform.placing.whole import Layout, growth
from boundary_labeling import Options

#: Ports tried for each callout. With the usual number, the model has millions of terms.
PORTS = 100
CP_SAT_SECONDS = 15
#: CP-SAT's costs are whole numbers of this part of an em.
_PARTS = 1000


def _whole(costs: Floats) -> list[int]:
    return list(np.rint(costs * _PARTS).astype(int).tolist())


def _pair_term(model: Any, cost: Floats, first: Any, second: Any, start: tuple[int, int]) -> Any:
    """Bar the clashes of two callouts, and return a variable for what they cost together."""
    from ortools.sat.python.cp_model import LinearExpr

    clash = cost >= prices.CLASH
    # Candidates that clash with the same others share one clique.
    patterns, pattern = np.unique(clash, axis=0, return_inverse=True)
    for number in np.flatnonzero(patterns.any(axis=1)):
        model.add_at_most_one([*first[pattern.ravel() == number], *second[patterns[number]]])
    soft = np.rint(np.where(clash, 0, cost) * _PARTS).astype(int)
    if not soft.any():
        return 0
    paid = model.new_int_var(0, int(soft.max()), "")
    model.add_hint(paid, int(soft[start]))
    for own in np.flatnonzero(soft.any(axis=1)):
        others = np.flatnonzero(soft[own])
        price = LinearExpr.weighted_sum(second[others].tolist(), soft[own, others].tolist())
        model.add(paid >= price).only_enforce_if(first[own])
    return paid


def _cp_sat(
    setting: Setting, options: Sequence[Candidates], start: list[int], presolve: bool
) -> tuple[float, float, float]:
    """The cost of CP-SAT's best layout, its bound and its seconds. It begins at `start`."""
    from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, LinearExpr

    model, terms = CpModel(), []
    chosen = [np.array([model.new_bool_var("") for _ in own.cost]) for own in options]
    begun = Layout.of(setting, _picked(options, start))
    grown = [model.new_int_var(0, 10_000 * _PARTS, "") for _ in range(4)]
    runs = {run: model.new_bool_var("") for own in options for run in own.run.tolist()}
    runs.pop(NO_RUN, None)
    for own, variables, first in zip(options, chosen, start):
        model.add_exactly_one(variables.tolist())
        terms.append(LinearExpr.weighted_sum(variables.tolist(), _whole(own.cost)))
        for far, costs in zip(grown, growth(setting, own).T):
            model.add(far >= LinearExpr.weighted_sum(variables.tolist(), _whole(costs)))
        for run in sorted(runs.keys() & own.run.tolist()):
            model.add_at_most_one([*variables[own.run == run], ~runs[run]])
        for index, variable in enumerate(variables):
            model.add_hint(variable, index == first)
    for far, value in zip(grown, _whole(begun.grown)):
        model.add_hint(far, value)
    for run, used in runs.items():
        model.add_hint(used, run in begun.runs)
    for a, b in combinations(range(len(options)), 2):
        cost = pair_costs(setting, options[a], options[b])
        terms.append(_pair_term(model, cost, chosen[a], chosen[b], (start[a], start[b])))
    model.minimize(sum([*terms, *grown]) + round(prices.RUN * _PARTS) * sum(runs.values()))

    solver = CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = CP_SAT_SECONDS, 2
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.cp_model_presolve = presolve
    if solver.solve(model) not in (OPTIMAL, FEASIBLE):
        return math.nan, math.nan, solver.wall_time
    best = [[solver.value(variable) for variable in own].index(1) for own in chosen]
    total = Layout.of(setting, _picked(options, best)).cost
    assert total <= solver.objective_value / _PARTS + 0.1, "the model leaves out a cost"
    return total, solver.best_objective_bound / _PARTS, solver.wall_time


def _picked(options: Sequence[Candidates], rows: list[int]) -> Candidates:
    return Candidates.join([own.one(index) for own, index in zip(options, rows)])


def _index(options: Candidates, one: Candidates) -> int:
    same = (options.ports.box == one.ports.box).all(axis=1)
    same &= (options.paths == one.paths).all(axis=(1, 2, 3))
    return int(np.flatnonzero(same)[0])


def optimum() -> None:
    header(
        "figure",
        "leaders",
        "candidates",
        "cost",
        "seconds",
        "CP-SAT's cost",
        "its bound",
        "its seconds",
        "% over CP-SAT",
    )
    for facts in shared("illustrators/*.json"):
        drawing = facts.with_suffix(".svg").read_bytes()
        for name, shape in SHAPES.items():
            setting = Setting(replace(posed(drawing, Options(leaders=shape)), page=None))
            with mock.patch.object(tuning, "PORTS", PORTS):
                ours, seconds = timed(searched, setting, Budget(math.inf))
            cells = facts.stem, name, sum(map(len, ours.options)), f"{ours.layout.cost:.1f}"
            if not ours.valid:
                row(*cells, round(seconds, 2), "ours has a clash", "", "", "")
                continue
            start = [_index(own, ours.layout.chosen.one(k)) for k, own in enumerate(ours.options)]
            race = partial(apart, 3 * CP_SAT_SECONDS, _cp_sat, setting, ours.options, start)
            # Its presolve aborts the process on some of these models.
            answer = race(True) or race(False)
            cost, bound, theirs = answer or (math.nan,) * 3
            over = 100 * (ours.layout.cost / cost - 1)
            row(*cells, round(seconds, 2), *(f"{x:.1f}" for x in (cost, bound, theirs, over)))
