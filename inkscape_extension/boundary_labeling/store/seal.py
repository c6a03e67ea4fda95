"""The seal: a digest of the whole drawing as a run left it.

While it holds, nothing has changed, and a run gives back the very bytes that it was given. It
passes over what Inkscape adds to any file that it opens: ids, an empty `defs`, and its own view.
"""

from __future__ import annotations

import hashlib
import re

from lxml import etree

from .. import __version__
from ..svg.document import INKSCAPE, SODIPODI, Document, Element, link, tag
from . import output

_SEAL = "data-bl-seal"
_PASSED_OVER = {_SEAL, "version", SODIPODI + "docname", INKSCAPE + "version"}
#: White space counts inside these, and is only indentation elsewhere.
_HOLD_TEXT = {"text", "tspan", "textPath", "flowPara", "flowSpan"}


def write(document: Document, layer: Element) -> None:
    """Seal the drawing, unless it links to pictures, which may change without it."""
    images = document.root.iter("{*}image")
    if all(link(image).startswith("data:") for image in images):
        layer.set(_SEAL, _digest(document))


def holds(document: Document) -> bool:
    """Return whether the drawing is as a run left it."""
    seals = [layer.get(_SEAL, "") for layer in output.layers(document)]
    return len(seals) == 1 and bool(seals[0]) and seals[0] == _digest(document)


def _digest(document: Document) -> str:
    digest = hashlib.sha256(__version__.encode())
    for element in document.root.iter(etree.Element):
        name = str(element.tag).rpartition("}")[2]
        if name == "namedview":
            color = element.get("pagecolor", "#ffffff")
            digest.update(b"" if color == "#ffffff" else color.encode())
        elif name != "defs" or len(element):
            digest.update(_described(element, name).encode())
    return digest.hexdigest()[:24]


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
