"""A group's candidates: its heading and its labels as one block, with the leaders of them all.

A block is a column. Its labels stand in the order of their sites, or in an order that keeps their
leaders from crossing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from ...arrays import Floats, Ints, ranges
from ...geometry.segments import distances
from ...geometry.sequences import pack
from .. import lengths, prices
from ..schemes import Scheme
from ..schemes.marked import AtMarkedPorts
from ..tables import ANY_SPOT, CLASH, OUTWARD, Candidates, Ports, Wishes
from .conflicts import segment_costs
from .costs import meets_obstacle
from .routing import route
from .stacks import nested_tracks, uncross

#: The white over a heading and under the last label, which sets a group off from the rest.
_ABOVE, _BELOW = 0.4, 1.3
#: The most white between the labels of a block that opens out to follow its sites.
_LOOSEST = 0.8


@dataclass(frozen=True, eq=False)
class Group:
    """The callout in this row of the scheme, which is a group."""

    scheme: Scheme
    row: int

    @cached_property
    def members(self) -> Ints:
        """Their rows among the scheme's labels."""
        members = self.scheme.callouts[self.row].members
        return self.scheme.label_of_site[[member.sites[0] for member in members]]

    @cached_property
    def sizes(self) -> Floats:
        return self.scheme.scaled.sizes[self.scheme.first_sites[self.members]]

    @cached_property
    def heading(self) -> Floats:
        scaled, name = self.scheme.scaled, self.scheme.callouts[self.row].group
        return np.array((scaled.problem.headings or {}).get(name, (0, 0))) / scaled.em

    def wishes(self, side: Ints, top: Floats, bottom: Floats) -> Wishes:
        """Return wishes for blocks whose labels reach from each top to each bottom."""
        count, head = len(side), self.heading[1] + lengths.BREATH / 2 + _ABOVE
        zero, nothing = np.zeros(count), np.full(count, np.nan)
        xs = self.scheme.scaled.xy[list(self.scheme.callouts[self.row].sites), 0]
        return Wishes(
            callout=np.full(count, self.row),
            side=side,
            depth=zero + max(self.sizes[:, 0].max(), self.heading[0]),
            breadth=bottom - top + head + _BELOW,
            offset=zero + (_BELOW - head) / 2,
            wrap=np.zeros(count, dtype=np.int64),
            turned=zero > 0,
            cost=prices.LOOSE * np.maximum(bottom - top - self.sizes[:, 1].sum(), 0),
            spot=np.full(count, ANY_SPOT),
            origin=np.where(side, xs.max(), -xs.min()),
            along=(top + bottom) / 2,
            lean=zero,
            line=nothing,
            track=nothing,
        )

    def block_of(self, places: Ports, members: Candidates) -> Candidates:
        """Join candidates of the members, which come block by block, into those of the blocks."""
        count, counts = len(self.members), self.scheme.site_counts[self.members].tolist()
        paths = [members.paths[k::count, :sites] for k, sites in enumerate(counts)]
        cost = places.cost + members.cost.reshape(-1, count).sum(axis=1)
        cost[meets_obstacle(self.scheme, places)] = np.inf
        blocks = Candidates(places, np.concatenate(paths, axis=1), cost).possible()
        among = _among_themselves(self.scheme, blocks)
        return blocks.dearer(among)[among < CLASH]

    def member_ports(self, places: Ports, ends: Floats, tracks: Floats) -> Ports:
        """Return the ports of the members, block by block. `ends` is by block and member."""
        scheme, count = self.scheme, len(self.members)
        side = np.repeat(places.side, count)
        poses = scheme.poses[scheme.plainest_pose[np.tile(self.members, len(places)), side]]
        poses = replace(poses, along=ends.ravel(), track=tracks.ravel(), cost=0 * poses.cost)
        ports = poses.at(OUTWARD[side] * np.repeat(places.end[:, 0], count))
        if isinstance(scheme, AtMarkedPorts):
            nearest, apart = scheme.nearest_ports(ports.callout, side, poses.along)
            by_block = nearest[:, 0].reshape(-1, count)
            takers = (by_block[:, :, None] == by_block[:, None]).sum(axis=2).ravel()
            is_free = (takers == 1) | scheme.is_shared[nearest[:, 0]]
            cost = np.where((apart[:, 0] < 1e-6) & is_free, 0, np.inf)
            return replace(ports, index=nearest[:, 0], cost=cost)
        low, high = np.array([scheme.span(0), scheme.span(1)])[side].T
        beside = (poses.along >= low - 1e-6) & (poses.along <= high + 1e-6)
        return ports.dearer(np.where(beside, 0, np.inf))


