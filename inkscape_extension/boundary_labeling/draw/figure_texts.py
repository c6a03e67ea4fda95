"""The texts of one figure: its labels, its headings and its legend."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from bl_engine import Leader

from ..callouts.names import is_reference
from ..callouts.numbering import ranks_of
from ..problem.labels import FigureLabels, Fork
from ..read.figure import Marker
from ..read.look import Look
from ..read.numbering import Item, Numbering
from ..svg.css import Style
from ..svg.document import Element
from ..svg.plane import Box, Point
from .label_text import LabelText

#: The share of a figure's texts that have to be numbers, for those to be a sequence.
_MOSTLY = 0.7


@dataclass
class Legend:
    """The texts of a legend. One that is pinned has its `corner`, and keeps its columns."""

    entries: dict[Item, LabelText]
    headings: dict[str, LabelText]
    #: The sites that it explains. A merged part may have more on other pages.
    sites: set[Marker]
    corner: Point | None = None
    columns: int = 0
    #: Whether it stands under the figure even where a corner of the page is free.
    under: bool = False
    #: The type that the user gave all the numbers, and their size if it has one.
    numerals: Style = field(default_factory=dict)
    numeral_size: float = 0.0

    def sites_of(self, item: Item) -> list[Marker]:
        return [site for site in item.sites if site in self.sites]


@dataclass(eq=False)
class FigureTexts:
    look: Look
    numbering: Numbering
    #: What stands at the leaders' ends.
    callouts: dict[Marker, LabelText] = field(default_factory=dict)
    forks: dict[Marker, Fork] = field(default_factory=dict)
    #: By group. Once placed, each that the engine drew, by a name of its own.
    headings: dict[str, LabelText] = field(default_factory=dict)
    legend: Legend | None = None
    #: Sites with nothing to say, which get no leader.
    blank: list[Marker] = field(default_factory=list)
    #: What no label or leader may meet: a pinned legend.
    taken: list[Box] = field(default_factory=list)
    #: Once placed: the figure's part of the output, and its leaders in reading order.
    group: Element | None = None
    leaders: dict[Marker, Leader] = field(default_factory=dict)

    @property
    def labels(self) -> list[LabelText]:
        return list(dict.fromkeys(self._all_labels()))

    def _all_labels(self) -> Iterator[LabelText]:
        yield from (*self.callouts.values(), *self.headings.values())
        if self.legend:
            yield from (*self.legend.entries.values(), *self.legend.headings.values())

    def measured(self) -> FigureLabels:
        """Return the labels as plain values, for the layout."""
        values = {text: text.measured for text in self.callouts.values()}
        return FigureLabels(
            self.look,
            {site: values[text] for site, text in self.callouts.items()},
            self.forks,
            {group: heading.measured.size for group, heading in self.headings.items()},
            self.blank,
            self.taken,
            self._ranks(),
        )

    def _ranks(self) -> dict[Marker, int]:
        """Texts that are all numbers or letters, as 7 and 14a are, should read in sequence too."""
        if self.look.options.numbered:
            return self.numbering.ranks()
        items = self.numbering.items
        names = {site: item.name.words.strip("(). ") for item in items for site in item.sites}
        signs = {site: names[site] for site in self.callouts if is_reference(names[site])}
        return ranks_of(signs) if len(signs) > _MOSTLY * len(self.callouts) else {}
