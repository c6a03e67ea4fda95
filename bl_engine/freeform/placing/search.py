"""The search within one scheme: a first layout, and then rounds that each improve a window of it.

Work is counted and the random generator has a fixed seed, so the same problem gives the same
layout.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...budget import Budget
from .. import prices, tuning
from ..candidates import proposals, stacks
from ..candidates.blocks import Group, propose_blocks
from ..candidates.conflicts import pair_costs
from ..candidates.routing import pinned_ports, route
from ..schemes import Scheme
from ..tables import Candidates, Ports, Wishes, rank_within, seen_from
from .layout import Layout
from .window import choose_again


class Search:
    """It holds the best `layout` so far, which may have clashes and callouts with no leader."""

    def __init__(self, scheme: Scheme, budget: Budget) -> None:
        self.scheme, self.budget = scheme, budget
        self.random = np.random.RandomState(0)
        self.layout = Layout.empty(scheme)
        count = len(scheme.callouts)
        #: Which callouts are looked at even if they do not clash, and how often each was in vain.
        self.unsettled, self.tries = np.ones(count, dtype=bool), np.zeros(count)
        #: The places that labels had before. They pay to leave them.
        self.old_places = Ports.nowhere(np.arange(count))
        self.rounds = 0
        self._sure = Candidates.none()
        self._plain = plain = proposals.plain_candidates(scheme)
        #: By callout and side, the about what a leader costs.
        self.side_costs = np.full((count, 4), np.inf)
        np.minimum.at(self.side_costs, (plain.ports.callout, plain.ports.side), plain.cost)
        best = rank_within(plain.ports.callout * 4 + plain.ports.side, plain.cost) == 0
        self._best_by_side = plain.ports[best]
        self.best_plain = plain[rank_within(plain.ports.callout, plain.cost) == 0]
        #: The cost of the cheapest candidate that each callout has had.
        self.floors = self.side_costs.min(axis=1)
        # A side with no good plain leader may still be reached by a bent one.
        way = scheme.outer_lines - seen_from(np.arange(4), scheme.middles[:count, None])[0]
        bent = 2 * scheme.length_price * way + 2 * prices.BEND
        self.side_costs = np.minimum(self.side_costs, bent)

    def stay_at(self, places: Ports) -> None:
        """Make labels pay for leaving these places."""
        order = np.arange(len(self.old_places))
        order[places.callout] = len(order) + np.arange(len(places))
        self.old_places = Ports.join([self.old_places, places])[order]

    def start_by_sites(self) -> None:
        """Begin with each callout's best plain candidate in turn.

        Those in the thick of a crowd choose first, since the others would shut them in.
        """
        plain, sites = self._plain, self.scheme.middles[: len(self.tries)]
        apart = ((sites[:, None] - sites) ** 2).sum(axis=2)
        crowding = np.exp(-apart / tuning.CROWD_RADIUS**2).sum(axis=1)
        chosen = np.empty(0, dtype=np.int64)
        for row in np.argsort(-crowding, kind="stable").tolist():
            if len(own := np.flatnonzero(plain.ports.callout == row)):
                beside = pair_costs(self.scheme, plain[own], plain[chosen]).sum(axis=1)
                chosen = np.append(chosen, own[(plain.cost[own] + beside).argmin()])
        self.layout = self.layout.with_candidates(plain[chosen])

    def start_from_stacks(self, surely_uncrossed: bool = False) -> None:
        """Begin with whole columns or rows, unless the layout so far is better."""
        scheme = self.scheme
        rows = np.flatnonzero(self._is_movable)
        if len(rows) == 0:
            return
        usable = np.flatnonzero(scheme.sides[rows].any(axis=0)).tolist()
        opposite = [side for side in usable if side < 2] or usable
        may_use_all = scheme.frame is not None and len(rows) <= tuning.CROWD
        may_use_all = (may_use_all and not surely_uncrossed) or not self._would_hold(rows, opposite)
        sides = stacks.share_out(scheme, rows, usable if may_use_all else opposite, self.budget)
        if surely_uncrossed:
            sides = stacks.part_by_lines(scheme, rows, sides)
        variants = []
        for wishes in stacks.stack(scheme, rows, sides):
            stacked = self._with_moves_priced(route(scheme, scheme.place(wishes)).possible())
            variants.append(stacked[rank_within(stacked.ports.callout, stacked.cost) == 0])
        self._sure = Candidates.join(variants)
        np.minimum.at(self.floors, self._sure.ports.callout, self._sure.cost)
        # A label that has no leader of the first kind gets one of the second.
        variants[0] = self._sure[np.unique(self._sure.ports.callout, return_index=True)[1]]
        layouts = [self.layout, *map(self.layout.with_candidates, variants)]
        self.layout = min(layouts, key=lambda layout: layout.badness)
        self.tries[:] = 0

    def _would_hold(self, rows: Ints, sides: list[int]) -> bool:
        sizes = self.scheme.scaled.sizes[self.scheme.first_sites[rows], 1 - sides[0] // 2]
        return bool(sizes.sum() <= sum(np.ptp(self.scheme.span(side)) for side in sides))

    @property
    def _is_movable(self) -> Bools:
        """Which callouts are single labels that have a side to stand on."""
        return np.asarray((self.scheme.plainest_pose[: len(self.tries)] >= 0).any(axis=1))

    @property
    def regrets(self) -> Floats:
        """What each callout costs above the least that it could."""
        layout = self.layout
        return np.asarray(
            layout.chosen.cost - np.minimum(self.floors, 1e3) + layout.pairs.sum(axis=1)
        )

    @property
    def is_merged(self) -> Bools:
        """Which leaders cannot be told from another, or touch a dot."""
        layout = self.layout
        worst = np.maximum(layout.pairs.max(axis=1), layout.chosen.cost - self.floors)
        return np.asarray((worst >= prices.MERGED) & (self.scheme.scaled.line_width > 0))

    def improve(self, rounds: float) -> None:
        """Look at about so many windows at an effort of 1, and then mend what clashes or merges."""
        effort = self.scheme.scaled.problem.effort
        for _ in range(max(1, round(rounds * effort))):
            if not self._step(self.unsettled & (self.tries < tuning.PATIENCE * max(effort, 1))):
                break

    def mend(self) -> None:
        """Look further afield for callouts that clash. A low effort does not cut this short."""
        effort = max(self.scheme.scaled.problem.effort, 1)
        most = int((12 + len(self.tries) // 4) * effort)
        for _ in range(most):
            if not self._step(
                self.layout.is_faulty & (self.tries < tuning.PATIENCE_WITH_CLASH * effort), True
            ):
                break
        for _ in range(most // 6 if self.layout.valid else 0):
            if not self._step(
                self.is_merged & self.unsettled & (self.tries < 2 * tuning.PATIENCE), True
            ):
                break

    def _step(self, wanted: Bools, mending: bool = False) -> bool:
        """Improve the window round one of the wanted callouts. Return false if there is none."""
        if not wanted.any() or (self.budget.spent and self.rounds):
            return False
        urge = (np.clip(self.regrets, 0, 300) + 5) / (1 + self.tries) ** 2
        seed = int(np.where(wanted, urge * self.random.uniform(0.5, 1, len(urge)), -1).argmax())
        rows = self._window(seed, small=mending or not self.unsettled.all())
        before = self.layout
        offered = self._with_moves_priced(self._propose(rows))
        np.minimum.at(self.floors, offered.ports.callout, offered.cost)
        sure = self._sure[np.isin(self._sure.ports.callout, rows)]
        self.layout = choose_again(before, rows, offered, sure, self.random)
        gain = (before.cost - self.layout.cost) / len(rows)
        self.tries[rows] += (0.3 if gain > 0.5 else 1) * (0.4 if mending else 1)
        self.tries[seed] += 0.6 * mending
        self.rounds += 1
        return True

    def _window(self, seed: int, small: bool) -> Ints:
        """Return the seed's neighbours, by site or by label, and what it clashes with."""
        count, random = len(self.tries), self.random
        if count <= tuning.WHOLE_FIGURE and not (small and self.tries[seed] < 6):
            return np.arange(count)
        sites, ends = self.scheme.middles[:count], self.layout.chosen.ports.end
        ends = np.where(np.isnan(ends), sites, ends)
        share = random.uniform() ** 2
        apart = share * np.hypot(*(sites - sites[seed]).T) + (1 - share) * np.hypot(
            *(ends - ends[seed]).T
        )
        apart[self.layout.pairs[seed] >= prices.MERGED] /= 8
        apart[seed] = -1
        size = tuning.SMALL_WINDOW + int(self.tries[seed]) if small else tuning.WINDOW
        return np.sort(np.argsort(apart, kind="stable")[:size])

    def _propose(self, rows: Ints) -> Candidates:
        scheme, random, chosen = self.scheme, self.random, self.layout.chosen
        troubled = self.layout.is_faulty | self.is_merged
        plain = self._plain[np.isin(self._plain.ports.callout, rows)]
        ports = [self._other_places(rows[self._is_movable[rows]], troubled)]
        # Labels that keep their places are offered other routes there.
        kept = [
            pinned_ports(scheme, rows[scheme.pinned[rows]]),
            self.old_places[rows],
            chosen.ports[rows],
        ]
        held = Ports.join(kept)
        held = held[~np.isnan(held.end[:, 0]) & ~scheme.is_group[held.callout]]
        held = replace(held, track=np.full(len(held), np.nan))
        copies = np.where(troubled[held.callout], 24, 2) if scheme.scaled.has_tracks else 0
        rerouted = held[np.repeat(np.arange(len(held)), copies)]
        ports += [held, proposals.with_random_tracks(scheme, rerouted, 1.0, random)]
        blocks = [self._blocks(row, troubled[row]) for row in rows[scheme.is_group[rows]].tolist()]
        return Candidates.join([plain, route(scheme, Ports.join(ports)).possible(), *blocks])

    def _other_places(self, rows: Ints, troubled: Bools) -> Ports:
        scheme, random, chosen = self.scheme, self.random, self.layout.chosen
        if len(rows) == 0:
            return Candidates.none().ports
        drawn, content = chosen.ports[chosen.drawn], self.regrets[rows] < 4
        neighbours = [(self._best_by_side if scheme.is_free else drawn, scheme.middles[rows])]
        if self.rounds:
            neighbours = [
                (
                    drawn,
                    np.where(
                        chosen.drawn[rows, None], chosen.ports.end[rows], scheme.middles[rows]
                    ),
                )
            ]
            neighbours.append((drawn, scheme.middles[rows]))
        wishes = [
            proposals.by_neighbours(scheme, rows, at, others, random) for others, at in neighbours
        ]

        counts = np.where(content, tuning.RANDOM_PLACES // 4, tuning.RANDOM_PLACES)
        callouts = np.repeat(rows, counts * np.where(troubled[rows] & (self.rounds > 0), 3, 1))
        # The more sites stand near, and the more often a label has clashed, the further it looks.
        apart = np.abs(scheme.scaled.xy - scheme.middles[rows, None]).max(axis=2)
        reach = np.zeros(len(troubled))
        reach[rows] = scheme.pitch * (1.5 + (apart < 4 * scheme.pitch).sum(axis=1) / 3)
        reach = np.maximum(reach, 1) * (1 + troubled * self.tries / 2)
        wishes.append(
            proposals.at_random(
                scheme, callouts, self.side_costs, chosen.ports, reach[callouts], random
            )
        )
        ports = scheme.place(Wishes.join(wishes))
        share = np.where(troubled[ports.callout], 0.4, 0.08)
        return proposals.with_random_tracks(scheme, ports, share, random)

    def _blocks(self, row: int, troubled: bool) -> Candidates:
        chosen, lines = self.layout.chosen.ports, self.scheme.outer_lines.copy()
        drawn = chosen[self.layout.chosen.drawn & (chosen.side < 2)]
        order = self.random.permutation(len(drawn))
        lines[drawn.side[order]] = seen_from(drawn.side, drawn.end)[0][order]
        near = np.array([chosen.end[row, 1], self.old_places.end[row, 1]])
        count = tuning.BLOCK_PLACES * (3 if troubled else 1)
        return propose_blocks(
            Group(self.scheme, row), count, near[~np.isnan(near)], lines, self.random
        )

    def _with_moves_priced(self, offered: Candidates) -> Candidates:
        rows = offered.ports.callout
        away = np.nan_to_num(np.abs(offered.ports.box - self.old_places.box[rows]).sum(axis=1))
        # A group is drawn anew as a whole, so it pays by how far it moves.
        by_distance = np.minimum(away / 8, 1) * self.scheme.site_counts[rows]
        return offered.dearer(
            prices.MOVED * np.where(self.scheme.is_group[rows], by_distance, away > 1e-3)
        )
