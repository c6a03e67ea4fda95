"""Where a line is lost on the artwork, and the least halo that shows it there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from . import colors
from .boxes import Floats, Point
from .contrast import READABLE, Bools, clearest, is_lost

_SAMPLES_TO_THE_EM, _MOST_SAMPLES = 24, 10_000
#: In ems: a halo bridges a gap this short, and skips a loss this short, such as an outline.
_BRIDGED, SKIPPED = 0.35, 0.3
#: A line may be lost on a pad round its dot: a patch of one colour, for this many ems at most.
_PAD, _ONE_COLOR = 1.0, 12
#: A halo is as faint as gives this contrast on this share of its stretch.
_CONTRAST, _SHARE = 1.15 * READABLE, 0.9
#: The eye carries a line over a short stretch. From this many ems on, the halo alone has to.
_LONG, _CONTRAST_IF_LONG = 2.5, 8
_OPACITIES = np.arange(30, 91, 5) / 100

#: From and to how far from the site.
Stretch = tuple[float, float]


class Picture(Protocol):
    """The artwork, as its host has rendered it."""

    def colors(self, points: Floats) -> NDArray[np.uint8]:
        """Return the red, green and blue at each point."""

    def hides(self, points: Floats) -> Bools:
        """Tell for each point whether it is on an image that could not be rendered."""


class Halo(NamedTuple):
    color: str
    opacity: float
    #: With none, it runs all the way.
    stretch: Stretch | None = None


class Ground(NamedTuple):
    """What lies under a leader beyond its dot, at every `step` from `start`."""

    start: float
    step: float
    colors: NDArray[np.uint8]
    #: Where that is an image which could not be rendered.
    unseen: Bools

    def during(self, stretch: Stretch) -> slice:
        return slice(*(round((end - self.start) / self.step) for end in stretch))


def ground_under(points: Sequence[Point], start: float, em: float, picture: Picture) -> Ground:
    reached = np.cumsum([0, *map(math.dist, points, points[1:])])
    step = max(em / _SAMPLES_TO_THE_EM, reached[-1] / _MOST_SAMPLES)
    wanted = np.arange(start + step / 2, reached[-1], step)
    samples = np.column_stack([np.interp(wanted, reached, axis) for axis in zip(*points)])
    return Ground(start, step, picture.colors(samples), picture.hides(samples))


def losses(color: str, ground: Ground) -> list[Stretch]:
    """Where a line of this colour is, or may be, too like what it crosses."""
    gone = is_lost(color, ground.colors) | ground.unseen
    edges = ground.start + ground.step * np.flatnonzero(np.diff(gone, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist()))


def is_pad(stretch: Stretch, ground: Ground, em: float) -> bool:
    """A line that is seen to reach its dot's pad has arrived, and a halo would split the pad."""
    during = ground.during(stretch)
    if during.start or stretch[1] - stretch[0] > _PAD * em or ground.unseen[during].any():
        return False
    seen = ground.colors[during]
    alike = abs(seen - np.median(seen, axis=0)).max(axis=1) <= _ONE_COLOR
    return bool(alike.mean() >= 0.7 and 3 * len(seen) <= len(ground.colors))


def fitted_halos(color: str, gone: list[Stretch], ground: Ground, em: float) -> tuple[Halo, ...]:
    joined: list[Stretch] = []
    for start, end in gone:
        if joined and start - joined[-1][1] < _BRIDGED * em:
            start = joined.pop()[0]
        joined.append((start, end))
    long = [(start, end) for start, end in joined if end - start > SKIPPED * em] or joined
    plain = clearest(colors.rgb(color) or (0, 0, 0))
    return tuple(Halo(plain, _opacity(color, plain, ground, one, em), one) for one in long)


def _opacity(color: str, halo: str, ground: Ground, stretch: Stretch, em: float) -> float:
    """Thin white or black makes a tint of what is behind, which stands out from it and the line."""
    during = ground.during(stretch)
    if ground.unseen[during].any():
        return float(_OPACITIES[-1])
    behind = ground.colors[during][is_lost(color, ground.colors[during])].astype(float)
    edged = behind + _OPACITIES[:, None, None] * (np.array(colors.rgb(halo)) - behind)
    needed = _CONTRAST_IF_LONG if stretch[1] - stretch[0] > _LONG * em else _CONTRAST
    clear = (colors.contrast(edged, behind) >= needed) & ~is_lost(color, edged, _CONTRAST)
    return float(min(_OPACITIES[clear.mean(axis=1) >= _SHARE], default=_OPACITIES[-1]))
