"""Whatever features a problem mixes, the answer is valid or there is none, and it stays put."""

from dataclasses import replace

import pytest
from mixtures import KINDS, as_redrawn, mixture

from bl_engine import lower_bound, solve
from bl_engine.verify import find_faults


def assert_sound(problem):
    solution = solve(problem)
    # `solve` would hide a solver's broken answer behind "unsolved".
    assert "final check" not in solution.message, solution.message
    assert find_faults(problem, solution) == []
    assert bool(solution.message) == bool(solution.unlabelled)
    if not solution.unlabelled:
        value = sum(getattr(leader, problem.minimize) for leader in solution.leaders)
        assert lower_bound(problem) <= value + 1e-6
    return solution


def assert_stays_put(problem, solution):
    again = solve(as_redrawn(problem, solution))
    assert (again.leaders, again.headings) == (solution.leaders, solution.headings)
    assert (again.place, again.frame) == (solution.place, solution.frame)


def assert_claims_survive(problem, solution):
    """A layout that is found for another objective is a layout of this problem too."""
    if solution.status != "infeasible" and not solution.lower_bound:
        return
    # At marked ports, claims are for the sites' own points and the labels' first sizes.
    if not problem.generates_ports:
        plain = [replace(site, spots=(), wraps=()) for site in problem.sites]
        problem = replace(problem, sites=plain)
    other = "clutter" if problem.minimize != "clutter" else "length"
    rival = solve(replace(problem, minimize=other, allow_partial=False))
    if rival.unlabelled:
        return
    assert solution.status != "infeasible"
    # A bound is for labels turned as they are, the gap that was kept, and as few second bends.
    same_terms = problem.leaders != "auto" and problem.turn_labels != "auto"
    if same_terms and problem.minimize == "length" and not (problem.soft_gap or problem.keep_page):
        assert solution.lower_bound <= rival.length + 0.05


def assert_all(problem):
    solution = assert_sound(problem)
    assert_stays_put(problem, solution)
    assert_claims_survive(problem, solution)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("kind", KINDS)
def test_a_mixture_of_features(kind, seed):
    assert_all(mixture(seed, kind))


@pytest.mark.parametrize(
    "kind, seed",
    [
        pytest.param("marked", 181, id="a group and a lone label by one sliding port"),
        pytest.param("marked", 370, id="a pinned site is cut from a fork in a group"),
        pytest.param("marked", 441, id="a group fits on one sliding port that is not shared"),
        pytest.param("generated", 163, id="a bound for a kept scheme on a blank page"),
        pytest.param("generated", 337, id="rows with a group and pins"),
        pytest.param("generated", 364, id="rows with forks"),
        pytest.param("generated", 365, id="rows in tiers within an area"),
    ],
)
def test_a_rare_mixture(kind, seed):
    assert_all(mixture(seed, kind))


@pytest.mark.parametrize("kind", KINDS)
def test_most_mixtures_have_a_layout(kind):
    """Otherwise a solver could pass the test above by refusing everything."""
    assert sum(bool(solve(mixture(seed, kind)).leaders) for seed in range(12)) >= 6
