"""The marks, and the objects that they apply to."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Iterator, Mapping

from bl_engine import SIDES

from .. import limits
from ..svg.document import (
    INKSCAPE,
    Document,
    Element,
    add_class,
    classes,
    is_layer,
    own_name,
    put,
    tidy,
    title_of,
)
from ..svg.paint import geometric_box
from ..svg.tree import GROUPS, TEXTS, Drawing, Node

FRAME, SITE, PORT, OBSTACLE = ROLES = ("bl-frame", "bl-site", "bl-port", "bl-obstacle")
SLIDING, WHOLE, LABEL, PINNED = "bl-sliding", "bl-whole", "bl-label", "bl-pinned"
HELD = {side: f"bl-{side}" for side in SIDES}
#: With `bl-pinned`: it was pinned by being dragged, and not by the menu or by its author.
DRAGGED = "bl-dragged"
#: A rectangle that the labels and leaders of the sites in it stay inside.
WITHIN = "bl-within"
#: A site that is a rectangle of a picture. Its leader ends on its edge, and others keep out.
REGION = "bl-region"
#: A member that takes no role from its group or layer.
EXEMPT = "bl-exempt"
#: A dot that this program made to be a site.
POINT = "bl-point"
#: On such a dot: where a table put it, and its place in the order in which the dots were made.
ORIGIN, RANK = "data-bl-point", "data-bl-rank"
#: On a dot that follows the artwork: the part that it lies on, and where.
ON = "data-bl-on"
#: A drawn line or arrowhead that a leader stands in for. It is hidden while the leader shows.
REPLACED = "bl-replaced"
#: A dot at the end of such a line. It is hidden while the line shows.
REPLACING = "bl-replacing"
#: On the site of a callout that was taken over: its line's style, its tip, and its label's side.
LINE, TIP, SIDE = "data-bl-line", "data-bl-tip", "data-bl-side"
OUTPUT, LEADER, NUMBER, ENTRY, HIDDEN = (
    "bl-output",
    "bl-leader",
    "bl-number",
    "bl-entry",
    "bl-hidden",
)
LEGEND, HEADING = "bl-legend", "bl-heading"
#: On a legend that keeps under its figure, as all did in format 1.
UNDER = "bl-under"
#: The paper that is added round a tinted page when it grows.
PAPER = "bl-paper"
#: What a label stands on. That of the user's own label is beside it, outside the output layer.
PLATE = "bl-plate"
#: On everything else that a run draws, and the next one throws away.
DRAWN = "bl-drawn"

SITE_ID, PORT_ID, TEXT = "data-bl-site", "data-bl-port", "data-bl-text"
#: On a site: its own number, such as 14a, and the heading of its group.
OWN_NUMBER, GROUP = "data-bl-number", "data-bl-group"

_PREFIX = "data-bl-"
_LAYERS = {FRAME: ("frame", "frames"), SITE: ("sites",), PORT: ("ports",), OBSTACLE: ("obstacles",)}


def _layer_mark(role: str) -> str:
    return f"{role}-layer"


def _layers(drawing: Drawing, role: str) -> list[Element]:
    """Plain SVG drops a layer's name, so a class stands in for it where the name is gone."""
    return [
        group
        for group in drawing.document.root.iter("{*}g")
        if (
            is_layer(group) and name.strip().lower() in _LAYERS[role]
            if (name := group.get(INKSCAPE + "label"))
            else _layer_mark(role) in classes(group)
        )
    ]


def stamp_layers(drawing: Drawing) -> None:
    for role in ROLES:
        for layer in _layers(drawing, role):
            add_class(layer, _layer_mark(role))


def marked(drawing: Drawing, role: str) -> list[Node]:
    """Return the objects that have this role, in document order."""
    document = drawing.document
    layers = set(_layers(drawing, role))
    members: dict[Element, Node] = {}
    for element in (*document.with_class(role), *layers):
        node = drawing.node(element)
        for member in _objects(node, role, element in layers) if node.placed else ():
            members[member.element] = member
            if role in (SITE, PORT):
                limits.enforce(
                    len(members), limits.SITES, f"There are too many objects marked {role}"
                )
    return [members[e] for e in document.root.iter() if e in members] if members else []


