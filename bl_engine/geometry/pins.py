"""Sites that stand in a line, as the pins of a connector do. Lengths are in ems."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Bools, Floats, Ints

#: Sites this near to one line stand in it.
_ASTRAY = 0.15
#: A line of pins has this many at least, and a dense row this many.
_FEWEST_PINS, _FEWEST_IN_ROW = 5, 8
#: The widest step from one pin to the next.
_WIDEST = 3.0
#: A series has at least this many sites, at most this step from one to the next, and is at most
#: this share as wide as it is long.
_FEWEST_IN_SERIES, _SERIES_STEP, _SERIES_WIDTH = 4, 1.25, 0.12


def _lines(xy: Floats, fewest: int) -> Iterator[Ints]:
    """The sites of each upright line, from the top."""
    by_x = np.argsort(xy[:, 0], kind="stable")
    for column in np.split(by_x, np.flatnonzero(np.diff(xy[by_x, 0]) > _ASTRAY) + 1):
        if len(column) >= fewest and np.ptp(xy[column, 0]) < 2 * _ASTRAY:
            column = column[np.argsort(xy[column, 1], kind="stable")]
            lines = np.split(column, np.flatnonzero(np.diff(xy[column, 1]) > _WIDEST) + 1)
            yield from (line for line in lines if len(line) >= fewest)


def lines_of_pins(xy: Floats, heights: Floats) -> Bools:
    """The sites in upright lines whose labels, of these heights, fit one beside each."""
    found = np.zeros(len(xy), dtype=bool)
    for line in _lines(xy, _FEWEST_PINS):
        room = np.diff(xy[line, 1]) - (heights[line[1:]] + heights[line[:-1]]) / 2
        found[line] = room.min() > -1e-3
    return found


def dense_rows(xy: Floats, sizes: Floats) -> Bools:
    """The sites in long level rows whose labels are too wide even to be staggered."""
    found = np.zeros(len(xy), dtype=bool)
    for line in _lines(xy[:, ::-1], _FEWEST_IN_ROW):
        found[line] = sizes[line, 0].sum() > 1.5 * np.ptp(xy[line, 0])
    # A short stretch of the same row, such as a connector's second half, is set alike.
    level = np.abs(xy[:, 1, None] - xy[found, 1]).min(axis=1, initial=np.inf) < _ASTRAY
    for line in _lines(xy[:, ::-1], _FEWEST_PINS - 1):
        found[line] |= level[line]
    return found


def blocked_sides(xy: Floats, sites: Ints, sides: Ints) -> Bools:
    """Say for each of these sites whether another pin stands right beside it on the given side."""
    distinct, which = np.unique(sites, return_inverse=True)
    x, y = (xy - xy[distinct, None]).transpose(2, 0, 1)
    ahead, aside = np.array([-x, x, -y, y]), np.abs([y, y, x, x])
    blocked = (ahead > _ASTRAY) & (ahead < _WIDEST) & (aside < 2 * _ASTRAY)
    return np.asarray(np.asarray(blocked.any(axis=2))[sides, which])


def find_series(xy: Floats) -> Ints:
    """Number the chains of close sites that follow a line or a gentle curve. Other sites get -1.

    >>> find_series(np.array([[0, 0], [0.3, 0.4], [0.6, 0.8], [1.0, 1.2], [9, 9]])).tolist()
    [0, 0, 0, 0, -1]
    """
    first, second = np.nonzero(np.hypot(*(xy[:, None] - xy).T) < _SERIES_STEP)
    chain = np.arange(len(xy))
    # Each site takes the lowest number among its neighbours, until the chains have one each.
    while (chain[second] < chain[first]).any():
        np.minimum.at(chain, first, chain[second])
    series = np.full(len(xy), -1)
    for number in np.flatnonzero(np.bincount(chain) >= _FEWEST_IN_SERIES).tolist():
        across, along = np.linalg.eigvalsh(np.cov(xy[chain == number].T))
        if across < _SERIES_WIDTH**2 * along:
            series[chain == number] = number
    return series
