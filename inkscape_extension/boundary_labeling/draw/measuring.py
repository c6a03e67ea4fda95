"""The box that each label takes up, in all its languages at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from ..callouts.widths import MIDDLE
from ..options import side_list
from ..read.figure import Figure
from ..read.texts import slant, versions
from ..svg import text
from ..svg.paint import Painter, geometric_box, is_painted
from ..svg.plane import Box, Point, union
from ..svg.tree import SHAPES, TEXTS, Node
from .figure_texts import FigureTexts
from .label_text import LabelText
from .legend import legend_size
from .lines import baseline

#: Up to this many characters, numbers have balloons of one size.
_USUAL_NUMBER = 3


def texts_to_measure(figures: Mapping[Figure, FigureTexts]) -> Iterator[Node]:
    for texts in figures.values():
        for label in _with_breaks(texts):
            yield from label.node.leaves(languages=True)


def _with_breaks(texts: FigureTexts) -> list[LabelText]:
    return [one for label in texts.labels for one in (label, *label.other_breaks)]


def measure_labels(figures: Mapping[Figure, FigureTexts], measure: text.Measure) -> None:
    """Give each label its box. One whose text was deleted has none, and its site is blank."""
    for texts in figures.values():
        for label in texts.callouts.values():
            label.own_outline = _own_outline(label.node)
        boxes = {label: _body(label, measure) for label in _with_breaks(texts)}
        for label, box in boxes.items():
            label.box = box or label.box
        for site in [site for site, label in texts.callouts.items() if not boxes[label]]:
            del texts.callouts[site]
            texts.blank.append(site)
        if texts.look.has_balloons:
            _add_balloons(list(dict.fromkeys(texts.callouts.values())), texts.look.em)
        _find_slants(texts, measure)
        for label in texts.callouts.values() if texts.look.options.box else ():
            for one in (label, *label.other_breaks):
                one.has_plate = not (label.balloon or label.ends or label.has_own_ground)
        for other in figures.values():
            other.taken += _pinned_in_legend(texts)


def _pinned_in_legend(texts: FigureTexts) -> list[Box]:
    """Return the boxes of a pinned legend and of pinned rows, with room for their numbers."""
    legend, em = texts.legend, texts.look.em
    if legend is None:
        return []
    rows = [entry.box.grown(3 * em, 0) for entry in legend.entries.values() if entry.pinned]
    if legend.corner is None:
        return rows
    return [*rows, Box.sized(*legend.corner, *legend_size(legend, texts.numbering, texts.look))]


def _own_outline(label: Node) -> str:
    """Return "box" or "circle" if the label is texts inside such a shape, and else nothing."""
    leaves = list(label.leaves())
    middles = [box.centre for leaf in leaves if leaf.tag in TEXTS and (box := geometric_box(leaf))]
    for leaf in leaves if middles else ():
        is_drawn = leaf.tag in SHAPES and (is_painted(leaf, "stroke") or is_painted(leaf, "fill"))
        box = geometric_box(leaf) if is_drawn else None
        if box and all(map(box.surrounds, middles)):
            is_round = leaf.tag in ("circle", "ellipse") and math.isclose(
                box.width, box.height, rel_tol=0.05
            )
            return "circle" if is_round else "box"
    return ""


def _body(label: LabelText, measure: text.Measure) -> Box | None:
    node = label.node
    leaves = list(node.leaves(languages=True))
    if not all(map(text.is_plain, leaves)):
        painter = Painter(measure, node.drawing.page.box.size * 1e-4)
        box = union(map(painter.box, (node, *leaves) if node.tag == "switch" else (node,)))
        if label.own_outline:
            return box
        return box and box.grown(0, min(box.width, box.height) / 20)
    boxes = [(leaf, box) for leaf in leaves if (box := _lines_box(leaf, measure))]
    if label.typeset:
        # Its anchor is at 0, on whichever side the renderer takes right-to-left text to start.
        boxes = [(leaf, b._replace(left=0, right=max(b.right, b.width))) for leaf, b in boxes]
        codes = {element: code for code, element in versions(label.element).items()}
        label.widths = {
            codes.get(leaf.element, ""): box.width
            for leaf, box in boxes
            if not _is_estimated(leaf, measure)
        }
    return union(leaf.matrix.box(box) for leaf, box in boxes)


def _is_estimated(leaf: Node, measure: text.Measure) -> bool:
    return measure(leaf) == text.estimated_box(leaf)


def _lines_box(leaf: Node, measure: text.Measure) -> Box | None:
    """Return a box in the text's own coordinates, centred on its lines, whatever its letters."""
    ink, lines = measure(leaf), text.lines(leaf)
    if ink is None or not lines:
        return None
    size = max(line.size for line in lines)
    first, last = min(map(baseline, lines)), max(map(baseline, lines))
    middle = (first + last) / 2 - MIDDLE * size
    half = max((last - first) / 2 + 0.58 * size, middle - ink.top, ink.bottom - middle)
    # Steps keep labels of one kind equally high, although their ink is not.
    half = -(-round(half / size, 4) // 0.005) * 0.005 * size if size else half
    return Box(ink.left, middle - half, ink.right, middle + half)


def _add_balloons(labels: list[LabelText], em: float) -> None:
    needed = {one: max(one.box.width + 0.65 * em, 1.35 * one.box.height) for one in labels}
    short = [needed[one] for one in labels if len(text.wording(one.node)) <= _USUAL_NUMBER]
    usual = max(short, default=0.0)
    for label in labels:
        label.balloon = max(needed[label], usual)
        x, y = label.box.centre
        label.box = Box(x, y, x, y).grown(label.balloon / 2)


def _find_slants(texts: FigureTexts, measure: text.Measure) -> None:
    """Texts with one slant, in a row above or below the figure, lean over each other."""
    callouts = list(texts.callouts.values())
    for label in callouts:
        label.ends = (
            ()
            if label.typeset or label.balloon or label.own_outline
            else _ends(label.node, measure)
        )
    angles = {
        round(slant(next(one.node.leaves(languages=True))), 2) if one.ends else 0
        for one in callouts
    }
    chosen = side_list(texts.look.options.sides)
    sides = {side for site in texts.callouts for side in site.held or chosen}
    for label in callouts:
        label.leans = len(angles) == 1 and bool(label.ends) and sides <= {"top", "bottom"}


def _ends(label: Node, measure: text.Measure) -> tuple[Point, ...]:
    """Return the middles of the two short edges of a text that is neither level nor upright."""
    leaves = list(label.leaves(languages=True))
    if (
        len(leaves) != 1
        or not text.is_plain(leaves[0])
        or abs(math.sin(2 * slant(leaves[0]))) < 0.2
    ):
        return ()
    box = _lines_box(leaves[0], measure)
    return tuple(leaves[0].matrix.point(x, box.centre[1]) for x in box[::2]) if box else ()
