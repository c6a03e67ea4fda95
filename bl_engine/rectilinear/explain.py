"""Messages: why there is no layout, and where the gap gave way."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import INF
from ..budget import Budget
from ..explain import listed as listed
from ..explain import name_of
from ..explain import site_names as site_names
from ..grid.instance import TOUCH, Instance
from ..grid.walls import FAR, Walls
from ..proof import Verdict
from . import tuning
from .bounds import missing_room, places, stranded
from .progress import Progress


def message(progress: Progress, claim: Verdict) -> str:
    instance, lacking = progress.instance, np.flatnonzero(~progress.layout.drawn)
    if claim.status == "infeasible":
        return _why_impossible(progress)
    if claim.status == "unsolved":
        return (
            "The search ended with no complete layout, and no proof that there is none. "
            f"It found no leader for {site_names(instance.problem, lacking)}. {_way_out(instance)}"
        )
    if claim.status == "partial":
        most = ", the most possible" * claim.most_possible
        return (
            f"Labelled {instance.n - len(lacking)} of {instance.n} sites{most}. "
            f"Left out: {site_names(instance.problem, lacking, instance.n)}."
        )
    return ""


def _way_out(instance: Instance) -> str:
    problem = instance.problem
    remedies = ["add room" if instance.open_sides else "add ports", "move the sites"]
    remedies += ["allow two-bend leaders"] * (problem.leaders == "po")
    remedies += ["narrow the gap"] * (instance.gap > TOUCH)
    remedies += ["unpin a site"] * any(site.port is not None for site in problem.sites)
    if not instance.open_sides and instance.labelled:
        remedies.append("remove the ports so that they are placed for you")
    return f"{', '.join(remedies).capitalize()}, or allow a partial result."


def _why_impossible(progress: Progress) -> str:
    instance, problem = progress.instance, progress.instance.problem
    usable = int((instance.port_low <= instance.port_high).sum())
    if instance.n > usable and not instance.open_sides:
        return (
            f"There are {instance.n} sites but only {usable} usable ports. "
            f"Add {instance.n - usable} more, or allow a partial result."
        )
    if room := missing_room(instance):
        short = float(f"{room / instance.scale:.4g}")
        return (
            f"The labels do not fit: the sides with ports are {short:.12g} units "
            "too short in all. Enlarge the frame, use more sides, or set a smaller font."
        )
    held = places(instance, instance.label_half.min(axis=1))
    if held < instance.n <= places(instance, np.zeros(2, dtype=np.int64)):
        return (
            f"The labels do not fit: the ports have room for only {held} of the {instance.n}. "
            "Move the ports apart, add more, or set a smaller font."
        )
    if progress.stranded is not None:
        return _why_stranded(instance, progress.stranded)
    relaxed = progress.relaxed(progress.two_bends, Budget(math.inf))
    relaxation = relaxed.relaxations[progress.two_bends]
    suspects = np.flatnonzero((relaxation.cost >= INF).all(axis=1) | ~progress.layout.drawn)
    suspects = suspects[np.argsort(-relaxation.cost[suspects].min(axis=1), kind="stable")]
    for site in suspects[: tuning.SUSPECTS].tolist():
        if stranded(instance, site, progress.two_bends):
            return _why_stranded(instance, site)
    way_out = _way_out(instance)
    if (crowded := relaxation.assignment.crowded) is not None and len(crowded) > 1:
        return (
            f"Sites {site_names(instance.problem, np.sort(crowded))} can reach only "
            f"{len(crowded) - 1} port{'s' * (len(crowded) > 2)} between them. {way_out}"
        )
    shape = "one bend" if problem.leaders == "po" else "two bends"
    labels = " or two labels overlap" * instance.labelled
    return (
        f"No layout exists: however the {instance.n} sites are joined to ports with at most "
        f"{shape}, two leaders meet{labels}. {way_out}"
    )


def _why_stranded(instance: Instance, site: int) -> str:
    problem, own = instance.problem, np.array([site])
    outlines, dots = instance.obstacles.walls, instance.first_dot + np.arange(instance.n)
    walls = Walls(np.r_[outlines.edges, np.tile(instance.xy, 2)], np.r_[outlines.owner, dots])
    name, obstacles = name_of(problem.sites, site), len(instance.obstacles)
    # Whatever ends one of the four rays from the site is in its way.
    blocked: dict[int, int] = {}
    for owner in np.unique(walls.owner).tolist():
        alone = Walls(walls.edges[walls.owner == owner], walls.owner[walls.owner == owner])
        for axis in (0, 1):
            start, across = instance.xy[own, axis], instance.xy[own, 1 - axis]
            ends = np.abs(instance.free_range(alone, axis, own, across, start))
            blocked[owner - instance.n] = blocked.get(owner - instance.n, 0) + int(
                (ends < FAR).sum()
            )
    culprits = [
        f"obstacle {name_of(problem.obstacles, k)}"
        if k < obstacles
        else f"site {name_of(problem.sites, k - obstacles)}"
        for k, rays in sorted(blocked.items(), key=lambda item: -item[1])
        if rays
    ]
    pin = problem.sites[site].port
    goal = "a port" if pin is None else f"its pinned port {name_of(problem.ports, pin)}"
    if 4 in blocked.values():
        cause = f"{culprits[0]} surrounds it"
    elif culprits:
        cause = f"the way is barred by {listed(culprits, 4)}"
    elif not instance.allowed[site].any():
        return f"Site {name} is held to a side with no free port. Add a port there, or release it."
    else:
        cause = "every route to one is blocked, or leaves no room for its label"
    more = ", or allow two-bend leaders" * (problem.leaders == "po")
    more += ", or narrow the gap" * (instance.gap > TOUCH)
    return f"Site {name} cannot reach {goal}: {cause}. Move the site, or unmark the obstacle{more}."


def gap_warnings(instance: Instance) -> tuple[str, ...]:
    problem, found = instance.problem, []
    if not problem.soft_gap:
        kept = instance.clearance[:, : instance.first_dot].copy()
        np.fill_diagonal(kept, 0)
        crowded = np.flatnonzero(((kept > 0) & (kept < instance.gap - 2)).any(axis=1))
        if len(crowded):
            found.append(
                f"The gap was relaxed near {site_names(instance.problem, crowded)}: another site "
                "or an obstacle stands closer than the gap."
            )
    found += [
        f"Port {name_of(problem.ports, port)} is at a corner of the frame, where no leader can end."
        for port in np.flatnonzero(instance.port_low > instance.port_high).tolist()
    ]
    return tuple(found)
