"""Lemma 2: leaders to one side can be uncrossed at no cost."""

import numpy as np
import pytest
from agreement import agrees
from scipy.optimize import linear_sum_assignment

import oracle
import problems
from bl_engine import SIDES
from bl_engine.grid.conflicts import has_conflict
from bl_engine.grid.snapping import snap
from bl_engine.paper import one_sided


def shortest_matching(problem):
    """The least length if leaders may cross."""
    lengths = np.array(
        [
            [
                oracle.measure(oracle.route(problem, site, port.side, port.position), "length")
                for port in problem.ports
            ]
            for site in problem.sites
        ]
    )
    return lengths[linear_sum_assignment(lengths)].sum()


@pytest.mark.parametrize("seed", range(12))
def test_lemma_2_one_side_has_a_layout_as_short_as_the_shortest_matching(seed):
    problem = problems.scattered(seed, 30, 30 + seed % 3 * 4, [SIDES[seed % 4]], leaders="po")
    instance = snap(problem)
    layout = one_sided.solve(instance)
    assert not layout.lacking and not has_conflict(layout)
    assert layout.length.sum() / instance.scale == pytest.approx(
        shortest_matching(problem), abs=0.01
    )


@pytest.mark.parametrize("sides, spare", [(["left"], 0), (["top"], 9), (["left", "right"], 0)])
@pytest.mark.parametrize("seed", range(4))
def test_one_side_and_opposite_sides(seed, sides, spare):
    problem = problems.scattered(seed, 14, 14 + spare, sides, leaders="po")
    assert agrees(problem, oracle.integer_program(problem)).solver == "one-sided"
