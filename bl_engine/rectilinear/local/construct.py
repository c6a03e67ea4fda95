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
class Task:
    instance: Instance
    two_bends: bool
    #: As in `drafts.plain`.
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
    """A valid layout with as many leaders as were found."""
    prices = Prices(instance)
    task = Task(instance, two_bends, detours, partial, prices, Repair(prices, two_bends), budget)
    best = Start(Leaders.missing(instance), Leaders.missing(instance))
    for stage, applies in _STAGES:
        for start in stage(task, best) if applies(task, best) else ():
            best = min(best, start, key=lambda start: start.lacking)
            if best.lacking == 0:
                return best.layout
    return best.layout


def _plain_drafts(task: Task, _: Start) -> Iterator[Start]:
    found = []
    for stagger in _staggers(task):
        draft = drafts.plain(task.instance, task.prices, task.detours, task.budget, stagger)
        found.append(Start(drafts.without_clashes(draft), draft))
        if found[-1].lacking == 0:
            break
    if task.instance.has_shared_ports:
        # There, an orderly fan of tracks looks better than what repairs make of po leaders.
        found.sort(key=lambda start: start.lacking)
    return (_mended(task, start) for start in found)


def _squeezed_drafts(task: Task, _: Start) -> Iterator[Start]:
    """Where many leaders cannot keep the gap, a draft that ignores it has the better order."""
    for stagger in reversed(_staggers(task)):
        gapless = task.instance.narrow(np.arange(task.instance.n), TOUCH)
        draft = drafts.plain(gapless, task.prices, task.detours, task.budget, stagger)
        yield _mended(task, Start(drafts.squeeze(draft.under(task.instance)), draft))


def _banded_drafts(task: Task, _: Start) -> Iterator[Start]:
    instance = task.instance
    for loose in sorted({False, instance.problem.soft_gap}):
        found = []
        for axis in np.unique(instance.port_side // 2).tolist():
            draft = drafts.banded(instance, axis, task.budget, loose)
            layout = drafts.squeeze(draft) if loose else drafts.without_clashes(draft)
            found.append(Start(spread_tracks(layout), draft))
        yield _mended(task, min(found, key=lambda start: task.prices.total(start.layout)))


def _negotiated(task: Task, best: Start) -> Iterator[Start]:
    share = task.budget.left * (0.5 if task.instance.has_shared_ports else 1)
    layout = negotiate(best.layout, task.two_bends, task.budget.share(share))
    yield best._replace(layout=layout)


def _shaken(task: Task, best: Start) -> Iterator[Start]:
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


def _staggers(task: Task) -> list[bool]:
    return sorted({False, task.two_bends and drafts.in_lines(task.instance)})


def _mended(task: Task, start: Start) -> Start:
    """After a brief repair, which gives up at the first leader that resists."""
    n = task.instance.n
    if start.lacking > tuning.worth_mending(n):
        return start
    tries: tuple[tuning.Try, ...] = tuning.READABLE_TRIES
    if task.instance.has_shared_ports or not task.negotiable:
        tries += tuning.DESPERATE_TRIES
    budget = task.budget.share(SECOND * tuning.mend_seconds(n))
    return start._replace(layout=task.repair.complete(start.layout, start.draft, tries, budget, 1))


def _may_squeeze(task: Task) -> bool:
    return task.instance.has_shared_ports and task.instance.problem.soft_gap


def _beyond_negotiation(task: Task) -> bool:
    """Whether repair may find what negotiation has not. It is the better at packing labels."""
    return task.instance.has_shared_ports or not task.negotiable


def _may_band_open_sides(task: Task) -> bool:
    return task.two_bends and task.instance.has_shared_ports and not task.partial


_Stage = Callable[[Task, Start], Iterator[Start]]
#: Each stage, and when it applies.
_STAGES: tuple[tuple[_Stage, Callable[[Task, Start], bool]], ...] = (
    (_plain_drafts, lambda task, best: not (_may_squeeze(task) and task.instance.n > tuning.CROWD)),
    (_squeezed_drafts, lambda task, best: _may_squeeze(task)),
    (_banded_drafts, lambda task, best: task.two_bends and not task.instance.has_shared_ports),
    (_negotiated, lambda task, best: task.negotiable),
    (_banded_drafts, lambda t, b: _may_band_open_sides(t) and b.lacking > tuning.HOPELESS_DRAFT),
    (_shaken, lambda task, best: _beyond_negotiation(task) and not task.budget.spent),
    (_banded_drafts, lambda task, best: _may_band_open_sides(task)),
)
