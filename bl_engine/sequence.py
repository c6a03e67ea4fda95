"""The order in which a reader meets the labels, and so the order of their numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .model import Leader, Point, Solution

#: Labels above and below are in one line if they are at most this many of their heights apart.
_TIERS_APART = 2.5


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
        ordered = _line_by_line(leaders)
    else:
        x = sum(leader.points[0][0] for leader in leaders) / len(leaders)
        y = sum(leader.points[0][1] for leader in leaders) / len(leaders)
        ordered = sorted(leaders, key=lambda one: _bearing(_middle(one), (x, y)))
    return [leader.site for leader in ordered]


def _line_by_line(leaders: Sequence[Leader]) -> list[Leader]:
    """Read lines of labels from the top, each from the left. Tiers count as one line."""
    lines: list[list[Leader]] = []
    for leader in sorted(leaders, key=lambda one: _middle(one)[1]):
        height = leader.label.height if leader.label else 0
        if not lines or _middle(leader)[1] - _middle(lines[-1][-1])[1] > _TIERS_APART * height:
            lines.append([])
        lines[-1].append(leader)
    return [leader for line in lines for leader in sorted(line, key=_middle)]


def _round_the_frame(leader: Leader) -> tuple[int, float]:
    x, y = _middle(leader)
    return {"top": (0, x), "right": (1, y), "bottom": (2, -x), "left": (3, -y)}[leader.side]


def _middle(leader: Leader) -> Point:
    box = leader.label
    return ((box.left + box.right) / 2, (box.top + box.bottom) / 2) if box else leader.points[-1]


def _bearing(point: Point, centre: Point) -> float:
    """Return the clockwise angle from the top left."""
    return (math.atan2(point[1] - centre[1], point[0] - centre[0]) + 0.75 * math.pi) % math.tau
