"""Shortest po leaders to two adjacent sides (Section 2, Theorem 6): which method runs when.

- With as many ports as sites, and up to `SWEEP_ABOVE` of them, the paper's algorithm runs. It is
  in `rectangle_table`, which is the file to read beside the text.
- With more sites than that, our own `curve_sweep` runs first.
- With more ports than sites, our extension `spare_ports` runs.

The sweep is several times quicker than the table on most large inputs, but it is O(n^5 log n) at
worst. So it gets an allowance of O(n^3) operations, of O(log n) time each, and hands over to the
table when that is spent. With as many ports as sites, the whole keeps the bound O(n^3 log n).
"""

from __future__ import annotations

from ..budget import Budget
from ..grid.instance import Instance
from ..grid.leaders import Leaders
from ..model import ProblemError
from ..search.graph import Outcome
from . import spare_ports
from .curve_sweep import OPERATIONS_PER_UNIT, CurveSweep
from .rectangle_table import RectangleTable

MAX_SITES = 1_000
#: Up to this many sites, the table is quicker than the sweep.
SWEEP_ABOVE = 40
#: An operation of the sweep keeps at most one state of 12 bytes, which makes 720 MB in all.
MAX_SWEEP_OPERATIONS = 60_000_000


def applies(instance: Instance) -> bool:
    """Tell whether there are enough ports, on two adjacent sides, and the tables would fit."""
    axes = sorted(side // 2 for side in set(instance.port_side.tolist()))
    spare = len(instance.port_side) - instance.n
    return axes == [0, 1] and (spare == 0 or (spare > 0 and spare_ports.fits(instance)))


def solve(instance: Instance, budget: Budget) -> Outcome[Leaders]:
    """Find a shortest layout, or prove that there is none, unless the budget runs out.

    The outcome's bound is a length. Gaps and labels are ignored, and equal coordinates are parted
    as `side_view` describes. So the bound always holds, but the caller must check the layout.
    """
    if len(instance.port_side) > instance.n:
        return spare_ports.solve(instance, budget)
    if instance.n > MAX_SITES:
        raise ProblemError(
            f"The two-sided table for {instance.n:,} sites would not fit; its limit is "
            f"{MAX_SITES:,}. Use the auto solver."
        )
    if instance.n <= SWEEP_ABOVE:
        return RectangleTable(instance).solve(budget)
    swept = CurveSweep(instance).solve(budget.share(sweep_allowance(instance.n)))
    if swept.finished:
        return swept
    tabled = RectangleTable(instance).solve(budget)
    # Even an unfinished sweep has the bound of its assignment problem.
    return tabled if tabled.finished else swept


def sweep_allowance(site_count: int) -> float:
    """Return the work that the sweep may do, which is of the order of the table's."""
    return min(2 * site_count**3, MAX_SWEEP_OPERATIONS) / OPERATIONS_PER_UNIT
