"""Slide the ports of one side to their best positions, keeping their order.

With the order fixed, whether a leader is clear depends on its own position alone, and labels
constrain only their neighbours. So a dynamic program along the side is exact on its grid.

State: where the last label ends, with the least price of getting there. Only states that no
    other beats on both counts are kept.
Cost: O(k P log P) for k leaders with P positions each.
"""

from __future__ import annotations

import numpy as np

from ...arrays import INF, Bools, Ints
from ...budget import Budget
from ...grid.conflicts import has_conflict
from ...grid.costs import Prices
from ...grid.instance import TOUCH
from ...grid.leaders import NONE, Leaders
from ...grid.scene import Scene

_MOST_POSITIONS = 12_000


def slide(layout: Leaders, prices: Prices, budget: Budget, mending: bool = False) -> Leaders:
    """Move the sliding ports to their best positions. A valid layout stays valid.

    When `mending`, it need not be valid: faults are then priced, and labels that cannot fit on
    their side lose their leaders.
    """
    instance = layout.instance
    for side in np.unique(instance.port_side[instance.sliding]).tolist():
        on_side = layout.drawn & (layout.side == side)
        if not on_side.any():
            continue
        leaders = _in_order(layout, side)
        positions = _positions(leaders, side)
        price = _price(
            leaders,
            positions,
            Scene(instance, layout[~on_side & _within(layout, leaders)]),
            prices,
            mending,
        )
        budget.spend(1_500 + positions.size + 100 * len(leaders))
        moved = layout.replaced(_pack(leaders, positions, price, prices.missing))
        if mending or (moved.drawn.sum() == layout.drawn.sum() and not has_conflict(moved)):
            layout = moved
    return layout


def part_labels(layout: Leaders) -> Leaders:
    """Move the ports just enough to part the labels, whatever else that breaks."""
    for side in np.unique(layout.side[layout.drawn]).tolist():
        leaders = _in_order(layout, side)
        positions = _positions(leaders, side)
        price = np.abs(positions - leaders.position[:, None])
        layout = layout.replaced(_pack(leaders, positions, price, Prices(layout.instance).missing))
    return layout


def _in_order(layout: Leaders, side: int) -> Leaders:
    rows = np.flatnonzero(layout.drawn & (layout.side == side))
    return layout[rows[np.argsort(layout.position[rows], kind="stable")]]


