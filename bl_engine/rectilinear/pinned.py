"""Labels that stay where the user put them.

A pinned label that faces a side of the frame from outside becomes a port there, and its leader is
carried on from the frame to the label. Any other pinned label gets its leader first, and that
leader and label are then obstacles for the rest.

Both steps pass over some layouts, such as those in which a leader turns outside the frame. So what
is proved comes from a looser problem: the other sites alone, plus the shortest way from each
pinned label to its site.
"""

from __future__ import annotations

import math
from dataclasses import replace

from .. import explain, rules
from ..boxes import AXIS, OUTWARD, along, corners, grown, joined, size_of
from ..budget import Deadline
from ..explain import name_of
from ..model import SIDES, Frame, Leader, Obstacle, Port, Problem, Site
from ..proof import Evidence, verdict
from ..rules import Landing
from .attempt import Attempt, attempt, quick_bound

#: Margins may overlap by this many ems, as those of labels that were pinned in a stack touch.
_SHARED_MARGIN = 0.18
#: Sites closer than this share of the frame are taken to stand on one point.
_ONE_POINT = 1e-5


def attempt_with_pins(problem: Problem, deadline: Deadline) -> Attempt:
    """Solve a problem that is plain but for its pinned labels."""
    if not rules.has_pins(problem):
        return attempt(deadline.applied_to(problem))
    problem = _name_sites(problem)
    facing = {site: _facing_landing(problem, site, box) for site, box in _pins_of(problem).items()}
    first: list[Leader] = []
    walls: list[Obstacle] = []
    unreached = []
    for site in [site for site, landing in facing.items() if landing is None]:
        if (leader := _draw_alone(deadline.applied_to(problem), site, walls)) is None:
            unreached.append(site)
        else:
            first.append(leader)
            walls += [_leader_as_obstacle(problem, leader), _label_as_obstacle(problem, site)]
    if unreached and not problem.allow_partial:
        cause = explain.pinned_label_unreached(problem, unreached[0])
        return Attempt((), Evidence(len(problem.sites)), cause=cause)

    rest = [site for site in range(len(problem.sites)) if facing.get(site, True)]
    plain = _with_ports_for_pins(problem, rest, facing, walls)
    inner = attempt(deadline.applied_to(plain))
    leaders = first + [_restore(problem, one, rest[one.site], facing) for one in inner.leaders]
    leaders.sort(key=lambda leader: leader.site)
    return _judge(problem, replace(inner, leaders=tuple(leaders)), deadline)


def bound(problem: Problem) -> tuple[float, str]:
    """Return what `quick_bound` does, for every way in which the pinned labels may be reached."""
    value, cause = quick_bound(without_pins(problem))
    return value + shortest_ways(problem), cause


def without_pins(problem: Problem) -> Problem:
    """Return the problem of the sites whose labels are not pinned."""
    if not rules.has_pins(problem):
        return problem
    return replace(problem, sites=[site for site in _name_sites(problem).sites if not site.pinned])


def shortest_ways(problem: Problem) -> float:
    """Return the least that the leaders of pinned labels can add to the objective."""
    total, em = 0.0, rules.em_of(problem)
    for index, box in _pins_of(problem).items():
        ways = [
            (abs(landing.end[0] - x), abs(landing.end[1] - y))
            for x, y in rules.starts_for(problem.sites[index])
            for landing in rules.landings(box, (x, y), em)
        ]
        if problem.minimize == "bends":
            total += all(dx > 0 and dy > 0 for dx, dy in ways)
        else:
            total += min(dx + dy for dx, dy in ways)
    return total


def _pins_of(problem: Problem) -> dict[int, Frame]:
    return {index: site.pinned for index, site in enumerate(problem.sites) if site.pinned}


def _name_sites(problem: Problem) -> Problem:
    """Give each site the name that messages use, so that it keeps it when others are taken out."""
    sites = [replace(site, name=name_of(problem.sites, k)) for k, site in enumerate(problem.sites)]
    return replace(problem, sites=sites)


def _judge(problem: Problem, drawn: Attempt, deadline: Deadline) -> Attempt:
    """Replace the evidence about the narrower problem with evidence about the whole."""
    count, complete = len(problem.sites), len(drawn.leaders) == len(problem.sites)
    value = sum(getattr(one, problem.minimize) for one in drawn.leaders) if complete else math.inf
    least, cause = bound(problem)
    # Where the narrower problem was decided, the other sites alone are likely to be decided too.
    if least < value and verdict(drawn.evidence).status in ("optimal", "infeasible"):
        others = replace(without_pins(problem), solver="auto", allow_partial=False)
        alone = attempt(deadline.applied_to(others))
        if _bounds_this_layout(problem, alone, drawn):
            least, cause = max(least, alone.evidence.bound + shortest_ways(problem)), alone.cause
    if complete and least >= value * (1 - 1e-9):
        least = value  # Sums of the same lengths differ in their last digits.
    if drawn.evidence.bound == math.inf and least < math.inf:
        cause = explain.pins_in_the_way(problem, list(_pins_of(problem)))
    evidence = Evidence(count, len(drawn.leaders), float(value), least)
    return replace(drawn, evidence=evidence, cause=cause)


