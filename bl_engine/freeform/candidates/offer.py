"""A callout's candidates: its ports, joined to its sites in the shape asked for, and priced."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ..shapes import SHAPES
from ..shapes.spans import Spans
from . import prices
from .costs import label_costs, leader_costs, manner_costs, passing_costs
from .ports import is_clear, on_outline, on_page, on_their_side, ports_for, poses
from .setting import OUTWARD, Setting
from .table import Candidates, Ports

_GOLDEN = (5**0.5 - 1) / 2
#: How many neighbours' places a callout is offered, and with how many tracks each.
_NEARBY, _TRACKS = 9, 8


def offer(setting: Setting, sites: tuple[int, ...], count: int, reach: float) -> Candidates:
    """From about `count` ports within `reach`: the _likeliest, and ever fewer of the others."""
    starts = setting.points([point for site in sites for point in setting.starts(site)])
    ports = ports_for(setting, sites, starts, reach)
    ports = replace(ports, cost=ports.cost + prices.OFF_PAGE * ~on_page(setting, ports))
    if len(ports) > count:
        ports = ports[_likeliest(setting, ports, starts, count)]
    if not setting.problem.sites[sites[0]].pinned:
        ports = replace(ports, cost=ports.cost + label_costs(setting, ports))
    # Where ports are few, each is tried with many tracks.
    copies = (
        1 if setting.slanted or setting.problem.leaders == "po" else count // max(len(ports), 1)
    )
    ports = ports[np.tile(np.arange(len(ports)), min(max(copies, 1), 24))]
    detours = spread_out(len(ports))
    if copies <= 1 and len(sites) == 1:
        detours[np.arange(len(ports)) % 3 > 0] = np.nan
    elif len(sites) > 1:
        detours **= 2  # The bar of a fork belongs by its label.
    found = joined(setting, sites, ports, detours)
    return found.distinct() if copies > 1 else found


def offer_nearby(
    setting: Setting, sites: tuple[int, ...], layout: Candidates, row: int
) -> Candidates:
    """At the places of the labels round this one, and nearer in, so that they can change places."""
    ports = layout.ports
    side = int(ports.side[row])
    apart = np.abs(ports.end - ports.end[row]).sum(axis=1)
    near = np.argsort(np.where(layout.drawn & (ports.side == side), apart, np.inf), kind="stable")
    near = near[: min(_NEARBY, int((layout.drawn & (ports.side == side)).sum()))]
    pose = next(poses(setting, sites[0], side))
    across, along = ports.end[near, side // 2], ports.end[near, 1 - side // 2]
    across, along = (
        np.r_[across, across[[0, 0]]],
        np.r_[along, along[0] + np.array([-1, 1]) * prices.BREATH / 2],
    )
    found = [pose.at(across, along)]
    if setting.on_outline:
        found[0] = found[0][is_clear(setting, pose, across, along, 1)]
        inner = on_outline(setting, pose, setting.xy[list(sites)], along)
        found.append(inner[inner.end[:, side // 2] % 2 == 0])
    found = [own[on_their_side(setting, sites[0], own)] for own in found]
    places = Ports.join(found)
    places = replace(places, cost=places.cost + label_costs(setting, places))
    copies = 1 if setting.slanted or setting.problem.leaders == "po" else _TRACKS
    rows = np.r_[np.tile(np.arange(len(found[0])), copies), len(found[0]) : len(places)]
    detours = np.where(rows < len(found[0]), spread_out(len(rows)) ** 0.5, np.nan)
    return joined(setting, sites, places[rows], detours).distinct()


def spread_out(count: int) -> Floats:
    """Numbers from 0 to 1, of which any stretch covers the interval evenly."""
    return np.asarray(np.arange(count) * _GOLDEN % 1, dtype=float)


def _likeliest(setting: Setting, ports: Ports, starts: Floats, count: int) -> Ints:
    """Judged by the shortest leader to each, with a look at the artwork under it."""
    dx, dy = np.abs(ports.end[:, None] - starts).transpose(2, 0, 1)
    length = np.hypot(dx, dy) if setting.slanted else dx + dy
    level = np.minimum(dx, dy).min(axis=1) == 0
    guess = length.min(axis=1) + ports.cost - 8 * level + 6 * (ports.side >= 2) * ~level
    order = np.argsort(guess, kind="stable")
    sure, rest = order[: count // 2], order[count // 2 :]
    # The chance of being kept falls with the rank.
    luck = spread_out(len(rest)) * (np.arange(len(rest)) + count)
    return np.sort(np.r_[sure, rest[np.argsort(luck, kind="stable")[: count - len(sure)]]])


def joined(
    setting: Setting, sites: tuple[int, ...], ports: Ports, detours: Floats | None = None
) -> Candidates:
    """The candidates that end at these ports and meet no obstacle or dot."""
    starts = np.stack([_start(setting, site, ports) for site in sites], axis=1)
    routes = routed(setting, starts, ports, detours)
    return priced(setting, sites, *routes, shared=len(sites) > 1)


def _start(setting: Setting, site: int, ports: Ports) -> Floats:
    """For each port, the spot of a part from which the leader is best."""
    spots = setting.points(setting.starts(site))
    if len(spots) == 1:
        return np.broadcast_to(spots, (len(ports), 2))
    step, rows = ports.end[:, None] - spots, np.arange(len(ports))
    level = step[rows, :, 1 - ports.side // 2] == 0
    behind = step[rows, :, ports.side // 2] * OUTWARD[ports.side, None] <= 0
    guess = np.abs(step).sum(axis=2) + np.linspace(0, 1, len(spots)) - 5 * level + 1e6 * behind
    return np.asarray(spots[guess.argmin(axis=1)])


def routed(
    setting: Setting, starts: Floats, ports: Ports, detours: Floats | None
) -> tuple[Ports, Floats, Floats]:
    """Each route's port, polylines, and the price of its shape. `starts` is by port and site."""
    problem = setting.problem
    upright, sign = (ports.side >= 2)[:, None], OUTWARD[ports.side, None]
    # On an outline a slanted leader aims at the middle of a round label, but for a fork's.
    aimed = problem.round_labels and setting.slanted and setting.on_outline and starts.shape[1] == 1
    end = (ports.box[:, :2] + ports.box[:, 2:]) / 2 if aimed else ports.end
    shouldered = ~upright | problem.round_labels if not aimed else np.zeros_like(upright)

    def from_side(points: Floats) -> tuple[Floats, Floats]:
        x, y = points[..., 0], points[..., 1]
        return np.where(upright, y, x) * sign, np.where(upright, x, y)

    start = from_side(starts)
    ahead = np.flatnonzero((from_side(ports.end[:, None])[0] > start[0]).all(axis=1))
    detours = np.full(len(ports), np.nan) if detours is None else detours
    parts = (*start, *from_side(end[:, None]), prices.SHOULDER * shouldered, detours[:, None])
    routes = SHAPES[problem.leaders](
        Spans(*(np.asarray(part[ahead], dtype=float) for part in parts))
    )
    row = ahead[routes.port]
    paths = routes.paths * np.stack([sign[row], np.ones_like(sign[row])], axis=2)[:, :, None]
    paths = np.where(upright[row, :, None, None], paths[..., ::-1], paths)
    return ports[row], _to_rim(paths, ports.box[row]) if aimed else paths, routes.cost


