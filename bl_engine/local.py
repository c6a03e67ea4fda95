"""The best layout that drafts and local search find within a budget. It proves nothing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from . import drafts
from .arrays import Ints
from .budget import SECOND, Budget
from .costs import Prices
from .instance import TOUCH, Instance
from .leaders import Leaders
from .repair import Repair
from .slide import slide
from .spread import spread


@dataclass(frozen=True)
class _Start:
    """A valid part of a draft, with the gaps under which it is valid."""

    layout: Leaders
    draft: Leaders
    gaps: Ints


def construct(
    instance: Instance, two_bends: bool, detours: Ints | None, hopeless: bool, budget: Budget
) -> Leaders:
    """A valid layout with as many leaders as were found. May narrow a soft gap.

    `detours` is as in `drafts.plain`. `hopeless` says that no complete layout exists.
    """
    prices = Prices(instance)
    repair = Repair(instance, prices, two_bends)
    brief = SECOND // 4 + instance.n * SECOND // 200

    def mended(start: _Start, work: float, give_up: int) -> _Start:
        instance.set_gaps(start.gaps)
        layout = repair.complete(start.layout, start.draft, budget.share(work), give_up)
        return _Start(layout, start.draft, instance.gaps)

    def lacking(start: _Start) -> int:
        return int((~start.layout.drawn).sum())

    starts = []
    for start in _starts(instance, two_bends, detours, prices, budget):
        hopeful = lacking(start) <= min(6 + instance.n // 8, 40)
        starts.append(mended(start, brief, 1) if hopeful else start)
        if lacking(starts[-1]) == 0:
            return starts[-1].layout
    best = min(starts, key=lacking)
    for _ in range(8 + instance.n):
        best = mended(best, budget.left / 2, instance.n)
        if lacking(best) == 0 or budget.spent or hopeless:
            break
        layout = repair.force(slide(spread(best.layout), prices, budget), budget)
        shaken = mended(replace(best, layout=layout), 2 * brief, 2)
        best = shaken if lacking(shaken) <= lacking(best) else best
    instance.set_gaps(best.gaps)
    return best.layout


def _starts(
    instance: Instance, two_bends: bool, detours: Ints | None, prices: Prices, budget: Budget
) -> Iterator[_Start]:
    """The better-looking starts first, then the surer ones."""
    nominal = instance.gaps
    draft = drafts.plain(instance, prices, detours, budget)
    yield _Start(drafts.sound(draft), draft, nominal)
    if instance.shared.any() and instance.problem.soft_gap:
        # Where many leaders cannot keep the gap, a draft that ignores it has the better order.
        instance.set_gaps(np.full(instance.n, TOUCH))
        draft = drafts.plain(instance, prices, detours, budget)
        instance.set_gaps(nominal)
        yield _Start(drafts.squeezed(draft), draft, instance.gaps)
    if not two_bends or instance.shared.any():
        return
    for loose in sorted({False, instance.problem.soft_gap}):
        found = []
        for axis in np.unique(instance.port_side // 2).tolist():
            instance.set_gaps(nominal)
            draft = drafts.banded(instance, axis, budget, loose)
            layout = drafts.squeezed(draft) if loose else drafts.sound(draft)
            found.append(_Start(spread(layout), draft, instance.gaps))
        yield min(found, key=lambda start: prices.total(start.layout))


def polish(layout: Leaders, floor: Ints, budget: Budget) -> Leaders:
    """A layout no worse by `Prices`. `floor` is what each site's leader would ideally cost."""
    instance = layout.instance
    prices = Prices(instance)
    # A layout of po leaders stays one, unless two bends were asked for.
    repair = Repair(
        instance, prices, instance.problem.leaders == "opo" or bool(layout.two_bends.any())
    )
    layout = slide(spread(layout), prices, budget)
    if (instance.gaps < instance.gap).any():
        # Narrow only the gaps that still need it, and try to do without those.
        instance.set_gaps(np.full(instance.n, instance.gap))
        layout = repair.widen(drafts.squeezed(layout), budget.share(budget.left / 3))
    return slide(repair.improve(layout, floor, budget), prices, budget)
