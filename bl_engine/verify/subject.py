"""What is being checked, how much rounding is forgiven, and how a broken rule is reported."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..explain import name_of
from ..model import Frame, Problem, Solution
from ..rules import em_of, is_slanted


@dataclass(frozen=True)
class Fault:
    """A broken rule: its short name, the indices of the sites involved, and a sentence."""

    rule: str
    sites: tuple[int, ...]
    sentence: str


class Subject:
    """A solution and its problem. The tolerances are lengths in the problem's own unit."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem = problem
        self.solution = solution
        self.em = em_of(problem)
        self.is_slanted = is_slanted(problem)
        self.generates_ports = problem.generates_ports
        frame = problem.frame
        size = max(frame.width, frame.height)
        magnitude = max(abs(frame.left), abs(frame.top)) + size
        #: Shapes closer than this touch. It covers only the error of floating-point arithmetic.
        self.touching = 1e-9 * size + 1e-15 * magnitude
        #: Points closer than this are one. It covers the rounding that solvers do.
        self.rounding = max(2e-6 * size, 0.002 * self.em) + self.touching
        #: A box may be this far out of place. It covers the rounding of boxes saved in a file.
        self.slack = max(self.rounding, 0.01 * self.em)

    def fault(self, rule: str, sentence: str, *sites: int) -> Fault:
        """Return a fault whose sentence has the names of the sites in place of each `{}`."""
        names = (name_of(self.problem.sites, site) for site in sites)
        return Fault(rule, sites, sentence.format(*names))

    def holds(self, outer: Frame, points: Iterable[tuple[float, float]]) -> bool:
        """Say whether all the points lie in a box, or within the slack of it."""
        left, right = outer.left - self.slack, outer.right + self.slack
        top, bottom = outer.top - self.slack, outer.bottom + self.slack
        for x, y in points:  # noqa: SIM110 - A loop takes half as long as `all`.
            if not (left <= x <= right and top <= y <= bottom):
                return False
        return True
