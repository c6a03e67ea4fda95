"""Mending groups from the inside: their labels change places, and their leaders change routes.

The search moves a group only as one block. Where groups are interwoven, no block misses all the
others. Here the blocks stay where they are, and their members are chosen one by one.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Ints
from ...geometry.segments import Singles
from ..candidates.blocks import Group
from ..candidates.conflicts import pair_costs, pair_matrix
from ..candidates.leaders import members_of
from ..candidates.proposals import with_random_tracks
from ..candidates.routing import route
from ..tables import CLASH, GROW, Candidates, rank_within
from .beam import Pool
from .layout import Layout

if TYPE_CHECKING:
    from numpy.random import RandomState as Random

#: The most rounds, the members that are chosen together in each, and the candidates that each has.
_ROUNDS, _TOGETHER, _SHORTLIST = 16, 14, 36
#: A member is offered each place in its block with this many tracks.
_TRACKS = 8
#: It ends after this many rounds in a row that mend nothing.
_IN_VAIN = 4


def rearrange_members(layout: Layout, random: Random) -> Layout:
    """Return the layout with fewer clashes between groups, or else as it was."""
    scheme, chosen = layout.scheme, layout.chosen
    is_group = scheme.is_group[: len(chosen)]
    groups = [Group(scheme, row) for row in np.flatnonzero(is_group & chosen.drawn).tolist()]
    if not (layout.is_faulty & is_group & chosen.drawn).any():
        return layout
    blocks = [chosen[group.row : group.row + 1] for group in groups]
    members = Candidates.join([members_of(*pair) for pair in zip(groups, blocks)])
    # A block's cost is not kept member by member, so each takes an equal share.
    members = members.dearer(chosen.cost[is_group & chosen.drawn].sum() / len(members))
    fewest, in_vain = np.inf, 0
    for _ in range(_ROUNDS):
        pairs = pair_matrix(scheme, members)
        clashes = (pairs >= CLASH).sum(axis=1) + (_pressure(layout, groups, members) >= CLASH)
        fewest, in_vain = min(fewest, clashes.sum()), (in_vain + 1) * (clashes.sum() >= fewest)
        if not clashes.any() or in_vain >= _IN_VAIN:
            break
        seed = random.choice(np.flatnonzero(clashes))
        sites = members.paths[:, 0, 0]
        apart = np.hypot(*(sites - sites[seed]).T) * random.uniform(0.5, 1, len(sites))
        apart += np.hypot(*(members.ports.end - members.ports.end[seed]).T) * random.uniform()
        window = np.sort(np.argsort(np.where(pairs[seed] >= CLASH, 0, apart))[:_TOGETHER])
        offered = [
            _other_places(*pair, members.ports.callout[window], random)
            for pair in zip(groups, blocks)
        ]
        members = _choose(layout, groups, members, window, Candidates.join(offered))
    by_group = [members[np.isin(members.ports.callout, group.members)] for group in groups]
    # A block is taken to be sound within itself, so two members must not end up in one place.
    if any((pair_costs(scheme, own, own) >= CLASH).any() for own in by_group):
        return layout
    rebuilt = [
        group.block_of(block.ports, own) for group, block, own in zip(groups, blocks, by_group)
    ]
    better = layout.with_candidates(Candidates.join(rebuilt)) if all(rebuilt) else layout
    return min(layout, better, key=lambda each: each.badness)


def _other_places(group: Group, block: Candidates, wanted: Ints, random: Random) -> Candidates:
    """Return candidates for the wanted members at every place in their block."""
    if not np.isin(group.members, wanted).any():
        return Candidates.none()
    ends, count = members_of(group, block).ports.end[:, 1], len(group.members)
    turns = np.array([np.roll(ends, turn) for turn in range(count)])
    ports = group.member_ports(block.ports[np.zeros(count, dtype=np.int64)], turns, turns * np.nan)
    inside = ((ports.box - block.ports.box) * GROW <= 1e-9).all(axis=1)
    ports = ports[inside & np.isin(ports.callout, wanted)]
    by_tracks = ports[np.repeat(np.arange(len(ports)), _TRACKS * group.scheme.scaled.has_tracks)]
    by_tracks = with_random_tracks(group.scheme, by_tracks, 1.0, random)
    return Candidates.join([route(group.scheme, own) for own in (ports, by_tracks)]).possible()


def _pressure(layout: Layout, groups: list[Group], members: Candidates) -> Singles:
    """Return what each member costs beside the lone callouts, and the other groups' blocks."""
    chosen, rows = layout.chosen, [group.row for group in groups]
    paths = chosen.paths.copy()
    paths[rows] = chosen.ports.end[rows, None, None]
    cost = pair_costs(layout.scheme, members, replace(chosen, paths=paths)[chosen.drawn])
    for group in groups:
        own_block = chosen.ports.callout[chosen.drawn] == group.row
        cost[np.ix_(np.isin(members.ports.callout, group.members), own_block)] = 0
    return np.asarray(cost.sum(axis=1))


def _choose(
    layout: Layout, groups: list[Group], members: Candidates, window: Ints, offered: Candidates
) -> Candidates:
    """Choose again for the members in the window, while the others stay."""
    staying = members[np.delete(np.arange(len(members)), window)]
    pool = Candidates.join([members[window], offered])
    cost = pool.cost + _pressure(layout, groups, pool)
    cost += pair_costs(layout.scheme, pool, staying).sum(axis=1)
    # Each member keeps its present candidate, and some for every place.
    place = np.unique(pool.ports.end[:, 1], return_inverse=True)[1]
    promise = cost + 30 * rank_within(pool.ports.callout * len(pool) + place, cost)
    promise[: len(window)] = -np.inf
    kept = np.flatnonzero(rank_within(pool.ports.callout, promise) < _SHORTLIST)
    kept = kept[np.argsort(pool.ports.callout[kept], kind="stable")]
    pool, no_habits = pool[kept], np.zeros((len(kept), 1), dtype=np.int64)
    numbers = Pool(
        cost[kept].astype(np.float32), pair_matrix(layout.scheme, pool), no_habits, np.zeros(1)
    )
    present = np.unique(pool.ports.callout, return_index=True)[1]
    options = np.split(np.arange(len(pool)), present[1:])
    from_the_top = np.argsort(pool.ports.end[present, 1] + 1e4 * pool.ports.side[present])
    choice = numbers.cheapest([options[row] for row in from_the_top], present[:0])
    joined = Candidates.join([staying, pool[min(present, choice, key=numbers.total)]])
    return joined[np.argsort(joined.ports.callout)]
