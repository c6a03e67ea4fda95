"""Where a line is lost on the artwork, and the halos that show it there.

A halo is solid and wider than its line on each side. A faint or narrow one blends with the line at
page size, which then looks grey. A solid halo cuts into the artwork, so it is drawn only where
the eye could not carry the line across.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .boxes import Floats, Point
from .contrast import READABLE, Bools, is_lost

#: The width of a halo, in widths of its line.
HALO_WIDTH = 3.2

_SAMPLES_TO_THE_EM, _MOST_SAMPLES = 24, 10_000
#: Below this contrast a line is not merely faint, but gone.
_GONE = 1.9
#: For how many ems the eye carries a line that is faint, one that is gone, and one that is gone
#: right up to its site, with nothing beyond to aim at.
_WHILE_FAINT, _WHILE_GONE, _AT_THE_SITE = 1.7, 1.0, 0.5
#: The share of a line that may be faint at one stretch, however short the line is.
_FAINT_SHARE = 0.42
#: In ems: losses this close count as one, and halos this close are joined, or they look dashed.
_ONE_LOSS, _ONE_HALO = 0.2, 1.3
#: A line may be lost on a pad round its dot: a patch of one colour, for this many ems at most.
_PAD, _ONE_COLOR = 1.0, 12

#: From and to how far along the line, from its site.
Stretch = tuple[float, float]


class Picture(Protocol):
    """The artwork, as its host has rendered it."""

    def colors(self, points: Floats) -> NDArray[np.uint8]:
        """Return the red, green and blue at each point."""

    def hides(self, points: Floats) -> Bools:
        """Tell for each point whether it is on an image that could not be rendered."""


class Ground(NamedTuple):
    """What lies under a line beyond its dot, at every `step` from `start`."""

    start: float
    step: float
    points: Floats
    colors: NDArray[np.uint8]
    #: Where that is an image which could not be rendered.
    unseen: Bools

    @property
    def length(self) -> float:
        return self.step * len(self.colors)

    def during(self, stretch: Stretch) -> slice:
        return slice(*(round((end - self.start) / self.step) for end in stretch))

    def stretches(self, chosen: Bools) -> list[Stretch]:
        """Return the stretches over which a truth for each sample holds."""
        edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        distances = (self.start + self.step * edges).tolist()
        return list(zip(distances[::2], distances[1::2]))


def ground_under(points: Sequence[Point], start: float, em: float, picture: Picture) -> Ground:
    """Sample the picture along a line, from the distance `start` on."""
    reached = np.cumsum([0, *map(math.dist, points, points[1:])])
    step = max(em / _SAMPLES_TO_THE_EM, reached[-1] / _MOST_SAMPLES)
    wanted = np.arange(start + step / 2, reached[-1], step)
    samples = np.column_stack([np.interp(wanted, reached, axis) for axis in zip(*points)])
    return Ground(start, step, samples, picture.colors(samples), picture.hides(samples))


def losses(color: str, ground: Ground, least: float = READABLE) -> list[Stretch]:
    """Return where a line of this colour is, or may be, too like what it crosses."""
    return ground.stretches(is_lost(color, ground.colors, least) | ground.unseen)


def fit_halos(color: str, ground: Ground, em: float, from_a_dot: bool = False) -> list[Stretch]:
    """Return the stretches over which a line of this colour needs a halo.

    `from_a_dot` says that a dot shows where the line starts.
    """
    faint = losses(color, ground)
    if faint and from_a_dot and _is_pad(faint[0], ground, em):
        faint = faint[1:]
    faint = join(faint, _ONE_LOSS * em)
    needed = [stretch for stretch in faint if _cannot_be_followed(color, stretch, ground, em)]
    return join(needed, _ONE_HALO * em)


def join(stretches: Sequence[Stretch], gap: float) -> list[Stretch]:
    """Join the stretches that are less than `gap` apart."""
    joined: list[Stretch] = []
    for start, end in stretches:
        if joined and start - joined[-1][1] < gap:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _cannot_be_followed(color: str, stretch: Stretch, ground: Ground, em: float) -> bool:
    during = ground.during(stretch)
    too_long = min(_WHILE_FAINT * em, _FAINT_SHARE * ground.length)
    if ground.unseen[during].any() or stretch[1] - stretch[0] > too_long:
        return True
    gone = ground.step * np.count_nonzero(is_lost(color, ground.colors[during], _GONE))
    at_the_site = stretch[0] - ground.start < _ONE_LOSS * em
    return bool(gone > (_AT_THE_SITE if at_the_site else _WHILE_GONE) * em)


def _is_pad(stretch: Stretch, ground: Ground, em: float) -> bool:
    """A line that is seen to reach its dot's pad has arrived, and a halo would split the pad."""
    during = ground.during(stretch)
    if during.start or stretch[1] - stretch[0] > _PAD * em or ground.unseen[during].any():
        return False
    seen = ground.colors[during]
    alike = abs(seen - np.median(seen, axis=0)).max(axis=1) <= _ONE_COLOR
    return bool(alike.mean() >= 0.7 and 3 * len(seen) <= len(ground.colors))
