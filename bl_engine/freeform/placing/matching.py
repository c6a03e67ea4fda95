"""A first layout for a crowd, from one assignment of callouts to places round the figure.

In a shortest matching no two straight leaders cross, since swapping their ends would shorten it.
So their places lie on a convex ring. The same holds for one-bend leaders to one side or two
opposite ones, if ties are broken so that the deeper leader takes the longer way along the side.
Such a leader can then stop wherever its label is clear.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...budget import Budget
from ...geometry.sequences import concave_cover, never_falling
from ...search.assignment import assign
from ..candidates import prices
from ..candidates.costs import label_costs
from ..candidates.offer import priced, routed
from ..candidates.ports import Pose, poses
from ..candidates.setting import OUTWARD, Setting
from ..candidates.table import Callout, Candidates
from .whole import Layout

#: Costs are kept to this many parts of an em.
_PARTS = 1 << 24
#: Packing labels of unequal size moves the places, which may call for another matching.
_ROUNDS = 3
#: How many places there are on an outline, for each label.
_SPARE = 1.25
#: A ring that leans more than this lets labels reach in among the leaders.
_LEAN = 0.5
#: So many neighbours at the end of right-angled leaders stand flush.
_FLUSH = 6
_MARGIN = 1.5


def matched(setting: Setting, callouts: Sequence[Callout], budget: Budget, loose: bool) -> Layout:
    """A `loose` layout has straight columns and room for the largest label at every place."""
    missing = Layout.of(setting, Candidates.missing(len(callouts)))
    rows = np.flatnonzero([not setting.problem.sites[own.sites[0]].pinned for own in callouts])
    if len(rows) == 0:
        return missing
    sites = [callouts[row].sites[0] for row in rows.tolist()]
    own = [_plainest_poses(setting, site) for site in sites]
    allowed = np.array([[side in ways for side in range(4)] for ways in own])
    side, along = _places(setting, own, loose)
    xy = _parted(setting, setting.xy[sites], side)
    best = missing
    for _ in range(1 if loose else _ROUNDS):
        out = _lines(setting, side, along, loose)
        choice = assign(_costs(setting, xy, allowed[:, side], side, out, along), budget).choice
        taken = [ways.get(int(side[k])) for ways, k in zip(own, choice.tolist())]
        along = along if loose else _packed(side, along, choice, taken)
        out = _lines(setting, side, along, loose)[choice]
        if setting.on_outline and not setting.slanted:
            out = _flush(side[choice], out, along[choice], xy)
        found = [
            _leader(setting, callouts[row].sites, *place)
            for row, *place in zip(rows.tolist(), taken, out, along[choice], xy)
        ]
        layout = missing.replaced(rows, Candidates.join(found))
        best = min(best, layout, key=lambda other: other.cost)
        if len(best.faulty) == len(callouts) - len(rows):
            break
    return best


def _plainest_poses(setting: Setting, site: int) -> dict[int, Pose]:
    """By side. Rows are left out where columns may be used, as they compete for the corners."""
    sides = setting.sides(site)
    sides = [side for side in sides if side < 2] or sides
    return {side: next(poses(setting, site, side)) for side in sides}


def _places(setting: Setting, own: list[dict[int, Pose]], loose: bool) -> tuple[Ints, Floats]:
    sides, places = [], []
    for side in sorted({side for ways in own for side in ways}):
        users = [ways for ways in own if side in ways]
        breadths, share = [ways[side].breadth for ways in users], sum(1 / len(w) for w in users)
        pitch = (max(breadths) if loose else float(np.mean(breadths))) + prices.BREATH
        low, high = setting.extent[[1 - side // 2, 3 - side // 2]]
        count = max(int((high - low - 1) / pitch), 0) + 1
        if setting.on_outline:
            count = max(count, int(_SPARE * share) + 2)
        elif count < share:
            count, pitch = int(share) + 1, max(high - low - 1, 0) / (int(share) + 1)
        places.append((low + high) / 2 + (np.arange(count) - (count - 1) / 2) * pitch)
        sides.append(np.full(count, side))
    return np.concatenate(sides), np.concatenate(places)


def _parted(setting: Setting, xy: Floats, side: Ints) -> Floats:
    """Two sites on one track step aside from it, each half way to the next track."""
    if setting.problem.leaders not in ("auto", "opo"):
        return xy
    axis, parted = int(side[0]) // 2, xy.copy()
    order = np.argsort(xy[:, axis], kind="stable")
    gaps = np.r_[np.inf, np.diff(xy[order, axis]), np.inf]
    tied = gaps < 0.01
    for sign, ties, room in ((-1, tied[1:], gaps[:-1]), (1, tied[:-1], gaps[1:])):
        parted[order, axis] += sign * ties * np.minimum(0.45 * room, prices.COMFORT)
    return parted


def _lines(setting: Setting, side: Ints, along: Floats, loose: bool) -> Floats:
    """How far out each place lies, in the direction of its side."""
    out = (OUTWARD * setting.extent[[0, 2, 1, 3]])[side]
    if not setting.on_outline:
        return out
    free = not loose and all(len(setting.sides(site)) == 4 for site in range(len(setting.xy)))
    for k in np.unique(side).tolist() if free else ():
        own = np.flatnonzero(side == k)
        own = own[np.argsort(along[own], kind="stable")]
        middle = OUTWARD[k] * float(np.median(setting.xy[:, k // 2]))
        skyline = np.clip(setting.taken.skyline(k, along[own], 2 * setting.pitch), middle, out[own])
        out[own] = concave_cover(along[own], skyline, _LEAN) if setting.slanted else skyline
    return np.asarray(out + _MARGIN if setting.slanted else np.ceil((out + _MARGIN) / 2) * 2)


def _costs(
    setting: Setting, xy: Floats, allowed: Bools, side: Ints, out: Floats, along: Floats
) -> Ints:
    depth = out - OUTWARD[side] * xy[:, side // 2]
    shift = np.abs(along - xy[:, 1 - side // 2])
    if setting.slanted:
        cost = np.hypot(depth - prices.SHOULDER, shift)
        allowed = allowed & (depth > 0)
    else:
        inward = -OUTWARD[side] * xy[:, side // 2]
        cost = depth + shift * (1 - 0.02 * (inward - inward.min()) / (np.ptp(inward) + 1))
    cost -= cost.min()
    return np.asarray(np.where(allowed, cost, 4 * cost.max() + 1) * _PARTS, dtype=np.int64)


def _packed(side: Ints, along: Floats, choice: Ints, taken: list[Pose | None]) -> Floats:
    """The places moved least, in the sense of least squares, for the labels to stand apart."""
    breadth = np.zeros(len(along))
    breadth[choice] = [pose.breadth + prices.BREATH if pose else 0 for pose in taken]
    packed = along.copy()
    for own in (np.flatnonzero((side == k) & (breadth > 0)) for k in range(4)):
        own = own[np.argsort(along[own], kind="stable")]
        stacked = np.cumsum(breadth[own]) - breadth[own] / 2
        packed[own] = never_falling(along[own] - stacked) + stacked
    return packed


def _flush(side: Ints, out: Floats, along: Floats, xy: Floats) -> Floats:
    """Beyond its own site, and as far out as any of its neighbours."""
    own = OUTWARD[side] * xy[np.arange(len(xy)), side // 2]
    out = np.maximum(out, np.ceil((own + _MARGIN) / 2) * 2)
    for rows in (np.flatnonzero(side == k) for k in range(4)):
        rows = rows[np.argsort(along[rows], kind="stable")]
        for start in range(0, len(rows), _FLUSH):
            out[rows[start : start + _FLUSH]] = out[rows[start : start + _FLUSH]].max()
    return out


def _leader(
    setting: Setting,
    sites: tuple[int, ...],
    pose: Pose | None,
    out: float,
    along: float,
    track: Floats,
) -> Candidates:
    if pose is None:
        return Candidates.missing(1)
    ports = pose.at(np.array([OUTWARD[pose.side] * out]), np.array([along]))
    ports, paths, cost = routed(setting, setting.xy[None, list(sites)], ports, None)
    axis = pose.side // 2
    if (
        len(ports)
        and len(sites) == 1
        and track[axis] != paths[0, 0, 0, axis]
        and paths[0, 0, 1, 1 - axis] != along
    ):
        paths[0, 0, 1:3, axis] = track[axis]
        cost = cost + prices.BEND + prices.SECOND_BEND + prices.JOG
    if not setting.on_outline:
        ports = replace(ports, cost=ports.cost + label_costs(setting, ports))
    return priced(setting, sites, ports, paths, cost, shared=len(sites) > 1) or Candidates.missing(
        1
    )
