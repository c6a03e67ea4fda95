"""Where to try each label: level with its site, beside its neighbours, or somewhere at random."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Floats, Ints
from ...rules import OFF_CENTRE
from .. import lengths, prices, tuning
from ..schemes import Scheme
from ..tables import ANY_SPOT, Candidates, Ports, Wishes, seen_from
from .routing import aims_at_middles, pinned_ports, route

if TYPE_CHECKING:
    from numpy.random import RandomState as Random

#: The slopes at which parallel slanted leaders are tried, in degrees from square.
_SLOPES = np.array([-45, -30, 30, 45])
#: The shares of `OFF_CENTRE` by which a label may move to let its leader stay straight.
_NUDGES = np.array([-0.98, -0.5, 0.5, 0.98])


def plain_candidates(scheme: Scheme) -> Candidates:
    """Return each callout's candidates with one plain line: level, upright, or at a usual slope."""
    poses = scheme.poses[scheme.poses.callout < len(scheme.callouts)]
    spots = scheme.scaled.spots[scheme.first_sites[poses.callout]]
    is_new = (spots != spots[:, :1]).any(axis=2) | (np.arange(spots.shape[1]) == 0)
    rows, spot = np.nonzero(is_new)
    level = _from_spots(scheme, poses[rows], spot)
    wishes = [level, _nudged(scheme, level)]
    if scheme.scaled.problem.leaders == "straight":
        wishes.append(_leaning(scheme, level))
    forks = level[scheme.site_counts[level.callout] > 1]
    wishes.append(replace(forks, track=np.full(len(forks), lengths.JOG + 0.3)))
    pinned = pinned_ports(scheme, np.flatnonzero(scheme.pinned))
    return route(scheme, Ports.join([scheme.first_ports(Wishes.join(wishes)), pinned])).possible()


def _from_spots(scheme: Scheme, poses: Wishes, spot: Ints) -> Wishes:
    """Return wishes for ports level with the given start points. A fork keeps its middle."""
    single = scheme.site_counts[poses.callout] == 1
    points = scheme.scaled.spots[scheme.first_sites[poses.callout], spot]
    origin, along = np.where(single, seen_from(poses.side, points), (poses.origin, poses.along))
    cost = poses.cost + 0.2 * (spot > 0)
    return replace(
        poses, spot=np.where(single, spot, ANY_SPOT), origin=origin, along=along, cost=cost
    )


def _nudged(scheme: Scheme, level: Wishes) -> Wishes:
    """Return texts moved a little along their column, where another site is nearly level."""
    problem = scheme.scaled.problem
    is_text = (level.depth > 1.6 * level.breadth) & ((level.side < 2) | level.turned)
    level = level[is_text & problem.generates_ports & (not problem.round_labels)]
    room = np.full(len(level), np.inf)
    for axis in (0, 1):
        levels = np.sort(np.r_[-np.inf, scheme.scaled.xy[:, 1 - axis], np.inf])
        own = level.side // 2 == axis
        along = level.along[own]
        before, after = (
            levels[np.searchsorted(levels, along + e) - k] for e, k in ((-1e-6, 1), (1e-6, 0))
        )
        room[own] = np.minimum(along - before, after - along)
    crowded = np.flatnonzero(room < level.breadth + scheme.pitch / 2)
    share = np.tile(_NUDGES, len(crowded))
    level = level[np.repeat(crowded, len(_NUDGES))]
    return replace(
        level, offset=OFF_CENTRE * share, cost=level.cost + prices.OFF_CENTRE * abs(share)
    )


def _leaning(scheme: Scheme, level: Wishes) -> Wishes:
    level = level[(level.offset == 0) & (level.wrap == 0) & (level.spot <= 0)]
    lean = np.tile(np.tan(np.radians(_SLOPES)), len(level))
    level = level[np.repeat(np.arange(len(level)), len(_SLOPES))]
    # The slope is that of the slanted part, which ends at the shoulder or at a balloon's middle.
    beyond = level.depth / 2 if aims_at_middles(scheme) else -scheme.shoulder * (level.side < 2)
    return replace(level, lean=lean, along=level.along + lean * beyond)


