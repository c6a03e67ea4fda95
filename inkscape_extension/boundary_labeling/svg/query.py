"""True text boxes, from one `inkscape --query-all`.

Inkscape is shown a scratch file with nothing but the texts, their styles resolved and each one
unrotated near the origin. So it opens no link, its time does not depend on the artwork, and a
text measures the same wherever it stands.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from lxml import etree

from . import text
from .css import TEXT_PROPERTIES, inline
from .document import SODIPODI, SVG, XLINK_HREF, XML_SPACE, Element, tag
from .plane import Box, Matrix
from .tree import TEXTS, Node
from .values import written

_ELSEWHERE = (
    "/Applications/Inkscape.app/Contents/MacOS/inkscape",
    r"C:\Program Files\Inkscape\bin\inkscape.com",
)
_PLACING = ("x", "y", "dx", "dy", "rotate", "textLength", "lengthAdjust", "startOffset")
_GEOMETRY = ("d", "points", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "transform")
#: Each text is scaled to this font size, where Inkscape's six digits are plenty.
_SIZE = 100


def find_inkscape() -> str | None:
    """Inkscape tells its extensions where it is by INKSCAPE_COMMAND."""
    names = (os.environ.get("INKSCAPE_COMMAND"), "inkscape", *_ELSEWHERE)
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


class Ruler:
    """Gives a text's box: measured if `prepare` was shown the text, else estimated."""

    def __init__(self, inkscape: str | None, estimate: text.Measure = text.estimated_box) -> None:
        self._inkscape, self._estimate = inkscape, estimate
        self._boxes: dict[tuple[Element, float], Box] = {}

    def __call__(self, node: Node) -> Box | None:
        return self._boxes.get((node.element, node.font_size)) or self._estimate(node)

    def prepare(self, leaves: Iterable[Node]) -> None:
        if self._inkscape is None:
            return
        scratch = etree.Element(f"{{{SVG}}}svg", nsmap={None: SVG}, width="100", height="100")
        asked: dict[tuple[Element, float], Matrix] = {}
        for node in leaves:
            key = node.element, node.font_size
            if node.tag in TEXTS and key not in asked and (box := text.estimated_box(node)):
                size = max(line.size for line in text.lines(node))
                if size < 1e-9:
                    continue
                scale = Matrix(a=_SIZE / size, d=_SIZE / size)
                placing = scale @ Matrix.translation(-box.left, -box.top)
                _copy(node, scratch, f"t{len(asked)}").set("transform", written(placing))
                asked[key] = placing
        answers = _query(self._inkscape, etree.tostring(scratch)) if asked else {}
        for number, (key, placing) in enumerate(asked.items()):
            if (box := answers.get(f"t{number}")) and box.size > 0:
                self._boxes[key] = placing.inverse().box(box)


def _copy(node: Node, scratch: Element, name: str) -> Element:
    guides = [
        (tag(shape), {key: value for key, value in shape.items() if key in _GEOMETRY})
        for shape in text.companions(node)
    ]
    copies: dict[Element | None, Element] = {}
    for span in text.spans(node):
        source = span.element
        parent = copies.get(source.getparent(), scratch)
        kind = "tspan" if span.tag == "a" else span.tag
        copies[source] = copy = etree.SubElement(parent, f"{{{SVG}}}{kind}")
        copy.text, copy.tail = source.text, None if span is node else source.tail
        for key in (*_PLACING, SODIPODI + "role"):
            if (value := source.get(key)) is not None:
                copy.set(key, value)
        style = {k: v for k, v in span.style.items() if k in TEXT_PROPERTIES}
        style.update(
            {k: v for k, v in span.declared.items() if k in ("inline-size", "baseline-shift")}
        )
        style["font-size"] = f"{span.font_size}px"
        if span is node and guides and "shape-inside" in node.declared:
            style["shape-inside"] = f"url(#{name}-guide)"
        if span.tag == "textPath":
            copy.set(XLINK_HREF, f"#{name}-guide")
        copy.set("style", inline(style))
    top = copies[node.element]
    top.set("id", name)
    holders = (node.element, *node.element.iterancestors())
    top.set(XML_SPACE, next(filter(None, (e.get(XML_SPACE) for e in holders)), "default"))
    for kind, attributes in guides[:1]:
        holder = etree.Element(f"{{{SVG}}}{'flowRegion' if node.tag == 'flowRoot' else 'defs'}")
        etree.SubElement(holder, f"{{{SVG}}}{kind}", attributes, id=f"{name}-guide")
        (top if node.tag == "flowRoot" else scratch).insert(0, holder)
    return top


def _query(inkscape: str, svg: bytes) -> dict[str, Box]:
    """Empty if Inkscape fails, so that estimates take over."""
    # SELF_CALL keeps a second Inkscape from handing its work to the one that is open.
    environment = {**os.environ, "SELF_CALL": "true"}
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "texts.svg")
            path.write_bytes(svg)
            output = subprocess.run(
                [inkscape, "--query-all", str(path)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=120,
                env=environment,
                creationflags=0x08000000 if sys.platform == "win32" else 0,  # No console window.
            ).stdout
    except (OSError, subprocess.SubprocessError):
        return {}
    return parse_boxes(output.decode(errors="replace"))


def parse_boxes(output: str) -> dict[str, Box]:
    boxes = {}
    for line in output.splitlines():
        name, *fields = line.rsplit(",", 4)
        try:
            boxes[name] = Box.sized(*map(float, fields))
        except (TypeError, ValueError):
            continue
    return boxes
