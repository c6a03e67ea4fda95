"""The shortest matching of sites to fixed ports on any sides, by po leaders that may cross.

Of equally short matchings, it takes one in which no two leaders to the same side cross. With
ports to spare there is often no crossing at all, and then no candidate or conflict is ever made.

Cost: one assignment problem, O(n^2 m).
"""

from __future__ import annotations

import numpy as np

from ..budget import Budget
from ..grid.costs import uncrossing_guide
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..search.assignment import assign

#: Steps of the tie-breaker in one unit of length.
_FINE = 1 << 24


def solve(instance: Instance, budget: Budget) -> Leaders:
    """It needs as many ports as sites, or more."""
    side, position = instance.port_side, instance.port_low
    shift = np.abs(instance.xy[:, 1 - side // 2] - position)
    depth = np.abs(instance.xy[:, side // 2] - instance.edge[side])
    guide = (uncrossing_guide(shift, depth) * (_FINE // (instance.n + 1))).astype(np.int64)
    port = assign((shift + depth) * _FINE + guide, budget).choice
    return Leaders.of(instance, np.arange(instance.n), port, position[port])
