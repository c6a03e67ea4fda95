"""Right-angled leaders as a graph for the exact search."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..grid.conflicts import Conflicts
from ..grid.costs import uncrossing_guide
from ..grid.leaders import Leaders
from ..search.graph import Graph


def leader_graph(sites: Ints, candidates: Leaders, cost: Ints, unit: int = 1) -> Graph:
    """Return the graph of these candidates. `sites` need a leader each, and must be sorted."""
    return Graph(
        len(sites),
        np.searchsorted(sites, candidates.site),
        candidates.slot,
        cost,
        Conflicts(candidates).in_the_way,
        unit,
        uncrossing_guide(candidates.shift, candidates.depth),
    )