def propose_blocks(
    group: Group, count: int, near: Floats, lines: Floats, random: np.random.RandomState
) -> Candidates:
    """Return blocks in about `count` places: by the sites, by the heights `near`, and elsewhere.

    `lines` are distances out, by side, at which other labels stand flush.
    """
    scheme = group.scheme
    usable = (scheme.plainest_pose[group.members, :2] >= 0).all(axis=0)
    if not usable.any():
        return Candidates.none()
    side = random.choice(np.flatnonzero(usable), count)
    by_level = np.argsort(scheme.middles[group.members, 1], kind="stable")
    levels = scheme.middles[group.members[by_level], 1].tolist()
    heights = group.sizes[by_level, 1].tolist()
    stacks = [_draw_stack(scheme, own, levels, heights, near, random) for own in side.tolist()]
    ends = np.reshape(stacks, (count, len(levels)))
    wishes = group.wishes(side, ends[:, 0] - max(heights) / 2, ends[:, -1] + max(heights) / 2)
    wishes = replace(wishes, line=np.where(random.uniform(size=count) < 0.4, lines[side], np.nan))
    wishes, ends = wishes[~np.isnan(ends[:, 0])], ends[~np.isnan(ends[:, 0])]
    rows, out = scheme.find_lines(wishes)
    # The track's column carries each place's row through the filter.
    places = scheme.admit(replace(wishes[rows].at(out), track=rows.astype(float)))
    if len(places) == 0:
        return Candidates.none()

    ends, tracks = ends[places.track.astype(np.int64)], np.full((len(places), len(levels)), np.nan)
    xs = scheme.middles[group.members[by_level], 0]
    for block, (end_x, stacked) in enumerate(zip(places.end[:, 0].tolist(), ends.tolist())):
        way = random.uniform()
        if way < 0.3 and scheme.scaled.has_tracks:
            tracks[block] = nested_tracks(levels, stacked, room=np.abs(end_x - xs).min())
        elif way < 0.9:
            order = uncross(scheme, levels, np.abs(end_x - xs).tolist(), stacked)
            if way > 0.8:
                swap = random.randint(len(order))
                order[swap], order[swap - 1] = order[swap - 1], order[swap]
            ends[block, order] = _restack(scheme, stacked, heights, order)
    as_listed = np.argsort(by_level)
    members = group.member_ports(places, ends[:, as_listed], tracks[:, as_listed])
    sorted_ends = np.sort(ends, axis=1)
    in_order = np.take_along_axis(np.tile(heights, (len(ends), 1)), np.argsort(ends, axis=1), 1)
    gaps = np.diff(sorted_ends) - (in_order[:, 1:] + in_order[:, :-1]) / 2
    uneven = prices.UNEVEN * np.abs(np.diff(gaps)).sum(axis=1)
    places = places.dearer(np.where((gaps < -1e-9).any(axis=1), np.inf, uneven))
    if isinstance(scheme, AtMarkedPorts):
        places = scheme.reserve(places, members.index.reshape(ends.shape))
    return group.block_of(places, route(scheme, members))


def _draw_stack(
    scheme: Scheme,
    side: int,
    levels: list[float],
    heights: list[float],
    near: Floats,
    random: np.random.RandomState,
) -> list[float]:
    """Return, at random, where the leaders of one block end. They are NaN if there is no room."""
    count, way = len(levels), random.uniform()
    if isinstance(scheme, AtMarkedPorts):
        slots = scheme.slots(side, max(heights) + lengths.BREATH)
        if len(slots) < count:
            return [np.nan] * count
        first = random.randint(len(slots) - count + 1)
        return list(slots[first : first + count])
    if way < 0.12:
        # Each label is level with its site, if the group then still reads as one.
        ends = pack(levels, [height + lengths.BREATH for height in heights], *scheme.span(side))
        if max(_gaps(ends, heights), default=0) <= _LOOSEST:
            return ends
    spread = (levels[-1] - levels[0] - sum(heights[1:])) / max(count - 1, 1)
    gap = lengths.BREATH if way < 0.7 else min(max(spread, 0.45), _LOOSEST)
    ends = _stacked(0.0, heights, [gap] * (count - 1))
    if random.uniform() < 0.3:
        # One of the labels is level with its site.
        member = random.randint(count)
        return [end + levels[member] - ends[member] for end in ends]
    middle = random.choice(near) if len(near) and way % 0.1 < 0.04 else sum(levels) / count
    height = scheme.scaled.extent[3] - scheme.scaled.extent[1]
    middle += round(2 * random.normal() * random.choice([1, 4, 4 + height / 4])) / 2
    return [end + middle - (ends[0] + ends[-1]) / 2 for end in ends]


def _gaps(ends: Sequence[float], heights: Sequence[float]) -> list[float]:
    return [b - a - (h + k) / 2 for a, b, h, k in zip(ends, ends[1:], heights, heights[1:])]


def _stacked(top: float, heights: Sequence[float], gaps: Sequence[float]) -> list[float]:
    bottoms = accumulate(height + gap for height, gap in zip(heights, [top, *gaps]))
    return [bottom - height / 2 for bottom, height in zip(bottoms, heights)]


def _restack(
    scheme: Scheme, ends: list[float], heights: list[float], order: list[int]
) -> list[float]:
    """Return the ends of labels that have changed places, with the same gaps between them."""
    if isinstance(scheme, AtMarkedPorts) or max(heights) == min(heights):
        return ends
    return _stacked(ends[0] - heights[0] / 2, [heights[k] for k in order], _gaps(ends, heights))


def _among_themselves(scheme: Scheme, blocks: Candidates) -> Floats:
    """Price the leaders of each block together. Those that end at one point are a fork."""
    segments = blocks.segments
    owner, ends = segments.owner, blocks.paths[segments.owner, segments.path, -1, 1]
    i, j = ranges(np.arange(len(owner)) + 1, np.searchsorted(owner, owner, "right"))
    i, j = i[ends[i] != ends[j]], j[ends[i] != ends[j]]
    distance = distances(segments.shapes, i, segments.shapes, j)
    near = distance < max(lengths.COMFORT, scheme.scaled.hard_gap)
    cost = segment_costs(scheme.scaled, segments, i[near], segments, j[near], distance[near])
    return np.asarray(np.bincount(owner[i[near]], cost, len(blocks)), dtype=float)
