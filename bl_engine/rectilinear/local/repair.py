"""Local search: take out a few neighbouring leaders and solve for them exactly.

The layout is valid at every step, though it may lack leaders. Neighbourhoods are drawn from a
generator with a fixed seed, so the result is reproducible.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints, members, to_bits
from ...budget import Budget
from ...grid.conflicts import Conflicts
from ...grid.costs import Prices
from ...grid.instance import Instance
from ...grid.lattice import HAIR, hugging_lines, inside, rough_lattice
from ...grid.leaders import Leaders, cell_width
from ...grid.scene import NO_LINES, Lattice, Scene, route_count
from ...rules import SNUG
from ...search.branch_and_bound import search
from .. import tuning
from ..leader_graph import leader_graph
from ..tuning import RepairTry


class Repair:
    """Each method returns a new layout, under a new instance if it narrowed a gap."""

    def __init__(self, prices: Prices, two_bends: bool) -> None:
        self._prices, self._two_bends = prices, two_bends
        self._random = random.Random(0)

    def complete(
        self,
        layout: Leaders,
        draft: Leaders,
        tries: Sequence[RepairTry],
        budget: Budget,
        give_up: int,
    ) -> Leaders:
        """Give leaders to sites that lack one, until `give_up` of them have resisted."""
        failures = 0
        for site in np.flatnonzero(~layout.drawn).tolist():
            if failures < give_up:
                layout = self._insert(layout, draft[np.array([site])], tries, budget)
                failures += not layout.drawn[site]
        return layout

    def force(self, layout: Leaders, budget: Budget) -> Leaders:
        """Give one lacking site a leader by evicting a few, which may be easier to place."""
        instance, lacking = layout.instance, np.flatnonzero(~layout.drawn)
        site = lacking[[int(self._random.random() * len(lacking))]]
        lattice, ports = rough_lattice(instance, self._two_bends), np.arange(len(instance.shared))
        routes = route_count(instance, lattice) // instance.n
        budget.spend(2_000 + routes // 25)
        options = Scene(instance).candidates(site, ports, lattice if routes < 1e6 else Lattice())
        if len(options) == 0:
            return layout
        options = options[self._sample(np.arange(len(options)), 200)]
        conflicts, drawn = (
            Conflicts(Leaders.join(instance, [layout, options])),
            to_bits(layout.drawn),
        )
        evicted = [list(members(conflicts[instance.n + k] & drawn)) for k in range(len(options))]
        best = int((np.array([len(e) for e in evicted]) + 1.5 * self._noise(len(options))).argmin())
        return layout.without(np.array(evicted[best], dtype=np.int64)).replaced(
            options[np.array([best])]
        )

    def widen(self, layout: Leaders, budget: Budget) -> Leaders:
        """Reroute the leaders that are closer than snug to something, the closest first.

        Each try goes round them all before the next, so that a crowd gets the quick ones.
        """
        prices = self._prices
        for attempt in tuning.WIDENING_TRIES:
            for site in np.argsort(layout.instance.gaps, kind="stable").tolist():
                instance, alone = layout.instance, np.array([site])
                gap = instance.levels[max(attempt.level, SNUG)]
                if budget.spent or instance.gaps[site] >= gap or not layout.drawn[site]:
                    continue
                freed = instance.with_gaps(
                    np.where(layout.site == site, instance.gap, instance.gaps)
                )
                moved = self._insert(
                    layout.without(alone).under(freed), layout[alone], [attempt], budget
                )
                needed = instance.gaps[site] < instance.floor and attempt.size > tuning.FRUGAL_SIZE
                worth = prices.missing // 2 if needed else prices.squeeze
                if prices.total(moved) <= prices.total(layout) + worth:
                    layout = moved
        return layout

    def improve(self, layout: Leaders, ideal: Ints, budget: Budget) -> Leaders:
        """Redo the leaders that cost most above their `ideal`, while the budget lasts."""
        tries = np.zeros(len(layout), dtype=np.int64)
        everywhere = np.arange(len(layout.instance.port_side))
        may_squeeze = layout.instance.problem.soft_gap and layout.instance.has_shared_ports
        while not budget.spent:
            regret = (self._prices.of(layout) - ideal - self._prices.bend) * layout.drawn
            regret *= tries < min(6, len(layout) // 2 + 1)
            site = int((regret / 2.0**tries).argmax())
            if regret[site] <= 0:
                break
            leader = layout[np.array([site])]
            wish = leader if tries[site] % 2 == 0 else self._wish(layout.instance, site, everywhere)
            sites = self._neighbours(layout, wish, 9 + 2 * int(tries[site]))
            better = self._redo(layout, wish, sites, self._two_bends, budget)
            tries[site] += 1
            if better is None and may_squeeze and regret[site] > self._prices.squeeze:
                better = self._squeeze_past(layout, wish, sites, budget)
            layout = layout if better is None else better
        return layout

    def _squeeze_past(
        self, layout: Leaders, wish: Leaders, sites: Ints, budget: Budget
    ) -> Leaders | None:
        """Narrow the gap of some leaders, if that spares one a way across the figure."""
        instance, prices = layout.instance, self._prices
        for gap in instance.levels[1 : SNUG + 1]:
            closer = layout.under(instance.narrow(sites, gap))
            better = self._redo(closer, wish, sites, self._two_bends, budget)
            if better and prices.total(better) + prices.squeeze // 2 < prices.total(layout):
                return better
        return None

    def _insert(
        self, layout: Leaders, wish: Leaders, tries: Sequence[RepairTry], budget: Budget
    ) -> Leaders:
        """Return the layout with a leader for the site of `wish`, or else unchanged."""
        instance, site = layout.instance, int(wish.site[0])
        ports, bent = _open_ports(layout, site), bool(wish.two_bends[0])
        misplaced = not wish.drawn[0] or wish.port[0] not in ports
        for size, two_bends, level in tries if len(ports) else ():
            if budget.spent:
                break
            wish = self._wish(instance, site, ports) if misplaced else wish
            sites = self._neighbours(layout, wish, size)
            closer = layout.under(instance.narrow(sites, instance.levels[level]))
            better = self._redo(
                closer, wish, sites, (two_bends or bent) and self._two_bends, budget
            )
            if better is not None:
                return better
        return layout

    def _noise(self, count: int) -> Floats:
        return np.array([self._random.random() for _ in range(count)])

    def _wish(self, instance: Instance, site: int, ports: Ints) -> Leaders:
        """Return a short leader for the site, whatever stands in its way."""
        options = _to_ports(instance, site, ports)
        length = options.length * (1 + self._noise(len(ports)) / 2)
        return options[np.array([length.argmin()])]

    def _neighbours(self, layout: Leaders, wish: Leaders, size: int) -> Ints:
        """Return the wished leader's site, and the sites of the leaders nearest to it."""
        ours, theirs = wish.segments[:, None], layout.segments[None]
        apart = np.maximum(ours[:, :, :2] - theirs[:, :, 2:], theirs[:, :, :2] - ours[:, :, 2:])
        touch = apart.max(axis=2).min(axis=(0, 1)).clip(0)
        at_site, at_port = np.abs(layout.points - wish.points).sum(axis=1)[[0, 3]]
        weights = self._noise(2) ** 2
        distance = np.where(
            layout.drawn, touch + weights[0] * at_site / 2 + weights[1] * at_port / 2, np.inf
        )
        distance[wish.site] = -1
        nearest = np.argsort(distance, kind="stable")[:size]
        return np.sort(nearest[np.isfinite(distance[nearest])])

    def _redo(
        self, layout: Leaders, wish: Leaders, sites: Ints, two_bends: bool, budget: Budget
    ) -> Leaders | None:
        """Return the layout with cheaper leaders for these sites, if the search finds some."""
        instance, old = layout.instance, layout[sites]
        rest = layout.without(sites)
        spare = _open_ports(layout, int(wish.site[0]))
        spare = spare[
            np.argsort(_to_ports(instance, int(wish.site[0]), spare).length, kind="stable")
        ]
        ports = np.unique(
            np.r_[old.port[old.drawn], spare[: len(sites)], np.intersect1d(wish.port, spare)]
        )
        known = Leaders.join(instance, [old[old.drawn], wish])
        scene = Scene(instance, rest)
        lattice = self._lattice(known, ports, two_bends)
        candidates = scene.candidates(sites, ports, lattice)
        budget.spend(2_500 + len(candidates) // 2 + len(scene.walls) // 3)
        if len(np.unique(np.r_[candidates.site, old.site[old.drawn]])) < len(sites):
            return None
        price = self._prices.of(candidates)
        if len(candidates) > tuning.REPAIR_CANDIDATES:
            # Keep each site's cheapest, in a blurred order so that some detours survive.
            blur = np.random.RandomState(len(candidates)).uniform(1, 2, len(candidates))
            order = np.lexsort((price * blur, candidates.two_bends, candidates.site))
            rank = np.arange(len(candidates)) - np.searchsorted(
                candidates.site[order], candidates.site[order]
            )
            candidates = candidates[order[rank < tuning.REPAIR_CANDIDATES // len(sites)]]
        candidates = Leaders.join(instance, [candidates, old[old.drawn]])
        graph, work = (
            leader_graph(sites, candidates, self._prices.of(candidates)),
            tuning.REPAIR_WORK * len(sites),
        )
        best = search(graph, budget.share(work), self._prices.total(old), patience=work / 6).best
        return None if best is None else layout.replaced(candidates[best])

    def _lattice(self, known: Leaders, ports: Ints, two_bends: bool) -> Lattice:
        """Return a few promising lines: those in use, and some of those that hug something."""
        instance = known.instance
        if not two_bends and not instance.has_sliding_ports:
            return Lattice()
        step = max(int(instance.gaps[known.site].min()), HAIR // 10)
        tracks, positions = [], []
        for axis in (0, 1):
            near = hugging_lines(instance, known.site, ports, axis, step)
            middles = (near[1:] + near[:-1])[np.diff(near) != 2 * step] // 2
            near, span = np.r_[near, middles], known.points[:, axis]
            near = near[(near >= span.min() - 8 * step) & (near <= span.max() + 8 * step)]

            used = known.track[known.two_bends & (known.side // 2 == axis)]
            edges = np.unique(instance.edge[known.side[known.side // 2 == axis]])
            band = np.abs(edges[:, None] - step * np.arange(1, len(known) // 2 + 2)).ravel()
            lines = np.r_[used, used - step, used + step, band, self._sample(near, 24)]
            lines = inside(instance, axis, lines, max(step, HAIR))
            tracks.append(lines if two_bends else NO_LINES)

            ending = known[known.side // 2 != axis]
            width = max(int(cell_width(instance)[1 - axis]), step)
            beside = ending.position[:, None] + np.array([-2, -1, 1, 2]) * ((width + 1) // 2)
            lines = np.r_[instance.xy[known.site, axis], ending.position]
            lines = np.r_[lines, self._sample(np.r_[beside.ravel(), near], 12 if two_bends else 40)]
            positions.append(inside(instance, axis, lines))
        return Lattice(tuple(tracks), tuple(positions))

    def _sample(self, lines: Ints, count: int) -> Ints:
        lines = lines[:: 1 + len(lines) // 5_000]  # Noise for each costs more than it is worth.
        return lines[np.argsort(self._noise(len(lines)))[:count]]


def _open_ports(layout: Leaders, site: int) -> Ints:
    """Return the ports with room for another leader, if the site may take any port at all."""
    instance = layout.instance
    free = instance.shared | ~np.isin(np.arange(len(instance.shared)), layout.port)
    return np.flatnonzero(free & instance.allowed.any(axis=0) & instance.allowed[site].any())


def _to_ports(instance: Instance, site: int, ports: Ints) -> Leaders:
    along = instance.xy[site, 1 - instance.port_side[ports] // 2]
    position = np.clip(along, instance.port_low[ports], instance.port_high[ports])
    return Leaders.of(instance, np.full(len(ports), site), ports, position)
