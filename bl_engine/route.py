"""Which solver takes which problem. docs/architecture.md shows the same table.

The first row that applies is taken. It matters whether artwork is given, but not what is in it.
A second solver runs only if the first left sites out and proved nothing. `freeform` and
`rectilinear` never call each other: only this file combines them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from . import freeform, rules
from .boxes import contains
from .budget import Deadline
from .model import Problem, Solution


class Solver(NamedTuple):
    name: str
    solve: Callable[[Problem], Solution]
    #: A quick bound on the objective of any layout that this solver could return.
    lower_bound: Callable[[Problem], float]


class Route(NamedTuple):
    when: str
    applies: Callable[[Problem], bool]
    solvers: tuple[Solver, ...]


# `rectilinear` is imported only where it is used, since most figures never need it.


def _solve_right_angles(problem: Problem) -> Solution:
    from . import rectilinear

    return rectilinear.solve(problem)


def _bound_right_angles(problem: Problem) -> float:
    from . import rectilinear

    return rectilinear.lower_bound(problem)


def _solve_generated(problem: Problem) -> Solution:
    """Search for the best-looking layout. On a frame, add a bound or a proof to its answer."""
    if problem.place == "frame":
        from .rectilinear import refuse_if_overfull

        if refusal := refuse_if_overfull(problem):
            return refusal
    solution = freeform.solve_generated(problem)
    if solution.place != "frame":
        return solution
    from .rectilinear import with_frame_bound

    return with_frame_bound(problem, solution)


def _solve_from_shortest(problem: Problem) -> Solution:
    """Begin with the shortest layout, which is surer to be found where ports are scarce."""
    deadline = Deadline(problem.time_limit)
    by_length = replace(problem, minimize="length", allow_partial=False)
    if problem.leaders == "opo":
        # "auto" allows the same leaders, and spends less time on proofs.
        by_length = replace(by_length, leaders="auto")
    shortest = _solve_right_angles(by_length)
    if shortest.status == "infeasible" and not problem.allow_partial:
        return shortest
    return freeform.solve_marked(deadline.applied_to(problem), start=shortest.leaders)


GENERATED = Solver("freeform.solve_generated", _solve_generated, freeform.lower_bound)
ANY_SHAPE = Solver("freeform.solve_marked", freeform.solve_marked, freeform.lower_bound)
FROM_SHORTEST = Solver(
    "freeform.solve_marked(start=rectilinear.solve)", _solve_from_shortest, freeform.lower_bound
)
RIGHT_ANGLES = Solver("rectilinear.solve", _solve_right_angles, _bound_right_angles)

ROUTES = (
    Route(
        "No port is marked, and `place` or `artwork` is given",
        lambda problem: problem.generates_ports,
        (GENERATED,),
    ),
    Route("Leaders are slanted", rules.is_slanted, (ANY_SHAPE,)),
    Route("Labels fork, or stand in groups", rules.has_forks_or_groups, (ANY_SHAPE,)),
    Route(
        "Part of the frame lies outside the `within` rectangle",
        lambda problem: not contains(problem.within or problem.frame, problem.frame),
        (ANY_SHAPE,),
    ),
    Route("Clutter is minimized", lambda problem: problem.minimize == "clutter", (FROM_SHORTEST,)),
    Route(
        "A label is pinned, or may wrap to stay `within`",
        lambda problem: rules.has_pins(problem) or rules.may_wrap_to_fit(problem),
        (RIGHT_ANGLES, ANY_SHAPE),
    ),
    Route("Any other problem", lambda problem: True, (RIGHT_ANGLES,)),
)


def route_for(problem: Problem) -> Route:
    """Return the first row that applies.

    >>> from bl_engine import Frame, Port, Site
    >>> problem = Problem(Frame(0, 0, 9, 9), [Site(4, 4)], [Port("left", 2)], leaders="straight")
    >>> [solver.name for solver in route_for(problem).solvers]
    ['freeform.solve_marked']
    """
    return next(route for route in ROUTES if route.applies(problem))
