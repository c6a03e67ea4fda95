"""Repeating a label where its fork clashes, or costs more than it is worth."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...budget import Budget
from .. import tuning
from ..candidates import prices
from ..candidates.conflicts import pair_costs
from ..candidates.table import Candidates
from .callouts import halves, may_repeat
from .work import Work


def any_may_repeat(work: Work) -> bool:
    return any(may_repeat(work.setting, callout) for callout in work.callouts)


def repeat_labels(work: Work, budget: Budget) -> Work:
    """Each such fork is cut at its longest branch, and its halves are judged in turn."""
    setting, pending = work.setting, list(work.callouts)
    while pending:
        callout = pending.pop()
        if callout.group or not may_repeat(setting, callout):
            continue
        row, layout = work.callouts.index(callout), work.layout
        floors = np.array([own.cost.min(initial=np.inf) for own in work.options])
        if row not in layout.faulty and _blocking(work, row, floors) < prices.FORK_WORTH / 2:
            continue
        parts = halves(setting, callout)[1]
        parted = work.exchanged(row, parts).searched(tuning.parting_seconds(1), budget, patience=1)
        if row in layout.faulty or parted.layout.cost < layout.cost - prices.FORK_WORTH:
            work, pending = replace(parted, unsettled=work.unsettled), pending + parts
    return work


def _blocking(work: Work, row: int, floors: Floats) -> float:
    """What a callout costs above its best, and what those do whose best places it bars."""
    chosen = work.layout.chosen
    bests = Candidates.join(
        [own.one(int(own.cost.argmin())) if own else Candidates.missing(1) for own in work.options]
    )
    barred = pair_costs(work.setting, chosen.one(row), bests)[0] >= prices.CLASH
    barred[row] = True
    return float(np.maximum(chosen.cost - floors, 0)[barred].sum())
