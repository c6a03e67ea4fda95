"""What a leader costs, as one integer in which each concern outranks all later ones."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from .instance import GRID, Instance
from .leaders import Leaders

#: No leader is longer than this.
LONGEST = 3 * GRID


class Costs:
    """The ranked costs by which exact solvers compare layouts.

    The order is: sites left out, two-bend leaders if `sparing`, the objective, and the other
    measure.
    """

    def __init__(self, instance: Instance, sparing: bool = False) -> None:
        n = instance.n
        self.by_bends = instance.problem.minimize == "bends"
        self.sparing = sparing
        #: The cost of one unit of the objective.
        self.unit = n * LONGEST + 1 if self.by_bends else 2 * n + 1
        dearest = self.unit * (3 if self.by_bends else LONGEST + 1)
        self.two_bends = n * dearest if sparing else 0
        self.missing = n * (dearest + self.two_bends)

    def objective(self, leaders: Leaders) -> Ints:
        """Return each leader's length, or its bends, whichever is minimized."""
        return leaders.bends if self.by_bends else leaders.length

    def of(self, leaders: Leaders) -> Ints:
        """Return the cost of each leader."""
        other = leaders.length if self.by_bends else leaders.bends
        cost: Ints = self.objective(leaders) * self.unit + other
        cost += self.two_bends * leaders.two_bends
        return cost if leaders.drawn.all() else cost + self.missing * ~leaders.drawn

    def total(self, layout: Leaders) -> int:
        drawn = layout[layout.drawn]
        return int(sum(self.of(drawn).tolist())) + self.missing * (len(layout) - len(drawn))


def uncrossing_guide(shift: Ints, depth: Ints) -> Floats:
    """Return a tie-breaker in [0, 1] under which a shortest matching to one side has no crossing.

    When two equally long po leaders cross, the shallower one has the longer shift. Swapping their
    ports hands that shift to the deeper one, so the sum of shift x depth grows.
    """
    area = shift * depth.astype(float)
    guide: Floats = 1 - area / max(area.max(initial=0), 1)
    return guide


class Prices:
    """The trade-offs by which local search compares layouts that it cannot prove best.

    Costs are weighed here, not ranked, so that sparing one bend never buys a long detour.
    """

    def __init__(self, instance: Instance) -> None:
        problem = instance.problem
        reach = int(np.minimum(instance.xy, instance.size - instance.xy).min(axis=1).mean())
        # Where ports are free, a label's height is the scale at which the eye judges a leader.
        line = int(np.median(instance.label_half[0])) * 2 if instance.has_shared_ports else 0
        self.bend = 4 * LONGEST if problem.minimize == "bends" else 1 + line // 2
        self.two_bends = 1 + (2 * line or reach // 4) if problem.leaders == "auto" else 0
        #: A segment shorter than this reads as a slip of the pen.
        self.jog = line * 11 // 20
        #: What it is worth to keep a leader from nearly touching something.
        self.squeeze = max(reach, 8 * line)
        self.missing = 100 * LONGEST

    def of_shape(self, length: Ints, shift: Ints, stub: Ints) -> Ints:
        """Return the price of leaders with these measures. `stub` runs from site to track."""
        cost: Ints = length + self.bend * (shift > 0) + (self.bend + self.two_bends) * (stub > 0)
        for segment in (shift, stub) if self.jog else ():
            cost += ((segment > 0) & (segment < self.jog)) * 12 * self.jog
        return cost

    def of(self, leaders: Leaders) -> Ints:
        cost = self.of_shape(leaders.length, leaders.shift, np.abs(leaders.normal - leaders.track))
        return np.where(leaders.drawn, cost, self.missing)

    def total(self, layout: Leaders) -> int:
        return int(self.of(layout).sum())
