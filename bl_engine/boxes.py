"""Sides and upright rectangles: frames, pages and the boxes of labels."""

from __future__ import annotations

from .model import SIDES, Frame, Point, Side, Size

#: The axis along which a leader arrives at each side: 0 for x, and 1 for y.
AXIS: dict[Side, int] = {"left": 0, "right": 0, "top": 1, "bottom": 1}
#: The direction on that axis that leads out of the figure.
OUTWARD: dict[Side, int] = {"left": -1, "right": 1, "top": -1, "bottom": 1}


def opposite(side: Side) -> Side:
    return SIDES[SIDES.index(side) ^ 1]


def size_of(box: Frame) -> float:
    """Return the length of the box's longer side."""
    return max(box.width, box.height)


def along(box: Frame, side: Side) -> tuple[float, float]:
    """Return the least and the greatest position on a side."""
    return (box.left, box.right) if AXIS[side] else (box.top, box.bottom)


def grown(box: Frame, dx: float, dy: float | None = None) -> Frame:
    """Return the box with `dx` added on the left and right, and `dy` above and below."""
    dy = dx if dy is None else dy
    return Frame(box.left - dx, box.top - dy, box.right + dx, box.bottom + dy)


def joined(one: Frame, other: Frame) -> Frame:
    """Return the smallest box that holds both."""
    return Frame(
        min(one.left, other.left),
        min(one.top, other.top),
        max(one.right, other.right),
        max(one.bottom, other.bottom),
    )


def contains(outer: Frame, inner: Frame) -> bool:
    across = outer.left <= inner.left and inner.right <= outer.right
    return across and outer.top <= inner.top and inner.bottom <= outer.bottom


def overlap(one: Frame, other: Frame) -> Frame | None:
    """Return the box that lies in both, unless it has no area."""
    left, top = max(one.left, other.left), max(one.top, other.top)
    right, bottom = min(one.right, other.right), min(one.bottom, other.bottom)
    return Frame(left, top, right, bottom) if left < right and top < bottom else None


def corners(box: Frame) -> list[Point]:
    left, top, right, bottom = box.left, box.top, box.right, box.bottom
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def label_box(side: Side, end: Point, size: Size) -> Frame:
    """Return the box of this width and height that stands beyond a leader's end, centred on it."""
    centre = list(end)
    centre[AXIS[side]] += OUTWARD[side] * size[AXIS[side]] / 2
    x, y = centre
    return grown(Frame(x, y, x, y), size[0] / 2, size[1] / 2)
