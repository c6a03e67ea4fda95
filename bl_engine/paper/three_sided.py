"""Shortest po leaders to three sides: two corners of `spare_ports`, standing on a `zigzag`.

Rotate so that the sides are the left, the top and the right. In a shortest layout, a staircase
parts the top's leaders from each neighbour's. (Otherwise the box that some leader spans holds a
site bound for an adjacent side. Then two or three sites can trade sides, each pushing a row of
leaders along by one ray, which shortens the layout and crosses nothing.)

The lowest top leader parts the two corners. Going down the left and right ports, stop at the first
leader that reaches past one of the other side, and take the deepest of that side so far. This is
the zigzag's last peak, and what lies above its cut belongs to the corners.

State: the lowest top leader, from height j to port t; and the peak, of height h, with its cut p, q.
Length: that leader + P[h][p, q] + each corner's table T, entered at the peak's line and height j.
    A staircase has to get round the two given leaders, so it first runs straight: under the top
    leader, or in the peak's own corner perhaps up beside the peak.
Cost: O(n^2 m^3) time and O(n^2 m^2) memory, as for one corner.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Floats
from ..budget import Budget
from ..geometry.grid import Instance
from ..grid_leaders.leaders import Leaders
from ..search.graph import Outcome
from . import spare_ports, zigzag
from .one_sided import shortest
from .spare_ports import Corner, Side


class _Half(NamedTuple):
    """The top with the left, or with the right."""

    corner: Corner
    sweep: zigzag.Sweep
    #: By h, the staircase's run up beside that peak.
    beside: Floats


class _Junction(NamedTuple):
    length: float
    #: The half that has the peak. Top ports count towards its corner.
    near: int
    j: int
    t: int
    h: int
    p: int
    q: int


def applies(instance: Instance) -> bool:
    counts = np.bincount(instance.port_side)
    most = int(counts.max(initial=0)) + 1
    # The tables, and the three arrays of one step of the zigzag.
    states = 3 * (instance.n * most) ** 2 + 3 * most**3
    return np.count_nonzero(counts) == 3 and states <= spare_ports.MAX_STATES


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """As `two_sided.solve`."""
    halves = _halves(instance, budget)
    if halves is None:
        return Outcome(None, 0, False)
    junctions: list[_Junction] = []
    for j in range(instance.n + 1):
        if budget.spent:
            return Outcome(None, 0, False)
        budget.spend(instance.n * (40 + len(instance.port_side) ** 3 // 15_000))
        under = [_run(half.corner, j) for half in halves]
        junctions += [_best_junction(halves, under, near, j) for near in (0, 1)]
    best, top = min(junctions), halves[0].corner.top
    layouts = [_trace(instance, halves, best)] if np.isfinite(best.length) else []
    # With every leader on the top, there is no peak.
    if len(top.ports) >= instance.n:
        layouts.append(shortest(instance, top.by_u, top.ports))
    if not layouts:
        return Outcome(None, INF, True)
    layout = min(layouts, key=lambda leaders: leaders.length.sum())
    return Outcome(Leaders.missing(instance).replaced(layout), int(layout.length.sum()), True)


def _halves(instance: Instance, budget: Budget) -> list[_Half] | None:
    """None if the budget runs out."""
    top = ({0, 1, 2, 3} - set(instance.port_side.tolist())).pop() ^ 1
    flanks = (2, 3) if top < 2 else (0, 1)
    left, right = (Side(instance, flank, top) for flank in flanks)
    halves = []
    for flank, sweep in zip(flanks, zigzag.tabulate(left, right, budget) or ()):
        corner = spare_ports.tabulate(Side(instance, top, flank), sweep.near, budget)
        if corner is None:
            return None
        mirrored = corner.mirrored()
        beside = np.array([_run(mirrored, h) for h in range(instance.n)])
        halves.append(_Half(corner, sweep, beside))
    return halves or None


def _passing(top: Side, j: int) -> int:
    """The least i from which a staircase can rise past a top leader at height j. At n is none."""
    return top.rank.item(top.by_height[j]) + 1 if j < len(top.u) else 0


def _run(corner: Corner, j: int) -> Floats:
    """As T[i, j][p, q], but the site at height j has taken top port p, wherever that is."""
    top, right, table = corner
    n, columns, first = len(top.u), right.reach.item(j) + 1, _passing(top, j)
    run = np.full((n + 1, len(top.ports) + 1, len(right.ports) + 1), np.inf)
    for i in reversed(range(n + 1)):
        if i < n:
            run[i, :, :columns] = right.rise(j, i, run[i + 1, :, :columns].T).T
        if i >= first:
            up = table[i, min(j + 1, n)][:, :columns]
            np.minimum(run[i, : len(up), :columns], up, out=run[i, : len(up), :columns])
    return run


def _entries(half: _Half, under: Floats, j: int) -> tuple[Floats, Floats]:
    """The peak's own corner by h, t and p: running under the top leader, and beside the peak."""
    top, right, _ = half.corner
    n = len(top.u)
    lower = right.rank[right.by_height] < j
    clear = np.arange(n) >= _passing(top, j)
    return (
        np.where(lower[:, None, None], under[1:], np.inf),
        np.where(clear[:, None, None], half.beside[:, min(j + 1, n)].swapaxes(1, 2), np.inf),
    )


def _best_junction(halves: list[_Half], under: list[Floats], near: int, j: int) -> _Junction:
    half = halves[near]
    top, peaks = half.corner.top, half.sweep.peaks
    # By h, then t from 1, then p or q.
    own = np.minimum(*_entries(half, under[near], j))[:, 1:]
    other = under[1 - near][:0:-1, :0:-1, : half.sweep.far.reach[j] + 1]
    if j < len(top.u):
        own += top.length[j, 1:, None]
    rest = np.full(own.shape, np.inf)
    for q in range(other.shape[2]):
        np.minimum(rest, other[:, :, q, None] + peaks[:, None, :, q], out=rest)
    total = own + rest
    h, t, p = map(int, np.unravel_index(total.argmin(), total.shape))
    q = int((other[h, t] + peaks[h, p, : other.shape[2]]).argmin())
    return _Junction(total[h, t, p], near, j, t + 1, h, p, q)


def _trace(instance: Instance, halves: list[_Half], junction: _Junction) -> Leaders:
    _, near, j, t, h, p, q = junction
    n, own, other = instance.n, halves[near], halves[1 - near]
    top = own.corner.top
    parts = zigzag.trace(instance, own.sweep, other.sweep, h, p, q)
    parts += _trace_run(instance, other.corner, n - h, j, len(top.ports) + 1 - t, q)
    under, beside = _entries(own, _run(own.corner, j), j)
    if under[h, t, p] <= beside[h, t, p]:
        parts += _trace_run(instance, own.corner, h + 1, j, t, p)
    else:
        parts += _trace_run(instance, own.corner.mirrored(), min(j + 1, n), h, p, t)
    if j < n:
        parts.append(top.leader(instance, j, t))
    return Leaders.join(instance, parts)


def _trace_run(instance: Instance, corner: Corner, i: int, j: int, p: int, q: int) -> list[Leaders]:
    top, right, table = corner
    run, above, first = _run(corner, j), min(j + 1, instance.n), _passing(top, j)
    parts: list[Leaders] = []
    while i < first or p > top.reach[i] or run[i, p, q] < table[i, above][p, q]:
        q, drawn = right.step(instance, j, i, q, run[i + 1, p])
        parts, i = parts + drawn, i + 1
    return parts + spare_ports.trace(instance, corner, i, above, p, q)
