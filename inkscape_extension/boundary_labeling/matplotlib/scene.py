"""What a figure draws, as the engine needs to see it. The figure is left as it was.

The figure is drawn on a clear sheet, without its paper and grid lines. Whatever then shows is
*ink*, which labels keep off. The exception is a *backdrop*: a picture or a filled area in which a
point lies so deep that its label could not stand near it otherwise.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import SubFigure
from matplotlib.legend import Legend
from matplotlib.patches import FancyArrow, FancyArrowPatch, Wedge
from matplotlib.quiver import Barbs, Quiver
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, BboxBase
from numpy.typing import ArrayLike

from bl_engine import Artwork, Frame, Obstacle
from bl_engine.arrays import Floats
from bl_engine.boxes import grown
from bl_engine.geometry.raster import Pixels

from ..errors import InputError

#: A pixel is ink if it is more opaque than this, out of 255.
_FAINT = 6
#: The engine is given at most about this many pixels to the typographic point.
_FINEST = 2.0
#: A point lies deep in an area if that fills a square which reaches this many points from it.
_DEEP = 24
#: The ticks and titles of an Axes are taken to reach at most this many inches from it.
_DECORATIONS = 1.0
#: A layout engine moves the Axes a little less with each run. It gets at most so many.
_MOST_LAYOUT_RUNS = 4


class Mark(NamedTuple):
    """Where a point is drawn, the radius of its marker, and whether it is a line's right end."""

    x: float
    y: float
    radius: float
    ends_line: bool


def settle(ax: Axes) -> None:
    """Give the Axes the limits and the place that it will have when the figure is saved."""
    figure = ax.figure.figure
    ax.get_xlim(), ax.get_ylim()  # Reading the limits carries out any autoscaling that is due.
    if (engine := figure.get_layout_engine()) is not None:
        for _ in range(_MOST_LAYOUT_RUNS):
            before = np.array(ax.bbox.extents)
            engine.execute(figure)
            if np.abs(ax.bbox.extents - before).max() < 0.1:
                break
    renderer = RendererAgg(1, 1, figure.dpi)
    for each in (*figure.axes, ax):
        locator: Any = each.get_axes_locator()
        each.apply_aspect(locator(each, renderer) if locator else None)


class Sheet:
    """A clear sheet of the figure's size, on which parts of the figure can be drawn."""

    def __init__(self, ax: Axes) -> None:
        self.ax, self.figure = ax, ax.figure.figure
        self.width, self.height = np.ceil(self.figure.bbox.size).astype(int).tolist()
        self.renderer = RendererAgg(self.width, self.height, self.figure.dpi)
        self.points_per_pixel: float = 72 / self.figure.dpi
        #: The Axes itself, and those that share its place.
        self.twins = [ax] + [
            other
            for other in self.figure.axes
            if other is not ax and other.get_visible()
            if np.allclose(other.bbox.extents, ax.bbox.extents, atol=1)
        ]

    def from_pixels(self, pixels: ArrayLike) -> Floats:
        x, y = np.reshape(pixels, (-1, 2)).T
        return np.column_stack([x, self.height - y]) * self.points_per_pixel

    def frame_of(self, box: BboxBase) -> Frame:
        corners = self.from_pixels([box.xmin, box.ymax, box.xmax, box.ymin])
        return Frame(*corners.ravel().tolist())

    def window(self, frame: Frame) -> tuple[slice, slice]:
        """Return the rows and columns of the pixels that a frame touches."""
        low = np.floor(np.array([frame.top, frame.left]) / self.points_per_pixel)
        high = np.ceil(np.array([frame.bottom, frame.right]) / self.points_per_pixel)
        (top, left), (bottom, right) = np.clip([low, high], 0, (self.height, self.width)).tolist()
        return slice(int(top), int(bottom)), slice(int(left), int(right))

    @property
    def pixels(self) -> Pixels:
        """The red, green, blue and opacity of what is on the sheet now."""
        return np.asarray(self.renderer.buffer_rgba())

    def draw_only(self, artists: Iterable[Artist]) -> Pixels:
        self.renderer.clear()
        for artist in artists:
            artist.draw(self.renderer)
        return self.pixels


