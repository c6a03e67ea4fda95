"""Maximum-weight independent set on an outerstring graph, by dynamic programming.

Give each candidate a thickness and cut it out of the frame. For a layout, what is left is a
simple polygon, so it has a triangulation. Conversely, counter-clockwise triangles glued into
such a tour cover no point a negative number of times, so the tour's leaders are disjoint.

Nodes: the frame's corners and each candidate's outline, out and back, in order round the frame.
State: T[u, v], the least cost of a triangulated chain from node u to a later node v.
Edges: 0 between consecutive nodes of one outline. From the last node of an outline to the first
    of one further along the same side, that candidate's cost less a bonus above any total.
Recurrence: T[u, v] = min T[u, w] + T[w, v] over u < w < v with triangle uwv counter-clockwise.
Answer: T[first corner, first corner again], which has the most leaders, at the least cost.
Cost: O(N^3) time and O(N^2) memory for N nodes; a po leader has six.

The table knows leaders only as outlines, so it serves any shape. A few conflicts are not
overlaps of outlines: labels that meet round a corner, and sites with their gap relaxed. Where
the table's answer has one, each of the two leaders is barred in turn and the table refilled.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import INF, Bools, Ints, members
from ..budget import Budget
from ..grid_leaders.conflicts import Conflicts
from ..grid_leaders.leaders import Leaders
from ..search.graph import Outcome

#: The table and its helpers take 32 bytes for each pair of nodes: about 400 MB here.
MAX_NODES = 3_500

#: Round the frame, with its inside to the left: top, right, bottom, left.
_TURN = np.array([3, 1, 0, 2])


@dataclass(frozen=True)
class _Tour:
    candidate: int
    side: int
    points: Ints


def node_count(candidates: Leaders) -> int:
    return int((2 * candidates.bends + 4).sum()) + 5


def work(nodes: int) -> int:
    return nodes**3 // 1_500 + 30 * nodes


def undominated(candidates: Leaders, cost: Ints, conflicts: Conflicts, alive: int) -> int:
    """Drop each candidate for which its site has another, no dearer, with no other conflicts."""
    before = 0
    while alive != before:
        before = alive
        for site in np.unique(candidates.site).tolist():
            own = conflicts.of_site(site)
            rivals = {c: conflicts[c] & alive & ~own for c in members(alive & own)}
            kept: list[int] = []
            for c in sorted(rivals, key=lambda c: (cost[c], bin(rivals[c]).count("1"))):
                if any(rivals[c] & other == other for other in kept):
                    alive ^= 1 << c
                else:
                    kept.append(rivals[c])
    return alive


def solve(candidates: Leaders, cost: Ints, budget: Budget) -> Outcome[Leaders]:
    """The largest independent set, and among those the cheapest. Its bound is their cost."""
    conflicts = Conflicts(candidates)
    weight = cost - (int(cost.max(initial=0)) + 1) * (candidates.instance.n + 1)
    best: tuple[int, list[int]] = (INF, [])
    pending = [np.ones(len(candidates), dtype=bool)]
    while pending and (best[0] == INF or not budget.spent):
        usable = pending.pop()
        value, chosen = _heaviest(candidates, weight, conflicts, usable, budget)
        if value >= best[0]:
            continue
        picked = sum(1 << c for c in chosen)
        clash = next((c for c in chosen if conflicts[c] & picked), None)
        if clash is None:
            best = value, chosen
            continue
        rivals = np.isin(np.arange(len(usable)), list(members(conflicts[clash])))
        pending += [usable & (np.arange(len(usable)) != clash), usable & ~rivals]
    rows = np.array(sorted(best[1]), dtype=np.int64)
    return Outcome(candidates[rows], 0 if pending else int(cost[rows].sum()), not pending)


def _tours(candidates: Leaders, usable: Bools) -> list[_Tour]:
    """Corners and outlines in order. Coordinates are doubled, so that radii are whole."""
    instance = candidates.instance
    between = instance.clearance[:, : instance.n].copy()
    np.fill_diagonal(between, instance.gaps)
    # Just under half the clearance, so that the outlines of a layout never even touch.
    radius = between.min(axis=1)[candidates.site] - 1
    doubles_back = candidates.depth > np.abs(candidates.normal - instance.edge[candidates.side])
    radius = np.where(doubles_back, np.minimum(radius, candidates.shift - 1), radius)
    margin = int(radius.max(initial=0)) + 2
    low, (right, bottom) = -margin, 2 * instance.size + margin
    corners = [(low, low), (right, low), (right, bottom), (low, bottom), (low, low)]
    placed = [((k, -INF), _Tour(-1, k, np.array([c]))) for k, c in enumerate(corners)]
    for c in np.flatnonzero(usable).tolist():
        side = int(candidates.side[c])
        path = 2 * candidates.path[::-1, :, c]
        path = path[np.r_[True, (np.diff(path, axis=0) != 0).any(axis=1)]]
        outline = _outline(path, int(radius[c]))
        outline[[0, -1], side // 2] = (low, right, low, bottom)[side]
        turn = int(_TURN[side])
        progress = int(outline[0, 1 - side // 2]) * (1 if turn < 2 else -1)
        placed.append(((turn, progress), _Tour(c, turn, outline)))
    return [tour for _, tour in sorted(placed, key=lambda entry: entry[0])]


def _outline(path: Ints, radius: int) -> Ints:
    """Out along one edge of a thick axis-parallel path, round its end, and back along the other."""
    heading = np.sign(np.diff(path, axis=0))
    left = heading[:, ::-1] * np.array([-1, 1])
    offset = np.concatenate([left[:1], left[:-1] + left[1:], left[-1:]]) * radius
    spine = path.copy()
    spine[-1] += heading[-1] * radius
    return np.concatenate([spine + offset, (spine - offset)[::-1]])


def _heaviest(
    candidates: Leaders, weight: Ints, conflicts: Conflicts, usable: Bools, budget: Budget
) -> tuple[int, list[int]]:
    tours = _tours(candidates, usable)
    points = np.concatenate([tour.points for tour in tours])
    size = len(points)
    budget.spend(work(size))
    last = np.cumsum([len(tour.points) for tour in tours]) - 1
    first = np.r_[0, last[:-1] + 1]
    edge = np.full((size, size), INF)
    inner = np.setdiff1d(np.arange(size), last)
    edge[inner, inner + 1] = 0
    for i, before in enumerate(tours):
        barred = conflicts[before.candidate] if before.candidate >= 0 else 0
        for j in range(i + 1, len(tours)):
            after = tours[j]
            if after.candidate < 0:
                edge[last[i], first[j]] = 0
                break
            if not barred >> after.candidate & 1:
                edge[last[i], first[j]] = weight[after.candidate]

    table = _fill(points, edge)
    # The last node repeats the first, so the tour closes along the left side.
    ends = np.flatnonzero(edge[:, -1] < INF)
    end = int(ends[table[0, ends].argmin()])
    chosen, chains = [], [(0, end)]
    starts = {int(node): tour.candidate for node, tour in zip(first, tours)}
    while chains:
        u, v = chains.pop()
        if table[u, v - u] == edge[u, v]:
            chosen.append(starts.get(v, -1))
            continue
        w = np.arange(u + 1, v)
        a, b = points[w] - points[u], points[v] - points[u]
        fits = table[u, w - u] + table[w, v - w] == table[u, v - u]
        apex = int(w[fits & (a[:, 0] * b[1] > a[:, 1] * b[0])][0])
        chains += [(u, apex), (apex, v)]
    return int(table[0, end]), [c for c in chosen if c >= 0]


def _fill(points: Ints, edge: Ints) -> Ints:
    """T[u, u + k] at [u, k]. All chains of one length are done at once."""
    size = len(points)
    x, y = points.T
    # Each table is kept twice, by its first node and by its last, so that both are read in rows.
    from_u, to_v = np.full((size, size), INF), np.full((size, size), INF)
    area_from_u, area_to_v = np.zeros_like(from_u), np.zeros_like(from_u)
    for k in range(1, size):
        rows = size - k
        area = x[:rows] * y[k:] - x[k:] * y[:rows]
        best = edge.diagonal(k).copy()
        block = max(1, 30_000 // k)
        for start in range(0, rows if k > 1 else 0, block):
            us = slice(start, min(start + block, rows))
            vs, inside = slice(us.start + k, us.stop + k), slice(size - k + 1, size)
            turns_left = area_from_u[us, 1:k] + area_to_v[vs, inside] > area[us, None]
            split = np.where(turns_left, from_u[us, 1:k] + to_v[vs, inside], INF)
            np.minimum(best[us], split.min(axis=1), out=best[us])
        best[best > INF // 2] = INF
        from_u[:rows, k] = to_v[k:, size - k] = best
        area_from_u[:rows, k] = area_to_v[k:, size - k] = area
    return from_u
