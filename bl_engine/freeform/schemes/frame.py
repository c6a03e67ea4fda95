"""On a frame: leaders end on the sides of a rectangle, and labels stand just outside it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.sequences import pack
from ...model import SIDES
from .. import prices, tuning
from ..tables import GROW, OUTWARD, Ports, Wishes, seen_from
from .base import Scheme
from .surroundings import price_covering

#: The share of a fitted frame's sides that labels may fill. The rest lets leaders run straight.
_FULL = 0.85
#: With more room, a fitted frame grows by this share of its size, and then by four times that.
_GROWTH = 0.03
#: Whoever marks a frame has fixed the plan of the figure, so length counts several times more.
#: It counts most among many sites, where few leaders can be straight anyway.
_LENGTH_PRICES = (20, 100), (3.0, 10.0)
#: A crowd stands in rows if its leaders would be this many times as long in columns.
_ROWS_READ_WORSE = 1.1
#: The rows of a box's array that hold its left, right, top and bottom.
_EDGES = np.array([0, 2, 1, 3])


class OnFrame(Scheme):
    name = "frame"

    @cached_property
    def frame(self) -> Floats:
        """A frame that was only fitted round the figure grows until the labels have room."""
        frame = self.scaled.frame.copy()
        if not self.scaled.problem.fitted or not self.scaled.problem.generates_ports:
            return frame
        fans = [self.room_to_fan_out(side) for side in range(4)]
        frame[_EDGES] = OUTWARD * np.maximum(OUTWARD * frame[_EDGES], fans)
        frame += GROW * _GROWTH * self.roominess**2 * np.max(frame[2:] - frame[:2])
        return self._where_it_was(self._long_enough(frame))

    @cached_property
    def _breadths(self) -> Floats:
        """By label and side, how much of the side it takes up, or 0 where it may not stand."""
        poses, rows = self.poses, self.plainest_pose
        breadths = np.r_[poses.breadth + self.breath_along(poses), 0]
        return np.asarray(breadths[rows])

    @cached_property
    def opposite_sides(self) -> list[int]:
        """A crowd stands in rows only if that is much shorter, since columns read better."""
        usable = np.asarray((self._breadths > 0).any(axis=0))
        if not (usable[:2].any() and usable[2:].any() and len(self.callouts) > tuning.CROWD):
            return super().opposite_sides
        in_columns, in_rows = (
            self._guess_length(np.flatnonzero(usable[k : k + 2]) + k) for k in (0, 2)
        )
        first = 2 if _ROWS_READ_WORSE * in_rows < in_columns else 0
        return [side for side in (first, first + 1) if usable[side]]

    def _guess_length(self, sides: Ints) -> float:
        """Guess the length of all leaders, if these sides took the labels in turn."""
        out, along = seen_from(sides[:, None], self.middles)
        depth = (OUTWARD * self.scaled.frame[_EDGES])[sides, None] - out
        levels = np.sort(along[0])
        breadths = self._breadths[:, sides].max(axis=1) / len(sides)
        return float(
            depth.min(axis=0).sum()
            + np.abs(pack(levels.tolist(), breadths.tolist()) - levels).sum()
        )

    def _long_enough(self, frame: Floats) -> Floats:
        """Lengthen the sides until they hold the labels.

        A crowd, and a second try, count on two opposite sides alone. Those never cross.
        """
        breadths = self._breadths[np.asarray(self._breadths.any(axis=1))]
        if self.roominess or len(self.callouts) > tuning.CROWD:
            in_pair = breadths * np.isin(np.arange(4), self.opposite_sides)
            breadths = np.where(in_pair.any(axis=1, keepdims=True), in_pair, breadths)
        if len(breadths) == 0:
            return frame
        per_em = np.divide(1, breadths, out=np.zeros(breadths.shape), where=breadths > 0)
        for _ in range(200):
            width, height = frame[2:] - frame[:2]
            # Each label fills this share of all the sides that it may use.
            shares = 1 / (per_em @ np.array([height, height, width, width]))
            full = shares @ (per_em > 0) > _FULL
            if not full.any():
                break
            frame = frame + 0.01 * GROW * np.tile(
                [full[2:].any() * width, full[:2].any() * height], 2
            )
        return frame

    def _where_it_was(self, frame: Floats) -> Floats:
        """Move the sides to the old leaders' ends, so that labels can stay where they stood."""
        sites = self.scaled.problem.sites if self.keeps_places else ()
        olds = [site.previous for site in sites if site.previous and not site.pinned]
        ends = self.scaled.points([old.points[-1] for old in olds if old.points])
        sides = np.array([SIDES.index(old.side) for old in olds if old.points], dtype=np.int64)
        for side, edge in enumerate(_EDGES.tolist()):
            out = OUTWARD[side] * ends[:, side // 2]
            least = OUTWARD[side] * (self.scaled.frame if side in sides else frame)[edge]
            frame[edge] = OUTWARD[side] * out.max(initial=least)
        return frame

    @cached_property
    def outer_lines(self) -> Floats:
        return np.asarray(OUTWARD * self.frame[_EDGES])

    @cached_property
    def is_crowded(self) -> bool:
        """Level labels would fill most of the sides that they may use."""
        width, height = self.scaled.frame[2:] - self.scaled.frame[:2]
        label_width, label_height = np.maximum(self.scaled.sizes.mean(axis=0) + self.breath, 0.01)
        held = np.repeat([height / label_height, width / label_width], 2)
        return bool(self.roominess or len(self.labels) > _FULL * held[self.sides.any(axis=0)].sum())

    @property
    def can_add_room(self) -> bool:
        problem = self.scaled.problem
        return (problem.fitted and problem.generates_ports) or self.roominess == 0

    @property
    def grows_to_part_leaders(self) -> bool:
        problem = self.scaled.problem
        return problem.fitted and problem.generates_ports and len(self.callouts) <= tuning.CROWD

    @property
    def length_price(self) -> float:
        return float(np.interp(len(self.callouts), *_LENGTH_PRICES))

    @cached_property
    def long_leaders(self) -> Floats:
        return np.full((len(self.labels), 4), np.inf)

    @property
    def side_price(self) -> float:
        return prices.SIDE

    def span(self, side: int) -> tuple[float, float]:
        low, high = self.frame[[1 - side // 2, 3 - side // 2]].tolist()
        margin = min(0.5, self.pitch / 2, (high - low) / 4) / (1 + 9 * self.roominess)
        least, most = super().span(side)
        return max(low + margin, least), min(high - margin, most)

    def find_lines(self, wishes: Wishes) -> tuple[Ints, Floats]:
        """A leader keeps off the corners, unless it is level with its site."""
        out = self.outer_lines[wishes.side]
        along = wishes.along_at(out)
        low, high = np.array([self.span(side) for side in range(4)])[wishes.side].T
        level = along == self.middles[wishes.callout, 1 - wishes.side // 2]
        rows = np.flatnonzero(level | ((along >= low - 1e-9) & (along <= high + 1e-9)))
        return rows, out[rows]

    def still_allows(self, wishes: Wishes) -> Bools:
        axis = 1 - wishes.side // 2
        beside = (wishes.along >= self.frame[axis]) & (wishes.along <= self.frame[axis + 2])
        return np.asarray(beside & (np.abs(wishes.line - self.outer_lines[wishes.side]) < 1e-7))

    def price_places(self, ports: Ports) -> Floats:
        return price_covering(self.scaled, ports)
