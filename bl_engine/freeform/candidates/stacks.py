"""Whole columns and rows at once: the paper's one-sided and opposite-sided problems.

1. Sites are shared out among the sides by a shortest matching to evenly spaced slots. In such a
   matching, no leader to one side crosses a leader to the opposite side.
2. On each side, labels are packed in the order of their sites, as near to level as they can be.
   For labels of one height no other order or position gives shorter right-angled leaders.
3. Labels change places, at no cost in length, until no two leaders cross (Benkert et al.).

This ignores the artwork and obstacles. It is the first layout, which the search then improves.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...budget import Budget
from ...geometry.sequences import pack
from ...search.assignment import assign
from .. import lengths
from ..schemes import Scheme
from ..tables import OUTWARD, Wishes, seen_from

#: Costs are kept to this many parts of an em.
_PARTS = 1 << 16
#: Where a side has no end, it has this many slots for each label that may want one.
_SPARE = 1.3
#: Sites that are equally far from a side, to within this, would have their leaders on one track.
_SAME_TRACK = 2 * lengths.TOUCH
#: The shifts that are tried in turn, to take a leader past a site.
_DODGES = [share * lengths.TOUCH for share in (-1.1, 1.1, -2.2, 2.2)]


def share_out(scheme: Scheme, rows: Ints, sides: Sequence[int], budget: Budget) -> Ints:
    """Return a side for each of these callouts, one of `sides` if it may use any of those."""
    possible = scheme.plainest_pose[rows] >= 0
    wanted = possible & np.isin(np.arange(4), sides)
    allowed = np.where(wanted.any(axis=1, keepdims=True), wanted, possible)
    used = np.flatnonzero(allowed.any(axis=0)).tolist()
    slots = [_slots(scheme, rows, allowed, side) for side in used]
    side, along = np.repeat(used, list(map(len, slots))), np.concatenate(slots)
    site_out, site_along = seen_from(side, scheme.middles[rows, None])
    depth, shift = scheme.outer_lines[side] - site_out, np.abs(along - site_along)
    cost = np.hypot(depth, shift) if scheme.scaled.slanted else depth + shift
    cost = np.where(allowed[:, side], cost, 4 * cost.max() + 1) * _PARTS
    taken = side[assign(cost.astype(np.int64), budget).choice]
    return np.where(allowed[np.arange(len(rows)), taken], taken, allowed.argmax(axis=1))


def _slots(scheme: Scheme, rows: Ints, allowed: Bools, side: int) -> Floats:
    users = allowed[:, side]
    poses = _poses(scheme, rows[users], side)
    pitch = max(float((poses.breadth + scheme.breath_along(poses)).mean()), 0.01)
    share = math.ceil((1 / allowed[users].sum(axis=1)).sum())
    low, high = scheme.span(side)
    spread = max(np.ptp(poses.along) + 4 * pitch, _SPARE * share * pitch)
    middle = (poses.along.min() + poses.along.max()) / 2
    first = max(low, min(middle - spread / 2, high - spread))
    last = min(high, first + spread)
    room = min(int((last - first) / pitch) + 1, 4 * len(rows))
    # If the sides are too short, slots stand closer than labels can, and the search has to mend it.
    lengths_of_sides = [
        np.ptp(scheme.span(k)) + 1e-6 if allowed[:, k].any() else 0 for k in range(4)
    ]
    if np.isfinite(lengths_of_sides).all():
        share = math.ceil((lengths_of_sides[side] / (allowed[users] @ lengths_of_sides)).sum())
    return np.linspace(first, last, max(room, share))


def _poses(scheme: Scheme, rows: Ints, side: int) -> Wishes:
    return scheme.poses[scheme.plainest_pose[rows, side]]


def part_by_lines(scheme: Scheme, rows: Ints, sides: Ints) -> Ints:
    """Keep the count on each side, but part each two sides by a line, so that none can cross."""
    parted = sides.copy()
    for one, other in combinations(np.unique(sides).tolist(), 2):
        may_use_both = (scheme.plainest_pose[rows][:, [one, other]] >= 0).all(axis=1)
        free = np.flatnonzero(np.isin(parted, (one, other)) & may_use_both)
        towards = seen_from(np.array([[one], [other]]), scheme.middles[rows[free]])[0]
        in_order = free[np.argsort(towards[1] - towards[0], kind="stable")]
        parted[in_order] = np.sort(parted[free])
    return parted


def _span_short_of_corners(scheme: Scheme, rows: Ints, sides: Ints, side: int) -> list[float]:
    """Return the side's span, less the corners in which the tracks of adjacent sides run."""
    span = list(scheme.span(side))
    for end, adjacent in enumerate((2, 3) if side < 2 else (0, 1)):
        if (sides == adjacent).any():
            foremost = seen_from(np.array(adjacent), scheme.middles[rows])[0].max()
            span[end] = OUTWARD[adjacent] * min(OUTWARD[adjacent] * span[end], foremost)
    return span


