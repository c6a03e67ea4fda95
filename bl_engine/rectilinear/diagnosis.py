"""Finding the cause once it is proved that there is no layout, and where a hard gap gave way."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import explain
from ..arrays import INF
from ..budget import Budget
from ..grid.instance import TOUCH, Instance
from ..grid.walls import FAR, Walls
from . import tuning
from .bounds import count_places, is_stranded, missing_room, relax
from .progress import Progress


def find_cause(progress: Progress) -> str:
    """Return a sentence for the plainest cause that applies."""
    instance, problem = progress.instance, progress.instance.problem
    if not problem.ports:
        return explain.no_ports()
    usable = int((instance.port_low <= instance.port_high).sum())
    if instance.n > usable and not instance.has_shared_ports:
        return explain.too_few_ports(instance.n, usable)
    if instance.labelled:
        if room := missing_room(instance):
            return explain.sides_too_short(room / instance.scale)
        places = count_places(instance, instance.label_half.min(axis=1))
        if places < instance.n <= count_places(instance, np.zeros(2, dtype=np.int64)):
            return explain.ports_too_close(places, instance.n)
    if instance.label_area is not None and (cramped := _cramped_sites(progress)):
        return explain.no_room_within(problem, cramped)
    if progress.stranded is not None:
        return _describe_stranded(instance, progress.stranded)
    if instance.is_bare and instance.allowed.all():
        return explain.always_meet(problem)  # Any site could reach any port by itself.
    two_bends = progress.two_bends
    relaxation = progress.with_relaxation(two_bends, Budget(math.inf)).relaxations[two_bends]
    cheapest = relaxation.cost.min(axis=1, initial=INF)
    suspects = np.flatnonzero((cheapest >= INF) | ~progress.layout.drawn)
    suspects = suspects[np.argsort(-cheapest[suspects], kind="stable")]
    for site in suspects[: tuning.SUSPECTS].tolist():
        if cheapest[site] >= INF or (
            not relaxation.tested and is_stranded(instance, site, two_bends)
        ):
            return _describe_stranded(instance, site)
    if (crowded := relaxation.assignment.crowded) is not None and len(crowded) > 1:
        return explain.compete_for_ports(problem, sorted(crowded.tolist()))
    return explain.always_meet(problem)


def _cramped_sites(progress: Progress) -> list[int]:
    """Return sites that have too few ports only because their labels must stay within an area."""
    instance, two_bends, budget = progress.instance, progress.two_bends, Budget(math.inf)
    crowded = relax(instance, two_bends, budget).assignment.crowded
    if crowded is None or relax(replace(instance, label_area=None), two_bends, budget).value == INF:
        return []
    return sorted(crowded.tolist())


def _describe_stranded(instance: Instance, site: int) -> str:
    """Blame whatever ends one of the four rays from the site, and most what ends the most."""
    problem, alone = instance.problem, np.array([site])
    if not instance.allowed[site].any():
        return explain.held_to_no_port(problem, site)
    outlines, dots = instance.obstacles.walls, instance.first_dot + np.arange(instance.n)
    edges, owners = np.r_[outlines.edges, np.tile(instance.xy, 2)], np.r_[outlines.owner, dots]
    rays_ended = dict.fromkeys(np.unique(owners).tolist(), 0)
    for owner in rays_ended:
        walls = Walls(edges[owners == owner], owners[owners == owner])
        for axis in (0, 1):
            start, across = instance.xy[alone, axis], instance.xy[alone, 1 - axis]
            ends = np.abs(instance.free_range(walls, axis, alone, across, start))
            rays_ended[owner] += int((ends < FAR).sum())
    culprits = sorted(filter(rays_ended.get, rays_ended), key=lambda owner: -rays_ended[owner])
    obstacles = [owner - instance.n for owner in culprits if owner < instance.first_dot]
    sites = [owner - instance.first_dot for owner in culprits if owner >= instance.first_dot]
    surrounded = bool(obstacles) and rays_ended[obstacles[0] + instance.n] == 4
    return explain.stranded(problem, site, obstacles, sites, surrounded)


def warnings_for(instance: Instance) -> tuple[str, ...]:
    """Return a sentence for each way in which the problem could not be taken as it was given."""
    problem, warnings = instance.problem, []
    if not problem.soft_gap and instance.gap > TOUCH:
        kept = instance.clearance[:, : instance.first_dot].copy()
        np.fill_diagonal(kept, 0)
        crowded = np.flatnonzero(((kept > 0) & (kept < instance.gap - 2)).any(axis=1))
        if len(crowded):
            warnings.append(explain.gap_relaxed(problem, crowded.tolist()))
    at_corners = (instance.port_low > instance.port_high).nonzero()[0].tolist()
    return (*warnings, *(explain.port_at_corner(problem, port) for port in at_corners))
