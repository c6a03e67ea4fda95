"""Section 4: any sides, with obstacles (Theorem 9), opo leaders (10), and the fewest bends (13).

The search solves the same independent set problem as the table, so most tests run both. The oracle
shares no code with either.
"""

import random
from dataclasses import replace

import pytest
from agreement import CORNERS, SEEDS, agrees, some_sides

import oracle
import problems
from bl_engine import SIDES, solve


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
