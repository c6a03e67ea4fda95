"""How a figure has moved since it was drawn, judged by its sites.

Editors move an object by its transform or by rewriting its coordinates, so only places can be
relied on. The motion is the simplest map that takes most sites from where they were to where they
are. A site that was dragged by itself does not fit it, and is outvoted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..svg.picture import Bools
from ..svg.plane import IDENTITY, Box, Floats, Matrix, Point

#: How far a site may be from where the map takes it, in ems. Editors round by less than the first.
#: The second is for parts, as the centre of a box does not turn exactly with its shape.
_TOLERANCES = (0.02, 0.5)
#: How many sets of sites each kind of map is tried on.
_TRIALS = 12


class _Kind(NamedTuple):
    """A family of maps. Each is a shift, and a weighted sum of the matrices in `basis`."""

    basis: tuple[tuple[float, float, float, float], ...]
    #: How many sites fix one map, and how many must fit before that is more than chance.
    fixed_by: int
    shown_by: int


_KINDS = (
    _Kind((), 1, 1),  # Moved.
    _Kind(((1, 0, 0, 1), (0, 1, -1, 0)), 2, 2),  # Turned and scaled.
    _Kind(((1, 0, 0, -1), (0, 1, 1, 0)), 2, 3),  # Mirrored.
    _Kind(((1, 0, 0, 0), (0, 0, 0, 1)), 2, 3),  # Stretched.
    _Kind(((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)), 3, 4),  # Skewed too.
)


def fit_motion(before: Sequence[Point], now: Sequence[Point], em: float) -> Matrix:
    """Return the map from the old places to the new, or the identity if most share none."""
    old, new = np.array(before, float), np.array(now, float)
    for tolerance in _TOLERANCES:
        if 2 * _fits(IDENTITY, old, new, tolerance * em).sum() > len(old):
            return IDENTITY
        best, most = IDENTITY, len(old) // 2
        for kind in _KINDS:
            for seed in _seeds(len(old), kind.fixed_by) if most < len(old) else ():
                fitting = _fits(_fit(kind, old[seed], new[seed]), old, new, tolerance * em)
                count = int(fitting.sum())
                # Any two sites fit some turn, so that counts only if there are no others.
                convincing = count >= kind.shown_by and (count > kind.fixed_by or count == len(old))
                if convincing and count > most:
                    best, most = _fit(kind, old[fitting], new[fitting]), count
        if best != IDENTITY and abs(best.determinant) > 1e-12:
            return best
    return IDENTITY


def _seeds(count: int, size: int) -> Iterator[list[int]]:
    """Yield sets of sites that are far apart in their order, and so likely in the figure."""
    for first in range(min(count, _TRIALS)) if count >= size else ():
        yield [(first + k * count // size) % count for k in range(size)]


def _fit(kind: _Kind, old: Floats, new: Floats) -> Matrix:
    """Return the map of this kind that fits best, by least squares."""
    old_mean, new_mean = old.mean(axis=0), new.mean(axis=0)
    linear = IDENTITY
    if kind.basis:
        terms = [Matrix(*entries).apply(old - old_mean).ravel() for entries in kind.basis]
        weights = np.linalg.lstsq(np.transpose(terms), (new - new_mean).ravel(), rcond=None)[0]
        linear = Matrix(*(weights @ np.array(kind.basis)).round(12).tolist())
    return Matrix.translation(*(new_mean - linear.apply(old_mean)).tolist()) @ linear


def _fits(motion: Matrix, old: Floats, new: Floats, tolerance: float) -> Bools:
    return np.asarray(np.abs(motion.apply(old) - new).max(axis=1) <= tolerance)


def scale_of(motion: Matrix) -> float:
    """Return by how much the map multiplies lengths, on average."""
    return float(abs(motion.determinant) ** 0.5)


def keeps_directions(motion: Matrix) -> bool:
    """Return whether the map only moves and scales evenly, so that a layout still suits."""
    a, b, c, d = motion[:4]
    return a > 0 and max(abs(b), abs(c), abs(a - d)) < 1e-3 * a


def displacement(box: Box, drawn: Box) -> Point:
    """Return how far a label was moved. If it was only retyped, one edge or its middle stayed."""
    across = (box.left - drawn.left, box.centre[0] - drawn.centre[0], box.right - drawn.right)
    down = (box.top - drawn.top, box.centre[1] - drawn.centre[1], box.bottom - drawn.bottom)
    return min(across, key=abs), min(down, key=abs)
