"""Leaders in bulk, as arrays. Both a list of candidates and a layout take this form.

A leader runs from its site along the normal axis to its *track*, along the track to its
*position*, and along the normal axis to the side. A `po` leader has its track through its
site. A leader whose port is NONE stands for a site that is left without one.

    side |
    port +-------+              The *shift* is the length along the track.
         |       | track        The *depth* is the track's distance from the side.
         |       +----o site
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Bools, Ints
from .instance import TOUCH, Instance
from .walls import Walls

NONE = -1
_NOWHERE = np.array([1, 1, -1, -1])[:, None] << 30


class Leaders:
    """A table with a column for each leader. Its rows are site, port, position and track.

    A *layout* is such a table with exactly one column for each site, in the order of the sites.
    """

    def __init__(self, instance: Instance, table: Ints) -> None:
        self.instance = instance
        self.table = table
        self.site: Ints = table[0]
        self.port: Ints = table[1]
        self.position: Ints = table[2]
        self.track: Ints = table[3]

    @classmethod
    def of(
        cls, instance: Instance, site: Ints, port: Ints, position: Ints, track: Ints | None = None
    ) -> Leaders:
        """Make leaders from their columns. With no `track`, they are po leaders."""
        if track is None:
            track = instance.xy[site, instance.port_side[port] // 2]
        return cls(instance, np.array([site, port, position, track], dtype=np.int64))

    @classmethod
    def missing(cls, instance: Instance) -> Leaders:
        """Return the layout in which no site has a leader."""
        table = np.zeros((4, instance.n), dtype=np.int64)
        table[0], table[1] = np.arange(instance.n), NONE
        return cls(instance, table)

    @classmethod
    def join(cls, instance: Instance, parts: Sequence[Leaders]) -> Leaders:
        tables = [np.empty((4, 0), dtype=np.int64), *(part.table for part in parts)]
        return cls(instance, np.concatenate(tables, axis=1))

    def __len__(self) -> int:
        return len(self.site)

    def __getitem__(self, rows: Ints | Bools) -> Leaders:
        return Leaders(self.instance, self.table[:, rows])

    def replaced(self, others: Leaders) -> Leaders:
        """Return this layout with the leaders of some sites exchanged for these."""
        table = self.table.copy()
        table[:, others.site] = others.table
        return Leaders(self.instance, table)

    def under(self, instance: Instance) -> Leaders:
        """Return the same leaders, held to the gaps of another instance."""
        return self if instance is self.instance else Leaders(instance, self.table)

    @cached_property
    def lacking(self) -> int:
        """The number of columns that stand for a site without a leader."""
        return len(self.port) - int(np.count_nonzero(self.drawn))

    def without(self, sites: Ints | Bools) -> Leaders:
        """Return this layout with no leader for these sites."""
        return self.replaced(Leaders.missing(self.instance)[sites])

    @cached_property
    def drawn(self) -> Bools:
        return np.not_equal(self.port, NONE)

    @cached_property
    def side(self) -> Ints:
        return np.concatenate([self.instance.port_side, [0]])[self.port]

    @cached_property
    def normal(self) -> Ints:
        """The site's coordinate on the normal axis."""
        return self.instance.xy[self.site, self.side // 2]

    @cached_property
    def along(self) -> Ints:
        """The site's coordinate along the side."""
        return self.instance.xy[self.site, 1 - self.side // 2]

    @cached_property
    def shift(self) -> Ints:
        """The length of the segment that is parallel to the side."""
        return np.asarray(np.abs(self.along - self.position) * self.drawn)

    @cached_property
    def depth(self) -> Ints:
        """The distance of the track from the side."""
        return np.asarray(np.abs(self.track - self.instance.edge[self.side]) * self.drawn)

    @cached_property
    def length(self) -> Ints:
        length: Ints = np.abs(self.normal - self.track) * self.drawn + self.shift + self.depth
        return length

    @cached_property
    def two_bends(self) -> Bools:
        return np.not_equal(self.track, self.normal) & self.drawn

    @cached_property
    def bends(self) -> Ints:
        return (self.shift > 0).astype(np.int64) + self.two_bends

    @cached_property
    def slot(self) -> Ints:
        """A number that no two leaders of a layout can share: the port, or a cell of it."""
        instance = self.instance
        count = len(instance.port_side)
        cell = self.position // cell_width(instance)[self.side // 2] + 1
        cell = cell * np.append(instance.shared, False)[self.port]
        return np.where(self.drawn, self.port + cell * count, -1 - self.site)

    @cached_property
    def points(self) -> Ints:
        """The site, the two bends and the port, indexed by point, axis and leader."""
        normal = np.array([self.normal, self.track, self.track, self.instance.edge[self.side]])
        along = np.array([self.along, self.along, self.position, self.position])
        return np.where(self.side < 2, np.stack([normal, along], 1), np.stack([along, normal], 1))

    @cached_property
    def path(self) -> Ints:
        """The points that must stay clear. Twins share their first, so it is left out."""
        points, twins = self.points.copy(), np.flatnonzero(self.instance.twin[self.site])
        for row in twins:
            corners = points[:, :, row]
            moved = (corners != corners[0]).any(axis=1)
            corners[~moved] = corners[0] + np.clip(
                corners[np.argmax(moved)] - corners[0], -TOUCH, TOUCH
            )
        return points

    @cached_property
    def segments(self) -> Ints:
        """Boxes x0, y0, x1, y1, indexed by segment, bound and leader."""
        start, end = self.path[:-1], self.path[1:]
        boxes = np.concatenate([np.minimum(start, end), np.maximum(start, end)], axis=1)
        return np.where(self.drawn, boxes, _NOWHERE)

    @cached_property
    def label_boxes(self) -> Ints:
        """Boxes x0, y0, x1, y1, indexed by bound and leader."""
        instance, axis = self.instance, self.side // 2
        half, depth = instance.label_half[axis, self.site], instance.label_depth[axis, self.site]
        near = instance.edge[self.side] - depth * (1 - self.side % 2)
        upright = np.array([near, self.position - half, near + depth, self.position + half])
        boxes = np.where(axis == 0, upright, upright[[1, 0, 3, 2]])
        return np.where(self.drawn & (half > 0), boxes, _NOWHERE)

    def as_walls(self) -> Walls:
        """Return the segments as walls, which other leaders must keep clear of."""
        real = (self.segments[:, :2] < self.segments[:, 2:]).any(axis=1)
        segment, row = np.nonzero(real)
        return Walls(self.segments[segment, :, row].astype(float), self.site[row])


def cell_width(instance: Instance) -> Ints:
    """Return, by normal axis, a length of side within which no two leaders can end."""
    least = TOUCH if instance.n == 0 else 2 * instance.label_half.min(axis=1)
    return np.asarray(np.maximum(np.broadcast_to(least, 2), TOUCH))
