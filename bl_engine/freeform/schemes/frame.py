"""On a frame: leaders end on the sides of a rectangle, and labels stand just outside it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...model import SIDES
from .. import prices, tuning
from ..tables import GROW, OUTWARD, Ports, Wishes
from .base import Scheme
from .surroundings import price_covering

#: The share of a fitted frame's sides that labels may fill. The rest lets leaders run straight.
_FULL = 0.85
#: A fitted frame grows by this share of its size each time that room is added.
_GROWTH = 0.12
#: Whoever marks a frame has fixed the plan of the figure, so length counts this many times more.
_LENGTH_PRICE = 2.5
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
        frame += GROW * _GROWTH * self.roominess * np.max(frame[2:] - frame[:2])
        return self._where_it_was(self._long_enough(frame))

    def _long_enough(self, frame: Floats) -> Floats:
        """Lengthen the columns, or else the rows, until they could hold all the labels."""
        sides = self.sides[~self.pinned & ~self.is_group]
        sizes = self.scaled.sizes[self.first_sites][~self.pinned & ~self.is_group] + self.breath
        in_column = sides[:, :2].any(axis=1)
        turned = self.scaled.problem.turn_labels is not False
        # Numerals read as well in a row, so they are shared among all the sides.
        spread = np.where(sides.all(axis=1) & self.scaled.problem.round_labels, 2, 1)
        for axis, users in ((1, in_column), (0, ~in_column)):
            pair = sides[users, 2 - 2 * axis : 4 - 2 * axis]
            shares = pair / np.maximum(pair.sum(axis=1) * spread[users], 1)[:, None]
            needed = (sizes[users, 1 if turned else axis] @ shares).max() / _FULL
            lacking = max(needed + 1 - (frame[axis + 2] - frame[axis]), 0)
            frame[[axis, axis + 2]] += np.array([-1, 1]) * lacking / 2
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
        width, height = self.frame[2:] - self.frame[:2]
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
        return _LENGTH_PRICE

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
