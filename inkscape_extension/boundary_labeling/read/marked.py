"""The marked drawing: its sites and ports, sorted into figures."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass

from bl_engine.validate import MAX_SITES

from .. import limits
from ..errors import InputError
from ..store import marks
from ..svg.document import Element, describe
from ..svg.plane import Box, union
from ..svg.render import Renderer
from ..svg.tree import Drawing
from .binding import sites_by_old_id
from .dividing import divide, split_off_limited
from .figure import Figure, Marker, markers, panels
from .last_run import LastRun, by_old_id
from .origins import Origin, figure_groups, find_origins
from .parts import find_sites


@dataclass(frozen=True)
class MarkedDrawing:
    drawing: Drawing
    sites: list[Marker]
    ports: list[Marker]
    #: Every frame, or else every page or piece of one, whether it has sites or not.
    figures: list[Figure]
    last_run: LastRun
    #: Sites and ports by their ids, and by those that the last output knew them by.
    sites_by_id: dict[str, Marker]
    ports_by_id: dict[str, Marker]
    #: The page. Where the file states no size, the marks have to tell.
    extent: Box
    warnings: list[str]
    origins: dict[Marker, Origin]
    #: The sites of the figures that this run leaves as they are. No figure lists them.
    left_alone: list[Marker]

    def page_of(self, figure: Figure) -> Box:
        page = self.drawing.page
        if not page.sized:
            return self.extent
        return page.boxes[page.holding(figure.frame or figure.sites[0].box)]


def find_figures(
    drawing: Drawing, sites: list[Marker], ports: list[Marker], origins: dict[Marker, Origin]
) -> list[Figure]:
    """Sort the sites into figures: by frames, or else by pages and by artwork that stands apart."""
    figures = []
    for framed in panels(drawing, sites, ports):
        for limited in split_off_limited(drawing, framed):
            is_whole = limited.frame or limited.within or not limited.sites
            figures += [limited] if is_whole else divide(drawing, limited, origins)
    return figures


def sketch_figures(drawing: Drawing) -> tuple[list[Figure], dict[Marker, Origin]]:
    """Return the figures that have sites, and the sites' origins, without rendering anything."""
    sites = markers(drawing, marks.SITE)
    origins = find_origins(sites, figure_groups(drawing.document))
    figures = find_figures(drawing, sites, markers(drawing, marks.PORT), origins)
    return [figure for figure in figures if figure.sites], origins


def read_marked(
    drawing: Drawing, last_run: LastRun, renderer: Renderer, left: Container[Element] = ()
) -> MarkedDrawing:
    """Read a drawing from which the last output has been withdrawn.

    `left` are the sites of the figures that are to stay as they are.
    """
    sites, warnings = find_sites(drawing, renderer)
    ports = markers(drawing, marks.PORT)
    if not sites:
        raise InputError(
            "The drawing has no visible sites. Mark the points to label as sites, "
            "or give a table of points."
        )
    origins = find_origins(sites, last_run.groups)
    for site, origin in origins.items():
        site.is_copy = origin.is_copy
    figures = find_figures(drawing, sites, ports, origins)
    for figure in figures:
        figure.sites = [site for site in figure.sites if site.element not in left]
    for figure in figures:  # The engine would refuse too, but only after the labels were made.
        what = f"Frame {figure.name} has {len(figure.sites):,} sites"
        limits.enforce(len(figure.sites), MAX_SITES, what, "Divide them among several frames.")
    warnings += _moved_by_css([*sites, *ports], drawing)
    page = drawing.page
    marked = union([*(site.box for site in sites), *(figure.frame for figure in figures)])
    extent = page.box if page.sized or not marked else page.box.joined(marked)
    site_ids = sites_by_old_id(sites, last_run, 1e-3 * extent.size)
    ends = {trace.port: trace.end for trace in last_run.traces}
    port_ids = by_old_id(ports, ends, 0.02 * extent.size)
    chosen = [site for site in sites if site.element not in left]
    left_alone = [site for site in sites if site.element in left]
    return MarkedDrawing(
        drawing,
        chosen,
        ports,
        figures,
        last_run,
        site_ids,
        port_ids,
        extent,
        warnings,
        origins,
        left_alone,
    )


def _moved_by_css(points: list[Marker], drawing: Drawing) -> list[str]:
    labels = map(drawing.node, drawing.document.with_class(marks.LABEL))
    nodes = [*(marker.node for marker in points), *marks.marked(drawing, marks.FRAME), *labels]
    return [
        f"Object {describe(node.element)} has a CSS transform, which Inkscape ignores and browsers "
        "apply. The leaders are drawn for Inkscape. Write it as an attribute to make them agree."
        for node in nodes
        if node.moved_by_css
    ][:1]
