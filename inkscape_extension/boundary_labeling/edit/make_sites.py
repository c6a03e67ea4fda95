"""Making sites from texts: typed on their parts, or selected together with them."""

from __future__ import annotations

from collections.abc import Sequence

from ..draw.prepare.dots import tie_dots
from ..draw.prepare.new_dots import add_dots
from ..errors import InputError
from ..phrases import counted, listed
from ..read.hit_testing import HitTester
from ..store import marks
from ..svg.document import Document, Element, add_class, describe, is_layer
from ..svg.paint import geometric_box
from ..svg.plane import Point
from ..svg.text import is_line
from ..svg.tree import GROUPS, SHAPES, TEXTS, Drawing, Node
from .captions import Caption, is_outlined, is_text, sort_out, with_boxes
from .line_ends import has_own_arrowhead
from .own_texts import clicked
from .remarks import Remarks
from .strokes import strokes_of


def attach(document: Document, label: Element, sites: Sequence[Element]) -> None:
    add_class(label, marks.LABEL)
    marks.bind(label, [document.identify(site, document.free_ids("bl-site-")) for site in sites])


def from_typed(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Each text becomes the label of a new site, where the user clicked to type it."""
    names, doubtful, _ = _names(drawing, selection, estimate=True)
    points = {name: clicked(name.nodes[0]) or name.box.centre for name in names}
    return _add_sites(drawing, points, doubtful, leave_astray=True)


def from_texts(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Each text becomes the label of a new site at its centre."""
    names, doubtful, with_artwork = _names(drawing, selection, estimate=False)
    return _add_sites(drawing, {name: name.box.centre for name in names}, doubtful, with_artwork)


def _add_sites(
    drawing: Drawing, points: dict[Caption, Point], doubtful: list[Caption], leave_astray: bool
) -> Remarks:
    hit_tester, warnings = HitTester(drawing), []
    astray = [name for name, point in points.items() if not _is_on_part(hit_tester, point, name.em)]
    if leave_astray and 0 < len(astray) < len(points):
        points = {name: point for name, point in points.items() if name not in astray}
        warnings.append(
            f"Left {counted(len(astray), 'text')} in place, on blank paper: {_listed(astray)}. "
            "To make a name of one, move it onto its part, or select it alone."
        )
    elif astray and hit_tester.leaves:
        warnings.append(
            f"There is only blank paper at {_listed(astray)}. Drag each dot onto its part."
        )
    if doubtful := [name for name in doubtful if name in points]:
        warnings.append(
            "These texts were taken as names, but may be the artwork's own lettering: "
            f"{_listed(doubtful)}. If so, undo, and select only the names."
        )
    dots = add_dots(drawing, [(point, name.wording) for name, point in points.items()])
    for name, dot in zip(points, dots):
        attach(drawing.document, name.nodes[0].element, [dot])
    tie_dots(Drawing(drawing.document), dots, identify=True)
    return Remarks(f"Made {counted(len(dots), 'site')}: {_listed(list(points))}.", warnings)


def _is_on_part(hit_tester: HitTester, point: Point, em: float) -> bool:
    """A line with an arrow at each end is a dimension, and no part."""
    return any(
        not any(all(has_own_arrowhead(line, end) for end in line.ends) for line in strokes_of(leaf))
        for leaf in hit_tester.near(point, em / 2)
    )


def _names(
    drawing: Drawing, selection: list[Element], estimate: bool
) -> tuple[list[Caption], list[Caption], bool]:
    """Return the texts that are meant as names: not the artwork's lettering, if there are others.

    With them come those that may be lettering all the same, and whether artwork is selected too.
    """
    captions, others = sort_out(drawing, selection, estimate)
    if not captions:
        if others:
            raise InputError(
                f"Object {describe(others[0].element)} is a shape, not a text. Click a part with "
                "the Text tool, type its name, and select that."
            )
        raise InputError("No new text is selected. Select texts that lie on the parts they name.")
    picked = set(selection)
    # Among artwork, outlines are more likely to be a logo or a pattern than a name.
    typed = [
        c for c in captions if not others or is_text(c.nodes[0]) or c.nodes[0].element in picked
    ]
    loose = [caption for caption in typed if not _is_in_artwork(caption.nodes[0])]
    names = [c for c in typed if c in loose or c.nodes[0].element in picked] or typed or captions
    flat = any(node.tag in SHAPES and not _is_in_artwork(node) for node in others)
    flat = flat and not _were_typed_last(names, others)
    return names, [name for name in names if flat or name not in loose], bool(others)


def _were_typed_last(names: list[Caption], artwork: list[Node]) -> bool:
    """Tell whether the texts look freshly typed in Inkscape: alike, and on top of all else."""
    texts = [name.nodes[0] for name in names]
    styles = {
        (text.font_size, text.style.get("font-family"), text.style.get("fill")) for text in texts
    }
    if len(styles) > 1 or not all(any(map(is_line, text.element)) for text in texts):
        return False
    order = {element: k for k, element in enumerate(texts[0].drawing.document.root.iter())}
    topmost = max(order.get(node.element, 0) for node in artwork)
    return all(order.get(text.element, 0) > topmost for text in texts)


def _is_in_artwork(node: Node) -> bool:
    """Tell whether it is grouped with shapes. A typed name lands in the layer itself."""
    groups = [n for n in node.lineage() if n.tag in GROUPS and n.parent and n is not node]
    outermost = next((n for n in reversed(groups) if not is_layer(n.element)), None)
    return outermost is not None and not _is_all_lettering(outermost)


def _is_all_lettering(node: Node) -> bool:
    if node.tag in TEXTS or marks.inherits(node.element, marks.POINT) or is_outlined(node):
        return True
    return node.tag in GROUPS and all(map(_is_all_lettering, node.children()))


def _listed(captions: list[Caption]) -> str:
    return listed([caption.name for caption in captions])


def from_pairs(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Each shape becomes a site, with the nearest text as its label. One text may serve several."""
    boxes = {node: box for e in selection if (box := geometric_box(node := drawing.node(e)))}
    texts = [node for node in boxes if _is_label(node)]
    if len(texts) == len(boxes) == 2:
        # Of two texts, one is the artwork's: the label is a text proper, or was selected last.
        texts = [max(reversed(texts), key=lambda node: node.tag in TEXTS)]
    parts = [node for node in boxes if node not in texts]
    if not parts or len(texts) not in (1, len(parts)):
        raise InputError(
            f"The selection has {counted(len(parts), 'shape')} and {counted(len(texts), 'text')}. "
            "Select a text and the shapes that it names, or as many of each."
        )
    served: dict[Node, list[Node]] = {texts[0]: parts} if len(texts) == 1 else {}
    pairs = [(part, label) for part in parts for label in texts]
    for part, label in sorted(pairs, key=lambda p: boxes[p[1]].distance(boxes[p[0]].centre)):
        if label not in served and [part] not in served.values():
            served[label] = [part]
    for label, own in served.items():
        for part in own:
            add_class(part.element, marks.SITE, marks.WHOLE)
        attach(drawing.document, label.element, [part.element for part in own])
    return Remarks(f"Made {counted(len(parts), 'site')}.")


def _is_label(node: Node) -> bool:
    """A label is a text, perhaps grouped with its box. A part with lettering on it is none."""
    if is_text(node) or _is_all_lettering(node):
        return True
    if not any(leaf.tag in TEXTS for leaf in node.leaves()):
        return False
    captions, others = sort_out(node.drawing, [node.element])
    framed = {piece for caption in with_boxes(captions, others) for piece in caption.nodes}
    return framed.issuperset(others)
