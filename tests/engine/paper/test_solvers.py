"""Every variant against an oracle that shares no code with the engine."""

import math
import random
from dataclasses import replace

import pytest
from scipy.optimize import linear_sum_assignment

import oracle
import problems
from bl_engine import SIDES, lower_bound, solve
from bl_engine.budget import Budget
from bl_engine.grid.conflicts import has_conflict
from bl_engine.grid.snapping import snap
from bl_engine.paper import two_sided
from bl_engine.rectilinear import matching

CORNERS = [("top", "right"), ("top", "left"), ("bottom", "right"), ("bottom", "left")]
SEEDS = range(24)


def some_sides(seed):
    return random.Random(seed).sample(SIDES, 1 + seed % 4)


def agrees(problem, best, exact=True):
    """A lattice may miss the best track or position, so there the oracle is an upper bound."""
    solution = solve(problem)
    if best is None and (exact or not solution.leaders):
        assert solution.status == "infeasible" and solution.message and not solution.leaders
        return solution
    oracle.assert_valid(problem, solution)
    value = getattr(solution, problem.minimize)
    assert solution.lower_bound <= value + 1e-3 and lower_bound(problem) <= value + 1e-3
    if exact:
        assert (solution.status, value) == ("optimal", pytest.approx(best, abs=0.01))
    elif best is not None:
        # Leaders keep a hair's breadth from what they pass, which the oracle need not.
        assert value <= best + (0.5 if problem.minimize == "length" else 0)
    return solution


@pytest.mark.parametrize("solver", ["auto", "outerstring"])
@pytest.mark.parametrize("minimize", ["length", "bends"])
@pytest.mark.parametrize("seed", SEEDS)
def test_po_on_a_grid_against_brute_force(seed, minimize, solver):
    options = {"leaders": "po", "minimize": minimize, "solver": solver}
    problem = problems.on_a_grid(seed, 5, 5 + seed % 3, some_sides(seed), seed % 3, **options)
    agrees(problem, oracle.brute_force(problem))


@pytest.mark.parametrize("seed", SEEDS)
def test_po_with_obstacles_against_the_integer_program(seed):
    problem = problems.scattered(seed, 11, 11 + seed % 7, some_sides(seed), seed % 4, leaders="po")
    best = oracle.integer_program(problem)
    for solver in ("auto", "outerstring"):
        agrees(replace(problem, solver=solver), best)


