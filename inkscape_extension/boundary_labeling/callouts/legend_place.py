"""Where a legend goes: under its figure if it can, and on the page if it can."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .boxes import Box, Point

Size = tuple[float, float]
#: Which of its sizes a legend takes, and its box.
_Place = tuple[int, Box]

#: In ems: the blank that a legend keeps round it, and the least that will do on a full sheet.
_MARGIN, _TIGHT = 1.5, 0.7
#: How many ems further down a legend may stand, to get past a caption.
_PAST_A_CAPTION = 6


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
    #: Whether the page should not grow, as a standard sheet should not.
    is_fixed: bool = False
    #: Whether the page has other figures, to which a legend far from its own would seem to belong.
    is_shared: bool = False

    @property
    def widest(self) -> float:
        """A legend is no wider than its figure, unless that keeps it on a fixed page."""
        return max(self.figure.width, self.page.width if self.page and self.is_fixed else 0)

    def is_clear(self, box: Box) -> bool:
        return not any(map(box.within, self.taken)) and not self.has_ink(box)


def place_legend(sizes: Sequence[Size], room: Room, em: float) -> tuple[int, Point]:
    """Return which of its sizes the legend takes, and its top left corner.

    `sizes` are those that it has with each number of columns, from most to fewest.
    """
    for index, box in _choices(sizes, room, em):
        return index, (box.left, box.top)
    return place_under(sizes, room, em)


def place_under(sizes: Sequence[Size], room: Room, em: float) -> tuple[int, Point]:
    """Do as `place_legend` does, but go straight down, past whatever is in the way."""
    index = _first_no_wider(sizes, room.figure.width)
    box = _centred_at(room.figure, sizes[index], room.figure.bottom + _MARGIN * em)
    for other in sorted(room.taken, key=lambda other: other.top):
        if box.grown(em / 2).within(other):
            box = box.moved(0, other.bottom + em - box.top)
    return index, (box.left, box.top)


def _choices(sizes: Sequence[Size], room: Room, em: float) -> Iterator[_Place]:
    """Yield the clear places, best first."""

    def clear(places: Iterator[_Place], page: Box | None = None) -> Iterator[_Place]:
        for index, box in places:
            around = box.grown(em / 2)
            if (page is None or page.covers(around)) and room.is_clear(around):
                yield index, box

    usual = _first_no_wider(sizes, room.figure.width)
    if page := room.page:
        yield from clear(_under(sizes, usual, room.figure, _MARGIN * em, em), page)
        if not room.is_shared:
            yield from _corners(sizes, page, room, em)
        if room.is_shared or room.is_fixed:
            for margin in (_MARGIN * em, _TIGHT * em):
                yield from clear(_all_round(sizes, room.figure, page, margin, em), page)
    yield from clear(_under(sizes, usual, room.figure, _MARGIN * em, em))
    if room.is_shared:
        yield from clear(_beside(sizes, room.figure, _MARGIN * em))


def _first_no_wider(sizes: Sequence[Size], width: float) -> int:
    return next((index for index, size in enumerate(sizes) if size[0] <= width), len(sizes) - 1)


def _centred_at(figure: Box, size: Size, top: float) -> Box:
    return Box.sized(figure.centre[0] - size[0] / 2, top, *size)


def _under(
    sizes: Sequence[Size], index: int, figure: Box, margin: float, em: float
) -> Iterator[_Place]:
    for ems in range(_PAST_A_CAPTION + 1):
        yield index, _centred_at(figure, sizes[index], figure.bottom + margin + ems * em)


def _beside(sizes: Sequence[Size], figure: Box, margin: float) -> Iterator[_Place]:
    for index, (width, height) in reversed(list(enumerate(sizes))):
        for left in (figure.right + margin, figure.left - margin - width):
            for top in (figure.bottom - height, figure.top):
                yield index, Box.sized(left, top, width, height)


def _all_round(
    sizes: Sequence[Size], figure: Box, page: Box, margin: float, em: float
) -> Iterator[_Place]:
    """Yield places of any size under, beside and above the figure, slid sideways onto the page."""
    inner = page.grown(-0.6 * em)

    def slid(box: Box) -> Box:
        return box.moved(max(inner.left - box.left, 0) + min(inner.right - box.right, 0), 0)

    narrowest_first = range(len(sizes) - 1, -1, -1)
    for index in narrowest_first:
        yield from ((index, slid(box)) for _, box in _under(sizes, index, figure, margin, em))
    yield from _beside(sizes, figure, margin)
    for index in narrowest_first:
        yield index, slid(_centred_at(figure, sizes[index], figure.top - margin - sizes[index][1]))


def _corners(sizes: Sequence[Size], page: Box, room: Room, em: float) -> Iterator[_Place]:
    """Yield the places in the bottom corners of the page, where nothing is drawn."""
    inner = page.grown(-_MARGIN * em)
    for index, (width, height) in reversed(list(enumerate(sizes))):
        for left in (inner.right - width, inner.left):
            box = Box.sized(left, inner.bottom - height, width, height)
            if page.covers(box.grown(em)) and room.is_clear(box.grown(_MARGIN * em)):
                yield index, box
