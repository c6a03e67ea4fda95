"""The engine against HiGHS and CP-SAT, and the growth of the special solvers."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from itertools import count, islice

import numpy as np
from harness import T, apart, header, row, timed
from rivals import Answer, Model, cp_sat, highs

import oracle
import problems
from bl_engine import SIDES, Problem, solve

#: About as long as the engine allows itself. A rival that is stopped is charged only this much.
RIVAL_SECONDS = 20
SIDE_SETS = {"2 adjacent": ("top", "right"), "3": SIDES[:3], "4": SIDES}


def _ours(problem: Problem, _: float) -> Answer:
    """Time all of `solve`, from validating the problem to verifying the answer."""
    solution, seconds = timed(solve, problem)
    proved = solution.status in ("optimal", "infeasible")
    return Answer(solution.length if solution.leaders else math.inf, proved, seconds)


def _best_time(solver: Callable[[T, float], Answer], task: T) -> Answer:
    """Repeat a short run, as the first pays for cold caches, and return the quickest."""
    answers = [solver(task, RIVAL_SECONDS)]
    while len(answers) < 20 and sum(answer.seconds for answer in answers) < 0.3:
        answers.append(solver(task, RIVAL_SECONDS))
    return min(answers, key=lambda answer: answer.seconds)


def _heat(problem: Problem) -> list[Answer]:
    """Return the answers of the engine, HiGHS and CP-SAT."""
    cost, matrix = oracle.integer_model(problem)
    model = Model(cost, matrix, len(problem.sites), len(problem.ports))
    answers = [_best_time(_ours, problem)]
    for rival in (highs, cp_sat):
        # HiGHS can overrun its own time limit by minutes.
        answer = apart(2 * RIVAL_SECONDS, _best_time, rival, model)
        answers.append(answer or Answer(math.inf, False, RIVAL_SECONDS))
    values = [answer.value for answer in answers if answer.proved]
    assert all(math.isclose(value, values[0], abs_tol=0.05) for value in values), values
    return answers


def _times_faster(heats: list[list[Answer]]) -> str:
    """Return the geometric mean of the faster rival's time over the engine's."""
    if not heats:
        return "-"
    ratios = [min(one.seconds, other.seconds) / ours.seconds for ours, one, other in heats]
    return f"{float(f'{statistics.geometric_mean(ratios):.2g}'):g}"


def _race_row(name: str, heats: list[list[Answer]]) -> None:
    mean = statistics.geometric_mean
    cells = [
        f"{mean(a.seconds for a in answers):.2g} ({sum(a.proved for a in answers)})"
        for answers in zip(*heats)
    ]
    # A rival that was stopped says more about its limit than about its speed.
    finished = [heat for heat in heats if any(rival.proved for rival in heat[1:])]
    ratio = f"{_times_faster(finished)} ({len(finished)})"
    row(name, len(heats), *cells, ratio, _times_faster(heats))


def _race_header() -> None:
    header(
        *("sites, sides", "instances", "seconds (proved)", "HiGHS", "CP-SAT"),
        *("times faster where a rival finished", "counting stopped rivals"),
    )


def race() -> None:
    _race_header()
    everything = []
    for n in (24, 40, 60):
        for name, sides in SIDE_SETS.items():
            heats = [
                _heat(problems.scattered(seed, n, n * 3 // 2, sides, leaders="po"))
                for seed in range(3)
            ]
            _race_row(f"{n}, {name}", heats)
            everything += heats
    _race_row("all", everything)


def impossible() -> None:
    _race_header()
    for name, sides in SIDE_SETS.items():
        tight = (problems.scattered(seed, 40, 40, sides, leaders="po") for seed in count())
        unsolvable = islice((p for p in tight if not solve(p).leaders), 3)
        _race_row(f"40, {name}", list(map(_heat, unsolvable)))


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
