"""The assignment problem by shortest augmenting paths, in exact integers, with warm starts.

Rows are sites and columns are ports; there may be more columns than rows. The duals satisfy
row[i] + column[j] <= cost[i, j], with equality on the matching, and column[j] <= 0, with
equality on spare columns. Raising costs keeps them feasible, so a search repairs its parent's
matching with a path or two, at O(rows x columns) each.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import INF, Ints
from ..budget import Budget

_SPARE = -1
#: A column that lost its row but still has a price. A repair must end at one.
_VACATED = -2
#: Up to this many prices are quicker to change one by one than as an array.
_FEW = 10


@dataclass
class Assignment:
    """A matching of rows to columns, with the duals that prove it cheapest.

    `choice` is each row's column, and `holder` each column's row. `row` and `column` are the duals.
    """

    choice: Ints
    holder: Ints
    row: Ints
    column: Ints
    #: After a failure, rows that between them have too few columns.
    crowded: Ints | None = None

    @property
    def total(self) -> int:
        return int(sum(self.row.tolist()) + sum(self.column.tolist()))


def assign(cost: Ints, budget: Budget, warm: Assignment | None = None) -> Assignment:
    """Return the cheapest matching of all rows.

    `warm` is the answer for a matrix that is nowhere dearer. It is repaired, which is quicker than
    starting again.
    """
    rows, columns = cost.shape
    if warm is None:
        state, pending = _start_greedily(cost)
        goal = _SPARE
        budget.spend(15 * (rows - len(pending)))
    else:
        state = Assignment(
            warm.choice.copy(), warm.holder.copy(), warm.row.copy(), warm.column.copy()
        )
        paid = state.row + state.column[state.choice]
        too_dear = (cost[np.arange(rows), state.choice] > paid).nonzero()[0]
        state.holder[state.choice[too_dear]] = goal = _VACATED
        pending = too_dear.tolist()
    for row in pending:
        budget.spend(_augment(cost, state, row, goal) * (3 + columns // 400) + 12)
        if state.crowded is not None:
            break
    return state


def _start_greedily(cost: Ints) -> tuple[Assignment, list[int]]:
    """Give each row its cheapest column if that is still spare. Return the other rows too."""
    rows, columns = cost.shape
    choice, holder, pending = [-1] * rows, [_SPARE] * columns, []
    least = cost.min(axis=1, initial=INF)
    cheapest = cost.argmin(axis=1).tolist() if columns else choice
    price = least.tolist()
    # Rows with the least to lose go last, which shortens the paths.
    for row in np.argsort(-least, kind="stable").tolist():
        if price[row] < INF // 2 and holder[cheapest[row]] == _SPARE:
            choice[row], holder[cheapest[row]] = cheapest[row], row
        else:
            price[row] = 0
            pending.append(row)
    state = Assignment(
        np.array(choice, dtype=np.int64),
        np.array(holder, dtype=np.int64),
        np.array(price, dtype=np.int64),
        np.zeros(columns, dtype=np.int64),
    )
    return state, pending


def _augment(cost: Ints, state: Assignment, source: int, goal: int) -> int:
    """Match one row by Dijkstra's algorithm, and return the number of steps."""
    holder, row, column = state.holder, state.row, state.column
    if len(column) == 0:
        state.crowded = np.array([source])
        return 1
    # A closed column's offer is pushed out of reach, which spares a mask in the loop.
    offset = -column
    offers = {source: cost[source] + offset - row[source]}
    distance = offers[source].copy()
    closed: dict[int, int] = {}
    pool_entry = 0
    while True:
        nearest = int(distance.argmin())
        reached, via = distance.item(nearest), holder.item(nearest)
        if reached >= INF // 2:
            state.crowded = np.array([site for site in offers if site != _SPARE])
            return len(offers)
        if via == goal:
            break
        if via == _SPARE:
            # Spare columns are interchangeable: taking one frees any other column at its price.
            pool_entry, batch = nearest, np.flatnonzero(holder == _SPARE)
            closed.update(dict.fromkeys(batch.tolist(), reached))
            distance[batch] = offset[batch] = INF
            offers[via] = offer = offset + reached
        else:
            closed[nearest] = reached
            distance[nearest] = offset[nearest] = INF
            offers[via] = offer = cost[via] + offset
            offer += reached - row.item(via)
        np.minimum(distance, offer, out=distance)

    row[source] += reached
    if len(closed) <= _FEW:
        for index, distance_to in closed.items():
            column[index] -= reached - distance_to
            if (held_by := holder.item(index)) >= 0:
                row[held_by] += reached - distance_to
    else:
        columns = np.array(list(closed))
        gain, held = reached - np.array(list(closed.values())), holder[columns]
        column[columns] -= gain
        row[held[held >= 0]] += gain[held >= 0]
    if _SPARE in offers:
        level = column[pool_entry]
        column -= level
        row += level
    # The path is found afterwards, from the offers, which is cheaper than keeping it in the loop.
    while True:
        at = closed.get(nearest, reached)
        holder[nearest] = via = next(v for v, offer in offers.items() if offer.item(nearest) == at)
        if via == _SPARE:
            nearest = pool_entry
            continue
        state.choice[via], nearest = nearest, state.choice.item(via)
        if via == source:
            return len(offers)
