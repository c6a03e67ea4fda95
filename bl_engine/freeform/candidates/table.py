"""Candidates in bulk. Each is a callout's polylines, its label's box and its cost.

A *callout* is what one label serves: a site, or the sites of a fork. A layout is a list with one
candidate for each callout.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.segments import Shapes
from .prices import MISSING

#: Every polyline has this many points. One with fewer bends repeats some.
POINTS = 4
#: The port of a leader that ends at a generated one, or at its pinned label.
GENERATED, PINNED = -1, -2
NO_RUN = 1 << 40


@dataclass(frozen=True)
class Callout:
    """The sites that one label serves, and its group. A group's heading has no sites."""

    sites: tuple[int, ...]
    group: str = ""


@dataclass(frozen=True, eq=False)
class Ports:
    """Places for a label. Each has the point at which its leader ends, and the label's box.

    `index` is that of the marked port, and `wrap` that of the label's size. `cost` is what the
    place costs, whatever the leader.
    """

    side: Ints
    end: Floats
    box: Floats
    index: Ints
    wrap: Ints
    turned: Bools
    cost: Floats

    def __len__(self) -> int:
        return len(self.side)

    def __getitem__(self, rows: Ints | Bools | slice) -> Ports:
        return Ports(*(getattr(self, name)[rows] for name in _PORT_FIELDS))

    @classmethod
    def join(cls, parts: Sequence[Ports]) -> Ports:
        return cls(*(np.concatenate([getattr(p, name) for p in parts]) for name in _PORT_FIELDS))


_PORT_FIELDS = [field.name for field in fields(Ports)]


@dataclass(frozen=True, eq=False)
class Candidates:
    """`paths` is indexed by candidate, polyline, point and axis. An absent polyline is NaN.

    `run` numbers the line on which the label stands flush.
    """

    ports: Ports
    paths: Floats
    cost: Floats
    run: Ints

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Ints | Bools | slice) -> Candidates:
        return Candidates(self.ports[rows], self.paths[rows], self.cost[rows], self.run[rows])

    def one(self, row: int) -> Candidates:
        """With no absent polyline."""
        found = self[np.array([row])]
        count = max(1, int((~np.isnan(found.paths[0, :, 0, 0])).sum()))
        return replace(found, paths=found.paths[:, :count])

    def tail(self, start: int) -> Candidates:
        """As `self[start:]`, but it shares the shapes, which take long to make."""
        found, (segments, owner, starts), (labels, holder) = (
            self[start:],
            self.segments,
            self.labels,
        )
        first, first_label = owner.searchsorted(start), holder.searchsorted(start)
        vars(found).update(
            segments=(segments[first:], owner[first:] - start, starts[first:]),
            labels=(labels[first_label:], holder[first_label:] - start),
            from_side=self.from_side[:, start:],
        )
        return found

    def distinct(self) -> Candidates:
        if len(self) == 0:
            return self
        keys = np.column_stack(
            [self.paths.reshape(len(self), -1), self.ports.box, self.ports.index]
        )
        rows = np.ascontiguousarray(keys).view(f"V{8 * keys.shape[1]}").ravel()
        return self[np.sort(np.unique(rows, return_index=True)[1])]

    def outside(self, boxes: Sequence[Floats]) -> Candidates:
        """Those whose labels miss all these boxes."""
        own, others = self.ports.box[:, None], np.reshape(boxes, (-1, 4))
        meets = (own[..., :2] < others[:, 2:] - 0.01) & (own[..., 2:] > others[:, :2] + 0.01)
        return self[np.asarray(meets.all(axis=2)).sum(axis=1) == 0] if len(others) else self

    def dearer(self, extra: Floats | float) -> Candidates:
        return replace(self, cost=self.cost + extra)

    @classmethod
    def missing(cls, count: int, sites: int = 1) -> Candidates:
        """Stand-ins for callouts that have no leader. They meet nothing."""
        zero, no = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=bool)
        end, box = np.full((count, 2), np.nan), np.full((count, 4), np.nan)
        ports = Ports(zero, end, box, zero + GENERATED, zero, no, np.zeros(count))
        paths = np.full((count, sites, POINTS, 2), np.nan)
        return cls(ports, paths, np.full(count, MISSING), zero + NO_RUN)

    @classmethod
    def join(cls, parts: Sequence[Candidates]) -> Candidates:
        count, most = sum(map(len, parts)), max(part.paths.shape[1] for part in parts)
        paths, start = np.full((count, most, POINTS, 2), np.nan), 0
        for part in parts:
            paths[start : start + len(part), : part.paths.shape[1]] = part.paths
            start += len(part)
        cost, run = (np.concatenate([getattr(p, name) for p in parts]) for name in ("cost", "run"))
        return cls(Ports.join([part.ports for part in parts]), paths, cost, run)

    def replaced(self, rows: Ints, others: Candidates) -> Candidates:
        order = np.arange(len(self))
        order[rows] = len(self) + np.arange(len(rows))
        return Candidates.join([self, others])[order]

    @property
    def drawn(self) -> Bools:
        return np.asarray(~np.isnan(self.paths[:, 0, 0, 0]))

    @cached_property
    def segments(self) -> tuple[Shapes, Ints, Floats]:
        """Those with a length, each with its candidate and the start of its polyline."""
        return self.segments_with_paths[:3]

    @cached_property
    def segments_with_paths(self) -> tuple[Shapes, Ints, Floats, Ints]:
        ends = np.concatenate([self.paths[:, :, :-1], self.paths[:, :, 1:]], axis=3)
        length = np.abs(ends[..., 2] - ends[..., 0]) + np.abs(ends[..., 3] - ends[..., 1])
        owner, path, step = np.nonzero(length > 0)
        return Shapes.of_segments(ends[owner, path, step]), owner, self.paths[owner, path, 0], path

    @cached_property
    def labels(self) -> tuple[Shapes, Ints]:
        """The boxes that have an area, each with its candidate."""
        box = self.ports.box
        owner = np.flatnonzero((box[:, 2] > box[:, 0]) & (box[:, 3] > box[:, 1]))
        return Shapes.of_boxes(box[owner]), owner

    @cached_property
    def from_side(self) -> Floats:
        """Rows: the site across its side; the site, the label and the end along it; the slope."""
        start, end = self.paths[:, 0, 0], self.paths[:, 0, -1]
        points = np.array([*start.T, *end.T])
        site_across, site_along, across, along = np.where(
            self.ports.side < 2, points, points[[1, 0, 3, 2]]
        )
        slope = np.arctan2(along - site_along, np.abs(across - site_across))
        middle = self.ports.box[:, :2] + self.ports.box[:, 2:]
        label_along = np.where(self.ports.side < 2, middle[:, 1], middle[:, 0]) / 2
        return np.array([site_across, site_along, label_along, along, slope])

    @property
    def lengths(self) -> Floats:
        """By candidate, polyline and segment. What is only a rounding error counts as 0."""
        step = np.diff(self.paths, axis=2)
        length = np.hypot(step[..., 0], step[..., 1])
        return np.asarray(np.where(length < 1e-8, 0, length))

    @property
    def bends(self) -> Ints:
        return np.asarray(np.maximum((self.lengths > 0).sum(axis=2) - 1, 0).sum(axis=1))
