"""The door of the engine: a problem is validated and routed, and its answer is verified."""

from __future__ import annotations

import logging
from dataclasses import replace

from . import explain, rules
from .budget import Deadline
from .clearance import with_clearance
from .model import Problem, ProblemError, Solution
from .proof import Evidence, verdict
from .route import RIGHT_ANGLES, Solver, route_for
from .validate import validate
from .verify import find_faults

_log = logging.getLogger(__name__)


def solve(problem: Problem) -> Solution:
    """Lay out the leaders and labels of one frame.

    Work is counted and not timed, so a problem with no `time_limit` always gets the same answer.
    Every layout is checked against the rules of the problem before it is returned.

    Args:
        problem: The sites, and where their labels may go.

    Returns:
        The best layout that was found, and what is proved about it. Having no layout is not an
        error: the `status` is then "infeasible" or "unsolved", and the `message` says why.

    Raises:
        ProblemError: The problem is malformed, or names a solver that does not apply to it.

    >>> from bl_engine import Frame, Port, Site
    >>> sites = [Site(30, 40, "Inlet"), Site(60, 70, "Outlet")]
    >>> solution = solve(Problem(Frame(0, 0, 100, 100), sites, [Port("left", 20)]))
    >>> solution.status
    'infeasible'
    >>> solution.message
    'There are 2 sites but only 1 usable port. Add 1 more, or allow a partial result.'
    """
    problem = validate(problem)
    if not problem.sites:
        claim = verdict(Evidence(sites=0, value=0.0))
        return Solution(claim.status, lower_bound=claim.lower_bound)
    solvers = _solvers_for(problem)
    if not problem.allow_partial and (outside := rules.sites_outside_within(problem)):
        return _without_layout(problem, explain.outside_within(problem, outside), proved=True)

    deadline = Deadline(problem.time_limit)
    best = _run(solvers[0], problem)
    for solver in solvers[1:]:
        if best.unlabelled and best.status != "infeasible":
            other = _run(solver, deadline.applied_to(problem))
            best = other if len(other.unlabelled) < len(best.unlabelled) else best
    return with_clearance(problem, best)


def lower_bound(problem: Problem) -> float:
    """Return a quick bound on the objective of any layout, without looking for one.

    Args:
        problem: As for `solve`.

    Returns:
        A length, a count of bends or a clutter, as `problem.minimize` says. It is infinite if it
        shows that there is no layout.

    Raises:
        ProblemError: The problem is malformed.

    >>> from bl_engine import Frame, Port, Site
    >>> round(lower_bound(Problem(Frame(0, 0, 100, 100), [Site(30, 40)], [Port("left", 20)])))
    50
    """
    problem = validate(problem)
    if not problem.sites:
        return 0.0
    return min(solver.lower_bound(problem) for solver in route_for(problem).solvers)


def _solvers_for(problem: Problem) -> tuple[Solver, ...]:
    """Return the solvers of the problem's route. Every named solver is for right angles."""
    solvers = route_for(problem).solvers
    if problem.solver == "auto":
        return solvers
    if RIGHT_ANGLES not in solvers:
        raise ProblemError(
            f"The {problem.solver} solver needs marked ports and right-angled leaders of least "
            "length or bends, with no fork or group, and the whole frame inside any area to stay "
            "within. Use the auto solver."
        )
    return (RIGHT_ANGLES,)


def _run(solver: Solver, problem: Problem) -> Solution:
    """Return the solver's answer if it passes the verifier, and else an answer with no layout."""
    solution = solver.solve(problem)
    _log.debug("%s on %d sites: %s", solver.name, len(problem.sites), solution.status)
    faults = find_faults(problem, solution)
    if not faults:
        return solution
    _log.info("The answer of %s was refused: %s", solver.name, faults)
    refusal = _without_layout(problem, explain.rejected(faults[0].sentence), proved=False)
    return replace(refusal, solver=solution.solver)


def _without_layout(problem: Problem, message: str, proved: bool) -> Solution:
    count = len(problem.sites)
    claim = verdict(Evidence(count, bound=float("inf") if proved else 0.0))
    return Solution(claim.status, unlabelled=tuple(range(count)), message=message)
