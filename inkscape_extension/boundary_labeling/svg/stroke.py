"""The outline of a stroke, as rings to be filled by the nonzero rule.

An open line is walked there and back, so its caps are joins of half a turn. At each join the
outline follows tangents of the pen's circle: one corner for a miter, two for a square cap, and
several for a round join. Dashes are ignored: a leader should not slip between them.
"""

from __future__ import annotations

import numpy as np

from .plane import Floats

_ROUND_STEP = np.pi / 8


def outline(
    points: Floats, closed: bool, radius: float, cap: str, join: str, miter_limit: float
) -> list[Floats]:
    """Return the rings round a polyline that is drawn with a pen of this radius."""
    z = points[:, 0] + 1j * points[:, 1]
    z = z[np.r_[True, np.abs(np.diff(z)) > radius * 1e-6]]
    if len(z) > 1 and closed and abs(z[0] - z[-1]) <= radius * 1e-6:
        z = z[:-1]
    if len(z) == 1:
        if cap not in ("round", "square"):
            return []
        z, closed = np.r_[z, z + radius * 1e-3], False
    rings = []
    for walk in (z, z[::-1]) if closed else (np.r_[z, z[-2:0:-1]],):
        step = np.roll(walk, -1) - walk
        step[step == 0] = 1
        leaving = step / np.abs(step)
        arriving = np.roll(leaving, 1)
        turn = np.angle(leaving / arriving)
        ends = np.zeros(len(walk), dtype=bool)
        ends[[0, len(z) - 1]] = not closed
        turn[ends | (turn < 1e-9 - np.pi)] = np.pi

        smooth = np.abs(turn) < _ROUND_STEP
        mitred = smooth | (join.startswith("miter") & (np.cos(turn / 2) * miter_limit >= 1))
        corners = np.where(mitred, 1, np.ceil(turn / _ROUND_STEP) * (join == "round"))
        corners[ends] = {"round": 8, "square": 2}.get(cap, 0)
        # On the inside of a bend, the corner serves only if it stays within both segments.
        room = np.minimum(np.abs(step), np.abs(np.roll(step, 1))) / 2
        corners = np.where(turn < 0, radius * np.tan(-turn / 2) <= room, corners).astype(int)

        # Without a corner, the outline cuts across, or on the inside passes through the vertex.
        counts = np.where(corners > 0, corners, np.where(turn < 0, 3, 2))
        at = np.repeat(np.arange(len(walk)), counts)
        rank = np.arange(len(at)) - (np.cumsum(counts) - counts)[at]
        tangent, count = corners[at] > 0, counts[at]
        angle = turn[at] * np.where(tangent, (rank + 0.5) / count, rank / np.maximum(count - 1, 1))
        pivot = (count == 3) & (rank == 1)
        reach = np.where(tangent, 1 / np.cos(turn[at] / count / 2), ~pivot)
        ring = walk[at] - 1j * arriving[at] * np.exp(1j * angle) * radius * reach
        rings.append(np.stack([ring.real, ring.imag], axis=1))
    return rings
