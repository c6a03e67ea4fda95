"""Which sites can be seen, and where on each its leader may start."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..store import marks
from ..svg import text
from ..svg.document import Element
from ..svg.paint import Painter
from ..svg.render import Renderer
from ..svg.tree import Drawing, Node
from ..svg.visible import Mask, visible_parts
from ..text.metrics import usual_font_size
from .figure import Marker, is_part, markers
from .hatching import closed, hatched_inside
from .patch import Patch, depths

_PIXELS_TO_THE_EM = 12
#: Paint that is nowhere deeper than this, in ems, may be a line, or the strips between lines.
_LINE, _STRIP = 0.25, 0.9
#: Strips are hatching if they make an area this many times as deep as themselves.
_DEEPER = 2


def find_sites(drawing: Drawing, renderer: Renderer | str | None) -> tuple[list[Marker], list[str]]:
    """The sites that are in view, and warnings about those that cannot be seen."""
    found = markers(drawing, marks.SITE)
    clipped = clipped_away(found)
    warnings = [
        f"Site {site.name} is clipped out of view, so it has no label. Move it, or unmark it."
        for site in found
        if site in clipped
    ]
    sites = [site for site in found if site not in clipped]
    if parts := [site for site in sites if is_part(site.node, site.box)]:
        warnings += _look_at(
            drawing, parts, renderer if isinstance(renderer, Renderer) else Renderer(renderer)
        )
    return sites, warnings


def clipped_away(sites: list[Marker]) -> set[Marker]:
    """The sites of which clip paths and viewports leave nothing."""
    return {
        site
        for site in sites
        if any(node.viewport or "clip-path" in node.declared for node in site.node.lineage())
        and site.box.size > 0
        and not Painter(text.estimated_box, site.box.size / 20).areas(site.node)
    }


def _look_at(drawing: Drawing, parts: list[Marker], renderer: Renderer) -> list[str]:
    """Give each part its patch and its points. One that is not seen keeps the centre of its box."""
    em = usual_font_size(drawing.page.box, drawing.page.px)
    unseen = []
    for part, patch in zip(parts, patches(drawing, [part.node for part in parts], em, renderer)):
        if patch is None:
            unseen.append(part)
        else:
            part.patch, part.inside = patch, patch.inside(part.box.centre, em)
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
    """What is seen of each part, if anything."""
    ours = [e for token in (marks.LABEL, marks.OUTPUT) for e in drawing.document.with_class(token)]
    masks = visible_parts(drawing, parts, em / _PIXELS_TO_THE_EM, renderer, [*ours, *without])
    return [None if mask is None else _patch(mask, em) for mask in masks]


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