@dataclass(frozen=True, eq=False)
class Scene:
    sheet: Sheet
    #: Where labels must stay, and where they should stay if they can.
    within: Frame
    page: Frame
    artwork: Artwork
    #: The lines of earlier annotations, which no leader may cross.
    arrows: Sequence[Obstacle]
    backdrops: Sequence[Artist]

    @cached_property
    def paper(self) -> tuple[int, int, int]:
        """The colour of the empty Axes."""
        sheet, color = self.sheet, np.ones(3)
        papers = [ax.patch for ax in sheet.twins if ax.axison and ax.get_frame_on()]
        for patch in (sheet.figure.patch, sheet.ax.figure.patch, *papers):
            *own, opacity = to_rgba(patch.get_facecolor())
            color += (own - color) * opacity * patch.get_visible()
        red, green, blue = np.rint(255 * color).astype(int).tolist()
        return red, green, blue

    @cached_property
    def _backdrop_pixels(self) -> Pixels:
        return self.sheet.draw_only(self.backdrops).copy()

    def is_unmarked(self, mark: Mark) -> bool:
        """Say whether a point lies on a backdrop with no marker, so that a leader must show it."""
        spot = self.sheet.window(grown(Frame(mark.x, mark.y, mark.x, mark.y), 0.5))
        return mark.radius == 0 and bool(self._backdrop_pixels[spot][:, :, 3].any())

    def colors_behind(self, box: Frame) -> Floats:
        """Return the colour of the paper or the backdrop at each pixel of a box."""
        pixels = self._backdrop_pixels[self.sheet.window(box)].reshape(-1, 4)
        opacity = pixels[:, 3:] / 255
        return np.asarray(np.rint(pixels[:, :3] * opacity + np.multiply(self.paper, 1 - opacity)))


def look_at(sheet: Sheet, within: Axes | BboxBase | None, marks: Sequence[Mark]) -> Scene:
    """Return all that is drawn in the area in which labels may stand."""
    figure = sheet.figure
    asked = figure.bbox if within is None else within.bbox if isinstance(within, Axes) else within
    box = Bbox.intersection(asked, figure.bbox)
    if box is None or not min(box.size) >= 2:
        raise InputError(
            "The area that labels must stay within is empty, or outside the figure. "
            "Give `within` in display coordinates, which are pixels."
        )
    area, backdrops = sheet.frame_of(box), _find_backdrops(sheet, marks)
    artists = [each for each in _top_artists(figure) if _may_reach(each, box)]
    papers = [part for ax in sheet.twins for part in (ax.patch, *_grid_lines(ax))]
    with _hidden([*papers, *backdrops]):
        opacity = _draw_ink(sheet, artists)

    lettering = [sheet.frame_of(each) for each in _lettering(sheet, artists) if each.overlaps(box)]
    # An Axes keeps texts that it does not draw, such as ticks beyond its limits.
    lettering = [frame for frame in lettering if opacity[sheet.window(frame)].any()]
    arrows = [Obstacle(lines=lines) for lines in _arrows(sheet)]
    page = area
    if within is None and figure.get_layout_engine() is not None:
        # The engine would shrink the Axes to make room for a label outside what it has laid out.
        drawn = figure.get_tightbbox(sheet.renderer).transformed(figure.dpi_scale_trans)
        page = sheet.frame_of(drawn)
    return Scene(sheet, area, page, _artwork(sheet, opacity, area, lettering), arrows, backdrops)


def _top_artists(figure: Any) -> Iterator[Artist]:
    """Yield what the figure draws, from the bottom up, without its paper."""
    for artist in sorted(figure.get_children(), key=lambda each: each.get_zorder()):
        if isinstance(artist, SubFigure):
            yield from _top_artists(artist)
        elif artist is not figure.patch and artist.get_visible():
            yield artist


def _may_reach(artist: Artist, box: BboxBase) -> bool:
    if not isinstance(artist, Axes):
        return True
    return bool(artist.bbox.padded(_DECORATIONS * artist.figure.dpi).overlaps(box))


def _grid_lines(ax: Axes) -> list[Artist]:
    # Ticks are made on demand, as copies of the first, so all are made before any is hidden.
    axes = ax.xaxis, ax.yaxis
    ticks = [tick for axis in axes for tick in (*axis.get_major_ticks(), *axis.get_minor_ticks())]
    return [tick.gridline for tick in ticks]


@contextmanager
def _hidden(artists: Iterable[Artist]) -> Iterator[None]:
    shown = [artist for artist in artists if artist.get_visible()]
    try:
        for artist in shown:
            artist.set_visible(False)
        yield
    finally:
        for artist in shown:
            artist.set_visible(True)


def _draw_ink(sheet: Sheet, artists: Sequence[Artist]) -> Pixels:
    """Return each pixel's opacity. What lies under the paper of an inset does not count."""
    twins = sheet.twins
    first = next((k for k, artist in enumerate(artists) if artist in twins), len(artists))
    with _hidden(twins):
        sheet.draw_only(artists[:first])
    sheet.pixels[sheet.window(sheet.frame_of(sheet.ax.bbox))] = 0
    for artist in dict.fromkeys([*twins, *artists[first:]]):
        artist.draw(sheet.renderer)
    return sheet.pixels[:, :, 3].copy()


