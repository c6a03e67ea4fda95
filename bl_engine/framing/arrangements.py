"""The ways to set out labels round a frame: its size, its sides, and text level or on end."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..boxes import AXIS, grown, size_of
from ..model import SIDES, Frame, Problem, Side, Site, Size

_COLUMNS, _ROWS = SIDES[:2], SIDES[2:]
#: Sides, whether labels are turned, and the penalty. Columns of level text read best.
_FOR_TEXTS = ((_COLUMNS, False, 1.0), (_ROWS, True, 1.35), (SIDES, False, 1.3), (SIDES, True, 1.7))
_FOR_NUMBERS = ((_COLUMNS, False, 1.0), (_ROWS, False, 1.1), (SIDES, False, 1.15))
_TURNED_ON_CHOSEN_SIDES = 1.5
#: The share of a fitted frame's sides that labels may fill. The rest lets leaders run straight.
_FULL = 0.85
#: The width of a track on which a leader fans out, in ems.
_TRACK = 0.6


@dataclass(frozen=True)
class Arrangement:
    """Its leaders' length is multiplied by `penalty` before it is compared with the others'."""

    frame: Frame
    sides: tuple[Side, ...]
    turned: bool
    penalty: float = 1.0

    @property
    def has_rows(self) -> bool:
        return any(AXIS[side] for side in self.sides)

    def widened(self, share: float) -> Arrangement:
        step = share * size_of(self.frame)
        return replace(self, frame=grown(self.frame, step if self.has_rows else step / 3, step))


def at_given_ports(problem: Problem) -> list[Arrangement]:
    """Level labels first."""
    sides = tuple(side for side in SIDES if any(port.side == side for port in problem.ports))
    level = Arrangement(problem.frame, sides, False)
    if not level.has_rows or not any(site.label for site in problem.sites):
        return [level]
    turns = (False, True) if problem.turn_labels == "auto" else (bool(problem.turn_labels),)
    return [replace(level, turned=turned) for turned in turns]


def at_generated_ports(problem: Problem, em: float) -> list[Arrangement]:
    """Those worth trying, the roomiest last. Every site has a label."""
    sizes = [site.label or (0, 0) for site in problem.sites]
    frame = problem.frame
    if problem.fitted:
        tracks = _fan_tracks(problem.sites, statistics.fmean(size[1] for size in sizes))
        frame = grown(frame, *(_TRACK * em * count for count in tracks))
    choices: Sequence[tuple[tuple[Side, ...], bool, float]]
    if chosen := tuple(side for side in SIDES if side in problem.sides):
        choices = (chosen, False, 1.0), (chosen, True, _TURNED_ON_CHOSEN_SIDES)
    else:
        choices = _FOR_NUMBERS if problem.round_labels else _FOR_TEXTS
    found: dict[tuple[tuple[Side, ...], bool], Arrangement] = {}
    for sides, turned, penalty in choices:
        way = Arrangement(frame, sides, False, penalty)
        if way.has_rows:
            turn = problem.turn_labels
            way = replace(way, turned=turned if turn == "auto" else bool(turn))
        found.setdefault((sides, way.turned), _roomy(way, sizes) if problem.fitted else way)
    return list(found.values())


def _fan_tracks(sites: Sequence[Site], pitch: float) -> tuple[float, float]:
    """By axis, how many tracks it takes to fan out the sites that stand too close in one line."""
    if pitch <= 0:
        return 0, 0
    tracks = []
    for axis in (0, 1):
        lines = defaultdict(list)
        for site in sites:
            point = site.x, site.y
            lines[round(20 * point[axis] / pitch)].append(point[1 - axis])
        crowded = [
            len(line) for line in lines.values() if max(line) - min(line) < pitch * (len(line) - 1)
        ]
        tracks.append(max(0, max(crowded, default=0) / 2 - 2))
    return tracks[0], tracks[1]


def _roomy(way: Arrangement, sizes: list[Size]) -> Arrangement:
    """With the frame lengthened until the labels fit comfortably."""
    height = statistics.fmean(size[1] for size in sizes)
    width = height if way.turned else statistics.fmean(size[0] for size in sizes)
    if min(width, height) <= 0:
        return way
    rows = sum(AXIS[side] for side in way.sides)
    columns = len(way.sides) - rows
    held = columns * way.frame.height / height + rows * way.frame.width / width
    lacking = len(sizes) / _FULL - held
    if lacking <= 0:
        return way
    step = lacking / (columns / height + rows / width) / 2
    return replace(way, frame=grown(way.frame, step * bool(rows), step * bool(columns)))
