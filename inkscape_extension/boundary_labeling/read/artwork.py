"""Seeing the bare figure: its colours, where it has ink, and where it has lettering."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bl_engine.model import Artwork, Frame

from ..callouts.colors import Color
from ..phrases import listed
from ..store import marks
from ..svg import lettering, paper, photographs, shapes
from ..svg.copies import Copy
from ..svg.document import Element, classes, describe, link
from ..svg.measuring import TextMeasurer
from ..svg.paint import geometric_box, is_painted, readable
from ..svg.picture import PIXELS_TO_THE_EM, Bools, Grid, extent, flattened
from ..svg.plane import Box, Floats
from ..svg.png import Bytes
from ..svg.render import Renderer
from ..svg.tree import SHAPES, TEXTS, Drawing, Node
from .figure import is_part

#: The class of the paper that is added round a tinted page when it grows.
MARGIN = marks.PAPER
#: A site of up to this many ems is a dot, and no part of the artwork.
_LARGEST_DOT = 2
#: How far a colour has to be from the paper's to be ink, in levels of 255.
_FAINTEST_INK = 10
#: So many more pixels are rendered round a view, to tell whether the artwork runs on.
_PADDING = PIXELS_TO_THE_EM // 2 + 1
#: The share of a page's rim that has to be bare to tell the paper's colour.
_BARE_RIM = 0.4
#: The share of a picture's border that may be ink, if the border is to count as plain.
_BUSY_BORDER = 0.02
#: From this level of 255, a picture's border suits the same text as a white margin.
_LIGHT = 170

_Level = TypeVar("_Level", bound=np.generic)


class View(NamedTuple):
    """A box to render, and the size of the type that will stand in it."""

    box: Box
    em: float


@dataclass(frozen=True, eq=False)
class Sight:
    """What is seen in a view. `pixels` are red, green and blue, laid on the paper."""

    grid: Grid
    pixels: Bytes
    ink: Bools
    texts: list[Box]
    paper: Color
    #: The images that could not be rendered, and so may have any colour.
    unseen: list[Box] = field(default_factory=list)
    #: Whether the artwork runs on beyond the view, by more than half an em.
    overflows: bool = False

    @property
    def artwork(self) -> Artwork:
        texts = [Frame(*box) for box in self.texts]
        return Artwork(Frame(*self.grid.box), self.pixels, self.ink, texts)

    @property
    def extent(self) -> Box | None:
        """The box round all ink, if there is any."""
        return self.grid.box_of(*window) if (window := extent(self.ink)) else None

    def colors(self, points: Floats) -> Bytes:
        """Return the colour at each point. Beyond the view there is paper."""
        rows, columns, inside = self.grid.cells(points)
        return np.where(inside[:, None], self.pixels[rows, columns], self.paper).astype(np.uint8)

    def hides(self, points: Floats) -> Bools:
        """Tell for each point whether it is on an image that could not be rendered."""
        sides, at = np.reshape(self.unseen, (-1, 4)), points[:, None]
        within = np.all((sides[:, :2] < at) & (at < sides[:, 2:]), axis=2)
        return np.asarray(np.any(within, axis=1))

    def under(self, box: Box) -> Bytes:
        """Return the colour of each pixel that a box touches, or else that of the paper."""
        touched = self.pixels[self.grid.window(box)].reshape(-1, 3)
        return touched if len(touched) else np.array([self.paper], np.uint8)


def see(
    drawing: Drawing,
    views: Sequence[View],
    measurer: TextMeasurer,
    leaves: Iterable[Node] = (),
    pages: Sequence[Box] = (),
) -> list[Sight | None]:
    """Return a sight of each view, or None for each if nothing can render the drawing.

    The texts among `leaves` are measured too. `pages` are the boxes that a shape
    has to fill to count as paper, for a drawing whose pages have grown since it was made.
    """
    if not views:
        measurer.prepare(leaves)
        return []
    root, page = drawing.node(drawing.document.root), drawing.page
    em = max(view.em for view in views)
    hidden = not_artwork(drawing, em)
    drawn = [leaf for leaf in root.leaves(hidden) if leaf.visible]
    shapes.check_segments(drawn)
    backdrops = _backdrops(drawn, pages or page.boxes) if page.sized else []
    backdrops += _panels(drawing, drawn)
    grids = {view: Grid.over(view.box, view.em / PIXELS_TO_THE_EM) for view in views}

    scene = _Scene(drawing, hidden, drawn, backdrops)
    padded = [grid.padded(_PADDING) for grid in grids.values()]
    with ThreadPoolExecutor(1) as background:
        finish_rendering = _start_rendering(scene, padded, measurer.renderer, background)
        # The renderer is another process, so this takes no extra time.
        writing = [node for node in lettering.writing(root, hidden, em) if node.visible]
        rendering = finish_rendering()
    measurer.prepare([*leaves, *writing])
    if rendering is None:
        return [None] * len(views)

    texts, color = lettering.boxes(writing, measurer), paper.page_color(drawing)
    html_texts = [box for leaf in drawn if (box := readable(lettering.html_box, leaf))]
    images = [leaf for leaf in drawn if leaf.tag == "image"]
    photos = _boxes(leaf for leaf in images if leaf.element not in rendering.boxed)
    unseen = [leaf for leaf in images if leaf.element in rendering.boxed]
    _warn_of_unseen(unseen, rendering.boxed, measurer.renderer)
    sights = {}
    for (view, grid), picture, ground in zip(grids.items(), rendering.artwork, rendering.paper):
        layers = [_on_paper(each, grid.padded(_PADDING), color) for each in (picture, ground)]
        overflows = bool(_differ(*map(_outermost, layers)).any())
        pixels, blank = (each[_PADDING:-_PADDING, _PADDING:-_PADDING].copy() for each in layers)
        ink = _ink(grid, pixels, blank, photos)
        for box in html_texts:  # Browsers draw them, though neither renderer does.
            ink[grid.window(box)] = True
        sheet = page.boxes[page.holding(view.box)] if page.sized else grid.box
        is_card = picture is not None and any(
            _outline_card(grid, photo, picture[_PADDING:, _PADDING:, 3], pixels, ink)
            for photo in photos
            if paper.fills(photo, sheet)
        )
        sight = _sight(grid, pixels, blank, ink, [*texts, *html_texts], sheet, is_card)
        sights[view] = replace(sight, unseen=_boxes(unseen), overflows=overflows)
    return [sights[view] for view in views]


class _Scene(NamedTuple):
    drawing: Drawing
    #: What is no artwork, the leaves that remain, and those of them that are only paper.
    hidden: set[Element]
    drawn: list[Node]
    backdrops: list[Node]


class _Rendering(NamedTuple):
    """For each grid, RGBA pixels of the artwork and of the paper alone. None is a blank picture."""

    artwork: Sequence[Bytes | None]
    paper: Sequence[Bytes | None]
    #: The images that are drawn as solid boxes, each with the cause and the way out.
    boxed: dict[Element, str]


def _start_rendering(
    scene: _Scene, grids: list[Grid], renderer: Renderer, background: Executor
) -> Callable[[], _Rendering | None]:
    """Return a function that waits for the scene on each grid. It gives None if nothing draws."""
    blank = [None] * len(grids)
    painted = list(islice(filter(_may_show, scene.drawn), 2))
    if not painted:
        return lambda: _Rendering(blank, blank, {})
    if len(painted) == 1 and painted[0].tag == "image" and not scene.backdrops:
        pasted = [photographs.pasted(painted[0], grid) for grid in grids]
        if all(picture is not None for picture in pasted):
            return lambda: _Rendering(pasted, blank, {})
    copy = Copy(scene.drawing, scene.hidden, min(grid.pixel for grid in grids))
    shots = [copy.shot(grid) for grid in grids]
    if scene.backdrops:
        copy.show_only(scene.backdrops)
        shots += [copy.shot(grid) for grid in grids]
    pending = background.submit(renderer.pictures, shots)

    def finish() -> _Rendering | None:
        if (pictures := pending.result()) is None:
            return None
        return _Rendering(pictures[: len(grids)], pictures[len(grids) :] or blank, copy.boxed)

    return finish


def _may_show(leaf: Node) -> bool:
    """Only a plain shape with no paint surely shows nothing. Markers and filters may show."""
    is_plain = leaf.tag in ("rect", "circle", "ellipse") and "filter" not in leaf.declared
    return not is_plain or is_painted(leaf, "fill") or is_painted(leaf, "stroke")


def _on_paper(picture: Bytes | None, grid: Grid, color: Color) -> Bytes:
    if picture is None:
        return np.tile(np.array(color, np.uint8), (grid.rows, grid.columns, 1))
    return flattened(picture, color)


def _warn_of_unseen(images: list[Node], causes: dict[Element, str], renderer: Renderer) -> None:
    names: dict[str, list[str]] = {}
    for element in dict.fromkeys(image.element for image in images):
        target = link(element)
        file = "" if target.startswith("data:") else target.rpartition("/")[2]
        names.setdefault(causes[element], []).append(describe(element, file))
    for cause, pictures in names.items():
        renderer.warn(f"The picture {listed(pictures)} is treated as a solid box, because {cause}.")


def not_artwork(drawing: Drawing, em: float) -> set[Element]:
    """Return the labels and other output, the ports, the dots, and frames that are only guides."""
    document = drawing.document
    elements = {
        e for token in (marks.LABEL, marks.OUTPUT, marks.DRAWN) for e in document.with_class(token)
    }
    elements.difference_update(document.with_class(MARGIN))
    elements.update(node.element for node in marks.marked(drawing, marks.PORT))
    for site in marks.marked(drawing, marks.SITE):
        box = readable(geometric_box, site)
        small = box and box.size <= _LARGEST_DOT * em and not is_part(site, box)
        if small and not any(leaf.tag in TEXTS for leaf in site.leaves()):
            elements.add(site.element)
    for frame in marks.marked(drawing, marks.FRAME):
        if frame.tag in SHAPES and not is_painted(frame, "fill"):
            elements.add(frame.element)
    return elements


def _boxes(nodes: Iterable[Node]) -> list[Box]:
    return [box for node in nodes if (box := readable(geometric_box, node))]


def _backdrops(leaves: list[Node], pages: Sequence[Box]) -> list[Node]:
    margins = [leaf for leaf in leaves if MARGIN in classes(leaf.element)]
    return [*margins, *(leaf for page in pages for leaf in paper.backdrops(leaves, page))]


def _panels(drawing: Drawing, leaves: list[Node]) -> list[Node]:
    """Return the filled rectangles under each limit. Labels must stand there, so they are paper."""
    limits = _boxes(map(drawing.node, drawing.document.with_class(marks.WITHIN)))
    filled = [leaf for leaf in leaves if is_painted(leaf, "fill")] if limits else []
    return [leaf for limit in limits for leaf in paper.backdrops(filled, limit)]


def _outermost(pixels: NDArray[_Level]) -> NDArray[_Level]:
    return np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])


def _differ(pixels: Bytes, blank: Bytes) -> Bools:
    apart = np.maximum(pixels, blank) - np.minimum(pixels, blank) > _FAINTEST_INK
    return np.asarray(apart[..., 0] | apart[..., 1] | apart[..., 2])


def _ink(grid: Grid, pixels: Bytes, blank: Bytes, photos: list[Box]) -> Bools:
    """Ink is whatever differs from the `blank` paper, except a photograph's plain surround."""
    ink = _differ(pixels, blank)
    for box in photos:
        # The outermost pixels are part photograph and part page.
        inner, outer = (grid.window(box.grown(step * grid.pixel)) for step in (-1, 0))
        if min(ink[inner].shape) < 4 * PIXELS_TO_THE_EM:
            continue
        surround = paper.plain_surround(pixels[inner])
        if surround.any() and (not surround.all() or paper.fills(box, grid.box)):
            edges = [(i.start - o.start, o.stop - i.stop) for i, o in zip(inner, outer)]
            ink[outer] &= ~np.pad(surround, edges, "edge")
    return ink


