"""Boxes and affine maps."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..callouts.boxes import Box as Box
from ..callouts.boxes import Floats as Floats
from ..callouts.boxes import Point as Point
from ..callouts.boxes import union as union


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
