"""A group's candidates: its heading and labels as one block, with the leaders of them all.

A block is a column. Its labels are tried in a few orders, each of which keeps leaders of some
shape from crossing one another.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, ranges
from ...geometry.segments import distances
from ...model import SIDES
from ..shapes.orthogonal import detour_for
from . import prices
from .conflicts import segment_costs
from .costs import label_costs
from .offer import joined, priced, spread_out
from .ports import NO_PORTS, Pose, on_frame, on_outline, ports_for
from .setting import OUTWARD, Setting
from .table import POINTS, Callout, Candidates, Ports

#: The white between the labels of a block that opens out to follow its sites: least and most.
_LOOSE_GAPS = (0.8, 2.0)
#: The white over a heading and under the last label, which sets a group off from the rest.
_ABOVE, _BELOW = 0.4, 0.9


@dataclass(frozen=True, eq=False)
class Group:
    setting: Setting
    name: str
    members: Sequence[Callout]

    @property
    def sizes(self) -> Floats:
        sites = self.setting.problem.sites
        return np.array([self.setting.size(sites[own.sites[0]].label) for own in self.members])

    @property
    def heading(self) -> Floats:
        size = (self.setting.problem.headings or {}).get(self.name, (0, 0))
        return np.array(size, dtype=float) / self.setting.em

    @property
    def xy(self) -> Floats:
        return np.array([self.setting.xy[list(own.sites)].mean(axis=0) for own in self.members])

    @property
    def sides(self) -> list[int]:
        held = [self.setting.sides(own.sites[0]) for own in self.members]
        return [side for side in (0, 1) if all(side in own for own in held)]


def blocks(group: Group, count: int) -> Candidates | None:
    """From about `count` places. The polylines are those of the members, in their order."""
    setting = group.setting
    found = [
        block
        for places, gap, slots in _places(group, count)
        if len(places) and (block := _with_leaders(group, places, gap, slots))
    ]
    if not found:
        return None
    whole = Candidates.join(found).distinct()
    among = _among_themselves(setting, whole)
    # Blocks whose own leaders cross are kept only for want of others, to be mended later.
    sound = among < prices.CLASH
    return whole.dearer(among)[sound | (sound.sum() < count // 4)]


def _places(group: Group, count: int) -> Iterator[tuple[Ports, float, Floats | None]]:
    """Boxes for the block, with the gap between its labels, or else with its marked ports."""
    setting, sizes, xy = group.setting, group.sizes, group.xy
    width, head = max(sizes[:, 0].max(), group.heading[0]), group.heading[1] + _ABOVE
    if not setting.problem.generates_ports:
        yield from (_at_marked_ports(group, side, width, head) for side in group.sides)
        return
    spread = np.ptp(xy[:, 1]) / max(len(xy) - 1, 1) - sizes[:, 1].mean()
    for gap, share in ((prices.BREATH, 0.7), (float(np.clip(spread, *_LOOSE_GAPS)), 0.3)):
        height = float((sizes[:, 1] + gap).sum()) + head + _BELOW
        low, high = setting.extent[1::2] + np.array([-1, 1]) * (height / 2 + 3) * setting.on_outline
        along = np.arange(np.floor(low), high, max(0.5, (high - low) / (0.4 * share * count)))
        find = on_outline if setting.on_outline else on_frame
        found = [NO_PORTS]
        for side in group.sides:
            foremost = xy[[(OUTWARD[side] * xy[:, 0]).argmax()]]
            pose = Pose(side, width, height, (_BELOW - head) / 2)
            found.append(find(setting, pose, foremost, along))
        places = _varied(Ports.join(found), xy.mean(axis=0), int(share * count))
        loose = prices.LOOSE * len(sizes) * (gap > prices.BREATH)
        yield replace(places, cost=places.cost + label_costs(setting, places) + loose), gap, None


def _varied(places: Ports, middle: Floats, count: int) -> Ports:
    """A group may have to stand far off to let another by, so each height keeps its innermost."""
    guess = np.abs(places.end - middle).sum(axis=1) * (1 + 2 * spread_out(len(places)))
    _, innermost = np.unique(places.end[:, 1] + 1j * places.side, return_index=True)
    guess[innermost] = 0
    return places[np.sort(np.argsort(guess, kind="stable")[:count])]


def _at_marked_ports(
    group: Group, side: int, width: float, head: float
) -> tuple[Ports, float, Floats]:
    setting, size = group.setting, len(group.members)
    spans = [
        setting.points([0, port.position, 0, port.position if port.end is None else port.end])[:, 1]
        for port in setting.problem.ports
        if port.side == SIDES[side]
    ]
    shared = [port.shared for port in setting.problem.ports if port.side == SIDES[side]]
    pitch = group.sizes[:, 1].max() + prices.BREATH
    places = [
        np.arange(span.min(), span.max() + 1e-9, pitch) if many else [span.mean()]
        for span, many in zip(spans, shared)
    ]
    along = np.sort(np.concatenate([np.empty(0), *places]))
    slots = along[np.arange(max(len(along) - size + 1, 0))[:, None] + np.arange(size)]
    ports = Pose(side, width, 0).at(setting.frame[[2 * side]], slots.mean(axis=1))
    half = group.sizes[:, 1].max() / 2
    ports.box[:, 1], ports.box[:, 3] = slots[:, 0] - half - group.heading[1], slots[:, -1] + half
    return ports, 0.0, slots


def _with_leaders(group: Group, places: Ports, gap: float, slots: Floats | None) -> Candidates:
    setting, heights = group.setting, group.sizes[:, 1] + gap
    depth = OUTWARD[places.side, None] * (places.end[:, :1] - group.xy[:, 0])
    top = places.box[:, 1] + group.heading[1] + _ABOVE - gap / 2
    if slots is None:
        y = group.xy[:, 1]
        ends = [_stacked(_topmost, y, depth, top, heights)]
        if setting.slanted:
            ends.append(_stacked(_fanned, y, depth, top, heights))
        else:
            swept = _swept(y, depth, ends[0])
            ends.append(_stacked(lambda *_: swept, y, depth, top, heights))
            ends.append(_stacked(_nested, y, depth, top, heights))
            ends.append(-_stacked(_nested, -y, depth, -top - heights.sum(), heights))
    else:
        ends = [slots[:, np.argsort(np.argsort(group.xy[:, 1], kind="stable"))]]
    detours = [np.full(depth.shape, np.nan)] * len(ends)
    if setting.problem.leaders in ("auto", "opo"):
        ends.append(ends[0])
        detours.append(detour_for(_track_ranks(group.xy[:, 1], ends[0]), depth))
    places = places[np.tile(np.arange(len(places)), len(ends))]
    parts = [
        _one_each(group, k, places, np.vstack(ends)[:, k], np.vstack(detours)[:, k])
        for k in range(len(group.members))
    ]
    cost = places.cost + sum(part.cost for part in parts)
    paths = np.concatenate([part.paths for part in parts], axis=1)
    return Candidates(places, paths, cost, parts[0].run)[np.all([p.drawn for p in parts], axis=0)]


_Rule = Callable[[Floats, Floats], Floats]


def _stacked(rule: _Rule, y: Floats, depth: Floats, top: Floats, heights: Floats) -> Floats:
    """By block and member, where its leader ends. From the top, the rule ranks those left."""
    ends, rows = np.full(depth.shape, np.nan), np.arange(len(depth))
    for _ in heights:
        rank = rule(y - (top[:, None] + heights / 2), depth)
        member = np.where(np.isnan(ends), rank, np.inf).argmin(axis=1)
        ends[rows, member], top = top + heights[member] / 2, top + heights[member]
    # A label that is all but level with its site is made so, where the gaps allow.
    return np.where(np.abs(ends - y) < prices.BREATH / 2, y, ends)


def _topmost(below: Floats, depth: Floats) -> Floats:
    return below


def _fanned(below: Floats, depth: Floats) -> Floats:
    """All the other sites lie under a straight leader to the one that is highest as seen."""
    return np.asarray(np.arctan2(below, depth - prices.SHOULDER))


def _nested(below: Floats, depth: Floats) -> Floats:
    """Of one-bend leaders that come down the shallowest is first, and of the rest the deepest."""
    return np.where(below <= 0, depth - 1e6, -depth)


def _swept(y: Floats, depth: Floats, ends: Floats) -> Floats:
    """From ends in the order of the sites, others as short, to which one-bend leaders do not cross.

    As in `exact.one_sided`: of the leaders that head one way, each end takes the shallowest of the
    sites that it has passed.
    """
    swept, rows, order = ends.copy(), np.arange(len(ends)), np.argsort(y, kind="stable")
    for sign in (1, -1):
        heads = sign * (ends - y) > 0
        waiting = heads.copy()
        for slot in order[::sign].tolist():
            passed = waiting & (sign * (ends[:, slot, None] - y) > 0)
            member, own = np.where(passed, depth, np.inf).argmin(axis=1), heads[:, slot]
            swept[rows[own], member[own]] = ends[own, slot]
            waiting[rows[own], member[own]] = False
    return swept


def _track_ranks(y: Floats, ends: Floats) -> Floats:
    """For leaders in the order of their sites: how many tracks each has between it and the side."""
    heading = np.sign(ends - y)
    same_way = heading[:, :, None] == heading[:, None]
    behind = (y[:, None] - y) * heading[:, :, None] > 0
    return np.asarray((same_way & behind).sum(axis=2), dtype=float)


def _one_each(
    group: Group, member: int, places: Ports, along: Floats, detours: Floats
) -> Candidates:
    """The member's leader for each block: by the track if one is given, and missing if barred."""
    sites, (width, height) = group.members[member].sites, group.sizes[member]
    ports = _in_blocks(places, along, width, height)
    ports.index[:] = np.arange(len(places))
    found = joined(group.setting, sites, ports, detours)
    row = np.full(len(places), len(found))
    row[found.ports.index] = np.arange(len(found))  # Routes by a track come last, and so win.
    return Candidates.join([found, Candidates.missing(1, len(sites))])[row]


