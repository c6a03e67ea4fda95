"""Branch and bound for the cheapest independent set with one candidate for each site.

State: the set of candidates still alive, and the slots that have to be used. At each node:

1. Prune. A candidate dies if it conflicts with everything left to some site or needed slot.
2. Bound. Assign sites to slots by each pair's cheapest candidate, ignoring conflicts. A candidate
   dies if its reduced cost exceeds the distance to the best layout known, and a slot is needed
   if its dual does.
3. Branch. Take two chosen candidates a and b that conflict, and have many conflicts besides.
   Either a's slot goes to a candidate that conflicts with b, or it does not. Whichever site they
   are from, such leaders share the stretch from b to the port, so the first half kills all that
   cross it there.

Nodes are taken by least bound, and each is followed down to a leaf.

Cost: exponential at worst. A node repairs its parent's assignment, in O(sites x slots) a path.

Where a corner is crowded, the assignment bound is several percent too low, and the linear program
over all crossings is hardly higher, so pricing crossings would not help. The tables in `paper`
cover that case on two and three sides. On four, the search may end without a proof.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np

from ..arrays import INF, Ints, members
from ..budget import Budget
from .assignment import Assignment, assign
from .graph import Graph, Outcome
from .pairs import Pairs
from .pruning import Rivals, prune

#: Once a layout is known, this many nodes go to its tie-breaker before only the objective counts.
_TIE_NODES = 150


@dataclass(frozen=True)
class _Node:
    alive: int
    #: The columns that every layout of this node, below the cutoff, has to use.
    needed: frozenset[int]
    assignment: Assignment
    bound: int
    #: For each chosen candidate that has a conflict, the chosen ones that it conflicts with.
    clashes: dict[int, list[int]]


def search(
    graph: Graph, budget: Budget, cutoff: int = INF, patience: float = np.inf
) -> Outcome[Ints]:
    """Find the cheapest layout below `cutoff`, as a candidate for each site, in the sites' order.

    The search gives up `patience` work after it finds its first layout.
    """
    tree = _Tree(graph, budget, cutoff)
    tickets, nodes_since, waiting = count(), 0, False
    heap: list[tuple[int, int, _Node]] = []
    node = tree.root()
    while (node or heap) and not tree.budget.spent:
        if tree.best is not None and not waiting:
            tree.budget, waiting = budget.share(patience), True
        nodes_since += tree.cutoff < INF
        if nodes_since > _TIE_NODES:
            tree.cutoff -= tree.cutoff % graph.unit
        parent, node = node or heapq.heappop(heap)[2], None
        if parent.bound < tree.cutoff:
            children = sorted(tree.branch(parent), key=lambda c: (c.bound, len(c.clashes)))
            node = children[0] if children else None
            for child in children[1:]:
                heapq.heappush(heap, (child.bound, -next(tickets), child))
    bound = min([tree.cutoff, *(entry[0] for entry in heap[:1]), *([node.bound] if node else [])])
    return Outcome(tree.best, bound, bound // graph.unit == tree.cutoff // graph.unit)


def survivors(graph: Graph, budget: Budget, cutoff: int) -> int:
    """Return the set of the candidates that pruning cannot bar from a layout below `cutoff`."""
    tightened = _Tree(graph, budget, cutoff).tighten((1 << len(graph.cost)) - 1, 0, frozenset())
    return tightened[0] if tightened else 0


class _Tree:
    """What the nodes share: the graph, and the best layout so far."""

    def __init__(self, graph: Graph, budget: Budget, cutoff: int) -> None:
        self.budget, self.cutoff = budget, cutoff
        self.best: Ints | None = None
        self._graph, self._pairs = graph, Pairs(graph)
        self._rivals = Rivals(graph, self._pairs.column, self._pairs.shape[1])
        budget.spend(300 + len(graph.cost) // 4)

    def root(self) -> _Node | None:
        """Return the first node, unless it settles the search by itself."""
        everything = (1 << len(self._graph.cost)) - 1
        sites, slots = self._pairs.shape
        if slots == sites:
            # Every slot is needed, so pruning is strong, and often leaves nothing to assign.
            return self._visit(everything, 0, frozenset(range(slots)))
        # Nothing is pruned yet: that makes many rows, and the assignment often has no conflict.
        return self._visit(everything, everything, frozenset())

    def branch(self, node: _Node) -> list[_Node]:
        """Split a node at its worst conflict, and return the halves that are still open."""
        rivals, clashes, cost = self._rivals, node.clashes, self._graph.cost.item
        *_, a, b = max(
            (len(clashes[a]) ** 2 * len(clashes[b]), cost(a), cost(b), a, b)
            for a in clashes
            for b in clashes[a]
        )
        group, needed = rivals.in_column[rivals.column[a]], node.needed | {rivals.column[a]}
        if group & node.alive == 1 << a:
            # With the slot to itself, its site makes the wider split.
            group, needed = rivals.of_site[rivals.site[a]], node.needed
        blocking = group & rivals[b]
        halves = (
            (node.alive & ~(group ^ blocking | 1 << b), node.alive & ~group, needed),
            (node.alive & ~blocking, node.alive, node.needed),
        )
        return [child for half in halves if (child := self._visit(*half, node.assignment))]

    def _visit(
        self, alive: int, checked: int, needed: frozenset[int], warm: Assignment | None = None
    ) -> _Node | None:
        """Return the node for these candidates, unless it is impossible, too dear, or solved."""
        tightened = self.tighten(alive, checked, needed, warm)
        if tightened is None:
            return None
        alive, needed, assignment, living = tightened
        bound = assignment.total // self._pairs.scale
        chosen = self._pairs.choose(living, assignment, self._rivals)
        picked = sum(1 << c for c in chosen)
        clashes = {c: list(members(row)) for c in chosen if (row := self._rivals[c] & picked)}
        if not clashes:
            self.best, self.cutoff = np.array(chosen, dtype=np.int64), bound
            return None
        return _Node(alive, needed, assignment, bound, clashes)

    def tighten(
        self, alive: int, checked: int, needed: frozenset[int], warm: Assignment | None = None
    ) -> tuple[int, frozenset[int], Assignment, Ints] | None:
        """Prune and bound in turn, until neither kills a candidate."""
        pairs, sites = self._pairs, self._graph.sites
        while alive := prune(self._rivals, alive, checked, sorted(needed), self.budget):
            living = pairs.living(alive)
            self.budget.spend(60 + len(living) // 120 + 3 * sites)
            matrix = pairs.matrix(living)
            warm = assign(matrix, self.budget, warm)
            slack = self.cutoff * pairs.scale - warm.total
            if warm.crowded is not None or slack <= 0:
                return None
            kept = pairs.within(living, warm, slack) if slack < INF else alive
            used = matrix.min(axis=0) < INF
            if used.sum() > sites:
                used &= warm.column <= -min(slack, INF)
            more = set(used.nonzero()[0].tolist()) - needed
            if kept == alive and not more:
                return alive, needed, warm, living
            checked = alive & ~sum(self._rivals.in_column[column] for column in more)
            alive, needed = kept, needed | more
        return None
