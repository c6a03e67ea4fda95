"""The seal: digests of the drawing as a run left it.

While the digest of the whole holds, nothing has changed, and a run gives back the very bytes that
it was given. While that of the artwork holds, no dot can have lost its part, which spares reading
every shape. Both pass over what Inkscape adds to any file that it opens: ids, an empty `defs`, and
its own view.
"""

from __future__ import annotations

import contextlib
import hashlib
import re
from typing import NamedTuple

from lxml import etree

from .. import __version__
from ..svg.document import INKSCAPE, SODIPODI, Document, Element, link, tag
from ..svg.links import LinkError, read_link
from . import marks, output

_SEAL = "data-bl-seal"
_PASSED_OVER = {_SEAL, "version", SODIPODI + "docname", INKSCAPE + "version"}
#: White space counts inside these, and is only indentation elsewhere.
_HOLD_TEXT = {"text", "tspan", "textPath", "flowPara", "flowSpan"}


class Seal(NamedTuple):
    """Which of the digests hold."""

    whole: bool = False
    artwork: bool = False


def write(document: Document, layer: Element, dots_are_in_place: bool) -> None:
    whole, artwork = _digests(document)
    layer.set(_SEAL, f"{whole} {artwork}" if dots_are_in_place else whole)


def check(document: Document) -> Seal:
    seals = [layer.get(_SEAL, "").split() for layer in output.layers(document)]
    if len(seals) != 1 or not seals[0]:
        return Seal()
    return Seal(*(stored == now for stored, now in zip(seals[0], _digests(document))))


def _digests(document: Document) -> tuple[str, str]:
    """Return the digests of the whole drawing, and of all but its labels and its output."""
    ours = [e for token in (marks.OUTPUT, marks.LABEL) for e in document.with_class(token)]
    not_artwork = {inner for element in ours for inner in element.iter()}
    labels, artwork = hashlib.sha256(), hashlib.sha256(__version__.encode())
    for element in document.root.iter(etree.Element):
        name = str(element.tag).rpartition("}")[2]
        if name == "namedview":
            color = element.get("pagecolor", "#ffffff")
            artwork.update(b"" if color == "#ffffff" else color.encode())
        elif element in not_artwork:
            labels.update(_described(element, name).encode())
        elif name != "defs" or len(element):
            artwork.update(_described(element, name).encode())
    for image in document.root.iter("{*}image"):
        with contextlib.suppress(LinkError):  # A linked picture may change without the drawing.
            artwork.update(b"" if link(image).startswith("data:") else read_link(link(image)))
    labels.update(artwork.digest())
    return labels.hexdigest()[:24], artwork.hexdigest()[:24]


def _described(element: Element, name: str) -> str:
    attributes = sorted(
        f"{key}={value}"
        for key, value in element.items()
        if key not in _PASSED_OVER and not (key == "id" and _is_automatic(value, name))
    )
    parent = element.getparent()
    text, tail = element.text or "", element.tail or ""
    words = (
        text if name in _HOLD_TEXT else text.strip(),
        tail if parent is not None and tag(parent) in _HOLD_TEXT else "",
    )
    # The number of children fixes the shape of the tree. Inkscape adds some to the root.
    children = "" if parent is None else str(len(element))
    return "\0".join([name, children, *attributes, *words, "\n"])


def _is_automatic(identifier: str, name: str) -> bool:
    return identifier.startswith(name) and bool(re.fullmatch(r"[\d-]+", identifier[len(name) :]))
