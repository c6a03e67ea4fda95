"""The matching's own branching, against an oracle that shares no code with the engine."""

import math
import random

import pytest
from scipy.optimize import linear_sum_assignment

import oracle
import problems
from bl_engine import SIDES, Frame, Port, Problem, Site
from bl_engine.arrays import INF
from bl_engine.budget import Budget
from bl_engine.grid.conflicts import has_conflict
from bl_engine.grid.snapping import snap
from bl_engine.rectilinear import matching


def scattered(seed, n, spare):
    sides = random.Random(seed).sample(SIDES, 2 + seed % 3)
    return problems.scattered(seed, n, n + spare, sides, leaders="po")


@pytest.mark.parametrize("seed", range(8))
def test_the_first_matching_is_shortest_and_has_no_crossing_within_a_side(seed):
    problem = scattered(seed, 20, seed)
    lengths = [
        [
            oracle.measure(oracle.route(problem, site, port.side, port.position), "length")
            for port in problem.ports
        ]
        for site in problem.sites
    ]
    best = sum(lengths[row][column] for row, column in zip(*linear_sum_assignment(lengths)))
    instance = snap(problem)
    outcome = matching.solve(instance, Budget(math.inf))
    assert outcome.bound == outcome.best.length.sum()
    assert outcome.bound / instance.scale == pytest.approx(best, abs=0.01)
    layout = outcome.best
    assert not any(has_conflict(layout[layout.side == side]) for side in set(layout.side))


def test_branching_ends_at_the_best_layout_or_proves_that_there_is_none():
    kinds = set()
    for seed in range(60):
        problem = scattered(seed, 7, seed % 2)
        instance, best = snap(problem), oracle.brute_force(problem)
        assert instance.in_general_position
        first, outcome = (matching.solve(instance, Budget(math.inf), most) for most in (0, 10**6))
        assert outcome.finished
        if best is None:
            assert (outcome.best, outcome.bound) == (None, INF), seed
        else:
            assert outcome.bound / instance.scale == pytest.approx(best, abs=0.01), seed
            assert not has_conflict(outcome.best), seed
        kinds.add((first.finished, best is None))
    assert kinds == {(True, False), (False, False), (False, True)}


@pytest.mark.parametrize(
    "site, port, general",
    [
        (Site(50, 60), Port("right", 20), True),
        (Site(30, 60), Port("right", 70), False),
        (Site(50, 20), Port("right", 70), False),
        (Site(50, 60), Port("top", 30), False),
        (Site(50, 60), Port("left", 20), False),
        (Site(50, 60), Port("right", 70, 80), False),
    ],
)
def test_a_shared_coordinate_is_not_general_position(site, port, general):
    problem = Problem(Frame(0, 0, 100, 100), [Site(30, 40), site], [Port("left", 20), port])
    assert snap(problem).in_general_position == general
