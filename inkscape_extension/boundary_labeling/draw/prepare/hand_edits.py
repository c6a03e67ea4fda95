"""Carrying out the user's hand edits on the labels, and bringing back those of a copy."""

from __future__ import annotations

from collections.abc import Iterator

from lxml import etree

from ...errors import InputError
from ...read.existing import Existing
from ...read.figure import Marker
from ...read.last_run import OldLabel
from ...read.marked import MarkedDrawing
from ...read.motion import keeps_directions
from ...read.texts import line_start, text_width
from ...store import labels, marks, reversible
from ...svg import text
from ...svg.document import Document, Element, add_class, classes, remove_class, tag
from ...svg.plane import IDENTITY, Box, Matrix
from ...svg.tree import Node


def restore_travelled(existing: Existing, marked: MarkedDrawing) -> Iterator[OldLabel]:
    """Give a figure that came without its output the numbers and edited labels that it had.

    Yields the labels that were made again.
    """
    made: dict[tuple[object, str], OldLabel] = {}
    for site in marked.sites:
        origin = marked.origins.get(site)
        if site.record and (origin is None or origin.group is None):
            yield from _label_for_copy(existing, site, site.record.spare_label)
        if site.record and origin is None:
            yield from _label_for_copy(existing, site, site.record.edited_label)
        if origin is None or origin.group is not None:
            continue
        record = origin.records[site]
        if record.number:
            existing.travelled_numbers[site] = record.number
        label = _parse_label(record.edited_label)
        if label is None or record.label_box is None:
            continue
        bound = existing.numbers if marks.NUMBER in classes(label) else existing.texts
        if site in bound:
            continue
        key = origin, record.edited_label  # The sites of a fork all record their one label.
        if key not in made:
            existing.staging_group.append(label)
            words = text.wording(existing.node(label))
            box = _bring_along(existing.node(label), record.label_box, origin.motion)
            made[key] = OldLabel(label, True, box, True, words, shown=True)
            marks.bind(label, [])
            yield made[key]
        bound[site] = made[key]
        marks.bind(made[key].element, [*marks.site_ids(made[key].element), site.id])


def _label_for_copy(existing: Existing, site: Marker, svg: str) -> Iterator[OldLabel]:
    """A copied site that has no text takes the words and style of this one, but not its place."""
    label = None if site in existing.texts or site in existing.entries else _parse_label(svg)
    if label is not None and marks.NUMBER not in classes(label):
        remove_class(label, marks.PINNED, marks.DRAGGED, marks.ENTRY)
        add_class(label, marks.LABEL)
        marks.bind(label, [site.id])
        existing.staging_group.append(label)
        words = text.wording(existing.node(label))
        existing.texts[site] = OldLabel(label, True, site.box, True, words, shown=False)
        yield existing.texts[site]


def _bring_along(label: Node, box: Box, motion: Matrix) -> Box:
    """Return the label's box. Type is scaled with a pasted figure, about the start of its line."""
    start = line_start(label)
    if start is None or not keeps_directions(motion):
        return box
    (x, y), (u, v) = start, motion.point(*start)
    labels.carry(label, IDENTITY, Matrix.translation(u - x, v - y))
    return motion.box(box)


def _parse_label(svg: str) -> Element | None:
    """Return None unless it is a label of texts and outlines, as a record holds."""
    try:
        root = Document(f'<svg xmlns="http://www.w3.org/2000/svg">{svg}</svg>'.encode()).root
    except (InputError, UnicodeError):
        return None
    allowed = {"svg", "switch", "text", "tspan", "g", "path"}
    if len(root) != 1 or not all(tag(one) in allowed for one in root.iter(etree.Element)):
        return None
    return root[0] if {marks.LABEL, marks.ENTRY} & set(classes(root[0])) else None


def labels_by_site(existing: Existing, sites: list[Marker]) -> dict[Marker, list[OldLabel]]:
    """Return the labels of each site, with its number first."""
    kinds = (existing.numbers, existing.texts)
    return {site: [bound[site] for bound in kinds if site in bound] for site in sites}


def take_back_and_pin(existing: Existing, olds: list[OldLabel], marked: MarkedDrawing) -> None:
    """Take back what the last run changed on the labels, and leave the pinned ones in place.

    A run holds a label by the edge nearest to its leader. Taking that back moves the anchor by the
    width that the label had then. If it was scaled or retyped since, the difference is made up.
    """
    edits = existing.hand_edits
    resized = {}
    for site, own in labels_by_site(existing, marked.sites).items():
        for old in (old for old in own if old.shown and old in edits.pins):
            label, width = existing.node(old.element), site.record and site.record.text_width
            if width and abs(growth := text_width(label) / width - 1) > 0.01:
                resized[old] = growth, line_start(label)
    for old in olds:
        reversible.restore(old.element)
    for old, pin in edits.pins.items():
        label, step = existing.node(old.element), pin.step
        growth, held_at = resized.get(old, (0.0, None))
        if held_at and (start := line_start(label)):
            step = step @ Matrix.translation((start[0] - held_at[0]) * growth, 0)
        labels.carry(label, pin.dragged, step)
        if pin.is_new:
            add_class(old.element, marks.PINNED, marks.DRAGGED)
    for old in edits.released:
        remove_class(old.element, marks.PINNED, marks.DRAGGED)
