"""What is known at some point of the strategy: the best layout so far, and what is ruled out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..arrays import INF
from ..budget import SECOND, Budget
from ..grid.costs import Costs
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from .bounds import Relaxation, relax


@dataclass(frozen=True)
class Progress:
    """The state that the stages pass along. Each method returns a new one."""

    #: What is ruled out, is ruled out for this instance. All its leaders have the same gap.
    instance: Instance
    #: Valid under its own instance, which may have other gaps.
    layout: Leaders
    solver: str = "search"
    #: For some k: no complete layout with at most k two-bend leaders has a smaller objective.
    bounds: Mapping[int, int] = field(default_factory=dict)
    #: No layout has more leaders.
    most: int | None = None
    #: A site that has no leader at all.
    stranded: int | None = None
    #: Without and with two-bend leaders, where they have been worked out.
    relaxations: Mapping[bool, Relaxation] = field(default_factory=dict)

    @classmethod
    def start(cls, instance: Instance) -> Progress:
        """Return the state in which nothing is drawn and nothing is ruled out."""
        return cls(instance, Leaders.missing(instance))

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.instance, sparing=self.instance.problem.leaders == "auto")

    @property
    def two_bends(self) -> bool:
        """Whether leaders may have two bends."""
        return self.instance.problem.leaders != "po"

    @cached_property
    def complete(self) -> bool:
        return self.layout.lacking == 0

    @cached_property
    def value(self) -> int:
        """The layout's length or bends, whichever is minimized."""
        return int(self.costs.objective(self.layout).sum())

    @property
    def two_bend_count(self) -> int:
        return int(self.layout.two_bends.sum())

    @property
    def two_bend_allowance(self) -> int:
        """How many two-bend leaders a layout may have, and still be better than this one."""
        if self.costs.sparing and self.complete:
            return self.two_bend_count
        return self.instance.n * self.two_bends

    def bound_with(self, two_bend_leaders: int) -> int:
        """Return the best bound for the layouts with at most so many two-bend leaders."""
        return max((b for most, b in self.bounds.items() if most >= two_bend_leaders), default=0)

    @cached_property
    def bound(self) -> int:
        """The best bound for the layouts that could be better than this one."""
        return self.bound_with(self.two_bend_allowance)

    @property
    def impossible(self) -> bool:
        return self.bound == INF

    @cached_property
    def settled(self) -> bool:
        """Whether there is nothing left to look for."""
        if not self.complete:
            return self.impossible
        spares = (
            self.costs.sparing
            and self.two_bend_allowance > 0
            and self.bound_with(self.two_bend_allowance - 1) < INF
        )
        return self.value <= self.bound and not spares

    def with_bound(self, two_bend_leaders: int, bound: int) -> Progress:
        """Record a bound for the layouts with at most so many two-bend leaders."""
        bound = max(bound, self.bounds.get(two_bend_leaders, 0))
        return replace(self, bounds={**self.bounds, two_bend_leaders: bound})

    def with_relaxation(self, two_bends: bool, budget: Budget) -> Progress:
        """Work out the assignment bound, unless it is known."""
        if two_bends in self.relaxations:
            return self
        relaxation = relax(self.instance, two_bends, budget)
        known = replace(self, relaxations={**self.relaxations, two_bends: relaxation})
        return known.with_bound(self.instance.n * two_bends, relaxation.value)

    def with_better_layout(self, leaders: Leaders | None, solver: str) -> Progress:
        """Take these leaders as the layout, unless the present one is better."""
        if leaders is None:
            return self
        layout = Leaders.missing(leaders.instance).replaced(leaders)
        has_rival = self.layout.lacking < self.instance.n
        if has_rival and self.costs.total(layout) > self.costs.total(self.layout):
            return self
        named = self.solver == self.instance.problem.solver
        return replace(self, layout=layout, solver=self.solver if named else solver)

    def with_layout(self, layout: Leaders) -> Progress:
        """Take this layout. If only a narrower gap makes it complete, all is unproved again."""
        gap = int(layout.instance.gaps.min())
        if layout.lacking or gap >= self.instance.gap:
            return replace(self, layout=layout)
        return Progress(self.instance.at_gap(gap), layout, self.solver)

    def share(self, budget: Budget, seconds: float) -> Budget:
        """Return a share of the budget of so many seconds, scaled by the problem's effort."""
        return budget.share(seconds * SECOND * self.instance.problem.effort)
