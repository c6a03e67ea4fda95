"""True text boxes, from Inkscape's `query-all` or else from what resvg draws.

The renderer is shown a sheet with nothing but the texts, their styles resolved and each one
unrotated. So it opens no link, its time does not depend on the artwork, and a text measures the
same wherever it stands.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

from lxml import etree

from .. import limits
from . import shapes, text
from .css import inline
from .document import SODIPODI, SVG, XLINK_HREF, XML_SPACE, Element, tag, text_of
from .paint import readable
from .picture import Grid, extent
from .plane import Box, Matrix
from .png import Bytes
from .programs import inkscape_for
from .properties import TEXT_PROPERTIES
from .render import Renderer
from .tree import TEXTS, Node
from .values import written

_PLACING = ("x", "y", "dx", "dy", "rotate", "textLength", "lengthAdjust", "startOffset")
_GEOMETRY = (*shapes.GEOMETRY, "transform")
_UNINHERITED = ("inline-size", "baseline-shift", "unicode-bidi", "shape-padding")
#: For Inkscape each text is scaled to this font size, where its six digits are plenty.
_SIZE = 100
#: For resvg, the pixels to the em: the most, and the fewest that are better than an estimate.
_FINEST, _COARSEST = 48, 10
#: Every machine has fonts for the alphabets before this character: Latin, Greek and Cyrillic.
_OTHER_SCRIPTS = "\u0530"


class _Text(NamedTuple):
    node: Node
    estimate: Box
    size: float

    def placing(self, em: float, x: float = 0, y: float = 0) -> Matrix:
        """Return the map that gives the text this size, and puts its estimated corner at (x, y)."""
        scale = Matrix(em / self.size, 0, 0, em / self.size, x, y)
        return scale @ Matrix.translation(-self.estimate.left, -self.estimate.top)

    def lacks_letters(self, measured: Box) -> bool:
        """With no font for its script, only a stray sign leaves ink. An estimate is then truer."""
        letters = filter(str.isalpha, text.wording(self.node))
        rare = any(letter >= _OTHER_SCRIPTS for letter in letters)
        return rare and text.is_plain(self.node) and measured.width < self.estimate.width / 2


class TextMeasurer:
    """Gives a text's box: the measured one if `prepare` was shown the text, or else an estimate.

    It uses `inkscape`, and resvg where that is None or fails. With `measures` off, all boxes come
    from `estimate`, and the renderer only draws pictures.
    """

    def __init__(
        self,
        inkscape: str | None,
        estimate: text.Measure = text.estimated_box,
        measures: bool = True,
    ) -> None:
        self.renderer = Renderer(inkscape)
        self._estimate, self._measures = estimate, measures
        self._boxes: dict[tuple[Element, float], Box] = {}

    def __call__(self, node: Node) -> Box | None:
        return self.measured(node) or self._estimate(node)

    def measured(self, node: Node) -> Box | None:
        return self._boxes.get((node.element, node.font_size))

    @property
    def warnings(self) -> list[str]:
        return self.renderer.warnings

    def prepare(self, leaves: Iterable[Node]) -> None:
        """Measure the texts among `leaves`, all in one request to the renderer."""
        texts = list(_texts(leaves)) if self._measures else []
        if texts and self.renderer.inkscape:
            placings = [entry.placing(_SIZE) for entry in texts]
            if boxes := self.renderer.boxes(_sheet(texts, placings, 100, 100)):
                self._keep(texts, placings, [boxes.get(f"t{k}") for k in range(len(texts))])
                return
        self._measure_by_pixels([entry for entry in texts if _resvg_can_set(entry.node)])

    def _measure_by_pixels(self, texts: list[_Text]) -> None:
        if not texts:
            return
        cells = _cells_on_sheet(texts)
        width, height = max(cell.right for cell in cells), max(cell.bottom for cell in cells)
        grid = Grid.over(Box(0, 0, width, height), 1 / _FINEST, 2 * limits.PIXELS)
        em = 1 / grid.pixel
        if em < _COARSEST:
            return
        placings = [
            t.placing(em, (c.left + 1) * em, (c.top + 0.5) * em) for t, c in zip(texts, cells)
        ]
        sheet = _sheet(texts, placings, grid.columns, grid.rows)
        files = self.renderer.ask_resvg([sheet]) or []
        for alpha in self.renderer.decoded(files, alpha_only=True) or ():
            self._keep(texts, placings, [_ink_box(alpha, *grid.window(cell)) for cell in cells])

    def _keep(self, texts: list[_Text], placings: list[Matrix], boxes: list[Box | None]) -> None:
        for entry, placing, box in zip(texts, placings, boxes):
            measured = box and placing.inverse().box(box)
            if measured and measured.size > 0 and not entry.lacks_letters(measured):
                self._boxes[entry.node.element, entry.node.font_size] = measured


def text_measurer_for(
    estimate_text: bool, estimate: text.Measure = text.estimated_box
) -> TextMeasurer:
    """Return the measurer for a run with this value of the option `estimate_text`."""
    return TextMeasurer(inkscape_for(estimate_text), estimate, measures=not estimate_text)


def _texts(leaves: Iterable[Node]) -> Iterator[_Text]:
    for node in {(n.element, n.font_size): n for n in leaves if n.tag in TEXTS}.values():
        box = readable(text.estimated_box, node)
        if box and (size := max(line.size for line in text.lines(node))) > 1e-9:
            yield _Text(node, box, size)


def _resvg_can_set(node: Node) -> bool:
    """resvg neither wraps text, nor starts a line that has no coordinates."""
    for span in text.spans(node):
        broken = span.style.get("white-space", "").startswith("pre") and "\n" in text_of(
            span.element
        )
        if broken or (text.is_line(span.element) and span.element.get("y") is None):
            return False
    return text.is_plain(node)


def _cells_on_sheet(texts: list[_Text]) -> list[Box]:
    """Give each text a cell with room to spare, in the rows of a squarish sheet, in ems."""
    sizes = [(box.width / size + 2, box.height / size + 1) for _, box, size in texts]
    width = math.sqrt(sum(wide * high for wide, high in sizes))
    cells: list[Box] = []
    x = y = bottom = 0.0
    for wide, high in sizes:
        if x > width:
            x, y = 0.0, bottom
        cells.append(Box.sized(x, y, wide, high))
        x, bottom = x + wide, max(bottom, y + high)
    return cells


def _ink_box(alpha: Bytes, rows: slice, columns: slice) -> Box | None:
    """Return the box of what is drawn in a cell, or None if that runs over its edge."""
    mask = alpha[rows, columns, 0] > 16
    window = extent(mask)
    if window is None or mask[[0, -1]].any() or mask[:, [0, -1]].any():
        return None
    down, across = window
    return Box(across.start, down.start, across.stop, down.stop).moved(columns.start, rows.start)


def _sheet(texts: list[_Text], placings: list[Matrix], width: int, height: int) -> bytes:
    size = {"width": str(width), "height": str(height)}
    sheet = etree.Element(f"{{{SVG}}}svg", size, nsmap={None: SVG})
    for number, (entry, placing) in enumerate(zip(texts, placings)):
        _copy(entry.node, sheet, f"t{number}").set("transform", written(placing))
    return etree.tostring(sheet)


def _copy(node: Node, scratch: Element, name: str) -> Element:
    guides = [
        (tag(shape), {key: value for key, value in shape.items() if key in _GEOMETRY})
        for shape in text.companions(node)
    ]
    copies: dict[Element | None, Element] = {}
    shown = {span.element: span for span in text.spans(node)}
    for span in shown.values():
        source = span.element
        parent = copies.get(source.getparent(), scratch)
        kind = "tspan" if span.tag == "a" else span.tag
        copies[source] = copy = etree.SubElement(parent, f"{{{SVG}}}{kind}")
        copy.text = _text_until_span(source.text, source, shown)
        copy.tail = (
            None if span is node else _text_until_span(source.tail, source.itersiblings(), shown)
        )
        for key in (*_PLACING, SODIPODI + "role"):
            if (value := source.get(key)) is not None and "nan" not in value.lower():
                copy.set(key, value)
        style = {k: v for k, v in span.style.items() if k in TEXT_PROPERTIES}
        style.update({k: v for k, v in span.declared.items() if k in _UNINHERITED})
        style["font-size"] = f"{span.font_size}px"
        if span is node and guides and "shape-inside" in node.declared:
            style["shape-inside"] = f"url(#{name}-guide)"
        if span.tag == "textPath":
            copy.set(XLINK_HREF, f"#{name}-guide")
        copy.set("style", inline(style).replace('"', "'"))
    top = copies[node.element]
    top.set("id", name)
    holders = (node.element, *node.element.iterancestors())
    top.set(XML_SPACE, next(filter(None, (e.get(XML_SPACE) for e in holders)), "default"))
    for kind, attributes in guides[:1]:
        holder = etree.Element(f"{{{SVG}}}{'flowRegion' if node.tag == 'flowRoot' else 'defs'}")
        etree.SubElement(holder, f"{{{SVG}}}{kind}", attributes, id=f"{name}-guide")
        (top if node.tag == "flowRoot" else scratch).insert(0, holder)
    return top


def _text_until_span(
    first: str | None, following: Iterable[Element], shown: Container[Element]
) -> str:
    """Return the text up to the next span that is shown, past comments and hidden spans."""
    passed = takewhile(lambda element: element not in shown, following)
    return (first or "") + "".join(element.tail or "" for element in passed)
