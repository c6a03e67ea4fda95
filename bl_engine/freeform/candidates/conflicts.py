"""What two candidates cost together. From `CLASH` up, they exclude each other."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.segments import Shapes, Singles, close_pairs
from .. import lengths, prices
from ..scaled import ScaledProblem
from ..schemes import Scheme
from ..tables import CLASH, PINNED, Candidates, Segments
from .costs import approach, closeness, needed

#: Two leaders that run side by side pay for being close again with each stretch of this length.
_ALONGSIDE = 6.0
#: Leaders from one point are told apart if the cosine of the angle between them is below this.
_PARTING = 0.99
#: What a clash adds. The reward for balanced sides cannot bring it below `CLASH`.
_CLASH = CLASH + 10


def pair_costs(scheme: Scheme, first: Candidates, second: Candidates) -> Singles:
    """Return a matrix with a row for each of the first. It is 0 for two of the same callout."""
    cost = _add_up(scheme, first, second, once=False)
    cost[first.ports.callout[:, None] == second.ports.callout] = 0
    return cost


def pair_matrix(scheme: Scheme, pool: Candidates) -> Singles:
    """Return `pair_costs` of candidates with themselves. They must be in order of callout."""
    cost = _add_up(scheme, pool, pool, once=True)
    cost *= pool.ports.callout[:, None] < pool.ports.callout
    return np.asarray(cost + cost.T)


def _add_up(scheme: Scheme, first: Candidates, second: Candidates, once: bool) -> Singles:
    """With `once`, only pairs whose first callout comes before the second have to be right."""
    scaled = scheme.scaled
    (our_labels, our_holder), (their_labels, their_holder) = first.labels, second.labels
    ours, theirs = first.segments, second.segments

    def near(
        shapes: Shapes, owner: Ints, others: Shapes, other_owner: Ints, reach: float
    ) -> tuple[Ints, Ints, Singles]:
        callout = first.ports.callout
        starts = np.searchsorted(callout[other_owner], callout[owner], "right") if once else None
        return close_pairs(shapes, others, reach, starts)

    reach = max(lengths.COMFORT, scaled.hard_gap)
    i, j, distance = near(ours.shapes, ours.owner, theirs.shapes, theirs.owner, reach)
    parts = [(ours.owner[i], theirs.owner[j], segment_costs(scaled, ours, i, theirs, j, distance))]

    i, j, distance = near(ours.shapes, ours.owner, their_labels, their_holder, lengths.COMFORT)
    cost = _leader_by_label(ours, i, second, their_holder[j], distance)
    parts.append((ours.owner[i], their_holder[j], cost))
    i, j, distance = near(our_labels, our_holder, theirs.shapes, theirs.owner, lengths.COMFORT)
    cost = _leader_by_label(theirs, j, first, our_holder[i], distance)
    parts.append((our_holder[i], theirs.owner[j], cost))

    i, j, distance = near(our_labels, our_holder, their_labels, their_holder, scheme.neighbourhood)
    i, j = our_holder[i], their_holder[j]
    parts.append((i, j, _label_by_label(scheme, first, i, second, j, distance)))

    i, j, cost = map(np.concatenate, zip(*parts))
    flat = np.bincount(i * len(second) + j, cost, len(first) * len(second))
    matrix = flat.astype(np.float32).reshape(len(first), len(second))
    _add_far_relations(scheme, first, second, matrix)
    return matrix


def segment_costs(
    scaled: ScaledProblem, ours: Segments, i: Ints, theirs: Segments, j: Ints, distance: Singles
) -> Floats:
    """Price segment i of ours with segment j of theirs, which are this far apart."""
    cost = np.full(len(i), _CLASH)
    # Most of the pairs cross, and need no more thought.
    rest = np.flatnonzero((distance > 0) | scaled.has_twins)
    i, j, distance = i[rest], j[rest], distance[rest]
    apart = np.maximum(*(np.abs(ours.start[i, k] - theirs.start[j, k]) for k in (0, 1)))
    cosine = sum(ours.shapes.table[k, i] * theirs.shapes.table[k, j] for k in (7, 8))
    parallel = np.abs(cosine) > 0.97
    one, other = ours.shapes.bounds.take(i, axis=1), theirs.shapes.bounds.take(j, axis=1)
    beside = (np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2])).max(axis=0)
    times = 0.5 + parallel * np.clip(beside, 0, 12) / _ALONGSIDE
    # Leaders pay for coming nearer than their sites are, and less for only staying as near.
    share = np.maximum(approach(distance, apart), 0.5 * parallel)
    near = closeness(distance, 2 * scaled.line_width, times) * share
    near = np.where(distance < needed(scaled, apart), _CLASH, near)
    if scaled.has_twins:
        # Leaders from one point have to touch there, and may if they then part.
        at_start = _begins(ours, i) & _begins(theirs, j) & (apart < lengths.ONE_POINT)
        parting = at_start & (cosine < 1 - 1e-6)
        near[parting] = prices.MERGED * (np.asarray(cosine)[parting] > _PARTING)
    cost[rest] = near
    return cost


def _begins(segments: Segments, rows: Ints) -> Bools:
    """Say which of these segments are the first of their polylines."""
    table = segments.shapes.table[:, rows]
    offset = table[:2] - table[4:6] - segments.start[rows].T
    return np.asarray(np.abs(offset).max(axis=0, initial=0) < 2 * lengths.ONE_POINT)


def _leader_by_label(
    segments: Segments, rows: Ints, labelled: Candidates, holders: Ints, distance: Singles
) -> Floats:
    cost = np.where(distance < lengths.TOUCH, _CLASH, closeness(distance, 0.08, 0.8))
    if PINNED in labelled.ports.index:
        # A label that is pinned over a site cannot keep that site's leader out.
        box, start = labelled.ports.box[holders], segments.start[rows]
        under = (start > box[:, :2] - lengths.TOUCH) & (start < box[:, 2:] + lengths.TOUCH)
        cost[under.all(axis=1) & (labelled.ports.index[holders] == PINNED)] = 0
    return cost


def _label_by_label(
    scheme: Scheme, first: Candidates, i: Ints, second: Candidates, j: Ints, distance: Singles
) -> Floats:
    # Members can dodge other leaders later, but nothing mends two blocks that overlap.
    is_block = scheme.is_group[first.ports.callout[i]] & scheme.is_group[second.ports.callout[j]]
    cost = np.where(is_block, 20 * _CLASH, _CLASH)
    both_pinned = (first.ports.index[i] == PINNED) & (second.ports.index[j] == PINNED)
    apart = np.flatnonzero((distance >= -lengths.TOUCH / 4) | both_pinned)
    i, j, distance = i[apart], j[apart], distance[apart]
    ours, theirs = first.ports, second.ports
    if (own_prices := scheme.price_neighbours(ours, i, theirs, j)) is not None:
        cost[apart] = own_prices
        return cost

    def lack(room: float) -> Floats:
        return np.asarray(np.maximum(1 - distance / (0.98 * room), 0))

    tight = prices.TIGHT * lack(scheme.breath) if scheme.breath else 0 * distance
    in_row = (ours.side[i] >= 2) & ~ours.turned[i] & ~theirs.turned[j] & (scheme.breath > 0)
    flush = np.where(in_row, prices.RUN_ON * lack(lengths.ROW_BREATH), tight)
    # Labels above and below are meant to stand in tiers.
    ragged = tight + prices.RAGGED * lack(lengths.NEIGHBOURS) * np.where(in_row, 0.3, 1)
    ragged += prices.JOSTLING * lack(lengths.BESIDE) * 0.7
    each = np.where(ours.run[i] == theirs.run[j], flush, ragged)
    each += prices.JOSTLING * scheme.spreads_labels * lack(lengths.NEIGHBOURS)
    each += prices.MIXED * (ours.turned[i] != theirs.turned[j])

    step = first.view.end_along[i] - second.view.end_along[j]
    single = ~scheme.is_group[ours.callout[i]] & ~scheme.is_group[theirs.callout[j]]
    # A lone label under a group would be read as one more of its members.
    under_group = np.where(
        step > 0, scheme.is_group[theirs.callout[j]], scheme.is_group[ours.callout[i]]
    )
    one_is_lone = scheme.is_group[ours.callout[i]] != scheme.is_group[theirs.callout[j]]
    each += 2 * prices.MISREAD * (under_group & one_is_lone) * lack(lengths.NEIGHBOURS)
    if scheme.scaled.slanted:
        converging = -np.sign(step) * (first.view.slope[i] - second.view.slope[j])
        each += prices.CONVERGING * np.maximum(converging - 0.03, 0) * single
    jostling = prices.JOSTLING * lack(1.5 * lengths.BESIDE)
    cost[apart] = np.where(ours.side[i] == theirs.side[j], each, jostling)
    cost[apart] += prices.SWAPPED * _swapped(first, i, second, j) * single
    return cost


def _swapped(first: Candidates, i: Ints, second: Candidates, j: Ints) -> Floats:
    """Say from 0 to 1 how plainly neighbours stand the other way round from their sites."""
    dx, dy, site_dx, site_dy = (
        first.paths[:, 0, point, axis][i] - second.paths[:, 0, point, axis][j]
        for point in (-1, 0)
        for axis in (0, 1)
    )
    side_by_side = np.abs(dx) > np.abs(dy)
    against = -np.where(side_by_side, site_dx * np.sign(dx), site_dy * np.sign(dy))
    # Which tier a label stands in says little about its site.
    in_tiers = ~side_by_side & (first.ports.side[i] >= 2) & (second.ports.side[j] >= 2)
    return np.asarray(np.clip(against / 0.5, 0, 1) * np.where(in_tiers, 0.4, 1))


def _add_far_relations(
    scheme: Scheme, first: Candidates, second: Candidates, cost: Singles
) -> None:
    """Add what pairs cost however far apart they stand."""
    ours, theirs, relations = first.ports, second.ports, scheme.relations

    def related(matrix: Bools) -> tuple[Ints, Ints]:
        by_candidate = (matrix[:, theirs.callout] & second.drawn)[ours.callout]
        by_candidate[~first.drawn] = False
        rows, columns = np.divmod(np.flatnonzero(by_candidate), max(len(second), 1))
        return rows, columns

    if len(scheme.own_sides) == 2:
        # Two labels on one side pay what two on opposite sides are paid.
        signs = [(each.ports.side % 2 * 2 - 1) * each.drawn for each in (first, second)]
        share = prices.UNBALANCED / 2 / len(scheme.callouts)
        cost += np.outer((share * signs[0]).astype(np.float32), signs[1].astype(np.float32))
    if relations.alike is not None:
        i, j = related(relations.alike)
        cost[i, j] += prices.UNLIKE * (ours.side[i] // 2 != theirs.side[j] // 2)
    if relations.mirrored is not None:
        i, j = related(relations.mirrored)
        cost[i, j] += 3 * prices.UNLIKE * (np.abs(ours.end[i, 1] - theirs.end[j, 1]) > 0.3)
    if relations.in_series is not None:
        i, j = related(relations.in_series)
        site_step = first.view.site_along[i] - second.view.site_along[j]
        swapped = site_step * (first.view.end_along[i] - second.view.end_along[j]) < 0
        broken = swapped | (ours.side[i] != theirs.side[j])
        cost[i, j] += prices.SERIES_BROKEN * (broken + 0.2 * (ours.run[i] != theirs.run[j]))
    if relations.follows is not None:
        i, j = related(relations.follows != 0)
        step = relations.positions(theirs.end)[j] - relations.positions(ours.end)[i]
        backwards = step * relations.follows[ours.callout[i], theirs.callout[j]] % 1 > 0.5
        cost[i, j] += prices.OUT_OF_SEQUENCE * backwards
    if relations.in_line is not None:
        i, j = related(relations.in_line)
        cost[i, j] += prices.SWAPPED_IN_LINE * _out_of_order(first, i, second, j)
    if not scheme.scaled.problem.generates_ports:
        single = np.array([not port.shared for port in scheme.scaled.problem.ports] + [False] * 2)
        index = ours.index[:, None]
        cost += np.float32(_CLASH) * ((index == theirs.index) & single[index])


def _out_of_order(first: Candidates, i: Ints, second: Candidates, j: Ints) -> Bools:
    """Say which pairs, from a line of sites along their side, are not in their sites' order."""
    ours, theirs = first.view, second.view
    in_line = np.abs(ours.site_out[i] - theirs.site_out[j]) < 0.3
    site_step = ours.site_along[i] - theirs.site_along[j]
    swapped = site_step * (ours.label_along[i] - theirs.label_along[j]) < 0
    swapped |= site_step * (ours.end_along[i] - theirs.end_along[j]) < 0
    return np.asarray(swapped & in_line & (first.ports.side[i] == second.ports.side[j]))
