"""Numbering the callouts, once the layout has put them in an order."""

from __future__ import annotations

import math
from collections.abc import Collection

from bl_engine import Leader

from ..read.existing import Existing
from ..read.figure import Figure, Marker
from ..read.numbering import Numbering
from ..read.texts import is_retyped
from ..store import numbers
from ..svg.plane import Box
from . import lines
from .figure_texts import FigureTexts
from .routes import clockwise


def round_the_figure(leaders: list[Leader], outline: bool) -> list[Leader]:
    """Clockwise from the top left. An outline's sides alternate, so there the angle decides."""
    if not outline or len({leader.side for leader in leaders}) < 2:
        return sorted(leaders, key=clockwise)
    box = Box.around(point for leader in leaders for point in leader.points)

    def angle(leader: Leader) -> float:
        (x, y), (u, v) = leader.points[-1], box.centre
        return math.atan2((v - y) * box.width, (u - x) * box.height) % math.tau

    ring = sorted(leaders, key=angle)
    first = next((k for k, leader in enumerate(ring) if leader.side in ("top", "right")), 0)
    return ring[first:] + ring[:first]


def in_reading_order(panels: Collection[Figure]) -> list[Figure]:
    """Frames in rows from the top, and in a row from the left. Pages keep their order."""
    frames = [figure.frame for figure in panels if figure.frame]

    def place(figure: Figure) -> tuple[int, float]:
        frame = figure.frame
        return (sum(f.bottom <= frame.centre[1] for f in frames), frame.left) if frame else (0, 0)

    return sorted(panels, key=place)


def write_numbers(numbering: Numbering, frames: list[FigureTexts], existing: Existing) -> None:
    """Also into the stored label of a site that has no leader this time."""
    numbering.deal(_in_order(numbering, frames))
    items = {site: item for item in numbering.items for site in item.sites}
    labels = {site: existing.numbers[site].element for site in items if site in existing.numbers}
    labels.update((site, one.element) for frame in frames for site, one in frame.callouts.items())
    record = numbering.tally(items[site].number for site in labels)
    for site, label in labels.items():
        item, node = items[site], existing.node(label)
        if node.tag == "text" and not is_retyped(node):
            lines.write(existing.drawing.document, label, [item.number], frames[0].look.em)
        for holder in (label, *(member.element for member in item.sites)):
            numbers.clear(holder)
        numbers.write_on_label(label, record, "" if item.own else str(item.name))


def _in_order(numbering: Numbering, frames: list[FigureTexts]) -> list[Marker]:
    options = frames[0].look.options
    if options.order == "given":
        return [site for item in numbering.items for site in item.sites]
    sites = [site for labels in frames for site in labels.leaders]
    # In a legend, each group's rows count on from those of the group before.
    groups = list(dict.fromkeys(["", *(site.group for site in sites)]))
    return sorted(sites, key=lambda site: groups.index(site.group)) if options.legend else sites
