"""What is drawn round the sites: the artwork as it is seen, its extent, and the obstacles."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from bl_engine import Artwork

from ..svg import paper, text
from ..svg.measuring import TextMeasurer
from ..svg.paint import Painter, is_painted, readable
from ..svg.picture import Grid
from ..svg.plane import Box, union
from ..svg.tree import Drawing, Node
from .artwork import Sight, View, not_artwork, see
from .barriers import Barrier, barriers, obstacles
from .figure import Figure
from .look import Look
from .marked import MarkedDrawing
from .sharing import own_share

#: How far beyond the page artwork is followed, in ems.
_BLEED = 30


@dataclass(frozen=True)
class Scenery:
    barriers: list[Barrier]
    #: What is seen round each figure: blank paper, if nothing could render it.
    sights: dict[Figure, Sight]
    #: The figure's own share of that, for the engine, where there is any.
    artworks: dict[Figure, Artwork]
    #: The box of that share.
    painted: dict[Figure, Box]


def render_artwork(
    marked: MarkedDrawing, looks: dict[Figure, Look], measurer: TextMeasurer, texts: list[Node]
) -> Scenery:
    """Look at the artwork round each figure. The same call to the renderer measures `texts`."""
    drawing, page = marked.drawing, marked.drawing.page
    marked_obstacles = obstacles(drawing)
    leaves = [*texts, *(leaf for node in marked_obstacles for leaf in node.leaves())]
    sights = _sights(marked, looks, measurer, leaves)
    shares = {figure: own_share(sight, figure, marked.figures) for figure, sight in sights.items()}
    if len(sights) == len(looks):
        painted = {figure: share.extent for figure, share in shares.items()}
    else:
        boxes = _painted(drawing, measurer)
        painted = {f: f.ground or boxes[page.holding(marked.page_of(f))] for f in looks}
    smallest = min((figure.frame or painted[figure] or marked.extent).size for figure in looks)
    return Scenery(
        barriers(drawing, marked_obstacles, measurer, smallest),
        {figure: sights.get(figure) or _blank(drawing) for figure in looks},
        {figure: share.artwork for figure, share in shares.items() if painted[figure]},
        {figure: box for figure, box in painted.items() if box},
    )


def _blank(drawing: Drawing) -> Sight:
    color, grid = paper.page_color(drawing), Grid.over(Box(0, 0, 1, 1), 1)
    return Sight(grid, np.array([[color]], np.uint8), np.zeros((1, 1), bool), [], color)


def _sights(
    marked: MarkedDrawing, looks: dict[Figure, Look], measurer: TextMeasurer, leaves: list[Node]
) -> dict[Figure, Sight]:
    drawing = marked.drawing
    estimated = None if drawing.page.sized else _painted(drawing, text.estimated_box)[0]
    views = {figure: _view(marked, figure, look.em, estimated) for figure, look in looks.items()}
    seen = dict(zip(views, see(drawing, list(views.values()), measurer, leaves)))
    # Artwork that runs off the page comes into view when the page grows, so it has to be seen too.
    grows = drawing.page.sized and not any(look.options.keep_page for look in looks.values())
    cut_off = {views[p] for p, sight in seen.items() if grows and sight and sight.overflows}
    wider = {view: _with_bleed(drawing, view, measurer) for view in cut_off}
    again = {p: wider[view] for p, view in views.items() if wider.get(view, view) != view}
    if again:
        seen.update(zip(again, see(drawing, list(again.values()), measurer)))
    return {figure: sight for figure, sight in seen.items() if sight}


def _view(marked: MarkedDrawing, figure: Figure, em: float, artwork: Box | None) -> View:
    box = Box.around(site.point for site in figure.sites).joined(marked.page_of(figure))
    for more in filter(None, [figure.frame, artwork and artwork.grown(em)]):
        box = box.joined(more)
    return View(box, em)


def _with_bleed(drawing: Drawing, view: View, measure: text.Measure) -> View:
    """Return the view, enlarged to hold the shapes that lie across its edge."""
    near, whole = view.box.grown(view.em / 2), view.box
    rough_box = partial(Painter(measure, view.em / 10).rough_box, known=near)
    for leaf in _inked(drawing, [view.box]):
        box = readable(rough_box, leaf)
        if box and box.within(view.box) and not near.covers(box):
            whole = whole.joined(box)
    return View(whole.within(view.box.grown(_BLEED * view.em)) or whole, view.em)


def _inked(drawing: Drawing, pages: list[Box]) -> list[Node]:
    """Return what is painted, but for the shapes that fill these pages."""
    drawn = drawing.node(drawing.document.root).leaves(not_artwork(drawing, 0))
    leaves = [
        leaf
        for leaf in drawn
        if leaf.visible
        and (is_painted(leaf, "stroke") or is_painted(leaf, "fill") or leaf.tag == "image")
    ]
    backdrops = [leaf for page in pages for leaf in paper.backdrops(leaves, page)]
    return [leaf for leaf in leaves if leaf not in backdrops]


def _painted(drawing: Drawing, measure: text.Measure) -> list[Box | None]:
    """Return for each page the box of what is painted on it, judged from the shapes alone."""
    page = drawing.page
    painter = Painter(measure, 1e-3 * page.box.size)
    seen: list[Box | None] = [None] * len(page.boxes)
    for leaf in _inked(drawing, page.boxes if page.sized else []):
        box = readable(partial(painter.rough_box, known=seen[0]), leaf)
        for number, sheet in enumerate(page.boxes):
            seen[number] = union([seen[number], box and (box.within(sheet) if page.sized else box)])
    return seen
