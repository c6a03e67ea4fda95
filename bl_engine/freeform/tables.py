"""Wishes, ports and candidates, each kept in bulk as a table with an array for each column.

A *wish* says how a label would stand, and where along its side. The scheme decides how far out,
which makes it a *port*. With leaders and a cost, a port is a *candidate*. A layout has one
candidate for each callout.

Sides are numbered as in `SIDES`: left, right, top, bottom. Seen from a side, a point has two
coordinates: *out*, which grows towards that side, and *along*, which is its y or its x.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.segments import Shapes

#: By side, the sign of the direction that leads out of the figure.
OUTWARD = np.array([-1.0, 1.0, -1.0, 1.0])
#: Times a margin, this enlarges a box.
GROW = np.array([-1.0, -1.0, 1.0, 1.0])
#: Every polyline has this many points. One with fewer bends repeats some.
POINTS = 4
#: The `index` of a port that is not marked: it is generated, or lies on a pinned label.
GENERATED, PINNED = -1, -2
#: The `spot` of a leader that starts at whichever spot of its part suits its port.
ANY_SPOT = -1
#: The cost of two candidates that exclude each other. No price of looks comes near it.
CLASH = 2000.0
#: The cost of a callout with no leader. A clash can be mended, so even many are better.
MISSING = 50 * CLASH

SomeTable = TypeVar("SomeTable", bound="Table")


class Table:
    """A dataclass whose fields are arrays of one length."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self: SomeTable, rows: Ints | Bools | slice) -> SomeTable:
        return type(self)(*(column[rows] for column in vars(self).values()))

    @classmethod
    def join(cls: type[SomeTable], parts: Sequence[SomeTable]) -> SomeTable:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts))))


def seen_from(side: Ints, points: Floats) -> tuple[Floats, Floats]:
    """Return the coordinates out and along of points, each as seen from its own side."""
    x, y, in_row = points[..., 0], points[..., 1], side >= 2
    return np.where(in_row, y, x) * OUTWARD[side], np.where(in_row, x, y)


@dataclass(frozen=True, eq=False)
class Wishes(Table):
    callout: Ints
    side: Ints
    #: The label's size, out from the side and along it.
    depth: Floats
    breadth: Floats
    #: From the leader's end to the label's middle, along the side.
    offset: Floats
    #: Which of its sizes the label has, and whether it stands on end.
    wrap: Ints
    turned: Bools
    cost: Floats
    #: Which point of the part the leader starts at, and how far out that is.
    spot: Ints
    origin: Floats
    #: The leader ends at `along`, and `lean` further for each em that it goes out.
    along: Floats
    lean: Floats
    #: How far out the label wishes to stand, or NaN to leave that to the scheme.
    line: Floats
    #: How far before its end a two-bend leader runs along the side. NaN asks for no such track.
    track: Floats

    def bounds(self, out: Floats, along: Floats) -> Floats:
        """Return the labels' left, top, right and bottom. The last axis is that of the wishes."""
        near, far = OUTWARD[self.side] * out, OUTWARD[self.side] * (out + self.depth)
        low, high = np.minimum(near, far), np.maximum(near, far)
        first = along + self.offset - self.breadth / 2
        last, in_row = first + self.breadth, self.side >= 2
        pairs = (first, low), (low, first), (last, high), (high, last)
        return np.array([np.where(in_row, *pair) for pair in pairs])

    def along_at(self, out: Floats) -> Floats:
        """Return where along the side each leader ends, if it ends this far out."""
        return self.along + self.lean * (out - self.origin) if self.lean.any() else self.along

    def at(self, out: Floats) -> Ports:
        across, along = OUTWARD[self.side] * out, self.along_at(out)
        end = np.where(self.side >= 2, (along, across), (across, along)).T
        # Lines that are a sixteenth of an em apart look like one.
        run = np.rint(out * 16).astype(np.int64) * 4 + self.side
        index, box = np.full(len(self), GENERATED), self.bounds(out, along).T
        how = self.wrap, self.turned, self.cost, self.spot, self.track
        return Ports(self.callout, self.side, end, box, index, run, *how)


@dataclass(frozen=True, eq=False)
class Ports(Table):
    callout: Ints
    side: Ints
    #: The point at which the leader ends, and the label's box.
    end: Floats
    box: Floats
    #: The index of the marked port, or `GENERATED`, or `PINNED`.
    index: Ints
    #: A number for the line on which the label stands flush.
    run: Ints
    #: The rest is as in `Wishes`. The cost is that of the place, whatever the leader.
    wrap: Ints
    turned: Bools
    cost: Floats
    spot: Ints
    track: Floats

    @classmethod
    def nowhere(cls, callouts: Ints) -> Ports:
        """Return a port for each of these callouts that meets nothing."""
        count = len(callouts)
        zero, nothing = np.zeros(count, dtype=np.int64), np.full(count, np.nan)
        end, box = np.full((count, 2), np.nan), np.full((count, 4), np.nan)
        how = zero, zero > 0, np.zeros(count), zero, nothing
        return cls(callouts, zero, end, box, zero + GENERATED, zero, *how)

    def dearer(self, extra: Floats | float) -> Ports:
        return replace(self, cost=self.cost + extra)


