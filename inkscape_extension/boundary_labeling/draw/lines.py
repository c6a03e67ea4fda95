"""Writing a text's lines as SVG, in a form that every viewer shows alike, and placing them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .. import limits
from ..callouts import markup
from ..read.look import Look
from ..read.texts import anchor_for, read_words, versions
from ..store import marks
from ..svg import text
from ..svg.css import set_property
from ..svg.document import SODIPODI, XML_SPACE, Document, Element, describe, put, tag
from ..svg.tree import Node

ALIGN = {"start": "start", "middle": "center", "end": "end"}
#: The size of a subscript or superscript, and how far each stands below the baseline, in ems.
_SCRIPT_SIZE, _DROP = 0.7, {"": 0.0, "sub": 0.18, "sup": -0.33}
_LINE = {SODIPODI + "role": "line"}


class Hold(NamedTuple):
    """By which of its left, middle and right a text is held, and at which x."""

    alignment: str
    x: float


def write(document: Document, label: Element, lines: list[str], em: float) -> None:
    """Replace what the text says. Spans are never nested, as SVG Translate refuses that."""
    what = f"The text of label {describe(label)} has too many characters"
    limits.enforce(sum(map(len, lines)), limits.LABEL_CHARACTERS, what, "Shorten it.")
    for child in list(label):
        document.remove(child)
    label.text = None
    rows = [markup.runs(markup.characters(line)) for line in lines]
    if len(rows) == 1 and all(face == markup.Face() for _, face in rows[0]):
        label.text = markup.plain(lines[0])
    else:
        for row in rows:
            _write_row(document, label, row or [("", markup.Face())], em)
    # Without this, Inkscape swallows each space that is typed at the end of a line.
    label.set(XML_SPACE, "preserve")
    marks.store_text(label, "\n".join(lines))


def _write_row(document: Document, label: Element, row: list[markup.Run], em: float) -> None:
    """Firefox ignores baseline-shift, and CairoSVG takes a font size in percent of the page."""
    drop = 0.0
    for index, (characters, face) in enumerate(row):
        span = document.make("tspan", {} if index else _LINE, label)
        span.text = characters
        if step := _DROP[face.script] - drop:
            span.set("dy", f"{step * em:.4g}")
        drop = _DROP[face.script]
        put(span, "font-size", face.script and f"{_SCRIPT_SIZE * em:.4g}")
        put(span, "font-style", "italic" * face.italic)


def baseline(line: text.Line) -> float:
    """Return the line's baseline, even if it begins with a subscript or superscript."""
    first = line.runs[0][1]
    return (
        line.y - first.length("dy") if first is line.node and _is_script(first.element) else line.y
    )


def _is_script(span: Element) -> bool:
    return tag(span) == "tspan" and "font-size" in span.attrib and "dy" in span.attrib


def safe_alignment(version: Node) -> str | None:
    """Return the only alignment at which all viewers show this text in place, if there is one.

    LibreOffice, CairoSVG and resvg take the start of a right-to-left text to be its left. The first
    two also align each span of a line by itself, which tears the line apart.
    """
    if version.style.get("direction") == "rtl":
        return "middle"
    spans = [span for span in version.element if tag(span) == "tspan"]
    return "left" if len(spans) > len(_row_spans(version.element)) else None


def position(node: Node, look: Look, hold: Hold, y: float) -> None:
    """Put the first baseline at y, and the others under it."""
    label, anchor, x = node.element, anchor_for(hold.alignment, node), look.number(hold.x)
    label.set("x", x)
    label.set("y", look.number(y))
    label.attrib.pop("text-anchor", "")
    set_property(label, "text-align", None)
    set_property(label, "text-anchor", anchor)
    rows, has_begun = _row_spans(label), bool((label.text or "").strip())
    if rows:
        set_property(label, "text-align", ALIGN[anchor])
    for span in rows:
        if has_begun:
            parts = text.spans(Node(node.drawing, span, node))
            y += max(map(text.line_height, (node, *parts)))
        has_begun = True
        if not _is_script(span):
            span.attrib.pop("dy", "")
        span.set("x", x)
        span.set("y", look.number(y))
        for name in ("text-anchor", "text-align"):
            span.attrib.pop(name, "")
            set_property(span, name, None)


def _row_spans(label: Element) -> list[Element]:
    """Return the spans that begin a line."""
    spans = (span for span in label if tag(span) == "tspan")
    return [span for span in spans if text.is_line(span) or span.get("x") or span.get("y")]


def version_nodes(label: Node) -> dict[str, Node]:
    """Return the text for each language."""
    if label.tag != "switch":
        return dict.fromkeys(versions(label.element), label)
    return {code: Node(label.drawing, e, label) for code, e in versions(label.element).items()}


def position_versions(label: Node, look: Look, holds: Mapping[str, Hold], y: float) -> None:
    """Position the text for each language. Their middles are level, however many lines each has.

    A language that is not in `holds` starts at 0, which is where labels are measured.
    """
    texts = version_nodes(label)
    counts = [len(read_words(version).splitlines()) for version in texts.values()]
    for (code, version), count in zip(texts.items(), counts):
        top = y + (counts[-1] - count) * text.line_height(version) / 2
        position(version, look, holds.get(code, Hold("left", 0.0)), top)
