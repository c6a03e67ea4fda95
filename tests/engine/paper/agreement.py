"""What the tests of the exact solvers share: seeds, and the comparison with an oracle."""

import random

import pytest

import oracle
from bl_engine import SIDES, lower_bound, solve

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
