"""Make a valid layout easier to read, and then shorter."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from ...budget import Budget
from ...grid.costs import Prices
from ...grid.instance import Instance
from ...grid.leaders import Leaders
from .. import tuning
from . import drafts
from .negotiate import negotiate
from .repair import Repair
from .slide import slide
from .spread import spread_tracks


def widen_gaps(layout: Leaders, instance: Instance, two_bends: bool, budget: Budget) -> Leaders:
    """Restore the gap of `instance`, except for the leaders that still need a narrower one.

    Length and bends are spent freely to keep the floor, and sparingly to keep more than that.
    """
    prices = Prices(instance)
    layout = drafts.squeeze(slide(spread_tracks(layout), prices, budget).under(instance))
    if not layout.instance.narrowed:
        return layout
    negotiable = layout.lacking == 0 and instance.n <= tuning.WIDENING_NEGOTIATION_SITES
    layout = Repair(prices, two_bends).widen(layout, budget.share(budget.left / (1 + negotiable)))
    if negotiable and layout.instance.unreadable:
        start = drafts.without_clashes(
            layout.under(instance.with_gaps(np.full(instance.n, instance.floor)))
        )
        readable = negotiate(start, two_bends, budget, instance.floor)
        layout = layout if readable.lacking else drafts.squeeze(readable.under(instance))
    return layout


def shorten_leaders(layout: Leaders, ideal: Ints, budget: Budget) -> Leaders:
    """Return a layout no worse by `Prices`. `ideal` is what each leader would cost at best."""
    prices = Prices(layout.instance)
    # A layout of po leaders stays one, unless two bends were asked for.
    two_bends = layout.instance.problem.leaders == "opo" or bool(layout.two_bends.any())
    layout = slide(spread_tracks(layout), prices, budget)
    return slide(Repair(prices, two_bends).improve(layout, ideal, budget), prices, budget)
