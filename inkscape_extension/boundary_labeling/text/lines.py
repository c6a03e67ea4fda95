"""Writing a text's lines as SVG, and putting them in place."""

from __future__ import annotations

from .. import limits
from ..store import marks
from ..svg import text
from ..svg.css import set_property
from ..svg.document import SODIPODI, XML_SPACE, Document, Element, describe, put, tag
from ..svg.tree import Drawing, Node
from . import languages, markup
from .metrics import Look

ALIGN = {"start": "start", "middle": "center", "end": "end"}
#: The size of a subscript or superscript, and how far each stands below the baseline, in ems.
_SCRIPT_SIZE, _DROP = "70%", {"": 0.0, "sub": 0.18, "sup": -0.33}
#: The attributes of the spans that `write` and `position` make.
_OURS = {"x", "y", "dy", "id", "font-size", "font-style", SODIPODI + "role"}


def current(drawing: Drawing, element: Element) -> Node:
    """A fresh node, for an element that has changed."""
    parent = element.getparent()
    return Node(drawing, element, drawing.node(drawing.document.root if parent is None else parent))


def is_retyped(node: Node) -> bool:
    return markup.read(node) != marks.stored_text(node.element)


def baseline(line: text.Line) -> float:
    """Also of a line that begins with a subscript or superscript."""
    first = line.runs[0][1]
    scripted = first is line.node and first.element.get("font-size") == _SCRIPT_SIZE
    return line.y - first.length("dy") if scripted else line.y


def has_styled_spans(label: Element) -> bool:
    return any(set(span.keys()) - _OURS or len(span) for span in label if tag(span))


def write(document: Document, label: Element, lines: list[str], em: float) -> None:
    """Spans are never nested, as SVG Translate refuses that."""
    what = f"The text of label {describe(label)} has too many characters"
    limits.enforce(sum(map(len, lines)), limits.LABEL_CHARACTERS, what, "Shorten it.")
    for child in list(label):
        document.remove(child)
    label.text = None
    rows = [markup.runs(markup.characters(line)) for line in lines]
    if any(face != markup.Face() for row in rows for _, face in row):
        for row in rows:
            _write_runs(document, label, row, em)
    elif len(rows) == 1:
        label.text = markup.plain(lines[0])
    else:
        for line in lines:
            document.make("tspan", {SODIPODI + "role": "line"}, label).text = markup.plain(line)
    # Without this, Inkscape swallows each space that is typed at the end of a line.
    label.set(XML_SPACE, "preserve")
    marks.store_text(label, "\n".join(lines))


def _write_runs(document: Document, label: Element, row: list[markup.Run], em: float) -> None:
    """Scripts are shifted by `dy`, since Firefox ignores baseline-shift."""
    drop = 0.0
    for k, (characters, face) in enumerate(row):
        span = document.make("tspan", {} if k else {"x": "0", "y": "0"}, label)
        span.text = characters
        if step := _DROP[face.script] - drop:
            span.set("dy", f"{step * em:.4g}")
        drop = _DROP[face.script]
        put(span, "font-size", face.script and _SCRIPT_SIZE)
        put(span, "font-style", "italic" * face.italic)


def position(node: Node, look: Look, x: float, y: float, hand: str) -> None:
    """Put the first baseline at y and the others under it, with their `hand` at x."""
    label, anchor = node.element, languages.anchor(hand, node)
    label.set("x", look.number(x))
    label.set("y", look.number(y))
    label.attrib.pop("text-anchor", "")
    set_property(label, "text-align", None)
    set_property(label, "text-anchor", anchor)
    started = bool((label.text or "").strip())
    rows = row_spans(label)
    if rows:
        set_property(label, "text-align", ALIGN[anchor])
    for span in rows:
        parts = text.spans(Node(node.drawing, span, node))
        y += max(map(text.line_height, (node, *parts))) * started
        started = True
        if span.get("font-size") != _SCRIPT_SIZE:  # A line may begin with a superscript.
            span.attrib.pop("dy", "")
        span.set("x", look.number(x))
        span.set("y", look.number(y))
        for name in ("text-anchor", "text-align"):
            span.attrib.pop(name, "")
            set_property(span, name, None)


def row_spans(label: Element) -> list[Element]:
    """The spans that begin a line."""
    return [s for s in label if tag(s) == "tspan" and (text.is_line(s) or s.get("x") or s.get("y"))]


def position_versions(node: Node, look: Look, x: float, y: float, hand: str) -> None:
    """As `position`, for each language. Their middles are level, however many lines each has."""
    if node.tag != "switch":
        position(node, look, x, y, hand)
        return
    texts = [Node(node.drawing, e, node) for e in languages.versions(node.element).values()]
    counts = [len(markup.read(version).splitlines()) for version in texts]
    for version, count in zip(texts, counts):
        position(version, look, x, y + (counts[-1] - count) * text.line_height(version) / 2, hand)
