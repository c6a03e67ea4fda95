"""Shortest po leaders to the left and right, up to a cut: the lower part of `three_sided`.

The two sides' leaders can reach past one another, so the curve between them zigzags as it rises.
It turns at a *peak*, a leader deeper than its neighbours. Seen from the *near* side, say the left,
a cut comes in along the ray of left port p, drops down a vertical line, and leaves along the ray
of a lower right port q. The sites under it go to the ports under it.

State: P[h][p, q], the least length if the line passes through a peak, the left site of height h,
    which takes p. On the way there, R[k][p, q]: the line has k sites on its left, and p is kept for
    the next left leader beyond it.
Step: the line moves right, past site s. One of these holds:
    pass     s is above both rays, or below both.
    deepen   s takes p. The sites left of s fill a stripe from there to the next port that is kept.
    retreat  s is between the rays, and closes a stripe on the right, as in `spare_ports`.
    turn     s was a peak of the right. The sites left of s fill a stripe up to the port kept.
Peak: P[h][p, q] is R[k][p, q] plus the leader of s, or with q = 0, a single stripe that s closes.

The two sides' sweeps alternate until no peak improves.

Cost: O(n m^3) a sweep, and a sweep for each turn of the curve.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..budget import Budget
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders
from .spare_ports import Side

_PASS, _DEEPEN, _RETREAT, _TURN = range(4)


class Sweep(NamedTuple):
    near: Side
    far: Side
    #: P and R.
    peaks: Floats
    lines: Floats


def tabulate(left: Side, right: Side, budget: Budget) -> tuple[Sweep, Sweep] | None:
    """The sweeps that end at peaks of the left, and of the right. None if the budget runs out."""
    n, shape = len(left.u), (len(left.ports) + 1, len(right.ports) + 1)
    one = _sweep(left, right, np.full((n, *shape[::-1]), np.inf))
    while not budget.spent:
        budget.spend(n * (150 + sum(shape) ** 3 // 1_000))
        other = _sweep(right, left, one.peaks)
        before, one = one, _sweep(left, right, other.peaks)
        if np.array_equal(one.peaks, before.peaks):
            return one, other
    return None


def _sweep(near: Side, far: Side, turns: Floats) -> Sweep:
    """`turns` are the far side's peaks."""
    n = len(near.u)
    lines = np.full((n + 1, len(near.ports) + 1, len(far.ports) + 1), np.inf)
    ordered = np.r_[-np.inf, near.position][:, None] > np.r_[-np.inf, far.position]
    for k in range(n):
        for lengths in _steps(near, far, k, lines[k], turns[k]):
            np.minimum(lines[k + 1], lengths.min(axis=0), out=lines[k + 1], where=ordered)
    peaks: Floats = lines[-2::-1] + near.length[:, :, None]
    under = far.passed[near.by_height, None, None] < np.arange(lines.shape[2])
    peaks = np.where(under, np.inf, peaks)
    peaks[:, :, 0] = near.stripes[:, 0]
    return Sweep(near, far, peaks, lines)


def _steps(near: Side, far: Side, k: int, line: Floats, turn: Floats) -> list[Floats]:
    """R[k + 1] by each kind of step, indexed by the port that the step moves from, p and q."""
    site = far.by_height[k]
    h = near.height[site]
    above_p = np.arange(line.shape[0])[:, None] <= near.passed[site]
    above_q = np.arange(line.shape[1]) <= far.passed[site]
    waiting = np.where(above_q, line, np.inf)
    stripes = np.where(above_p.T, np.inf, near.between[h])[:, :, None]
    return [
        np.where(above_p == above_q, line, np.inf)[None],
        (waiting + near.length[h, :, None])[:, None] + stripes,
        np.where(above_p, np.inf, waiting).T[:, :, None] + far.stripes[k, :, None],
        turn.T[:, None] + stripes,
    ]


def trace(instance: Instance, own: Sweep, other: Sweep, h: int, p: int, q: int) -> list[Leaders]:
    """The leaders whose length is P[h][p, q]."""
    near, far, _, lines = own
    if q == 0:
        return near.stripe(instance, h, 0, p)
    parts = [near.leader(instance, h, p)]
    for k in reversed(range(instance.n - 1 - h)):
        h = instance.n - 1 - k
        steps = [lengths[:, p, q] for lengths in _steps(near, far, k, lines[k], other.peaks[k])]
        kind = int(np.argmin([lengths.min() for lengths in steps]))
        port = int(steps[kind].argmin())
        if kind == _DEEPEN:
            parts += [near.leader(instance, h, port), near.inside(instance, h, port, p)]
            p = port
        elif kind == _RETREAT:
            parts += far.stripe(instance, k, port, q)
            q = port
        elif kind == _TURN:
            parts += [near.inside(instance, h, port, p), *trace(instance, other, own, k, q, port)]
            break
    return parts
