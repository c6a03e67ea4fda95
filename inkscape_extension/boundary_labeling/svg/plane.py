"""Boxes and affine maps."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def sized(cls, x: float, y: float, width: float, height: float) -> Box:
        return cls(x, y, x + width, y + height)

    @classmethod
    def around(cls, points: Floats | Iterable[Point]) -> Box:
        array = np.reshape(points if isinstance(points, np.ndarray) else list(points), (-1, 2))
        return cls(*array.min(axis=0).tolist(), *array.max(axis=0).tolist())

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def size(self) -> float:
        return max(self.width, self.height)

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def corners(self) -> Floats:
        left, top, right, bottom = self
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], dtype=float)

    def grown(self, dx: float, dy: float | None = None) -> Box:
        dy = dx if dy is None else dy
        return Box(self.left - dx, self.top - dy, self.right + dx, self.bottom + dy)

    def moved(self, dx: float, dy: float) -> Box:
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def joined(self, other: Box) -> Box:
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def within(self, other: Box) -> Box | None:
        """The part that both boxes cover."""
        part = Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return part if min(part.width, part.height) >= 0 else None

    def covers(self, other: Box) -> bool:
        return self.joined(other) == self

    def surrounds(self, point: Point) -> bool:
        return self.left < point[0] < self.right and self.top < point[1] < self.bottom

    def distance(self, point: Point) -> float:
        x, y = point
        return math.hypot(
            max(self.left - x, 0, x - self.right), max(self.top - y, 0, y - self.bottom)
        )


def union(boxes: Iterable[Box | None]) -> Box | None:
    whole = None
    for box in filter(None, boxes):
        whole = box if whole is None else whole.joined(box)
    return whole


class Matrix(NamedTuple):
    """SVG's matrix(a b c d e f)."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    @classmethod
    def translation(cls, dx: float, dy: float) -> Matrix:
        return cls(e=dx, f=dy)

    @classmethod
    def rotation(cls, degrees: float) -> Matrix:
        # Rounding makes quarter turns exact.
        cos, sin = (round(f(math.radians(degrees)), 15) for f in (math.cos, math.sin))
        return cls(cos, sin, -sin, cos)

    def __matmul__(self, inner: Matrix) -> Matrix:
        a, b, c, d, e, f = self
        p, q, r, s, t, u = inner
        return Matrix(
            a * p + c * q,
            b * p + d * q,
            a * r + c * s,
            b * r + d * s,
            a * t + c * u + e,
            b * t + d * u + f,
        )

    @property
    def determinant(self) -> float:
        return self.a * self.d - self.b * self.c

    @property
    def stretch(self) -> float:
        """About the most that any length is multiplied by."""
        return max(math.hypot(self.a, self.b), math.hypot(self.c, self.d))

    @property
    def is_translation(self) -> bool:
        return all(abs(x - y) < 1e-9 for x, y in zip(self[:4], IDENTITY))

    def inverse(self) -> Matrix:
        a, b, c, d, e, f = self
        k = 1 / self.determinant
        return Matrix(d * k, -b * k, -c * k, a * k, (c * f - d * e) * k, (b * e - a * f) * k)

    def point(self, x: float, y: float) -> Point:
        return self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f

    def apply(self, points: Floats) -> Floats:
        if self == IDENTITY:
            return points
        x, y = points[..., 0], points[..., 1]
        return np.stack([self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f], -1)

    def box(self, box: Box) -> Box:
        return Box.around(self.apply(box.corners))


IDENTITY = Matrix()