def _within(layout: Leaders, leaders: Leaders) -> Bools:
    """Say which leaders of the layout come as near to the side as the deepest of these."""
    instance, side = layout.instance, int(leaders.side[0])
    nearest = instance.depth(side, layout.points[:, side // 2]).min(axis=0)
    reach: int = instance.depth(side, leaders.points[:, side // 2]).max() + instance.gap
    return np.asarray(nearest <= reach)


def _extents(leaders: Leaders) -> Ints:
    """Return half of the length of side that each leader takes up."""
    half = leaders.instance.label_half[leaders.side // 2, leaders.site]
    return np.maximum(half, (leaders.instance.gaps[leaders.site] + 1) // 2)


def _positions(leaders: Leaders, side: int) -> Ints:
    """Return a row of positions to try for each leader."""
    instance, half = leaders.instance, _extents(leaders)
    size, count = int(instance.size[1 - side // 2]), len(leaders)
    pitch = 2 * int(np.median(half))
    # Labels of the usual size abut exactly on this grid, and next to a straight leader.
    step = max(pitch // 8, size // 3_000)
    step = pitch // max(1, pitch // step) if pitch >= step else step
    beside = leaders.along[:, None] + np.arange(-2, 3) * pitch
    turns = instance.obstacles.extremes[1 - side // 2]
    passing = turns[:200, None] + np.array([-1, 1]) * 2 * instance.gap
    lines = np.unique(np.r_[np.arange(TOUCH, size, step + 1), beside.ravel(), passing.ravel()])
    width = min(len(lines), max(160, _MOST_POSITIONS // count))
    first = np.clip(np.searchsorted(lines, leaders.position) - width // 2, 0, len(lines) - width)
    # Packed tight from either end, in case nothing looser fits.
    low, high = instance.port_low[leaders.port], instance.port_high[leaders.port]
    packed = 2 * np.cumsum(half) - half
    special = [
        leaders.position,
        leaders.along,
        low[0] + packed - packed[0],
        high[-1] + packed - packed[-1],
    ]
    positions = np.concatenate(
        [np.array(special).T, lines[first[:, None] + np.arange(width)]], axis=1
    )
    return np.asarray(np.clip(positions, low[:, None], high[:, None]))


def _price(leaders: Leaders, positions: Ints, scene: Scene, prices: Prices, mending: bool) -> Ints:
    """Return the price of each leader at each of its positions."""
    instance, side = leaders.instance, int(leaders.side[0])
    along, stub = leaders.along[:, None], np.abs(leaders.normal - leaders.track)[:, None]
    shift = np.abs(positions - along)
    price = prices.of_shape(stub + shift + leaders.depth[:, None], shift, stub)
    clear = scene.open_routes(side, leaders.site, positions, leaders.track[:, None])[..., 0]
    clear &= (shift >= TOUCH) | (shift + stub == 0)

    # A leader passes each shallower one on the hand that their order on the side dictates.
    kept = instance.kept(leaders.site[:, None], leaders.site)
    site_depth = instance.depth(side, leaders.normal)
    passes = np.minimum(leaders.depth, site_depth) < leaders.depth[:, None] + kept
    passes &= ~(instance.twin[leaders.site] & (leaders.along == along))
    least = np.where(np.tril(passes, -1), leaders.along + kept, -INF).max(axis=1)
    most = np.where(np.triu(passes, 1), leaders.along - kept, INF).min(axis=1)
    clear &= (positions >= least[:, None]) & (positions <= most[:, None])
    if instance.has_shared_ports:
        price += _crowding(leaders, positions, prices.jog)
    return np.where(clear, price, price + prices.missing // 100 if mending else INF // 4)


def _crowding(leaders: Leaders, positions: Ints, comfort: int) -> Ints:
    """Return a price for brushing past another site, which makes it unclear whose leader it is."""
    instance, side = leaders.instance, int(leaders.side[0])
    depth, along = instance.depth(side, instance.xy[:, side // 2]), instance.xy[:, 1 - side // 2]
    price = np.zeros_like(positions)
    for row, site in enumerate(leaders.site.tolist()):
        passed = np.sort(along[(depth < leaders.depth[row]) & (np.arange(instance.n) != site)])
        passed = np.r_[-INF // 2, passed, INF // 2]
        after = np.searchsorted(passed, positions[row])
        nearest = np.minimum(passed[after] - positions[row], positions[row] - passed[after - 1])
        price[row] = 6 * np.maximum(comfort - nearest, 0)
    return price


def _pack(leaders: Leaders, positions: Ints, price: Ints, missing: int) -> Leaders:
    """Choose a position for each leader by the dynamic program, or leave the leader out."""
    ends, totals = np.array([-INF // 2]), np.zeros(1, dtype=np.int64)
    steps = []
    for row, half in enumerate(_extents(leaders).tolist()):
        before = np.searchsorted(ends, positions[row] - half, "right") - 1
        option = np.r_[np.arange(positions.shape[1]), np.full(len(ends), NONE)]
        parent = np.r_[before, np.arange(len(ends))]
        totals = np.r_[totals[before] + price[row], totals + missing]
        ends = np.r_[positions[row] + half, ends]
        order = np.lexsort((totals, ends))
        cheapest = np.minimum.accumulate(totals[order])
        order = order[np.r_[True, np.diff(cheapest) < 0]]
        ends, totals = ends[order], totals[order]
        steps.append((option[order], parent[order]))
    table, state = leaders.table.copy(), len(ends) - 1
    for row in reversed(range(len(leaders))):
        option, parent = steps[row]
        if option[state] == NONE:
            table[1, row] = NONE
        else:
            table[2, row] = positions[row, option[state]]
        state = parent[state]
    return Leaders(leaders.instance, table)
