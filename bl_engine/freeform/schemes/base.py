"""What all schemes share: the callouts to place, and the way from a wish to a port."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ... import model
from ...arrays import Bools, Floats, Ints
from ...geometry.sequences import pack
from .. import lengths, prices, tuning
from ..callouts import Callout
from ..scaled import ScaledProblem
from ..tables import GROW, OUTWARD, Candidates, Ports, Wishes, seen_from
from .poses import poses_of
from .relations import Relations
from .surroundings import off_page, price_surroundings

#: A figure that is larger than this many ems is seen from further off, so an em counts for less.
_USUAL_SIZE = 36.0
#: Plates are there so that labels can stand near their sites, so length then counts this much more.
_LENGTH_ON_PLATES = 3.0
#: A leader is long from this many times the shortest way out of the artwork, and so many ems more
#: if it is level or upright. In a column it may always be this share of the figure's width.
_LONG_TIMES, _LONG_LEVEL, _LONG_UPRIGHT, _LONG_SHARE = 1.5, 6.0, 3.0, 0.8


@dataclass(frozen=True, eq=False)
class Scheme:
    """One way to set labels round one figure. A subclass gives its `name`, and `find_lines`."""

    scaled: ScaledProblem
    callouts: Sequence[Callout]
    #: The box that labels and leaders stay inside, if any.
    limit: Floats | None = None
    #: Whether the labels stay where they stood, by `Site.previous`.
    keeps_places: bool = False
    #: How many times room was added, after a layout in which leaders clashed or merged.
    roominess: int = 0

    name: ClassVar[model.Scheme]
    #: The sides that it uses, for sites that leave it the choice.
    own_sides: ClassVar[tuple[int, ...]] = (0, 1, 2, 3)
    #: Whether labels stand wherever they are clear, so that a leader may have any slope it likes.
    is_free: ClassVar[bool] = False
    #: Whether labels should stand well apart, rather than gather in stacks.
    spreads_labels: ClassVar[bool] = False
    #: Whether labels stand among the sites. Whole stacks are then no help, as a start or a way out.
    stands_by_sites: ClassVar[bool] = False
    #: Labels that are further apart than this cost nothing as a pair.
    neighbourhood: ClassVar[float] = lengths.NEIGHBOURS

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        """Return rows of the wishes, each with a distance out at which its label may stand.

        A row may come several times, or not at all.
        """
        raise NotImplementedError

    @classmethod
    def suits(cls, scaled: ScaledProblem) -> bool:
        """Say whether `place="auto"` should try this scheme."""
        return bool(scaled.sides[:, cls.own_sides].any(axis=1).mean() > 0.5)

    # The callouts, as arrays. The members of groups follow the callouts themselves.

    @cached_property
    def labels(self) -> list[Callout]:
        return [*self.callouts, *(member for each in self.callouts for member in each.members)]

    @cached_property
    def first_sites(self) -> Ints:
        return np.array([label.sites[0] for label in self.labels])

    @cached_property
    def site_counts(self) -> Ints:
        return np.array([len(label.sites) for label in self.labels])

    @cached_property
    def label_of_site(self) -> Ints:
        """For each site, the row of `labels` that has its own label."""
        rows = np.empty(len(self.scaled.xy), dtype=np.int64)
        for row, label in enumerate(self.labels):
            rows[list(label.sites)] = row
        return rows

    @cached_property
    def middles(self) -> Floats:
        return np.array([self.scaled.xy[list(label.sites)].mean(axis=0) for label in self.labels])

    @cached_property
    def pinned(self) -> Bools:
        sites = self.scaled.problem.sites
        return np.array([sites[first].pinned is not None for first in self.first_sites.tolist()])

    @cached_property
    def is_group(self) -> Bools:
        return np.array([bool(label.group) for label in self.labels])

    @cached_property
    def sides(self) -> Bools:
        """By label and side, whether it may stand there. A site that is held takes its own side."""
        allowed = np.array([self.scaled.sides[list(row.sites)].all(axis=0) for row in self.labels])
        grouped = self.is_group | (np.arange(len(allowed)) >= len(self.callouts))
        allowed[grouped, 2:] = False
        usual = allowed & np.isin(np.arange(4), self.own_sides)
        return np.where(usual.any(axis=1, keepdims=True), usual, allowed)

    @cached_property
    def poses(self) -> Wishes:
        """Each way in which each label can stand, as a wish to be level with its site."""
        return poses_of(self.scaled, self.labels, self.sides, self.is_crowded)

    @cached_property
    def plainest_pose(self) -> Ints:
        """By label and side, the row of its plainest pose, or -1."""
        rows = np.full(4 * len(self.labels), -1)
        keys, firsts = np.unique(4 * self.poses.callout + self.poses.side, return_index=True)
        rows[keys] = firsts
        return rows.reshape(-1, 4)

    @cached_property
    def is_movable(self) -> Bools:
        """Which callouts are single labels that have a side to stand on."""
        return np.asarray((self.plainest_pose[: len(self.callouts)] >= 0).any(axis=1))

    @cached_property
    def opposite_sides(self) -> list[int]:
        """The sides that a first layout prefers, since they never compete for a corner."""
        usable = np.flatnonzero((self.plainest_pose >= 0).any(axis=0)).tolist()
        return [side for side in usable if side < 2] or usable

    @property
    def is_looked_up(self) -> bool:
        """Whether a reader has to find given numbers. Balloons are found by their shape."""
        return self.relations.follows is not None and not self.scaled.problem.round_labels

    @cached_property
    def relations(self) -> Relations:
        return Relations.among(self.scaled, self.first_sites, in_rows=0 not in self.own_sides)

    @property
    def is_crowded(self) -> bool:
        """Whether labels above and below may stand on end, for want of room."""
        return self.roominess > 0

    @property
    def can_add_room(self) -> bool:
        """Whether another try with more `roominess` could give another layout."""
        return True

    @property
    def grows_to_part_leaders(self) -> bool:
        """Whether room is added where leaders only merge, and do not clash."""
        return False

    # Distances and prices that a scheme may change.

    @cached_property
    def breath(self) -> float:
        """The white between labels in a column. A crowd has little, and bare ports need none."""
        white = lengths.BREATH / (10 if len(self.callouts) > tuning.CROWD else 1)
        return white * any(site.label for site in self.scaled.problem.sites)

    @cached_property
    def pitch(self) -> float:
        """The distance from one label of the usual height to the next."""
        usual = float(np.sort(self.scaled.sizes[:, 1])[(len(self.scaled.sizes) - 1) * 3 // 10])
        return max(usual + self.breath, 0.01) if usual else 0.5

    def breath_along(self, wishes: Wishes) -> Floats:
        """Return the white that each label wants beside it, along its side."""
        level_text = (wishes.side >= 2) & ~wishes.turned & (self.breath > 0)
        return np.where(level_text, lengths.ROW_BREATH, self.breath)

    @property
    def shoulder(self) -> float:
        return lengths.SHOULDER

    @cached_property
    def length_price(self) -> float:
        """What an em of leader costs, with the artwork under it."""
        size = float(np.max(self.scaled.extent[2:] - self.scaled.extent[:2]))
        on_plates = _LENGTH_ON_PLATES if self.scaled.problem.plates else 1.0
        return on_plates * float((_USUAL_SIZE / max(size, _USUAL_SIZE)) ** 0.6)

    @cached_property
    def long_leaders(self) -> Floats:
        """By label and side, the length from which a leader seems to go further than it need.

        A level leader to a column may be long, since it reads like a row of a table. An upright
        one soon looks like a stalk.
        """
        way_out = _LONG_TIMES * self.scaled.ways_out[self.first_sites]
        width = self.scaled.extent[2] - self.scaled.extent[0]
        level = np.maximum(way_out + _LONG_LEVEL, _LONG_SHARE * width * (not self.is_free))
        return np.repeat(np.column_stack([level, way_out + _LONG_UPRIGHT]), 2, axis=1)

    @property
    def run_price(self) -> float:
        """What each line of flush labels costs. The labels of peaks follow their heights."""
        return prices.RUN * self._size_factor / (8 if self.scaled.on_peaks else 1)

    @property
    def _size_factor(self) -> float:
        """The more labels there are, the more a figure needs few runs and few sides."""
        # Plates stand out by themselves, and need less order.
        return (0.5 + min(len(self.callouts), 24) / 16) / (3 if self.scaled.problem.plates else 1)

    @property
    def side_price(self) -> float:
        return prices.SIDE * self._size_factor

    @property
    def slope_price(self) -> float:
        return prices.SLOPE

    def price_leaders(self, shaped: Candidates) -> Floats | float:
        """Return what the scheme itself charges for these leaders."""
        return 0.0

    def price_places(self, ports: Ports) -> Floats:
        return price_surroundings(self.scaled, ports)

    def price_neighbours(self, ours: Ports, i: Ints, theirs: Ports, j: Ints) -> Floats | None:
        """Return what label i of ours costs beside label j of theirs, or None for the usual."""
        return None

    # From wishes to ports.

    def first_ports(self, plain: Wishes) -> Ports:
        """Return the ports that are offered in every round, given the wishes for plain leaders."""
        return self.place(plain)

    def place(self, wishes: Wishes) -> Ports:
        """Return the ports that grant these wishes, each with the price of its place."""
        rows, out = self.find_lines(wishes)
        return self.admit(wishes[rows].at(out))

    def admit(self, ports: Ports) -> Ports:
        """Return those ports that are within the limit, with the prices of their places."""
        if self.limit is not None:
            ports = ports[((ports.box - self.limit) * GROW <= 1e-9).all(axis=1)]
        return ports.dearer(self.price_places(ports) + off_page(self.scaled, ports))

    def still_allows(self, wishes: Wishes) -> Bools:
        """Say which labels may stay on the lines where they stood."""
        return self.is_clear(wishes, wishes.line, 0.1)

    def allows(self, ports: Ports) -> Bools:
        """Say which labels may stand where they are, after they were moved along their lines."""
        low, high = np.array([self.span(side) for side in range(4)])[ports.side].T
        along = seen_from(ports.side, ports.end)[1]
        allowed = (along >= low) & (along <= high)
        if self.limit is not None:
            allowed &= ((ports.box - self.limit) * GROW <= 1e-9).all(axis=1)
        if self.frame is None:
            allowed &= self.scaled.ground.taken.area(*(ports.box + 0.2 * GROW).T) == 0
        return np.asarray(allowed)

    def is_clear(self, wishes: Wishes, out: Floats, margin: float, ahead: float = 0.0) -> Bools:
        """Say which labels miss all that is drawn by a margin, and by more towards the site."""
        bounds = wishes.bounds(out, wishes.along_at(out))
        margins = GROW * (margin + ahead * (np.array([1, 3, 0, 2]) == wishes.side[:, None]))
        taken = self.scaled.ground.taken
        return np.equal(taken.area(*(bound + own for bound, own in zip(bounds, margins.T))), 0)

    @property
    def frame(self) -> Floats | None:
        """The rectangle on which leaders end, if they do."""
        return None

    def span(self, side: int) -> tuple[float, float]:
        """Return the least and the greatest position of a leader's end along a side."""
        if self.limit is None:
            return -np.inf, np.inf
        axis = 1 - side // 2
        return self.limit[axis] + self.pitch / 2, self.limit[axis + 2] - self.pitch / 2

    @cached_property
    def outer_lines(self) -> Floats:
        """By side, how far out a whole column or row of labels stands clear of the figure."""
        olds = enumerate(map(self._old_line, range(4)))
        return np.array([self._clear_line(side) if old is None else old for side, old in olds])

    def _clear_line(self, side: int) -> float:
        scaled, axis = self.scaled, side // 2
        out, along = seen_from(np.array(side), scaled.xy)
        edge = OUTWARD[side] * scaled.extent[axis + 2 * (side % 2)]
        lines = np.arange(np.ceil(2 * out.max()), 2 * edge + 4) / 2
        depth = scaled.sizes[:, axis].max() + lengths.MARGIN
        near, far = np.sort([OUTWARD[side] * lines, OUTWARD[side] * (lines + depth)], axis=0)
        first, last = along.min() - 1.5, along.max() + 1.5
        band = (first, near, last, far) if axis else (near, first, far, last)
        clear = float(lines[np.r_[scaled.ground.taken.area(*band)[:-1] == 0, True].argmax()])
        line = max(clear + lengths.MARGIN, self.room_to_fan_out(side)) + 3 * self.roominess
        if self.limit is not None:
            room = OUTWARD[side] * self.limit[axis + 2 * (side % 2)] - scaled.sizes[:, axis].max()
            line = max(clear + 0.3, min(line, room))
        return line

    def _old_line(self, side: int) -> float | None:
        """Return the line on which most labels of a side stood, if they keep their places."""
        sites = self.scaled.problem.sites if self.keeps_places else ()
        olds = [site.previous for site in sites if site.previous and not site.pinned]
        boxes = [old.label for old in olds if old.side == model.SIDES[side] and old.label]
        if not boxes:
            return None
        near_edge = np.array([self.scaled.box(box) for box in boxes])[:, (2, 0, 3, 1)[side]]
        lines = np.sort(OUTWARD[side] * near_edge)
        return float(lines[0] if side >= 2 else lines[len(lines) // 2])

    def room_to_fan_out(self, side: int) -> float:
        """Return how far out labels must stand for the leaders of crowded sites to spread."""
        scaled, axis = self.scaled, side // 2
        out, along = seen_from(np.array(side), scaled.xy)
        middle = OUTWARD[side] * scaled.extent[[axis, axis + 2]].mean()
        sites = np.flatnonzero(
            scaled.sides[:, side] & ((out >= middle) | ~scaled.sides[:, side ^ 1])
        )
        if len(sites) == 0:
            return -np.inf
        sites = sites[np.argsort(along[sites], kind="stable")]
        out, along = out[sites], along[sites]
        # In a row, labels may be staggered or turned, so only their heights count there too.
        breadths = scaled.sizes[sites, 1] + self.breath
        shift = np.abs(pack(along.tolist(), breadths.tolist()) - along)
        if scaled.slanted:
            return float((out + np.minimum(shift * (shift > 0.3) + self.shoulder, 14) + 1.6).max())
        # A leader needs a track of its own if it would otherwise run into the next site.
        in_the_way = np.abs(out[:, None] - out) < lengths.COMFORT / 2
        in_the_way &= np.abs(along[:, None] - along) < np.where(shift > 0.3, shift + 1, 0)[:, None]
        tracks = np.maximum(in_the_way.sum(axis=1) - 1, 0) * scaled.has_tracks
        room = lengths.HOOK + lengths.JOG + lengths.TRACK_PITCH * (tracks + 1) / 2
        return float((out + np.where(tracks > 0, room, lengths.HOOK)).max())