def _bounds_this_layout(problem: Problem, alone: Attempt, drawn: Attempt) -> bool:
    """Say whether the bound for the other sites alone applies to the layout that was drawn.

    It holds only for the gap that they needed and, under `auto`, for as few second bends.
    """
    if len(drawn.leaders) < len(problem.sites):
        return alone.evidence.bound == math.inf
    ours, theirs = (sum(one.bends == 2 for one in each.leaders) for each in (drawn, alone))
    return alone.gap <= drawn.gap and (problem.leaders != "auto" or ours <= theirs)


def _facing_landing(problem: Problem, index: int, box: Frame) -> Landing | None:
    """Return the landing of a label that stands outside the frame and faces one of its sides."""
    site, em = problem.sites[index], rules.em_of(problem)
    for landing in rules.landings(box, (site.x, site.y), em):
        low, high = along(problem.frame, landing.side)
        beyond = landing.distance_beyond(getattr(problem.frame, landing.side))
        if beyond > -rules.PINNED_MARGIN * em and low < landing.position < high:
            return landing
    return None


def _with_ports_for_pins(
    problem: Problem, rest: list[int], facing: dict[int, Landing | None], walls: list[Obstacle]
) -> Problem:
    """Return the plain problem of these sites, with a port before each pinned label."""
    sites, ports, em = [], list(problem.ports), rules.em_of(problem)
    for index in rest:
        site = problem.sites[index]
        if site.pinned and (landing := facing[index]):
            # The stand-in label is centred on the port, and reaches from the frame past the box.
            side, (low, high) = landing.side, along(site.pinned, landing.side)
            half = max(landing.position - low, high - landing.position)
            breadth = max(0.0, 2 * half - _SHARED_MARGIN * em)
            depth = abs(getattr(site.pinned, side) - getattr(problem.frame, side))
            size = (breadth, depth) if AXIS[side] and not problem.turn_labels else (depth, breadth)
            site = replace(site, port=len(ports), sides=SIDES, label=size, pinned=None)
            ports.append(Port(side, landing.position, name=f"at the pinned label of {site.name}"))
        sites.append(site)
    return replace(problem, sites=sites, ports=ports, obstacles=[*problem.obstacles, *walls])


def _restore(
    problem: Problem, leader: Leader, site: int, facing: dict[int, Landing | None]
) -> Leader:
    """Give a leader its site's index again, and carry it on from the frame to a pinned label."""
    if (landing := facing.get(site)) is None:
        return replace(leader, site=site)
    axis, (x, y) = AXIS[leader.side], leader.points[-1]
    further = max(0.0, landing.distance_beyond((x, y)[axis])) * OUTWARD[leader.side]
    points = (*leader.points[:-1], (x, y + further) if axis else (x + further, y))
    return Leader(site, -1, leader.side, points, problem.sites[site].pinned)


def _draw_alone(problem: Problem, index: int, walls: list[Obstacle]) -> Leader | None:
    """Find the leader to a pinned label, as a problem of its own whose frame ends at the label."""
    site, box, em = problem.sites[index], _pins_of(problem)[index], rules.em_of(problem)
    obstacles = [*problem.obstacles, *walls]
    for other, neighbour in enumerate(problem.sites):
        if other != index:
            obstacles.append(Obstacle(lines=[[(neighbour.x, neighbour.y)]]))
            obstacles += [_label_as_obstacle(problem, other)] if neighbour.pinned else []
    room = grown(joined(problem.frame, box), em)
    options: list[Leader] = []
    for landing in rules.landings(box, (site.x, site.y), em):
        axis = AXIS[landing.side]
        if landing.distance_beyond((site.x, site.y)[axis]) <= em / 100:
            continue  # This edge of the label looks away from the site.
        alone = Problem(
            replace(room, **{landing.side: landing.end[axis]}),
            [Site(site.x, site.y)],
            [Port(landing.side, landing.position)],
            obstacles,
            problem.leaders,
            problem.minimize,
            gap=problem.gap,
            soft_gap=problem.soft_gap,
            time_limit=problem.time_limit,
            line_width=problem.line_width,
        )
        options += attempt(alone).leaders
    # With equally few bends, a leader had better meet the end of the text than its top or bottom.
    best = min(options, key=lambda leader: (leader.bends, AXIS[leader.side]), default=None)
    return best and replace(best, site=index, port=-1, label=box)


def _leader_as_obstacle(problem: Problem, leader: Leader) -> Obstacle:
    start, after, *_ = points = list(leader.points)
    near = _ONE_POINT * size_of(problem.frame)
    if sum(math.dist(start, (site.x, site.y)) < near for site in problem.sites) > 1:
        # An obstacle does not block a site that lies on it, so this one begins beyond the twin.
        share = min(2 * near / math.dist(start, after), 1)
        points[0] = (
            start[0] + share * (after[0] - start[0]),
            start[1] + share * (after[1] - start[1]),
        )
    return Obstacle(lines=[points], name=f"the leader of {problem.sites[leader.site].name}")


def _label_as_obstacle(problem: Problem, index: int) -> Obstacle:
    site = problem.sites[index]
    assert site.pinned
    return Obstacle([corners(site.pinned)], name=f"the pinned label of {site.name}")
