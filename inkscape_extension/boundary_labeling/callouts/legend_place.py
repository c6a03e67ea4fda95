"""Where a legend goes: under its figure, or else in a blank part of the page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .boxes import Box, Point

Size = tuple[float, float]

#: The blank that a legend keeps round it, in ems.
_MARGIN = 1.5


@dataclass(frozen=True)
class Room:
    """The surroundings of a legend."""

    #: The figure that the legend belongs to, with its leaders and labels.
    figure: Box
    #: What it must not cover, besides the ink.
    taken: list[Box]
    #: None if the drawing has no page.
    page: Box | None
    #: Tells whether any artwork is drawn in a box.
    has_ink: Callable[[Box], bool]


def place_legend(sizes: Sequence[Size], room: Room, em: float) -> tuple[int, Point]:
    """Return which of its sizes the legend takes, widest first, and its top left corner."""
    under = _under(room, sizes[0], em)
    if room.page and not room.page.covers(under.grown(em / 2)):
        for index, size in reversed(list(enumerate(sizes))):
            if corner := _blank_corner(size, room.page, room, em):
                return index, corner
    return 0, (under.left, under.top)


def _under(room: Room, size: Size, em: float) -> Box:
    box = Box.sized(room.figure.centre[0] - size[0] / 2, room.figure.bottom + _MARGIN * em, *size)
    for other in sorted(room.taken, key=lambda other: other.top):
        if box.grown(em / 2).within(other):
            box = box.moved(0, other.bottom + em - box.top)
    return box


def _blank_corner(size: Size, page: Box, room: Room, em: float) -> Point | None:
    """Return the place in a bottom corner of the page, if nothing is drawn there."""
    inner = page.grown(-_MARGIN * em)
    for left in (inner.right - size[0], inner.left):
        box = Box.sized(left, inner.bottom - size[1], *size)
        around = box.grown(_MARGIN * em)
        is_blank = not room.has_ink(around) and not any(map(around.within, room.taken))
        if is_blank and page.covers(box.grown(em)):
            return box.left, box.top
    return None
