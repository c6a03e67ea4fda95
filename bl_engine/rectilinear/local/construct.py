"""A first layout, from drafts and local search. It proves nothing, and may narrow a soft gap.

The stages run in order until one has a leader for every site: the better-looking first, then
the surer ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...budget import SECOND, Budget
from ...grid.costs import Prices
from ...grid.instance import TOUCH, Instance
from ...grid.leaders import Leaders
from .. import tuning
from . import drafts
from .negotiate import negotiate
from .repair import Repair
from .slide import slide
from .spread import spread_tracks


@dataclass(frozen=True)
class Construction:
    """What all the stages of one construction share."""

    instance: Instance
    two_bends: bool
    #: As in `drafts.draft_plainly`.
    detours: Ints | None
    #: Whether a partial layout is all that can be had, or all that is wanted.
    partial: bool
    prices: Prices
    repair: Repair
    budget: Budget

    @property
    def negotiable(self) -> bool:
        return not self.partial and self.instance.n <= tuning.NEGOTIATION_SITES


class Start(NamedTuple):
    """A valid layout, and the draft that says where its missing leaders would like to be."""

    layout: Leaders
    draft: Leaders

    @property
    def lacking(self) -> int:
        return self.layout.lacking


def construct(
    instance: Instance, two_bends: bool, detours: Ints | None, partial: bool, budget: Budget
) -> Leaders:
    """Return a valid layout with as many leaders as were found."""
    prices = Prices(instance)
    task = Construction(
        instance, two_bends, detours, partial, prices, Repair(prices, two_bends), budget
    )
    best = Start(Leaders.missing(instance), Leaders.missing(instance))
    for stage, applies in _STAGES:
        for start in stage(task, best) if applies(task, best) else ():
            best = min(best, start, key=lambda start: start.lacking)
            if best.lacking == 0:
                return best.layout
    return best.layout


def _plain_drafts(task: Construction, _: Start) -> Iterator[Start]:
    """Try drafts of po leaders, and of staggered ones where sites stand in lines."""
    starts = []
    for stagger in _staggers(task):
        draft = drafts.draft_plainly(task.instance, task.prices, task.detours, task.budget, stagger)
        starts.append(Start(drafts.without_clashes(draft), draft))
        if starts[-1].lacking == 0:
            break
    if task.instance.has_shared_ports:
        # There, an orderly fan of tracks looks better than what repairs make of po leaders.
        starts.sort(key=lambda start: start.lacking)
    return (_mend(task, start) for start in starts)


def _squeezed_drafts(task: Construction, _: Start) -> Iterator[Start]:
    """Try drafts that ignore the gap. They are in better order if few leaders can keep it."""
    for stagger in reversed(_staggers(task)):
        gapless = task.instance.narrow(np.arange(task.instance.n), TOUCH)
        draft = drafts.draft_plainly(gapless, task.prices, task.detours, task.budget, stagger)
        yield _mend(task, Start(drafts.squeeze(draft.under(task.instance)), draft))


def _banded_drafts(task: Construction, _: Start) -> Iterator[Start]:
    """Try drafts whose two-bend leaders nest in a band along the frame."""
    instance = task.instance
    for loose in sorted({False, instance.problem.soft_gap}):
        starts = []
        for axis in np.unique(instance.port_side // 2).tolist():
            draft = drafts.draft_in_bands(instance, axis, task.budget, loose)
            layout = drafts.squeeze(draft) if loose else drafts.without_clashes(draft)
            starts.append(Start(spread_tracks(layout), draft))
        yield _mend(task, min(starts, key=lambda start: task.prices.total(start.layout)))


def _negotiate(task: Construction, best: Start) -> Iterator[Start]:
    share = task.budget.left * (0.5 if task.instance.has_shared_ports else 1)
    layout = negotiate(best.layout, task.two_bends, task.budget.share(share))
    yield best._replace(layout=layout)


def _shake(task: Construction, best: Start) -> Iterator[Start]:
    """Repair with every try. Where that sticks, force a leader in and repair what it evicts."""
    n, budget, repair = task.instance.n, task.budget, task.repair
    tries = tuning.READABLE_TRIES + tuning.DESPERATE_TRIES
    layout = best.layout
    for _ in range(8 + n):
        layout = repair.complete(layout, best.draft, tries, budget.share(budget.left / 2), n)
        yield best._replace(layout=layout)
        if budget.spent or task.partial:
            return
        forced = repair.force(slide(spread_tracks(layout), task.prices, budget), budget)
        brief = budget.share(2 * SECOND * tuning.mend_seconds(n))
        forced = repair.complete(forced, best.draft, tries, brief, 2)
        layout = forced if forced.lacking <= layout.lacking else layout


def _staggers(task: Construction) -> list[bool]:
    return sorted({False, task.two_bends and drafts.in_lines(task.instance)})


def _mend(task: Construction, start: Start) -> Start:
    """Repair a start briefly, and give up at the first leader that resists."""
    n = task.instance.n
    if start.lacking > tuning.worth_mending(n):
        return start
    tries: tuple[tuning.RepairTry, ...] = tuning.READABLE_TRIES
    if task.instance.has_shared_ports or not task.negotiable:
        tries += tuning.DESPERATE_TRIES
    budget = task.budget.share(SECOND * tuning.mend_seconds(n))
    return start._replace(layout=task.repair.complete(start.layout, start.draft, tries, budget, 1))


def _may_squeeze(task: Construction) -> bool:
    return task.instance.has_shared_ports and task.instance.problem.soft_gap


def _beyond_negotiation(task: Construction) -> bool:
    """Say whether repair may find what negotiation has not. It is better at packing labels."""
    return task.instance.has_shared_ports or not task.negotiable


def _may_band_open_sides(task: Construction) -> bool:
    return task.two_bends and task.instance.has_shared_ports and not task.partial


_Stage = Callable[[Construction, Start], Iterator[Start]]
#: Each stage, and when it applies.
_STAGES: tuple[tuple[_Stage, Callable[[Construction, Start], bool]], ...] = (
    (_plain_drafts, lambda task, best: not (_may_squeeze(task) and task.instance.n > tuning.CROWD)),
    (_squeezed_drafts, lambda task, best: _may_squeeze(task)),
    (_banded_drafts, lambda task, best: task.two_bends and not task.instance.has_shared_ports),
    (_negotiate, lambda task, best: task.negotiable),
    (_banded_drafts, lambda t, b: _may_band_open_sides(t) and b.lacking > tuning.HOPELESS_DRAFT),
    (_shake, lambda task, best: _beyond_negotiation(task) and not task.budget.spent),
    (_banded_drafts, lambda task, best: _may_band_open_sides(task)),
)
