"""The search within one scheme: a first layout, and then rounds that each improve a window of it.

A *window* is a set of neighbouring callouts that are chosen again together, while the rest stay.
Work is counted and the random generator has a fixed seed, so the same problem gives the same
layout.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...budget import Budget
from .. import prices, tuning
from ..candidates import stacks
from ..candidates.conflicts import pair_costs
from ..candidates.costs import strikes_text
from ..candidates.routing import route
from ..schemes import Scheme
from ..tables import Candidates, rank_within
from .layout import Layout
from .members import rearrange_members
from .offers import Offers
from .window import choose_again

#: A callout that costs less than this above its best is content.
_CONTENT = 4.0
#: A round has helped if it saves this much for each callout of its window.
_HELPED = 0.5
#: In a crowd, a first layout is worth mending if less than this share of it clashes.
_MENDABLE = 0.03
#: The members of groups are rearranged each time that this many rounds have mended nothing.
_BEFORE_MEMBERS = 3


class Search:
    """It holds the best `layout` so far, which may have clashes and callouts with no leader."""

    def __init__(self, scheme: Scheme, budget: Budget) -> None:
        self.scheme, self.budget = scheme, budget
        self.random = np.random.RandomState(0)
        self.offers = Offers(scheme, self.random)
        self.layout = Layout.empty(scheme)
        self.rounds = 0
        count = len(scheme.callouts)
        #: Which callouts are looked at even if they do not clash.
        self.unsettled = np.ones(count, dtype=bool)
        #: About how often each callout has been looked at in vain.
        self.tries = np.zeros(count)
        #: The cost of the cheapest candidate that each callout has had.
        self.floors = np.full(count, np.inf)
        self._lower_floors(self.offers.best_plain)
        #: The candidates of whole stacks. They only work together, so no shortlist drops them.
        self._stacked = Candidates.none()

    def _lower_floors(self, offered: Candidates) -> None:
        np.minimum.at(self.floors, offered.ports.callout, offered.cost)

    def start_by_sites(self) -> None:
        """Begin with each callout's best plain candidate in turn.

        Those in the thick of a crowd choose first, since the others would shut them in.
        """
        plain, sites = self.offers.plain, self.scheme.middles[: len(self.tries)]
        apart = ((sites[:, None] - sites) ** 2).sum(axis=2)
        crowding = np.exp(-apart / tuning.CROWD_RADIUS**2).sum(axis=1)
        chosen = np.empty(0, dtype=np.int64)
        for row in np.argsort(-crowding, kind="stable").tolist():
            if len(own := np.flatnonzero(plain.ports.callout == row)):
                beside = pair_costs(self.scheme, plain[own], plain[chosen]).sum(axis=1)
                chosen = np.append(chosen, own[(plain.cost[own] + beside).argmin()])
        self.layout = self.layout.with_candidates(plain[chosen])

    def start_from_stacks(self) -> None:
        """Begin with whole columns or rows."""
        scheme, rows = self.scheme, np.flatnonzero(self.scheme.is_movable)
        for sides in self._side_sets(rows) if len(rows) else ():
            self._take_stacks(rows, stacks.share_out(scheme, rows, sides, self.budget))
            # A few clashes in the corners are mended sooner than much longer leaders would be.
            if len(rows) <= tuning.CROWD or self.layout.is_faulty.mean() < _MENDABLE:
                break

    def restart_uncrossed(self) -> None:
        """Try stacks that give up length so that the sides cannot cross, if they are better."""
        scheme, rows = self.scheme, np.flatnonzero(self.scheme.is_movable)
        for sides in self._side_sets(rows) if len(rows) else ():
            if not self.layout.valid:
                shared_out = stacks.share_out(scheme, rows, sides, self.budget)
                self._take_stacks(rows, stacks.part_by_lines(scheme, rows, shared_out))

    def _side_sets(self, rows: Ints) -> list[list[int]]:
        """Return all the sides of a frame, and two opposite ones if those can hold the labels."""
        scheme, opposite = self.scheme, self.scheme.opposite_sides
        usable = np.flatnonzero(scheme.sides[rows].any(axis=0)).tolist()
        poses = scheme.plainest_pose[rows][:, opposite].max(axis=1)
        needed = scheme.poses.breadth[poses[poses >= 0]].sum()
        if needed > sum(np.ptp(scheme.span(side)) for side in opposite):
            return [usable]
        return [opposite] if scheme.frame is None or usable == opposite else [usable, opposite]

    def _take_stacks(self, rows: Ints, sides: Ints) -> None:
        """Stack the labels on these sides, unless the layout so far is better."""
        scheme = self.scheme
        variants = []
        for wishes in stacks.stack(scheme, rows, sides):
            stacked = self.offers.with_moves_priced(route(scheme, scheme.place(wishes)).possible())
            variants.append(stacked[rank_within(stacked.ports.callout, stacked.cost) == 0])
        self._stacked = Candidates.join(variants)
        self._lower_floors(self._stacked)
        # A label that has no leader in the first variant takes the one that it has in the second.
        variants[0] = self._stacked[np.unique(self._stacked.ports.callout, return_index=True)[1]]
        layouts = [self.layout, *map(self.layout.with_candidates, variants)]
        self.layout = min(layouts, key=lambda layout: layout.badness)
        self.tries[:] = 0

    @property
    def regrets(self) -> Floats:
        """What each callout costs above the least that it could."""
        own = self.layout.chosen.cost - np.minimum(self.floors, 1e3)
        return np.asarray(own + self.layout.pairs.sum(axis=1))

    @property
    def is_merged(self) -> Bools:
        """Which leaders cannot be told from another, touch a dot, or strike the figure's text."""
        layout = self.layout
        length = self.scheme.length_price * layout.chosen.lengths.sum(axis=(1, 2))
        own = layout.chosen.cost - np.maximum(self.floors, length)
        # Text is worth another look even if no candidate so far has missed it.
        own[strikes_text(self.scheme.scaled, layout.chosen)] = np.inf
        worst = np.maximum(layout.pairs.max(axis=1), own)
        return np.asarray((worst >= 0.9 * prices.MERGED) & (self.scheme.scaled.line_width > 0))

    def improve(self, rounds: float) -> None:
        """Look at up to so many windows at an effort of 1, while some callout is worth a look."""
        effort = self.scheme.scaled.problem.effort
        patience = tuning.PATIENCE * max(effort, 1)
        for _ in range(max(1, round(rounds * effort))):
            if not self._run_round(self.unsettled & (self.tries < patience)):
                break

    def mend(self) -> None:
        """Look further afield for callouts that clash, and then for those that merge.

        A low effort may cost looks, but it does not cut this short.
        """
        effort = max(self.scheme.scaled.problem.effort, 1)
        most = int((12 + len(self.tries) // 4) * effort)
        fewest, in_vain = np.inf, 0
        for _ in range(most):
            if in_vain % _BEFORE_MEMBERS == _BEFORE_MEMBERS - 1:
                self.layout = rearrange_members(self.layout, self.random)
            faulty = self.layout.is_faulty
            fewest, in_vain = min(fewest, faulty.sum()), (in_vain + 1) * (faulty.sum() >= fewest)
            patient = self.tries < tuning.PATIENCE_WITH_CLASH * effort
            gives_up = in_vain >= tuning.ROUNDS_IN_VAIN * effort
            if gives_up or not self._run_round(faulty & patient, mending=True):
                break
        for _ in range(most // 3 if self.layout.valid else 0):
            patient = self.tries < 3 * tuning.PATIENCE
            if not self._run_round(self.is_merged & self.unsettled & patient, mending=True):
                break

    def _run_round(self, wanted: Bools, mending: bool = False) -> bool:
        """Improve the window round one of the wanted callouts. Return false if there is none."""
        if not wanted.any() or (self.budget.spent and self.rounds):
            return False
        before, regrets = self.layout, self.regrets
        urge = (np.clip(regrets, 0, 300) + 5) / (1 + self.tries) ** 2
        seed = int(np.where(wanted, urge * self.random.uniform(0.5, 1, len(urge)), -1).argmax())
        rows = self._window(seed, small=mending or not self.unsettled.all())

        trouble = (before.is_faulty | self.is_merged) * (1 + self.tries / 2)
        content = regrets < _CONTENT
        offered = self.offers.for_window(before.chosen, rows, trouble, content, self.rounds == 0)
        self._lower_floors(offered)
        stacked = self._stacked[np.isin(self._stacked.ports.callout, rows)]
        self.layout = choose_again(before, rows, offered, stacked, self.random)

        # A round that helped hardly counts. In mending, it counts mainly for the seed.
        helped = before.cost - self.layout.cost > _HELPED * len(rows)
        self.tries[rows] += (0.3 if helped else 1) * (0.4 if mending else 1)
        self.tries[seed] += 0.6 * mending
        self.rounds += 1
        return True

    def _window(self, seed: int, small: bool) -> Ints:
        """Return the seed's neighbours, by site or by label, and what it clashes with."""
        count = len(self.tries)
        is_stubborn = self.tries[seed] >= 6
        if count <= tuning.WHOLE_FIGURE and (is_stubborn or not small):
            return np.arange(count)
        sites, ends = self.scheme.middles[:count], self.layout.chosen.ports.end
        ends = np.where(np.isnan(ends), sites, ends)
        by_site, by_label = (np.hypot(*(points - points[seed]).T) for points in (sites, ends))
        share = self.random.uniform() ** 2
        apart = share * by_site + (1 - share) * by_label
        apart[self.layout.pairs[seed] >= 0.9 * prices.MERGED] /= 8
        apart[seed] = -1
        size = tuning.SMALL_WINDOW + int(self.tries[seed]) if small else tuning.WINDOW
        return np.sort(np.argsort(apart, kind="stable")[:size])
