"""The ways in which a label can stand on a side: wrapped, on end, or off centre."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Bools
from ...model import SIDES
from ...rules import INSET
from .. import prices
from ..callouts import Callout
from ..scaled import ScaledProblem
from ..tables import ANY_SPOT, Wishes, seen_from


class _Pose(NamedTuple):
    """The fields are those of `Wishes`."""

    depth: float
    breadth: float
    offset: float
    wrap: int
    turned: bool
    cost: float


def poses_of(
    scaled: ScaledProblem, labels: Sequence[Callout], sides: Bools, crowded: bool
) -> Wishes:
    """Return each label's poses, the plainest first. Groups and pinned labels have none."""
    rows = [
        (row, side, *pose)
        for row, label in enumerate(labels)
        if not label.group and scaled.problem.sites[label.sites[0]].pinned is None
        for side in np.flatnonzero(sides[row]).tolist()
        for pose in _poses(scaled, label.sites[0], side, crowded)
    ]
    callout, side, depth, breadth, offset, wrap, turned, cost = np.reshape(rows, (-1, 8)).T
    callout, side = callout.astype(np.int64), side.astype(np.int64)
    origin, along = seen_from(side, scaled.xy[[label.sites[0] for label in labels]][callout])
    for row, label in enumerate(labels):
        if len(label.sites) > 1 and (own := callout == row).any():
            outs, alongs = seen_from(side[own], scaled.xy[list(label.sites), None])
            origin[own], along[own] = outs.max(axis=0), alongs.mean(axis=0)
    nothing, spot = np.full(len(side), np.nan), np.full(len(side), ANY_SPOT)
    how = depth, breadth, offset, wrap.astype(np.int64), turned > 0, cost
    return Wishes(callout, side, *how, spot, origin, along, np.zeros(len(side)), nothing, nothing)


def _poses(scaled: ScaledProblem, index: int, side: int, crowded: bool) -> Iterator[_Pose]:
    """A label may stand on end on request, in a dense row, or if the figure is `crowded`."""
    problem, site = scaled.problem, scaled.problem.sites[index]
    turn = problem.turn_labels if site.label else False
    must_turn = turn is True
    may_turn = must_turn or (turn == "auto" and (crowded or bool(scaled.dense_row[index])))
    prefers = site.prefers or ("top" if scaled.on_peaks else None)
    side_price = prices.OTHER_SIDE * (prefers not in (None, SIDES[side])) * (1 + scaled.on_peaks)
    wraps = [(width / scaled.em, height / scaled.em) for width, height in site.wraps]
    for wrap, (width, height) in enumerate([scaled.sizes[index].tolist(), *wraps]):
        price = side_price + prices.WRAPPED * (wrap > 0)
        if side < 2:
            yield _Pose(width, height, 0, wrap, False, price)
            continue
        if may_turn and wrap == 0:
            yield _Pose(width, height, 0, 0, True, price + prices.TURNED)
        if must_turn:
            continue
        price += prices.ABOVE_OR_BELOW * (width > 1.6 * height)
        yield _Pose(height, width, 0, wrap, False, price)
        if width > 3 * INSET and problem.generates_ports and not problem.round_labels:
            for share in (1, -1, 0.5, -0.5)[: 4 if width > 8 * INSET else 2]:
                offset = share * (width / 2 - INSET)
                yield _Pose(
                    height, width, offset, wrap, False, price + 2 * abs(share) * prices.OFF_CENTRE
                )
