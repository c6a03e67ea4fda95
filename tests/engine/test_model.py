"""The public types still take and compare the values that programs for release 1.0 use."""

from dataclasses import replace

import numpy as np

from bl_engine import Frame, Leader, Obstacle, Port, Problem, Site, Solution, lower_bound, solve
from problems import box

FRAME = Frame(0, 0, 100, 100)
LEFT = [Port("left", y) for y in (20, 50, 80)]


def test_sites_ports_and_obstacles_may_come_as_arrays():
    sites, walls = [Site(30, 40), Site(50, 60)], [Obstacle([box(80, 80, 90, 90)])] * 2
    problem = Problem(FRAME, np.array(sites), np.array(LEFT), np.array(walls))
    assert solve(problem) == solve(Problem(FRAME, sites, LEFT, walls))
    assert 0 < lower_bound(problem) <= solve(problem).length


def test_a_result_equals_a_value_that_has_only_the_first_fields():
    solution = solve(Problem(FRAME, [Site(30, 20, label=(9, 4))], LEFT))
    (leader,), bare = solution.leaders, Leader(0, 0, "left", ((30, 20), (0, 20)))
    assert leader == bare and leader in {bare} and leader != replace(bare, port=1)
    assert leader != replace(leader, label=Frame(0, 0, 1, 1)) and leader != "a leader"
    assert solution == Solution("optimal", (bare,), (), 30, solution.solver)
    assert solution != replace(solution, gap=1) and solution != Solution("optimal")
