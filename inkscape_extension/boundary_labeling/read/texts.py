"""What a label's text says, in each of its languages, and how it is set."""

from __future__ import annotations

import contextlib
import math

from ..callouts.languages import Wording, standard_code
from ..callouts.markup import Face, Run, tagged
from ..store import marks
from ..store.styles import own_style
from ..svg import text, values
from ..svg.css import Style
from ..svg.document import SODIPODI, Element, tag, tidy
from ..svg.paint import color_of
from ..svg.plane import Point
from ..svg.tree import TEXTS, Drawing, Node

LANGUAGE = "systemLanguage"
#: The attributes of the spans that we write. Any other is the user's styling.
_OUR_SPAN_ATTRIBUTES = {"x", "y", "dy", "id", "font-size", "font-style", SODIPODI + "role"}


def fresh_node(drawing: Drawing, element: Element) -> Node:
    """Return a node that shows the element as it is now, even if it has just been changed."""
    parent = element.getparent()
    return Node(drawing, element, drawing.node(drawing.document.root if parent is None else parent))


def read_words(node: Node, upright: bool = False) -> str:
    """Return what the texts in a node say, with tags for subscripts, superscripts and italics.

    A text that is in italics as a whole has them by its style, unless it is to be set `upright`.
    """
    rows: list[list[Run]] = []
    for leaf in node.leaves():
        first = None
        for line in text.lines(leaf) if leaf.tag in TEXTS else ():
            if first is None or abs(line.y - first.y) >= 0.6 * max(first.size, line.size):
                first = line
                rows.append([])
            rows[-1] += [(chars, _face(span, leaf, upright)) for chars, span in line.runs]
    return tidy("\n".join(map(tagged, rows)))


def _face(span: Node, leaf: Node, upright: bool) -> Face:
    italic = _is_italic(span) and (upright or not _is_italic(leaf))
    # A script of ours has an absolute size, which stays when its label is made smaller.
    is_sized = span is not leaf and "font-size" in span.element.attrib
    return Face(italic, _script(span) if is_sized or span.font_size < 0.95 * leaf.font_size else "")


def _is_italic(node: Node) -> bool:
    return node.style.get("font-style", "").startswith(("italic", "oblique"))


def _script(span: Node) -> str:
    """Inkscape shifts the baseline by a property, and we do by `dy`."""
    if shift := {"sub": "sub", "super": "sup"}.get(span.declared.get("baseline-shift", "")):
        return shift
    drop = 0.0
    for earlier in (span.element, *span.element.itersiblings("{*}tspan", preceding=True)):
        with contextlib.suppress(ValueError):
            drop += values.length(earlier.get("dy", "0"), em=span.font_size)
        if earlier.get("y"):
            break
    return "" if not 0.1 < abs(drop) / span.font_size < 0.8 else "sub" if drop > 0 else "sup"


def versions(label: Element) -> dict[str, Element]:
    """Return, by language, the texts of a label that is one text or a switch of them."""
    texts = list(label) if tag(label) == "switch" else [label]
    return {standard_code(one.get(LANGUAGE, "")): one for one in texts if tag(one) == "text"}


def is_retyped(version: Node) -> bool:
    """Return whether a generated text no longer says what it was given."""
    return read_words(version) != marks.stored_text(version.element)


def retyped_versions(label: Node) -> Wording:
    """Return what a generated label says now, in each language that the user has retyped."""
    nodes = {code: fresh_node(label.drawing, e) for code, e in versions(label.element).items()}
    return {code: read_words(node) for code, node in nodes.items() if is_retyped(node)}


def has_styled_spans(version: Element) -> bool:
    return any(
        set(span.keys()) - _OUR_SPAN_ATTRIBUTES or len(span) for span in version if tag(span)
    )


def is_restyled(version: Element) -> bool:
    return has_styled_spans(version) or bool(own_style(version))


def anchor_for(alignment: str, node: Node) -> str:
    """Return the text-anchor that holds a text by its `left`, `middle` or `right`."""
    anchors = {"left": "start", "middle": "middle", "right": "end"}
    if node.style.get("direction") == "rtl":
        anchors.update(left="end", right="start")
    return anchors[alignment]


def alignment_of(node: Node) -> str:
    """Return by which of its `left`, `middle` and `right` a text is held."""
    held = node.style.get("text-anchor", "start")
    return next((name for name in ("left", "right") if anchor_for(name, node) == held), "middle")


def slant(leaf: Node) -> float:
    """Return the angle of a text's baseline, in radians. Rounding by an editor is no slant."""
    angle = math.atan2(leaf.matrix.b, leaf.matrix.a)
    return angle if abs(angle) > 1e-3 else 0.0


def texts_in(label: Node) -> list[Node]:
    """Return the label's texts. What a clone draws is elsewhere, and is not ours to change."""
    return [
        leaf
        for leaf in label.leaves(languages=True)
        if leaf.tag in TEXTS
        and (label.element is leaf.element or label.element in leaf.element.iterancestors())
    ]


def text_width(label: Node) -> float:
    """Return the estimated width of the label's widest text, in that text's own coordinates."""
    boxes = (text.estimated_box(leaf) for leaf in texts_in(label))
    return max((box.width for box in boxes if box), default=0.0)


def line_start(label: Node) -> Point | None:
    """Return the point that the label's first line is held by, in the root's units."""
    for leaf in texts_in(label):
        for line in text.lines(leaf):
            return leaf.matrix.point(line.x, line.y)
    return None


def only_texts(label: Node) -> list[Node]:
    """Return the label's texts if it is nothing but lines of text, and else nothing."""
    texts = texts_in(label)
    whole = len(texts) == len(list(label.leaves(languages=True)))
    return texts if whole and all(text.is_plain(t) and t.matrix.determinant for t in texts) else []


def first_letter(leaf: Node) -> Node:
    """Return the span that a text begins in, which is where Inkscape keeps its style."""
    lines = text.lines(leaf) if leaf.tag in TEXTS else []
    return lines[0].runs[0][1] if lines else leaf


def letters_to_match(label: Node) -> Style:
    """Return its font and colour, for new labels. A colour chosen for a box is left out."""
    texts = texts_in(label)
    if not texts:
        return {}
    letter = first_letter(texts[0])
    style = {"font-family": letter.style.get("font-family", "sans-serif")}
    if only_texts(label) and (fill := color_of(letter, "fill")):
        style["fill"] = "#{:02x}{:02x}{:02x}".format(*fill[0])
    return style
