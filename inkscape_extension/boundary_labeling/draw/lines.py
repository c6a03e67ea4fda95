"""Writing a text's lines as SVG, and putting them in place."""

from __future__ import annotations

from .. import limits
from ..callouts import markup
from ..read.look import Look
from ..read.texts import SCRIPT_SIZE, anchor_for, read_words, versions
from ..store import marks
from ..svg import text
from ..svg.css import set_property
from ..svg.document import SODIPODI, XML_SPACE, Document, Element, describe, put, tag
from ..svg.tree import Node

ALIGN = {"start": "start", "middle": "center", "end": "end"}
#: How far a subscript and a superscript stand below the baseline, in ems.
_DROP = {"": 0.0, "sub": 0.18, "sup": -0.33}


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
        put(span, "font-size", face.script and SCRIPT_SIZE)
        put(span, "font-style", "italic" * face.italic)


def position(node: Node, look: Look, x: float, y: float, alignment: str) -> None:
    """Put the first baseline at y and the others under it, with their `alignment` at x."""
    label, anchor = node.element, anchor_for(alignment, node)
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
        if span.get("font-size") != SCRIPT_SIZE:  # A line may begin with a superscript.
            span.attrib.pop("dy", "")
        span.set("x", look.number(x))
        span.set("y", look.number(y))
        for name in ("text-anchor", "text-align"):
            span.attrib.pop(name, "")
            set_property(span, name, None)


def row_spans(label: Element) -> list[Element]:
    """The spans that begin a line."""
    return [s for s in label if tag(s) == "tspan" and (text.is_line(s) or s.get("x") or s.get("y"))]


def position_versions(node: Node, look: Look, x: float, y: float, alignment: str) -> None:
    """As `position`, for each language. Their middles are level, however many lines each has."""
    if node.tag != "switch":
        position(node, look, x, y, alignment)
        return
    texts = [Node(node.drawing, e, node) for e in versions(node.element).values()]
    counts = [len(read_words(version).splitlines()) for version in texts]
    for version, count in zip(texts, counts):
        position(
            version, look, x, y + (counts[-1] - count) * text.line_height(version) / 2, alignment
        )
