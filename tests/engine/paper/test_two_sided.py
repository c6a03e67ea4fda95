"""Theorem 6 and its lemmas: the paper's table, the fast sweep, and the hand-over between them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from agreement import CORNERS, SEEDS, agrees

import hard_problems
import oracle
import problems
from bl_engine import lower_bound, solve
from bl_engine.budget import Budget
from bl_engine.grid.conflicts import has_conflict
from bl_engine.grid.snapping import snap
from bl_engine.paper import two_sided
from bl_engine.paper.candidate_rectangles import Quadrant
from bl_engine.paper.curve_sweep import CurveSweep
from bl_engine.paper.good_ports import GoodPorts
from bl_engine.paper.rectangle_table import RectangleTable
from bl_engine.paper.side_view import SideView


def make_problem(kind, seed, n):
    """As many ports as sites. Only a "grid" has equal coordinates."""
    sides = CORNERS[seed % 4]
    if kind == "solvable":
        return problems.two_sided(seed, n, sides, leaders="po")
    if kind == "even":
        return problems.two_sided_even(seed, n, leaders="po")
    if kind == "scattered":
        return problems.scattered(seed, n, n, sides, leaders="po")
    if kind == "grid":
        return problems.on_a_grid(seed, n, n, sides, lines=n - 1, leaders="po")
    return getattr(hard_problems, kind)(seed, n)


def run(method, instance):
    """The outcome, and the number of operations."""
    solver = method(instance)
    outcome = solver.solve(Budget(math.inf))
    assert outcome.finished
    return outcome, solver.operations


@pytest.mark.parametrize("kind", ["solvable", "even", "scattered", "combs", "long_reaches"])
@pytest.mark.parametrize("seed", range(12))
def test_theorem_6_both_methods_find_the_optimum_of_the_oracle(seed, kind):
    problem = make_problem(kind, seed, 4 + seed % 9)
    best, instance = oracle.integer_program(problem), snap(problem)
    for method in (RectangleTable, CurveSweep):
        outcome, _ = run(method, instance)
        if best is None:
            assert outcome.best is None and outcome.bound / instance.scale > 1e9
        else:
            assert outcome.bound / instance.scale == pytest.approx(best, abs=0.01)
            assert not outcome.best.lacking and not has_conflict(outcome.best)


@pytest.mark.parametrize("kind", ["solvable", "even", "scattered", "grid", "combs", "long_reaches"])
def test_the_table_and_the_sweep_agree_on_larger_problems(kind):
    solved = 0
    for seed in range(30):
        # Most large random problems have no layout, so those kinds stay small.
        n = 4 + seed % 7 if kind in ("scattered", "grid") else 10 + seed
        instance = snap(make_problem(kind, seed, n))
        (table, _), (sweep, _) = run(RectangleTable, instance), run(CurveSweep, instance)
        assert table.bound == sweep.bound
        if table.best is not None:
            solved += 1
            assert table.best.length.sum() == table.bound
            assert sorted(table.best.port) == list(range(instance.n))
            assert kind == "grid" or not has_conflict(table.best)
    assert solved >= 5


@pytest.mark.parametrize("seed", range(6))
def test_lemma_4_the_candidates_are_the_empty_rectangles_and_no_site_has_two(seed):
    n = 9
    top, right = SideView.top_and_right(snap(make_problem("even", seed, n)))
    found = 0
    for p, q in np.ndindex(top.port_count + 1, right.port_count + 1):
        inside = (top.ports_before >= p) & (right.ports_before >= q)
        sites = set(zip(top.x_rank[inside], top.y_rank[inside]))
        expected = set()
        for corner_x, corner_y in np.ndindex(n + 1, n + 1):
            labelled = {(x, y) for x, y in sites if x < corner_x and y < corner_y}
            if len(sites - labelled) != n - p - q:
                continue
            corner = tuple(max((site[axis] for site in labelled), default=-1) for axis in (0, 1))
            for x, y in sites - labelled:
                blocker = min((u for u, v in sites - labelled if v < y), default=n)
                if y > corner[1] and max(x, corner[0]) < blocker:
                    expected.add((corner, y, top.last_port[blocker]))
        if len(sites) >= n - p - q:
            candidates = Quadrant(top, p, right, q).candidates
            assert set(candidates) == expected
            assert len({rectangle.y_rank for rectangle in candidates}) == len(candidates)
            found += len(candidates)
    assert found > n


@pytest.mark.parametrize("kind", ["even", "long_reaches"])
@pytest.mark.parametrize("seed", range(3))
def test_lemma_7_a_stripe_is_the_sum_of_its_pieces_between_good_ports(seed, kind):
    top, _ = SideView.top_and_right(snap(make_problem(kind, seed, 28)))
    good_ports, split_stripes = GoodPorts(top), 0
    for y_rank, site in enumerate(top.by_y):
        for p in range(top.ports_before[site] + 1):
            above = top.ports_before[(top.y_rank > y_rank) & (top.ports_before >= p)]
            ports = range(p + 1, top.port_count + 1)
            balanced = [port for port in ports if (above < port).sum() == port - p - 1]
            on_the_left = sum(port <= top.ports_before[site] for port in balanced)

            good, length = good_ports.find_first(y_rank, p), 0
            for port in balanced[: on_the_left + 1]:
                length += good.stripe_length
                assert (good.port, length) == (port, top.draw_inside(y_rank, p, port).length.sum())
                split_stripes += port != balanced[0]
                good = good_ports.find_next(y_rank, port)
            assert good is None
    assert split_stripes


@pytest.mark.parametrize("kind", ["solvable", "even", "combs", "long_reaches"])
def test_the_table_takes_a_cubic_number_of_operations(kind):
    for n in (16, 32, 64):
        outcome, operations = run(RectangleTable, snap(make_problem(kind, 1, n)))
        assert outcome.best is not None and operations < 2 * n**3


def test_the_sweep_hands_over_where_it_would_break_the_bound():
    n = 80
    instance = snap(hard_problems.combs(0, n))
    allowance = two_sided.sweep_allowance(n)
    sweep = CurveSweep(instance)
    assert not sweep.solve(Budget(allowance)).finished and sweep.operations <= 2 * n**3

    # This budget is enough for the allowance and the table, but not for the sweep alone.
    assert not CurveSweep(instance).solve(Budget(4 * allowance)).finished
    outcome = two_sided.solve(instance, Budget(4 * allowance))
    assert outcome.finished and not has_conflict(outcome.best)
    assert outcome.bound == run(RectangleTable, instance)[0].bound


@pytest.mark.parametrize("n", [20, 60])
def test_a_spent_budget_proves_nothing_false(n):
    instance = snap(make_problem("solvable", 1, n))
    best = two_sided.solve(instance, Budget(math.inf)).bound
    for work in (0, 500, 1_500):
        outcome = two_sided.solve(instance, Budget(work))
        assert outcome.best is None and not outcome.finished and outcome.bound <= best


@pytest.mark.parametrize("kind", ["solvable", "even", "scattered", "grid"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_two_dynamic_programs_agree(seed, kind):
    sides, n = CORNERS[seed % 4], 4 + seed % 9
    problem = {
        "solvable": problems.two_sided(seed, n, sides, leaders="po"),
        "even": problems.two_sided_even(seed, n + 4, leaders="po"),
        "scattered": problems.scattered(seed, n, n, sides, leaders="po"),
        "grid": problems.on_a_grid(seed, n // 2 + 2, n // 2 + 2, sides, leaders="po"),
    }[kind]
    best = oracle.integer_program(problem)
    assert kind != "solvable" or best is not None
    for solver in ("two-sided", "outerstring"):
        assert agrees(replace(problem, solver=solver), best).solver == solver


@pytest.mark.parametrize("kind", ["scattered", "even", "grid"])
@pytest.mark.parametrize("seed", range(16))
def test_the_two_sided_table_with_spare_ports(seed, kind):
    sides, n, spare = CORNERS[seed % 4], 4 + seed % 7, 1 + seed % 5
    hidden = problems.two_sided_even(seed, n + spare, leaders="po")
    problem = {
        "scattered": problems.scattered(seed, n, n + spare, sides, leaders="po"),
        "even": replace(hidden, sites=hidden.sites[:n]),
        "grid": problems.on_a_grid(seed, n // 2 + 2, n // 2 + 2 + spare, sides, leaders="po"),
    }[kind]
    best = oracle.integer_program(problem)
    agrees(replace(problem, solver="two-sided"), best)
    # Later stages could hide a table that is wrong.
    instance = snap(problem)
    bound = two_sided.solve(instance, Budget(math.inf)).bound / instance.scale
    if kind == "grid":
        assert best is None or bound <= best + 0.01
    else:
        assert bound > 1e9 if best is None else bound == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize("seed, status", [(1, "infeasible"), (2, "optimal")])
def test_a_crowded_corner_is_decided(seed, status):
    problem = problems.scattered(seed, 40, 60, CORNERS[0], leaders="po")
    solution = solve(problem)
    assert solution.status == status
    if solution.leaders:
        oracle.assert_valid(problem, solution)
        assert solution.length > 1.04 * lower_bound(problem)
