"""Choosing among arrangements: forecast each, try out the close ones, and solve the best."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

from ..boxes import along, corners, grown, joined, size_of
from ..clearance import crowding
from ..geometry.obstacles import extents_of
from ..model import SIDES, Obstacle, Problem, Solution
from ..proof import Evidence, either, verdict
from . import arrangements, right_angled
from .arrangements import Arrangement
from .attempt import Outcome, Task, attempt, lower_bound, with_label, with_ports

#: Arrangements whose forecasts are within this factor of the best are tried out.
_CLOSE = 1.3
_MOST_SITES_FOR_TRIALS = 120
#: With up to this many sites, a layout from a short try is worth a full search for its proof.
_MOST_SITES_TO_PROVE = 32
_MOST_ATTEMPTS = 3
#: By these shares of its size a fitted frame is enlarged, when room is short.
_WIDENINGS = (0.15, 0.5)
#: The ems of leader that it is worth to keep one leader from merging with another.
_PARTING_WORTH = 100
#: Shares of the problem's effort: for trying an arrangement out, and for all but the first choice.
_TRIAL_EFFORT, _LATER_EFFORT = 0.03, 0.3
#: In ems: the price of a bend, and a length added to each leader, as short ones are all as good.
_BEND, _SHORT = 3, 4
#: The height of a label of one line, margins included, in ems.
_LINE = 1.34
#: Ports without labels fill under half of the sides, so that two opposite ones can hold them all.
_BARE_SHARE = 0.45


def solve(problem: Problem) -> Solution:
    """For a valid problem. What is proved holds for the frame, sides and turn that are chosen."""
    if _leaves_no_choice(problem):
        solution = right_angled.solve(problem)
        boxed = (with_label(problem, one, bool(problem.turn_labels)) for one in solution.leaders)
        return replace(solution, leaders=tuple(boxed), frame=problem.frame)
    em = problem.em or _judged_em(problem)
    deadline = time.monotonic() + (problem.time_limit or math.inf)
    task = Task(_with_spacers(problem, em), em, extents_of(problem.obstacles), deadline)
    outcome = _best(task)
    if problem.keep_page and _leaves_page(problem, outcome.solution):
        inside = _best(_within_page(task))
        outcome = inside if inside.evidence.complete else outcome
    found = verdict(outcome.evidence, outcome.solution.status == "partial")
    leaders = tuple(
        leader if site.label or site.pinned else replace(leader, label=None, turned=False)
        for leader in outcome.solution.leaders
        for site in [problem.sites[leader.site]]
    )
    return replace(
        outcome.solution, status=found.status, lower_bound=found.lower_bound, leaders=leaders
    )


def _leaves_no_choice(problem: Problem) -> bool:
    """As the paper's problem does."""
    open_questions = problem.place, problem.generates_ports, problem.keep_page
    pinned = any(site.pinned for site in problem.sites)
    return not (any(open_questions) or pinned or problem.turn_labels == "auto")


def _judged_em(problem: Problem) -> float:
    heights = [site.label[1] for site in problem.sites if site.label and site.label[1] > 0]
    return min(heights) / _LINE if heights else size_of(problem.frame) / 40


def _with_spacers(problem: Problem, em: float) -> Problem:
    """Generated ports stand apart even with nothing written at them, as room allows."""
    if not problem.generates_ports or all(site.label for site in problem.sites):
        return problem
    spans = [along(problem.frame, side) for side in set(problem.sides or SIDES)]
    room = math.fsum(high - low for low, high in spans)
    pitch = min(em, _BARE_SHARE * room / len(problem.sites))
    sites = [replace(site, label=site.label or (pitch, pitch)) for site in problem.sites]
    return replace(problem, sites=sites)


def _best(task: Task) -> Outcome:
    """The first arrangement that has a layout."""
    problem = task.problem
    if problem.generates_ports and problem.sites:
        ways = arrangements.at_generated_ports(problem, task.em)
        outcomes = _at_generated_ports(task, ways)
    else:
        ways = arrangements.at_given_ports(problem)
        if len(ways) == 1:
            return attempt(task, ways[0], partial=problem.allow_partial)
        outcomes = _level_then_turned(task, *ways)
    failed: list[Outcome] = []
    for outcome in outcomes:
        if outcome.evidence.complete:
            return _parted(task, outcome)
        failed.append(outcome)
        if task.expired:
            break
    if failed[-1].solution.status == "partial":
        return failed[-1]
    if problem.allow_partial:
        return attempt(task, failed[-1].way, partial=True)
    return _failure(task, ways, failed)


def _at_generated_ports(task: Task, ways: list[Arrangement]) -> Iterator[Outcome]:
    first, *others = _ranked(task, ways) if len(ways) > 1 else ways
    if task.problem.fitted:
        others += [ways[-1].widened(_WIDENINGS[0]), ways[0].widened(_WIDENINGS[1])]
    yield attempt(task, first)
    yield from (attempt(task, way, _LATER_EFFORT) for way in others)