def _outline_card(grid: Grid, photo: Box, alpha: Bytes, pixels: Bytes, ink: Bools) -> bool:
    """Tell whether a picture lies on the page like a card, so that its colour cannot be carried on.

    That is so unless its whole border is plain and opaque. The edge of a dark card is added to
    the `ink`, so that no label stands half on it.
    """
    inside = grid.window(photo.grown(-grid.pixel))
    if not ink[inside].size:
        return False
    is_plain = _outermost(ink[inside]).mean() <= _BUSY_BORDER
    if is_plain and _outermost(alpha[inside]).min() == 255:
        return False
    if np.median(_outermost(pixels[inside])) < _LIGHT:
        ink[inside][[0, -1]] = ink[inside][:, [0, -1]] = True
    return True


def _sight(
    grid: Grid, pixels: Bytes, blank: Bytes, ink: Bools, texts: list[Box], page: Box, is_card: bool
) -> Sight:
    """The paper's colour is that at the page's rim, as it is carried on when the page grows."""
    on_page = np.zeros_like(ink)
    on_page[grid.window(page.grown(-grid.pixel))] = True
    rim = on_page.copy()
    if (seen := page.within(grid.box)) is not None:
        rim[grid.window(seen.grown(-0.03 * seen.width, -0.03 * seen.height))] = False
    # Where artwork takes up the rim, what seems bare there is only its palest specks.
    if not is_card and np.count_nonzero(rim & ~ink) > _BARE_RIM * np.count_nonzero(rim):
        ground = pixels[rim & ~ink]
    else:
        ground = blank[rim] if rim.any() else blank.reshape(-1, 3)
    red, green, blue = map(int, np.median(ground, axis=0))
    pixels[~on_page & ~ink] = red, green, blue
    # Lettering that is clipped away, or has no paint, is not there.
    texts = [box for box in texts if box.width > 0 < box.height and ink[grid.window(box)].any()]
    return Sight(grid, pixels, ink, texts, (red, green, blue))