def _areas(ax: Axes) -> list[Artist]:
    """Return the pictures and the filled areas. Bars, wedges, markers and arrows are never such."""
    bars = {id(bar) for container in ax.containers for bar in container}
    never = (PathCollection, LineCollection, Quiver, Barbs, Wedge, FancyArrow, FancyArrowPatch)
    patches = [patch for patch in ax.patches if patch.get_fill() and id(patch) not in bars]
    filled = [each for each in ax.collections if _is_filled(each)]
    return [each for each in (*ax.images, *filled, *patches) if not isinstance(each, never)]


def _is_filled(collection: Collection) -> bool:
    # Only contours have this attribute.
    return bool(getattr(collection, "filled", True))


def _find_backdrops(sheet: Sheet, marks: Sequence[Mark]) -> list[Artist]:
    areas = [area for ax in sheet.twins for area in _areas(ax)]
    if not areas:
        return []
    areas.sort(key=lambda area: area.get_zorder())
    inside = sheet.frame_of(sheet.ax.bbox.padded(-2))
    windows = [
        sheet.window(
            Frame(
                max(x - _DEEP, inside.left),
                max(y - _DEEP, inside.top),
                min(x + _DEEP, inside.right),
                min(y + _DEEP, inside.bottom),
            )
        )
        for x, y, *_ in marks
    ]
    opacity = sheet.draw_only(areas)[:, :, 3]
    deep = [window for window in windows if (opacity[window] > _FAINT).all()]
    if not deep:
        return []
    # By area and deep point, the share of the point's square that the area fills.
    drawn = (sheet.draw_only([area])[:, :, 3] for area in areas)
    shares = np.array([[(own[window] > _FAINT).mean() for window in deep] for own in drawn])
    # Where one area fills the square, others that reach into it are data. On a map, none may.
    is_backdrop = np.where((shares == 1).any(axis=0), shares == 1, shares > 0).any(axis=1)
    return [areas[index] for index in np.flatnonzero(is_backdrop)]


def _lettering(sheet: Sheet, artists: Sequence[Artist]) -> Iterator[BboxBase]:
    """Yield the boxes that leaders keep out of too: texts, legends and insets."""
    for artist in (each for top in artists for each in top.findobj() if each.get_visible()):
        if isinstance(artist, Text) and artist.get_text().strip() and artist.figure is not None:
            # The box of an annotation would hold its arrow as well.
            box = Text.get_window_extent(artist, sheet.renderer)
        elif isinstance(artist, Legend):
            box = artist.get_window_extent(sheet.renderer)
        elif isinstance(artist, Axes) and artist not in sheet.twins:
            box = artist.bbox
            if box.count_contains(sheet.ax.bbox.padded(-1).corners()) == 4:
                continue  # Ours is an inset of this one.
        else:
            continue
        if np.isfinite(box.extents).all():
            yield box


def _arrows(sheet: Sheet) -> Iterator[list[Floats]]:
    for ax in sheet.twins:
        for text in ax.texts:
            if isinstance(text, Annotation) and text.arrow_patch and text.get_visible():
                if not text.get_window_extent(sheet.renderer).overlaps(ax.bbox):
                    continue  # Its point is out of view, so it is not drawn.
                path = text.arrow_patch.get_path().transformed(text.arrow_patch.get_transform())
                if lines := path.to_polygons(closed_only=False):
                    yield [sheet.from_pixels(line) for line in lines]


def _artwork(sheet: Sheet, opacity: Pixels, area: Frame, lettering: Sequence[Frame]) -> Artwork:
    """All ink is shown as black on white, so that no style changes the layout."""
    rows, columns = sheet.window(area)
    opacity = opacity[rows, columns]
    step = max(1, round(1 / (_FINEST * sheet.points_per_pixel)))
    for axis in (0, 1) if step > 1 else ():
        opacity = np.maximum.reduceat(opacity, np.arange(0, opacity.shape[axis], step), axis)
    height, width = np.multiply(opacity.shape, step).tolist()
    corners = np.array([columns.start, rows.start] * 2) + np.array([0, 0, width, height])
    pixels = np.repeat(255 - opacity[:, :, None], 3, axis=2)
    box = Frame(*(corners * sheet.points_per_pixel).tolist())
    return Artwork(box, pixels, opacity > _FAINT, lettering)


@contextmanager
def holding_legends(sheet: Sheet) -> Iterator[None]:
    """Keep each legend in the place that labels have avoided. One at "best" might leave it."""
    legends = [legend for ax in sheet.twins if (legend := ax.get_legend()) is not None]
    corners = [legend.get_window_extent(sheet.renderer).p0 for legend in legends]
    yield
    for legend, corner in zip(legends, corners):
        if not np.allclose(legend.get_window_extent(sheet.renderer).p0, corner):
            anchor = legend.get_bbox_to_anchor()
            legend.set_loc(tuple(((corner - anchor.p0) / anchor.size).tolist()))
