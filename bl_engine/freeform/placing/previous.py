"""Staying put: what still holds of the layout that the sites had before."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass, replace

import numpy as np

from ...arrays import Floats
from ...model import Frame, Leader, Problem, Site
from ..candidates.costs import clutter
from ..candidates.leaders import candidate_of, port_of
from ..candidates.offer import joined, spread_out
from ..candidates.ports import is_clear, poses
from ..candidates.setting import Setting
from ..candidates.table import Callout, Candidates, Ports

#: A callout whose clutter changes by more than this, as the artwork does, is looked at again.
_NOTICED = 1.0
#: Editors round coordinates by less than this many ems.
_ROUNDING = 0.01


def carried_along(problem: Problem, em: float) -> Problem:
    """Where most sites have moved as one, as they do with their figure, the old layout follows."""
    pairs = [
        (site, site.previous) for site in problem.sites if site.previous and site.previous.points
    ]
    steps = np.reshape(
        [np.subtract((s.x, s.y), old.points[0]) for s, old in pairs if not s.spots], (-1, 2)
    )
    if len(steps) < 2:
        return problem
    step = np.median(steps, axis=0)
    if not step.any() or (np.abs(steps - step).max(axis=1) < _ROUNDING * em).mean() <= 0.5:
        return problem
    sites = [
        replace(site, previous=_moved(site, site.previous, step, em)) if site.previous else site
        for site in problem.sites
    ]
    return replace(problem, sites=sites)


def _moved(site: Site, old: Leader, step: Floats, em: float) -> Leader:
    """What was level with the site stays exactly so."""
    points = np.reshape(old.points, (-1, 2)) + step
    for start in ((site.x, site.y), *site.spots):
        if len(points) and np.abs(points[0] - start).max() < _ROUNDING * em:
            points = np.where(points == points[0], start, points)
    box = old.label and Frame(*(np.array(astuple(old.label)) + np.tile(step, 2)).tolist())
    return replace(old, points=tuple((x, y) for x, y in points.tolist()), label=box)


@dataclass(frozen=True)
class Before:
    """The candidates that leave a callout's label where it was.

    If nothing about the callout has changed, the only one is its old self, and `same` is true.
    """

    staying: Candidates
    same: bool = False


def before(setting: Setting, callout: Callout) -> Before | None:
    """None if the callout is new, or its label can no longer stand where it did."""
    sites = [setting.problem.sites[site] for site in callout.sites]
    old = sites[0].previous
    if old is None or len(old.points) < 2 or not (ports := _same_place(setting, callout, old)):
        return None
    leaders = [site.previous for site in sites if site.previous]
    unmoved = len(leaders) == len(sites) and all(
        len(leader.points) > 1
        and math.dist(leader.points[-1], old.points[-1]) < _ROUNDING * setting.em
        and leader.points[0] in setting.starts(site)
        for site, leader in zip(callout.sites, leaders)
    )
    if unmoved and np.allclose(
        ports.box, port_of(setting, callout.sites[0], old).box, rtol=0, atol=1e-3
    ):
        found = candidate_of(setting, callout.sites, leaders)
        if found and abs(clutter(setting, callout.sites, found)[0] - old.clutter) < _NOTICED:
            return Before(found, same=True)
    found = joined(setting, callout.sites, ports[np.zeros(8, dtype=np.int64)], spread_out(8))
    return Before(found) if found else None


def _same_place(setting: Setting, callout: Callout, old: Leader) -> Ports | None:
    """The old port, with the label at the size that it has now."""
    site = callout.sites[0]
    was = port_of(setting, site, old)
    side, pinned = int(was.side[0]), setting.problem.sites[site].pinned
    if pinned is not None:
        return was if np.allclose(was.box[0], setting.box(pinned), rtol=0, atol=1e-3) else None
    across, along = was.end[:, side // 2], was.end[:, 1 - side // 2]
    edge = setting.frame[side // 2 + 2 * (side % 2)]
    if side not in setting.sides(site) or not (setting.on_outline or abs(across[0] - edge) < 1e-3):
        return None
    offset = was.box[0, [1 - side // 2, 3 - side // 2]].mean() - along[0]
    alike = [p for p in poses(setting, site, side, old.turned) if p.wrap == old.wrap]
    pose = min(alike, key=lambda p: (p.turned != old.turned, abs(p.offset - offset)), default=None)
    if pose is None or (setting.on_outline and not is_clear(setting, pose, across, along, 0.5)[0]):
        return None
    return pose.at(across, along)
