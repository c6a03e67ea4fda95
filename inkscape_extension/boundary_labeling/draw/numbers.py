"""Numbering the callouts, once the layout has put them in an order."""

from __future__ import annotations

from collections.abc import Sequence

from ..read.existing import Existing
from ..read.figure import Marker
from ..read.numbering import Numbering
from ..read.texts import is_retyped
from ..store import numbers
from . import lines
from .figure_texts import FigureTexts


def write_numbers(numbering: Numbering, figures: Sequence[FigureTexts], existing: Existing) -> None:
    """Write each number into its label, even the stored one of a site that has no leader now.

    `figures` are those that share the numbering, in reading order.
    """
    numbering.deal([site for texts in figures for site in _in_counting_order(texts)])
    items = {site: item for item in numbering.items for site in item.sites}
    labels = {site: existing.numbers[site].element for site in items if site in existing.numbers}
    labels.update((site, one.element) for texts in figures for site, one in texts.callouts.items())
    tally = numbering.tally(items[site].number for site in labels)
    for site, label in labels.items():
        item, node = items[site], existing.node(label)
        if node.tag == "text" and not is_retyped(node):
            lines.write(existing.drawing.document, label, [item.number], figures[0].look.em)
        for holder in (label, *(member.element for member in item.sites)):
            numbers.clear(holder)
        numbers.write_on_label(label, tally, "" if item.own else str(item.name))


def _in_counting_order(texts: FigureTexts) -> list[Marker]:
    sites = list(texts.leaders)
    if not texts.look.options.legend:
        return sites
    # In a legend, each group's rows count on from those of the group before.
    groups = list(dict.fromkeys(["", *(site.group for site in sites)]))
    return sorted(sites, key=lambda site: groups.index(site.group))
