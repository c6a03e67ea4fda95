"""The wording of a text, and where its lines stand, worked out without any font."""

from __future__ import annotations

import contextlib
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Optional

import numpy as np

from ..callouts.widths import advance
from . import pathdata, shapes, values
from .document import SODIPODI, XML_SPACE, Element, tag, tidy
from .plane import Box, union
from .tree import SHAPES, TEXTS, Node

#: A text's box in its own coordinates, or None if it draws nothing.
Measure = Callable[[Node], Optional[Box]]

_SPANS = frozenset({"tspan", "textPath", "a", "flowPara", "flowDiv", "flowSpan"})
_BASELINES = {"middle": 0.3, "central": 0.35, "hanging": 0.75, "text-before-edge": 0.9}


def line_height(node: Node) -> float:
    text = node.style.get("line-height", "normal")
    with contextlib.suppress(ValueError):
        height = values.length(text, node.font_size, node.font_size)
        return height * node.font_size if text[-1].isdigit() else height
    return 1.25 * node.font_size


@dataclass
class Line:
    """A run of text with one anchor."""

    x: float
    y: float
    node: Node
    runs: list[tuple[str, Node]] = field(default_factory=list)
    #: How far below `y` the baseline is at each step, as subscripts move it.
    drops: list[float] = field(default_factory=lambda: [0.0])
    #: What `dx` adds between the runs.
    spacing: float = 0.0

    @property
    def text(self) -> str:
        return "".join(text for text, _ in self.runs)

    @property
    def size(self) -> float:
        return max(node.font_size for _, node in self.runs)

    @property
    def box(self) -> Box:
        width, size = sum(_width(*run) for run in self.runs) + self.spacing, self.size
        width, style = max(width, self.node.length("textLength")), self.node.style
        share = {"middle": 0.5, "end": 1.0}.get(style.get("text-anchor", ""), 0.0)
        if style.get("writing-mode", "").startswith(("tb", "vertical")):
            return Box.sized(self.x - 0.7 * size, self.y - share * width, 1.4 * size, width)
        share = 1 - share if style.get("direction") == "rtl" else share
        # Accents on capitals, and most other scripts, reach further than plain Latin.
        above, below = (0.85, 0.25) if self.text.isascii() else (1.05, 0.39)
        y = self.y + size * _BASELINES.get(style.get("dominant-baseline", ""), 0)
        top, bottom = y + min(self.drops) - above * size, y + max(self.drops) + below * size
        left = self.x - share * width
        return Box(left, top, left + width, bottom).grown(0.05 * size, 0)


def _width(text: str, node: Node) -> float:
    style = node.style
    ems = advance(text)
    if re.search("mono|courier|consol", style.get("font-family", ""), re.IGNORECASE):
        ems = max(ems, 0.62 * len(text))
    ems *= 1.17 if re.match("bold|[6-9]00", style.get("font-weight", "")) else 1.03
    spacing = 0.0
    with contextlib.suppress(ValueError):
        spacing = max(0, values.length(style.get("letter-spacing", "0"), em=node.font_size))
    return ems * node.font_size + spacing * len(text)


def is_line(span: Element) -> bool:
    return span.get(SODIPODI + "role") == "line" or tag(span) in ("flowPara", "flowDiv")


def spans(node: Node) -> Iterator[Node]:
    """Yield the node and the spans inside it, in reading order."""
    yield node
    for child in node.element:
        if tag(child) in _SPANS and (span := Node(node.drawing, child, node)).displayed:
            yield from spans(span)


def _coordinates(node: Node, name: str) -> list[float]:
    if name not in node.element.attrib:
        return []
    parts = node.element.get(name, "").replace(",", " ").split()
    if name in ("dx", "dy") and not all(map(values.is_length, parts)):
        return []  # Renderers set the text without them.
    return [node.length(name, 0, part) for part in parts]


