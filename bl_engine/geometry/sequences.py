"""Packing things in a line, as near as possible to where each wants to be."""

from __future__ import annotations

import math
from collections.abc import Sequence


def pack(
    wanted: Sequence[float],
    breadths: Sequence[float],
    low: float = -math.inf,
    high: float = math.inf,
) -> list[float]:
    """Return middles from `low` to `high` at which things of these breadths stand in order.

    The sum of the distances from the `wanted` middles is the least possible. Neighbours that would
    overlap are pooled, and each pool stands at its median. So one thing in each pool does not move.

    >>> pack([0, 1, 2, 10], [3, 3, 3, 3])
    [-2.0, 1.0, 4.0, 10.0]
    """
    offsets, reached = [], 0.0
    for breadth in breadths:
        offsets.append(reached + breadth / 2)
        reached += breadth
    pools: list[list[float]] = []
    for middle, offset in zip(wanted, offsets):
        pool = [middle - offset]
        while pools and _median(pools[-1]) > _median(pool):
            pool = sorted(pools.pop() + pool)
        pools.append(pool)
    starts = [_median(pool) for pool in pools for _ in pool]
    return [
        min(max(start, low - offsets[0]), high - offsets[-1]) + offset
        for start, offset in zip(starts, offsets)
    ]


def _median(ordered: list[float]) -> float:
    return ordered[len(ordered) // 2]
