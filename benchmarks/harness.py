"""What the benchmarks share: timing, tables, and running the command on a drawing."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bl_engine import Problem

T = TypeVar("T")
COMMAND = [sys.executable, "-m", "boundary_labeling"]
#: The command, and then Linux's figure for its peak memory. getrusage would count the parent's.
_WEIGHED = (
    "import re; from boundary_labeling.cli import main; main(); "
    r"print(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])"
)


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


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
    for port in () if named else problem.ports:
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
    """`seconds` are from the start of the process to the written file."""

    report: dict[str, Any]
    seconds: float
    megabytes: int
    faults: int
    two_bends: int


def command(drawing: str, *flags: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.svg"), Path(folder, "out.svg")
        source.write_text(drawing)
        line = ["run", str(source), "-o", str(target), "--report", "-", *flags]
        start = time.perf_counter()
        ran = subprocess.run([sys.executable, "-c", _WEIGHED, *line], capture_output=True)
        seconds = time.perf_counter() - start
        report, kilobytes = map(json.loads, ran.stdout.splitlines())
        if not target.exists():
            return Run(report, seconds, kilobytes // 1024, 0, 0)
        audit = subprocess.run([*COMMAND, "check", str(target)], capture_output=True, text=True)
        leaders = [text for text in target.read_text().splitlines() if '"bl-leader"' in text]
        faults = audit.returncode and len((audit.stdout + audit.stderr).splitlines())
        return Run(
            report, seconds, kilobytes // 1024, faults, sum(t.count(" L ") == 3 for t in leaders)
        )
