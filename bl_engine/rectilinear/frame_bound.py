"""What can be proved about right-angled leaders to generated ports on a frame.

Each side becomes one shared sliding port, from corner to corner, and each label shrinks to the
part that is covered wherever its leader meets it. Every layout of the real problem is then a layout
of this looser one, so a bound for it holds for the real one. No margin or spacing that is kept only
for looks enters the proof.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from .. import explain, rules
from ..boxes import AXIS, along, contains, size_of
from ..grid.instance import GRID, TOUCH
from ..model import SIDES, Port, Problem, Site, Size, Solution
from ..proof import Evidence, verdict
from . import tuning
from .attempt import quick_bound
from .bounds import shortfall
from .pinned import shortest_ways


def refuse_if_overfull(problem: Problem) -> Solution | None:
    """Return `infeasible` if a fixed frame is too short for the labels. That spares a search."""
    if problem.fitted or problem.allow_partial or rules.is_slanted(problem):
        return None
    if not _missing_room(problem):
        return None
    everyone = tuple(range(len(problem.sites)))
    nothing = Solution("unsolved", unlabelled=everyone, frame=problem.frame, place="frame")
    return with_frame_bound(problem, nothing)


def with_frame_bound(problem: Problem, solution: Solution) -> Solution:
    """Return a solution at generated ports with the best claim that can be proved for it."""
    if solution.place != "frame" or rules.is_slanted(problem):
        return solution
    if solution.status == "unsolved":
        cause = _why_impossible(problem)
        claim = verdict(Evidence(len(problem.sites), bound=math.inf if cause else 0.0))
        return replace(solution, status=claim.status, message=cause or solution.message)
    if solution.status != "feasible" or problem.minimize == "clutter":
        return solution
    if solution.frame is None or not contains(solution.frame, problem.frame):
        return solution
    value = float(getattr(solution, problem.minimize))
    bound = max(_bound(problem), solution.lower_bound or 0.0)
    # The bound allows for snapping to the grid, so a layout that meets it there is this far above.
    snapping = 4 * TOUCH * len(problem.sites) * size_of(problem.frame) / GRID
    if value <= bound + snapping * (problem.minimize == "length"):
        bound = value
    claim = verdict(Evidence(len(problem.sites), len(problem.sites), value, bound))
    return replace(solution, status=claim.status, lower_bound=claim.lower_bound)


def _bound(problem: Problem) -> float:
    """Return a bound on the objective of every layout, in this frame or a larger one if fitted."""
    sites = _fixed_sites(problem)
    if problem.fitted or len(sites) > tuning.MOST_SITES_FOR_FRAME_BOUND:
        # In a larger frame, labels have more room and leaders may go round obstacles.
        looser = replace(problem, obstacles=(), within=None, gap=0.0)
        sites = [replace(site, label=None) for site in sites]
    else:
        looser, sites = problem, [_shrink_label(problem, site) for site in sites]
    # A pinned site in a fork may join another site's label, so it adds nothing certain.
    pinned = [site for site in problem.sites if site.pinned and not site.fork]
    ways = shortest_ways(replace(problem, sites=pinned, em=rules.em_of(problem)))
    return quick_bound(_with_open_sides(looser, sites))[0] + ways


def _why_impossible(problem: Problem) -> str:
    """Return the cause if it is proved that there is no layout, and else nothing."""
    sites = _fixed_sites(problem)
    if problem.fitted:
        # A leader to any larger frame begins with a leader to this one, on some side.
        sites = [replace(site, label=None, sides=SIDES) for site in sites]
        return quick_bound(_with_open_sides(replace(problem, within=None), sites))[1]
    if missing := _missing_room(problem):
        return explain.sides_too_short(missing)
    return quick_bound(_with_open_sides(problem, [_shrink_label(problem, s) for s in sites]))[1]


def _fixed_sites(problem: Problem) -> list[Site]:
    """Return the sites whose leaders start at one point and have a label of their own to place."""
    return [site for site in _unshared_sites(problem) if not len(site.spots)]


def _unshared_sites(problem: Problem) -> list[Site]:
    """Return the sites that are neither pinned nor in a fork, each held to its own sides."""
    forks = Counter(site.fork for site in problem.sites if site.fork)
    return [
        replace(site, name=explain.name_of(problem.sites, k), sides=rules.sides_for(problem, site))
        for k, site in enumerate(problem.sites)
        if not site.pinned and forks[site.fork] < 2
    ]


def _with_open_sides(problem: Problem, sites: list[Site]) -> Problem:
    """Return the plain problem of these sites, with one shared port along each side."""
    used = [side for side in SIDES if any(side in site.sides for site in sites)]
    ports = [Port(side, *along(problem.frame, side), shared=True, name=side) for side in used]
    minimize = "length" if problem.minimize == "clutter" else problem.minimize
    return replace(problem, sites=sites, ports=ports, minimize=minimize, turn_labels=False)


def _smallest_size(site: Site) -> Size:
    widths, heights = zip(site.label, *site.wraps) if site.label else ((0.0,), (0.0,))
    return min(widths), min(heights)


def _shrink_label(problem: Problem, site: Site) -> Site:
    """Keep the part of the label that is centred on the leader's end, wherever that meets it."""
    width, height = _smallest_size(site)
    height = max(0.0, height - 2 * rules.OFF_CENTRE * rules.em_of(problem))
    # Above or below, a leader may meet the very end of a text, so no width is certain.
    in_row = any(AXIS[side] for side in site.sides)
    return replace(site, label=(0.0 if in_row else width, height))


def _missing_room(problem: Problem) -> float:
    """Return how much longer the sides must be, at least, to hold the labels side by side."""
    sites = [site for site in _unshared_sites(problem) if site.label]
    if not sites:
        return 0.0
    width, height = np.array([_smallest_size(site) for site in sites]).T
    extent = np.array([height, np.minimum(width, height) if problem.turn_labels else width])
    largest = np.max([size for site in sites for size in (site.label or (0, 0), *site.wraps)], 0)
    # The outermost labels may overhang the corners.
    overhang = largest[1] + 2 * rules.OFF_CENTRE * rules.em_of(problem), 2 * largest.max()
    room = np.zeros(2)
    for side in {side for site in sites for side in site.sides}:
        low, high = along(problem.frame, side)
        room[AXIS[side]] += high - low + overhang[AXIS[side]]
    return shortfall(extent, room)
