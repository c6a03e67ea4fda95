"""Labeling as an independent set in an outerstring graph (Section 4, Theorems 9, 10 and 13).

Every candidate leader is an *outerstring*: a curve inside the frame with one end on it. A layout
is a set of candidates of which no two meet, with one for each site. Give each candidate a weight:
a large constant, less its cost. The heaviest independent set then has the most leaders, and of
such sets the least cost. That is Lemma 8 where the cost is length, and Lemmas 11 and 12 where it is
the number of bends. Obstacles only remove candidates, and the ports may be on any sides. For opo
leaders and sliding ports, the candidates come from `grid.lattice`, which stands in for the paper's
grid H'.

Keil et al. showed that the heaviest independent set can be found in O(N^3) time, for strings with
N segments in all. The paper cites that result and does not give the method. The table here is our
own way to the same bound. It minimizes, so its weights have the opposite sign.

Give each candidate a thickness, and cut it out of the frame. For a layout, what is left is a
simple polygon, so it has a triangulation. Conversely, take any tour round the frame that goes out
and back along some candidates. If counter-clockwise triangles can be glued into that tour, then it
covers no point a negative number of times, and so its candidates are disjoint.

Nodes: the frame's corners and each candidate's outline, out and back, in order round the frame.
Edges: consecutive nodes of one outline are joined at no cost. The last node of an outline is
    joined to the first node of any outline further along the same side, at the latter's weight.
State: T[u, v] is the least cost of a triangulated chain of edges from node u to a later node v.
Recurrence: T[u, v] is the edge's cost, or the least T[u, w] + T[w, v] over the nodes u < w < v for
    which the triangle uwv is counter-clockwise.
Answer: T from the first corner round to the first corner again.
Cost: O(N^3) time and O(N^2) memory for N nodes. A po leader has six, so O(n^2) of them take the
    O(n^6) of Theorem 9.

The table knows leaders only as outlines, so it serves any shape. A few conflicts are not overlaps
of outlines: labels that meet round a corner, and sites whose gap has been narrowed. The paper has
neither. Where the table's answer has such a conflict, we branch on one of the two leaders and fill
the table again. The bound above is for each filling.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import INF, Bools, Ints, members
from ..budget import Budget
from ..grid.conflicts import Conflicts
from ..grid.leaders import Leaders
from ..search.graph import Outcome

#: The table and its helpers take 32 bytes for each pair of nodes, which is about 400 MB here.
MAX_NODES = 3_500

#: For each side, its place in the tour. That goes along the top, right, bottom and left.
_PLACE_IN_TOUR = (3, 1, 0, 2)
_NO_CANDIDATE = -1
#: The table is filled in blocks of about this many triangles, which stay in the processor's cache.
_BLOCK = 30_000


class _Outline(NamedTuple):
    """The nodes of one candidate, or the single node of a corner of the frame."""

    candidate: int
    points: Ints


def node_count(candidates: Leaders) -> int:
    """Return N for these candidates. The frame adds five nodes, as the first corner comes twice."""
    return int((2 * candidates.bends + 4).sum()) + 5


def undominated(candidates: Leaders, cost: Ints, conflicts: Conflicts, alive: int) -> int:
    """Drop each candidate for which its site has another that is no dearer and no more in the way.

    `alive` and the result are sets of candidates, with one bit for each.
    """
    alive_before = 0
    while alive != alive_before:
        alive_before = alive
        for site in np.unique(candidates.site).tolist():
            of_site = conflicts.of_site(site)
            rivals = {c: conflicts[c] & alive & ~of_site for c in members(alive & of_site)}
            rivals_of_kept: list[int] = []
            for candidate in sorted(rivals, key=lambda c: (cost[c], bin(rivals[c]).count("1"))):
                if any(rivals[candidate] & fewer == fewer for fewer in rivals_of_kept):
                    alive ^= 1 << candidate
                else:
                    rivals_of_kept.append(rivals[candidate])
    return alive


def solve(candidates: Leaders, cost: Ints, budget: Budget) -> Outcome[Leaders]:
    """Find the cheapest of the largest independent sets. The outcome's bound is its cost."""
    conflicts = Conflicts(candidates)
    # This is the constant C of Lemma 8. One more leader outweighs any difference in cost.
    bonus = (int(cost.max(initial=0)) + 1) * (candidates.instance.n + 1)
    best_weight = INF
    best: list[int] = []
    indices = np.arange(len(candidates))
    branches = [np.ones(len(candidates), dtype=bool)]
    while branches and (best_weight == INF or not budget.spent):
        usable = branches.pop()
        outlines = _outlines_in_order(candidates, usable)
        weight, chosen = _best_tour(outlines, cost - bonus, conflicts, budget)
        if weight >= best_weight:
            continue
        chosen_bits = sum(1 << candidate for candidate in chosen)
        in_conflict = next((c for c in chosen if conflicts[c] & chosen_bits), None)
        if in_conflict is None:
            best_weight, best = weight, chosen
        else:
            # A layout has either not this candidate, or none of its rivals.
            rivals = np.isin(indices, list(members(conflicts[in_conflict])))
            branches += [usable & (indices != in_conflict), usable & ~rivals]
    rows = np.array(sorted(best), dtype=np.int64)
    return Outcome(candidates[rows], 0 if branches else int(cost[rows].sum()), not branches)


