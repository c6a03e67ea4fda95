"""The lines that callouts are drawn with: which objects could be one, and what they look like."""

from __future__ import annotations

import contextlib
import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..read.hit_testing import distances
from ..svg import shapes, values
from ..svg.css import Style
from ..svg.paint import color_of, is_painted, readable, stroke_width
from ..svg.pathdata import Subpath
from ..svg.plane import Box, Floats, Point
from ..svg.tree import Node

#: A leader has no more segments than this, and no more than _CURVES of them are curved.
_SEGMENTS, _CURVES = 8, 3
BLACK, WHITE = "#000000", "#ffffff"
#: A filled shape stands for a line only if its path has at most this many characters, and it is
#: this many times as long as its shaft is wide. An arrow's head is this many shafts wide, or more.
_LONGEST_OUTLINE, _SLIMNESS, _HEAD = 1500, 8, 1.7
#: The shares of its length at which such a shape's width is measured.
_STATIONS = np.linspace(0, 1, 401)[1:-1]

if TYPE_CHECKING:
    _Complex = NDArray[np.complexfloating[Any, Any]]


@dataclass(frozen=True, eq=False)
class Stroke:
    """One open subpath of a line, or the axis of a filled arrow, in the root's units."""

    node: Node
    points: Floats
    curved: bool
    width: float
    color: str
    #: The ends at which a filled arrow has a head.
    arrow_ends: tuple[Point, ...] = ()

    @cached_property
    def ends(self) -> tuple[Point, Point]:
        (x0, y0), (x1, y1) = self.points[[0, -1]].tolist()
        return (x0, y0), (x1, y1)

    @cached_property
    def extremes(self) -> list[Point]:
        """Its ends, and the corners at which it turns back on itself, as a V does."""
        steps = np.diff(self.points @ (1, 1j))
        sharp = (steps[1:] * steps[:-1].conj()).real < -1e-3 * np.abs(steps[1:] * steps[:-1])
        return [*self.ends, *((x, y) for x, y in self.points[1:-1][sharp].tolist())]

    @cached_property
    def box(self) -> Box:
        return Box.around(self.points)

    @property
    def samples(self) -> list[Point]:
        """Its vertices, and the middle of each segment."""
        middles = (self.points[1:] + self.points[:-1]) / 2
        return [(x, y) for x, y in np.r_[self.points, middles].tolist()]

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self.points @ (1, 1j))).sum())

    @property
    def style(self) -> Style:
        """The style that a leader needs to look the same."""
        style = {"stroke": self.color, "stroke-width": f"{self.width:.4g}"}
        if self.dashes:
            style["stroke-dasharray"] = ",".join(f"{dash:.4g}" for dash in self.dashes)
        return style

    @cached_property
    def dashes(self) -> list[float]:
        """The lengths of its dashes and gaps. A solid line has none."""
        with contextlib.suppress(ValueError):
            parts = _inherited(self.node, "stroke-dasharray").replace(",", " ").split()
            if any(lengths := [values.length(part) * _scale_of(self.node) for part in parts]):
                return lengths
        return []

    def distance(self, point: Point) -> float:
        return float(distances(self.points, point).min())

    def has_end_at(self, point: Point, slack: float) -> bool:
        return any(math.dist(end, point) <= slack for end in self.ends)

    def coincides_with(self, other: Stroke) -> bool:
        slack = max(self.width, other.width)
        return (
            abs(self.length - other.length) < 4 * slack
            and all(self.distance(end) < slack for end in other.ends)
            and all(other.distance(end) < slack for end in self.ends)
        )

    def heading(self, end: Point) -> complex:
        """Return the direction in which it leads away from one of its ends or corners."""
        offsets = (self.points - end) @ (1, 1j)
        k = int(np.abs(offsets).argmin())
        step = complex(offsets[k + 1 if k + 1 < len(offsets) else k - 1])
        return step / abs(step)

    def looks_like(self, other: Stroke, wider: float = 1.05) -> bool:
        """Tell whether both have one pen. One may be so many times `wider` than the other."""
        thin, thick = sorted((self.width, other.width))
        same_pen = self.color == other.color and thick <= wider * thin
        return same_pen and len(self.dashes) == len(other.dashes)


def paint_of(node: Node, kind: Literal["fill", "stroke"]) -> str:
    """Return the colour as #rrggbb. A gradient or pattern counts as black."""
    color = color_of(node, kind)
    return "#{:02x}{:02x}{:02x}".format(*color[0]) if color else BLACK


def _scale_of(node: Node) -> float:
    return math.sqrt(abs(node.matrix.determinant))


def _inherited(node: Node, name: str) -> str:
    stated = (n.declared.get(name) or n.element.get(name) for n in node.lineage())
    return next((value for value in stated if value and value != "inherit"), "")


