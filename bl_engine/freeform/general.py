"""Beyond right angles on a bare rectangle: which solver runs, and what it falls back on."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import framing
from ..budget import Budget
from ..framing.arrangements import at_generated_ports
from ..model import Problem, ProblemError, Solution
from . import any_angle, by_eye, tuning
from .candidates.leaders import candidate_of, frame_of
from .candidates.setting import Setting
from .candidates.table import Callout, Candidates
from .placing.previous import carried_along
from .placing.result import objective, solution_of
from .placing.start import as_it_was
from .placing.whole import Layout
from .placing.work import Work, offered

_SOLVER = "local-search"


def applies(setting: Setting) -> bool:
    problem = setting.problem
    if setting.slanted or problem.minimize == "clutter" or _is_shared(problem):
        return True
    return problem.generates_ports and (setting.on_outline or _has_artwork(setting))


def _is_shared(problem: Problem) -> bool:
    forks = [site.fork for site in problem.sites if site.fork]
    return len(set(forks)) < len(forks) or any(site.group for site in problem.sites)


def _has_artwork(setting: Setting) -> bool:
    return bool(setting.ink.mask.any())


def solve(setting: Setting) -> Solution:
    problem = setting.problem
    if problem.solver != "auto":
        raise ProblemError(
            f"The {problem.solver} solver needs marked ports and right-angled leaders of least "
            "length or bends, with no fork or group. Use the auto solver."
        )
    budget = Budget(math.inf, problem.time_limit)
    if problem.generates_ports:
        return _at_generated_ports(_prepared(setting), budget)
    return _at_marked_ports(problem, budget)


def _prepared(setting: Setting) -> Setting:
    """With the old layout where the figure now is, and a fitted frame that the labels fit."""
    problem = carried_along(setting.problem, setting.em)
    if problem.fitted and not setting.on_outline:
        sites = [replace(s, label=s.label or (setting.em, setting.em)) for s in problem.sites]
        ways = at_generated_ports(replace(problem, sites=sites), setting.em)
        way = min(ways, key=lambda w: (w.turned, w.frame.width * w.frame.height * w.penalty))
        problem = replace(problem, frame=way.frame)
    return setting if problem is setting.problem else Setting(problem)


def _at_generated_ports(setting: Setting, budget: Budget) -> Solution:
    problem, bound = setting.problem, nearest_sides(setting)
    if kept := as_it_was(setting):
        return _verbatim(problem, solution_of(kept, bound, _SOLVER))
    work = by_eye.lay_out(setting, budget)
    if not work.valid and not setting.slanted and not _is_shared(problem):
        return _from_right_angles(setting, budget)
    if not work.valid and problem.fitted and not setting.on_outline:
        room = setting.frame + np.array([-1, -1, 1, 1]) * np.ptp(setting.frame[1::2]) / 3
        roomier = Setting(replace(problem, frame=frame_of(setting, room)))
        work, bound = by_eye.lay_out(roomier, budget), nearest_sides(roomier)
    return solution_of(work, bound, _SOLVER)


def _verbatim(problem: Problem, solution: Solution) -> Solution:
    """The old leaders themselves, which have not been rounded on their way through the solver."""
    leaders = [
        replace(old, site=new.site, port=new.port, joins=new.joins)
        for new in solution.leaders
        if (old := problem.sites[new.site].previous)
    ]
    return replace(solution, leaders=tuple(leaders))


def nearest_sides(setting: Setting) -> float:
    """A lower bound: on a frame, each leader is at least as long as the way to its nearest side."""
    problem = setting.problem
    if setting.on_outline or problem.minimize == "bends":
        return 0.0
    total = 0.0
    for site, own in enumerate(problem.sites):
        ways = np.abs(np.tile(setting.points(setting.starts(site)), 2) - setting.frame)
        if own.pinned is None and not own.fork:
            total += ways[:, [0, 2, 1, 3]][:, setting.sides(site)].min(initial=np.inf)
    total = total if math.isfinite(total) else 0.0
    return total * setting.em if problem.minimize == "length" else total


def _blind(setting: Setting) -> Problem:
    """The problem for the right-angle solvers, which see no artwork."""
    problem = setting.problem
    minimize = "length" if problem.minimize == "clutter" else problem.minimize
    blind = replace(problem, artwork=None, minimize=minimize, em=setting.em)
    blind = replace(blind, place="frame" if problem.generates_ports else None)
    if not setting.on_outline:
        return blind
    frame = frame_of(setting, setting.extent + np.array([-1.5, -1.5, 1.5, 1.5]))
    return replace(blind, frame=frame, fitted=True, turn_labels=problem.turn_labels is True)


def _from_right_angles(setting: Setting, budget: Budget) -> Solution:
    """They are surer in a crowd, and can prove that there is no layout. Theirs is then improved."""
    problem, found = setting.problem, framing.solve(_blind(setting))
    if found.status == "infeasible" and setting.on_outline:
        # That proof is about a rectangle.
        message = f"No layout was found on the outline. Round a frame: {found.message}"
        return replace(found, status="unsolved", message=message)
    if found.unlabelled:
        return found
    if not setting.on_outline and found.frame not in (None, problem.frame):
        setting = Setting(replace(problem, frame=found.frame))
    callouts = [Callout((leader.site,)) for leader in found.leaders]
    chosen = [candidate_of(setting, (leader.site,), [leader]) for leader in found.leaders]
    layout = Layout.of(setting, Candidates.join([own or Candidates.missing(1) for own in chosen]))
    work = Work(callouts, [offered(setting, own) for own in callouts], layout)
    work = work.searched(tuning.searching_seconds(len(callouts)) / 2, budget)
    bound = nearest_sides(setting)
    if work.valid:
        return solution_of(work, bound, _SOLVER)
    return replace(found, status="feasible", lower_bound=bound, solver=_SOLVER)


def _at_marked_ports(problem: Problem, budget: Budget) -> Solution:
    setting = Setting(problem)
    exact = None
    if any_angle.applies(problem):
        # Leaders with a track have no end of candidates, so only the others are searched exactly.
        exact = any_angle.solve(
            problem if setting.slanted else replace(problem, leaders="po"), budget
        )
        whole = setting.slanted or problem.leaders == "po"
        if (
            whole
            and exact.status in ("optimal", "infeasible")
            and (exact.leaders or not problem.allow_partial)
        ):
            return exact
        if exact.leaders and not whole and problem.leaders == "opo":
            exact = replace(exact, status="feasible", lower_bound=nearest_sides(setting))
    unpinned = [replace(site, previous=None) for site in problem.sites]
    setting = Setting(replace(problem, sites=unpinned))
    work = by_eye.lay_out(setting, budget)
    if not work.valid and problem.turn_labels == "auto" and not (exact and exact.leaders):
        turned = by_eye.lay_out(Setting(replace(setting.problem, turn_labels=True)), budget)
        work = turned if turned.valid else work
    found = solution_of(work, nearest_sides(setting), _SOLVER)
    if (
        exact
        and exact.leaders
        and (found.unlabelled or _value(problem, exact) <= _value(problem, found) + 1e-6)
    ):
        return exact
    if found.unlabelled and not setting.slanted and not _is_shared(problem):
        return _from_right_angles(setting, budget)
    return found


def _value(problem: Problem, solution: Solution) -> float:
    return objective(problem.minimize, solution.leaders)
