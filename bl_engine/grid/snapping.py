"""From a problem in the user's units to an `Instance` on the grid."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Hashable

import numpy as np

from .. import rules
from ..arrays import Bools, Floats, Ints
from ..geometry.obstacles import Outline
from ..model import SIDES, Problem, ProblemError
from .instance import GRID, TOUCH, Instance
from .obstacles import Obstacles
from .walls import Walls

#: Lengths are cut to this, which keeps their sums within 32 bits.
_FURTHEST = 50 * GRID
_NO_OBSTACLES = Obstacles([], 0, np.array([GRID, GRID]), TOUCH)


def snap(problem: Problem) -> Instance:
    """Put a valid problem on the grid. `Problem.within` is applied to the labels alone."""
    frame, n = problem.frame, len(problem.sites)
    origin = np.array([frame.left, frame.top], dtype=float)
    scale = GRID / max(frame.width, frame.height)
    width, height = round(frame.width * scale), round(frame.height * scale)
    size = np.array([width, height])
    if min(width, height) < 100 * TOUCH:
        raise ProblemError("The frame is too thin to hold a leader. Enlarge it.")

    xy, apart = _sites(problem, origin, scale, size)
    side, low, high = _ports(problem, origin, scale, size, xy)
    sliding = low < high
    shared = np.array([port.shared for port in problem.ports], dtype=bool) & sliding
    label_half, label_depth = _labels(problem, scale)
    levels, floor = _levels(problem, scale)
    outlines = [Outline(obstacle, origin, scale) for obstacle in problem.obstacles]
    obstacles = Obstacles(outlines, n, size, levels[0]) if outlines else _NO_OBSTACLES
    first_dot = n + len(outlines)
    dot_room = np.zeros(first_dot + n, dtype=np.int64)
    if problem.soft_gap and floor > TOUCH:
        dot_room[first_dot:] = _dot_room(problem, scale)
    dots = Walls(np.concatenate([xy, xy], axis=1, dtype=float), np.arange(first_dot, first_dot + n))
    return Instance(
        problem=problem,
        n=n,
        origin=origin,
        scale=scale,
        size=size,
        edge=np.array([0, width, 0, height]),
        xy=xy,
        twin=(apart < TOUCH).sum(axis=1) > 1,
        port_side=side,
        port_low=low,
        port_high=high,
        sliding=sliding,
        shared=shared,
        allowed=_allowed(problem) & (low <= high),
        label_half=label_half,
        label_depth=label_depth,
        obstacles=obstacles,
        label_area=_label_area(problem, origin, scale),
        walls=obstacles.near_walls.joined(dots) if outlines else dots,
        levels=levels,
        floor=floor,
        dot_room=dot_room,
        widest=_widest(xy, apart, outlines, levels[0], dot_room[first_dot:]),
        gap=levels[0],
        gaps=np.full(n, levels[0]),
    )


def _whole(lengths: Floats) -> Ints:
    whole: Ints = np.rint(np.minimum(lengths, _FURTHEST)).astype(np.int64)
    return whole


def _distances(xy: Ints) -> Ints:
    x, y = xy.T
    distances: Ints = np.maximum(np.abs(x[:, None] - x), np.abs(y[:, None] - y))
    return distances


def _sites(problem: Problem, origin: Floats, scale: float, size: Ints) -> tuple[Ints, Ints]:
    """Return the sites' points, with those that touch made one, and the distances between them."""
    points = np.array([[site.x for site in problem.sites], [site.y for site in problem.sites]])
    xy = np.minimum(np.maximum(_whole((points.T - origin) * scale), 1), size - 1)
    apart = _distances(xy)
    if np.count_nonzero(apart < TOUCH) > len(xy):
        for site, other in np.argwhere(np.tril(apart < TOUCH, -1)):
            xy[site] = xy[other]
        apart = _distances(xy)
    return xy, apart


