"""Where a drawing has writing: its texts, and the outlines that exporters make of texts."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Iterator

import numpy as np

from ..callouts.widths import advance
from . import shapes, text
from .css import declarations
from .document import Element, link, text_of
from .paint import geometric_box, is_painted, readable
from .plane import Box, Matrix
from .tree import GROUPS, TEXTS, Node
from .values import NUMBER

#: The ids that matplotlib and Inkscape give a text, which its outlines keep.
_TEXT_ID = re.compile(r"(text|flowRoot)[-_]?\d[-\d]*")
#: The ids of glyphs from cairo, dvisvgm, MathJax, MuPDF, and matplotlib.
_GLYPH_ID = re.compile(
    r"#(glyph[-\d]+|g\d+-\d+|MJX-.*|font_\d+_\w+|(DejaVu|STIX|Cm|CM|Arial|Liberation)[\w-]*-\w+)"
)
#: The fewest nameless outlines that can be told to be a word, and their most height, in ems.
_FEWEST, _TALLEST = 4, 3


def writing(node: Node, without: Container[object], em: float) -> Iterator[Node]:
    """Yield the texts under a node, and the groups, paths and clones that stand for texts.

    Nameless outlines are taken for letters only if they are within a few times of `em`.
    """
    nameless = []
    for child in node.children():
        if child.displayed and child.element not in without:
            if child.tag in TEXTS or _is_outlined(child):
                yield child
            elif child.tag in GROUPS or child.tag in ("use", "symbol"):
                yield from writing(child, without, em)
            elif is_painted(child, "fill") and not is_painted(child, "stroke"):
                nameless.append(child)
    for row in _rows(nameless, em):
        yield from row if _are_letters(row, em) else ()


def _rows(outlines: list[Node], em: float) -> list[list[Node]]:
    """Return runs of shapes of one colour, each of which starts a short step from the last."""
    rows: list[list[Node]] = []
    last = (math.inf, math.inf)
    for shape in outlines:
        x, y = readable(shapes.first_point, shape) or (math.inf, math.inf)
        step = -em < x - last[0] < _TALLEST * em and abs(y - last[1]) < _TALLEST * em
        if step and shape.style.get("fill") == rows[-1][-1].style.get("fill"):
            rows[-1].append(shape)
        else:
            rows.append([shape])
        last = x, y
    return [row for row in rows if len(row) >= _FEWEST]


def _are_letters(row: list[Node], em: float) -> bool:
    """Letters follow closely on one baseline, and unlike bars or pins they differ in width."""
    letters = [box for shape in row if (box := readable(geometric_box, shape))]
    if len(letters) < _FEWEST:
        return False
    left, top, right, bottom = np.array(letters).T
    high = float(np.median(bottom - top))
    if not 0 < high < _TALLEST * em:
        return False
    gaps, widths = (left[1:] - right[:-1]) / high, (right - left) / high
    follows = (gaps > -0.2) & (gaps < 0.7) & (abs(np.diff(bottom)) < 0.06 * high)
    varied = len(set(widths.round(2))) > 2 and 0.4 < np.median(widths) < 1.2
    return bool(follows.mean() >= 0.55 and varied)


def _is_outlined(node: Node) -> bool:
    element = node.element
    if node.tag == "use":
        name = link(element)
        # Inkscape's ids for copied groups are like dvisvgm's for glyphs, which are paths.
        plain = name.startswith("#glyph") or all(child.tag == "path" for child in node.children())
        return plain and bool(_GLYPH_ID.fullmatch(name))
    if node.tag not in ("g", "path") or element.find(".//{*}text") is not None:
        return False
    spoken = "aria-label" in element.attrib and any(k.startswith("font") for k in node.declared)
    named = _TEXT_ID.fullmatch(element.get("id", ""))
    return spoken or bool(named) or element.get("class") == "stroked-text"


def html_box(leaf: Node) -> Box | None:
    """Return the box of the HTML text in a `foreignObject`, as Mermaid and draw.io write it."""
    words = " ".join(text_of(leaf.element).split()) if leaf.tag == "foreignObject" else ""
    if not words:
        return None
    box = shapes.rectangle(leaf)
    holder = next(leaf.element.iterchildren("{*}*"), leaf.element)
    style = declarations(holder.get("style", ""))
    if style.get("height") == "1px" and "margin-left" in style and "padding-top" in style:
        box = _flex_box(leaf, holder, words).moved(box.left, box.top)
    return leaf.matrix.box(box) if box.width and box.height else None


def _flex_box(leaf: Node, holder: Element, words: str) -> Box:
    """draw.io makes the object as large as the page, and aligns the words on a thin line in it."""
    style = declarations(holder.get("style", ""))
    x, y, width = (
        leaf.length(k, 0, style.get(k, "")) for k in ("margin-left", "padding-top", "width")
    )
    inner_styles = " ".join(element.get("style", "") for element in holder.iter("{*}*"))
    sizes = re.findall(rf"font-size:\s*({NUMBER})px", inner_styles)
    size = max(map(float, sizes), default=leaf.font_size)
    length = advance(words) * size
    wraps = width > size
    wide, high = min(length, width) if wraps else length, 1.2 * size
    high *= math.ceil(length / width) if wraps else 1
    across, down = (
        {"center": 0.5, "flex-end": 1.0}.get(style.get(name, "").split(" ")[-1], 0.0)
        for name in ("justify-content", "align-items")
    )
    return Box.sized(x + across * (width - wide), y - down * high, wide, high)


def boxes(texts: list[Node], measure: text.Measure) -> list[Box]:
    """Return boxes that cover the writing closely, in the root's user units."""
    level: list[Box] = []
    turned: list[Box] = []
    for node in texts:
        if covering := readable(lambda each: _boxes(each, measure), node):
            (turned if abs(node.matrix.b) > 0.05 * node.matrix.stretch else level).extend(covering)
    return [*_words(level), *turned]


def _boxes(node: Node, measure: text.Measure) -> list[Box]:
    if node.tag not in TEXTS:
        return [box] if (box := geometric_box(node)) else []
    whole = measure(node)
    if whole is None:
        return []
    lines = text.lines(node) if text.is_plain(node) else []
    parts = [line.box.within(whole) for line in lines] if len(lines) > 1 else [whole]
    return [box for part in filter(None, parts) for box in _upright(part, node.matrix)]


def _upright(line: Box, matrix: Matrix) -> list[Box]:
    """One box round a slanted line would be mostly blank, so it gets a row of them."""
    slanted = min(abs(matrix.a), abs(matrix.b)) > 0.05 * matrix.stretch
    count = min(20, math.ceil(line.width / line.height)) if slanted and line.height else 1
    cuts = np.linspace(line.left, line.right, max(1, count) + 1).tolist()
    return [matrix.box(line._replace(left=a, right=b)) for a, b in zip(cuts, cuts[1:])]


def _words(letters: list[Box]) -> list[Box]:
    """Letters that follow each other on a line are joined, so that no leader slips between."""
    words: list[Box] = []
    for box in letters:
        last = words[-1] if words else None
        high = max(last.height, box.height) if last else 0
        level = last and last.joined(box).height <= 1.5 * high
        if last and level and -0.3 * high <= box.left - last.right <= 0.7 * high:
            words[-1] = last.joined(box)
        else:
            words.append(box)
    return words
