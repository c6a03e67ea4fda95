"""The engine against HiGHS, and the growth of the special solvers."""

from __future__ import annotations

import math
import multiprocessing
import statistics
from collections.abc import Callable
from itertools import count, islice

import numpy as np
from harness import header, row, timed

import oracle
import problems
from bl_engine import SIDES, Problem, solve

#: HiGHS is stopped here and charged only this much, so ratios are on the low side.
HIGHS_SECONDS = 60
SIDE_SETS = {"2 adjacent": ("top", "right"), "3": SIDES[:3], "4": SIDES}


def race(problem: Problem) -> tuple[str, float, float, bool]:
    """Our status and time, HiGHS's time, and whether it finished. Building its model is free."""
    ours, seconds = timed(solve, problem)
    model = oracle.integer_model(problem)
    # HiGHS can overrun its own time limit by many minutes, so it gets a process to be ended.
    with multiprocessing.Pool(1) as pool:
        answer = pool.apply_async(timed, (oracle.highs, *model, len(problem.sites)))
        try:
            best, theirs = answer.get(HIGHS_SECONDS)
        except multiprocessing.TimeoutError:
            return ours.status, seconds, HIGHS_SECONDS, False
    if ours.status in ("optimal", "infeasible"):
        assert (best is None) == (ours.status == "infeasible")
        assert best is None or math.isclose(best, ours.length, abs_tol=0.05)
    return ours.status, seconds, theirs, True


def _race_row(name: str, group: list[Problem]) -> list[float]:
    statuses, ours, theirs, finished = zip(*map(race, group))
    mean = statistics.geometric_mean
    proved = sum(status in ("optimal", "infeasible") for status in statuses)
    ratios = [b / a for a, b in zip(ours, theirs)]
    total = len(group)
    row(
        name,
        f"{proved} of {total}",
        f"{sum(finished)} of {total}",
        mean(ours),
        mean(theirs),
        mean(ratios),
    )
    return ratios


def highs() -> None:
    header("sites, sides", "proved", "HiGHS finished", "seconds", "HiGHS seconds", "times faster")
    ratios = []
    for n in (24, 40, 60):
        for name, sides in SIDE_SETS.items():
            group = [
                problems.scattered(seed, n, n * 3 // 2, sides, leaders="po") for seed in range(3)
            ]
            ratios += _race_row(f"{n}, {name}", group)
    row("all", "", "", "", "", statistics.geometric_mean(ratios))
    for name, sides in SIDE_SETS.items():
        tight = (problems.scattered(seed, 40, 40, sides, leaders="po") for seed in count())
        _race_row(
            f"40, {name}, no layout", list(islice((p for p in tight if not solve(p).leaders), 3))
        )


def growth() -> None:
    sizes = (50, 100, 200, 400)
    header("seconds for", *(f"n = {n}" for n in sizes), "exponent")
    table = {"leaders": "po", "solver": "two-sided"}
    makers: dict[str, Callable[[int, int], Problem]] = {
        "two-sided, ports near their sites": lambda s, n: problems.two_sided(s, n, **table),
        "two-sided, even ports": lambda s, n: problems.two_sided_even(s, n, **table),
        "one side": lambda s, n: problems.scattered(s, n, n, ["left"], leaders="po"),
        "opposite sides": lambda s, n: problems.scattered(s, n, n, SIDES[:2], leaders="po"),
    }
    for name, make in makers.items():
        times, cells = [], []
        for n in sizes:
            runs = (timed(solve, make(seed, n)) for seed in count())
            solved = list(islice((t for found, t in runs if found.status == "optimal"), 7))
            times.append(statistics.geometric_mean(solved))
            cells.append(f"{times[-1]:.2g} ({max(solved):.2g})")
        row(name, *cells, round(float(np.polyfit(np.log(sizes), np.log(times), 1)[0]), 1))
