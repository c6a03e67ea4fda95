"""How close the leaders of a finished layout come to each other and to dots, at any angle.

It measures the leaders themselves, so it holds every solver to the same standard.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from . import explain
from .arrays import Bools, Floats, Ints
from .geometry.segments import Shapes, close_pairs
from .model import Leader, Problem, Solution

#: Distances are taken as equal within this share of the frame, which solvers lose to rounding.
_ROUNDING = 2e-6


@dataclass(frozen=True)
class Crowding:
    """How close the leaders of a layout come to each other."""

    #: The least distance from a leader to another leader or site, up to the problem's gap.
    gap: float
    #: Sites whose leaders merge or touch a dot, because they stand that close themselves.
    forced: tuple[int, ...] = ()
    #: The others whose leaders do. More room might part them.
    squeezed: tuple[int, ...] = ()


def with_clearance(problem: Problem, solution: Solution) -> Solution:
    """Add the gap that was kept to a solution, and a warning if a soft gap became unreadable."""
    if not solution.leaders:
        return solution
    if problem.gap == 0 and not problem.soft_gap:
        return replace(solution, gap=problem.gap)
    measured = crowding(problem, solution.leaders)
    warnings = []
    if measured.forced and problem.soft_gap:
        warnings.append(explain.sites_too_close(problem, measured.forced))
    if measured.squeezed and problem.soft_gap:
        warnings.append(explain.leaders_too_close(problem, measured.squeezed))
    return replace(solution, gap=measured.gap, warnings=(*solution.warnings, *warnings))


def crowding(problem: Problem, leaders: Sequence[Leader]) -> Crowding:
    """Measure a layout. Leaders merge if less than a line's width of white parts them.

    The leaders of one fork may run together.
    """
    count, width = len(problem.sites), problem.line_width
    points = np.array([(site.x, site.y) for site in problem.sites], dtype=float)
    fork = np.arange(count)
    for leader in leaders:
        points[leader.site] = leader.points[0]
        fork[leader.site] = leader.site if leader.joins is None else leader.joins
    steps = [(k.site, *a, *b) for k in leaders for a, b in zip(k.points, k.points[1:])]
    lines = np.array(steps, dtype=float).reshape(-1, 5)
    # A dot is a segment with no length, after all those of the leaders.
    ends = np.r_[lines[:, 1:], np.tile(points, 2)]
    site = np.r_[lines[:, 0].astype(np.int64), np.arange(count)]
    radius = np.array([each.radius for each in problem.sites], dtype=float)
    needed = np.r_[np.full(len(lines), 2 * width), radius + width / 2]

    slack = _ROUNDING * max(problem.frame.width, problem.frame.height)
    line, other, apart = _near(ends, len(lines), max(problem.gap, needed.max()) + slack)
    same_fork = fork[site[line]] == fork[site[other]]
    pair = np.array([site[line], site[other]])[:, ~same_fork]
    needed, apart = needed[other][~same_fork], apart[~same_fork]
    between_sites = np.hypot(*(points[pair[0]] - points[pair[1]]).T)
    # Leaders from one spot meet there, whatever the gap.
    least = float(apart[between_sites > slack].min(initial=np.inf))
    close = apart < needed - slack
    forced = _sites(pair, close & (between_sites < needed - slack))
    squeezed = tuple(each for each in _sites(pair, close) if each not in forced)
    return Crowding(problem.gap if least >= problem.gap - slack else least, forced, squeezed)


def _near(ends: Floats, lines: int, reach: float) -> tuple[Ints, Ints, Floats]:
    """Return the pairs of segments that may be within reach, and their distances.

    The first of each pair is among the first `lines` segments.
    """
    low = np.tile(ends[:, :2].min(axis=0), 2)
    size = float(np.abs(ends - low).max()) or 1.0
    shapes = Shapes.of_segments((ends - low) / size)
    i, j, _ = close_pairs(shapes[:lines], shapes, reach / size + 1e-5)
    a, b = ends[i], ends[j]
    # Segments that do not cross are nearest at an end of one of them.
    from_ends = [_to_segment(p[:, k : k + 2], q) for p, q in ((a, b), (b, a)) for k in (0, 2)]
    return i, j, np.min(from_ends, axis=0)


def _to_segment(points: Floats, ends: Floats) -> Floats:
    """Return the distance from each point to its segment."""
    offset, step = points - ends[:, :2], ends[:, 2:] - ends[:, :2]
    square = (step * step).sum(axis=1)
    share = np.clip((offset * step).sum(axis=1) / np.where(square > 0, square, 1), 0, 1)
    return np.asarray(np.hypot(*(offset - share[:, None] * step).T))


def _sites(pair: Ints, which: Bools) -> tuple[int, ...]:
    return tuple(np.unique(pair[:, which]).tolist())
