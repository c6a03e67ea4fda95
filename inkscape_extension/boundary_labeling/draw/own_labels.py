"""What is done to the user's own labels, besides moving them. All but rewording is reversible."""

from __future__ import annotations

from ..callouts.languages import Wording
from ..callouts.line_breaks import wrap_lines
from ..options import AUTO, px
from ..read.look import Look
from ..read.texts import alignment_of, anchor_for, fresh_node, only_texts, slant, texts_in, versions
from ..store import marks
from ..store.reversible import is_changed, restore, set_attribute, set_style
from ..svg import text
from ..svg.css import Style
from ..svg.document import Document, Element, add_class, classes, describe, put, remove_class
from ..svg.plane import Box, Point
from ..svg.tree import Node
from . import lines
from .versions import add_version


def hide(label: Element) -> None:
    set_style(label, {"display": "none"})


def show(label: Element) -> None:
    set_style(label, {"display": ""})


def spell_out_font(label: Node) -> None:
    """Write down the size and font that Inkscape shows. Browsers have other defaults."""
    for leaf in texts_in(label):
        for span in list(text.spans(leaf)):
            set_style(span.element, label.drawing.cascade.font_shield(span.element))
        spans = [span for line in text.lines(leaf) for _, span in line.runs]
        if not all(span.font_size_stated for span in spans):
            set_style(leaf.element, {"font-size": f"{leaf.font_size:.6g}px"})
        if not all("font-family" in span.style for span in spans):
            set_style(leaf.element, {"font-family": "sans-serif"})


def paint(label: Node, style: Style) -> None:
    """Give every letter this style, whatever its spans say."""
    for leaf in texts_in(label):
        for span in list(text.spans(leaf)):
            set_style(
                span.element, {k: v for k, v in style.items() if span is leaf or k in span.declared}
            )


def apply_options(label: Node, look: Look) -> list[str]:
    """Set it in the font, size and colour that the user asked for. Return warnings."""
    options, style = look.options, {}
    if "font" in options.given:
        style.update({"font-family": options.font.strip(), "-inkscape-font-specification": ""})
    if options.given.get("text_color", AUTO) != AUTO:
        style["fill"] = options.text_color
    resized = px(options.font_size) is not None or look.is_shrunk
    if not style and not resized:
        return []
    if not (texts := only_texts(label)):
        return [
            f"Label {describe(label.element, text.wording(label))} keeps its own font, size and "
            "colour, as it is not plain lines of text. Restyle it by hand."
        ]
    if resized:
        _resize(texts, look)
    paint(label, style)
    return []


def _resize(texts: list[Node], look: Look) -> None:
    """Scale about the start of the first line, so that the text keeps its proportions."""
    first = next((line for leaf in texts for line in text.lines(leaf)), None)
    size = first.size * first.node.matrix.stretch if first else 0
    if first and size and abs(look.em / size - 1) > 1e-4:
        origin = first.node.matrix.point(first.x, first.y)
        for leaf in texts:
            _scale(leaf, leaf.matrix.inverse().point(*origin), look.em / size)


def _scale(leaf: Node, origin: Point, factor: float) -> None:
    for span in list(text.spans(leaf)):
        style = {}
        if span is leaf or "font-size" in span.declared:
            style["font-size"] = f"{span.font_size * factor:.6g}px"
        if span.declared.get("line-height", "").endswith("px"):
            style["line-height"] = f"{text.line_height(span) * factor:.6g}px"
        for name, centre in zip(("x", "y", "dx", "dy"), (*origin, 0, 0)):
            written = span.element.get(name, "0" if span is leaf and centre else "")
            places = [span.length(name, 0, part) for part in written.replace(",", " ").split()]
            scaled = (f"{centre + (place - centre) * factor:.8g}" for place in places)
            set_attribute(span.element, name, " ".join(scaled))
        set_style(span.element, style)


