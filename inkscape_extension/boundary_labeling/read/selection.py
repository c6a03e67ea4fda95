"""Which figures a selection touches. A menu entry leaves the others as they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from ..store import marks, output
from ..svg.document import Element, classes
from ..svg.paint import geometric_box, readable
from ..svg.plane import Box
from ..svg.tree import Drawing
from .figure import Figure, Marker
from .origins import Origin


def touched_figures(
    drawing: Drawing,
    figures: Sequence[Figure],
    origins: Mapping[Marker, Origin],
    selection: Sequence[Element],
) -> list[Figure]:
    """Return the figures that the selection touches, or all of them if it touches none."""
    figures = [figure for figure in figures if figure.sites]
    if len(figures) < 2 or not selection:
        return figures
    home = {site: figure for figure in figures for site in figure.sites}
    by_element = {site.element: site for site in home}
    touched: set[Figure] = set()
    for element in selection:
        related = [*element.iter("{*}*"), *element.iterancestors()]
        sites = [by_element[one] for one in related if one in by_element]
        sites += [site for one in related for site in _sites_named(drawing, one, home)]
        touched.update(home[site] for site in sites)
        if not sites and (box := readable(geometric_box, drawing.node(element))):
            touched.update(_figures_at(drawing, box, figures))
    # A figure whose output cannot be set aside whole has to be drawn again too.
    for figure in figures if touched else ():
        groups = {origins[site].group for site in figure.sites if site in origins} - {None}
        sharing = {home[s] for s in home if s in origins and origins[s].group in groups}
        if sharing & touched or any(g is not None and _holds_copies(g) for g in groups):
            touched.add(figure)
    return [figure for figure in figures if figure in touched or not touched]


def _sites_named(drawing: Drawing, piece: Element, sites: Mapping[Marker, Figure]) -> list[Marker]:
    """Return the sites of a label or a leader. A copy's site is the nearer namesake."""
    names = marks.site_ids(piece)
    box = readable(geometric_box, drawing.node(piece)) if names else None
    named = []
    for name in names:
        alike = [s for s in sites if s.id == name or (s.record and s.record.site == name)]
        named += sorted(alike, key=lambda site: box.distance(site.point) if box else 0)[:1]
    return named


def _figures_at(drawing: Drawing, box: Box, figures: Sequence[Figure]) -> list[Figure]:
    """Return the figures that a piece of artwork lies on, or else the nearest on its page."""
    page = drawing.page
    areas = {
        figure: figure.frame or figure.within or figure.ground or page.boxes[number]
        for figure in figures
        if (number := page.holding(figure.sites[0].box)) == page.holding(box)
    }
    met = [figure for figure, area in areas.items() if area.within(box)]
    return met or sorted(areas, key=lambda figure: areas[figure].distance(box.centre))[:1]


def _holds_copies(group: Element) -> bool:
    """Inkscape pastes into the current layer, and a click on a label makes that one of ours."""
    kinds = (marks.LEADER, marks.LABEL, marks.ENTRY)
    pieces = Counter(
        (kind, name)
        for piece in group.iter("{*}*")
        for kind in set(kinds) & set(classes(piece))
        for name in marks.site_ids(piece)
    )
    return output.FIGURE not in group.attrib or max(pieces.values(), default=0) > 1