def _objects(node: Node, role: str, layer: bool) -> Iterator[Node]:
    whole = role == OBSTACLE or node.tag not in GROUPS or WHOLE in classes(node.element)
    if not layer and (whole or (title_of(node.element) is not None and _is_symbol(node))):
        yield node
        return
    for element in node.members:
        member, own = node.drawing.node(element), classes(element)
        if role not in own and {LABEL, OUTPUT, EXEMPT, *ROLES} & set(own):
            continue
        # A caption among the dots is no site, and a cross made of two strokes is one.
        if member.tag in TEXTS and role != OBSTACLE:
            continue
        if member.tag == "g" and role in (SITE, PORT) and _is_symbol(member):
            yield member
        else:
            yield from _objects(member, role, is_layer(element))


def _is_symbol(group: Node) -> bool:
    """Tell whether a group is nameless strokes on one spot, as a crosshair is."""
    inner = list(group.element.iterdescendants())
    if is_layer(group.element) or not 1 < len(group.members) <= 8 or len(inner) > 30:
        return False
    if any(own_name(e) or set(classes(e)) & {LABEL, *ROLES} for e in inner):
        return False
    boxes = [box for child in group.children() if (box := geometric_box(child))]
    return bool(boxes) and all(box.distance(boxes[0].centre) <= box.size / 20 for box in boxes)


def store_text(element: Element, text: str) -> None:
    # Some writers turn a newline in an attribute into a space. None touches a line separator.
    put(element, TEXT, text.replace("\n", "\u2028"))


def stored_text(element: Element) -> str:
    return tidy(element.get(TEXT, ""))


def site_ids(label: Element) -> list[str]:
    """Return the ids of the sites that a label serves. A fork has several."""
    return label.get(SITE_ID, "").split()


def bind(label: Element, ids: Iterable[str]) -> None:
    put(label, SITE_ID, " ".join(dict.fromkeys(ids)))


def rank(dot: Element) -> int:
    """Return the dot's place in the order in which dots were made, or 0 if it has none."""
    text = dot.get(RANK, "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def own_number(site: Element) -> str:
    return _inherited(site, OWN_NUMBER)


def group_of(site: Element) -> str:
    return _inherited(site, GROUP)


def _inherited(element: Element, attribute: str) -> str:
    """A mark on a group of sites applies to each member that has none of its own."""
    values = (holder.get(attribute) for holder in (element, *element.iterancestors()))
    return " ".join(next((value for value in values if value is not None), "").split())


def inherits(element: Element, token: str) -> bool:
    return any(token in classes(holder) for holder in (element, *element.iterancestors()))


def is_marked_site(element: Element) -> bool:
    """Tell whether it is a site, by a mark of its own or of its group or layer."""
    holders = (element, *element.iterancestors())
    return any(token.startswith(SITE) for holder in holders for token in classes(holder))


def apart_from_artwork(drawing: Drawing) -> set[Element]:
    """Return the labels, ports and dots. They are no part of an obstacle that holds them."""
    document = drawing.document
    dots = [e for e in document.with_class(SITE) if WHOLE not in classes(e)]
    return {*dots, *(e for token in (LABEL, PORT, OUTPUT) for e in document.with_class(token))}


def naming_sites(document: Document) -> list[Element]:
    """Return every element that belongs to a site: labels, leaders, tips and replaced lines."""
    return list(document.root.xpath(f"//*[@{SITE_ID}]"))


def records_on(element: Element) -> dict[str, str]:
    """Return the attributes of an element that are ours."""
    return {name: value for name, value in element.items() if name.startswith(_PREFIX)}


def write_records(element: Element, records: Mapping[str, object]) -> None:
    """Set those of these attributes that are ours. The rest come from a damaged record."""
    for name, value in records.items():
        if re.fullmatch(f"{_PREFIX}[a-z0-9-]+", name):
            with contextlib.suppress(ValueError):
                element.set(name, str(value))


def is_typed_dot(site: Element) -> bool:
    """Return whether this is a dot of ours that was made where its name was typed.

    A dot with no rank is older than that way of making one.
    """
    from_elsewhere = ORIGIN in site.attrib or LINE in site.attrib
    return POINT in classes(site) and RANK in site.attrib and not from_elsewhere
