"""Shortest po leaders to three sides. This is our extension of Section 2.

The paper solves three sides by outerstrings, in O(n^6) (Theorem 9). This table is smaller. It
stands two corners of `spare_ports` on a `zigzag`.

Turn the frame so that the sides are the left, the top and the right. In a shortest layout, an
xy-separating curve parts the top's leaders from those of each neighbour, as in Lemma 1 (by
Kindermann et al.). Otherwise the box that some leader spans would hold a site that goes to an
adjacent side. Two or three sites could then trade sides, each pushing a row of leaders along by
one port, which shortens the layout and crosses nothing.

        +-----------+-----------+
        |   left    |   right   |     The lowest top leader parts the two corners.
        |  corner   o  corner   |
      p +-------o               |     The last peak of the zigzag has a cut from p to q.
        |       +---------------+ q
        |        zigzag         |
        +-----------------------+

To find that peak, go down the left and right ports, and stop at the first leader that reaches past
one of the other side. Of that other side's leaders so far, the peak is the one that reaches
furthest. What lies above its cut belongs to the corners.

State: a *junction*. It is the lowest top leader, from y rank j to port t, and the peak, of y rank
    h, with its cut p, q.
Length: that leader, the zigzag's P[h][p, q], and each corner's table T, entered at the peak's line
    and at y rank j. A corner's curve has to get round the two given leaders, so it starts with a
    straight *run*. That goes under the top leader, or in the peak's own corner perhaps up beside
    the peak.
Cost: O(n^2 m^3) time and O(n^2 m^2) memory for n sites and m ports, as for one corner. That fits
    up to about 75 sites, at 1.5 ports for each.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Floats
from ..budget import Budget
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..search.graph import Outcome
from . import one_sided, spare_ports, zigzag
from .spare_ports import CornerTable, StripedSide


class _Half(NamedTuple):
    """The tables for the top with the left, or for the top with the right."""

    corner: CornerTable
    zigzag_table: zigzag.ZigzagTable
    #: For each h, these are the corner's lengths if its curve first runs up beside that peak.
    run_beside: Floats


class _Junction(NamedTuple):
    """A way to join the three tables, with the length of the whole layout."""

    length: float
    #: The index of the half that has the peak. Top ports count towards its corner.
    near: int
    top_y_rank: int
    top_port: int
    peak_y_rank: int
    near_port: int
    far_port: int


def applies(instance: Instance) -> bool:
    """Tell whether the ports are on three sides, and the tables would fit."""
    ports_by_side = np.bincount(instance.port_side)
    rows = int(ports_by_side.max(initial=0)) + 1
    tables, one_zigzag_step = 3 * (instance.n * rows) ** 2, 3 * rows**3
    fits = tables + one_zigzag_step <= spare_ports.MAX_STATES
    return np.count_nonzero(ports_by_side) == 3 and fits


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """Find a shortest layout. The outcome means the same as that of `two_sided.solve`."""
    halves = _fill_halves(instance, budget)
    if halves is None:
        return Outcome(None, 0, False)
    junctions: list[_Junction] = []
    # The y rank j = n stands for a layout with no top leader.
    for j in range(instance.n + 1):
        if budget.spent:
            return Outcome(None, 0, False)
        budget.spend(instance.n * (40 + len(instance.port_side) ** 3 // 15_000))
        runs_under = [_lengths_with_run(half.corner, j) for half in halves]
        junctions += [_best_junction(halves, runs_under, near, j) for near in (0, 1)]

    best, top = min(junctions), halves[0].corner.top
    layouts = [Leaders.join(instance, _draw(halves, best))] if np.isfinite(best.length) else []
    # A layout with every leader on the top has no peak, and so no junction.
    if top.port_count >= instance.n:
        layouts.append(one_sided.join_to_best_ports(instance, top.by_x, top.ports))
    if not layouts:
        return Outcome(None, INF, True)
    layout = min(layouts, key=lambda leaders: leaders.length.sum())
    return Outcome(Leaders.missing(instance).replaced(layout), int(layout.length.sum()), True)


def _fill_halves(instance: Instance, budget: Budget) -> list[_Half] | None:
    """Fill the tables of both halves. Return None if the budget runs out."""
    (bottom,) = {0, 1, 2, 3} - set(instance.port_side.tolist())
    top = bottom ^ 1  # Opposite sides differ in the last bit of their numbers.
    neighbours = (2, 3) if top < 2 else (0, 1)
    left, right = (StripedSide(instance, side, top) for side in neighbours)
    zigzag_tables = zigzag.fill_tables(left, right, budget)
    if zigzag_tables is None:
        return None
    halves = []
    for side, zigzag_table in zip(neighbours, zigzag_tables):
        corner = spare_ports.fill_table(StripedSide(instance, top, side), zigzag_table.near, budget)
        if corner is None:
            return None
        mirrored = corner.mirror()
        run_beside = np.array([_lengths_with_run(mirrored, h) for h in range(instance.n)])
        halves.append(_Half(corner, zigzag_table, run_beside))
    return halves


def _first_i_past(top: StripedSide, j: int) -> int:
    """Return the least i at which the curve can rise past the top site of y rank j, if any."""
    return top.x_rank.item(top.by_y[j]) + 1 if j < top.site_count else 0


def _lengths_with_run(corner: CornerTable, j: int) -> Floats:
    """Return the corner's lengths by i, p and q, if the site at y rank j has taken top port p.

    The curve runs to the right under that leader, and then rises into the corner's own table.
    """
    top, right = corner.top, corner.right
    n, columns, first_rise = top.site_count, right.last_port.item(j) + 1, _first_i_past(top, j)
    run = np.full((n + 1, top.port_count + 1, right.port_count + 1), np.inf)
    for i in reversed(range(n + 1)):
        if i < n:
            run[i, :, :columns] = right.lengths_before_step(j, i, run[i + 1, :, :columns].T).T
        if i >= first_rise:
            rising = corner.lengths[i, min(j + 1, n)][:, :columns]
            may_rise = run[i, : len(rising), :columns]
            np.minimum(may_rise, rising, out=may_rise)
    return run


def _near_corner_lengths(half: _Half, run_under: Floats, j: int) -> tuple[Floats, Floats]:
    """Return the lengths of the peak's own corner by h, t and p, for each of its two runs.

    The first run goes under the top leader, and the second goes up beside the peak.
    """
    top, near = half.corner.top, half.corner.right
    n = top.site_count
    peak_is_lower = near.x_rank[near.by_y] < j
    peak_is_past = np.arange(n) >= _first_i_past(top, j)
    run_beside = half.run_beside[:, min(j + 1, n)].swapaxes(1, 2)
    return (
        np.where(peak_is_lower[:, None, None], run_under[1:], np.inf),
        np.where(peak_is_past[:, None, None], run_beside, np.inf),
    )


def _best_junction(halves: list[_Half], runs_under: list[Floats], near: int, j: int) -> _Junction:
    """Find the best junction with its top leader at y rank j, and its peak in the half `near`."""
    half = halves[near]
    top, far, peaks = half.corner.top, half.zigzag_table.far, half.zigzag_table.peaks
    # Both corners are indexed by h, by t from 1, and by p or q. The far corner counts its sites and
    # the top ports from the other end, so those two axes are reversed.
    near_corner = np.minimum(*_near_corner_lengths(half, runs_under[near], j))[:, 1:]
    far_corner = runs_under[1 - near][:0:-1, :0:-1, : far.last_port[j] + 1]
    if j < top.site_count:
        near_corner += top.leader_length[j, 1:, None]

    far_and_zigzag = np.full(near_corner.shape, np.inf)
    for q in range(far_corner.shape[2]):
        with_this_q = far_corner[:, :, q, None] + peaks[:, None, :, q]
        np.minimum(far_and_zigzag, with_this_q, out=far_and_zigzag)
    total = near_corner + far_and_zigzag
    h, t, p = map(int, np.unravel_index(total.argmin(), total.shape))
    q = int((far_corner[h, t] + peaks[h, p, : far_corner.shape[2]]).argmin())
    return _Junction(total[h, t, p], near, j, t + 1, h, p, q)


def _draw(halves: list[_Half], junction: _Junction) -> list[Leaders]:
    """Draw the zigzag, the far corner, the near corner and the lowest top leader."""
    _, near_index, j, t, h, p, q = junction
    near, far = halves[near_index], halves[1 - near_index]
    top = near.corner.top
    n = top.site_count
    parts = zigzag.draw(near.zigzag_table, far.zigzag_table, h, p, q)
    parts += _draw_with_run(far.corner, n - h, j, top.port_count + 1 - t, q)
    under, beside = _near_corner_lengths(near, _lengths_with_run(near.corner, j), j)
    if under[h, t, p] <= beside[h, t, p]:
        parts += _draw_with_run(near.corner, h + 1, j, t, p)
    else:
        parts += _draw_with_run(near.corner.mirror(), min(j + 1, n), h, p, t)
    if j < n:
        parts.append(top.draw_leader(j, t))
    return parts


def _draw_with_run(corner: CornerTable, i: int, j: int, p: int, q: int) -> list[Leaders]:
    """Draw the leaders whose length is `_lengths_with_run(corner, j)[i, p, q]`."""
    top, right, lengths = corner
    run, first_rise = _lengths_with_run(corner, j), _first_i_past(top, j)
    above = min(j + 1, top.site_count)
    parts: list[Leaders] = []
    while i < first_rise or p > top.last_port[i] or run[i, p, q] < lengths[i, above][p, q]:
        q, drawn = right.draw_step(j, i, q, run[i + 1, p])
        parts += drawn
        i += 1
    return parts + corner.draw(i, above, p, q)
