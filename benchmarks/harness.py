"""What the benchmarks share: timing, tables, and running the command on a drawing."""

from __future__ import annotations

import json
import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bl_engine import Problem
from boundary_labeling.audit import check

T = TypeVar("T")
SHARED = Path(__file__).resolve().parents[2] / "shared"
COMMAND = [sys.executable, "-m", "boundary_labeling"]
#: The command, and then Linux's figures for the peak memory of it and of its renderer, in kB.
#: getrusage would count the parent's.
_WEIGHED = r"""
import os, re
from boundary_labeling.cli import main
main()
renderers = open(f"/proc/self/task/{os.getpid()}/children").read().split()
statuses = [open(f"/proc/{process}/status").read() for process in ("self", *renderers)]
print([int(peak) for peak in re.findall(r"VmHWM:\s*(\d+)", "".join(statuses))])
"""


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def apart(limit: float, work: Callable[..., T], *arguments: object) -> T | None:
    """The result from a process of its own, or None if that had to be ended at the limit."""
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(work, arguments).get(limit)
        except multiprocessing.TimeoutError:
            return None


def shared(pattern: str) -> list[Path]:
    """Other people's figures and point sets, which are not part of the project."""
    found = sorted(SHARED.glob(pattern))
    if not found:
        print(f"Skipped: ../shared/{pattern} is absent.")
    return found


def point_sets() -> list[Path]:
    return sorted(shared("real/points/*.csv"), key=lambda path: int(path.stem.split("-")[-1]))


def spread(values: list[float], digits: int) -> str:
    """The median, and the worst in brackets."""
    if not values:
        return "-"
    middle, worst = statistics.median(values), max(values)
    return f"{middle:.{digits}f}" + (f" ({worst:.{digits}f})" if len(values) > 1 else "")


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    texts = (
        f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else str(cell) for cell in cells
    )
    print("| " + " | ".join(texts) + " |", flush=True)


def svg(body: str) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000">{body}</svg>'


def marks_of(problem: Problem, named: bool = False) -> str:
    size = problem.frame.width
    parts = [f'<rect class="bl-frame" width="{size}" height="{size}" fill="none"/>']
    for k, site in enumerate(problem.sites):
        title = f"<title>Part {k}</title>" * named
        parts.append(f'<circle class="bl-site" cx="{site.x}" cy="{site.y}" r="2">{title}</circle>')
    for port in problem.ports:
        x, y = port_point(problem, port.side, port.position)
        parts.append(f'<circle class="bl-port" cx="{x}" cy="{y}" r="1"/>')
    for obstacle in problem.obstacles:
        for kind, paths in (("polygon", obstacle.rings), ('polyline fill="none"', obstacle.lines)):
            for path in paths:
                points = " ".join(map(str, np.ravel(path)))
                parts.append(f'<{kind} class="bl-obstacle" points="{points}"/>')
    return "".join(parts)


def port_point(problem: Problem, side: str, position: float) -> tuple[float, float]:
    edge = getattr(problem.frame, side)
    return (edge, position) if side in ("left", "right") else (position, edge)


@dataclass(frozen=True)
class Run:
    """`seconds` are from the start of the process to the written file, which `svg` holds."""

    report: dict[str, Any]
    seconds: float
    megabytes: int
    faults: int
    svg: str
    #: The renderer is a process of its own, so `megabytes` does not count it.
    renderer_megabytes: int = 0

    @property
    def complete(self) -> bool:
        return self.report["status"] in ("optimal", "feasible")

    @property
    def two_bends(self) -> int:
        leaders = [line for line in self.svg.splitlines() if '"bl-leader"' in line]
        return sum(line.count(" L ") == 3 for line in leaders)

    @property
    def over_bound(self) -> float:
        return float(100 * (self.report["length"] / self.report["lower_bound"] - 1))


def command(drawing: str | bytes, *flags: str, table: str = "", tries: int = 1) -> Run:
    """Give the quickest `boundary-label run` on a drawing or a picture, and `check` its result.

    `table` is a table of points.
    """
    with tempfile.TemporaryDirectory() as folder:
        source, target, points = (Path(folder, name) for name in ("in", "out.svg", "in.csv"))
        source.write_bytes(drawing.encode() if isinstance(drawing, str) else drawing)
        points.write_text(table, "utf-8")
        line = ["run", str(source), "-o", str(target), "--report", "-", *flags]
        line += ["--points", str(points)] if table else []
        run = partial(
            subprocess.run, [sys.executable, "-c", _WEIGHED, *line], capture_output=True, text=True
        )
        ran, seconds = min((timed(run) for _ in range(tries)), key=lambda tried: tried[1])
        assert len(ran.stdout.splitlines()) == 2, ran.stderr
        report, (kilobytes, *renderers) = map(json.loads, ran.stdout.splitlines())
        done = target.read_bytes() if target.exists() else b""
        faults = len(check(done)) if done else 0
        return Run(
            report, seconds, kilobytes // 1024, faults, done.decode(), sum(renderers) // 1024
        )
