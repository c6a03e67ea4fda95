"""Path data as cubic segments, and cubic segments as boxes and polylines."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..phrases import quoted
from .plane import Box, Floats, Point
from .values import NUMBER, finite, numbers

_COMMAND = re.compile(r"([MmZzLlHhVvCcSsQqTtAa])([^MmZzLlHhVvCcSsQqTtAa]*)")
_NUMBER = re.compile(rf"[\s,]*({NUMBER})")
# An arc's flags are single digits, and need nothing between them.
_FLAG = re.compile(r"[\s,]*([01])")
_ARITY = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}


@dataclass(frozen=True)
class Subpath:
    """One run of segments. `cubics` is indexed by segment, control point and axis.

    A straight segment repeats its two ends as its control points.
    """

    cubics: Floats
    closed: bool

    @classmethod
    def through(cls, points: Floats, closed: bool) -> Subpath:
        points = np.concatenate([points, points[:1]]) if closed or len(points) == 1 else points
        return cls(np.stack([points[:-1], points[:-1], points[1:], points[1:]], axis=1), closed)

    @property
    def vertices(self) -> Floats:
        return np.concatenate([self.cubics[:1, 0], self.cubics[:, 3]])

    def flattened(self, tolerance: float) -> Floats:
        """Return points on the curve, whose chords stray from it by less than the tolerance."""
        cubics = self.cubics
        curved = (cubics[:, 0] != cubics[:, 1]).any(1) | (cubics[:, 2] != cubics[:, 3]).any(1)
        if not curved.any():
            return self.vertices
        bend = np.linalg.norm(np.diff(cubics, 2, axis=1), axis=2).max(axis=1) * curved
        steps = np.ceil(np.sqrt(0.75 * bend / tolerance)).clip(1, 128).astype(int)
        if steps.sum() > limits.OBSTACLE_VERTICES:
            raise ValueError(f"its curves need more than {limits.OBSTACLE_VERTICES:,} vertices")
        which = np.repeat(np.arange(len(steps)), steps)
        t = (np.arange(len(which)) - (np.cumsum(steps) - steps)[which] + 1) / steps[which]
        return np.concatenate([cubics[:1, 0], _at(cubics[which], t[:, None])])


def _at(cubics: Floats, t: Floats) -> Floats:
    p0, p1, p2, p3 = cubics.transpose(1, 0, 2)
    points: Floats = (1 - t) ** 3 * p0 + 3 * t * (1 - t) * ((1 - t) * p1 + t * p2) + t**3 * p3
    return points


def bounds(cubics: Floats) -> Box:
    """Return the exact box of some segments."""
    ends = Box.around(cubics[:, ::3])
    return ends if ends == Box.around(cubics) else Box.around(_extremes(cubics))


def bounds_of_each(paths: Sequence[Floats]) -> list[Box]:
    """Return the exact box of each array of segments. This is much faster than one at a time."""
    if not paths:
        return []
    extremes = _extremes(np.concatenate(paths))
    starts = np.cumsum([0, *map(len, paths[:-1])])
    low = np.minimum.reduceat(extremes.min(axis=0), starts)
    high = np.maximum.reduceat(extremes.max(axis=0), starts)
    return [Box(*sides) for sides in np.hstack([low, high]).tolist()]


def _extremes(cubics: Floats) -> Floats:
    """Return four candidates for each segment's x and y: its ends, and where it turns back."""
    d0, d1, d2 = np.diff(cubics, axis=1).transpose(1, 0, 2)
    a, b = d0 - 2 * d1 + d2, d1 - d0
    q = -(b + np.copysign(np.sqrt(np.maximum(b * b - a * d0, 0)), b))
    with np.errstate(all="ignore"):
        roots = [np.nan_to_num(t).clip(0, 1) for t in (q / a, d0 / q)]
    # Rounding must not take a point beyond the control points.
    low, high = cubics.min(axis=1), cubics.max(axis=1)
    turns = [_at(cubics, t).clip(low, high) for t in roots]
    return np.array([cubics[:, 0], cubics[:, 3], *turns])


def _arc_numbers(text: str) -> list[float]:
    values: list[float] = []
    at = 0
    while match := (_FLAG if len(values) % 7 in (3, 4) else _NUMBER).match(text, at):
        values.append(finite(float(match[1]), match[1]))
        at = match.end()
    if text[at:].strip(", \t\r\n"):
        raise ValueError(f"{quoted(text[at:])} is not part of an arc")
    return values


