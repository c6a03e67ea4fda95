"""What a candidate costs by itself: for its length, the artwork under it, and what it passes."""

from __future__ import annotations

import numpy as np

from ... import rules
from ...arrays import Bools, Floats, Ints, distinct, ranges
from ...geometry.pins import blocked_sides
from ...geometry.segments import Shapes, Singles, close_pairs, to_points
from .. import lengths, prices
from ..ground import Clutter
from ..scaled import ScaledProblem
from ..schemes import Scheme
from ..shapes.spans import jog_price
from ..tables import CLASH, GROW, PINNED, Candidates, Ports

#: The artwork is looked at this often along each em of leader.
_SAMPLES = 3
#: The cosines of twice the angle between a leader and an edge at which it begins to run along
#: it, and wholly does: about 22 and 10 degrees.
_ASKEW, _PARALLEL = 0.72, 0.93
#: A straight leader to a numeral should slope by at least this many radians.
_INCLINED = 0.25
#: To pass another site is this many times as misleading as to pass anything else.
_BY_A_DOT = 1.8
#: A leader that crosses another peak seems to point at it, so there ink counts this much more.
_ACROSS_PEAKS = 8.0


def price(scheme: Scheme, shaped: Candidates) -> Candidates:
    """Add all other costs to candidates that have only the price of their shape."""
    each = _segment_costs(scheme.scaled, shaped)
    # The last segments of a fork lie on one another, and count once.
    whole = each[:, :, :-1].sum(axis=(1, 2)) + each[:, :, -1].max(axis=1)
    cost = scheme.length_price * whole + shaped.ports.cost
    # A fork's far branches have to be long, so its nearest one counts.
    branches = shaped.lengths.sum(axis=2)
    length = np.where(branches > 0, branches, branches.max(axis=1, keepdims=True)).min(axis=1)
    too_long = np.maximum(length - scheme.long_leaders[shaped.ports.callout, shaped.ports.side], 0)
    cost += prices.TOO_LONG * scheme.length_price * too_long**1.5
    cost += _manner_costs(scheme, shaped) + scheme.price_leaders(shaped)
    if scheme.scaled.problem.minimize == "bends":
        cost += prices.DEAR_BEND * shaped.bends
    cost += _passing_costs(scheme, shaped)
    # However dear a candidate is, it is better than a clash.
    cost = np.where(np.isfinite(cost), np.minimum(cost, CLASH / 2 + cost / 100), np.inf)
    return shaped.dearer(np.where(_stays_inside(scheme, shaped), cost, np.inf))


def clutter(scheme: Scheme, drawn: Candidates) -> Floats:
    """Return what `minimize="clutter"` adds up: all that can be told from a callout as drawn."""
    scaled = scheme.scaled
    cost = _segment_costs(scaled, drawn).sum(axis=(1, 2)) + _passing_costs(scheme, drawn)
    cost += prices.BEND * drawn.bends
    jogs = jog_price(drawn.lengths).sum(axis=(1, 2)) * (not scaled.slanted)
    return np.asarray(cost + scheme.price_places(drawn.ports) + jogs)


def _stays_inside(scheme: Scheme, shaped: Candidates) -> Bools:
    """A track may not leave the frame, or the limit. The leader of a pinned label may."""
    inside = np.ones(len(shaped), dtype=bool)
    for box in (scheme.frame, scheme.limit):
        if box is not None:
            beyond = (shaped.paths < box[:2] - 1e-9) | (shaped.paths > box[2:] + 1e-9)
            inside &= ~beyond.any(axis=(1, 2, 3))
    return np.asarray(inside | (shaped.ports.index == PINNED))


def _segment_costs(scaled: ScaledProblem, shaped: Candidates) -> Floats:
    """Price each segment's length, and the artwork under it."""
    cost = shaped.lengths.copy()
    if scaled.ground.clutter is not None and (real := cost > 0).any():
        weight = _ACROSS_PEAKS if scaled.on_peaks else 1.0
        starts, ends = shaped.paths[:, :, :-1][real], shaped.paths[:, :, 1:][real]
        cost[real] += _artwork_under(scaled.ground.clutter, starts, ends, cost[real], weight)
    return cost


def _artwork_under(
    raster: Clutter, starts: Floats, ends: Floats, length: Floats, weight: float
) -> Floats:
    count = np.ceil(length * min(_SAMPLES, 1 / raster.cells.size.min())).astype(np.int64)
    dx, dy = (ends - starts).T
    twice_the_angle = (dx * dx - dy * dy) / length**2, 2 * dx * dy / length**2
    table = np.array([*starts.T, dx / count, dy / count, *twice_the_angle], dtype=np.float32)
    x, y, dx, dy, cosine, sine = np.repeat(table, count, axis=1)
    step = ranges(0 * count, count)[1].astype(np.float32) + 0.5
    cost, grain_cosine, grain_sine = raster.at(x + dx * step, y + dy * step)
    along = (grain_cosine * cosine + grain_sine * sine - _ASKEW) / (_PARALLEL - _ASKEW)
    cost = weight * cost + prices.ALONG_EDGE * np.clip(along, 0, 1)
    return np.asarray(np.add.reduceat(cost, np.cumsum(count) - count) * length / count)


