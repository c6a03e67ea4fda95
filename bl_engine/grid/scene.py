"""Candidate leaders: those that miss every wall, and whose labels miss what stands outside."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Ints, ranges
from .instance import TOUCH, Instance
from .leaders import Leaders
from .walls import Walls, merge_intervals

NO_LINES: Ints = np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class Lattice:
    """Sorted coordinates, by axis, for tracks and for positions on sliding ports."""

    tracks: tuple[Ints, ...] = (NO_LINES, NO_LINES)
    positions: tuple[Ints, ...] = (NO_LINES, NO_LINES)
    #: Whether it is known to hold a best layout, if there is any.
    complete: bool = False


class Scene:
    """An instance, with some leaders already drawn."""

    def __init__(self, instance: Instance, drawn: Leaders | None = None) -> None:
        self.instance = instance
        self.walls: Walls = instance.walls
        self._labels: Ints = np.empty((4, 0), dtype=np.int64)
        if drawn is not None:
            self.walls = self.walls.joined(drawn.as_walls())
            self._labels = drawn.label_boxes

    def open_routes(self, side: int, sites: Ints, positions: Ints, tracks: Ints) -> Bools:
        """Say which leaders are clear, indexed by site, position and track.

        `positions` and `tracks` have a row for each site, or one row for all. The three segments
        are tested apart, each by a ray that serves a whole row or column of the answer.
        """
        instance, axis, site = self.instance, side // 2, sites[:, None]
        normal, along = instance.xy[site, axis], instance.xy[site, 1 - axis]
        back, ahead = instance.free_range(self.walls, 1 - axis, site, tracks, along)
        clear = (back[:, None] <= positions[..., None]) & (positions[..., None] <= ahead[:, None])
        if (tracks != normal).any():
            back, ahead = instance.free_range(self.walls, axis, site, along, normal)
            clear &= ((back <= tracks) & (tracks <= ahead))[:, None]
        reach = instance.free_range(self.walls, axis, site, positions, int(instance.edge[side]))
        depth = instance.depth(side, reach[1 - side % 2])
        depth = np.where(self._label_fits(side, sites, positions), depth, -1)
        clear &= instance.depth(side, tracks)[:, None] <= depth[..., None]
        return clear

    def _label_fits(self, side: int, sites: Ints, positions: Ints) -> Bools:
        """Say, by site and position, whether the label misses obstacles and other labels."""
        instance, axis = self.instance, side // 2
        positions = np.broadcast_to(positions, (len(sites), positions.shape[1]))
        fits = np.ones(positions.shape, dtype=bool)
        if not (instance.labels_may_be_barred or (instance.labelled and self._labels.size)):
            return fits
        boxes = self._labels[:, self._labels[0] <= self._labels[2]]
        near, far = np.sort(-instance.depth(side, boxes[[axis, axis + 2]]), axis=0)
        for row, site in enumerate(sites):
            half, depth = instance.label_half[axis, site], int(instance.label_depth[axis, site])
            first, last = boxes[[1 - axis, 3 - axis]][:, (far > 0) & (near < depth)].astype(float)
            if instance.labels_may_be_barred:
                shadows = instance.label_shadows(side, depth)
                first, last = np.r_[first, shadows[0]], np.r_[last, shadows[1]]
            if half and len(first):
                first, last = merge_intervals(first, last)
                following = np.searchsorted(last, positions[row] - half, "right")
                fits[row] = np.append(first, np.inf)[following] >= positions[row] + half
        return fits

    def admits(self, leaders: Leaders) -> Bools:
        """Say whether each of these leaders is clear. A missing leader is."""
        clear = ~leaders.drawn
        for side in range(4):
            rows = np.flatnonzero(leaders.drawn & (leaders.side == side))
            if len(rows):
                _, _, position, track = leaders.table[:, rows, None]
                clear[rows] = self.open_routes(side, leaders.site[rows], position, track)[:, 0, 0]
        return clear

    def candidates(
        self,
        sites: Ints,
        ports: Ints,
        lattice: Lattice,
        keep: Callable[[Leaders], Bools] | None = None,
    ) -> Leaders:
        """Return every clear leader on the lattice from these sites to these ports.

        `keep` sifts them batch by batch, which bounds the memory taken.
        """
        instance, parts = self.instance, []
        all_clear = self.walls is instance.walls and instance.is_bare
        for side in range(4):
            axis = side // 2
            port, position = port_positions(instance, ports, side, lattice)
            if len(port) == 0:
                continue
            lines = lattice.tracks[axis]
            batch = max(1, 2_000_000 // (len(port) * (len(lines) + 1)))
            for start in range(0, len(sites), batch):
                site = sites[start : start + batch]
                normal, along = instance.xy[site, axis, None], instance.xy[site, 1 - axis, None]
                tracks = np.concatenate([normal, np.tile(lines, (len(site), 1))], axis=1)
                if all_clear and len(lines) == 0:
                    clear = np.ones((len(site), len(port), 1), dtype=bool)
                else:
                    clear = self.open_routes(side, site, position[None], tracks)
                clear &= instance.allowed[site][:, port, None]
                # A straight leader has no track to choose, and a po leader is listed once.
                bent = np.abs(position - along) >= TOUCH
                clear[..., 1:] &= bent[..., None] & (lines != normal)[:, None]
                s, p, t = np.nonzero(clear)
                part = Leaders.of(instance, site[s], port[p], position[p], tracks[s, t])
                parts.append(part if keep is None else part[keep(part)])
        return Leaders.join(instance, parts)


def port_positions(
    instance: Instance, ports: Ints, side: int, lattice: Lattice
) -> tuple[Ints, Ints]:
    """Return the port and the position of each place on one side where a leader may end."""
    ports = ports[instance.port_side[ports] == side]
    low, high = instance.port_low[ports], instance.port_high[ports]
    sliding, lines = low < high, lattice.positions[1 - side // 2]
    if not sliding.any():
        return ports, low
    which, line = ranges(np.searchsorted(lines, low, "right"), np.searchsorted(lines, high))
    return np.r_[ports, ports[sliding], ports[which]], np.r_[low, high[sliding], lines[line]]


def route_count(instance: Instance, lattice: Lattice) -> int:
    """Return how many leaders `Scene.candidates` would have to test for the whole instance."""
    ports = np.arange(len(instance.port_side))
    return instance.n * sum(
        len(port_positions(instance, ports, side, lattice)[0])
        * (1 + len(lattice.tracks[side // 2]))
        for side in range(4)
    )
