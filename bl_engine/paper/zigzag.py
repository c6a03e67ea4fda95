"""Shortest po leaders to the left and right, up to a cut. This is our own, for `three_sided`.

With spare ports, leaders to opposite sides can reach past one another. No straight line parts them
then, and the curve between them zigzags as it rises. It turns at a *peak*, a leader that reaches
further from its side than its neighbours do.

Call one side *near*, say the left, and the other *far*. In the near side's view, the "y rank" of
a site grows towards that side, and its ports count from the bottom of the frame up. A *cut* comes
in level with left port p, drops down a vertical line, and leaves level with a lower right port q.
The sites under the cut go to the ports under it.

        p +---------+
          |         | line
          |         +---------+ q

State: P[h][p, q] is the least length under a cut whose line passes through a peak: the left site
    of y rank h, which takes port p. On the way there, L[k][p, q] is the least length if the line
    has k sites on its left, and port p is kept for the next left leader beyond it.
Step: the line moves right, past site s. One of these holds:
    pass     s is above both ports, or below both.
    deepen   s takes p. The sites left of s fill a stripe from there to the next port that is kept.
    retreat  s is between the two ports, and closes a stripe on the right, as in `spare_ports`.
    turn     s was a peak of the right. The sites left of s fill a stripe up to the port kept.
Peak: P[h][p, q] is L[k][p, q] plus the leader of s. With q = 0, it is one stripe that s closes.

A turn needs the other side's peaks, so the two sides' sweeps alternate until no peak improves.

Cost: O(n m^3) for a sweep, with n sites and m ports, and one sweep for each turn of the curve.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..budget import Budget
from ..grid.leaders import Leaders
from .spare_ports import StripedSide

_PASS, _DEEPEN, _RETREAT, _TURN = range(4)


class ZigzagTable(NamedTuple):
    """The tables of the cuts that end at a peak of the near side."""

    near: StripedSide
    far: StripedSide
    #: These are P and L.
    peaks: Floats
    lines: Floats


def fill_tables(
    left: StripedSide, right: StripedSide, budget: Budget
) -> tuple[ZigzagTable, ZigzagTable] | None:
    """Return the left side's table and the right side's, or None if the budget runs out."""
    n, rows, columns = left.site_count, left.port_count + 1, right.port_count + 1
    left_table = _sweep(left, right, far_peaks=np.full((n, columns, rows), np.inf))
    while not budget.spent:
        budget.spend(n * (150 + (rows + columns) ** 3 // 1_000))
        peaks_before = left_table.peaks
        right_table = _sweep(right, left, left_table.peaks)
        left_table = _sweep(left, right, right_table.peaks)
        if np.array_equal(left_table.peaks, peaks_before):
            return left_table, right_table
    return None


def _sweep(near: StripedSide, far: StripedSide, far_peaks: Floats) -> ZigzagTable:
    """Move the line from the near side to the far one, and fill L and then P."""
    lines = np.full((near.site_count + 1, near.port_count + 1, far.port_count + 1), np.inf)
    p_above_q = np.r_[-np.inf, near.port_x][:, None] > np.r_[-np.inf, far.port_x]
    for k in range(near.site_count):
        for lengths in _lengths_by_step(near, far, k, lines[k], far_peaks[k]):
            np.minimum(lines[k + 1], lengths.min(axis=0), out=lines[k + 1], where=p_above_q)

    # The site of y rank h has n - 1 - h sites on its left, so the lines are read backwards.
    peaks: Floats = lines[-2::-1] + near.leader_length[:, :, None]
    site_below_q = far.ports_before[near.by_y, None, None] < np.arange(far.port_count + 1)
    peaks = np.where(site_below_q, np.inf, peaks)
    peaks[:, :, 0] = near.stripe_length[:, 0]
    return ZigzagTable(near, far, peaks, lines)


def _lengths_by_step(
    near: StripedSide, far: StripedSide, k: int, line: Floats, far_peak: Floats
) -> list[Floats]:
    """Return L[k + 1] by each kind of step, indexed by the port that it moves from, p and q."""
    site = far.by_y[k]
    y_rank = near.y_rank[site]
    above_p = np.arange(near.port_count + 1)[:, None] <= near.ports_before[site]
    above_q = np.arange(far.port_count + 1) <= far.ports_before[site]
    # Only a site above q is still without a leader.
    site_is_free = np.where(above_q, line, np.inf)
    near_stripes = np.where(above_p.T, np.inf, near.inside_length[y_rank])[:, :, None]

    passing = np.where(above_p == above_q, line, np.inf)[None]
    deepening = (site_is_free + near.leader_length[y_rank, :, None])[:, None] + near_stripes
    between_ports = np.where(above_p, np.inf, site_is_free)
    retreating = between_ports.T[:, :, None] + far.stripe_length[k, :, None]
    turning = far_peak.T[:, None] + near_stripes
    return [passing, deepening, retreating, turning]


def draw(table: ZigzagTable, far_table: ZigzagTable, h: int, p: int, q: int) -> list[Leaders]:
    """Draw the leaders whose length is P[h][p, q]."""
    near, far, n = table.near, table.far, table.near.site_count
    if q == 0:
        return near.draw_stripe(h, 0, p)
    parts = [near.draw_leader(h, p)]
    for k in reversed(range(n - 1 - h)):
        y_rank = n - 1 - k
        steps = _lengths_by_step(near, far, k, table.lines[k], far_table.peaks[k])
        by_kind = [lengths[:, p, q] for lengths in steps]
        kind = int(np.argmin([lengths.min() for lengths in by_kind]))
        port = int(by_kind[kind].argmin())
        if kind == _DEEPEN:
            parts += [near.draw_leader(y_rank, port), near.draw_inside(y_rank, port, p)]
            p = port
        elif kind == _RETREAT:
            parts += far.draw_stripe(k, port, q)
            q = port
        elif kind == _TURN:
            return [*parts, near.draw_inside(y_rank, port, p), *draw(far_table, table, k, q, port)]
    return parts