@dataclass(frozen=True, eq=False)
class Segments:
    """The segments of some candidates' leaders, in the order of the candidates."""

    shapes: Shapes
    #: For each segment: its candidate, which of its polylines it is on, and where that starts.
    owner: Ints
    path: Ints
    start: Floats


@dataclass(frozen=True, eq=False)
class Candidates:
    """`paths` is indexed by candidate, polyline, point and axis. An absent polyline is NaN."""

    ports: Ports
    paths: Floats
    cost: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Ints | Bools | slice) -> Candidates:
        return Candidates(self.ports[rows], self.paths[rows], self.cost[rows])

    @classmethod
    def missing(cls, callouts: Ints) -> Candidates:
        """Return stand-ins for callouts that have no leader."""
        paths = np.full((len(callouts), 1, POINTS, 2), np.nan)
        return cls(Ports.nowhere(callouts), paths, np.full(len(callouts), MISSING))

    @classmethod
    def none(cls) -> Candidates:
        return cls.missing(np.empty(0, dtype=np.int64))

    @classmethod
    def join(cls, parts: Sequence[Candidates]) -> Candidates:
        count, most = sum(map(len, parts)), max(part.paths.shape[1] for part in parts)
        paths, start = np.full((count, most, POINTS, 2), np.nan), 0
        for part in parts:
            paths[start : start + len(part), : part.paths.shape[1]] = part.paths
            start += len(part)
        cost = np.concatenate([part.cost for part in parts])
        return cls(Ports.join([part.ports for part in parts]), paths, cost)

    def possible(self) -> Candidates:
        """Return those whose cost is finite."""
        return self[np.isfinite(self.cost)]

    def first_of_each_kind(self) -> Ints:
        """Return the rows that are not repeats of earlier ones."""
        columns = [self.ports.callout, self.ports.index, self.ports.box]
        columns.append(self.paths.reshape(len(self), 2 * POINTS * self.paths.shape[1]))
        keys = np.nan_to_num(np.column_stack(columns)).round(6)
        mixed = (keys * np.sqrt(np.arange(keys.shape[1]) + np.pi)).sum(axis=1)
        return np.sort(np.unique(mixed, return_index=True)[1])

    def dearer(self, extra: Floats | float) -> Candidates:
        return replace(self, cost=self.cost + extra)

    @property
    def drawn(self) -> Bools:
        return np.asarray(~np.isnan(self.paths[:, 0, 0, 0]))

    @cached_property
    def segments(self) -> Segments:
        owner, path, step = np.nonzero(self.lengths > 0)
        ends = np.hstack([self.paths[owner, path, step], self.paths[owner, path, step + 1]])
        return Segments(Shapes.of_segments(ends), owner, path, self.paths[owner, path, 0])

    @cached_property
    def labels(self) -> tuple[Shapes, Ints]:
        """The boxes that have an area, each with its candidate."""
        box = self.ports.box
        owner = np.flatnonzero((box[:, 2] > box[:, 0]) & (box[:, 3] > box[:, 1]))
        return Shapes.of_boxes(box[owner]), owner

    @cached_property
    def view(self) -> SideView:
        side, box = self.ports.side, self.ports.box
        site_out, site_along = seen_from(side, self.paths[:, 0, 0])
        out, along = seen_from(side, self.paths[:, 0, -1])
        middle = seen_from(side, (box[:, :2] + box[:, 2:]) / 2)[1]
        shift = np.where(np.abs(along - site_along) < 1e-8, 0, along - site_along)
        return SideView(site_out, site_along, along, middle, np.arctan2(shift, out - site_out))

    @cached_property
    def lengths(self) -> Floats:
        """By candidate, polyline and segment. What is only a rounding error counts as 0."""
        step = np.diff(self.paths, axis=2)
        length = np.hypot(step[..., 0], step[..., 1])
        return np.asarray(np.where(length >= 1e-8, length, 0))

    @property
    def bends(self) -> Ints:
        return np.asarray(np.maximum((self.lengths > 0).sum(axis=2) - 1, 0).sum(axis=1))


@dataclass(frozen=True, eq=False)
class SideView(Table):
    """The first leader of each candidate, as seen from its side."""

    site_out: Floats
    site_along: Floats
    end_along: Floats
    label_along: Floats
    #: The angle of the line from the site to the leader's end. It is 0 for a square leader.
    slope: Floats


def rank_within(keys: Ints, values: Floats) -> Ints:
    """Return each row's place among the rows with its key, when they are sorted by value.

    >>> rank_within(np.array([7, 3, 7, 7]), np.array([2.0, 9.0, 0.5, 1.0])).tolist()
    [2, 0, 0, 1]
    """
    order = np.lexsort((values, keys))
    rank = np.empty(len(keys), dtype=np.int64)
    rank[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return rank
