"""Between candidates, in ems, and the public `Leader`, in the problem's own units."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ...arrays import Floats
from ...model import SIDES, Frame, Leader, Point
from ..shapes.spans import jog_price
from . import prices
from .costs import clutter
from .offer import priced
from .setting import Setting
from .table import GENERATED, PINNED, POINTS, Callout, Candidates, Ports


def leaders_of(setting: Setting, callout: Callout, chosen: Candidates) -> Iterator[Leader]:
    """One for each site of a callout with one label. `chosen` is its one candidate."""
    ports, first = chosen.ports, callout.sites[0]
    own = setting.problem.sites[first]
    side, port = SIDES[ports.side[0]], max(int(ports.index[0]), GENERATED)
    box = own.pinned or (frame_of(setting, ports.box[0]) if own.label else None)
    price = float(clutter(setting, callout.sites, chosen).sum())
    for site, path in zip(callout.sites, chosen.paths[0]):
        points = _restored(setting, callout.sites, port, path)
        if site == first:
            turned, wrap = bool(ports.turned[0]), int(ports.wrap[0])
            yield Leader(site, port, side, points, box, turned, wrap, clutter=round(price, 6))
        else:
            yield Leader(site, port, side, points, joins=first)


def frame_of(setting: Setting, box: Floats) -> Frame:
    return Frame(*(box * setting.em + np.tile(setting.origin, 2)).tolist())


def _restored(setting: Setting, sites: Sequence[int], port: int, path: Floats) -> tuple[Point, ...]:
    """A coordinate that belongs to a site, the frame or the port is restored exactly."""
    problem, frame = setting.problem, setting.problem.frame
    known = [point for site in sites for point in setting.starts(site)]
    known += [(frame.left, frame.top), (frame.right, frame.bottom)]
    if port != GENERATED:
        known += [(problem.ports[port].position,) * 2]
    exact = np.array(known, dtype=float)
    points = path * setting.em + setting.origin
    same = np.abs(path[:, None] - setting.points(exact)) < 1e-9
    for axis in (0, 1):
        own = exact[same[..., axis].argmax(axis=1), axis]
        points[:, axis] = np.where(same[..., axis].any(axis=1), own, points[:, axis])
    return tuple((x, y) for (x, y), _ in groupby(points.tolist()))


def candidate_of(setting: Setting, sites: tuple[int, ...], leaders: Sequence[Leader]) -> Candidates:
    """The leaders of one callout as a candidate, or none if they meet an obstacle or a dot."""
    lines = [[*leader.points, *leader.points[-1:] * POINTS][:POINTS] for leader in leaders]
    paths = setting.points(lines).reshape(1, len(leaders), POINTS, 2)
    first, ports = leaders[0], port_of(setting, sites[0], leaders[0])
    bends = sum(leader.bends for leader in leaders)
    lengths = np.hypot(*np.diff(paths, axis=2).T)
    shape = prices.BEND * bends + jog_price(lengths).sum() * (not setting.slanted)
    shape += prices.SECOND_BEND * (first.bends > 1) + prices.TURNED * first.turned
    return priced(setting, sites, ports, paths, np.array([shape]), shared=False)


def port_of(setting: Setting, site: int, leader: Leader) -> Ports:
    side, end = SIDES.index(leader.side), setting.points(leader.points[-1])
    box = setting.box(leader.label) if leader.label else np.tile(end[0], 2)
    if leader.label and setting.problem.round_labels:
        # The leader may have stopped at the rim, and not at the middle of the box's near edge.
        end = (box[None, :2] + box[None, 2:]) / 2
        end[0, side // 2] = box[side // 2 + 2 * (1 - side % 2)]
    index = GENERATED if setting.problem.generates_ports else leader.port
    index = PINNED if setting.problem.sites[site].pinned else index
    indices, wraps, turned = (np.array([value]) for value in (index, leader.wrap, leader.turned))
    return Ports(np.array([side]), end, box[None], indices, wraps, turned, np.zeros(1))