def _outlines_in_order(candidates: Leaders, usable: Bools) -> list[_Outline]:
    """List the corners and the outlines round the frame, at twice the scale so radii are whole."""
    instance = candidates.instance
    clearance = instance.clearance[:, : instance.n].copy()
    np.fill_diagonal(clearance, instance.gaps)
    # The radius is just under half the clearance, so the outlines of a layout never even touch.
    radius = clearance.min(axis=1)[candidates.site] - 1
    # An opo leader that starts away from its side must not overlap itself on the way back.
    doubles_back = candidates.depth > np.abs(candidates.normal - instance.edge[candidates.side])
    radius = np.where(doubles_back, np.minimum(radius, candidates.shift - 1), radius)

    # The tour's frame is a little larger than the real one, so that it holds every outline.
    margin = int(radius.max(initial=0)) + 2
    left, top, (right, bottom) = -margin, -margin, 2 * instance.size + margin
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    by_place = [
        ((place, -INF), _Outline(_NO_CANDIDATE, np.array([corner])))
        for place, corner in enumerate(corners)
    ]
    for candidate in np.flatnonzero(usable).tolist():
        side = int(candidates.side[candidate])
        from_port = 2 * candidates.path[::-1, :, candidate]
        from_port = from_port[np.r_[True, (np.diff(from_port, axis=0) != 0).any(axis=1)]]
        points = _thicken(from_port, int(radius[candidate]))
        points[[0, -1], side // 2] = (left, right, top, bottom)[side]
        place = _PLACE_IN_TOUR[side]
        along_tour = int(points[0, 1 - side // 2]) * (1 if place < 2 else -1)
        by_place.append(((place, along_tour), _Outline(candidate, points)))
    return [outline for _, outline in sorted(by_place, key=lambda entry: entry[0])]


def _thicken(path: Ints, radius: int) -> Ints:
    """Go out along one edge of a thick axis-parallel path, round its end, and back."""
    heading = np.sign(np.diff(path, axis=0))
    left = heading[:, ::-1] * np.array([-1, 1])
    offset = np.concatenate([left[:1], left[:-1] + left[1:], left[-1:]]) * radius
    spine = path.copy()
    spine[-1] += heading[-1] * radius
    return np.concatenate([spine + offset, (spine - offset)[::-1]])


def _best_tour(
    outlines: list[_Outline], weight: Ints, conflicts: Conflicts, budget: Budget
) -> tuple[int, list[int]]:
    """Return the least weight of a tour that can be triangulated, and its candidates."""
    points = np.concatenate([outline.points for outline in outlines])
    budget.spend(len(points) ** 3 // 1_500 + 30 * len(points))
    last_nodes = np.cumsum([len(outline.points) for outline in outlines]) - 1
    first_nodes = np.r_[0, last_nodes[:-1] + 1]

    edge = np.full((len(points), len(points)), INF)
    inner_nodes = np.setdiff1d(np.arange(len(points)), last_nodes)
    edge[inner_nodes, inner_nodes + 1] = 0
    for i, before in enumerate(outlines):
        rivals = 0 if before.candidate == _NO_CANDIDATE else conflicts[before.candidate]
        for j in range(i + 1, len(outlines)):
            candidate = outlines[j].candidate
            if candidate == _NO_CANDIDATE:
                edge[last_nodes[i], first_nodes[j]] = 0
                break  # The tour cannot leave out a corner.
            if not rivals >> candidate & 1:
                edge[last_nodes[i], first_nodes[j]] = weight[candidate]

    table = _fill_table(points, edge)
    # The last node repeats the first, so the tour closes along the left side.
    closing_nodes = np.flatnonzero(edge[:, -1] < INF)
    end = int(closing_nodes[table[0, closing_nodes].argmin()])
    candidate_at = {int(node): outline.candidate for node, outline in zip(first_nodes, outlines)}
    visited = [candidate_at.get(v, _NO_CANDIDATE) for v in _trace_chain(points, edge, table, end)]
    return int(table[0, end]), [candidate for candidate in visited if candidate != _NO_CANDIDATE]


def _trace_chain(points: Ints, edge: Ints, table: Ints, end: int) -> list[int]:
    """Split the best chain from node 0 to `end` into its edges, and return the end of each."""
    nodes, chains = [], [(0, end)]
    while chains:
        u, v = chains.pop()
        if table[u, v - u] == edge[u, v]:
            nodes.append(v)
            continue
        w = np.arange(u + 1, v)
        to_w, to_v = points[w] - points[u], points[v] - points[u]
        counter_clockwise = to_w[:, 0] * to_v[1] > to_w[:, 1] * to_v[0]
        as_cheap = table[u, w - u] + table[w, v - w] == table[u, v - u]
        apex = int(w[as_cheap & counter_clockwise][0])
        chains += [(u, apex), (apex, v)]
    return nodes


def _fill_table(points: Ints, edge: Ints) -> Ints:
    """Return an array with T[u, u + span] at [u, span]. Each span is filled all at once."""
    size = len(points)
    x, y = points.T
    # Each table is kept twice, by its first node and by its last, so that both are read in rows.
    from_u, to_v = np.full((size, size), INF), np.full((size, size), INF)
    # These hold the cross product of each pair of nodes. Three of them give a triangle's area.
    cross_from_u, cross_to_v = np.zeros_like(from_u), np.zeros_like(from_u)
    for span in range(1, size):
        rows = size - span
        cross = x[:rows] * y[span:] - x[span:] * y[:rows]
        best = edge.diagonal(span).copy()
        block = max(1, _BLOCK // span)
        for start in range(0, rows if span > 1 else 0, block):
            us = slice(start, min(start + block, rows))
            vs = slice(us.start + span, us.stop + span)
            u_to_w, w_to_v = (us, slice(1, span)), (vs, slice(size - span + 1, size))
            counter_clockwise = cross_from_u[u_to_w] + cross_to_v[w_to_v] > cross[us, None]
            split = np.where(counter_clockwise, from_u[u_to_w] + to_v[w_to_v], INF)
            np.minimum(best[us], split.min(axis=1), out=best[us])
        # Weights are negative, so an impossible chain can come out a little under INF.
        best[best > INF // 2] = INF
        from_u[:rows, span] = to_v[span:, size - span] = best
        cross_from_u[:rows, span] = cross_to_v[span:, size - span] = cross
    return from_u