@pytest.mark.parametrize("solver", ["auto", "outerstring"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_gap_against_brute_force(seed, solver):
    gap = (30, 100)[seed % 2]
    problem = problems.on_a_grid(
        seed, 4, 7, some_sides(seed), seed % 2, leaders="po", gap=gap, solver=solver
    )
    ports = [
        replace(port, position=port.position + 20 * (k % 3)) for k, port in enumerate(problem.ports)
    ]
    problem = replace(problem, ports=ports)
    agrees(problem, oracle.brute_force(problem))


@pytest.mark.parametrize("seed", SEEDS)
def test_pinned_and_held_sites(seed):
    problem = problems.scattered(seed, 6, 12, leaders="po")
    first, second, *rest = problem.sites
    sites = [replace(first, port=seed % 12), replace(second, sides=SIDES[seed % 4 :][:1]), *rest]
    problem = replace(problem, sites=sites)
    agrees(problem, oracle.integer_program(problem))


@pytest.mark.parametrize("leaders, sliding", [("opo", 0), ("po", 0.6), ("opo", 0.5)])
@pytest.mark.parametrize("seed", range(8))
def test_two_bends_and_sliding_ports(seed, leaders, sliding):
    n = 3 if leaders == "opo" and sliding else 4
    minimize = ("length", "bends")[(seed + seed // 4) % 2]
    options = {"leaders": leaders, "minimize": minimize, "effort": 0.2}
    problem = problems.scattered(
        seed, n, n + seed % 2, some_sides(seed), seed % 2, 300, sliding, **options
    )
    # Some ports slide, and some are fixed.
    ports = [replace(p, end=None) if k % 3 == 2 else p for k, p in enumerate(problem.ports)]
    problem = replace(problem, ports=ports)
    best = oracle.integer_program(problem)
    for solver in ("auto", "outerstring"):
        agrees(replace(problem, solver=solver), best, exact=False)


@pytest.mark.parametrize("seed", range(12))
def test_auto_gives_two_bends_to_the_fewest_leaders(seed):
    problem = problems.on_a_grid(seed, 5, 5, CORNERS[seed % 4], lines=5)
    fewest = oracle.integer_program(
        replace(problem, leaders="opo"), cost=lambda points: len(points) == 4
    )
    solution = solve(problem)
    if fewest is not None:
        assert solution.leaders
    if solution.leaders:
        oracle.assert_valid(problem, solution)
        count = sum(leader.bends == 2 for leader in solution.leaders)
        assert fewest is None or count <= round(fewest)
        assert (count == 0) == (oracle.brute_force(replace(problem, leaders="po")) is not None)


@pytest.mark.parametrize("solver", ["auto", "outerstring"])
@pytest.mark.parametrize("seed", range(12))
def test_partial_labels_the_most_sites(seed, solver):
    problem = problems.on_a_grid(
        seed, 9, 7 + seed % 3, CORNERS[seed % 4], 1, leaders="po", allow_partial=True, solver=solver
    )
    solution = solve(problem)
    oracle.assert_valid(problem, solution)
    assert len(solution.leaders) == oracle.most_labelled(problem)
    assert (solution.status == "partial") == bool(solution.unlabelled)
    assert all(f"#{index}" in solution.message for index in solution.unlabelled)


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


def test_crowded_corners_on_three_sides_are_decided():
    problem = problems.scattered(2, 60, 90, SIDES[:3], leaders="po")
    solution = solve(problem)
    oracle.assert_valid(problem, solution)
    assert (solution.status, solution.solver) == ("optimal", "three-sided")
    assert solution.length > 1.04 * lower_bound(problem)


@pytest.mark.parametrize("seed", range(8))
def test_the_matching_is_shortest_and_has_no_crossing_within_a_side(seed):
    problem = problems.scattered(seed, 20, 20 + seed, some_sides(seed), leaders="po")
    lengths = [
        [
            oracle.measure(oracle.route(problem, site, port.side, port.position), "length")
            for port in problem.ports
        ]
        for site in problem.sites
    ]
    best = sum(lengths[row][column] for row, column in zip(*linear_sum_assignment(lengths)))
    instance = snap(problem)
    layout = matching.solve(instance, Budget(math.inf))
    assert layout.length.sum() / instance.scale == pytest.approx(best, abs=0.01)
    assert not any(has_conflict(layout[layout.side == side]) for side in set(layout.side))


@pytest.mark.parametrize("sides, spare", [(["left"], 0), (["top"], 9), (["left", "right"], 0)])
@pytest.mark.parametrize("seed", range(4))
def test_one_side_and_opposite_sides(seed, sides, spare):
    problem = problems.scattered(seed, 14, 14 + spare, sides, leaders="po")
    assert agrees(problem, oracle.integer_program(problem)).solver == "one-sided"


@pytest.mark.parametrize("seed", SEEDS)
def test_of_the_shortest_layouts_one_with_fewest_bends_is_taken(seed):
    problem = problems.on_a_grid(seed, 4, 7, some_sides(seed), leaders="po")
    best = oracle.brute_force(
        problem, cost=lambda p: 100 * oracle.measure(p, "length") + len(p) - 2
    )
    solution = solve(problem)
    assert (100 * solution.length + solution.bends if solution.leaders else None) == best


@pytest.mark.parametrize("seed", range(12))
def test_labels_at_fixed_ports_are_part_of_the_optimum(seed):
    problem = problems.scattered(seed, 4, 12, ["left", "top"], leaders="po")
    rng = random.Random(seed)
    sites = [
        replace(s, label=(rng.choice([90, 260]), rng.choice([60, 250]))) for s in problem.sites
    ]
    problem = replace(problem, sites=sites)
    agrees(problem, oracle.brute_force(problem))