def _in_blocks(places: Ports, along: Floats, width: float, height: float) -> Ports:
    ports = Pose(1, width, height).at(places.end[:, 0], along)
    ports.box[:, ::2] -= width * (places.side == 0)[:, None]
    return replace(ports, side=places.side)


def _among_themselves(setting: Setting, found: Candidates) -> Floats:
    """What the leaders of each block cost together. Those that end at one point are a fork."""
    segments, owner, _, path = found.segments_with_paths
    ends = found.paths[owner, path, -1]
    i, j = ranges(np.arange(len(owner)) + 1, np.searchsorted(owner, owner, "right"))
    i, j = (part[ends[i, 1] != ends[j, 1]] for part in (i, j))
    distance = distances(segments, i, segments, j)
    near = distance < max(prices.COMFORT, setting.hard_gap)
    price = segment_costs(setting, found, i[near], found, j[near], distance[near])
    return np.asarray(np.bincount(owner[i[near]], price, len(found)), dtype=float)


def members_of(group: Group, block: Candidates) -> Iterator[tuple[Candidates, Candidates]]:
    """For each member of a chosen block: its candidate there, and its others within the block."""
    setting, place, first = group.setting, block.ports, 0
    top, bottom = place.box[0, 1] + group.heading[1], place.box[0, 3]
    slots = np.unique(block.paths[0, :, -1, 1])
    slots = slots[~np.isnan(slots)]
    for own, (width, height) in zip(group.members, group.sizes.tolist()):
        starts = setting.points([p for site in own.sites for p in setting.starts(site)])
        if setting.problem.generates_ports:
            along = np.unique(
                np.r_[slots, starts[:, 1], np.arange(slots[0], bottom, setting.pitch / 3)]
            )
            ports = _in_blocks(place[0 * along.astype(np.int64)], along, width, height)
            ports = ports[ports.box[:, 1] >= slots[0] - group.sizes[:, 1].max() / 2 - 1e-6]
        else:
            ports = ports_for(setting, own.sites, starts, 0)
        inside = (ports.box[:, 1] >= top - 1e-6) & (ports.box[:, 3] <= bottom + 1e-6)
        ports = ports[inside & (ports.side == place.side[0])]
        copies = 1 if setting.slanted or setting.problem.leaders == "po" else 12
        ports = ports[np.repeat(np.arange(len(ports)), copies)]
        options = joined(setting, own.sites, ports, spread_out(len(ports))).distinct()
        paths = block.paths[:, first : first + len(own.sites)]
        first += len(own.sites)
        there = ports[np.argsort(np.abs(ports.end[:, 1] - paths[0, 0, -1, 1]), kind="stable")[:1]]
        if len(there) and abs(there.end[0, 1] - paths[0, 0, -1, 1]) < 0.05:
            yield _as_in_block(setting, own.sites, there, paths, options), options
        else:
            yield Candidates.missing(1), options