def flush(label: Node, box: Box, alignment: str) -> None:
    """Hold every line, in every language, by this edge of the label's box.

    One line that we have not touched is left alone: it has no ragged edge, and its width is known.
    """
    texts = only_texts(label)
    rows = [_rows(leaf) for leaf in texts]
    if not texts or not all(rows) or any(slant(leaf) or leaf.matrix.a < 0 for leaf in texts):
        return
    if sum(map(len, rows)) == 1 and not is_changed(texts[0].element):
        return
    if not _are_stacked(texts, rows):
        return
    edge = {"left": box.left, "middle": box.centre[0], "right": box.right}[alignment]
    for leaf in texts:
        x = f"{leaf.matrix.inverse().point(edge, box.centre[1])[0]:.8g}"
        for span in list(text.spans(leaf)):
            if span is leaf or span.element.get("x") or text.is_line(span.element):
                anchor = anchor_for(alignment, span)
                set_attribute(span.element, "x", x)
                set_style(span.element, {"text-anchor": anchor, "text-align": lines.ALIGN[anchor]})


def _rows(leaf: Node) -> list[text.Line]:
    """Return its lines if each has its own anchor. Letters that are placed singly have none."""
    spans = [span.element for span in text.spans(leaf)]
    if any(len(span.get("x", "").replace(",", " ").split()) > 1 for span in spans):
        return []
    rows = text.lines(leaf)
    # A span that is only shifted goes on from the end of the line before it.
    shifted = [line.node.element for line in rows[1:] if not line.node.element.get("x")]
    return [] if any(span.get("dy") or span.get("dx") for span in shifted) else rows


def _are_stacked(texts: list[Node], rows: list[list[text.Line]]) -> bool:
    """Tell whether no two pieces that are seen together share a line."""
    levels: dict[Element | None, list[tuple[float, float]]] = {}
    for leaf, its_rows in zip(texts, rows):
        version = leaf.element if leaf.parent and leaf.parent.tag == "switch" else None
        levels.setdefault(version, []).extend(
            (leaf.matrix.point(line.x, line.y)[1], line.size * leaf.matrix.stretch)
            for line in its_rows
        )
    stacks = [sorted(stack) for stack in levels.values()]
    return all(b - a > 0.6 * size for s in stacks for (a, size), (b, _) in zip(s, s[1:]))


def _reword(node: Node, wording: str, look: Look) -> None:
    """Give the user's own text another wording, in its own style and place."""
    element = node.element
    first = next(iter(text.lines(node)), text.Line(0, 0, node))
    span_style = first.node.element.get("style") if first.node.element is not element else None
    put(element, "style", ";".join(filter(None, [element.get("style"), span_style])))
    rows = wrap_lines(wording, look.options.wrap)
    lines.write(node.drawing.document, element, rows, first.node.font_size)
    put(element, marks.TEXT, None)
    fresh = fresh_node(node.drawing, element)
    lines.position(fresh, look, lines.Hold(alignment_of(first.node), first.x), first.y)


def reword(label: Node, wording: Wording, look: Look) -> Element:
    """Give a text, or a switch of texts, this wording in each language. Return the label."""
    drawing, element = label.drawing, label.element
    restore(element)
    if label.tag == "text" and any(wording):
        element = _in_switch(drawing.document, element)
    texts = versions(element)
    for code, words in wording.items() if texts else ():
        if code not in texts:
            texts[code] = add_version(element, code)
        _reword(fresh_node(drawing, texts[code]), words, look)
    spell_out_font(fresh_node(drawing, element))
    return element


def _in_switch(document: Document, label: Element) -> Element:
    switch = document.make("switch", {}, label.getparent())
    label.addprevious(switch)
    switch.tail, label.tail = label.tail, None
    switch.append(label)
    add_class(switch, *(token for token in (marks.LABEL, marks.PINNED) if token in classes(label)))
    remove_class(label, marks.LABEL, marks.PINNED)
    put(switch, marks.SITE_ID, label.attrib.pop(marks.SITE_ID, ""))
    return switch
