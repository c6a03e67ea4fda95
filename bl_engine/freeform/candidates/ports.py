"""Where a callout's label may stand: on the outline, on the frame, at marked ports, or pinned.

Generated ports lie on a lattice that all callouts share, so that their labels can stand flush and
evenly spaced. To it each callout adds the ports that are level with its own sites.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from ...model import SIDES
from . import prices
from .setting import OUTWARD, Setting
from .table import GENERATED, PINNED, Ports

#: The least distance from a site to its label on an outline.
_SHORTEST = 1.3
#: How far from the end of a text its leader arrives, if not at the middle.
_INSET = 1.0
#: So much paper parts one figure from the next.
_OPEN = 3.0
#: How far beyond the outline labels may stand, in steps of the lattice.
_LAYERS = 26
#: By how many clear lines lie within it: only every so manyth line is used.
_STRIDES = np.array([1] * 3 + [2] * 6 + [4] * 8 + [8])
#: A label's margins may overhang the page by this much, at its ends and above and below.
_OVERHANG = np.array([0.3, -0.05])


@dataclass(frozen=True)
class Pose:
    """A way for a label to stand on a side. `offset` is from its leader's end to its middle."""

    side: int
    depth: float
    breadth: float
    offset: float = 0.0
    wrap: int = 0
    turned: bool = False
    cost: float = 0.0

    def bounds(self, across: Floats, along: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Left, top, right and bottom, where its leader ends at these coordinates."""
        near = across - self.depth * (self.side % 2 == 0)
        first = along + self.offset - self.breadth / 2
        if self.side < 2:
            return near, first, near + self.depth, first + self.breadth
        return first, near, first + self.breadth, near + self.depth

    def at(self, across: Floats, along: Floats, cost: Floats | float = 0.0) -> Ports:
        across, along = np.broadcast_arrays(across, along)
        count = len(along)
        return Ports(
            np.full(count, self.side),
            np.stack((across, along) if self.side < 2 else (along, across), axis=1),
            np.stack(self.bounds(across, along), axis=1),
            np.full(count, GENERATED),
            np.full(count, self.wrap),
            np.full(count, self.turned),
            np.zeros(count) + cost + self.cost,
        )


NO_PORTS = Pose(0, 0, 0).at(np.empty(0), np.empty(0))


def poses(setting: Setting, site: int, side: int, crowded: bool = False) -> Iterator[Pose]:
    """The plainest first. A label may stand on end on request, in a dense row, or if `crowded`."""
    problem, own = setting.problem, setting.problem.sites[site]
    turn = problem.turn_labels
    may_turn = turn is True or (turn == "auto" and (crowded or bool(setting.dense_row[site])))
    cost = prices.OTHER_SIDE * (own.prefers not in (None, SIDES[side]))
    for wrap, size in enumerate([own.label, *own.wraps]):
        width, height = setting.size(size).tolist()
        price = cost + prices.WRAPPED * (wrap > 0)
        if side < 2:
            yield Pose(side, width, height, wrap=wrap, cost=price)
            continue
        if may_turn and wrap == 0:
            yield Pose(side, width, height, turned=True, cost=price + prices.TURNED)
        if turn is True:
            continue
        price += prices.ABOVE_OR_BELOW * (width > 1.5 * height or not problem.round_labels)
        yield Pose(side, height, width, wrap=wrap, cost=price)
        if width > 3.5 * _INSET and problem.generates_ports:
            for share in (1, -1, 0.5, -0.5)[: 4 if width > 8 * _INSET else 2]:
                offset = share * (width / 2 - _INSET)
                yield Pose(side, height, width, offset, wrap, cost=price + prices.OFF_CENTRE)


def ports_for(setting: Setting, sites: tuple[int, ...], starts: Floats, reach: float) -> Ports:
    """`starts` are the points from which leaders may come. `reach` is how far to look sideways."""
    if (pinned := setting.problem.sites[sites[0]].pinned) is not None:
        return _round_pinned(setting.box(pinned), starts)
    if not setting.problem.generates_ports:
        return _marked(setting, sites[0], starts)
    find = on_outline if setting.on_outline else on_frame
    sides = set.intersection(*(set(setting.sides(site)) for site in sites))
    found = [
        find(setting, pose, starts, _positions(setting, pose, starts, reach))
        for side in sorted(sides) or setting.sides(sites[0])
        for pose in poses(setting, sites[0], side)
    ]
    ports = Ports.join(found)
    return ports[on_their_side(setting, sites[0], ports)]


def on_their_side(setting: Setting, site: int, ports: Ports) -> Bools:
    """Where only some sides were asked for, labels stand beyond the site's figure on those."""
    sides = setting.sides(site)
    if len(sides) == 4 or not setting.on_outline:
        return np.ones(len(ports), dtype=bool)
    edges = np.array([_edge_of_figure(setting, site, k) if k in sides else 0 for k in range(4)])
    across = ports.end[np.arange(len(ports)), ports.side // 2]
    return np.asarray(OUTWARD[ports.side] * across >= edges[ports.side])


def _edge_of_figure(setting: Setting, site: int, side: int) -> float:
    """Straight out from the site, where the first stretch of open paper begins."""
    axis, sign, reach = side // 2, OUTWARD[side], prices.HOLLOW_REACH
    start = sign * setting.xy[site, axis]
    out = start + np.arange(0, sign * setting.extent[axis + 2 * (side % 2)] - start + 1, 0.25)
    level = np.full(len(out), setting.xy[site, 1 - axis])

    def inked(depth: float, breadth: float, offset: float) -> Bools:
        strip = Pose(side, depth, breadth, offset).bounds(sign * out, level)
        return setting.taken.area(*strip) > 0

    # White with ink on both hands is the inside of a part that is drawn in lines.
    solid = inked(_OPEN, 0, 0) | (
        inked(0, reach, reach / 2) & inked(0, reach, -reach / 2) & inked(1e6, 0, 0)
    )
    return float(out[np.r_[~solid[:-1], True].argmax()])


def step_of(setting: Setting) -> float:
    """Between the lattice's lines. It is coarser in a figure that is very large for its type."""
    return float(np.ceil(np.max(setting.extent[2:] - setting.extent[:2]) / 150 + 1e-9))


def _positions(setting: Setting, pose: Pose, starts: Floats, reach: float) -> Floats:
    levels = starts[:, 1 - pose.side // 2]
    in_column = pose.side < 2 or pose.turned or setting.problem.round_labels
    step = setting.pitch / 3 if in_column else 1.0
    if pose.offset and not setting.slanted:
        return np.unique(levels)
    reach *= 0.2 if pose.offset else 1
    middle, half = (levels.max() + levels.min()) / 2, np.ptp(levels) / 2 + reach
    places = np.arange(np.ceil((middle - half) / step), (middle + half) / step)
    # Far from the site a label is part of a packed run, and only every third place is of use.
    near = np.abs(places * step - middle) < np.ptp(levels) / 2 + 14
    lattice = np.r_[places[near | (places % 3 == 0)] * step, middle]
    return np.unique(np.r_[levels, lattice[np.abs(lattice[:, None] - levels).min(axis=1) > 0.05]])


def on_outline(setting: Setting, pose: Pose, starts: Floats, along: Floats) -> Ports:
    """At each position, the first lines on which the label is clear, and ever fewer beyond."""
    axis, sign, step = pose.side // 2, OUTWARD[pose.side], step_of(setting) / 2
    nearest = float((sign * starts[:, axis]).min()) + _SHORTEST
    outermost = sign * setting.extent[axis + 2 * (pose.side % 2)]
    lines = np.arange(np.ceil(nearest / step), outermost / step + _LAYERS, dtype=np.int64)
    across = (sign * lines * step)[:, None]
    free = is_clear(setting, pose, across, along, 1)
    strides = _STRIDES.take(np.cumsum(free, axis=0), mode="clip")
    line, position = np.nonzero(free & (lines[:, None] & strides - 1 == 0))
    return pose.at(across[line, 0], along[position])


def is_clear(setting: Setting, pose: Pose, across: Floats, along: Floats, times: float) -> Bools:
    """Whether labels miss all that is drawn, by this many times their margins."""
    margins = np.full(4, prices.MARGIN)
    margins[(2, 0, 3, 1)[pose.side]] = prices.NEAR_MARGIN
    margins *= times * np.array([-1, -1, 1, 1])
    bounds = (bound + margin for bound, margin in zip(pose.bounds(across, along), margins))
    return np.equal(setting.taken.area(*bounds), 0)


def on_page(setting: Setting, ports: Ports) -> Bools:
    page = np.array([-np.inf, -np.inf, np.inf, np.inf]) if setting.page is None else setting.page
    overhang = np.where(ports.turned[:, None], _OVERHANG[::-1], _OVERHANG)
    overhang = overhang * (not setting.problem.round_labels)
    inside = (ports.box[:, :2] >= page[:2] - overhang) & (ports.box[:, 2:] <= page[2:] + overhang)
    return np.asarray(inside.all(axis=1))


def on_frame(setting: Setting, pose: Pose, starts: Floats, along: Floats) -> Ports:
    axis, frame = pose.side // 2, setting.frame
    low, high = frame[1 - axis], frame[3 - axis]
    margin = min(0.5, (high - low) / 4)
    level = np.isin(along, starts[:, 1 - axis])
    along = along[level | ((along >= low + margin) & (along <= high - margin))]
    return pose.at(frame[[axis + 2 * (pose.side % 2)]], along)


def _marked(setting: Setting, site: int, starts: Floats) -> Ports:
    problem, found = setting.problem, [NO_PORTS]
    pin, others = problem.sites[site].port, {other.port for other in problem.sites}
    for side in setting.sides(site):
        axis, levels = side // 2, starts[:, 1 - side // 2]
        indices, places = [], []
        for index, port in enumerate(problem.ports):
            free = index not in others or port.shared if pin is None else index == pin
            if port.side == SIDES[side] and free:
                ends = (port.position, port.position if port.end is None else port.end)
                low, high = np.sort(setting.points(np.repeat(ends, 2))[:, 1 - axis])
                places.append(_within(low, high, levels, setting.pitch / 3))
                indices += [index] * len(places[-1])
        along = np.concatenate([np.empty(0), *places])
        inside = (along > setting.frame[1 - axis]) & (along < setting.frame[3 - axis])
        for pose in poses(setting, site, side):
            ports = pose.at(setting.frame[[axis + 2 * (side % 2)]], along)
            ports.index[:] = indices
            found.append(ports[inside])
    return Ports.join(found)


def _within(low: float, high: float, levels: Floats, step: float) -> Floats:
    """The positions to try on one port. One that all but touches a site's level is moved to it."""
    step *= max(1, (high - low) // (200 * step))
    places = np.r_[low, high, np.arange(np.ceil(low / step), high / step) * step]
    level = levels[(levels >= low - 1e-5) & (levels <= high + 1e-5)]
    apart = np.abs(places[:, None] - level).min(axis=1, initial=1) > 1e-5
    return np.unique(np.r_[places[apart], level])


def _round_pinned(box: Floats, starts: Floats) -> Ports:
    """The middle of each edge, or the point level with a site if that is nearly the same."""
    found = []
    for side in range(4):
        axis = side // 2
        low, high = box[1 - axis], box[3 - axis]
        middle, levels = (low + high) / 2, starts[:, 1 - axis]
        slack = 0.3 if side < 2 else max(0.3, (high - low) / 2 - _INSET)
        along = np.r_[middle, levels[np.abs(levels - middle) < slack]]
        ports = Pose(side, 0, 0, cost=prices.ABOVE_OR_BELOW * axis).at(
            box[[axis + 2 * (1 - side % 2)]], along
        )
        ports.box[:], ports.index[:] = box, PINNED
        found.append(ports)
    return Ports.join(found)
