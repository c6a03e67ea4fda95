"""Right-to-left text for resvg, which ignores the property `direction`."""

from __future__ import annotations

import re

from ..svg import text
from ..svg.css import set_property
from ..svg.document import Document, Element, tag
from ..svg.tree import Drawing

#: Unicode's mark for "right to left from here to the end of the line".
_EMBEDDING = "\u202b"
_MIRRORED = {"start": "end", "end": "start", "middle": "middle"}


def without_direction(svg: bytes) -> bytes:
    """Return the drawing with `direction:rtl` spelt out, in anchors and in Unicode's own marks."""
    if b"rtl" not in svg:
        return svg
    document = Document(svg)
    spans = [
        (span.element, span.style.get("text-anchor", "start"))
        for leaf in Drawing(document).node(document.root).leaves()
        if leaf.tag == "text" and leaf.style.get("direction") == "rtl"
        for span in text.spans(leaf)
    ]
    for element, anchor in spans:
        set_property(element, "text-anchor", _MIRRORED.get(anchor, "end"))
        set_property(element, "direction", "ltr")
    # A line starts with a text, or with a span that is given a position.
    for element, _ in spans:
        if tag(element) == "text" or element.get("x") or element.get("y"):
            _mark_start(element)
    return document.to_bytes()


def _mark_start(line: Element) -> None:
    first = next((inner for inner in line.iter() if (inner.text or "").strip()), None)
    if first is not None and _EMBEDDING not in (first.text or ""):
        first.text = re.sub(r"(?=\S)", _EMBEDDING, first.text or "", count=1)
