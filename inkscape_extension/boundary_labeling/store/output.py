"""The records on the output layer, and on each figure's group in it."""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Iterable

from ..options import Options
from ..svg import values
from ..svg.document import INKSCAPE, Document, Element, put
from ..svg.plane import Box, Point
from . import marks
from . import options as stored_options

#: The version of the format that this release writes.
FORMAT = 3

#: On the layer: the format's version, the options that were given, and the kind of label.
VERSION, OPTIONS, LABELS = "data-bl-format", "data-bl-options", "data-bl-labels"
#: On a figure's group: its frame as x, y, width and height, and the scheme of its layout.
FRAME_BOX, PLACE = "data-bl-frame", "data-bl-place"
#: On a figure's group: the id that its sites record. A group has `OPTIONS` and `LABELS` too, where
#: they differ from the layer's.
FIGURE = "data-bl-figure"
#: On a heading or on a row of a legend: its box as it was drawn.
_DRAWN_BOX = "data-bl-box"
#: On the layer of a file that was upgraded and not yet redrawn: the version that it had.
UPGRADED_FROM = "data-bl-upgraded-from"


def layers(document: Document) -> list[Element]:
    """Return the output layers. There is one, unless the user has copied it."""
    return [layer for layer in document.with_class(marks.OUTPUT) if layer is not document.root]


def add_layer(document: Document) -> Element:
    """Add an empty output layer on top of the drawing."""
    attributes = {"id": document.free_id(marks.OUTPUT), "class": marks.OUTPUT}
    layer = document.make("g", {**attributes, **layer_named("Labels"), VERSION: str(FORMAT)})
    document.root.append(layer)
    return layer


def layer_named(name: str) -> dict[str, str]:
    """Return the attributes that make a group a layer in Inkscape."""
    return {INKSCAPE + "groupmode": "layer", INKSCAPE + "label": name}


def write_options(holder: Element, given: Options) -> None:
    """Store options on the layer, or on a figure's group if they are not the layer's."""
    for name, value in ((LABELS, given.settled().labels), (OPTIONS, stored_options.encode(given))):
        if value != _nearest(holder, name):
            holder.set(name, value)


def groups(document: Document) -> list[Element]:
    """Return the group of each figure that is drawn."""
    return [g for layer in layers(document) for g in layer.iterfind(f".//*[@{FRAME_BOX}]")]


def group_of(element: Element) -> Element | None:
    """Return the figure's group that a piece of the output is in."""
    return next((holder for holder in element.iterancestors() if FRAME_BOX in holder.attrib), None)


def figure_id(sites: Iterable[tuple[str, Point]]) -> str:
    """Return an id for the figure whose sites have these ids and places."""
    described = " ".join(f"{name} {x:.6g} {y:.6g}" for name, (x, y) in sites)
    return hashlib.sha256(described.encode()).hexdigest()[:8]


def version_of(layer: Element) -> int:
    return _version(layer.get(VERSION, "1"))


def original_format(document: Document) -> int:
    """Return the format in which the file was labelled. A file with no output has today's."""
    for layer in layers(document):
        return _version(layer.get(UPGRADED_FROM, str(version_of(layer))))
    return FORMAT


def _version(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 5 else FORMAT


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


def write_drawn_box(element: Element, box: Box | None) -> None:
    put(element, _DRAWN_BOX, " ".join(f"{side + 0:.7g}" for side in box or ()))


def drawn_box(element: Element) -> Box | None:
    """Return where a heading or a row was drawn, by which a drag is noticed."""
    with contextlib.suppress(ValueError, TypeError):
        return Box(*values.numbers(element.get(_DRAWN_BOX, "")))
    return None
