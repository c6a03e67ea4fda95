"""Putting right what other programs do to the output."""

from __future__ import annotations

from ..svg import values
from ..svg.css import declarations, inline
from ..svg.document import Document, Element, add_class, classes, put, remove_class, tag, text_of
from ..svg.plane import IDENTITY
from ..svg.tree import Drawing
from . import labels, marks, output
from .styles import GIVEN_STYLE, PLACING


def repair(document: Document) -> None:
    for switch in list(document.root.iter("{*}switch")):
        _undo_wrapping(document, switch)
    _gather_pasted_output(document)
    _rebuild_lost_records(document)


def _undo_wrapping(document: Document, switch: Element) -> None:
    """SVG Translate puts a switch round every text, and copies the text for each language."""
    texts = [child for child in switch if tag(child) == "text"]
    original = next((one for one in texts if "systemLanguage" not in one.attrib), None)
    tokens = [] if original is None else [t for t in classes(original) if t.startswith("bl-")]
    if original is None or not {marks.LABEL, marks.ENTRY, marks.DRAWN} & set(tokens):
        return
    if len(texts) == 1 and not labels.is_generated(original) and marks.DRAWN not in tokens:
        return  # It may be the user's own switch, and does no harm.
    if len(texts) == 1 or {marks.NUMBER, marks.DRAWN} & set(tokens):
        transform = f"{switch.get('transform', '')} {original.get('transform', '')}"
        put(original, "transform", transform.strip())
        switch.addprevious(original)
        document.remove(switch)
        return
    # The switch is the label from now on.
    moved = [marks.SITE_ID, *(["id"] if labels.is_generated(original) else [])]
    moved += [] if switch.get("transform") else ["transform", labels.SHIFT]
    add_class(switch, *tokens)
    for name in moved:
        put(switch, name, original.get(name))
    for one in texts:
        remove_class(one, *tokens)
        for name in moved:
            one.attrib.pop(name, "")
    if "id" in switch.attrib:
        document.ids[switch.get("id", "")] = switch


def _gather_pasted_output(document: Document) -> None:
    """Inkscape pastes and groups into one layer, so pieces of the output may be anywhere.

    A generated text that is the only such piece was taken out on purpose, and is the user's own.
    """
    tokens = (marks.LEADER, marks.DRAWN, marks.NUMBER, marks.ENTRY)
    pieces = [element for token in tokens for element in document.with_class(token)]
    pieces = [
        e for e in pieces if not {marks.PAPER, marks.PLATE} & set(classes(e)) and _is_astray(e)
    ]
    if not pieces:
        return
    texts = [label for label in document.with_class(marks.LABEL) if labels.looks_generated(label)]
    drawing = Drawing(document)
    nodes = [drawing.node(e) for e in dict.fromkeys([*pieces, *texts]) if _is_astray(e)]
    layer = next(iter(output.layers(document)), None)
    layer = output.add_layer(document) if layer is None else layer
    target = drawing.node(layer).inner
    for node in nodes:
        if node.placed and target.determinant:
            if (step := target.inverse() @ node.outer) != IDENTITY:
                transform = f"{values.written(step)} {node.element.get('transform', '')}"
                node.element.set("transform", transform.strip())
            layer.append(node.element)


def _is_astray(piece: Element) -> bool:
    ours = {marks.OUTPUT, marks.DRAWN}
    return marks.OUTPUT not in classes(piece) and not any(
        ours & set(classes(holder)) for holder in piece.iterancestors()
    )


def _rebuild_lost_records(document: Document) -> None:
    """A generated label with no records and no backup still names its site in its id."""
    shown = [e for token in (marks.LABEL, marks.ENTRY) for e in document.with_class(token)]
    for label in filter(labels.is_generated, shown):
        if marks.SITE_ID not in label.attrib:
            marks.bind(label, labels.claimed_sites(label))
        for one in label.iter("{*}text"):
            if GIVEN_STYLE in one.attrib:
                continue
            style = declarations(one.get("style", ""))
            one.set(GIVEN_STYLE, inline({k: v for k, v in style.items() if k not in PLACING}))
            if marks.NUMBER in classes(label):
                marks.store_text(one, text_of(one).strip())
