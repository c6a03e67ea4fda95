"""The order in which a reader meets the labels, and so the order of their numbers."""

from __future__ import annotations

from collections.abc import Sequence

from .model import Leader, Point, Solution

#: Labels are in one line if they are at most this many of their heights apart.
_SAME_LINE = 1.5


def reading_order(solution: Solution, as_a_page: bool = False) -> list[int]:
    """Return the labelled sites: down each column, along each row, or else clockwise.

    A frame is always read clockwise, from its top left corner. With `as_a_page`, labels that
    stand all over a picture are read as text is: line by line, from the left.
    """
    leaders = solution.leaders
    if solution.frame is not None:
        ordered = sorted(leaders, key=_clockwise)
    elif all(leader.side in ("left", "right") for leader in leaders):
        ordered = sorted(leaders, key=lambda one: (one.side == "right", _middle(one)[1]))
    elif as_a_page:
        ordered = _line_by_line(leaders)
    elif solution.place == "rows":
        ordered = sorted(leaders, key=lambda one: (one.side == "bottom", _middle(one)[0]))
    else:
        ordered = sorted(leaders, key=_clockwise)
    return [leader.site for leader in ordered]


def _line_by_line(leaders: Sequence[Leader]) -> list[Leader]:
    lines: list[list[Leader]] = []
    for leader in sorted(leaders, key=lambda one: _middle(one)[1]):
        height = leader.label.height if leader.label else 0
        if not lines or _middle(leader)[1] - _middle(lines[-1][0])[1] > _SAME_LINE * height:
            lines.append([])
        lines[-1].append(leader)
    return [leader for line in lines for leader in sorted(line, key=_middle)]


def _clockwise(leader: Leader) -> tuple[int, float]:
    x, y = _middle(leader)
    return {"top": (0, x), "right": (1, y), "bottom": (2, -x), "left": (3, -y)}[leader.side]


def _middle(leader: Leader) -> Point:
    box = leader.label
    return ((box.left + box.right) / 2, (box.top + box.bottom) / 2) if box else leader.points[-1]
