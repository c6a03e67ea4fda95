"""The small edits: mark, unmark, pin, and hold to a side."""

from __future__ import annotations

from dataclasses import replace

from bl_engine import SIDES

from ..errors import InputError
from ..read.figure import frame_box
from ..store import callouts, marks
from ..svg.document import Element, add_class, classes, describe, put, remove_class
from ..svg.tree import Drawing, Node
from .selected import labels_of, sites_of, within

#: What Mark Selection offers, and the classes of each.
MARKS = {
    "sites": (marks.SITE,),
    "whole-sites": (marks.SITE, marks.WHOLE),
    "ports": (marks.PORT,),
    "sliding-ports": (marks.PORT, marks.SLIDING),
    "obstacles": (marks.OBSTACLE,),
    "frame": (marks.FRAME,),
    "within": (marks.WITHIN,),
    "unmark": (),
}
PINS = ("pin", "unpin", *SIDES)

_KINDS = (*marks.ROLES, marks.SLIDING, marks.WHOLE, marks.LABEL, marks.EXEMPT, marks.WITHIN)
_SITE_MARKS = (marks.PINNED, marks.DRAGGED, *marks.HELD.values())


def mark(drawing: Drawing, selection: list[Element], kind: str) -> None:
    """An object has one role, so a new mark replaces the old."""
    ours = (marks.DRAWN, marks.LEADER, marks.LABEL, marks.ENTRY)
    chosen = [
        e
        for e in selection
        if not (marks.inherits(e, marks.OUTPUT) and set(ours) & set(classes(e)))
    ]
    if not chosen:
        raise InputError("Only leaders and labels are selected. Select objects of the figure.")
    for element in chosen:
        if kind in ("frame", "within"):
            frame_box(drawing.node(element))
        if kind == "within":  # A frame or an obstacle can be a limit too.
            add_class(element, marks.WITHIN)
            continue
        for inner in element.iter("{*}*") if kind == "unmark" else [element]:
            clear(inner, stays_site=marks.SITE in MARKS[kind])
        add_class(element, *MARKS[kind])
    if kind == "unmark":
        still = {node.element for role in marks.ROLES for node in marks.marked(drawing, role)}
        for element in filter(still.__contains__, chosen):
            raise InputError(
                f"Object {describe(element)} takes its mark from the group or layer that it is in. "
                "Move it out, or unmark the group."
            )


def clear(element: Element, stays_site: bool = False) -> None:
    """Take away an object's role, and what goes with it."""
    if marks.LABEL in classes(element):
        element.attrib.pop(marks.SITE_ID, "")
    remove_class(element, *_KINDS)
    if not stays_site:
        remove_class(element, *_SITE_MARKS)
        for record in (marks.PORT_ID, marks.LINE, marks.TIP, marks.SIDE, marks.ON):
            element.attrib.pop(record, "")
        callouts.clear(element)


def pin(drawing: Drawing, selection: list[Element], action: str) -> None:
    """Pinning any piece of a legend pins the whole of it."""
    document = drawing.document
    if action in ("pin", "unpin"):
        for legend in document.with_class(marks.LEGEND):
            pieces = set(legend.iter())
            if pieces.intersection(selection):
                _pin_legend(drawing.node(legend), action == "pin")
                selection = [element for element in selection if element not in pieces]
        if not selection:
            return
    inside, sites = within(selection), sites_of(drawing, selection)
    labels = labels_of(document, sites)
    ports = [node.element for node in marks.marked(drawing, marks.PORT) if node.element in inside]
    if action == "pin" and not ports:
        if not labels:
            raise InputError(
                f"Site {describe(sites[0])} has no label to pin yet. Draw the leaders first, "
                "or select a port with the site."
            )
        for label in labels:
            add_class(label, marks.PINNED)
            remove_class(label, marks.DRAGGED)
        return
    for element in (*sites, *labels):
        remove_class(element, *_SITE_MARKS)
        element.attrib.pop(marks.PORT_ID, "")
    for site in sites:
        give_back(site)
    if action == "pin":
        if len(sites) > 1 or len(ports) > 1:
            raise InputError("A port takes one site. Select one site and one port.")
        sites[0].set(marks.PORT_ID, document.identify(ports[0], document.free_ids("bl-port-")))
    for site in sites if action in SIDES else ():
        add_class(site, f"bl-{action}")


def give_back(site: Element) -> None:
    """Forget where a callout stood and how its leader ran, so that it is laid out anew."""
    if record := callouts.read(site):
        callouts.write(site, replace(record, leader=None, path="", by_hand=False, label_box=None))


def _pin_legend(legend: Node, pinned: bool) -> None:
    remove_class(legend.element, marks.PINNED, marks.DRAGGED)
    if pinned:
        add_class(legend.element, marks.PINNED)
    else:
        put(legend.element, "transform", None)  # A drag would pin it again.
