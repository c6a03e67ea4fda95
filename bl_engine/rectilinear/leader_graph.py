"""Right-angled leaders as a graph for the exact search."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..grid_leaders.conflicts import Conflicts
from ..grid_leaders.costs import uncrossing_guide
from ..grid_leaders.leaders import Leaders
from ..search.graph import Graph


def leader_graph(sites: Ints, candidates: Leaders, cost: Ints, unit: int = 1) -> Graph:
    """`sites` are the sites that need a leader, in ascending order."""
    return Graph(
        len(sites),
        np.searchsorted(sites, candidates.site),
        candidates.slot,
        cost,
        Conflicts(candidates).__getitem__,
        unit,
        uncrossing_guide(candidates.shift, candidates.depth),
    )
