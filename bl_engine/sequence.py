"""The order in which a reader meets the labels, and so the order of their numbers."""

from __future__ import annotations

import math

from .model import Leader, Point, Solution


def reading_order(solution: Solution) -> list[int]:
    """Return the labelled sites: down each column, along each row, or else clockwise.

    A frame is always read clockwise, from its top left corner.
    """
    leaders = solution.leaders
    sides = {leader.side for leader in leaders}
    if solution.frame is not None:
        ordered = sorted(leaders, key=_round_the_frame)
    elif sides <= {"left", "right"}:
        ordered = sorted(leaders, key=lambda one: (one.side == "right", _middle(one)[1]))
    elif sides <= {"top", "bottom"}:
        ordered = sorted(leaders, key=lambda one: (one.side == "bottom", _middle(one)[0]))
    else:
        x = sum(leader.points[0][0] for leader in leaders) / len(leaders)
        y = sum(leader.points[0][1] for leader in leaders) / len(leaders)
        ordered = sorted(leaders, key=lambda one: _bearing(_middle(one), (x, y)))
    return [leader.site for leader in ordered]


def _round_the_frame(leader: Leader) -> tuple[int, float]:
    x, y = _middle(leader)
    return {"top": (0, x), "right": (1, y), "bottom": (2, -x), "left": (3, -y)}[leader.side]


def _middle(leader: Leader) -> Point:
    box = leader.label
    return ((box.left + box.right) / 2, (box.top + box.bottom) / 2) if box else leader.points[-1]


def _bearing(point: Point, centre: Point) -> float:
    """Return the clockwise angle from the top left."""
    return (math.atan2(point[1] - centre[1], point[0] - centre[0]) + 0.75 * math.pi) % math.tau
