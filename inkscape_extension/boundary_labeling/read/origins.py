"""Which sites were drawn together last time, and which are copies of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..store import output
from ..store.callouts import CalloutRecord, FigureRecord
from ..svg.document import Document, Element
from ..svg.plane import Matrix
from .figure import Marker
from .motion import fit_motion, scale_of


@dataclass(frozen=True, eq=False)
class Origin:
    """The sites of one figure of the last run, or of one copy of that figure."""

    figure: FigureRecord
    records: dict[Marker, CalloutRecord]
    #: The figure's group in the output. A copy has none, and nor has a figure from another file.
    group: Element | None
    #: Whether its original is in this file too.
    is_copy: bool
    #: How its sites have moved since they were drawn.
    motion: Matrix

    @property
    def em(self) -> float:
        """The size that the figure's type has, if it is scaled with the figure."""
        return self.figure.em * scale_of(self.motion)

    def fits(self, site: Marker) -> bool:
        """Tell whether the site has kept its place among the others, to within an em."""
        return math.dist(self.motion.point(*self.records[site].centre), site.box.centre) <= self.em


def figure_groups(document: Document) -> dict[str, Element]:
    """Return the groups of the output by their figures' ids. An original comes before its copy."""
    return {group.get(output.FIGURE, ""): group for group in reversed(output.groups(document))}


def find_origins(sites: Sequence[Marker], groups: dict[str, Element]) -> dict[Marker, Origin]:
    """Return the origin of each site that has one. A few copied sites are simply new ones."""
    twins: dict[tuple[str, str], list[tuple[Marker, CalloutRecord]]] = {}
    for site in sites:
        if site.record:
            twins.setdefault((site.record.figure.id, site.record.site), []).append(
                (site, site.record)
            )
    # The original has kept its id. Copies are counted in the order in which they were made.
    generations: dict[tuple[str, int], dict[Marker, CalloutRecord]] = {}
    for (figure_id, site_id), alike in twins.items():
        alike.sort(key=lambda twin: twin[0].id != site_id)
        for generation, (site, record) in enumerate(alike):
            generations.setdefault((figure_id, generation), {})[site] = record
    origins = {}
    for (figure_id, generation), records in generations.items():
        figure = next(iter(records.values())).figure
        if generation and 2 * len(records) <= figure.sites:
            continue
        before = [record.centre for record in records.values()]
        motion = fit_motion(before, [site.box.centre for site in records], figure.em)
        group = None if generation else groups.get(figure_id)
        origin = Origin(figure, records, group, generation > 0, motion)
        origins.update(dict.fromkeys(records, origin))
    return origins