def _ports(
    problem: Problem, origin: Floats, scale: float, size: Ints, xy: Ints
) -> tuple[Ints, Ints, Ints]:
    """Return each port's side, and the two ends of its interval."""
    corner, limits, levels = origin.tolist(), size.tolist(), np.sort(xy.T).tolist()

    def on_grid(position: float, axis: int) -> int:
        """Snap to a site's coordinate if the position touches one, so the leader is straight."""
        snapped: int = round((position - corner[axis]) * scale)
        nearest: list[int] = levels[axis]
        index = bisect(nearest, snapped - TOUCH)
        touches = index < len(nearest) and nearest[index] < snapped + TOUCH
        return nearest[index] if touches else snapped

    table: list[int] = []
    for port in problem.ports:
        side = SIDES.index(port.side)
        axis = 1 - side // 2
        low = high = on_grid(port.position, axis)
        if port.end is not None:
            low, high = sorted([low, on_grid(port.end, axis)])
        # A leader to a corner would run along the frame, so a port there gets an empty interval.
        last = limits[axis] - TOUCH
        table += side, low if low > TOUCH else TOUCH, high if high < last else last
    sides, lows, highs = np.array(table, dtype=np.int64).reshape(-1, 3).T.copy()
    return sides, lows, highs


def _allowed(problem: Problem) -> Bools:
    """Return whether each site may take each port."""
    allowed = np.ones((len(problem.sites), len(problem.ports)), dtype=bool)
    if all(site.port is None and site.sides is SIDES for site in problem.sites):
        return allowed
    rows: dict[Hashable, Bools] = {}
    for index, site in enumerate(problem.sites):
        if (kind := (site.port, *site.sides)) not in rows:
            rows[kind] = np.zeros(len(problem.ports), dtype=bool)
            rows[kind][rules.ports_for(problem, site)] = True
        allowed[index] = rows[kind]
    return allowed


def _labels(problem: Problem, scale: float) -> tuple[Ints, Ints]:
    """Return `Instance.label_half` and `Instance.label_depth`."""
    if all(site.label is None for site in problem.sites):
        nothing = np.zeros((2, len(problem.sites)), dtype=np.int64)
        return nothing, nothing + 1
    sizes = np.array([site.label or (0, 0) for site in problem.sites], dtype=float)
    # Rounded down, so that labels which just fit between their ports still do.
    width, height = _whole(np.floor(sizes * scale + 1e-6)).T
    turned = bool(problem.turn_labels)
    half = np.array([height, height if turned else width]) // 2
    return half, np.maximum([width, width if turned else height], 1)


def _label_area(problem: Problem, origin: Floats, scale: float) -> tuple[int, ...] | None:
    """Return `Instance.label_area`."""
    if (area := problem.within) is None:
        return None
    corners = (np.array([(area.left, area.top), (area.right, area.bottom)]) - origin) * scale
    # Rounded outwards, so that labels which just fit still do.
    return tuple(_whole(np.maximum(corners, -_FURTHEST) + np.array([[-1], [1]])).ravel().tolist())


def _levels(problem: Problem, scale: float) -> tuple[tuple[int, ...], int]:
    """Return `Instance.levels` and `Instance.floor`."""

    def on_grid(gap: float) -> int:
        # One less, as rounding may have brought two things that much closer.
        return max(TOUCH, round(min(gap * scale, GRID)) - 1)

    return tuple(map(on_grid, rules.gap_levels(problem))), on_grid(rules.readable_gap(problem))


def _dot_room(problem: Problem, scale: float) -> Ints:
    """Return, for each site, how far readable leaders stay from the middle of its dot."""
    room = np.array([rules.dot_room(problem, site) for site in problem.sites], dtype=float)
    return _whole(np.minimum(room * scale, GRID))


def _widest(xy: Ints, apart: Ints, outlines: list[Outline], gap: int, dot_room: Ints) -> Ints:
    """Return `Instance.widest`."""
    n = len(xy)
    widest: Ints = np.full((n, 2 * n + len(outlines)), gap, dtype=np.int32)
    widest[:, :n] = np.minimum(np.maximum(apart, TOUCH), gap)
    widest[:, n + len(outlines) :] = np.minimum(apart, np.maximum(gap, dot_room))
    for index, outline in enumerate(outlines):
        for site in outline.near(xy, gap):
            distance = int(outline.distance(xy[site, 0], xy[site, 1], gap))
            widest[site, n + index] = distance if distance >= TOUCH else 0
    return widest
