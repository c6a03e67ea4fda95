"""The growth of the two-sided solvers, by a count of operations, and not by the clock."""

from __future__ import annotations

import math

import numpy as np
from harness import header, row

import hard_problems
import problems
from bl_engine.budget import Budget
from bl_engine.grid.instance import Instance
from bl_engine.grid.snapping import snap
from bl_engine.paper.curve_sweep import CurveSweep
from bl_engine.paper.rectangle_table import RectangleTable
from bl_engine.paper.two_sided import SWEEP_ABOVE, sweep_allowance

SIZES = (48, 68, 96, 136)
FAMILIES = {
    "ports near their sites": problems.two_sided,
    "even ports": problems.two_sided_even,
    "long reaches (hard for the table)": hard_problems.long_reaches,
    "combs (hard for the sweep)": hard_problems.combs,
}
METHODS = ("the paper's table", "the sweep alone", "the sweep, handing over")


def _count_operations(instance: Instance) -> tuple[int, int, int]:
    """Return the operations of each of the `METHODS`."""
    assert instance.n > SWEEP_ABOVE
    table, sweep, limited = RectangleTable(instance), CurveSweep(instance), CurveSweep(instance)
    assert table.solve(Budget(math.inf)).bound == sweep.solve(Budget(math.inf)).bound
    handed_over = not limited.solve(Budget(sweep_allowance(instance.n))).finished
    return (
        table.operations,
        sweep.operations,
        limited.operations + (table.operations if handed_over else 0),
    )


def steps() -> None:
    """Print the higher count of two seeds, divided by n cubed, and the exponent that fits."""
    header("operations / n³", "method", *(f"n = {n}" for n in SIZES), "exponent")
    for family, make in FAMILIES.items():
        counts = [[_count_operations(snap(make(seed, n))) for seed in (1, 2)] for n in SIZES]
        for method, most in zip(METHODS, np.max(counts, axis=1).T):
            exponent = float(np.polyfit(np.log(SIZES), np.log(most), 1)[0])
            cells = (round(int(count) / n**3, 2) for count, n in zip(most, SIZES))
            row(family, method, *cells, round(exponent, 1))
