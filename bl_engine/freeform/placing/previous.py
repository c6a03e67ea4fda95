"""Staying put: what still holds of the layout that the sites had before."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass, replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...model import SIDES, Frame, Leader, Problem, Site
from ...rules import OFF_CENTRE
from .. import prices
from ..candidates.blocks import Group
from ..candidates.costs import clutter, price
from ..candidates.routing import pinned_ports, route
from ..schemes import Scheme
from ..tables import POINTS, Candidates, Ports, Wishes, seen_from

#: A callout whose clutter changes by more than this, as the artwork does, is looked at again.
_NOTICED = 1.0
#: Editors round coordinates by less than this many ems.
_ROUNDING = 0.01


def carry_along(problem: Problem, em: float) -> Problem:
    """Where most sites have moved as one, as they do with their figure, move the old layout too."""
    steps = [
        np.subtract((site.x, site.y), site.previous.points[0])
        for site in problem.sites
        if site.previous and site.previous.points and not site.spots
    ]
    if len(steps) < 2:
        return problem
    step = np.sort(steps, axis=0)[len(steps) // 2]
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
class Kept:
    """Candidates that leave labels where they were, at most one for each callout."""

    candidates: Candidates
    #: For each of them, whether nothing about it has changed, so that it is its old self.
    same: Bools
    #: The places where labels may still stand, even if no leader gets there as before.
    places: Ports


def keep_previous(scheme: Scheme) -> Kept:
    """Return what holds of each callout's old place and leaders."""
    labels = _keep_labels(scheme)
    count, rows = len(scheme.callouts), labels.candidates.ports.callout
    candidates, same = [labels.candidates[rows < count]], [labels.same[rows < count]]
    places = [labels.places[labels.places.callout < count]]
    for row in np.flatnonzero(scheme.is_group).tolist():
        group = Group(scheme, row)
        place = _old_block(group, labels.places[np.isin(labels.places.callout, group.members)])
        own = np.flatnonzero(np.isin(rows, group.members))
        places.append(place)
        if len(place) and len(own) == len(group.members):
            own = own[np.argsort(rows[own])]
            members = labels.candidates[own]
            block = group.block_of(place, members[: len(members) * _are_stacked(members.ports)])
            candidates.append(block)
            same.append(np.full(len(block), labels.same[own].all()))
    return Kept(Candidates.join(candidates), np.concatenate(same), Ports.join(places))


def _are_stacked(members: Ports) -> bool:
    box = members.box[np.argsort(members.box[:, 1])]
    return bool((box[1:, 1] >= box[:-1, 3] - 1e-6).all())


def _old_block(group: Group, members: Ports) -> Ports:
    """Return the block round the members' old places, if it is one column and has room."""
    if len(members) == 0 or np.ptp(members.end[:, 0]) > _ROUNDING or np.ptp(members.side):
        return members[:0]
    wishes = group.wishes(
        members.side[:1], members.box[:, 1].min()[None], members.box[:, 3].max()[None]
    )
    wishes = replace(wishes, line=seen_from(members.side, members.end)[0][:1])
    wishes = wishes[group.scheme.still_allows(wishes)]
    return group.scheme.admit(wishes.at(wishes.line))


def _keep_labels(scheme: Scheme) -> Kept:
    """Do so for each single label, the members of groups included."""
    sites = scheme.scaled.problem.sites
    olds = {
        row: old
        for row, label in enumerate(scheme.labels)
        if not label.group and (old := sites[label.sites[0]].previous) and len(old.points) > 1
    }
    places = Ports.join([_old_places(scheme, olds), _old_pins(scheme, olds)])
    if len(places) == 0:
        return Kept(Candidates.none(), np.zeros(0, dtype=bool), places)
    unmoved = np.array([_is_unmoved(scheme, row) for row in places.callout.tolist()])
    old_selves = _as_they_were(scheme, places[unmoved & _have_old_boxes(scheme, places, olds)])
    old_clutter = np.array([olds[row].clutter for row in old_selves.ports.callout.tolist()])
    # A leader with no clutter was never priced, so only its geometry can be compared.
    same = (np.abs(clutter(scheme, old_selves) - old_clutter) < _NOTICED) | (old_clutter == 0)
    changed = places[~np.isin(places.callout, old_selves.ports.callout)]
    in_group = changed.callout >= len(scheme.callouts)
    rerouted = Candidates.join([route(scheme, changed[own]) for own in (in_group, ~in_group)])
    rerouted = rerouted.possible()
    candidates = Candidates.join([old_selves, rerouted])
    return Kept(candidates, np.r_[same, np.zeros(len(rerouted), dtype=bool)], places)


