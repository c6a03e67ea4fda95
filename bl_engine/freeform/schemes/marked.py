"""At marked ports: the user has said where leaders may end, so each wish takes the nearest."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ... import rules
from ...arrays import Bools, Floats, Ints
from ...model import SIDES
from ..tables import Ports, Wishes
from .frame import OnFrame

#: Each wish is granted at this many of the nearest ports.
_NEAREST = 2


class AtMarkedPorts(OnFrame):
    @cached_property
    def port_sides(self) -> Ints:
        ports = self.scaled.problem.ports
        return np.array([SIDES.index(port.side) for port in ports], dtype=np.int64)

    @cached_property
    def is_shared(self) -> Bools:
        """Which ports may take more than one leader."""
        return np.array([port.shared for port in self.scaled.problem.ports], dtype=bool)

    @cached_property
    def port_spans(self) -> Floats:
        """For each port, its least and its greatest position along its side."""
        ports = self.scaled.problem.ports
        ends = [(port.position, port.position if port.end is None else port.end) for port in ports]
        origin = self.scaled.origin[1 - self.port_sides // 2, None]
        return np.asarray((np.sort(np.reshape(ends, (-1, 2))) - origin) / self.scaled.em)

    @cached_property
    def usable(self) -> Bools:
        """By label and port, whether all the label's sites may take that port."""
        problem = self.scaled.problem
        by_site = np.zeros((len(problem.sites), len(problem.ports)), dtype=bool)
        for index, site in enumerate(problem.sites):
            by_site[index, rules.ports_for(problem, site)] = True
        named = np.array([site.port is not None for site in problem.sites])
        usable = []
        for label in self.labels:
            sites = np.array(label.sites)
            # A port that one site of a fork names is reserved for the whole fork.
            deciding = sites[named[sites]] if named[sites].any() else sites
            held = self.scaled.sides[sites].all(axis=0)[self.port_sides]
            usable.append(by_site[deciding].all(axis=0) & held)
        return np.array(usable)

    @cached_property
    def sides(self) -> Bools:
        on_side = self.port_sides[:, None] == np.arange(4)
        sides = (self.usable[:, :, None] & on_side).any(axis=1)
        sides[self.is_group] = on_side.any(axis=0) & (np.arange(4) < 2)
        return np.asarray(sides)

    @property
    def is_crowded(self) -> bool:
        return self.roominess > 0

    def nearest_ports(self, labels: Ints, side: Ints, along: Floats) -> tuple[Ints, Floats]:
        """Return by row the usable ports in order of distance, and the distances in that order."""
        low, high = self.port_spans.T
        apart = np.maximum(np.maximum(low - along[:, None], along[:, None] - high), 0)
        apart[~self.usable[labels] | (side[:, None] != self.port_sides)] = np.inf
        order = np.argsort(apart, axis=1, kind="stable")[:, :_NEAREST]
        return order, np.take_along_axis(apart, order, axis=1)

    def place(self, wishes: Wishes) -> Ports:
        wishes = wishes[wishes.offset == 0]
        nearest, apart = self.nearest_ports(wishes.callout, wishes.side, wishes.along)
        rows, rank = np.nonzero(np.isfinite(apart))
        return self.at_ports(wishes[rows], nearest[rows, rank])

    def at_ports(self, wishes: Wishes, ports: Ints) -> Ports:
        """Grant each wish at the nearest point of the given port."""
        along = np.clip(wishes.along, *self.port_spans[ports].T)
        # A port that all but touches the wished level is moved to it, to spare a bend.
        along = np.where(np.abs(along - wishes.along) < 1e-5, wishes.along, along)
        wishes = replace(wishes, along=along, lean=np.zeros(len(along)))
        granted = replace(wishes.at(self.outer_lines[wishes.side]), index=ports)
        axis = 1 - wishes.side // 2
        return self.admit(granted[(along > self.frame[axis]) & (along < self.frame[axis + 2])])

    def slots(self, side: int, pitch: float) -> Floats:
        """Return the positions on a side at which the labels of a group may stand, in order."""
        ports = self.scaled.problem.ports
        places = [
            np.arange(low, high + 1e-9, pitch) if ports[index].shared else [(low + high) / 2]
            for index, (low, high) in enumerate(self.port_spans.tolist())
            if self.port_sides[index] == side
        ]
        return np.unique(np.concatenate([np.empty(0), *places]))

    def reserve(self, blocks: Ports, ports: Ints) -> Ports:
        """Stretch each block over the whole of its sliding ports, which no one else may take."""
        shared = self.is_shared[ports]
        low, high = np.moveaxis(self.port_spans[ports], 2, 0)
        box = blocks.box.copy()
        box[:, 1] = np.minimum(box[:, 1], np.where(shared, np.inf, low).min(axis=1))
        box[:, 3] = np.maximum(box[:, 3], np.where(shared, -np.inf, high).max(axis=1))
        return replace(blocks, box=box)
