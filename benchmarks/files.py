"""The command with default options, from start to file."""

from __future__ import annotations

import math
import random
import statistics
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from harness import COMMAND, command, header, marks_of, row, svg, timed

import problems
from bl_engine import SIDES

POINTS = Path(__file__).resolve().parents[2] / "shared/real/points"


def _spread(values: list[float], digits: int) -> str:
    middle, worst = statistics.median(values), max(values)
    return f"{middle:.{digits}f}" + (f" ({worst:.{digits}f})" if len(values) > 1 else "")


def defaults() -> None:
    header(
        "sites, ports, obstacles",
        "complete",
        "faults",
        "engine seconds",
        "% over bound",
        "two-bend leaders",
        "MB",
    )
    for n, ports, obstacles, seeds in (
        (50, 75, 10, 9),
        (50, 50, 10, 9),
        (50, 0, 10, 9),
        (100, 150, 0, 5),
        (100, 100, 0, 5),
        (100, 0, 0, 5),
        (1000, 1500, 0, 1),
        (1000, 1000, 0, 1),
        (1000, 0, 0, 1),
    ):
        group = [problems.scattered(seed, n, ports, obstacles=obstacles) for seed in range(seeds)]
        group = group if ports else [replace(problem, ports=()) for problem in group]
        runs = [command(svg(marks_of(problem)), "--sides", ",".join(SIDES)) for problem in group]
        done = [run for run in runs if run.report["labelled"] == n]
        row(
            f"{n}, {ports or 'generated'}, {obstacles}",
            f"{len(done)} of {seeds}",
            sum(run.faults for run in runs),
            _spread([run.report["solve_seconds"] for run in runs], 1),
            _spread([100 * (r.report["length"] / r.report["lower_bound"] - 1) for r in done], 1),
            _spread([run.two_bends for run in done], 0),
            max(run.megabytes for run in runs),
        )


def points() -> None:
    header("point set", "labelled", "faults", "seconds", "% over bound")
    if not POINTS.is_dir():
        print("Skipped: the reference point sets are absent.")
    for path in sorted(POINTS.glob("*.csv"), key=lambda path: int(path.stem.split("-")[-1])):
        run = command(svg(""), "--points", str(path))
        over = 100 * (run.report["length"] / run.report["lower_bound"] - 1)
        row(path.stem, run.report["labelled"], run.faults, round(run.seconds, 1), round(over, 1))


def _heavy(scale: int) -> str:
    """2 MB of artwork and 10,000 obstacle vertices for each unit of scale."""
    rng = random.Random(0)
    parts = [marks_of(problems.scattered(0, 20), named=True).partition("/>")[2]]
    for k in range(10):
        turns = [2 * math.pi * i / (1000 * scale) for i in range(1000 * scale)]
        x, y = 100 + 85 * k, rng.uniform(100, 900)
        ring = " ".join(f"{x + 25 * math.cos(t):.4f},{y + 30 * math.sin(t):.4f}" for t in turns)
        parts.append(f'<polygon class="bl-obstacle" points="{ring}"/>')
    for _ in range(5_400 * scale):
        curve = " ".join(f"{rng.uniform(-9, 9):.4f}" for _ in range(42))
        start = f"{rng.uniform(50, 950):.2f} {rng.uniform(50, 950):.2f}"
        parts.append(f'<path fill="#abc" d="M{start}c{curve}z"/>')
    return svg("".join(parts))


def size() -> None:
    header("file", "obstacle vertices", "faults", "seconds", "MB")
    for scale in (1, 10):
        run = command(drawing := _heavy(scale))
        assert run.report["labelled"] == 20
        row(
            f"{len(drawing) / 1e6:.0f} MB",
            f"{10_000 * scale:,}",
            run.faults,
            run.seconds,
            run.megabytes,
        )


def batch() -> None:
    header("200 figures of 15 named sites", "1 core", "2 cores", "times faster")
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(200):
            marks = marks_of(problems.scattered(seed, 15, obstacles=2), named=True)
            Path(folder, f"{seed}.svg").write_text(svg(marks))
        for name, flags in (("text measured", []), ("`--estimate-text`", ["--estimate-text"])):
            times = []
            for jobs in "12":
                line = [*COMMAND, "run", folder, "--jobs", jobs, *flags]
                times.append(
                    timed(lambda c: subprocess.run(c, capture_output=True, check=True), line)[1]
                )
            row(f"seconds, {name}", *times, times[0] / times[1])
