"""The one check that every solution passes before `solve` returns it.

It reads only the problem, and the points and boxes of the solution. It shares no code with the
solvers, so a mistake in their geometry is not repeated here.

- `callouts` checks each leader and label by itself, then ports, forks and headings.
- `meetings` checks that nothing crosses, overlaps or comes too close.
- This file checks that the status and the bound agree with the layout.

>>> from bl_engine import Frame, Leader, Port, Site
>>> frame = Frame(0, 0, 100, 100)
>>> problem = Problem(frame, [Site(30, 40, "Valve")], [Port("left", 20)])
>>> level = Leader(0, 0, "left", ((30, 40), (0, 40)))
>>> [fault.sentence for fault in find_faults(problem, Solution("feasible", (level,), frame=frame))]
['The leader of Valve does not end at its port.']
"""

from __future__ import annotations

from collections.abc import Iterator

from ..model import Problem, Solution
from .callouts import check_callouts
from .meetings import check_meetings
from .subject import Fault, Subject

__all__ = ["Fault", "find_faults"]


def find_faults(problem: Problem, solution: Solution) -> list[Fault]:
    """Return the rules that a solution breaks. The problem must be valid.

    Each kind of check relies on those before it, so only the first kind that fails is reported.
    """
    subject = Subject(problem, solution)
    for check in (_check_status, check_callouts, check_meetings, _check_bound):
        if faults := list(check(subject)):
            return faults
    return []


def _check_status(subject: Subject) -> Iterator[Fault]:
    problem, solution = subject.problem, subject.solution
    drawn = [leader.site for leader in solution.leaders]
    everyone = list(range(len(problem.sites)))
    if drawn != sorted(drawn) or sorted([*drawn, *solution.unlabelled]) != everyone:
        yield Fault("status", (), "Each site must have one leader, or be listed as unlabelled.")
        return
    if solution.status in ("optimal", "feasible"):
        agrees = not solution.unlabelled
    elif solution.status == "partial":
        agrees = problem.allow_partial and bool(solution.unlabelled)
    else:
        agrees = not drawn and not solution.headings
    if not agrees:
        sentence = f"The status is {solution.status}, with {len(drawn)} of {len(everyone)} leaders."
        yield Fault("status", (), sentence)


def _check_bound(subject: Subject) -> Iterator[Fault]:
    problem, solution = subject.problem, subject.solution
    if solution.status not in ("optimal", "feasible"):
        return
    value = sum(getattr(leader, problem.minimize) for leader in solution.leaders)
    bound, rounding = solution.lower_bound or 0.0, 1e-6 * (value + len(solution.leaders))
    if not bound <= value + rounding:
        yield Fault("bound", (), f"The lower bound, {bound:g}, is above the value, {value:g}.")
    elif solution.status == "optimal" and bound < value - rounding:
        yield Fault("bound", (), f"The value, {value:g}, is called optimal but is over its bound.")
