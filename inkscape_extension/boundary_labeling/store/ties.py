"""The record that ties a dot to the part that it lies on."""

from __future__ import annotations

from typing import NamedTuple

from ..svg import values
from ..svg.document import Element
from ..svg.plane import Point
from . import marks

#: What a dot on no part has. Editors may drop an empty attribute.
_NOTHING = "none"


class Landmarks(NamedTuple):
    """Three nodes of a part, by their indices. They move, turn and scale with it."""

    nodes: tuple[int, int, int]
    #: The dot, and the mean of all nodes, as steps from the first landmark towards the other two.
    spot: Point
    balance: Point


class Tie(NamedTuple):
    #: The id of the part.
    part: str
    #: Where the dot lies in the part's own box, which runs from 0 to 1.
    spot: Point
    #: The mean of the part's nodes in that box. Moving and scaling leave it as it is.
    balance: Point
    #: Where the dot was, in the coordinates of the innermost group that holds both.
    place: Point
    landmarks: Landmarks | None = None


def read(dot: Element) -> Tie | None:
    """Return None if the dot has no tie, or only that of the dot which it is a copy of."""
    try:
        name, part, rest = dot.get(marks.ON, "").split(maxsplit=2)
        u, v, p, q, x, y, *more = values.numbers(rest)
    except ValueError:
        return None
    landmarks = None
    if len(more) == 7 and all(0 <= index < 1e9 for index in more[:3]):
        i, j, k = map(int, more[:3])
        landmarks = Landmarks((i, j, k), (more[3], more[4]), (more[5], more[6]))
    return Tie(part, (u, v), (p, q), (x, y), landmarks) if name == dot.get("id") else None


def write(dot: Element, tie: Tie | None) -> None:
    if tie is None:
        dot.set(marks.ON, _NOTHING)
        return
    groups = (tie.spot, tie.balance, tie.place, *(tie.landmarks or ()))
    numbers = (f"{round(value, 10) + 0:.9g}" for group in groups for value in group)
    dot.set(marks.ON, " ".join([dot.get("id", ""), tie.part, *numbers]))