def strokes_of(node: Node) -> list[Stroke]:
    """Return the node's lines, if it is nothing but simple open lines that enclose no paint."""
    if node.tag not in ("line", "polyline", "path") or not is_painted(node, "stroke"):
        return []
    width = readable(lambda line: stroke_width(line) * _scale_of(line), node)
    if not width:
        return []
    strokes = []
    for part in readable(shapes.subpaths, node) or []:
        size = Box.around(part.cubics).size
        if size == 0:
            continue
        curves = count_curves(part)
        points = node.matrix.apply(part.flattened(size / 300) if curves else part.vertices)
        points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
        if part.closed and not _is_straight(points):
            return []
        if len(part.cubics) > _SEGMENTS or curves > _CURVES or _is_filled(node, points, curves):
            return []
        if len(points) > 1:
            strokes.append(Stroke(node, points, curves > 0, width, paint_of(node, "stroke")))
    return strokes


def count_curves(part: Subpath) -> int:
    """Count the segments that really bend. Editors write some straight lines as curves."""
    return sum(not _is_straight(cubic) for cubic in part.cubics)


def _is_straight(points: Floats) -> bool:
    offsets = (points - points[0]) @ (1, 1j)
    longest = offsets[np.abs(offsets).argmax()]
    return bool(np.abs((offsets * longest.conjugate()).imag).max() <= 0.004 * abs(longest) ** 2)


def _is_filled(node: Node, points: Floats, curves: int) -> bool:
    if not is_painted(node, "fill") or _is_straight(points):
        return False
    # Whoever writes an elbow or a V by hand is apt to forget that the default fill is black.
    return "fill" in node.style or curves > 0 or len(points) > 3


def filled_stroke_of(node: Node) -> Stroke | None:
    """Return the line that a long, thin, filled shape stands for: a straight arrow, or a bar.

    Drawing programs export such shapes for their arrows, and for lines that were outlined.
    """
    if node.tag not in ("path", "polygon", "rect") or not is_painted(node, "fill"):
        return None
    if len(node.element.get("d", "")) > _LONGEST_OUTLINE:
        return None
    parts = readable(shapes.subpaths, node) or []
    size = Box.around(parts[0].cubics).size if len(parts) == 1 else 0
    if not size or not node.matrix.determinant:
        return None
    outline = node.matrix.apply(parts[0].flattened(size / 500)) @ (1, 1j)
    origin, heading = _long_axis(outline)
    local = (outline - origin) / heading  # Along the axis is real, and across it imaginary.
    first, length = local.real.min(), np.ptp(local.real)
    if np.ptp(local.imag) > length / 3:
        return None
    low, high = _extents_across(local, first + length * _STATIONS)
    widths, middle = high - low, len(_STATIONS) // 2
    shaft = float(widths[middle])
    # A station may just catch one barb and miss the other.
    is_symmetric = np.ptp(np.percentile(high + low, [1, 99])) <= shaft
    if not (is_symmetric and 0 < _SLIMNESS * shaft <= length):
        return None
    across = 1j * (high[middle] + low[middle]) / 2
    ends = [origin + heading * (along + across) for along in (first, first + length)]
    halves = widths[:middle], widths[:middle:-1]
    tips = [end for end, half in zip(ends, halves) if _has_head(half, shaft)]
    if not tips and widths.max() > _HEAD * shaft:
        return None
    points = np.array([(end.real, end.imag) for end in ends])
    arrow_ends = tuple((float(tip.real), float(tip.imag)) for tip in tips)
    return Stroke(node, points, False, shaft, paint_of(node, "fill"), arrow_ends)


def _long_axis(outline: _Complex) -> tuple[complex, complex]:
    """Return the centre of a closed outline, and the direction in which it is longest."""
    ring = np.r_[outline, outline[:1]]
    travelled = np.r_[0, np.abs(np.diff(ring)).cumsum()]
    even = np.interp(np.linspace(0, travelled[-1], 2000, endpoint=False), travelled, ring)
    centre = complex(even.mean())
    return centre, complex(np.exp(0.5j * np.angle(((even - centre) ** 2).sum())))


def _extents_across(outline: _Complex, stations: Floats) -> tuple[Floats, Floats]:
    """Return the least and the greatest imaginary part of the outline at each real part."""
    starts, steps = outline, np.roll(outline, -1) - outline
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = (stations[:, None] - starts.real) / steps.real
        across = starts.imag + shares * steps.imag
    crosses = (shares >= 0) & (shares <= 1)
    low, high = np.where(crosses, across, np.inf), np.where(crosses, across, -np.inf)
    return low.min(axis=1), high.max(axis=1)


def _has_head(widths: Floats, shaft: float) -> bool:
    """`widths` run from one end to the middle. A head widens evenly from a point, to its barbs."""
    widest = int(widths.argmax())
    if widths[widest] < _HEAD * shaft or widest < 2:
        return False
    evenly = widths[widest] * _STATIONS[: widest + 1] / _STATIONS[widest]
    return bool(np.abs(widths[: widest + 1] - evenly).max() < 0.25 * widths[widest])
