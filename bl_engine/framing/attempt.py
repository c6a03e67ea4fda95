"""One arrangement, tried: it becomes a problem with ports, and each label gets its box."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..arrays import Floats
from ..boxes import AXIS, OUTWARD, along, corners, grown, joined, label_box, size_of
from ..explain import name_of
from ..geometry.obstacles import meeting
from ..model import SIDES, Leader, Obstacle, Port, Problem, Site, Solution
from ..proof import Evidence, after_guess
from . import pinned, right_angled
from .arrangements import Arrangement

#: With ports generated, a soft gap is at most this share of the frame's size for each site.
_CROWD_GAP = 0.35


@dataclass(frozen=True, eq=False)
class Task:
    """A problem, with what all attempts at it share."""

    problem: Problem
    em: float
    #: Those of the obstacles.
    extents: Floats
    #: On `time.monotonic`.
    deadline: float = math.inf

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def time_limit(self) -> float | None:
        """What is left, but enough for a first draft."""
        limit = self.problem.time_limit
        return limit and max(self.deadline - time.monotonic(), limit / 10)

    @property
    def free_sites(self) -> list[int]:
        return [k for k, site in enumerate(self.problem.sites) if site.pinned is None]


@dataclass(frozen=True)
class Outcome:
    """The solution's own status and bound are not yet judged: the evidence is what counts."""

    way: Arrangement
    solution: Solution
    evidence: Evidence


def attempt(task: Task, way: Arrangement, effort: float = 1.0, partial: bool = False) -> Outcome:
    problem = task.problem
    landings = {
        k: pinned.outside(site, site.pinned, way.frame, task.em)
        for k, site in enumerate(problem.sites)
        if site.pinned
    }
    # A label inside the frame, or off a corner, faces no side. Its leader is drawn first.
    first: list[Leader] = []
    walls: list[Obstacle] = []
    for k in [k for k, landing in landings.items() if landing is None]:
        leader = _lone_leader(task, k, walls)
        if leader is None:
            return _unreached(problem, way, k)
        first.append(leader)
        name = name_of(problem.sites, k)
        walls += [Obstacle(lines=[leader.points], name=f"the leader of {name}"), _wall(problem, k)]
    sites = [k for k in range(len(problem.sites)) if landings.get(k, True)]
    ported = with_ports(task, way, sites, walls)
    ported = replace(ported, allow_partial=partial, effort=effort * problem.effort)
    solution, evidence = right_angled.attempt(ported)
    leaders = [
        _finished(problem, replace(leader, site=sites[leader.site]), way, landings)
        for leader in solution.leaders
    ]
    if leaders or partial or evidence.complete:
        leaders = sorted([*leaders, *first], key=lambda leader: leader.site)
    drawn = {leader.site for leader in leaders}
    whole = replace(
        solution,
        leaders=tuple(leaders),
        unlabelled=tuple(k for k in range(len(problem.sites)) if k not in drawn),
        frame=way.frame,
    )
    if landings:
        # What the solver did not see is the same in every layout that it compared.
        objective = "bends" if problem.minimize == "bends" else "length"
        unseen = getattr(whole, objective) - getattr(solution, objective)
        evidence = replace(
            evidence,
            sites=len(problem.sites),
            labelled=evidence.labelled + len(first),
            value=evidence.value + unseen,
            bound=evidence.bound + unseen,
            most=None if evidence.most is None else evidence.most + len(first),
        )
    if first:
        evidence = after_guess(evidence, lower_bound(task, way))
    return Outcome(way, whole, evidence)


def lower_bound(task: Task, way: Arrangement) -> float:
    """It holds however the pinned labels are reached."""
    return right_angled.lower_bound(with_ports(task, way, task.free_sites))


