"""`solve` and `lower_bound`: each problem goes to the strategy that suits it."""

from __future__ import annotations

from dataclasses import replace

from . import framing
from .clearance import with_clearance
from .freeform import general
from .freeform.candidates.setting import Setting
from .model import Problem, Solution
from .proof import Evidence, verdict
from .rectilinear import right_angled
from .validate import validate


def solve(problem: Problem) -> Solution:
    """The best layout that counted work finds, and what is proved about it.

    Raises `ProblemError` if the problem is malformed, or a named solver does not apply.
    """
    validate(problem)
    setting = Setting(problem)
    if not problem.sites:
        claim = verdict(Evidence(sites=0, value=0.0))
        return Solution(claim.status, lower_bound=claim.lower_bound)
    if general.applies(setting):
        return with_clearance(problem, general.solve(setting))
    found = framing.solve(problem)
    if found.unlabelled and problem.solver == "auto" and any(s.pinned for s in problem.sites):
        # There the leader of a pinned label is drawn first, or turns only inside the frame.
        found = min(found, general.solve(setting), key=lambda own: len(own.unlabelled))
    return with_clearance(problem, found)


def lower_bound(problem: Problem) -> float:
    """A quick bound on the objective of any layout: infinite if it shows that there is none."""
    validate(problem)
    setting = Setting(problem)
    if not problem.sites:
        return 0.0
    pinned = any(site.pinned for site in problem.sites)
    if problem.generates_ports or pinned or general.applies(setting):
        return general.nearest_sides(setting)
    turns = (False, True) if problem.turn_labels == "auto" else (problem.turn_labels,)
    return min(right_angled.lower_bound(replace(problem, turn_labels=turn)) for turn in turns)
