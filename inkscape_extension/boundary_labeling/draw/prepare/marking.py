"""Writing the marks that selectors ask for, and the ids that sites and ports need."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...options import Options
from ...read.figure import Marker
from ...read.marked import MarkedDrawing
from ...store import marks
from ...store.opening import placed_within_limit
from ...svg.document import Document, add_class
from ...svg.selectors import no_match_error, select
from ...svg.tree import Drawing


def mark_selected(drawing: Drawing, options: Options) -> None:
    selectors = (options.frame, options.sites, options.ports, options.obstacles, options.within)
    for role, selector in zip((*marks.ROLES, marks.WITHIN), selectors):
        if not selector:
            continue
        matches = placed_within_limit(select(drawing.document, selector), drawing, role)
        if not matches:
            raise no_match_error(drawing.document, selector)
        for element in matches:
            add_class(element, role)
    marks.stamp_layers(drawing)


def give_ids(marked: MarkedDrawing) -> None:
    """Give every site and port an id: the one that it had, if an optimiser has dropped that."""
    document, last_run = marked.drawing.document, marked.last_run
    spent = {name for trace in last_run.traces for name in (trace.site, trace.port)}
    spent.update(name for label in last_run.labels for name in marks.site_ids(label.element))
    marked.sites_by_id.update(
        _identify(document, marked.sites, marked.sites_by_id, "bl-site-", spent)
    )
    marked.ports_by_id.update(
        _identify(document, marked.ports, marked.ports_by_id, "bl-port-", spent)
    )
    for site in marked.sites:
        if (port := marked.ports_by_id.get(site.port_id)) and port.id != site.port_id:
            site.element.set(marks.PORT_ID, port.id)


def _identify(
    document: Document,
    markers: Sequence[Marker],
    by_old_id: Mapping[str, Marker],
    stem: str,
    spent: set[str],
) -> dict[str, Marker]:
    for name, marker in by_old_id.items():
        if not marker.id and name not in document.ids and not name.startswith("auto-"):
            marker.element.set("id", name)
    free = (name for name in document.free_ids(stem) if name not in spent)
    return {document.identify(marker.element, free): marker for marker in markers}
