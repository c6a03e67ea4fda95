"""The drawing's figures, as the values that `callouts.numbering` works on."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping

from ..callouts import numbering
from ..callouts.counting import Count, highest_in
from ..callouts.numbering import Rules, Scope, SiteFacts, number_parts
from ..options import Options
from ..store import numbers, sites
from ..svg.plane import Box
from .existing import Existing
from .figure import Figure, Marker

Item = numbering.Item[Marker]
Numbering = numbering.Numbering[Marker]


def number_figures(existing: Existing, figures: Collection[Figure]) -> dict[Figure, Numbering]:
    """Return the numbering of each figure, which it may share. Warnings go to `existing`."""
    page = existing.drawing.page
    together: dict[tuple[Rules, Hashable], list[Figure]] = {}
    for figure in in_reading_order(figures):
        # Unless names are merged, each marked frame and each page counts from the start.
        series = None if figure.options.merge else figure.frame or page.holding(figure.sites[0].box)
        together.setdefault((_rules(figure.options), series), []).append(figure)
    scopes = [
        Scope(
            {site: _facts(existing, site) for figure in members for site in figure.sites},
            rules,
            counts_alone=series is not None and (members[0].frame is not None or series != 0),
        )
        for (rules, series), members in together.items()
    ]
    gone = [numbers.of_label(old.element) for old in existing.retired]
    numberings, warnings = number_parts(
        scopes,
        reserved=existing.edits.numbers,
        in_other_figures=existing.reserved_numbers,
        retired=[n for record in gone for n in (record.number, *highest_in(record.tally))],
    )
    existing.warnings += warnings
    return {
        figure: one for members, one in zip(together.values(), numberings) for figure in members
    }


def sharing_a_legend(numberings: Mapping[Figure, Numbering]) -> list[list[Figure]]:
    """Return the figures that each legend serves. That is one figure, as a rule.

    Marked frames on one page that show the same parts are views of one thing, and share a legend.
    """
    views: dict[Hashable, list[Figure]] = {}
    for figure in in_reading_order(numberings):
        if figure.options.numbered and figure.options.legend:
            page = figure.sites[0].node.drawing.page.holding(figure.sites[0].box)
            views.setdefault((numberings[figure], page) if figure.frame else figure, []).append(
                figure
            )
    served = []
    for figures in views.values():
        homes = {site: figure for figure in figures for site in figure.sites}
        items = numberings[figures[0]].items
        spans = any(
            len({homes[site] for site in item.sites if site in homes}) > 1 for item in items
        )
        served += [figures] if spans else [[figure] for figure in figures]
    return served


def in_reading_order(figures: Collection[Figure]) -> list[Figure]:
    """Sort figures by page, then in rows from the top, and in a row from the left."""
    page = next(iter(figures)).sites[0].node.drawing.page
    boxes = {
        one: one.frame or one.ground or Box.around(site.point for site in one.sites)
        for one in figures
    }
    pages = {figure: page.holding(box) for figure, box in boxes.items()}

    def place(figure: Figure) -> tuple[int, int, float]:
        box = boxes[figure]
        others = (
            boxes[one] for one in figures if one is not figure and pages[one] == pages[figure]
        )
        return (
            pages[figure],
            sum(other.bottom <= box.centre[1] and other.centre[1] <= box.top for other in others),
            box.left,
        )

    return sorted(figures, key=place)


def _rules(options: Options) -> Rules:
    return Rules(
        Count(str(options.start), options.step),
        is_shown=options.numbered,
        merge=options.merge,
        keep=options.order == "keep",
        # A legend explains any name, unless the numbers are cited in a text.
        numerals_are_numbers=options.numbered and (options.order == "keep" or not options.legend),
        signs_are_numbers=options.preset == "patent",
    )


def _facts(existing: Existing, site: Marker) -> SiteFacts:
    last = existing.last_number(site)
    return SiteFacts(
        existing.wording(site),
        described=site.name,
        group=site.group,
        typed_number=existing.typed_number(site),
        marked_number=site.number,
        quantity=sites.quantity(site.element),
        own_label=existing.own_label(site),
        last_number=last.number,
        last_name=last.given_to or "",
        tally=last.tally,
        is_copy=site.is_copy,
    )
