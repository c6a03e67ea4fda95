"""Against libavoid, the router behind Inkscape's connectors, given the best assignment."""

from __future__ import annotations

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from harness import header, port_point, row, timed
from scipy.optimize import linear_sum_assignment

import problems
from bl_engine import Obstacle, Problem, solve

HERE = Path(__file__).resolve().parent
Routes = list[list[list[float]]]


def _boxes(problem: Problem) -> list[list[float]]:
    clouds = [np.array([*obstacle.rings, *obstacle.lines][0]) for obstacle in problem.obstacles]
    return [[*cloud.min(axis=0).tolist(), *cloud.max(axis=0).tolist()] for cloud in clouds]


def _libavoid(problem: Problem, penalty: int) -> tuple[Routes, float]:
    sites = np.array([(site.x, site.y) for site in problem.sites])
    ports = np.array([port_point(problem, port.side, port.position) for port in problem.ports])
    rows, columns = linear_sum_assignment(np.abs(sites[:, None] - ports).sum(axis=2))
    pairs = np.stack([sites[rows], ports[columns]], axis=1).tolist()
    task = json.dumps({"pairs": pairs, "boxes": _boxes(problem), "crossingPenalty": penalty})
    answer = json.loads(
        subprocess.check_output(["node", HERE / "libavoid.mjs"], input=task, text=True)
    )
    return answer["routes"], answer["seconds"]


def _ours(problem: Problem) -> tuple[Routes, float]:
    solution, seconds = timed(solve, problem)
    assert solution.leaders
    return [[list(point) for point in leader.points] for leader in solution.leaders], seconds


def libavoid() -> None:
    header("sites", "router", "pairs that meet", "length", "bends", "seconds")
    if not (shutil.which("node") and (HERE / "node_modules").is_dir()):
        print("Skipped: needs Node.js, and npm install in benchmarks/.")
        return
    for n in (20, 50, 100):
        group = [
            problems.scattered(s, n, n * 3 // 2, obstacles=5, gap=3, soft_gap=True)
            for s in range(3)
        ]
        # libavoid's orthogonal mode avoids bounding boxes, so both routers are given those.
        group = [
            replace(p, obstacles=[Obstacle([problems.box(*b)]) for b in _boxes(p)]) for p in group
        ]
        for name, results in {
            "Boundary Labeling": [_ours(problem) for problem in group],
            "libavoid": [_libavoid(problem, 0) for problem in group],
            "libavoid, crossing penalty 200": [_libavoid(problem, 200) for problem in group],
        }.items():
            figures = []
            for routes, seconds in results:
                lines = np.array([shapely.LineString(route).simplify(0) for route in routes])
                meeting = np.triu(shapely.intersects(lines[:, None], lines), 1).sum()
                bends = (shapely.get_num_points(lines) - 2).sum()
                figures.append((meeting, shapely.length(lines).sum(), bends, seconds))
            meeting, length, bends, seconds = np.mean(figures, axis=0).tolist()
            row(n, name, round(meeting, 1), round(length), round(bends), seconds)