def _manner_costs(scheme: Scheme, shaped: Candidates) -> Floats:
    """Price leaders that do not leave a line of pins, or meet a numeral, as such leaders should."""
    scaled, problem, side = scheme.scaled, scheme.scaled.problem, shaped.ports.side
    site, slope = scheme.first_sites[shaped.ports.callout], np.abs(shaped.view.slope)
    # A label stands off centre to keep its leader straight, and for no other reason.
    off_centre = np.abs(shaped.view.label_along - shaped.view.end_along) > rules.INSET / 2
    cost = np.where(off_centre & (slope > 0), 3 * prices.OFF_CENTRE, 0.0)
    # Spokes are meant to slant, and so are the leaders of numerals on an outline.
    if not scheme.spreads_labels and not (problem.round_labels and scheme.is_free):
        cost += prices.SHIFT * np.abs(shaped.view.end_along - shaped.view.site_along)
        to_a_text = scaled.slanted and not problem.round_labels
        cost += prices.SLANT_TO_ROW * ((side >= 2) & (slope > 0) & to_a_text)
    if problem.obstacles:
        cost += prices.INTO_REGION * _turns_into_region(scaled.regions[site], shaped)
    # A leader that has to bend anyway meets a pinned text at its end, and not from under it.
    from_under = (shaped.ports.index == PINNED) & (side >= 2) & (slope > np.pi / 5)
    cost += 2 * prices.BEND * from_under * (not problem.round_labels)
    if problem.round_labels and problem.leaders == "straight" and not scheme.spreads_labels:
        # In a column, level leaders are a system of their own.
        cost += prices.UNINCLINED * ((slope < _INCLINED) & (scheme.is_free | (side >= 2)))
    in_column, in_row = scaled.in_line[:, site] & (scheme.site_counts[shaped.ports.callout] == 1)
    if (pins := np.flatnonzero(in_column | in_row)).size:
        on_end = scaled.dense_row[site] & (problem.turn_labels is not False)
        astray = np.where(in_column | on_end, prices.OUT_OF_LINE, prices.OUT_OF_ROW)
        wrong_way = (side >= 2) != in_row
        cost[pins] = (astray * ((slope > 0) | wrong_way) + astray * wrong_way)[pins]
        cost[pins] += prices.OUT_OF_LINE * blocked_sides(scaled.xy, site[pins], side[pins])
    return cost


def _turns_into_region(regions: Floats, shaped: Candidates) -> Bools:
    """Say which leaders start on their region's edge and do not head away from it."""
    path, rows = shaped.paths[:, 0], np.arange(len(shaped))
    first = (shaped.lengths[:, 0] > 0).argmax(axis=1)
    step = path[rows, first + 1] - path[:, 0]
    half = (regions[:, 2:] - regions[:, :2]) / 2
    place = np.nan_to_num((path[:, 0] - regions[:, :2] - half) / half)
    axis = np.abs(place).argmax(axis=1)
    outward = np.sign(place[rows, axis]) * step[rows, axis] > 0.6 * np.hypot(*step.T)
    return np.asarray((np.abs(place[rows, axis]) > 0.9) & ~outward)


def closeness(distance: Singles | Floats, least: float, times: Floats | float = 1) -> Floats:
    """Return the price of a distance, under `least` of which no white is left."""
    lack = np.clip(1 - distance / lengths.COMFORT, 0, 1)
    return np.asarray(prices.CLOSE * times * lack + prices.MERGED * (distance < least))


def approach(distance: Singles | Floats, apart: Floats) -> Floats:
    """Return from 0 to 1 how much nearer things come than they were at their start."""
    return np.asarray(np.clip((0.98 - distance / np.maximum(apart, 1e-9)) / 0.3, 0, 1))


def needed(scaled: ScaledProblem, apart: Floats) -> Floats:
    """Return the clearance that must be kept between things that start this far apart."""
    apart = np.where(apart < lengths.ONE_POINT, lengths.TOUCH, apart)
    return np.asarray(np.clip(apart - 1e-4, 0, max(scaled.hard_gap - 1e-4, lengths.TOUCH)))


