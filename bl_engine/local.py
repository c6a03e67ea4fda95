"""The best layout that drafts and local search find within a budget. It proves nothing."""

from __future__ import annotations

import numpy as np

from . import drafts
from .arrays import Ints
from .budget import SECOND, Budget
from .costs import Prices
from .instance import Instance
from .leaders import Leaders
from .repair import Repair
from .slide import slide
from .spread import spread


def construct(instance: Instance, two_bends: bool, budget: Budget) -> Leaders:
    """A valid layout with as many leaders as were found. May narrow a soft gap."""
    prices = Prices(instance)
    repair = Repair(instance, prices, two_bends)
    draft = drafts.plain(instance, prices, budget)
    start = drafts.sound(draft)
    if start.drawn.all():
        return start
    # Each start remembers the clearances under which it is valid.
    nominal = instance.save_gaps()
    starts = [(start, draft, nominal)]
    if (~start.drawn).sum() <= 8 + instance.n // 8:
        quick = budget.share(SECOND // 2 + instance.n * SECOND // 60)
        layout = repair.complete(start, draft, quick, give_up=1)
        if layout.drawn.all():
            return layout
        starts = [(layout, draft, instance.save_gaps())]
    if two_bends and not instance.shared.any():
        for axis in np.unique(instance.port_side // 2).tolist():
            instance.restore_gaps(nominal)
            draft = drafts.banded(instance, axis, budget)
            starts.append((spread(drafts.sound(draft)), draft, instance.save_gaps()))
            if starts[-1][0].drawn.all() and instance.n > 200:
                break

    for _ in range(3):
        starts.sort(key=lambda start: prices.total(start[0]))
        for index, (layout, draft, gaps) in enumerate(starts):
            instance.restore_gaps(gaps)
            layout = repair.complete(layout, draft, budget.share(budget.left / 2), instance.n)
            if layout.drawn.all():
                return layout
            starts[index] = slide(layout, prices, budget), draft, instance.save_gaps()
    layout, _, gaps = min(starts, key=lambda start: prices.total(start[0]))
    instance.restore_gaps(gaps)
    return layout


def polish(layout: Leaders, floor: Ints, budget: Budget) -> Leaders:
    """A layout no worse by `Prices`. `floor` is what each site's leader would ideally cost."""
    instance = layout.instance
    prices = Prices(instance)
    layout = slide(spread(layout), prices, budget)
    repair = Repair(instance, prices, instance.problem.leaders != "po")
    return slide(repair.improve(layout, floor, budget), prices, budget)
