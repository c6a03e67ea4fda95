"""Which group of the artwork a new dot joins, so that it moves and is copied with its part."""

from __future__ import annotations

from ..store import marks
from ..svg.document import Element, classes, is_layer, tag
from ..svg.plane import Point
from ..svg.tree import Drawing, Node
from .hit_testing import HitTester

#: A group with one of these would change how a dot in it looks.
_EFFECTS = ("clip-path", "mask", "filter", "opacity", "mix-blend-mode")
_NO_EFFECT = ("none", "1", "normal")


def hosts_for(drawing: Drawing, points: list[Point], radius: float) -> list[Node]:
    """Return, for each point, the innermost group in which a dot is on top of the artwork there."""
    root = drawing.node(drawing.document.root)
    grouped = any(tag(member) == "g" for member in root.members)
    if not grouped or not (hit_tester := HitTester(drawing)).leaves:
        return [root] * len(points)
    cloned = set(map(drawing.document.linked, root.element.iter("{*}use")))
    return [_shelter(*_host_leaf(hit_tester, point, radius), cloned) for point in points]


def _host_leaf(hit_tester: HitTester, point: Point, radius: float) -> tuple[Node, list[Node]]:
    """Return the object that the point is on, and those above it that might cover a dot."""
    boxes = hit_tester.boxes
    near = hit_tester.near(point, radius) or [min(boxes, key=lambda n: boxes[n].distance(point))]
    under = hit_tester.under(point, radius) or near[0]
    return under, near[near.index(under) + 1 :]


def _shelter(leaf: Node, above: list[Node], cloned: set[Element | None]) -> Node:
    """Go down from the root towards the leaf, while a dot would stay as it is and in view."""
    host, *groups = reversed(list(leaf.lineage()))
    others = [{node.element for node in other.lineage()} for other in above]
    for group in groups:
        if group.tag != "g" or group.element in cloned or _would_alter(group):
            break
        # What a click selects is entered in any case, as that is what gets moved.
        clickable = host.parent is None or is_layer(host.element)
        if not clickable and any(host.element in o and group.element not in o for o in others):
            break
        host = group
    return host


def _would_alter(group: Node) -> bool:
    effects = (group.declared.get(name) or group.element.get(name) for name in _EFFECTS)
    return (
        any(effect and effect not in _NO_EFFECT for effect in effects)
        or not group.visible
        or abs(group.inner.determinant) < 1e-12
        or any(token.startswith(marks.ROLES) for token in classes(group.element))
    )
