"""From a problem in the user's units to an `Instance` on the grid."""

from __future__ import annotations

import numpy as np

from .. import rules
from ..arrays import Bools, Floats, Ints
from ..explain import name_of
from ..geometry.obstacles import Outline
from ..model import SIDES, Problem, ProblemError
from .instance import GRID, TOUCH, Instance
from .obstacles import Obstacles
from .walls import Walls

#: Lengths are cut to this, which keeps their sums within 32 bits.
_FURTHEST = 50 * GRID


def snap(problem: Problem) -> Instance:
    """Put a valid problem on the grid. `Problem.within` is applied to the labels alone."""
    frame, n = problem.frame, len(problem.sites)
    origin = np.array([frame.left, frame.top], dtype=float)
    scale = GRID / max(frame.width, frame.height)
    size = _whole(np.array([frame.width, frame.height]) * scale)
    if size.min() < 100 * TOUCH:
        raise ProblemError("The frame is too thin to hold a leader. Enlarge it.")

    xy, twin = _sites(problem, origin, scale, size)
    side, low, high = _ports(problem, origin, scale, size, xy)
    shared = np.array([port.shared for port in problem.ports], dtype=bool) & (low < high)
    label_half, label_depth = _labels(problem, scale)
    levels, floor = _levels(problem, scale)
    outlines = [
        Outline(obstacle, name_of(problem.obstacles, index), origin, scale)
        for index, obstacle in enumerate(problem.obstacles)
    ]
    obstacles = Obstacles(outlines, n, size, levels[0])
    dot_room = _dot_room(problem, scale) * (floor > TOUCH and problem.soft_gap)
    dots = Walls(np.tile(xy, 2).astype(float), np.arange(n) + n + len(outlines))
    return Instance(
        problem=problem,
        n=n,
        origin=origin,
        scale=scale,
        size=size,
        edge=np.array([0, size[0], 0, size[1]]),
        xy=xy,
        twin=twin,
        port_side=side,
        port_low=low,
        port_high=high,
        sliding=low < high,
        shared=shared,
        allowed=_allowed(problem, side, shared) & (low <= high),
        label_half=label_half,
        label_depth=label_depth,
        obstacles=obstacles,
        label_area=_label_area(problem, origin, scale),
        walls=obstacles.near_walls.joined(dots),
        levels=levels,
        floor=floor,
        dot_room=np.r_[np.zeros(n + len(outlines), dtype=np.int64), dot_room],
        widest=_widest(xy, outlines, levels[0], dot_room),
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


def _sites(problem: Problem, origin: Floats, scale: float, size: Ints) -> tuple[Ints, Bools]:
    """The sites' points, with those that touch made one, and which those are."""
    points = np.array([(site.x, site.y) for site in problem.sites], dtype=float).reshape(-1, 2)
    xy = np.clip(_whole((points - origin) * scale), 1, size - 1)
    touching = _distances(xy) < TOUCH
    for site, other in np.argwhere(np.tril(touching, -1)):
        xy[site] = xy[other]
    return xy, touching.sum(axis=1) > 1


def _ports(
    problem: Problem, origin: Floats, scale: float, size: Ints, xy: Ints
) -> tuple[Ints, Ints, Ints]:
    """Each port's side and interval."""
    side = np.array([SIDES.index(port.side) for port in problem.ports], dtype=np.int64)
    along = 1 - side // 2
    ends = [(p.position, p.position if p.end is None else p.end) for p in problem.ports]
    span = _whole((np.sort(np.reshape(ends, (-1, 2))) - origin[along, None]) * scale)
    for axis in (0, 1) if len(xy) else ():
        span[along == axis] = _levelled(span[along == axis], xy[:, axis])
    # A leader to a corner would run along the frame; such a port gets an empty interval.
    return side, np.maximum(span[:, 0], TOUCH), np.minimum(span[:, 1], size[along] - TOUCH)


def _levelled(positions: Ints, coordinates: Ints) -> Ints:
    """Move each position onto a site's coordinate if it touches one, so the leader is straight."""
    known = np.sort(coordinates)
    nearest = known[np.minimum(np.searchsorted(known, positions - TOUCH + 1), len(known) - 1)]
    return np.where(np.abs(nearest - positions) < TOUCH, nearest, positions)


def _allowed(problem: Problem, port_side: Ints, shared: Bools) -> Bools:
    held = np.array([[side in site.sides for side in SIDES] for site in problem.sites], dtype=bool)
    allowed: Bools = held.reshape(-1, 4)[:, port_side]
    for index, site in enumerate(problem.sites):
        if site.port is not None:
            allowed[index] &= np.arange(len(port_side)) == site.port
            if not shared[site.port]:
                allowed[np.arange(len(allowed)) != index, site.port] = False
    return allowed


def _labels(problem: Problem, scale: float) -> tuple[Ints, Ints]:
    sizes = np.array([site.label or (0, 0) for site in problem.sites], dtype=float).reshape(-1, 2)
    # Rounded down, so that labels which just fit between their ports still do.
    width, height = _whole(np.floor(sizes * scale + 1e-6)).T
    turned = bool(problem.turn_labels)
    half = np.array([height, height if turned else width]) // 2
    return half, np.maximum([width, width if turned else height], 1)


def _label_area(problem: Problem, origin: Floats, scale: float) -> tuple[int, ...] | None:
    if (area := problem.within) is None:
        return None
    corners = (np.array([(area.left, area.top), (area.right, area.bottom)]) - origin) * scale
    # Rounded outwards, so that labels which just fit still do.
    return tuple(_whole(np.maximum(corners, -_FURTHEST) + np.array([[-1], [1]])).ravel().tolist())


def _levels(problem: Problem, scale: float) -> tuple[tuple[int, ...], int]:
    """`Instance.levels` and `Instance.floor`."""

    def on_grid(gap: float) -> int:
        # One less, as rounding may have brought two things that much closer.
        return max(TOUCH, round(min(gap * scale, GRID)) - 1)

    return tuple(map(on_grid, rules.gap_levels(problem))), on_grid(rules.readable_gap(problem))


def _dot_room(problem: Problem, scale: float) -> Ints:
    """From each dot's centre to a leader's, with a line's width of white between them."""
    room = np.array([rules.dot_room(problem, site) for site in problem.sites], dtype=float)
    return _whole(np.minimum(room * scale, GRID))


def _widest(xy: Ints, outlines: list[Outline], gap: int, dot_room: Ints) -> Ints:
    n, apart = len(xy), _distances(xy)
    widest: Ints = np.full((n, 2 * n + len(outlines)), gap, dtype=np.int32)
    widest[:, :n] = np.clip(apart, TOUCH, gap)
    widest[:, n + len(outlines) :] = np.minimum(apart, np.maximum(gap, dot_room))
    for index, outline in enumerate(outlines):
        for site in outline.near(xy, gap):
            distance = int(outline.distance(xy[site, 0], xy[site, 1], gap))
            widest[site, n + index] = distance if distance >= TOUCH else 0
    return widest
