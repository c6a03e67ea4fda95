"""The old way in, until the route uses the new one."""

from ..model import Problem, Solution
from .generated import lower_bound, solve_generated
from .marked import solve_marked

nearest_sides = lower_bound


def applies(problem: Problem) -> bool:
    return True


def solve(problem: Problem) -> Solution:
    return solve_generated(problem) if problem.generates_ports else solve_marked(problem)