def stack(scheme: Scheme, rows: Ints, sides: Ints) -> Iterator[Wishes]:
    """Yield a wish for each callout: first with the fewest bends, and then by tracks."""
    direct, by_tracks = [], []
    for side in np.unique(sides).tolist():
        poses = _poses(scheme, rows[sides == side], side)
        poses = poses[np.argsort(poses.along, kind="stable")]
        poses = replace(poses, line=np.full(len(poses), scheme.outer_lines[side]))
        low, high = scheme.span(side)
        # Where the side is too short, the white between the labels is given up first.
        breath = np.maximum(scheme.breath_along(poses), 2 * _DODGES[-1])
        spare = high - low - poses.breadth.sum() + (poses.breadth[0] + poses.breadth[-1]) / 2
        breadths = (poses.breadth + np.clip(0.999 * spare / len(poses), 0, breath)).tolist()
        levels, depths = poses.along.tolist(), (poses.line - poses.origin).tolist()
        ends = pack(levels, breadths, low, high)
        first, last = _span_short_of_corners(scheme, rows, sides, side)
        fits = last - first > sum(breadths)
        tracked = pack(levels, breadths, first, last) if fits else ends
        tracks = np.array(nested_tracks(levels, tracked, room=min(depths)))
        by_tracks.append(replace(poses, along=np.array(tracked), track=tracks))
        aside = _steps_aside(scheme, poses)
        depths = (poses.line - poses.origin + aside).tolist()
        poses = replace(poses, track=np.where(aside == 0, np.nan, depths))
        order = list(range(len(ends)))
        # Labels of different heights move a little when they change places, so it is done twice.
        for _ in range(1 + 2 * (max(breadths) > min(breadths))):
            order = uncross(scheme, levels, depths, ends)
            ends = pack(ends, [breadths[k] for k in order], low, high)
        direct.append(_dodge_dots(scheme, replace(poses[np.array(order)], along=np.array(ends))))
    yield Wishes.join(direct)
    if scheme.scaled.has_tracks:
        yield Wishes.join(by_tracks)


def _dodge_dots(scheme: Scheme, wishes: Wishes) -> Wishes:
    """Move each end by a hair if its right-angled leader would otherwise touch another site."""
    if scheme.scaled.slanted:
        return wishes
    out, along = seen_from(wishes.side[:1], scheme.scaled.xy)
    ahead = out > wishes.origin[:, None] + lengths.ONE_POINT

    def touches(ends: Floats, rows: Ints) -> Bools:
        near = np.abs(along - ends[:, None]) < 1.05 * lengths.TOUCH
        return np.asarray((near & ahead[rows]).any(axis=1))

    ends = wishes.along.copy()
    rows = np.flatnonzero(touches(ends, np.arange(len(ends))))
    for dodge in _DODGES:
        ends[rows] = wishes.along[rows] + dodge
        rows = rows[touches(ends[rows], rows)]
    return replace(wishes, along=ends)


def _steps_aside(scheme: Scheme, poses: Wishes) -> Floats:
    """Return how far back each leader steps before it runs along its side.

    Only those do that would otherwise run through another site. They stay short of the next one.
    """
    steps = np.zeros(len(poses))
    if not scheme.scaled.has_tracks:
        return steps
    outs = np.sort(np.r_[-np.inf, seen_from(poses.side[:1], scheme.scaled.xy)[0], np.inf])
    firsts = np.searchsorted(outs, poses.origin - _SAME_TRACK)
    lasts = np.searchsorted(outs, poses.origin + _SAME_TRACK)
    for first in np.unique(firsts[lasts - firsts > 1]).tolist():
        tied = np.flatnonzero(firsts == first)
        last = lasts[tied].max()
        behind = poses.origin[tied] - outs[first - 1]
        ahead = np.minimum(outs[last], poses.line[tied]) - poses.origin[tied]
        places = np.arange(len(tied))
        share = 0.45 * (places // 2 + 1) / ((len(tied) + 1) // 2)
        steps[tied] = share * np.clip(np.where(places % 2, behind, -ahead), -2, 2)
    return steps


def uncross(
    scheme: Scheme, levels: Sequence[float], depths: Sequence[float], ends: Sequence[float]
) -> list[int]:
    """Return the site for each end, such that no leaders cross. Levels and ends are sorted."""
    if scheme.scaled.slanted:
        return _fan(levels, [depth - scheme.shoulder for depth in depths], ends)
    return sweep(levels, depths, ends)


def _heading(level: float, end: float) -> int:
    return 0 if abs(end - level) < 1e-9 else 1 if end > level else -1


def sweep(levels: Sequence[float], depths: Sequence[float], ends: Sequence[float]) -> list[int]:
    """Among one-bend leaders that head one way, each end takes the shallowest site that waits.

    >>> sweep(levels=[0, 1], depths=[9, 5], ends=[3, 4])
    [1, 0]
    """
    order = list(range(len(ends)))
    for heading, run in groupby(order[:], lambda k: _heading(levels[k], ends[k])):
        ranks = list(run)[:: heading or 1]
        ahead = ranks[::-1]
        waiting: list[tuple[float, int]] = []
        for rank in ranks if heading else ():
            while ahead and heading * (ends[rank] - levels[ahead[-1]]) >= 0:
                heapq.heappush(waiting, (depths[ahead[-1]], ahead.pop()))
            order[rank] = heapq.heappop(waiting)[1]
    return order


def _fan(levels: Sequence[float], depths: Sequence[float], ends: Sequence[float]) -> list[int]:
    """Each end takes the first site as seen from there, so all the others lie behind its leader."""
    left, order = list(range(len(ends))), []
    for end in ends:
        order.append(min(left, key=lambda k: (levels[k] - end) / max(depths[k], 1e-6)))
        left.remove(order[-1])
    return order


def nested_tracks(levels: Sequence[float], ends: Sequence[float], room: float) -> list[float]:
    """Return tracks on which leaders in the order of their sites nest without crossing.

    They close up if there is not that much `room` between the sites and the labels.
    """
    places = [0] * len(ends)
    for heading, run in groupby(range(len(ends)), lambda k: _heading(levels[k], ends[k])):
        ranks = list(run)[:: heading or 1]
        for before, rank in zip(ranks, ranks[1:]):
            if heading * (ends[before] - levels[rank]) > -lengths.COMFORT:
                places[rank] = places[before] + 1
    first = min(lengths.JOG, room / 4)
    pitch = min(lengths.TRACK_PITCH, (room - 1.5 * first) / max(*places, 1))
    return [first + pitch * place for place in places]