def with_ports(
    task: Task, way: Arrangement, sites: list[int], walls: Sequence[Obstacle] = ()
) -> Problem:
    """The problem of these sites alone, with ports for its sides and its pinned labels."""
    problem = task.problem
    chosen = [replace(problem.sites[k], name=name_of(problem.sites, k)) for k in sites]
    ports = list(problem.ports)
    if problem.generates_ports:
        chosen = [s if set(s.sides) != set(SIDES) else replace(s, sides=way.sides) for s in chosen]
        ports = _generated_ports(way, chosen, task.em)
    for k, site in enumerate(chosen):
        if site.pinned and (landing := pinned.outside(site, site.pinned, way.frame, task.em)):
            depth = abs(getattr(site.pinned, landing.side) - getattr(way.frame, landing.side))
            level_row = AXIS[landing.side] and not way.turned
            size = (landing.breadth, depth) if level_row else (depth, landing.breadth)
            chosen[k] = replace(site, port=len(ports), sides=SIDES, label=size, pinned=None)
            ports.append(replace(landing.port, name=f"at the pinned label of {site.name}"))
    gap = problem.gap
    if problem.soft_gap and problem.place:
        gap = min(gap, _CROWD_GAP * size_of(way.frame) / max(len(sites), 1))
    reach = gap + max((max(site.label or (0, 0)) for site in chosen), default=0)
    near = meeting(problem.obstacles, task.extents, grown(way.frame, reach))
    return replace(
        problem,
        frame=way.frame,
        sites=chosen,
        ports=ports,
        obstacles=[*near, *walls],
        gap=gap,
        turn_labels=way.turned,
        time_limit=task.time_limit,
        place=None,
        artwork=None,
    )


def _generated_ports(way: Arrangement, sites: list[Site], em: float) -> list[Port]:
    used = {*way.sides, *(side for site in sites for side in site.sides)}
    ports = []
    for side in (side for side in SIDES if side in used):
        low, high = along(way.frame, side)
        margin = min(em / 2, (high - low) / 4)
        ports.append(Port(side, low + margin, high - margin, shared=True, name=side))
    return ports


def _finished(
    problem: Problem, leader: Leader, way: Arrangement, landings: dict[int, pinned.Landing | None]
) -> Leader:
    """With its label's box, and carried on from the frame to a pinned label."""
    site, side, points = problem.sites[leader.site], leader.side, leader.points
    if landing := landings.get(leader.site):
        reach = max(0.0, landing.beyond(points[-1][AXIS[side]])) * OUTWARD[side]
        x, y = points[-1]
        end = (x, y + reach) if AXIS[side] else (x + reach, y)
        return replace(leader, port=-1, points=(*points[:-1], end), label=site.pinned)
    return with_label(
        problem, replace(leader, port=-1) if problem.generates_ports else leader, way.turned
    )


def with_label(problem: Problem, leader: Leader, turn: bool) -> Leader:
    size = problem.sites[leader.site].label
    if size is None:
        return leader
    turned = turn and bool(AXIS[leader.side])
    box = label_box(leader.side, leader.points[-1], size[::-1] if turned else size)
    return replace(leader, label=box, turned=turned)


def _lone_leader(task: Task, index: int, walls: list[Obstacle]) -> Leader | None:
    """The leader to a pinned label, as a problem of its own whose frame ends at the label."""
    problem, site = task.problem, task.problem.sites[index]
    assert site.pinned
    obstacles = [*problem.obstacles, *walls]
    for k, other in enumerate(problem.sites):
        if k != index:
            obstacles.append(Obstacle(lines=[[(other.x, other.y)]]))
            obstacles += [_wall(problem, k)] if other.pinned else []
    room = grown(joined(problem.frame, site.pinned), task.em)
    found: list[Leader] = []
    for landing in pinned.facing(site, site.pinned, task.em):
        alone = Problem(
            replace(room, **{landing.side: landing.end[AXIS[landing.side]]}),
            [Site(site.x, site.y)],
            [landing.port],
            obstacles,
            problem.leaders,
            problem.minimize,
            gap=problem.gap,
            soft_gap=problem.soft_gap,
            time_limit=task.time_limit,
            line_width=problem.line_width,
        )
        found += right_angled.solve(alone).leaders
    best = min(found, key=lambda leader: (leader.bends, AXIS[leader.side]), default=None)
    return best and replace(best, site=index, port=-1, label=site.pinned)


def _wall(problem: Problem, index: int) -> Obstacle:
    box = problem.sites[index].pinned
    assert box
    return Obstacle([corners(box)], name=f"the pinned label of {name_of(problem.sites, index)}")


def _unreached(problem: Problem, way: Arrangement, index: int) -> Outcome:
    message = (
        f"No leader reaches the pinned label of site {name_of(problem.sites, index)}. "
        "Drag the label clear of the site and of obstacles, or unpin it."
    )
    everyone = tuple(range(len(problem.sites)))
    solution = Solution("unsolved", unlabelled=everyone, message=message, frame=way.frame)
    return Outcome(way, solution, Evidence(len(everyone)))
