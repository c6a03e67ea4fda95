"""Which sites can be seen, and where on each its leader may start."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..callouts.type_size import usual_font_size
from ..store import marks
from ..svg import lettering, text
from ..svg.box_index import BoxIndex
from ..svg.document import Element
from ..svg.paint import Painter
from ..svg.picture import PIXELS_TO_THE_EM, Grid
from ..svg.plane import Box
from ..svg.render import Renderer
from ..svg.tree import Drawing, Node
from ..svg.visible import Mask, visible_parts
from .figure import Marker, is_part, markers
from .hatching import closed, hatched_inside
from .patch import Patch, depths

#: The share of a part that has to be free of lettering, for a leader to end there.
_LEAST_BLANK = 0.05
#: Paint that is nowhere deeper than this, in ems, may be a line, or the strips between lines.
_LINE, _STRIP = 0.25, 0.9
#: Strips are hatching if they make an area this many times as deep as themselves.
_DEEPER = 2


def find_sites(drawing: Drawing, renderer: Renderer) -> tuple[list[Marker], list[str]]:
    """Return the sites that are in view, and warnings about those that cannot be seen."""
    marked = markers(drawing, marks.SITE)
    clipped = clipped_away(marked)
    warnings = [
        f"Site {site.name} is clipped out of view, so it has no label. Move it, or unmark it."
        for site in marked
        if site in clipped
    ]
    sites = [site for site in marked if site not in clipped]
    if parts := [site for site in sites if is_part(site.node, site.box)]:
        warnings += _find_spots(drawing, parts, renderer)
    return sites, warnings


def clipped_away(sites: list[Marker]) -> set[Marker]:
    """Return the sites of which clip paths and viewports leave nothing."""
    return {site for site in sites if site.box.size > 0 and _is_clipped_away(site)}


def _is_clipped_away(site: Marker) -> bool:
    """The clip may be inside the site, as matplotlib puts it on a group within the named one."""
    painter = Painter(text.estimated_box, site.box.size / 20)
    return all(
        any(node.viewport or "clip-path" in node.declared for node in leaf.lineage())
        and not painter.areas(leaf)
        for leaf in site.node.leaves()
    )


def _find_spots(drawing: Drawing, parts: list[Marker], renderer: Renderer) -> list[str]:
    """Give each part its patch and its points. One that is not seen keeps the centre of its box."""
    em = usual_font_size(drawing.page.box, drawing.page.px)
    nodes, output = [part.node for part in parts], _output(drawing)
    masks = visible_parts(drawing, nodes, em / PIXELS_TO_THE_EM, renderer, output)
    writing = lettering.writing(drawing.node(drawing.document.root), output, em)
    texts = BoxIndex({box: box for box in lettering.boxes(list(writing), text.estimated_box)})
    unseen = []
    for part, mask in zip(parts, masks):
        if mask is None:
            unseen.append(part)
            continue
        part.patch = _patch(mask, em)
        blank = _without_lettering(mask, texts.meeting(mask.box))
        part.inside = (part.patch if blank is mask else _patch(blank, em)).inside(
            part.box.centre, em
        )
    return renderer.warnings + [
        f"No paint of {part.name} was seen, so its leader points at the middle of its box. "
        "If that is the wrong place, mark a dot instead."
        for part in unseen
    ]


def patches(
    drawing: Drawing,
    parts: Sequence[Node],
    em: float,
    renderer: Renderer,
    without: Sequence[Element] = (),
) -> list[Patch | None]:
    """Return what is seen of each part, if anything, with the elements `without` hidden."""
    hidden = [*_output(drawing), *without]
    masks = visible_parts(drawing, parts, em / PIXELS_TO_THE_EM, renderer, hidden)
    return [None if mask is None else _patch(mask, em) for mask in masks]


def _output(drawing: Drawing) -> set[Element]:
    return {e for token in (marks.LABEL, marks.OUTPUT) for e in drawing.document.with_class(token)}


def _without_lettering(mask: Mask, texts: list[Box]) -> Mask:
    """A leader that ends in a word spoils it, so it does so only if the part is all lettering."""
    if not texts:
        return mask
    rows, columns = mask.seen.shape
    grid, blank = Grid(mask.box, columns, rows), mask.seen.copy()
    for box in texts:
        blank[grid.window(box)] = False
    return mask._replace(seen=blank) if blank.sum() > _LEAST_BLANK * mask.seen.sum() else mask


def _patch(mask: Mask, em: float) -> Patch:
    """Hatching makes one area, whether its lines belong to the part or are drawn over it."""
    corner, pixel = mask.box[:2], mask.box.width / mask.seen.shape[1]
    depth = depths(mask.seen)
    deepest, scale = depth.max(), em / pixel
    if deepest <= _STRIP * scale:
        area = closed(mask.seen, scale)
        if depths(area)[mask.seen].max() > _DEEPER * max(deepest, _LINE * scale):
            return Patch(area, corner, pixel, depth >= np.median(depth[mask.seen]))
    if deepest <= _LINE * scale:
        inside = hatched_inside(mask.seen, mask.shades, scale)
        if inside is not None:
            return Patch(inside | mask.seen, corner, pixel)
    return Patch(mask.seen, corner, pixel)