def _to_rim(paths: Floats, box: Floats) -> Floats:
    """Polylines that ran to the middle of their label stop at the ellipse that fills its box."""
    end, half = paths[:, :, -1:], (box[:, 2:] - box[:, :2])[:, None, None] / 2
    within = np.hypot(*np.moveaxis((paths - end) / np.maximum(half, 1e-9), 3, 0))
    outside = np.maximum((within > 1).sum(axis=2) - 1, 0)[..., None, None]
    last = np.take_along_axis(paths, outside, axis=2)
    inner = np.take_along_axis(paths, np.minimum(outside + 1, paths.shape[2] - 1), axis=2)
    # Solve |a + t d| = 1, in the ellipse's own units, for the segment that enters it.
    a, d = ((part / np.maximum(half, 1e-9)) for part in (last - end, inner - last))
    dd, ad, aa = ((p * q).sum(axis=3, keepdims=True) for p, q in ((d, d), (a, d), (a, a)))
    share = (-ad - np.sqrt(np.maximum(ad * ad - dd * (aa - 1), 0))) / np.maximum(dd, 1e-12)
    return np.where((within > 1)[..., None], paths, last + (inner - last) * share)


def priced(
    setting: Setting,
    sites: tuple[int, ...],
    ports: Ports,
    paths: Floats,
    shape_cost: Floats,
    shared: bool,
) -> Candidates:
    """Those of these routes that meet no obstacle or dot, with their costs."""
    across = ports.end[np.arange(len(ports)), ports.side // 2]
    run = np.rint(across * 16).astype(np.int64) * 4 + ports.side
    found = Candidates(ports, paths, shape_cost + ports.cost, run)
    cost = leader_costs(setting, paths, shared) + passing_costs(setting, sites, found)
    if len(sites) == 1:
        cost += manner_costs(setting, sites[0], found)
    if setting.problem.minimize == "bends":
        cost += prices.DEAR_BEND * found.bends
    return found.dearer(cost)[np.isfinite(cost)]
