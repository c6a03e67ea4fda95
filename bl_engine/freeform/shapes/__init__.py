"""The shapes of leaders, a file for each.

A shape is a function from `Spans` to `Routes`, seen from the side: the first coordinate grows
towards it, and the second runs along it. `SHAPES` lists them by the name that `Problem.leaders`
gives.
"""

from __future__ import annotations

from collections.abc import Callable

from . import diagonal, orthogonal, straight
from .spans import Routes, Spans

SHAPES: dict[str, Callable[[Spans], Routes]] = {
    "auto": orthogonal.sparing,
    "po": orthogonal.one_bend,
    "opo": orthogonal.two_bends,
    "straight": straight.routes,
    "diagonal": diagonal.routes,
}
