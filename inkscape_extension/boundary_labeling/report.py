"""What a run says about one file."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .problem.layout import Layout
from .read.look import places_for
from .read.marked import MarkedDrawing

#: From best to worst. A file has the worst status of its frames.
STATUSES = ("optimal", "feasible", "partial", "unsolved", "infeasible", "error")


@dataclass(frozen=True)
class Report:
    """Lengths are in the root's user units. `lower_bound` is in the objective's unit."""

    status: str
    sites: int = 0
    labelled: int = 0
    length: float | None = None
    bends: int | None = None
    lower_bound: float | None = None
    solver: str = ""
    solve_seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    message: str = ""
    #: The ids of the sites that have no leader.
    unlabelled: tuple[str, ...] = ()
    #: The clearance that the leaders keep, up to that asked for: the least of all frames.
    gap: float | None = None
    #: The scheme that the labels stand in, such as `columns`. It is empty at marked ports. If the
    #: figures differ, their schemes are joined by `+`.
    place: str = ""


def report_on(marked: MarkedDrawing, layouts: list[Layout], warnings: list[str]) -> Report:
    solutions = [layout.solution for layout in layouts]
    status = max((solution.status for solution in solutions), key=STATUSES.index, default="optimal")
    messages = [
        f"{layout.figure.kind.capitalize()} {layout.figure.name}: {message}"
        if len(layouts) > 1
        else message
        for layout in layouts
        if (message := layout.solution.message)
    ]
    bare = Report(
        status,
        len(marked.sites),
        solver="+".join(dict.fromkeys(filter(None, (solution.solver for solution in solutions)))),
        solve_seconds=round(sum(layout.seconds for layout in layouts), 6),
        warnings=tuple(
            dict.fromkeys([*warnings, *(text for one in solutions for text in one.warnings)])
        ),
        message=" ".join(messages),
        unlabelled=tuple(site.id for site in marked.sites),
    )
    if status in ("infeasible", "unsolved"):
        return bare
    labelled = {one.sites[leader.site] for one in layouts for leader in one.solution.leaders}
    bounds = [solution.lower_bound for solution in solutions]
    gaps = [solution.gap for solution in solutions if solution.gap is not None]
    places = places_for(marked.extent)
    return replace(
        bare,
        labelled=len(labelled),
        length=round(sum((solution.length for solution in solutions), 0.0), places),
        bends=sum(solution.bends for solution in solutions),
        lower_bound=None if None in bounds else round(sum(filter(None, bounds), 0.0), places),
        unlabelled=tuple(site.id for site in marked.sites if site not in labelled),
        place="+".join(dict.fromkeys(filter(None, (solution.place for solution in solutions)))),
        gap=round(min(gaps), places) if gaps else None,
    )
