"""What two candidates cost together. From `prices.CLASH` up, they exclude each other."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.segments import Shapes, Singles, close_pairs
from . import prices
from .costs import TOUCH, closeness, needed
from .setting import ONE_POINT, Setting
from .table import PINNED, Candidates

_Priced = tuple[Ints, Ints, Floats]


def pair_costs(setting: Setting, first: Candidates, second: Candidates) -> Floats:
    """A matrix, with a row for each of the first."""
    over_second, over_first = _leaders_by_labels(first, second), _leaders_by_labels(second, first)
    parts = (
        _leaders_by_leaders(setting, first, second),
        over_second,
        (over_first[1], over_first[0], over_first[2]),
        _labels_by_labels(setting, first, second),
    )
    i, j, price = map(np.concatenate, zip(*parts))
    cost = np.bincount(i * len(second) + j, price, len(first) * len(second)).astype(float)
    cost = cost.reshape(len(first), len(second))
    if setting.has_lines:
        cost += prices.SWAPPED_IN_LINE * _out_of_order(first, second)
    if not setting.problem.generates_ports:
        single = np.array([not port.shared for port in setting.problem.ports] + [False, False])
        index = first.ports.index[:, None]
        cost += prices.CLASH * ((index == second.ports.index) & single[index])
    return cost


def clashes(setting: Setting, layout: Candidates) -> Ints:
    """For each candidate, how many of the others it excludes."""
    cost = pair_costs(setting, layout, layout)
    np.fill_diagonal(cost, 0)
    return np.asarray((cost >= prices.CLASH).sum(axis=1))


def _leaders_by_leaders(setting: Setting, first: Candidates, second: Candidates) -> _Priced:
    (ours, our_owner, _), (theirs, their_owner, _) = first.segments, second.segments
    i, j, distance = close_pairs(ours, theirs, max(prices.COMFORT, setting.hard_gap))
    return our_owner[i], their_owner[j], segment_costs(setting, first, i, second, j, distance)


def segment_costs(
    setting: Setting, first: Candidates, i: Ints, second: Candidates, j: Ints, distance: Singles
) -> Floats:
    """Of segment i of the first with segment j of the second, which are this far apart."""
    price = np.full(len(i), prices.CLASH)
    # Most of the pairs cross, and need no more thought.
    rest = np.flatnonzero((distance > 0) | setting.has_twins)
    i, j, distance = i[rest], j[rest], distance[rest]
    (ours, _, our_start), (theirs, _, their_start) = first.segments, second.segments
    apart = np.abs(our_start[i] - their_start[j]).max(axis=1)
    cosine = (ours.table[7:9, i] * theirs.table[7:9, j]).sum(axis=0)
    parallel = np.abs(cosine) > 0.97
    one, other = ours.bounds[:, i], theirs.bounds[:, j]
    beside = (np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2])).max(axis=0)
    times = 1 + parallel * np.clip(beside, 0, 20) / prices.ALONGSIDE
    # Leaders pay only for coming nearer than their sites are, or for staying as near.
    near = closeness(distance, 2 * setting.line_width, times) * (
        parallel | (distance < 0.98 * apart)
    )
    near = np.where(distance < needed(setting, apart), prices.CLASH, near)
    if setting.has_twins:
        # Leaders from one point have to touch there, and may if they then part.
        at_start = _begins(ours, i, our_start[i]) & _begins(theirs, j, our_start[i])
        near[at_start & (apart < ONE_POINT) & (cosine < 0.99)] = 0
    price[rest] = near
    return price


def _begins(segments: Shapes, which: Ints, points: Floats) -> Bools:
    table = segments.table[:, which]
    return np.asarray(np.abs(table[:2] - table[4:6] - points.T).max(axis=0) < 2 * ONE_POINT)


def _leaders_by_labels(first: Candidates, second: Candidates) -> _Priced:
    (segments, owner, starts), (labels, holder) = first.segments, second.labels
    i, j, distance = close_pairs(segments, labels, prices.COMFORT)
    price = np.where(distance < TOUCH, prices.CLASH, closeness(distance, 0.1))
    if PINNED in second.ports.index:
        # A label pinned over a site cannot keep that site's leader out.
        box = second.ports.box[holder[j]]
        price[((starts[i] > box[:, :2] - TOUCH) & (starts[i] < box[:, 2:] + TOUCH)).all(axis=1)] = 0
    return owner[i], holder[j], price


def _out_of_order(first: Candidates, second: Candidates) -> Bools:
    """Which pairs on one side are not in the order of their sites, which stand in a line."""
    across, site, label, end = first.from_side[:4, :, None].astype(np.float32) - second.from_side[
        :4, None
    ].astype(np.float32)
    in_line = (np.abs(across) < 0.3) & (first.ports.side[:, None] == second.ports.side)
    return np.asarray(in_line & ((site * label < 0) | (site * end < 0)))


def _labels_by_labels(setting: Setting, first: Candidates, second: Candidates) -> _Priced:
    (ours, our_owner), (theirs, their_owner) = first.labels, second.labels
    i, j, distance = close_pairs(ours, theirs, prices.NEIGHBOURS)
    i, j = our_owner[i], their_owner[j]
    step = first.from_side[:, i] - second.from_side[:, j]
    _, site_along, _, along, slope = step
    nearness = 1 - distance / prices.NEIGHBOURS

    tight = prices.TIGHT * np.maximum(1 - distance / (0.98 * prices.BREATH), 0)
    run_on = prices.RUN_ON * np.maximum(1 - distance / prices.ROW_BREATH, 0)
    in_row = (first.ports.side[i] >= 2) & ~first.ports.turned[i] & ~second.ports.turned[j]
    flush = first.run[i] == second.run[j]
    price = np.where(flush, np.where(in_row, run_on, tight), tight + prices.RAGGED * nearness)
    price += prices.SWAPPED * (along * site_along < 0)
    price += prices.MIXED * (first.ports.turned[i] != second.ports.turned[j])
    if setting.slanted:
        price += prices.CONVERGING * nearness * np.maximum(-np.sign(along) * slope - 0.05, 0)
    jostling = prices.JOSTLING * np.maximum(1 - distance / prices.BESIDE, 0)
    price = np.where(first.ports.side[i] == second.ports.side[j], price, jostling)
    movable = (first.ports.index[i] != PINNED) | (second.ports.index[j] != PINNED)
    return i, j, np.where((distance < -TOUCH / 4) & movable, prices.CLASH, price)
