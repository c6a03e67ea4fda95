"""The table for three sides, on its own, as later stages could hide a wrong answer."""

import math
import random

import pytest

import oracle
import problems
from bl_engine import SIDES, Frame, Port, Problem, Site, lower_bound, solve
from bl_engine.budget import Budget
from bl_engine.grid.conflicts import has_conflict
from bl_engine.grid.snapping import snap
from bl_engine.paper import three_sided, two_sided


def three_sides(seed):
    return SIDES[: seed % 4] + SIDES[seed % 4 + 1 :]


def table(problem):
    """The bound, and the layout."""
    instance = snap(problem)
    outcome = three_sided.solve(instance, Budget(math.inf))
    assert outcome.finished
    return outcome.bound / instance.scale, outcome.best


def assert_exact(problem):
    best, (bound, layout) = oracle.integer_program(problem), table(problem)
    if best is None:
        assert layout is None and bound > 1e9
    else:
        assert bound == pytest.approx(best, abs=0.01)
        assert not layout.lacking and not has_conflict(layout)


@pytest.mark.parametrize("seed", range(32))
def test_scattered_sites(seed):
    n = 3 + seed % 9
    assert_exact(problems.scattered(seed, n, n + seed % 3, three_sides(seed), leaders="po"))


@pytest.mark.parametrize("seed", range(32))
def test_left_and_right_leaders_that_reach_past_one_another(seed):
    rng = random.Random(seed)
    sites = [Site(rng.uniform(400, 600), rng.uniform(1, 999)) for _ in range(10)]
    ports = [Port(SIDES[k % 2], rng.uniform(1, 999)) for k in range(9)]
    ports += [Port("top", rng.uniform(300, 700)) for _ in range(1 + seed % 3)]
    assert_exact(Problem(Frame(0, 0, 1000, 1000), sites, ports, leaders="po"))


@pytest.mark.parametrize("sites", [[(40, 5), (60, 9)], [(5, 80), (9, 95)], [(5, 80), (95, 90)]])
def test_sides_may_go_unused(sites):
    ports = [Port(side, at) for side in SIDES[:3] for at in (45, 70)]
    assert_exact(Problem(Frame(0, 0, 100, 100), [Site(*at) for at in sites], ports, leaders="po"))


@pytest.mark.parametrize("seed", range(32))
def test_with_shared_coordinates_it_is_a_bound(seed):
    problem = problems.on_a_grid(seed, 6, 12, three_sides(seed), lines=5, leaders="po")
    best = oracle.brute_force(problem)
    assert best is None or table(problem)[0] <= best + 0.01


def test_a_spent_budget_proves_nothing():
    instance = snap(problems.scattered(0, 8, 12, SIDES[:3], leaders="po"))
    for work in (0, 2_000, 4_000):
        outcome = three_sided.solve(instance, Budget(work))
        assert (outcome.best, outcome.bound, outcome.finished) == (None, 0, False)


def test_no_table_is_made_for_a_few_sites_and_very_many_ports():
    assert not three_sided.applies(snap(problems.scattered(0, 3, 1200, SIDES[:3])))
    assert not two_sided.applies(snap(problems.scattered(0, 3, 1200, ("top", "right"))))


def test_crowded_corners_on_three_sides_are_decided():
    problem = problems.scattered(2, 60, 90, SIDES[:3], leaders="po")
    solution = solve(problem)
    oracle.assert_valid(problem, solution)
    assert (solution.status, solution.solver) == ("optimal", "three-sided")
    assert solution.length > 1.04 * lower_bound(problem)
