"""First layouts for local search, from one assignment problem each. They may have conflicts.

In the plain draft every leader is po. With no ports to spare that fails wholesale: leaders to
adjacent sides fan out towards their common corner and cross. So in a *banded* draft one pair of
opposite sides takes the sites nearest to it, with po leaders, and the other pair takes the rest
in sorted order, on tracks nested in a band along the frame, as in river routing.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from ...budget import Budget
from ...grid.conflicts import Conflicts, drop_conflicts
from ...grid.costs import LONGEST, Prices
from ...grid.instance import GRID, TOUCH, Instance
from ...grid.lattice import HAIR, rough_lattice
from ...grid.leaders import Leaders
from ...grid.scene import Scene
from ...search.assignment import assign
from .slide import part_labels, slide

#: Tie-breaking terms are this much of a length at most, and costs are kept to this many parts.
_NUDGE, _PARTS = 0.02, 1 << 18
_BARRED = 20.0 * LONGEST


def without_clashes(draft: Leaders) -> Leaders:
    """Return the part of a draft that breaks no rule."""
    return drop_conflicts(draft.without(~Scene(draft.instance).admits(draft)))


def squeeze(draft: Leaders) -> Leaders:
    """Narrow the gap of each leader that breaks a rule, and drop those that still do."""
    while True:
        kept = without_clashes(draft)
        narrower = draft.instance.narrow_a_level(draft.drawn & ~kept.drawn)
        if narrower is draft.instance:
            return kept
        draft = draft.under(narrower)


def draft_plainly(
    instance: Instance, prices: Prices, detours: Ints | None, budget: Budget, stagger: bool = False
) -> Leaders:
    """Return a draft from the shortest matching.

    `detours` is the least cost of a two-bend leader for each site and port, if it is known.
    """

    def matched(layout: Leaders, detours: Ints | None) -> Leaders:
        draft = _match(instance, layout, None, detours, budget)
        return _stagger(draft) if stagger else draft

    draft = matched(Leaders.missing(instance), detours)
    if not instance.has_sliding_ports:
        return draft if detours is None else _reroute(draft, budget)
    # Packing labels of unequal size moves the ports, which may call for another matching.
    best, best_price = draft, None
    for _ in range(6):
        draft = slide(draft, prices, budget, mending=True)
        draft = _stagger(draft) if stagger else draft
        kept = without_clashes(draft)
        if best_price is not None and prices.total(kept) >= best_price:
            break
        best, best_price = draft, prices.total(kept)
        if not instance.has_shared_ports or budget.spent:
            break
        draft = matched(draft, None)
    return best


def in_lines(instance: Instance) -> bool:
    """Say whether many sites share a coordinate with another, as on a grid."""
    shared = (np.diff(np.sort(instance.xy, axis=0), axis=0) <= HAIR).sum(axis=0)
    return bool(shared.max() >= max(2, instance.n // 6))


def _stagger(draft: Leaders) -> Leaders:
    """Let the sites of a line that is parallel to their side step out onto nested tracks."""
    instance, table = draft.instance, draft.table.copy()
    for side in np.unique(draft.side[draft.drawn]).tolist():
        depth = instance.depth(side, instance.xy[:, side // 2])
        along = instance.xy[:, 1 - side // 2]
        order = np.argsort(depth, kind="stable")
        before = 0
        for line in np.split(order, np.flatnonzero(np.diff(depth[order]) > HAIR) + 1):
            room, before = depth[line[0]] - before, depth[line[-1]]
            rows = line[draft.drawn[line] & (draft.side[line] == side)]
            if len(line) == 1 or len(rows) == 0:
                continue
            rows = rows[np.argsort(along[rows], kind="stable")]
            ports = rows[np.argsort(draft.position[rows], kind="stable")]
            if not instance.allowed[rows, draft.port[ports]].all():
                continue
            fan = Leaders.of(instance, rows, draft.port[ports], draft.position[ports])
            low, high = np.sort([fan.along, fan.position], axis=0)[:, :, None]
            reach = instance.gaps[rows, None]
            passed = (along[line] > low - reach) & (along[line] < high + reach)
            blocked = (passed.sum(axis=1) > 1) & (fan.shift > 0)
            # Ranks count from the line, not from the frame, so the leaders are taken backwards.
            levels = _nesting(fan.position, fan.along, int(reach.max()), blocked.astype(np.int64))
            step = min(room // (levels.max() + 1), 2 * max(instance.gap, 20 * HAIR))
            track = instance.depth(side, depth[line[0]] - levels * step)
            table[:, rows] = fan.table
            table[3, rows] = np.where(levels > 0, track, fan.track)
    return Leaders(instance, table)


def _reroute(draft: Leaders, budget: Budget) -> Leaders:
    """Put each blocked leader on the clear track where it crosses the fewest others."""
    instance, scene = draft.instance, Scene(draft.instance)
    lattice = rough_lattice(instance, True)
    for site in np.flatnonzero(~scene.admits(draft)).tolist():
        options = scene.candidates(np.array([site]), draft.port[[site]], lattice)
        budget.spend(1_000 + len(scene.walls) // 3)
        if len(options):
            conflicts = Conflicts(Leaders.join(instance, [draft, options]))
            others = ((1 << instance.n) - 1) ^ (1 << site)
            crossed = [
                bin(conflicts[instance.n + k] & others).count("1") for k in range(len(options))
            ]
            draft = draft.replaced(options[np.lexsort((np.array(crossed), options.length))[:1]])
    return draft


def draft_in_bands(instance: Instance, axis: int, budget: Budget, loose: bool) -> Leaders:
    """Return a draft with nested tracks on the two sides of this normal axis.

    It may narrow a soft gap. A `loose` draft pays no heed to the gap, which keeps its structure
    whole for `squeeze`.
    """
    matched = instance.narrow(np.arange(instance.n), TOUCH) if loose else instance
    draft = _match(matched, Leaders.missing(matched), axis, None, budget)
    if instance.has_shared_ports:
        # Labels of unequal size move the ports, as in `draft_plainly`.
        for _ in range(3):
            draft = _match(matched, part_labels(draft), axis, None, budget)
        draft = part_labels(draft)
    track = draft.track.copy()
    for side in (2 * axis, 2 * axis + 1):
        rows = np.flatnonzero(draft.drawn & (draft.side == side) & (draft.shift > 0))
        if len(rows) == 0:
            continue
        levels = _nesting(draft.along[rows], draft.position[rows], instance.gap, np.ones_like(rows))
        across = draft.position[draft.drawn & (draft.side // 2 != axis)]
        room = int(instance.depth(side, np.r_[across, instance.xy[:, axis]]).min())
        step = room // (int(levels.max()) + 1)
        if instance.problem.soft_gap:
            instance = instance.narrow(rows, step)
        step = max(min(step, max(instance.gap, HAIR)), int(instance.gaps[rows].max()))
        track[rows] = instance.depth(side, np.minimum(levels * step, instance.size[axis] // 2))
    return Leaders.of(instance, draft.site, draft.port, draft.position, track)


def _nesting(starts: Ints, ends: Ints, gap: int, least: Ints) -> Ints:
    """Return each track's rank: `least`, or one more than the last that it runs alongside."""
    levels = least.copy()
    for sign in (1, -1):
        along, position = sign * starts, sign * ends
        rows = np.flatnonzero(position > along)
        rows = rows[np.argsort(position[rows])].tolist()
        for before, row in zip(rows, rows[1:]):
            if along[row] < position[before] + gap:
                levels[row] = levels[before] + 1
    return levels


