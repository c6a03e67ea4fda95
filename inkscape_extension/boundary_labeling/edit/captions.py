"""Finding the lettering in a selection: texts, outlined words, and what belongs with them."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..store import marks
from ..svg import pathdata, shapes, text
from ..svg.box_index import BoxIndex
from ..svg.document import CAPTION, Document, Element, classes, describe, is_layer, tag, tidy
from ..svg.measuring import text_measurer_for
from ..svg.paint import Painter, geometric_box, is_painted, readable
from ..svg.plane import Box, union
from ..svg.tree import GROUPS, SHAPES, TEXTS, Drawing, Node

#: No label has more letters than this.
_MOST_LETTERS = 300


@dataclass(frozen=True, eq=False)
class Caption:
    """What is read as one label. Its `nodes` are its lines, and perhaps a box round them."""

    nodes: tuple[Node, ...]
    box: Box
    em: float
    wording: str
    boxed: bool = False

    @property
    def name(self) -> str:
        return describe(self.nodes[0].element, self.wording)


class Selection(NamedTuple):
    captions: list[Caption]
    #: The shapes and pictures.
    others: list[Node]


def sort_out(drawing: Drawing, selection: Sequence[Element], estimate: bool = False) -> Selection:
    """Split a selection into captions and shapes. What is labelled already is left out."""
    pieces = {
        piece.element: piece for element in selection for piece in _pieces(drawing.node(element))
    }
    # A group and its member may both be selected.
    nodes = [n for e, n in pieces.items() if not any(a in pieces for a in e.iterancestors())]
    lettering = [node for node in nodes if is_text(node) or is_outlined(node)]
    measurer = text_measurer_for(estimate)
    measurer.prepare(leaf for node in lettering for leaf in node.leaves())
    captions = [
        Caption((node,), box, _em(node, box), wording_of(node))
        for node in lettering
        if (box := readable(Painter(measurer, 1e-4 * drawing.page.box.size).box, node))
        and _em(node, box) > 0
    ]
    others = set(nodes) - set(lettering)
    return Selection(captions, [n for n in nodes if n in others and n.tag not in TEXTS])


def _pieces(node: Node) -> Iterator[Node]:
    ours = (marks.OUTPUT, marks.LABEL, marks.POINT, marks.REPLACED)
    if not node.shown or any(marks.inherits(node.element, token) for token in ours):
        return
    if node.tag in GROUPS and not (is_text(node) or is_outlined(node)):
        for element in node.members:
            yield from _pieces(node.drawing.node(element))
    else:
        yield node


def is_text(node: Node) -> bool:
    """A switch holds one text in several languages, and a clone may show a text."""
    if node.tag not in (*TEXTS, "switch", "use"):
        return False
    leaves = list(node.leaves())
    if any(leaf.tag not in TEXTS for leaf in leaves):
        return False
    # Plotters lay a transparent text over their strokes, only to make them searchable.
    return any(leaf.opacity > 0 for leaf in leaves) and bool(readable(text.wording, node))


def wording_of(node: Node) -> str:
    """Inkscape leaves the words on a text that it turns into outlines."""
    return text.wording(node) or tidy(node.element.get("aria-label", ""))


def _em(node: Node, box: Box) -> float:
    sizes = [
        line.size * leaf.matrix.stretch
        for leaf in node.leaves()
        if leaf.tag in TEXTS
        for line in text.lines(leaf)
    ]
    return max(sizes) if sizes else 1.1 * max(row.height for row in _rows(_letters(node)) or [box])


def is_outlined(node: Node) -> bool:
    """Tell whether a path or group is a word in outlines: unlike blots of one colour, in rows."""
    if node.tag not in ("g", "path") or is_layer(node.element):
        return False
    leaves = list(itertools.islice(node.leaves(), _MOST_LETTERS + 1))
    if not 0 < len(leaves) <= _MOST_LETTERS or any(leaf.tag not in SHAPES for leaf in leaves):
        return False
    if node.element.get("aria-label") and node.element.get("role") is None:
        return all(leaf.tag == "path" for leaf in leaves)
    fills = {leaf.style.get("fill", "black") for leaf in leaves}
    if len(fills) > 1 or any(is_painted(n, "stroke") or not is_painted(n, "fill") for n in leaves):
        return False
    if all(leaf.tag not in ("path", "polygon") for leaf in leaves):
        return False
    letters = readable(_letters, node) or []
    rows = _rows(letters)
    shapes_seen = {
        (round(b.width / rows[0].height, 2), round(b.height / rows[0].height, 2)) for b in letters
    }
    return (
        len(shapes_seen) > 1
        and len(rows) <= 4
        and max(row.height for row in rows) < node.drawing.page.box.size / 8
        and all(_is_line_of_type(row, [b for b in letters if row.covers(b)]) for row in rows)
        and all(low.top - high.bottom < high.height for high, low in zip(rows, rows[1:]))
    )


def _letters(node: Node) -> list[Box]:
    """Return the box of each blot, without the holes in it."""
    boxes = [
        pathdata.bounds(leaf.matrix.apply(part.cubics))
        for leaf in node.leaves()
        for part in shapes.subpaths(leaf)
    ]
    boxes = [box for box in boxes if box.height > 0]
    if len(boxes) > 3 * _MOST_LETTERS:
        return []
    return [box for box in boxes if not any(other != box and other.covers(box) for other in boxes)]


def _rows(letters: list[Box]) -> list[Box]:
    """Return the rows from the top down. Dots and accents join the row under them."""
    rows: list[Box] = []
    tallest = max((box.height for box in letters), default=0)
    for box in sorted(letters, key=lambda box: box.top):
        if rows and (box.top < rows[-1].bottom - 0.1 * tallest or rows[-1].height < tallest / 3):
            rows[-1] = rows[-1].joined(box)
        else:
            rows.append(box)
    return rows


def _is_line_of_type(row: Box, letters: list[Box]) -> bool:
    """Letters stand side by side, most of them on one baseline."""
    tall = sorted(box for box in letters if box.height > 0.4 * row.height)
    if len(tall) < max(2, len(letters) / 2):
        return False
    baseline = statistics.median_low(box.bottom for box in tall)
    standing = sum(abs(box.bottom - baseline) < 0.06 * row.height for box in tall)
    gaps = [(after.left - before.right) / row.height for before, after in zip(tall, tall[1:])]
    return (
        standing > len(tall) / 2
        and -0.3 < min(gaps) <= max(gaps) < 1.5
        and statistics.median(box.width for box in tall) < 1.2 * row.height
    )


def line_gap(one: Caption, other: Caption) -> float | None:
    """Return the space between two texts in ems, if they read on as one label."""
    a, b, em = one.box, other.box, one.em
    if abs(other.em - em) > 0.12 * em or _parent(one) is not _parent(other):
        return None
    if len({_face(node) for node in (*one.nodes, *other.nodes)}) > 1:
        return None
    across = max(a.left - b.right, b.left - a.right) / em
    down = max(a.top - b.bottom, b.top - a.bottom) / em
    if down < -0.4:
        return across if across < 0.6 else None
    offsets = (a.left - b.left, a.right - b.right, a.centre[0] - b.centre[0])
    return down if down < 0.75 and min(map(abs, offsets)) < 0.5 * em else None


def is_set_alike(one: Caption, other: Caption) -> bool:
    """Tell whether two captions have one size and face of type, and both or neither a box."""
    same_size = abs(other.em - one.em) <= 0.12 * one.em
    return same_size and one.boxed == other.boxed and _face(one.nodes[0]) == _face(other.nodes[0])


def _face(node: Node) -> tuple[str, str]:
    leaf = next(node.leaves())
    leaf = text.lines(leaf)[0].runs[0][1] if leaf.tag in TEXTS and text.lines(leaf) else leaf
    return leaf.style.get("font-weight", "normal"), leaf.style.get("fill", "black")


def joined(captions: Sequence[Caption]) -> Caption:
    """Make one caption of several lines or words."""
    first, *rest = sorted(captions, key=lambda caption: caption.box.centre[1])
    rows = [[first]]
    for caption in rest:
        if caption.box.centre[1] < rows[-1][0].box.bottom:
            rows[-1].append(caption)
        else:
            rows.append([caption])
    rows = [sorted(row, key=lambda caption: caption.box.left) for row in rows]
    wording = tidy("\n".join(" ".join(caption.wording for caption in row) for row in rows))
    nodes = tuple(node for row in rows for caption in row for node in caption.nodes)
    return Caption(nodes, union(c.box for c in captions) or first.box, first.em, wording)


def with_boxes(captions: list[Caption], others: list[Node]) -> list[Caption]:
    """Return the captions, each with the box or balloon that fits snugly round it, if any."""
    outlines = {n: box for n in others if _is_closed(n) and (box := readable(geometric_box, n))}
    outline_index = BoxIndex(outlines)
    text_index = BoxIndex({caption: caption.box for caption in captions})
    # For each of the given captions, this holds the one that it is now a part of.
    whole = {caption: caption for caption in captions}
    boxed = []
    for node, box in sorted(outlines.items(), key=lambda pair: pair[1].size):
        texts = text_index.meeting(box)
        near = dict.fromkeys(whole[caption] for caption in texts)
        held = [caption for caption in near if box.grown(0.2 * caption.em).covers(caption.box)]
        if not held or len(held) > 4 or not _reads_on(held):
            continue
        inner = joined(held)
        spare_width, spare_height = box.width - inner.box.width, box.height - inner.box.height
        is_snug = spare_width < 4 * inner.em and spare_height < 2.5 * inner.em
        is_crowded = any(
            other is not node and other not in inner.nodes and box.covers(outlines[other])
            for other in outline_index.meeting(box)
        )
        if is_snug and not is_crowded and _lifted(node.element).getparent() is _parent(inner):
            nodes = (*inner.nodes, node)
            boxed.append(Caption(nodes, box.joined(inner.box), inner.em, inner.wording, True))
            whole.update({caption: boxed[-1] for caption in texts if whole[caption] in held})
    current = set(whole.values())
    return [caption for caption in (*captions, *boxed) if caption in current]


def _is_closed(node: Node) -> bool:
    """Tell whether the node is one simple, closed outline."""
    parts = readable(shapes.subpaths, node) if node.tag in SHAPES else None
    if not parts or len(parts) > 1 or not 1 < len(parts[0].cubics) <= 16:
        return False
    vertices = parts[0].vertices
    return bool(abs(vertices[0] - vertices[-1]).max() <= 1e-3 * Box.around(vertices).size)


def _reads_on(captions: list[Caption]) -> bool:
    ordered = sorted(captions, key=lambda caption: caption.box.top)
    return all(line_gap(*pair) is not None for pair in zip(ordered, ordered[1:]))


def _parent(caption: Caption) -> Element | None:
    return _lifted(caption.nodes[0].element).getparent()


def _lifted(element: Element) -> Element:
    """Exporters wrap single objects in groups. Such a group stands for its object."""
    while (parent := element.getparent()) is not None and _holds_only(parent, [element]):
        element = parent
    return element


def _holds_only(group: Element, members: list[Element]) -> bool:
    drawn = (child for child in group if tag(child) not in ("", "title", "desc"))
    plain = tag(group) == "g" and not is_layer(group) and not set(marks.ROLES) & set(classes(group))
    return plain and set(itertools.islice(drawn, len(members) + 1)) == set(members)


def as_one(document: Document, caption: Caption) -> Element:
    """Return the element that holds just the caption. A group is made if there is none."""
    if len(caption.nodes) == 1:
        return caption.nodes[0].element
    members = [_lifted(node.element) for node in caption.nodes]
    parent = members[0].getparent()
    assert parent is not None
    if _holds_only(parent, members):
        return parent
    members.sort(key=parent.index)
    group = document.make("g", {"id": next(document.free_ids(CAPTION))}, parent)
    members[-1].addnext(group)
    group.extend(members)
    return group
