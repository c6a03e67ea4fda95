"""Which callouts a reader compares: like parts, and numbers that follow each other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.pins import find_series
from ..scaled import ScaledProblem

#: Sites are in line if they are within this many ems of it, and no further apart than the second.
_IN_LINE, _SEEN_TOGETHER = 0.15, 14.0

#: A way to read a figure: for points measured from its middle, how far through the reading each
#: is, from 0 to 1.
Reading = Callable[[Floats, Floats], Floats]


def _down_columns(x: Floats, y: Floats) -> Floats:
    return np.asarray((x > 0) / 4 + np.arctan((y + x / 8) / 100) / 16)


def _along_rows(x: Floats, y: Floats) -> Floats:
    return _down_columns(y, x)


def _clockwise(x: Floats, y: Floats) -> Floats:
    return np.asarray(np.arctan2(y, x) / (2 * np.pi))


def _anticlockwise(x: Floats, y: Floats) -> Floats:
    return -_clockwise(x, y)


def _if_any(matrix: Bools) -> Bools | None:
    return matrix if matrix.any() else None


@dataclass(frozen=True, eq=False)
class Relations:
    """The matrices have a row and a column for each label, and are None if they hold nothing."""

    alike: Bools | None
    #: Whether both have one number, and are level with each other.
    mirrored: Bools | None
    #: Whether both are in one level or upright line of three sites or more.
    in_line: Bools | None
    #: Whether both are in one series: a close chain of sites, such as the ends of a chart's lines.
    in_series: Bools | None
    #: It is 1 where the column's number comes next after the row's, and -1 where it comes before.
    follows: Ints | None
    #: The way of reading that suits the sites' numbers best, and the middle of the figure.
    reading: Reading
    middle: Floats

    @classmethod
    def among(cls, scaled: ScaledProblem, sites: Ints, in_rows: bool) -> Relations:
        """Relate labels by their first sites. With `in_rows`, they are not read down columns."""
        xy, middle = scaled.xy[sites], (scaled.extent[:2] + scaled.extent[2:]) / 2
        given = [scaled.problem.sites[site].rank for site in sites.tolist()]
        ranks = np.array([np.nan if rank is None else rank for rank in given])
        # Numbers need not be consecutive: 10 is followed by 12 if there is no 11.
        places = np.where(np.isnan(ranks), np.nan, np.searchsorted(np.unique(ranks), ranks))
        step = places - places[:, None]
        follows = np.where(np.abs(step) == 1, step, 0).astype(np.int64)

        others = ~np.eye(len(xy), dtype=bool)
        dx, dy = (np.abs(values - values[:, None]) for values in xy.T)
        in_line = (np.minimum(dx, dy) < _IN_LINE) & (np.maximum(dx, dy) < _SEEN_TOGETHER) & others
        alike = in_line | ((step == 0) & others)
        mirrored = (step == 0) & (dy < 2 * _IN_LINE) & others
        # Two sites are level by chance, but three make a line.
        lines = [(offsets < 2 * _IN_LINE) & others for offsets in (dx, dy)]
        line_of_three = np.any([line & (line.sum(axis=1) >= 2) for line in lines], axis=0)
        line_of_three &= line_of_three.T & (np.maximum(dx, dy) < 2 * _SEEN_TOGETHER)

        first, second = np.nonzero(follows > 0)

        def inversions(reading: Reading) -> int:
            position = reading(*(xy - middle).T)
            return int(((position[second] - position[first]) % 1 > 0.5).sum())

        readings = (_along_rows if in_rows else _down_columns, _clockwise, _anticlockwise)
        reading = min(readings, key=inversions)
        series = find_series(xy)
        in_series = (series[:, None] == series) & (series >= 0) & others
        if scaled.problem.close:
            # The points of a plot stand in line only by chance.
            alike = line_of_three = np.zeros_like(others)
        return cls(
            _if_any(alike),
            _if_any(mirrored),
            _if_any(line_of_three),
            _if_any(in_series),
            follows if len(first) else None,
            reading,
            middle,
        )

    def positions(self, points: Floats) -> Floats:
        return self.reading(*(points - self.middle).T)

    def count_breaks(self, points: Floats) -> int:
        """Count the places where a reader who follows the labels does not find the next number."""
        if self.follows is None:
            return 0
        numbered = np.flatnonzero(self.follows[: len(points)].any(axis=1))
        order = numbered[np.argsort(self.positions(points[numbered]) % 1, kind="stable")]
        return int((self.follows[order, np.roll(order, -1)] != 1).sum())