def _band_width(instance: Instance, axis: int) -> int:
    """Return what shared ports on the other two sides can leave free for tracks."""
    pitch = np.maximum(2 * instance.label_half.mean(axis=1), instance.gap)
    held = (instance.port_high - instance.port_low) // pitch[instance.port_side // 2] + 1
    # Each of the four corners may lose a place to rounding, and gets a quarter of the rest.
    spare = held[instance.shared].sum() + (~instance.shared).sum() - instance.n - 4
    return int(np.clip(spare * pitch[1 - axis] / 4, 0, instance.size[axis] / 12))


def _places(instance: Instance, layout: Leaders, band_axis: int | None) -> tuple[Ints, Ints, Ints]:
    """Return ports and intervals for one leader each.

    A shared port offers the positions that are in use, and some in the gaps between them.
    """
    single = np.flatnonzero(~instance.shared)
    tables = [np.array([single, instance.port_low[single], instance.port_high[single]])]
    for port in np.flatnonzero(instance.shared).tolist():
        side, users = int(instance.port_side[port]), instance.allowed[:, port]
        low, high = int(instance.port_low[port]), int(instance.port_high[port])
        half = instance.label_half[side // 2]
        if not users.any():
            continue
        if band_axis not in (None, side // 2):
            band = _band_width(instance, 1 - side // 2)
            low, high = max(low, band), min(high, int(instance.size[1 - side // 2]) - band)
        pitch = max(
            int(2 * half[users].mean()), instance.gap, (high - low) // (2 * instance.n + 20)
        )
        on_side = layout[layout.drawn & (layout.side == side)]
        on_side = on_side[np.argsort(on_side.position)]
        starts = np.r_[low, on_side.position + half[on_side.site] + pitch // 2].clip(low)
        stops = np.r_[on_side.position - half[on_side.site] - pitch // 2, high].clip(max=high)
        free = [
            np.arange(a + (b - a) % pitch // 2, b + 1, pitch)
            for a, b in zip(starts, stops)
            if a <= b
        ]
        positions = np.concatenate([on_side.position[on_side.port == port], *free])
        tables.append(np.array([np.full(len(positions), port), positions, positions]))
    ports, lows, highs = np.concatenate(tables, axis=1)
    return ports, lows, highs


def _match(
    instance: Instance,
    layout: Leaders,
    band_axis: int | None,
    detours: Ints | None,
    budget: Budget,
) -> Leaders:
    """Match sites to places at least cost, with a toll on the leaders that are blocked."""
    ports, lows, highs = _places(instance, layout, band_axis)
    n, sites, scene = instance.n, np.arange(instance.n), Scene(instance)
    cost = np.full((n, max(n, len(ports))), _BARRED)
    for side in np.unique(instance.port_side[ports]).tolist():
        axis, columns = side // 2, np.flatnonzero(instance.port_side[ports] == side)
        normal, along = instance.xy[:, axis, None], instance.xy[:, 1 - axis, None]
        position = np.clip(along, lows[columns], highs[columns])
        shift, depth = np.abs(position - along), instance.depth(side, normal)
        clear = scene.open_routes(side, sites, position, normal)[..., 0]
        if axis == band_axis:
            # A convex cost sorts the matching, which is the order in which tracks nest.
            price = depth + shift * (1 + _NUDGE * shift / GRID)
            hugging = np.full((1, 1), instance.depth(side, np.array(instance.gap)))
            walls = instance.obstacles.walls if instance.problem.soft_gap else instance.walls
            back, ahead = instance.free_range(walls, axis, sites[:, None], along, normal)
            clear |= (back <= hugging) & (hugging <= ahead)
        else:
            # As in `uncrossing_guide`, deeper leaders get the longer shifts.
            # Next to a band it matters more that these sides take the sites nearest to them.
            steep, nudge = (1, _NUDGE) if band_axis is None else (1 + 5 * _NUDGE, _NUDGE / 1_000)
            price = depth * steep + shift * (1 - nudge * depth / GRID)
        if instance.problem.minimize == "bends":
            price += GRID * (shift > 0)
        toll = np.array(
            GRID // 50 if instance.has_shared_ports and not instance.obstacles else GRID
        )
        if detours is not None and instance.problem.minimize == "length":
            toll = np.minimum(detours[:, ports[columns]] - depth - shift + GRID // 25, 3 * GRID)
        price += ~clear * toll
        cost[:, columns] = np.where(instance.allowed[:, ports[columns]], price, _BARRED)
    budget.spend(cost.size // 10)
    choice = assign((cost * _PARTS).astype(np.int64), budget).choice
    placed = np.flatnonzero(cost[sites, choice] < _BARRED)
    port = ports[choice[placed]]
    along = instance.xy[placed, 1 - instance.port_side[port] // 2]
    position = np.clip(along, lows[choice[placed]], highs[choice[placed]])
    return Leaders.missing(instance).replaced(Leaders.of(instance, placed, port, position))
