"""Even spacing: labels that stand close in a run are moved, off the lattice, to equal gaps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Ints
from ...budget import Budget
from ..candidates.offer import joined
from ..candidates.table import Callout, Candidates, Ports
from .whole import Layout
from .work import Work

#: Labels further apart than these are not seen as one stack. The wider is tried first.
_STACKS = (3.0, 1.3)
#: What it is worth, for each label, to make the gaps of a stack equal.
_WORTH = 0.45


def space_evenly(work: Work, budget: Budget) -> Work:
    layout, movable = work.layout, np.array([_may_move(work, k) for k in range(len(work.callouts))])
    for widest in _STACKS:
        for stack in list(_stacks(layout, movable, widest)):
            moved = _evened(layout, work.callouts, stack)
            if moved is not None and moved.cost < layout.cost + _WORTH * len(stack):
                layout = moved
    return replace(work, layout=layout)


def _may_move(work: Work, row: int) -> bool:
    """Not a heading, a pinned label, or one that has stayed where it was."""
    sites = [work.setting.problem.sites[site] for site in work.callouts[row].sites]
    if not sites or sites[0].pinned:
        return False
    old, box = sites[0].previous and sites[0].previous.label, work.layout.chosen.ports.box[row]
    return not (old and np.allclose(work.setting.box(old), box, rtol=0, atol=1e-3))


def _stacks(layout: Layout, movable: Bools, widest: float) -> Iterator[Ints]:
    """Neighbours in a column. The first and last stay, as does any whose leader is level."""
    chosen = layout.chosen
    box, along = chosen.ports.box, chosen.from_side
    free = movable & (along[1] != along[3]) & (chosen.bends < 2)
    for run in layout.runs.tolist():
        rows = np.flatnonzero((chosen.run == run) & (chosen.ports.side < 2))
        rows = rows[np.argsort(box[rows, 1], kind="stable")]
        for close in np.split(
            rows, np.flatnonzero(box[rows[1:], 1] - box[rows[:-1], 3] > widest) + 1
        ):
            stays = sorted({0, *np.flatnonzero(~free[close]).tolist(), len(close) - 1})
            yield from (close[a : b + 1] for a, b in zip(stays, stays[1:]) if b - a > 1)


def _evened(layout: Layout, callouts: Sequence[Callout], stack: Ints) -> Layout | None:
    ports = layout.chosen.ports[stack]
    gaps = ports.box[1:, 1] - ports.box[:-1, 3]
    shifts = np.cumsum(gaps.mean() - gaps)[:-1]
    if np.abs(shifts).max() < 0.01:
        return None
    found = []
    for k, shift in enumerate(shifts.tolist(), 1):
        port = Ports.join([ports[k : k + 1]])
        port.end[:, 1] += shift
        port.box[:, 1::2] += shift
        found.append(joined(layout.setting, callouts[stack[k]].sites, port)[:1])
    return layout.replaced(stack[1:-1], Candidates.join(found)) if all(found) else None