def _as_in_block(
    setting: Setting, sites: tuple[int, ...], port: Ports, paths: Floats, options: Candidates
) -> Candidates:
    """The member's own leader, whose track may be none of those on offer."""
    same = np.flatnonzero((np.abs(options.paths - paths) < 1e-6).all(axis=(1, 2, 3)))
    if len(same):
        return options.one(int(same[0]))
    shape = np.array([2 * prices.BEND + prices.SECOND_BEND])
    return priced(setting, sites, port, paths, shape, len(sites) > 1) or Candidates.missing(1)


def heading_over(group: Group, members: Candidates) -> Candidates:
    """A candidate with a label and no leader, just above the topmost of these."""
    first = members.one(int(np.nanargmin(members.ports.box[:, 1])))
    width, height = group.heading.tolist()
    ports = _in_blocks(
        first.ports, first.ports.box[:, 1] - height / 2 - prices.BREATH / 2, width, height
    )
    paths = np.broadcast_to(ports.end[:, None, None], (1, 1, POINTS, 2))
    return Candidates(ports, paths, np.zeros(1), first.run)


def box_round(members: Candidates, heading: Candidates) -> Floats:
    boxes = np.vstack([members.ports.box, heading.ports.box])
    return np.concatenate([np.nanmin(boxes[:, :2], axis=0), np.nanmax(boxes[:, 2:], axis=0)])
