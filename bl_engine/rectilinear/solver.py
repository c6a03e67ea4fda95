"""The choices that come before the geometry: level or turned labels, and the page."""

from __future__ import annotations

from dataclasses import replace

from .. import rules
from ..boxes import AXIS, contains, grown, overlap, size_of
from ..budget import Deadline
from ..explain import name_of
from ..geometry.obstacles import indices_near
from ..model import Problem, Solution
from ..proof import Evidence, after_guess, either, verdict
from . import pinned, tuning
from .attempt import Attempt, seems_to_fit


def solve(problem: Problem) -> Solution:
    """Solve a valid problem with marked ports. A proof is for labels turned as they are."""
    deadline = Deadline(problem.time_limit)
    prepared = _prepare(problem)
    best = _choose_turn(prepared, deadline)
    if problem.keep_page and (on_page := _keep_to_page(prepared, best)):
        again = _choose_turn(on_page, deadline)
        best = again if again.evidence.complete else best
    if best.evidence.bound > 0 and not best.evidence.complete and rules.may_wrap_to_fit(problem):
        # Only the labels' first sizes were tried, so only what holds for any size is proved.
        bare = [replace(site, label=None) for site in problem.sites]
        bound, cause = pinned.bound(replace(prepared, sites=bare, turn_labels=False))
        best = replace(best, evidence=after_guess(best.evidence, bound), cause=cause)
    return best.as_solution(problem)


def lower_bound(problem: Problem) -> float:
    """Return a quick bound that holds whether labels are level or turned."""
    return min(pinned.bound(turned)[0] for turned in _turns(_prepare(problem)))


def _prepare(problem: Problem) -> Problem:
    """Narrow a soft gap that a crowd cannot keep, and drop the obstacles that nothing can reach."""
    if problem.soft_gap and problem.place:
        widest = tuning.CROWD_GAP * size_of(problem.frame) / len(problem.sites)
        problem = replace(problem, gap=min(problem.gap, widest))
    if not problem.obstacles or rules.has_pins(problem):
        return problem
    reach = problem.gap + max(max(site.label or (0, 0)) for site in problem.sites)
    near = indices_near(problem.obstacles, grown(problem.frame, reach))
    if len(near) == len(problem.obstacles):
        return problem
    # Each keeps its name in messages, though its index changes.
    named = [replace(problem.obstacles[k], name=name_of(problem.obstacles, k)) for k in near]
    return replace(problem, obstacles=named)


def _turns(problem: Problem) -> list[Problem]:
    """Return the problem once for each way in which its labels may stand, level ones first."""
    if problem.turn_labels != "auto":
        return [problem]
    has_rows = any(AXIS[port.side] for port in problem.ports)
    matters = has_rows and any(site.label for site in problem.sites)
    return [replace(problem, turn_labels=turn) for turn in (False, True)[: 1 + matters]]


def _choose_turn(problem: Problem, deadline: Deadline) -> Attempt:
    """Return a layout with level labels if one is soon found, and else one with turned labels."""
    level, *others = _turns(problem)
    if not others:
        return pinned.attempt_with_pins(level, deadline)
    tried = _try_briefly(level, deadline) if seems_to_fit(pinned.without_pins(level)) else None
    if tried is not None and tried.evidence.complete:
        return tried
    best = pinned.attempt_with_pins(others[0], deadline)
    if best.evidence.complete:
        return best
    # What is ruled out for turned labels must be ruled out for level ones too.
    claim = verdict(best.evidence, problem.allow_partial)
    if claim.most_possible or (claim.status == "infeasible" and tried is None):
        tried = pinned.attempt_with_pins(level, deadline)
    if tried is not None and tried.evidence.labelled > best.evidence.labelled:
        best, tried = tried, best
    if best.evidence.complete:
        return best
    evidence = either(best.evidence, [tried.evidence if tried else Evidence(len(level.sites))])
    is_still_proved = evidence.bound == best.evidence.bound
    return replace(best, evidence=evidence, cause=best.cause if is_still_proved else "")


def _try_briefly(problem: Problem, deadline: Deadline) -> Attempt:
    """Make a short attempt. To fail takes far longer than to succeed, so only a success goes on."""
    problem = replace(problem, allow_partial=False)
    hasty = replace(problem, effort=problem.effort * tuning.BRIEF_EFFORT)
    brief = pinned.attempt_with_pins(hasty, deadline)
    few = len(problem.sites) <= tuning.MOST_SITES_TO_PROVE
    if few and verdict(brief.evidence).status == "feasible":
        full = pinned.attempt_with_pins(problem, deadline)
        return min(full, brief, key=lambda attempt: attempt.evidence.value)
    return brief


def _keep_to_page(problem: Problem, best: Attempt) -> Problem | None:
    """Return the problem with its labels held to the page, if any of these has left it."""
    page = problem.page
    boxes = [one.label for one in best.leaders if one.label and not problem.sites[one.site].pinned]
    if page is None or all(contains(page, box) for box in boxes):
        return None
    area = page if problem.within is None else overlap(page, problem.within)
    return None if area is None else replace(problem, within=area, allow_partial=False)
