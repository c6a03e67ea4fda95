"""What a candidate costs by itself: for the artwork under it, and what it passes near."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, ranges
from ...geometry.pins import blocked_sides
from ...geometry.segments import Shapes, Singles, close_pairs
from ..shapes.spans import jog_price
from . import prices
from .setting import ONE_POINT, Clutter, Setting
from .table import Candidates, Ports

#: The artwork is looked at this often along each em of leader.
_SAMPLES = 4
#: The cosines of twice the angle between a leader and an edge at which it begins to run along
#: it, and wholly does: about 22 and 10 degrees.
_ASKEW, _PARALLEL = 0.72, 0.93
#: Where nothing more is asked for, things this near still count as touching.
TOUCH = 0.004
#: What is white of a label's box, and may lie on the frame's own line.
_OUT = np.array([[-1], [-1], [1], [1]])
_MARGINS = np.array([0.4, 0.3, -0.4, -0.3])


def clutter(setting: Setting, sites: tuple[int, ...], found: Candidates) -> Floats:
    """What `minimize="clutter"` adds up: all that can be told from a callout as it is drawn."""
    lengths = found.lengths
    cost = leader_costs(setting, found.paths, False) + passing_costs(setting, sites, found)
    jogs = jog_price(lengths).sum(axis=(1, 2)) * (not setting.slanted)
    return np.asarray(cost + label_costs(setting, found.ports) + prices.BEND * found.bends + jogs)


def leader_costs(setting: Setting, paths: Floats, shared: bool) -> Floats:
    """Length and clutter. With `shared`, the polylines' last segments lie on one another."""
    ends = np.concatenate([paths[:, :, :-1], paths[:, :, 1:]], axis=3)
    cost = np.hypot(ends[..., 2] - ends[..., 0], ends[..., 3] - ends[..., 1])
    if setting.clutter is not None:
        real = cost > 0
        cost[real] += _artwork_under(setting.clutter, ends[real], cost[real])
    last = cost[:, :, -1].max(axis=1) if shared else cost[:, :, -1].sum(axis=1)
    return np.asarray(np.minimum(cost[:, :, :-1].sum(axis=(1, 2)) + last, prices.CLASH / 2))


def _artwork_under(raster: Clutter, ends: Floats, length: Floats) -> Floats:
    count = np.ceil(length * min(_SAMPLES, 1 / raster.cells.size.min())).astype(np.int64)
    if len(count) == 0:
        return length
    dx, dy = (ends[:, 2:] - ends[:, :2]).T
    twice = (dx * dx - dy * dy) / length**2, 2 * dx * dy / length**2
    table = np.array([ends[:, 0], ends[:, 1], dx / count, dy / count, *twice], dtype=np.float32)
    x, y, dx, dy, cosine, sine = np.repeat(table, count, axis=1)
    step = ranges(0 * count, count)[1].astype(np.float32) + 0.5
    cells = raster.cells
    cell = cells.index(y + dy * step, 1) * cells.shape[1] + cells.index(x + dx * step, 0)
    price, grain_cosine, grain_sine = raster.table.take(cell, axis=0).T
    along = (grain_cosine * cosine + grain_sine * sine - _ASKEW) / (_PARALLEL - _ASKEW)
    price = price + prices.ALONG_EDGE * np.clip(along, 0, 1)
    return np.asarray(np.add.reduceat(price, np.cumsum(count) - count) * length / count)


def label_costs(setting: Setting, ports: Ports) -> Floats:
    """For what lies round a label on an outline, and under one on a frame."""
    left, top, right, bottom = box = ports.box.T
    if not setting.on_outline:
        inner = box + _MARGINS[:, None]
        written = (inner[2] > inner[0]) & (inner[3] > inner[1])
        # Beside the figure's text, a label would read as a part of it.
        ink, beside = setting.ink.area(*inner), setting.text.area(*box) > 0
        covered = prices.COVERS_INK * (np.minimum(ink + (ink > 0), 4) + beside)
        return np.asarray(covered * written + prices.COVERS_TEXT * covers_text(setting, ports))

    def inked(reach: float) -> Floats:
        strips = (
            (left - reach, top, left, bottom),
            (right, top, right + reach, bottom),
            (left, top - reach, right, top),
            (left, bottom, right, bottom + reach),
        )
        return np.array([setting.taken.area(*strip) > 0 for strip in strips])

    far_end = ports.side, np.arange(len(ports))
    near, inside = inked(prices.HOLLOW_REACH), inked(1e6).all(axis=0)
    # A long, narrow part, such as a shaft that is drawn in lines, has ink near on two hands only.
    narrow = inked(prices.HOLLOW_REACH / 2)
    enclosed = near.all(axis=0) | (inside & (narrow[0] & narrow[1] | narrow[2] & narrow[3]))
    cost = prices.ENCLOSED * enclosed + prices.INSIDE * inside + prices.FACING_INK * near[far_end]
    cost += prices.MISREAD * inked(prices.BESIDE)[far_end]
    cost += prices.SNUG * (setting.taken.area(*(box + 3 * prices.MARGIN * _OUT)) > 0)
    return np.asarray(
        cost + prices.MISREAD * (setting.text.area(*(box + prices.BESIDE * _OUT)) > 0)
    )


