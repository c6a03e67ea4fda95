"""The obstacles of one frame as walls, with the coordinates at which their outlines turn."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, distinct
from ..geometry.obstacles import Outline
from .walls import FAR, Walls, merge_intervals


class Obstacles:
    """All the obstacles of the frame [0, size]. As owners of walls they count from `first`."""

    def __init__(self, outlines: list[Outline], first: int, size: Ints, gap: int) -> None:
        self.outlines = outlines
        edges = np.concatenate([np.empty((0, 4)), *(outline.edges for outline in outlines)])
        counts = [len(outline.edges) for outline in outlines]
        owner = np.repeat(first + np.arange(len(outlines)), counts)
        self.walls = Walls(edges, owner)
        low, high = np.minimum(edges[:, :2], edges[:, 2:]), np.maximum(edges[:, :2], edges[:, 2:])
        near = ((high > -gap) & (low < size + gap)).all(axis=1)
        #: Those that a leader can come within the gap of.
        self.near_walls = Walls(edges[near], owner[near])
        self.slanted = bool((low < high)[near].all(axis=1).any())
        self.outside = bool((low < 0).any() or (high > size).any())
        turns = [_extremes(edges, owner, axis) for axis in (0, 1)]
        #: By axis, the coordinates near the frame at which an outline turns back.
        self.extremes = tuple(
            distinct(values[(values > -gap) & (values < end + gap)].astype(np.int64))
            for values, end in zip(turns, size)
        )
        self._shadows: dict[tuple[int, int, int], tuple[Floats, Floats]] = {}

    def __len__(self) -> int:
        return len(self.outlines)

    def shadows(self, axis: int, low: int, high: int) -> tuple[Floats, Floats]:
        """Return the sorted, disjoint intervals along `axis` in which a band meets an obstacle.

        The band reaches from `low` to `high` across the axis.
        """
        if (axis, low, high) not in self._shadows:
            first, last = merge_intervals(*self.walls.shadows(axis, low, high))
            # Between the shadows of two edges the band is wholly free, or wholly covered.
            for start, stop in zip(np.r_[-FAR, last], np.r_[first, FAR]):
                middle = np.array([[(start + stop) // 2, low]])[:, :: 1 - 2 * axis]
                if any(len(o.near(middle, 0)) and o.covers(*middle[0]) for o in self.outlines):
                    first, last = np.r_[first, start], np.r_[last, stop]
            self._shadows[axis, low, high] = merge_intervals(first, last)
        return self._shadows[axis, low, high]


def _extremes(edges: Floats, owner: Ints, axis: int) -> Floats:
    """Return where an outline turns back along `axis`, or ends. `owner` must be sorted."""
    following = np.arange(1, len(edges) + 1)
    last = following == np.searchsorted(owner, owner, "right")
    following[last] = np.searchsorted(owner, owner[last])
    heading = np.sign(edges[:, axis + 2] - edges[:, axis])
    carries_on = (edges[:, 2:] == edges[following, :2]).all(axis=1)
    carries_on &= heading * heading[following] > 0
    return np.concatenate([edges[~carries_on, axis + 2], edges[following[~carries_on], axis]])