def lines(node: Node) -> list[Line]:
    """Return the lines as they are written. Wrapping is left to `estimated_box`."""
    written = [Line(0, 0, node)]
    holders = (node.element, *node.element.iterancestors())
    spaces = next(filter(None, (holder.get(XML_SPACE) for holder in holders)), "")

    def add(text: str | None, span: Node) -> None:
        keeps = span.style.get("white-space", "").startswith("pre")
        for k, part in enumerate((text or "").split("\n") if keeps else [text or ""]):
            if k:
                written.append(Line(written[-1].x, written[-1].y + line_height(span), span))
            if not keeps and spaces != "preserve":
                part = re.sub(r"[ \t\r\n]+", " ", part)
                part = part if written[-1].runs else part.lstrip(" ")
            if part:
                written[-1].runs.append((part.replace("\n", " "), span))

    def walk(span: Node) -> None:
        x, y, dx, dy = (_coordinates(span, name) for name in ("x", "y", "dx", "dy"))
        last = written[-1]
        placed, drop = x or y or is_line(span.element), last.drops[-1] + sum(dy[:1])
        if last.runs and not placed and abs(drop) < 0.7 * last.size:
            last.drops.append(drop)
            last.spacing += max(0, sum(dx))
        elif placed or any(dx) or any(dy):
            fresh = is_line(span.element) and bool(last.runs)
            after = last.x if fresh or not last.runs else last.box.right
            line_y = y[0] if y else last.y + (line_height(span) if fresh else last.drops[-1])
            written.append(Line((x[0] if x else after) + sum(dx[:1]), line_y + sum(dy[:1]), span))
        add(span.element.text, span)
        for child in span.element:
            if tag(child) in _SPANS and (inner := Node(span.drawing, child, span)).displayed:
                walk(inner)
            add(child.tail, span)

    walk(node)
    return [line for line in written if line.text.strip()]


def wording(node: Node) -> str:
    """Return what the texts in a node say, with the line breaks that they are drawn with."""
    parts: list[str] = []
    for leaf in node.leaves():
        before = None
        for line in lines(leaf) if leaf.tag in TEXTS else ():
            level = before is not None and abs(line.y - before.y) < 0.6 * before.size
            parts += ["" if level else "\n", line.text]
            before = line
    return tidy("".join(parts))


def companions(node: Node) -> Iterator[Element]:
    """Yield the shapes that a text follows or is poured into."""
    document = node.drawing.document
    guides = [document.referenced(node.declared.get("shape-inside"))]
    guides += map(document.linked, node.element.iter("{*}textPath"))
    for member in node.element.iterfind("{*}flowRegion/*"):
        guides.append(document.linked(member) if tag(member) == "use" else member)
    return (shape for shape in guides if shape is not None and tag(shape) in SHAPES)


def is_plain(node: Node) -> bool:
    """Tell whether the text is horizontal lines that stand where their coordinates say."""
    return (
        node.tag == "text"
        and next(companions(node), None) is None
        and node.declared.get("inline-size", "0") == "0"
        and not node.style.get("writing-mode", "").startswith(("tb", "vertical"))
    )


def estimated_box(node: Node) -> Box | None:
    """Return a box that holds the text in any common font."""
    written = lines(node)
    if not written:
        return None
    size = max(line.size for line in written)
    for shape in companions(node):
        guide = Node(node.drawing, shape, node)
        if cubics := [part.cubics for part in shapes.subpaths(guide)]:
            with guide.reading("transform"):
                transform = values.transform(shape.get("transform", ""))
            box = pathdata.bounds(transform.apply(np.concatenate(cubics)))
            if node.element.find(".//{*}textPath") is not None:
                return box.grown(size)
            padding = node.length("shape-padding", 0, node.declared.get("shape-padding", ""))
            box = box.grown(-min(padding, box.width / 2, box.height / 2))
            return box._replace(bottom=min(box.bottom, box.top + _depth(written, box.width)))
    if width := node.length("inline-size", 0, node.declared.get("inline-size", "")):
        first = written[0]
        share = {"middle": 0.5, "end": 1.0}.get(node.style.get("text-anchor", ""), 0.0)
        return Box.sized(first.x - share * width, first.box.top, width, _depth(written, width))
    boxes = [line.box for line in written]
    # Exporters place single letters by lists of coordinates.
    for line in written:
        if len(xs := _coordinates(line.node, "x")) > 1:
            boxes.append(line.box._replace(left=min(xs), right=max(xs) + line.size))
    return union(boxes)


def _depth(written: list[Line], width: float) -> float:
    """Return the height of lines when they are wrapped to a width."""
    total = 0.0
    for line in written:
        columns = len(line.text) * width / max(line.box.width, 1e-9)
        rows = len(textwrap.wrap(line.text, max(1, int(columns))))
        total += rows * max(line_height(line.node), 1.15 * line.size)
    return total
