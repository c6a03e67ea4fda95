"""The candidates that one search offers its callouts, round after round."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Bools, Floats, Ints
from .. import prices, tuning
from ..candidates import proposals
from ..candidates.blocks import Group, propose_blocks
from ..candidates.routing import pinned_ports, route
from ..schemes import Scheme
from ..tables import Candidates, Ports, Wishes, rank_within, seen_from

if TYPE_CHECKING:
    from numpy.random import RandomState as Random

#: The share of new places that are tried with a track: usually, and for a callout in trouble.
_WITH_TRACK, _WITH_TRACK_IN_TROUBLE = 0.08, 0.4
#: The tracks that are tried at a place that a label already has: usually, and in trouble.
_TRACKS, _TRACKS_IN_TROUBLE = 2, 24
#: A callout in trouble gets this many times the usual number of random places.
_MORE_IN_TROUBLE = 3


class Offers:
    """A callout is *in trouble* if it clashes, merges with another, or has no leader."""

    def __init__(self, scheme: Scheme, random: Random) -> None:
        self.scheme, self.random = scheme, random
        count = len(scheme.callouts)
        #: The candidates with one plain line. They are made once, and offered in every round.
        self.plain = plain = proposals.plain_candidates(scheme)
        self.best_plain = plain[rank_within(plain.ports.callout, plain.cost) == 0]
        is_best = rank_within(plain.ports.callout * 4 + plain.ports.side, plain.cost) == 0
        self._best_by_side = best = plain[is_best]
        # A side with no good plain leader may still be reached by a bent one.
        way = scheme.outer_lines - seen_from(np.arange(4), scheme.middles[:count, None])[0]
        self._side_costs = 2 * scheme.length_price * way + 2 * prices.BEND
        np.minimum.at(self._side_costs, (best.ports.callout, best.ports.side), best.cost)
        #: The places that labels had before. They pay to leave them.
        self.old_places = Ports.nowhere(np.arange(count))

    def stay_at(self, places: Ports) -> None:
        """Make labels pay for leaving these places."""
        order = np.arange(len(self.old_places))
        order[places.callout] = len(order) + np.arange(len(places))
        self.old_places = Ports.join([self.old_places, places])[order]

    def with_moves_priced(self, offered: Candidates) -> Candidates:
        rows, scheme = offered.ports.callout, self.scheme
        away = np.nan_to_num(np.abs(offered.ports.box - self.old_places.box[rows]).sum(axis=1))
        # A group is drawn anew as a whole, so it pays by how far it moves.
        by_distance = np.minimum(away / 8, 1) * scheme.site_counts[rows]
        moves = np.where(scheme.is_group[rows], by_distance, away > 1e-3)
        return offered.dearer(prices.MOVED * max(scheme.length_price, 1) * moves)

    def for_window(
        self, chosen: Candidates, rows: Ints, trouble: Floats, content: Bools, is_first: bool
    ) -> Candidates:
        """Return candidates for the callouts in these rows, given the ones that are `chosen`.

        By callout, `trouble` is 0, or else 1 and more the longer the trouble has lasted. One that
        is `content` is near its best already, and gets few random places.
        """
        scheme, movable = self.scheme, rows[self.scheme.is_movable[rows]]
        wishes = self._by_neighbours(chosen, movable, is_first)
        wishes.append(self._at_random(chosen, movable, trouble * (not is_first), content))
        new = scheme.place(Wishes.join(wishes))
        share = np.where(trouble[new.callout] > 0, _WITH_TRACK_IN_TROUBLE, _WITH_TRACK)
        new = proposals.with_random_tracks(scheme, new, share, self.random)
        ports = Ports.join([new, self._other_routes(chosen, rows, trouble)])

        plain = self.plain[np.isin(self.plain.ports.callout, rows)]
        groups = rows[scheme.is_group[rows]].tolist()
        blocks = [self._blocks(chosen, row, in_trouble=trouble[row] > 0) for row in groups]
        offered = Candidates.join([plain, route(scheme, ports).possible(), *blocks])
        return self.with_moves_priced(offered)

    def _by_neighbours(self, chosen: Candidates, rows: Ints, is_first: bool) -> list[Wishes]:
        """Relate each label to the labels near its site, and to those near its own place."""
        scheme, sites, drawn = self.scheme, self.scheme.middles[rows], chosen.ports[chosen.drawn]
        if is_first:
            # On an outline, the first layout's columns say little about where labels will stand.
            others = self._best_by_side.ports if scheme.is_free else drawn
            return [proposals.by_neighbours(scheme, rows, sites, others, self.random)]
        places = np.where(chosen.drawn[rows, None], chosen.ports.end[rows], sites)
        return [
            proposals.by_neighbours(scheme, rows, points, drawn, self.random)
            for points in (places, sites)
        ]

    def _at_random(self, chosen: Candidates, rows: Ints, trouble: Floats, content: Bools) -> Wishes:
        """A label looks further if many sites stand near, or its trouble has lasted long."""
        scheme = self.scheme
        apart = np.abs(scheme.scaled.xy - scheme.middles[rows, None]).max(axis=2)
        near = (apart < 4 * scheme.pitch).sum(axis=1)
        reach = np.maximum(scheme.pitch * (1.5 + near / 3), 1) * np.maximum(trouble[rows], 1)
        counts = np.where(content[rows], tuning.RANDOM_PLACES // 4, tuning.RANDOM_PLACES)
        counts *= np.where(trouble[rows] > 0, _MORE_IN_TROUBLE, 1)
        callouts, reach = np.repeat(rows, counts), np.repeat(reach, counts)
        return proposals.at_random(
            scheme, callouts, self._side_costs, chosen.ports, reach, self.random
        )

    def _other_routes(self, chosen: Candidates, rows: Ints, trouble: Floats) -> Ports:
        """Return the places that labels are pinned to, had or have, each with several routes."""
        scheme = self.scheme
        pinned = pinned_ports(scheme, rows[scheme.pinned[rows]])
        held = Ports.join([pinned, self.old_places[rows], chosen.ports[rows]])
        held = held[~np.isnan(held.end[:, 0]) & ~scheme.is_group[held.callout]]
        direct = replace(held, track=np.full(len(held), np.nan))
        if not scheme.scaled.has_tracks:
            return direct
        copies = np.where(trouble[held.callout] > 0, _TRACKS_IN_TROUBLE, _TRACKS)
        by_tracks = direct[np.repeat(np.arange(len(held)), copies)]
        return Ports.join(
            [direct, proposals.with_random_tracks(scheme, by_tracks, 1.0, self.random)]
        )

    def _blocks(self, chosen: Candidates, row: int, in_trouble: bool) -> Candidates:
        """Offer a group the line of some label on each side, and the heights where it stood."""
        in_columns = chosen.ports[chosen.drawn & (chosen.ports.side < 2)]
        lines = self.scheme.outer_lines.copy()
        for index in self.random.permutation(len(in_columns)).tolist():
            side = in_columns.side[index]
            lines[side] = seen_from(side, in_columns.end[index])[0]
        near = np.array([chosen.ports.end[row, 1], self.old_places.end[row, 1]])
        count = tuning.BLOCK_PLACES * (_MORE_IN_TROUBLE if in_trouble else 1)
        group = Group(self.scheme, row)
        return propose_blocks(group, count, near[~np.isnan(near)], lines, self.random)