def _level_then_turned(task: Task, level: Arrangement, turned: Arrangement) -> Iterator[Outcome]:
    """To fail takes far longer than to succeed, so level labels first get a short try."""
    if right_angled.promising(with_ports(task, level, task.free_sites)):
        brief = attempt(task, level, _LATER_EFFORT)
        few = len(task.problem.sites) <= _MOST_SITES_TO_PROVE
        if few and verdict(brief.evidence).status == "feasible":
            full = attempt(task, level)
            brief = min(full, brief, key=lambda outcome: outcome.evidence.value)
        yield brief
    yield attempt(task, turned, partial=task.problem.allow_partial)


def _parted(task: Task, outcome: Outcome) -> Outcome:
    """Before leaders may merge, a fitted frame is enlarged, unless that costs far too much."""
    problem = task.problem
    if not (problem.fitted and problem.generates_ports and problem.soft_gap):
        return outcome
    way, squeezed = outcome.way, crowding(problem, outcome.solution.leaders).squeezed
    for share in _WIDENINGS:
        # Every leader grows by about the same step, which only a few need.
        growth = share * size_of(way.frame) * len(problem.sites)
        if growth > _PARTING_WORTH * task.em * len(squeezed) or task.expired:
            break
        wider = attempt(task, way.widened(share), _LATER_EFFORT)
        if wider.evidence.complete:
            left = crowding(problem, wider.solution.leaders).squeezed
            outcome, squeezed = (wider, left) if len(left) < len(squeezed) else (outcome, squeezed)
    return outcome


def _failure(task: Task, ways: list[Arrangement], failed: list[Outcome]) -> Outcome:
    """There is no layout only if there is none in any arrangement, tried or not."""
    for outcome in failed:
        if outcome.evidence.bound < math.inf:
            return outcome
    problem, last = task.problem, failed[-1]
    if problem.fitted and problem.generates_ports:
        # A leader to any larger frame begins with one to this frame, on some side.
        bare = [replace(site, label=None, sides=SIDES) for site in problem.sites]
        unlabelled = replace(task, problem=replace(problem, sites=bare))
        bounds = [lower_bound(unlabelled, Arrangement(problem.frame, SIDES, False))]
    else:
        tried = {outcome.way for outcome in failed}
        bounds = [lower_bound(task, way) for way in ways if way not in tried]
    others = [Evidence(len(problem.sites), bound=bound) for bound in bounds]
    return replace(last, evidence=either(last.evidence, others))


def _ranked(task: Task, ways: list[Arrangement]) -> list[Arrangement]:
    """The best few in which the labels fit, or else the roomiest."""
    costs = {way: _forecast(task, way) for way in ways}
    fitting = sorted((way for way in ways if costs[way] < math.inf), key=costs.__getitem__)
    close = [way for way in fitting if costs[way] <= _CLOSE * costs[fitting[0]]]
    if len(task.problem.sites) > _MOST_SITES_FOR_TRIALS:
        # So many leaders fan out to the corners, where only opposite sides never compete.
        close.sort(key=lambda way: len(way.sides))
    elif len(close) > 1:
        close.sort(key=lambda way: _trial(task, way))
    return list(dict.fromkeys([*close, *fitting]))[:_MOST_ATTEMPTS] or ways[-1:]


def _forecast(task: Task, way: Arrangement) -> float:
    """The cost of an arrangement if leaders could cross, and labels were all of mean size."""
    problem = with_ports(task, way, task.free_sites)
    sizes = [site.label or (0, 0) for site in problem.sites] or [(0, 0)]
    width, height = map(statistics.fmean, zip(*sizes))
    alike = [replace(site, label=(width, height)) for site in problem.sites]
    length = right_angled.lower_bound(replace(problem, sites=alike, minimize="length"))
    return _cost(task, way, length)


def _trial(task: Task, way: Arrangement) -> float:
    """The cost of a hasty layout."""
    solution = attempt(task, way, _TRIAL_EFFORT, partial=True).solution
    drawn = len(solution.leaders) / len(task.problem.sites)
    length = solution.length + _BEND * task.em * solution.bends
    return _cost(task, way, length) / max(drawn, 0.01) ** 2


def _cost(task: Task, way: Arrangement, length: float) -> float:
    return (length + _SHORT * task.em * len(task.problem.sites)) * way.penalty


def _leaves_page(problem: Problem, solution: Solution) -> bool:
    page = problem.page
    boxes = [leader.label for leader in solution.leaders if leader.label]
    return page is not None and any(joined(page, box) != page for box in boxes)


def _within_page(task: Task) -> Task:
    page = task.problem.page
    assert page
    edge = Obstacle([corners(page), corners(grown(page, size_of(page)))], name="the page's edge")
    obstacles = [*task.problem.obstacles, edge]
    problem = replace(task.problem, obstacles=obstacles)
    return replace(task, problem=problem, extents=extents_of(obstacles))