def covers_text(setting: Setting, ports: Ports) -> Bools:
    """Whether each label, less its margins, meets one of the figure's texts."""
    inner = ports.box + _MARGINS
    written = np.flatnonzero((inner[:, 2:] > inner[:, :2]).all(axis=1))
    i, _, _ = close_pairs(Shapes.of_boxes(inner[written]), setting.lettering, 0)
    return np.isin(np.arange(len(ports)), written[i])


def manner_costs(setting: Setting, site: int, found: Candidates) -> Floats:
    """For a leader that does not leave its site, or meet its side, as such leaders should."""
    axis, slope = found.ports.side // 2, np.abs(found.from_side[4])
    in_column, in_row = setting.in_line[:, site].tolist()
    if in_column or in_row:
        on_end = setting.dense_row[site] and setting.problem.turn_labels is not False
        price = prices.OUT_OF_LINE if in_column or on_end else prices.OUT_OF_ROW
        astray = price * ((slope > 0) | (axis != in_row)) + price * (axis != in_row)
        return np.asarray(
            astray + prices.OUT_OF_LINE * blocked_sides(setting.xy, site)[found.ports.side]
        )
    if setting.problem.round_labels and setting.problem.leaders == "straight":
        return np.where(slope < prices.UNINCLINED_SLOPE, prices.UNINCLINED, 0)
    return np.where((slope > 0) & (axis == 1) & (not setting.slanted), prices.BENT_TO_ROW, 0)


def closeness(distance: Singles | Floats, least: float, times: Floats | float = 1) -> Floats:
    """The price of a distance, under `least` of which no white is left."""
    lack = np.clip(1 - distance / prices.COMFORT, 0, 1)
    return np.asarray(prices.CLOSE * times * lack * lack + prices.MERGED * (distance < least))


def needed(setting: Setting, apart: Floats) -> Floats:
    """The clearance that must be kept between things that start this far apart."""
    apart = np.where(apart < ONE_POINT, TOUCH, apart)
    return np.asarray(np.clip(0.999 * apart, 0, max(0.999 * setting.hard_gap, TOUCH)))


def passing_costs(setting: Setting, sites: tuple[int, ...], found: Candidates) -> Floats:
    """For passing dots, texts and obstacles. Infinite where it meets a dot or an obstacle."""
    segments, owner, starts = found.segments
    fixed, dots, radii = setting.dots
    reach = max(prices.COMFORT, setting.hard_gap)
    i, j, distance = close_pairs(segments, dots, reach + radii.max(initial=0))
    apart = np.abs(starts[i] - setting.xy[fixed[j]]).max(axis=1)
    i, j, distance, apart = (part[apart >= ONE_POINT] for part in (i, j, distance, apart))
    # A leader pays only for coming nearer to a dot than its site already is.
    white = distance - radii[j]
    price = closeness(white, 1.5 * setting.line_width) * (distance < 0.98 * apart)
    barred = (distance < needed(setting, apart)) & ~np.isin(fixed[j], sites)
    cost = np.bincount(owner[i], price, len(found)).astype(float)
    cost[owner[i[barred]]] = np.inf
    cost += prices.STRIKES_TEXT * strikes_text(setting, found)
    i, _, distance = close_pairs(segments, setting.lettering, prices.COMFORT)
    cost += np.bincount(owner[i], closeness(distance, -np.inf, 2), len(found))
    if setting.edges is not None:
        cost += _obstacle_costs(setting, found, reach)
    return cost


def strikes_text(setting: Setting, found: Candidates) -> Bools:
    """Whether each leader meets one of the figure's texts, other than one that its site is in."""
    segments, owner, starts = found.segments
    i, text, _ = close_pairs(segments, setting.lettering, setting.line_width)
    box = setting.texts[text] + np.array([-1, -1, 1, 1]) * (setting.line_width + TOUCH)
    within = ((starts[i] >= box[:, :2]) & (starts[i] <= box[:, 2:])).all(axis=1)
    return np.isin(np.arange(len(found)), owner[i[~within]])


def _obstacle_costs(setting: Setting, found: Candidates, reach: float) -> Floats:
    assert setting.edges is not None
    (edges, obstacle), (segments, owner, starts) = setting.edges, found.segments
    i, edge, distance = edges.near(segments, reach)
    points, which = np.unique(starts[i] @ (1, 1j), return_inverse=True)
    rooms = [setting.room(np.array([p.real, p.imag]), reach) for p in points.tolist()]
    room = np.reshape(rooms, (len(points), len(setting.problem.obstacles)))[which, obstacle[edge]]
    # An obstacle does not block a site that lies in it.
    outside = room > 1e-3
    i, distance, room = i[outside], distance[outside], room[outside]
    price = np.where(distance < needed(setting, room), np.inf, 0)
    price += closeness(distance, setting.line_width) * (distance < 0.98 * room)
    cost = np.zeros(len(found))
    np.maximum.at(cost, owner[i], price)

    labels, owner = found.labels
    inner = found.ports.box[owner] + np.array([1, 1, -1, -1]) * TOUCH
    cost[owner[edges.near(Shapes.of_boxes(inner), 0)[0]]] = np.inf
    x, y = labels.table[:2].astype(float)
    cost[owner[setting.obstacles.area(x, y, x, y) > 0]] = np.inf
    return cost
