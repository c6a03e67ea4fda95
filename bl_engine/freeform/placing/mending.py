"""Ways out for a layout in which leaders clash or merge."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Ints
from ...budget import Budget
from .. import tuning
from ..candidates import prices
from .matching import matched
from .work import Work, offered


def look_further(work: Work, budget: Budget) -> Work:
    """Give many more candidates to the callouts that clash."""
    setting, callouts = work.setting, work.callouts
    widened = np.empty(0, dtype=np.int64)
    for _ in range(3):
        faulty = work.layout.faulty
        rows = np.setdiff1d(faulty, widened)[: tuning.MOST_WIDENED]
        widened = np.r_[widened, rows]
        work = work.with_more(rows, lambda row: offered(setting, callouts[row], breadth=5))
        work = replace(work.with_nearby(faulty[: tuning.MOST_WIDENED]), unsettled=faulty)
        work = work.searched(tuning.mending_seconds(len(callouts)), budget)
        if work.valid or len(work.layout.faulty) >= len(faulty) or budget.spent:
            break
    return work


def start_afresh(work: Work, budget: Budget) -> Work:
    """From a matching, which seldom has a clash, though its labels stand far out."""
    layout = matched(work.setting, work.callouts, budget, loose=work.setting.on_outline)
    seconds = tuning.searching_seconds(len(work.callouts))
    fresh = replace(work, layout=layout, unsettled=None).with_nearby(np.arange(len(work.callouts)))
    fresh = fresh.searched(seconds, budget)
    return min(work, fresh, key=lambda own: own.layout.cost)


def merged(work: Work) -> Ints:
    """The callouts whose leaders run into another or through a dot, the worst first."""
    if not work.valid or not work.setting.line_width:
        return np.empty(0, dtype=np.int64)
    floors = np.array([own.cost.min(initial=np.inf) for own in work.options])
    worst = np.maximum(work.layout.pairs.max(axis=1), work.layout.chosen.cost - floors)
    if work.unsettled is not None:
        worst[np.setdiff1d(np.arange(len(worst)), work.unsettled)] = 0
    return np.argsort(-worst, kind="stable")[: int((worst >= prices.MERGED).sum())]


def part_lines(work: Work, budget: Budget) -> Work:
    setting, callouts, rows = work.setting, work.callouts, merged(work)[: tuning.MOST_WIDENED]
    work = work.with_more(rows, lambda row: offered(setting, callouts[row], breadth=2))
    work = replace(work.with_nearby(rows), unsettled=rows)
    return work.searched(tuning.parting_seconds(len(rows)), budget)
