"""Making a label of ours, or bringing the one from the last run up to date."""

from __future__ import annotations

from ..callouts import markup
from ..callouts.languages import Wording, needs_direction
from ..callouts.line_breaks import narrower_wraps, wrap_lines
from ..callouts.names import plain_name
from ..read.look import Look
from ..read.texts import (
    LANGUAGE,
    alignment_of,
    fresh_node,
    has_styled_spans,
    is_retyped,
    read_words,
    versions,
)
from ..store import marks, styles
from ..svg import text, values
from ..svg.css import Style
from ..svg.document import XML_SPACE, Element, classes, put, tag
from ..svg.plane import Matrix
from ..svg.tree import Drawing, Node
from . import lines
from .label_text import HIDDEN_FROM_READERS, LabelText
from .lines import Hold
from .versions import add_version, duplicate, sort_versions

#: Attributes are written in this order, so that a second run changes no byte.
_ORDER = (
    *("id", "class", marks.SITE_ID, LANGUAGE, "x", "y", "style"),
    *(XML_SPACE, marks.TEXT, styles.GIVEN_STYLE, "transform"),
)


def generated_label(drawing: Drawing, element: Element, wording: Wording, look: Look) -> LabelText:
    """Say `wording` in this element, or in a switch that takes its place."""
    element.attrib.pop(HIDDEN_FROM_READERS, "")
    node = fresh_node(drawing, element)
    texts = [fresh_node(drawing, e) for e in versions(element).values()]
    if not texts or not all(map(text.is_plain, texts)):
        return LabelText(drawing, element, look, typeset=False, generated=True)
    pinned = marks.PINNED in classes(element)
    holds, y = _where_it_stands(node, list(wording)) if pinned else ({}, 0.0)
    element = _with_versions(node, list(wording))
    typeset = not pinned and _is_our_transform(element.get("transform", ""))
    if typeset:
        put(element, "transform", None)
    for code, version in versions(element).items():
        is_edited = _holds_edits(fresh_node(drawing, version), wording[code])
        shield = drawing.cascade.font_shield(version, own=False)
        styles.restyle(version, {**shield, **look.text_style, **_direction(node, wording[code])})
        if not is_edited:
            rows = _rows(version, wording[code], look, pinned)
            lines.write(drawing.document, version, rows, fresh_node(drawing, version).font_size)
    lines.position_versions(fresh_node(drawing, element), look, holds, y)
    for written in {element, *versions(element).values()}:
        _sort_attributes(written)
    return LabelText(drawing, element, look, typeset, generated=True)


def _where_it_stands(label: Node, codes: list[str]) -> tuple[dict[str, Hold], float]:
    """Return how each language is held, and the first baseline. A new one is held as the last."""
    firsts = {code: text.lines(one)[:1] for code, one in lines.version_nodes(label).items()}
    starts = {code: first[0] for code, first in firsts.items() if first}
    if not starts:
        return {}, 0.0
    last = list(starts.values())[-1]
    starts = {code: starts.get(code, last) for code in codes}
    holds = {code: Hold(alignment_of(line.node), line.x) for code, line in starts.items()}
    return holds, lines.baseline(last)


def _rows(version: Element, words: str, look: Look, pinned: bool) -> list[str]:
    """A pinned label keeps the line breaks that it had when it was pinned."""
    had = marks.stored_text(version)
    if pinned and markup.one_line(had) == markup.one_line(words) and "<" not in words:
        return had.splitlines()
    return wrap_lines(words, look.options.wrap)


def _holds_edits(version: Node, words: str) -> bool:
    """Tell whether it says these words already, as the user typed or styled them."""
    edited = is_retyped(version) or has_styled_spans(version.element)
    return edited and plain_name(read_words(version)) == plain_name(words)


def _with_versions(label: Node, codes: list[str]) -> Element:
    """Return the label as one text, or as a switch with a text for each language."""
    document, element = label.drawing.document, label.element
    if tag(element) == "text" and len(codes) > 1:
        switch = document.make("switch", {}, element.getparent())
        _pass_identity(element, switch)
        switch.append(element)
        element = switch
    for code in codes:
        if code not in versions(element):
            add_version(element, code)
    texts = versions(element)
    for code in texts.keys() - codes:
        document.remove(texts[code])
    if tag(element) == "switch":
        sort_versions(element)
    if tag(element) == "switch" and len(codes) == 1:
        element.addprevious(texts[""])
        _pass_identity(element, texts[""])
        document.remove(element)
        element = texts[""]
    if name := element.get("id"):
        document.ids[name] = element
    return element


def _pass_identity(source: Element, target: Element) -> None:
    for name in ("id", "class", marks.SITE_ID, "transform"):
        put(target, name, source.attrib.pop(name, ""))


def _direction(label: Node, words: str) -> Style:
    """State the direction only where it matters, since some viewers then misplace the text."""
    if needs_direction(markup.plain(words)):
        return {"direction": "rtl"}
    inherited = label.drawing.node(label.drawing.document.root).style.get("direction")
    return {"direction": "ltr"} if inherited == "rtl" else {}


def _is_our_transform(transform: str) -> bool:
    """Tell whether it is a shift or our quarter turn. Any other is the user's styling."""
    matrix = values.transform(transform)
    return matrix.is_translation or (Matrix.rotation(90) @ matrix).is_translation


def _sort_attributes(element: Element) -> None:
    attributes = dict(element.items())
    element.attrib.clear()
    for name in (*_ORDER, *attributes):
        put(element, name, attributes.get(name))


def with_other_breaks(label: LabelText, wording: Wording) -> list[LabelText]:
    """Return copies of a label in narrower settings, to be measured beside it."""
    drawing, look = label.drawing, label.look
    texts = [fresh_node(drawing, e) for e in versions(label.element).values()]
    if not label.typeset or any(
        is_retyped(node) or has_styled_spans(node.element) for node in texts
    ):
        return []
    ways = {code: narrower_wraps(words, look.options.wrap) for code, words in wording.items()}
    copies = []
    for index in range(max(map(len, ways.values()))):
        label.element.addnext(copy := duplicate(label.element))
        for code, version in versions(copy).items():
            if ways[code]:
                # A language with fewer ways to break stays in its narrowest.
                rows = ways[code][min(index, len(ways[code]) - 1)]
                lines.write(drawing.document, version, rows, fresh_node(drawing, version).font_size)
        lines.position_versions(fresh_node(drawing, copy), look, {}, 0)
        copies.append(LabelText(drawing, copy, look, typeset=True, generated=True))
    return copies
