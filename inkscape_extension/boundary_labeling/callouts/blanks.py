"""Where the blanks of a worksheet stand: the spaces in which a pupil writes the answers.

All blanks of a figure have one length, so that none hints at its answer. The layout was made for
the answers, and stays as it is, so there may be no room for blanks at the leaders' ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from bl_engine import Leader

from .boxes import Box, Point

#: The lengths that are tried, and the height of the space above each line, in ems.
_LENGTHS, _HEIGHT = (9.0, 8.0, 7.0, 6.0, 5.0), 1.08
#: In ems: between a leader and its blank, between two blanks in a row, and the least by which a
#: blank above or below the figure reaches past its leader on each side.
_NEAR, _APART, _OVERHANG = 0.05, 0.8, 0.8


def fit_blanks(
    leaders: Sequence[Leader],
    lines: Sequence[Sequence[Point]],
    em: float,
    is_free: Callable[[Box], bool],
) -> list[Box] | None:
    """Return a blank for each of the `leaders`, or None if even short ones do not fit.

    `lines` are all the leaders of the drawing. `is_free` tells if nothing else is in a box.
    """
    for length in _LENGTHS:
        choices = [
            [
                box
                for box in _places(leader, length * em, em)
                if is_free(box) and not any(_crosses(line, box) for line in lines)
            ]
            for leader in leaders
        ]
        if blanks := _choose(choices, em):
            return blanks
    return None


def heading_blank(
    heading: Box, blanks: Sequence[Box], lines: Sequence[Sequence[Point]]
) -> Box | None:
    """Return a blank for a group's heading, flush with the one below it, if there is room."""
    below = [box for box in blanks if box.centre[1] > heading.centre[1]]
    if not below:
        return None
    first = min(below, key=lambda box: box.distance(heading.centre))
    box = first.moved(0, heading.centre[1] - first.centre[1])
    is_clear = not any(map(box.within, blanks)) and not any(_crosses(line, box) for line in lines)
    return box if is_clear else None


def number_spot(leader: Leader, width: float, height: float) -> Box:
    """Return a box of this size just beyond a leader's end, for a number in place of a blank."""
    x, y = leader.points[-1]
    left = x - width * {"left": 1, "right": 0}.get(leader.side, 0.5)
    top = y - height * {"top": 1, "bottom": 0}.get(leader.side, 0.5)
    return Box.sized(left, top, width, height)


def _places(leader: Leader, length: float, em: float) -> Iterator[Box]:
    """Yield the places for a leader's blank, best first."""
    (x, y), height, near = leader.points[-1], _HEIGHT * em, _NEAR * em
    if leader.side in ("left", "right"):
        # The leader may meet its label off centre, and the labels are what is evenly spaced.
        middle = (leader.label.top + leader.label.bottom) / 2 if leader.label else y
        left = x + near if leader.side == "right" else x - near - length
        yield Box.sized(left, middle - height / 2, length, height)
        return
    top = y + near if leader.side == "bottom" else y - near - height
    slack = length / 2 - _OVERHANG * em
    for share in (0, -0.5, 0.5, -1, 1):
        yield Box.sized(x - length / 2 + share * slack, top, length, height)


def _choose(choices: list[list[Box]], em: float) -> list[Box] | None:
    """Take one box from each list so that none is near another, moving a neighbour if need be."""
    chosen: dict[int, Box] = {}

    def in_the_way(box: Box, own: int) -> list[int]:
        around = box.grown(_APART * em, 0)
        return [index for index, other in chosen.items() if index != own and around.within(other)]

    def settle(index: int, may_push: bool) -> bool:
        for box in sorted(choices[index], key=lambda box: len(in_the_way(box, index))):
            before, others = dict(chosen), in_the_way(box, index)
            chosen[index] = box
            if all(may_push and settle(other, may_push=False) for other in others):
                return True
            chosen.clear()
            chosen.update(before)
        return False

    for index in sorted(range(len(choices)), key=lambda index: len(choices[index])):
        if not settle(index, may_push=True):
            return None
    return [chosen[index] for index in range(len(choices))]


def _crosses(line: Sequence[Point], box: Box) -> bool:
    for (x, y), (u, v) in zip(line, line[1:]):
        if box.within(Box(min(x, u), min(y, v), max(x, u), max(y, v))):
            turns = [(u - x) * (b - y) - (v - y) * (a - x) for a, b in box.corners.tolist()]
            if min(turns) <= 0 <= max(turns):
                return True
    return False