def _commands(text: str) -> Iterator[tuple[str, bool, list[float]]]:
    """Yield each segment's command, whether it is relative, and its numbers."""
    if text.strip() not in ("", "none") and text.lstrip()[0] not in "Mm":
        raise ValueError(f"{quoted(text)} does not begin with M")
    # Numbers are counted roughly first, so that a huge path is refused before it is read.
    if len(text) > limits.PATH_SEGMENTS:
        letters = sum(map(text.count, "MmZzLlHhVvCcSsQqTtAa"))
        if max(letters, sum(map(text.count, " ,-.\n")) / 12) > limits.PATH_SEGMENTS:
            raise _too_long()
    count = 0
    for letter, arguments in _COMMAND.findall(text):
        name, relative = letter.upper(), letter.islower()
        values, arity = (_arc_numbers if name == "A" else numbers)(arguments), _ARITY[name]
        if (len(values) % arity or not values) if arity else values:
            raise ValueError(f"{quoted(letter + arguments)} has the wrong count of finite numbers")
        count += len(values) // arity if arity else 1
        if count > limits.PATH_SEGMENTS:
            raise _too_long()
        for start in range(0, len(values) or 1, arity or 1):
            yield "L" if name == "M" and start else name, relative, values[start : start + arity]


def _too_long() -> ValueError:
    return ValueError(f"it has more segments than the limit of {limits.PATH_SEGMENTS:,}")


def parse(text: str) -> list[Subpath]:
    """Parse path data, or raise ValueError. (x, y) is the pen, and (cx, cy) the last handle."""
    subpaths: list[Subpath] = []
    flat: list[float] = []
    x = y = start_x = start_y = cx = cy = 0.0
    before = ""

    def finish(closed: bool) -> None:
        if flat:
            subpaths.append(Subpath(np.array(flat).reshape(-1, 4, 2), closed))
            flat.clear()

    for name, relative, v in _commands(text):
        ox, oy = (x, y) if relative else (0.0, 0.0)
        if name == "Z":
            ex, ey = start_x, start_y
        elif name in "HV":
            ex, ey = (ox + v[0], y) if name == "H" else (x, oy + v[0])
        else:
            ex, ey = ox + v[-2], oy + v[-1]
        if name == "M":
            finish(False)
            start_x, start_y = ex, ey
        elif name in "CS":
            mirrored = (2 * x - cx, 2 * y - cy) if before in ("C", "S") else (x, y)
            first = (ox + v[0], oy + v[1]) if name == "C" else mirrored
            cx, cy = ox + v[-4], oy + v[-3]
            flat += (x, y, *first, cx, cy, ex, ey)
        elif name in "QT":
            mirrored = (2 * x - cx, 2 * y - cy) if before in ("Q", "T") else (x, y)
            cx, cy = (ox + v[0], oy + v[1]) if name == "Q" else mirrored
            flat += (x, y, (x + 2 * cx) / 3, (y + 2 * cy) / 3)
            flat += ((ex + 2 * cx) / 3, (ey + 2 * cy) / 3, ex, ey)
        elif name == "A" and min(abs(v[0]), abs(v[1]), math.hypot(ex - x, ey - y)) > 1e-12:
            flat += _arc((x, y), (ex, ey), abs(v[0]), abs(v[1]), v[2], bool(v[3]), bool(v[4]))
        elif name != "Z" or (x, y) != (ex, ey) or not flat:
            flat += (x, y, x, y, ex, ey, ex, ey)
        if name == "Z":
            finish(True)
        x, y, before = ex, ey, name
    finish(False)
    return subpaths


def _arc(
    start: Point, end: Point, rx: float, ry: float, turn: float, large: bool, sweep: bool
) -> list[float]:
    """Return cubics for an elliptical arc, worked out where the ellipse is the unit circle."""
    spin = complex(math.cos(math.radians(turn)), math.sin(math.radians(turn)))
    half = (complex(*start) - complex(*end)) / 2 / spin
    half = complex(half.real / rx, half.imag / ry)
    if abs(half) > 1:
        rx, ry, half = rx * abs(half), ry * abs(half), half / abs(half)
    rise = math.sqrt(max(0, 1 - abs(half) ** 2))
    # From the centre to the start.
    spoke = half + 1j * half / abs(half) * (rise if large != sweep else -rise)
    angle = 2 * math.atan2(abs(half), rise)
    angle = (2 * math.pi - angle if large else angle) * (1 if sweep else -1)
    pieces = max(1, math.ceil(abs(angle) / (math.pi / 4) - 1e-9))
    step = complex(math.cos(angle / pieces), math.sin(angle / pieces))
    handle = 4j / 3 * math.tan(angle / pieces / 4)
    flat: list[float] = []
    for piece in range(pieces):
        here = spoke * step**piece
        for z in (here, here * (1 + handle), here * step * (1 - handle), here * step):
            point = complex(*start) + complex((z - spoke).real * rx, (z - spoke).imag * ry) * spin
            flat += (point.real, point.imag)
    flat[-2:] = end
    return flat
