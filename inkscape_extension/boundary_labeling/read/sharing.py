"""Sharing out what is seen on one page among the figures on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..svg.picture import Bools
from ..svg.plane import Box
from .artwork import Sight
from .figure import Figure


def own_share(sight: Sight, figure: Figure, neighbours: Sequence[Figure]) -> Sight:
    """Return the sight with only this figure's ink: that which is nearer to it than to another.

    The other figures become obstacles. Where two overlap that cannot be, so they share their ink.
    """
    ground = figure.ground
    if ground is None:
        return sight
    others = [one.ground for one in neighbours if one.ground and not one.ground.within(ground)]
    if not others:
        return sight
    own = _distances(sight, ground)
    is_foreign: Bools = np.zeros_like(sight.ink)
    for other in others:
        is_foreign |= _distances(sight, other) < own
    pixels = sight.pixels.copy()
    pixels[is_foreign & sight.ink] = sight.paper
    return replace(sight, pixels=pixels, ink=sight.ink & ~is_foreign)


def _distances(sight: Sight, box: Box) -> NDArray[np.float32]:
    """Return the square of each pixel's distance from the box."""
    grid = sight.grid
    xs = grid.box.left + (np.arange(grid.columns, dtype=np.float32) + 0.5) * grid.pixel
    ys = grid.box.top + (np.arange(grid.rows, dtype=np.float32) + 0.5) * grid.pixel
    across, down = xs - xs.clip(box.left, box.right), ys - ys.clip(box.top, box.bottom)
    return np.asarray(down[:, None] ** 2 + across**2, np.float32)
