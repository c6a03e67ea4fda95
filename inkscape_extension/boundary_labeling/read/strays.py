"""Dots that no longer show their part: it is covered, has left them, or is gone.

Such a dot goes to where its part is seen. Where that cannot be done safely, every run names it,
until the user moves it.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container

from ..callouts.type_size import usual_font_size
from ..phrases import listed
from ..store import marks
from ..svg import text
from ..svg.document import Element, classes, describe
from ..svg.paint import readable
from ..svg.plane import Point
from ..svg.render import Renderer
from ..svg.tree import PICTURES, TEXTS, Drawing, Node
from .following import REACH, DotMove, centre_of, dots_in, has_lost_part, part_of
from .hit_testing import HitTester
from .parts import patches


def find_strays(
    drawing: Drawing, renderer: Renderer, left: Container[Element] = ()
) -> tuple[list[DotMove], list[str]]:
    """Return the moves that bring strays back, and warnings. The dots have followed their parts."""
    points = {dot: at for dot in dots_in(drawing, left) if dot.shown and (at := centre_of(dot))}
    if not points:
        return [], []
    hit_tester, page = HitTester(drawing), drawing.page
    em, dots = usual_font_size(page.box, page.px), {dot.element for dot in points}
    parts = {dot: part for dot in points if (part := part_of(dot))}
    lost = [dot for dot in points if has_lost_part(dot)]
    untied = {dot: at for dot, at in points.items() if dot not in parts and dot not in lost}
    gone = listed([describe(dot.element) for dot in lost])
    warnings = [
        f"The part that dot {gone} was on is gone. Drag the dot onto the part that it names, "
        "or use Delete Selected Labels."
    ] * bool(lost)
    warnings += _on_blank_paper(drawing, untied, hit_tester, em)
    strays = {
        dot: points[dot]
        for dot, part in parts.items()
        if not _is_on_top(part, points[dot], hit_tester, dots)
    }
    if not strays:
        return [], warnings
    moves, remarks = _bring_back(drawing, strays, parts, em, renderer)
    return moves, [*warnings, *remarks]


def _is_on_top(part: Node, point: Point, hit_tester: HitTester, dots: set[Element]) -> bool:
    """Judged by outlines, which spares a rendering where nothing has changed."""
    reach = REACH * part.drawing.page.box.size
    for leaf in reversed(hit_tester.near(point, reach)):
        if any(node.element is part.element for node in leaf.lineage()):
            if hit_tester.holds(leaf, point, reach):
                return True
        elif leaf.element not in dots and hit_tester.paints(leaf, point):
            return False
    return False


def _bring_back(
    drawing: Drawing,
    strays: dict[Node, Point],
    parts: dict[Node, Node],
    em: float,
    renderer: Renderer,
) -> tuple[list[DotMove], list[str]]:
    wanted = list(dict.fromkeys(parts[dot] for dot in strays))
    seen = dict(zip(wanted, patches(drawing, wanted, em, renderer, [d.element for d in parts])))
    sharing = Counter(parts.values())
    moves, stuck, brought = [], [], []
    for dot, point in strays.items():
        part, patch = parts[dot], seen[parts[dot]]
        if patch and patch.holds(point):
            continue  # What lies over it is see-through.
        # A table's dot, or one on a picture or among others, means a spot and not the whole object.
        spot = sharing[part] > 1 or marks.ORIGIN in dot.element.attrib
        if patch is None or spot or any(leaf.tag in PICTURES for leaf in part.leaves()):
            stuck.append(dot)
        else:
            inside = patch.inside(centre_of(part) or point, em)
            nearest = min(inside, key=lambda other: math.dist(other, point))
            moves.append(DotMove(dot, part, point, nearest))
            brought.append(dot)
    outcomes = (
        (stuck, "and is left where it was. Drag it onto the part that it names."),
        (brought, "so it was moved to where that is seen."),
    )
    return moves, [_no_longer_shown(dots, parts, outcome) for dots, outcome in outcomes if dots]


def _no_longer_shown(dots: list[Node], parts: dict[Node, Node], outcome: str) -> str:
    first, *others = dots
    names = describe(first.element), describe(parts[first].element)
    also = f" The same goes for {listed([describe(dot.element) for dot in others])}."
    return f"Dot {names[0]} no longer showed object {names[1]}, {outcome}{also if others else ''}"


def _on_blank_paper(
    drawing: Drawing, untied: dict[Node, Point], hit_tester: HitTester, em: float
) -> list[str]:
    """A table or a drawn line may well mean a blank spot, but a typed name was on something."""
    blank = {
        dot.element: point
        for dot, point in untied.items()
        if marks.ORIGIN not in dot.element.attrib
        and marks.LINE not in dot.element.attrib
        and marks.POINT in classes(dot.element)
        and not hit_tester.near(point, em / 2)
    }
    if not blank or not hit_tester.leaves:
        return []
    leaves = drawing.node(drawing.document.root).leaves(marks.apart_from_artwork(drawing))
    lettering = [readable(text.estimated_box, leaf) for leaf in leaves if leaf.tag in TEXTS]
    names = [
        describe(dot)
        for dot, point in blank.items()
        if not any(box and box.distance(point) <= em / 2 for box in lettering)
    ]
    if not names:
        return []
    return [
        f"There is only blank paper at {listed(names)}. Drag each dot onto its part. If the "
        "artwork was moved without its dots, see to the others too."
    ]
