"""The records on the output layer, and on each figure's group in it."""

from __future__ import annotations

import contextlib

from ..options import Options
from ..svg import values
from ..svg.document import Document, Element
from ..svg.plane import Box
from . import marks
from . import options as stored_options

#: The version of the format that this release writes.
FORMAT = 2

#: On the layer: the format's version, the options that were given, and the kind of label.
VERSION, OPTIONS, LABELS = "data-bl-format", "data-bl-options", "data-bl-labels"
#: On a figure's group: its frame as x, y, width and height, and the scheme of its layout.
FRAME_BOX, PLACE = "data-bl-frame", "data-bl-place"


def layers(document: Document) -> list[Element]:
    """Return the output layers. There is one, unless the user has copied it."""
    return [layer for layer in document.with_class(marks.OUTPUT) if layer is not document.root]


def original_format(document: Document) -> int:
    """Return the format in which the file was labelled. A file with no output has today's."""
    for layer in layers(document):
        version = layer.get(VERSION, "1")
        return int(version) if version.isdecimal() and len(version) < 5 else FORMAT
    return FORMAT


def _nearest(element: Element, name: str) -> str | None:
    """Return the attribute of the element, or of the nearest group round it that has it."""
    holders = (element, *element.iterancestors())
    return next((holder.get(name) for holder in holders if name in holder.attrib), None)


def options_of(element: Element) -> tuple[Options, list[str]]:
    """Return the options that drew a piece of the output, and the names of any unknown ones."""
    return stored_options.decode(_nearest(element, OPTIONS) or "")


def labels_of(element: Element) -> str:
    """Return the kind of label that a piece of the output has, such as `text` or `none`."""
    return _nearest(element, LABELS) or "text"


def place_of(element: Element) -> str:
    """Return the scheme that a piece of the output was laid out in."""
    return _nearest(element, PLACE) or "frame"


def frame_of(element: Element) -> Box | None:
    """Return the frame of the figure that a piece of the output is in, as it was drawn."""
    with contextlib.suppress(ValueError):
        x, y, width, height = values.numbers(_nearest(element, FRAME_BOX) or "")
        return Box.sized(x, y, width, height)
    return None