def _passing_costs(scheme: Scheme, shaped: Candidates) -> Floats:
    """Price passing dots, texts and obstacles. To meet a dot or an obstacle is infinitely dear."""
    scaled, segments = scheme.scaled, shaped.segments
    fixed, dots = scaled.dots
    reach = max(lengths.COMFORT, scaled.hard_gap)
    segment, dot, distance = close_pairs(segments.shapes, dots, reach + scaled.radii.max())
    site, owner = fixed[dot], segments.owner[segment]
    step = segments.start[segment] - scaled.xy[site]
    apart = np.abs(step).max(axis=1)
    # A leader pays only for coming nearer to a dot than its site already is.
    true_distance = to_points(segments.shapes, segment, scaled.xy[site])
    nearer = approach(true_distance, np.hypot(*step.T)) * (apart >= lengths.ONE_POINT / 10)
    each = closeness(distance - scaled.radii[site], 1.5 * scaled.line_width, _BY_A_DOT) * nearer
    foreign = scheme.label_of_site[site] != shaped.ports.callout[owner]
    each[(distance < needed(scaled, apart)) & foreign & (apart >= lengths.ONE_POINT)] = np.inf
    cost = np.bincount(owner, each, len(shaped)).astype(float)

    if len(fixed) < len(scaled.xy):
        cost += prices.CROSSES_PART * _parts_crossed(scheme, shaped)
    if len(scaled.ground.texts):
        cost += prices.STRIKES_TEXT * strikes_text(scaled, shaped)
        segment, _, distance = close_pairs(
            segments.shapes, scaled.ground.lettering, lengths.COMFORT
        )
        cost += np.bincount(segments.owner[segment], closeness(distance, -np.inf), len(shaped))
    if scaled.ground.obstacle_edges is not None:
        cost += _obstacle_costs(scaled, shaped, reach)
        cost[meets_obstacle(scheme, shaped.ports)] = np.inf
    return cost


def _parts_crossed(scheme: Scheme, shaped: Candidates) -> Floats:
    """Count the other labelled parts that each leader passes right by a spot of."""
    (part, spots), segments, count = (
        scheme.scaled.part_spots,
        shaped.segments,
        len(scheme.scaled.xy),
    )
    segment, spot, _ = close_pairs(segments.shapes, spots, lengths.COMFORT)
    owner, site = segments.owner[segment], part[spot]
    foreign = scheme.label_of_site[site] != shaped.ports.callout[owner]
    crossings = distinct(owner[foreign] * count + site[foreign])
    return np.bincount(crossings // count, minlength=len(shaped)).astype(float)


def strikes_text(scaled: ScaledProblem, shaped: Candidates) -> Bools:
    """Say whether each leader meets one of the figure's texts, but for one that its site is in."""
    segments, ground = shaped.segments, scaled.ground
    segment, text, _ = close_pairs(segments.shapes, ground.lettering, scaled.line_width)
    box = ground.texts[text] + GROW * (scaled.line_width + lengths.TOUCH)
    start = segments.start[segment]
    starts_in_it = ((start >= box[:, :2]) & (start <= box[:, 2:])).all(axis=1)
    struck = segments.owner[segment[~starts_in_it]]
    return np.asarray(np.bincount(struck, minlength=len(shaped)) > 0)


def _obstacle_costs(scaled: ScaledProblem, shaped: Candidates, reach: float) -> Floats:
    assert scaled.ground.obstacle_edges is not None
    (edges, obstacle), segments = scaled.ground.obstacle_edges, shaped.segments
    segment, edge, distance = edges.near(segments.shapes, reach)
    owner = segments.owner[segment]

    def room_at(points: Floats, obstacles: Ints) -> Floats:
        distinct, which = np.unique(points @ (1, 1j), return_inverse=True)
        rooms = [scaled.ground.room(point.real, point.imag, reach) for point in distinct.tolist()]
        return np.reshape(rooms, (len(distinct), len(scaled.problem.obstacles)))[which, obstacles]

    # An obstacle blocks neither a site nor a pinned label that lies in it.
    room = room_at(segments.start[segment], obstacle[edge])
    pinned = np.flatnonzero(shaped.ports.index[owner] == PINNED)
    at_end = room_at(shaped.ports.end[owner[pinned]], obstacle[edge[pinned]])
    room[pinned[at_end <= 1e-3]] = 0
    each = np.where(distance < needed(scaled, room), np.inf, 0)
    each += closeness(distance, scaled.line_width) * (distance < 0.98 * room)
    cost = np.zeros(len(shaped))
    np.maximum.at(cost, owner[room > 1e-3], each[room > 1e-3])
    return cost


def meets_obstacle(scheme: Scheme, ports: Ports) -> Bools:
    """Say which labels lie on an obstacle. A pinned label may, and so may a port with no label."""
    ground, meets = scheme.scaled.ground, np.zeros(len(ports), dtype=bool)
    if ground.obstacle_edges is None:
        return meets
    written = np.array([site.label is not None for site in scheme.scaled.problem.sites])
    counts = written[scheme.first_sites[ports.callout]] | scheme.is_group[ports.callout]
    inner = ports.box - GROW * lengths.TOUCH
    rows = np.flatnonzero(
        counts & (ports.index != PINNED) & (inner[:, 2:] > inner[:, :2]).all(axis=1)
    )
    meets[rows] = ground.in_obstacle((inner[rows, :2] + inner[rows, 2:]) / 2)
    meets[rows[ground.obstacle_edges[0].near(Shapes.of_boxes(inner[rows]), 0)[0]]] = True
    return meets
