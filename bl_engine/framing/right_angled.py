"""The right-angle solver as the rest of this folder calls it."""

from __future__ import annotations

from dataclasses import replace

from ..model import Problem, Solution
from ..proof import Evidence
from ..rectilinear import attempt as plain


def attempt(problem: Problem) -> tuple[Solution, Evidence]:
    tried = plain.attempt(problem)
    return tried.as_solution(problem), tried.evidence


def solve(problem: Problem) -> Solution:
    return attempt(problem)[0]


def lower_bound(problem: Problem) -> float:
    return plain.quick_bound(replace(problem, within=None))[0]


promising = plain.seems_to_fit