def by_neighbours(
    scheme: Scheme, rows: Ints, points: Floats, others: Ports, random: Random
) -> Wishes:
    """Return wishes that relate to the labels nearest to a point of each callout.

    A label may stand flush with a neighbour or a tier beyond it, take its place, or abut it.
    """
    apart = np.abs(others.end - points[:, None]).sum(axis=2)
    apart *= random.uniform(1, 1.8, apart.shape)
    apart[scheme.plainest_pose[rows][:, others.side] < 0] = np.inf
    nearest = np.argsort(apart, axis=1, kind="stable")[:, : tuning.NEIGHBOURS]
    row, rank = np.nonzero(np.isfinite(np.take_along_axis(apart, nearest, axis=1)))
    callout, other = rows[row], others[nearest[row, rank]]
    line, along = seen_from(other.side, other.end)
    first, last = (seen_from(other.side, other.box[:, k : k + 2])[1] for k in (0, 2))

    level = _random_poses(scheme, callout, other.side, random, plain_share=0.4)
    level = _from_spots(
        scheme, level, random.randint(scheme.scaled.spots.shape[1], size=len(level))
    )
    tier = line + other.box[:, 3] - other.box[:, 1] + scheme.breath + 0.3
    wishes = [replace(level, line=line), replace(level, line=tier)[other.side >= 2]]

    close = rank < tuning.NEIGHBOURS // 2
    poses = replace(_random_poses(scheme, callout, other.side, random, plain_share=0.85), line=line)
    half = poses.breadth / 2 + scheme.breath_along(poses)
    for middle in (first - half, last + half):
        wishes.append(replace(poses, along=middle - poses.offset)[close])
    wishes.append(replace(poses, along=along)[close])
    return Wishes.join(wishes)


def at_random(
    scheme: Scheme, callouts: Ints, side_costs: Floats, chosen: Ports, reach: Floats, random: Random
) -> Wishes:
    """Return a wish for each entry of `callouts`, near its site or near the place that it has.

    A side is drawn the more often the less it costs. Positions lie on a lattice of half a pitch
    that all callouts share, so that labels which are drawn apart can still pack together.
    """
    count, now = len(callouts), chosen[callouts]
    luck = np.minimum(side_costs[callouts], 1e4) / (3 * reach[:, None])
    luck -= random.gumbel(size=luck.shape)
    luck[scheme.plainest_pose[callouts] < 0] = np.inf
    stays = (random.uniform(size=count) < 0.4) & ~np.isnan(now.end[:, 0])
    side = np.where(stays, now.side, luck.argmin(axis=1))
    poses = _random_poses(scheme, callouts, side, random, plain_share=0.8)

    step = random.normal(size=count) * reach * random.choice([0.4, 1.0], count)
    if not scheme.scaled.slanted:
        step += np.sign(step) * lengths.HOOK * (~stays & (random.uniform(size=count) < 0.85))
    line, along = seen_from(side, now.end)
    half_pitch = scheme.pitch / 2
    on_lattice = np.rint((poses.along + step) / half_pitch) * half_pitch
    along = np.where(stays, along + np.rint(step / 2 / half_pitch) * half_pitch, on_lattice)
    keeps_line = (side == now.side) & (random.uniform(size=count) < 0.7)
    return replace(poses, along=along, line=np.where(keeps_line, line, np.nan))


def with_random_tracks(
    scheme: Scheme, ports: Ports, share: Floats | float, random: Random
) -> Ports:
    """Give this share of the ports a track: near the labels, or a step aside from the site."""
    if not scheme.scaled.has_tracks:
        return ports
    count = len(ports)
    depth = seen_from(ports.side, ports.end - scheme.middles[ports.callout])[0]
    nested = lengths.JOG + lengths.TRACK_PITCH * np.floor(
        random.uniform(size=count) ** 2 * np.maximum(depth, 0) / lengths.TRACK_PITCH
    )
    aside = random.choice([lengths.HOOK + 0.01, lengths.HOOK + 0.01, 1.0, -1.0, 0.4, -0.4], count)
    aside *= np.where(random.uniform(size=count) < 0.25, random.uniform(0, 4, count), 1)
    track = np.where(random.uniform(size=count) < 0.6, nested, depth - aside)
    share = np.where(scheme.site_counts[ports.callout] > 1, 0.7, share)
    return replace(ports, track=np.where(random.uniform(size=count) < share, track, ports.track))


def _random_poses(
    scheme: Scheme, callouts: Ints, side: Ints, random: Random, plain_share: float
) -> Wishes:
    poses, first = scheme.poses, scheme.plainest_pose[callouts, side]
    keys = poses.callout * 4 + poses.side
    count = np.searchsorted(keys, keys[first], "right") - first
    other = (random.uniform(size=len(first)) * count).astype(np.int64)
    return poses[first + other * (random.uniform(size=len(first)) > plain_share)]
