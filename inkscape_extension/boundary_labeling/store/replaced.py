"""The records on a drawn line that a leader stands in for, and on the dot at its end."""

from __future__ import annotations

from typing import NamedTuple

from ..svg import values
from ..svg.css import set_property
from ..svg.document import Element, put
from ..svg.plane import Point

#: The style attribute that a hidden object had, and gets back.
_SHOWN = "data-bl-shown"
#: Editors may drop an empty attribute.
_NO_STYLE = "none"
_ANCHOR = "data-bl-anchor"


class Anchor(NamedTuple):
    """Where a line's site and text were when it was hidden, in the coordinates of its group."""

    site: Point
    text: Point


def is_hidden(element: Element) -> bool:
    return _SHOWN in element.attrib


def hide(element: Element) -> None:
    if not is_hidden(element):
        element.set(_SHOWN, element.get("style") or _NO_STYLE)
        set_property(element, "display", "none")


def show(element: Element) -> None:
    if is_hidden(element):
        style = element.attrib.pop(_SHOWN)
        put(element, "style", "" if style == _NO_STYLE else style)
        if element.get("display") == "none":  # Optimized SVG turns styles into attributes.
            del element.attrib["display"]


def write_anchor(line: Element, anchor: Anchor) -> None:
    line.set(_ANCHOR, " ".join(f"{value:.9g}" for point in anchor for value in point))


def take_anchor(line: Element) -> Anchor | None:
    """Remove the line's anchor, and return it."""
    try:
        x, y, u, v = values.numbers(line.attrib.pop(_ANCHOR, ""))
    except ValueError:
        return None
    return Anchor((x, y), (u, v))
