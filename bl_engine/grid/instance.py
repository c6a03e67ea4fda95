"""A problem on an integer grid, so that every comparison is exact.

The frame becomes [0, width] x [0, height]. Sides are numbered as in `SIDES`: leaders arrive at
side s along axis s // 2, their *normal* axis, and ports are placed along the other one.
Nothing assumes general position: sites and ports may share coordinates, and sites may coincide.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from operator import sub

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..model import Problem
from .obstacles import Obstacles
from .walls import FAR, Walls, merge_intervals

#: Units along the frame's longer side. It has many divisors, so round drawings snap exactly.
GRID = 10_080_000
#: Things closer than this touch. It absorbs the rounding of files saved with eight digits.
TOUCH = 8


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem of `n` sites in grid units, as `snapping.snap` makes it.

    A narrower gap makes a new instance, which shares the arrays.

    The *owners* of walls are numbered: the sites' leaders, the obstacles, and the sites' dots.
    """

    problem: Problem
    n: int
    #: A point of the problem is `origin` plus the grid's point divided by `scale`.
    origin: Floats
    scale: float
    #: The frame's width and height.
    size: Ints
    #: Each side's coordinate on its normal axis.
    edge: Ints
    #: A row of x and y for each site.
    xy: Ints
    #: Sites that share their point with another.
    twin: Bools
    port_side: Ints
    #: The interval of each port, which is empty at a corner.
    port_low: Ints
    port_high: Ints
    #: Which ports slide, and which of those take several leaders.
    sliding: Bools
    shared: Bools
    #: Whether a site may take a port.
    allowed: Bools
    #: By normal axis and site: half of a label's extent along a side, and how far it stands out.
    label_half: Ints
    label_depth: Ints
    obstacles: Obstacles
    #: The left, top, right and bottom that labels must stay within, if there are such limits.
    label_area: tuple[int, ...] | None
    #: What stands in the frame before any leader is drawn: obstacles and dots.
    walls: Walls
    #: The gaps that a leader may have, from the one asked for down. A hard gap is all of them.
    levels: tuple[int, ...]
    #: The narrowest gap that can be read.
    floor: int
    #: By owner, the distance that a readable leader keeps whatever its gap. Only dots have one.
    dot_room: Ints
    #: By site and owner, the clearance at the widest gap. It is less where the owner stands
    #: closer than that to the site, and 0 where the leader may pass through.
    widest: Ints
    #: The gap that leaders start with, and the one that each site's leader has now.
    gap: int
    gaps: Ints

    @cached_property
    def labelled(self) -> bool:
        """Whether any label takes up room."""
        return bool(self.label_half.any())

    @cached_property
    def labels_may_be_barred(self) -> bool:
        """Whether anything outside the frame can be in a label's way."""
        return self.labelled and (self.obstacles.outside or self.label_area is not None)

    @cached_property
    def has_shared_ports(self) -> bool:
        """Whether any port takes several leaders."""
        return bool(self.shared.any())

    @cached_property
    def in_general_position(self) -> bool:
        """Whether ports are fixed and distinct, and no site is level with a port or a site."""
        if self.has_sliding_ports:
            return False
        positions: list[list[int]] = [[], [], [], []]
        for side, position in zip(self.port_side.tolist(), self.port_low.tolist()):
            positions[side].append(position)
        x, y = self.xy.T.tolist()
        for values, own in zip((y, y, x, x), positions):
            ordered = sorted(values + own)
            if min(map(sub, ordered[1:], ordered), default=TOUCH) < TOUCH:
                return False
        return True

    @cached_property
    def is_bare(self) -> bool:
        """Whether only another leader can be in a po leader's way, as in the paper's model."""
        hindered = self.obstacles or self.labelled or self.dot_room.any()
        return not hindered and int(self.gaps.max()) == TOUCH and self.in_general_position

    @cached_property
    def has_sliding_ports(self) -> bool:
        return bool(self.sliding.any())

    @cached_property
    def narrowed(self) -> bool:
        """Whether any leader has less than the gap that leaders start with."""
        return bool((self.gaps < self.gap).any())

    @cached_property
    def unreadable(self) -> bool:
        """Whether any leader may come so close to another that the two merge."""
        return bool((self.gaps < self.floor).any())

    @cached_property
    def reach(self) -> int:
        """The widest clearance that any leader keeps from anything."""
        gap = np.array(self.gaps.max(initial=TOUCH))
        return int(self._from_dot(self.dot_room, gap).max(initial=int(gap)))

    def at_gap(self, gap: int) -> Instance:
        """Return the instance with this gap for every leader."""
        if gap == self.gap and (self.gaps == gap).all():
            return self
        return replace(self, gap=gap, gaps=np.full(self.n, gap))

    def with_gaps(self, gaps: Ints) -> Instance:
        """Return the instance with a gap for each leader. Two leaders keep the smaller one."""
        return replace(self, gaps=gaps)

    def narrow(self, sites: Ints | Bools, gap: Ints | int) -> Instance:
        """Let the leaders of these sites come as close as `gap` to anything."""
        gaps = self.gaps.copy()
        gaps[sites] = np.minimum(gaps[sites], np.maximum(gap, TOUCH))
        return self if np.array_equal(gaps, self.gaps) else self.with_gaps(gaps)

    def narrow_a_level(self, sites: Ints | Bools, least: int = TOUCH) -> Instance:
        """Let the leaders of these sites have the next narrower gap, but not below `least`."""
        levels = np.unique(self.levels)
        below = levels[np.maximum(np.searchsorted(levels, self.gaps[sites]) - 1, 0)]
        return self.narrow(sites, np.maximum(below, least))

    @cached_property
    def _owner_gaps(self) -> Ints | None:
        if (self.gaps == self.levels[0]).all():
            return None
        return np.concatenate([self.gaps, np.full(len(self.dot_room) - self.n, GRID)])

    def kept(self, site: Ints | int, owner: Ints) -> Ints:
        """Return how far along the axes a site's leader keeps from an owner. It broadcasts."""
        widest: Ints = self.widest[site, owner]
        if self._owner_gaps is None:
            return widest
        gap = self.gaps[site]
        wanted = np.maximum(
            np.minimum(gap, self._owner_gaps[owner]), self._from_dot(self.dot_room[owner], gap)
        )
        return np.asarray(np.minimum(widest, wanted))

    def _from_dot(self, room: Ints, gap: Ints) -> Ints:
        """Return the distance kept from a dot, which below the floor shrinks with the gap."""
        kept: Ints = room * (np.minimum(gap, self.floor) - TOUCH) // max(self.floor - TOUCH, 1)
        return kept

    @cached_property
    def clearance(self) -> Ints:
        """The distance that is `kept`, for every site and owner."""
        return self.kept(np.arange(self.n)[:, None], np.arange(len(self.dot_room)))

    @property
    def first_dot(self) -> int:
        """The owner of the first site's dot."""
        return len(self.dot_room) - self.n

    def free_range(
        self, walls: Walls, axis: int, site: Ints, across: Ints, start: Ints | int
    ) -> tuple[Ints, Ints]:
        """Return how far a site's leader can run back and ahead along `axis`. It broadcasts.

        It runs from the point that has `start` on that axis, and `across` on the other.
        """
        site, across, start = np.broadcast_arrays(site, across, start)
        back, ahead = walls.free_range(
            self.kept, self.reach, axis, site.ravel(), across.reshape(1, -1), start.ravel()
        )
        return back.reshape(site.shape), ahead.reshape(site.shape)

    def depth(self, side: int, coordinate: Ints) -> Ints:
        """Return how far coordinates on a side's normal axis are from it, or the reverse."""
        return self.edge[side] - coordinate if side % 2 else coordinate

    def label_shadows(self, side: int, depth: int) -> tuple[Floats, Floats]:
        """Return the sorted, disjoint intervals of a side that a label this deep must keep off."""
        low, high = np.sort(self.depth(side, np.array([-TOUCH, -max(depth, TOUCH)]))).tolist()
        axis = side // 2
        first, last = self.obstacles.shadows(1 - axis, low, high)
        if (area := self.label_area) is None:
            return first, last
        if low < area[axis] or high > area[axis + 2]:
            return np.array([-FAR], dtype=float), np.array([FAR], dtype=float)
        return merge_intervals(np.r_[first, -FAR, area[3 - axis]], np.r_[last, area[1 - axis], FAR])
