"""The search and its assignment problem on random graphs, against enumeration and scipy."""

import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from bl_engine.arrays import INF, to_bits
from bl_engine.budget import Budget
from bl_engine.search.assignment import assign
from bl_engine.search.branch_and_bound import search, survivors
from bl_engine.search.graph import Graph


def random_graph(seed):
    """Slots are few, or so many that most have one candidate. Costs have ties."""
    rng = np.random.default_rng(seed)
    sites, size = 5, 36
    meet = np.triu(rng.random((size, size)) < rng.uniform(0.1, 0.45), 1)
    meet |= meet.T
    site, slot = rng.integers(sites, size=size), rng.integers((5, 7, 60)[seed % 3], size=size) * 3
    guide = rng.random(size) if seed % 2 else None
    cost = rng.integers((4, 1000)[seed % 4 // 2], size=size)
    return Graph(sites, site, slot - 4, cost, lambda c: to_bits(meet[c]), guide=guide), meet


def layouts(graph, meet):
    barred, found = meet | (graph.slot[:, None] == graph.slot), [[]]
    for site in range(graph.sites):
        own = np.flatnonzero(graph.site == site).tolist()
        found = [[*layout, c] for layout in found for c in own if not barred[c, layout].any()]
    return found


@pytest.mark.parametrize("seed", range(60))
def test_the_search_against_enumeration(seed):
    graph, meet = random_graph(seed)
    every = layouts(graph, meet)
    least = min((graph.cost[layout].sum() for layout in every), default=INF)
    outcome = search(graph, Budget(math.inf))
    assert (outcome.finished, outcome.bound) == (True, least)
    if not every:
        assert outcome.best is None
        return
    assert outcome.best.tolist() in every and graph.cost[outcome.best].sum() == least
    assert search(graph, Budget(math.inf), cutoff=least).best is None
    assert search(graph, Budget(math.inf), cutoff=least + 1).best is not None
    for work in (0, 600, 1200):
        cut_short = search(graph, Budget(work))
        assert cut_short.bound <= least and (not cut_short.finished or cut_short.bound == least)
    alive = survivors(graph, Budget(math.inf), least + 2)
    good = [layout for layout in every if graph.cost[layout].sum() < least + 2]
    assert all(alive >> c & 1 for layout in good for c in layout)


@pytest.mark.parametrize("seed", range(20))
def test_an_assignment_is_repaired_as_its_costs_rise(seed):
    rng = np.random.default_rng(seed)
    cost, found = rng.integers((5, 10**12)[seed % 2], size=(8, 8 + seed % 5)), None
    while (found := assign(cost, Budget(math.inf), found)).crowded is None:
        best = cost[linear_sum_assignment(np.where(cost < INF, cost, np.inf))].sum()
        assert found.total == cost[np.arange(8), found.choice].sum() == best
        assert (found.row[:, None] + found.column <= cost).all() and (found.column <= 0).all()
        row = rng.integers(8)
        cost = np.where(rng.random(cost.shape) < 0.05, INF, cost)
        cost[row, found.choice[row]] = INF
    assert (cost[found.crowded] < INF).any(axis=0).sum() < len(found.crowded)
