"""Finding, among many things, the few whose boxes meet a given box."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, TypeVar

import numpy as np

from .plane import Box, Point

_T = TypeVar("_T")


class BoxIndex(Generic[_T]):
    """Results keep the order of `boxes`. One query compares all boxes at once, in numpy."""

    def __init__(self, boxes: Mapping[_T, Box]) -> None:
        self._things = list(boxes)
        self._sides = np.reshape(list(boxes.values()), (-1, 4)).T.copy()

    def meeting(self, box: Box) -> list[_T]:
        left, top, right, bottom = self._sides
        meets = (left <= box.right) & (top <= box.bottom)
        meets &= (right >= box.left) & (bottom >= box.top)
        return [self._things[k] for k in np.flatnonzero(meets).tolist()]

    def near(self, point: Point, reach: float) -> list[_T]:
        return self.meeting(Box(*point, *point).grown(reach))