def _old_places(scheme: Scheme, olds: dict[int, Leader]) -> Ports:
    """Return the old ports at which labels may still stand, at the sizes that they have now."""
    scaled, poses = scheme.scaled, scheme.poses
    wishes = [poses[:0]]
    for row, old in olds.items():
        side = np.array(SIDES.index(old.side))
        alike = np.flatnonzero(
            (poses.callout == row) & (poses.side == side) & (poses.wrap == old.wrap)
        )
        if len(alike) == 0:
            continue
        line, along = seen_from(side, scaled.points(old.points[-1]))
        middle = along
        if old.label:
            outs, alongs = seen_from(side, scaled.box(old.label).reshape(2, 2))
            middle = alongs.mean(keepdims=True)
            if scaled.problem.round_labels:
                # The leader may have stopped at the rim, and not at the middle of the near edge.
                line, along = outs.min(keepdims=True), middle
        pose = poses[alike[:1]]
        if old.turned != pose.turned[0]:
            pose = replace(pose, depth=pose.breadth, breadth=pose.depth, turned=~pose.turned)
            if scaled.problem.turn_labels != "auto":
                continue
        is_centred = (side < 2 or old.turned) and not scaled.problem.close
        leeway = OFF_CENTRE if is_centred else pose.breadth / 2
        offset = np.clip(middle - along, -leeway, leeway)
        wishes.append(replace(pose, along=along, offset=offset, line=line))
    placed = Wishes.join(wishes)
    placed = placed[scheme.still_allows(placed)]
    return scheme.admit(placed.at(placed.line))


def _old_pins(scheme: Scheme, olds: dict[int, Leader]) -> Ports:
    """Return the old ports of the pinned labels that have not moved."""
    sites, ports = scheme.scaled.problem.sites, [Candidates.none().ports]
    for row, old in olds.items():
        pinned = sites[scheme.first_sites[row]].pinned
        if (
            pinned
            and old.label
            and math.dist(astuple(pinned), astuple(old.label)) < 2e-3 * scheme.scaled.em
        ):
            landings = pinned_ports(scheme, np.array([row]))
            end = scheme.scaled.points(old.points[-1])
            ports.append(replace(landings[landings.side == SIDES.index(old.side)][:1], end=end))
    return Ports.join(ports)


def _is_unmoved(scheme: Scheme, row: int) -> bool:
    """Say whether all of a label's sites are at the starts of old leaders that can be used."""
    scaled, sites = scheme.scaled, scheme.labels[row].sites
    olds = [scaled.problem.sites[site].previous for site in sites]
    most_points = POINTS if scaled.has_tracks else 3
    for site, old in zip(sites, olds):
        if not (old and olds[0] and 1 < len(old.points) <= most_points):
            return False
        apart = math.dist(old.points[-1], olds[0].points[-1])
        if old.points[0] not in scaled.starts(site) or apart > _ROUNDING * scaled.em:
            return False
        if not scaled.slanted and np.abs(np.diff(old.points, axis=0)).min(axis=1).any():
            return False
    return True


def _have_old_boxes(scheme: Scheme, places: Ports, olds: dict[int, Leader]) -> Bools:
    same = []
    for row, box in zip(places.callout.tolist(), places.box):
        old, site = olds[row].label, scheme.scaled.problem.sites[scheme.first_sites[row]]
        if site.pinned or old is None:
            same.append(bool(site.pinned or site.label is None))
        else:
            same.append(bool(np.abs(scheme.scaled.box(old) - box).max() < 1e-3))
    return np.array(same, dtype=bool)


def _as_they_were(scheme: Scheme, places: Ports) -> Candidates:
    """Return the old leaders as candidates, but for those that now meet an obstacle or a dot."""
    rows: Ints = places.callout
    paths = np.full((len(rows), scheme.site_counts[rows].max(initial=1), POINTS, 2), np.nan)
    for path, row in zip(paths, rows.tolist()):
        for index, site in enumerate(scheme.labels[row].sites):
            old = scheme.scaled.problem.sites[site].previous
            assert old is not None
            padded = [*old.points[:1] * (POINTS - len(old.points)), *old.points]
            path[index] = scheme.scaled.points(padded)
    bare = Candidates(places, paths, np.zeros(len(rows)))
    shape = (prices.SLANT if scheme.scaled.slanted else prices.BEND) * bare.bends
    return price(scheme, bare.dearer(np.asarray(shape))).possible() if len(rows) else bare
