"""A problem as the eye meets it: in ems, with the artwork and the obstacles as rasters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Bools, Floats, Ints
from ...geometry.obstacles import Outline
from ...geometry.pins import dense_rows, has_lines, lines_of_pins
from ...geometry.raster import Cells, Cover, edges_of, ink_of
from ...geometry.segments import Edges, Shapes, Singles
from ...model import SIDES, Frame, Point, Problem, Size
from ...validate import name_of
from . import prices

#: By side, as in `SIDES`: the sign of the direction that leads out of the figure.
OUTWARD = np.array([-1.0, 1.0, -1.0, 1.0])
#: Sites nearer than this share a point.
ONE_POINT = 1e-3
#: Obstacles are snapped to this many parts of an em.
_PARTS = 2.0**16
#: A grid of cells has four to the em, but no more than this along a side.
_MOST_CELLS = 1_000


@dataclass(frozen=True)
class Clutter:
    """By cell: what an em of leader costs there, and the grain of the edges."""

    cells: Cells
    table: Singles


@dataclass(frozen=True, eq=False)
class Setting:
    """Boxes are arrays of left, top, right and bottom. Each part is worked out on first use."""

    problem: Problem

    @cached_property
    def em(self) -> float:
        problem = self.problem
        heights = [site.label[1] for site in problem.sites if site.label and site.label[1]]
        usual = min(heights) / 1.35 if heights else 0
        return problem.em or usual or max(problem.frame.width, problem.frame.height) / 50

    @cached_property
    def origin(self) -> Floats:
        """Near the sites, for precision, and on a lattice that edits do not shift."""
        middle = np.mean([(site.x, site.y) for site in self.problem.sites], axis=0)
        return np.asarray(np.round(middle / self.em / 64) * 64 * self.em)

    def points(self, points: ArrayLike) -> Floats:
        return (np.reshape(np.asarray(points, dtype=float), (-1, 2)) - self.origin) / self.em

    def box(self, frame: Frame) -> Floats:
        return self.points([frame.left, frame.top, frame.right, frame.bottom]).ravel()

    def size(self, size: Size | None) -> Floats:
        """With nothing to write, generated ports still stand apart."""
        bare = 0.9 * self.em * self.problem.generates_ports
        return np.array(size or (bare, bare), dtype=float) / self.em

    @cached_property
    def xy(self) -> Floats:
        return self.points([(site.x, site.y) for site in self.problem.sites])

    def starts(self, site: int) -> list[Point]:
        """The points at which the site's leader may start, in the problem's own units."""
        own, frame = self.problem.sites[site], self.problem.frame
        inside = [
            p
            for p in own.spots
            if frame.left < p[0] < frame.right and frame.top < p[1] < frame.bottom
        ]
        return [(own.x, own.y), *(own.spots if self.on_outline else inside)]

    @cached_property
    def has_twins(self) -> bool:
        """Whether two sites share a point."""
        return bool(
            (np.abs(self.xy[:, None] - self.xy).max(axis=2) < ONE_POINT).sum() > len(self.xy)
        )

    @cached_property
    def dots(self) -> tuple[Ints, Shapes, Floats]:
        """The sites that cannot move: their indices, points and radii."""
        sites = self.problem.sites
        fixed = np.array([k for k, site in enumerate(sites) if not site.spots], dtype=np.int64)
        radii = np.array([sites[k].radius for k in fixed.tolist()], dtype=float) / self.em
        return fixed, Shapes.of_segments(np.tile(self.xy[fixed], 2)), radii

    @property
    def line_width(self) -> float:
        return self.problem.line_width / self.em

    @property
    def hard_gap(self) -> float:
        """The clearance that may not give way."""
        return 0.0 if self.problem.soft_gap else self.problem.gap / self.em

    @property
    def slanted(self) -> bool:
        return self.problem.leaders in ("straight", "diagonal")

    @cached_property
    def on_outline(self) -> bool:
        problem = self.problem
        if not problem.generates_ports or problem.place == "frame":
            return False
        return problem.place == "outline" or bool(self.ink.mask.any())

    @cached_property
    def frame(self) -> Floats:
        return self.box(self.problem.frame)

    @cached_property
    def page(self) -> Floats | None:
        return None if self.problem.page is None else self.box(self.problem.page)

    @cached_property
    def pitch(self) -> float:
        """From one label of the usual height to the next, with room to breathe."""
        heights = [self.size(site.label)[1] for site in self.problem.sites]
        return max(float(np.percentile(heights, 30, method="lower")) + prices.BREATH, 0.5)

    @cached_property
    def extent(self) -> Floats:
        """The box that the figure takes up without its labels."""
        ink = self.ink.box if self.on_outline else self.frame
        corners = self.xy if ink is None else np.vstack([self.xy, ink.reshape(2, 2)])
        return np.concatenate([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def cells(self) -> Cells:
        """Over all the ground on which a label may stand."""
        problem = self.problem
        boxes = [self.frame, *([self.box(problem.artwork.box)] if problem.artwork else [])]
        reach = 16 + max(float(self.size(site.label).max()) for site in problem.sites)
        box = np.r_[np.min(boxes, axis=0)[:2] - reach, np.max(boxes, axis=0)[2:] + reach]
        return Cells.over(box, max(0.25, float(np.max(box[2:] - box[:2])) / _MOST_CELLS))

    @cached_property
    def _picture(self) -> tuple[Cells, Bools] | None:
        if (artwork := self.problem.artwork) is None:
            return None
        pixels, box = np.asarray(artwork.pixels, dtype=np.uint8), self.box(artwork.box)
        ink = ink_of(pixels) if artwork.ink is None else np.asarray(artwork.ink, dtype=bool)
        rows, columns = ink.shape
        return Cells(box[:2], (box[2:] - box[:2]) / (columns, rows), (rows, columns)), ink

    @cached_property
    def texts(self) -> Floats:
        texts = self.problem.artwork.texts if self.problem.artwork else ()
        return np.reshape([self.box(text) for text in texts], (-1, 4))

    @cached_property
    def lettering(self) -> Shapes:
        return Shapes.of_boxes(self.texts)

    @cached_property
    def text(self) -> Cover:
        return Cover(self.cells, self.cells.boxes(self.texts))

    @cached_property
    def ink(self) -> Cover:
        """The figure's own text counts whole."""
        if self._picture is None:
            return self.text
        source, ink = self._picture
        return Cover(self.cells, self.cells.resampled(ink, source) | self.text.mask)

    @cached_property
    def clutter(self) -> Clutter | None:
        if self.problem.artwork is None or self._picture is None:
            return None
        source, ink = self._picture
        plain, *grain = edges_of(np.asarray(self.problem.artwork.pixels, dtype=np.uint8))
        rows, columns = plain.shape
        # A blank border stands for all that lies beyond the picture.
        cells = Cells(source.corner - 2 * source.size, 2 * source.size, (rows + 2, columns + 2))
        ink = np.pad(ink, ((0, len(ink) % 2), (0, ink.shape[1] % 2)))
        inked = ink[::2] | ink[1::2]
        on_ink = prices.SLANTED_ON_INK if self.slanted else prices.ON_INK
        price = on_ink * (inked[:, ::2] | inked[:, 1::2]) + prices.ON_EDGE * plain
        table = np.zeros((*cells.shape, 3), dtype=np.float32)
        for k, part in enumerate((price, *grain)):
            table[1:-1, 1:-1, k] = part
        table[..., 0] += prices.ON_TEXT * cells.boxes(self.texts + np.array([-1, -1, 1, 1]) / 5)
        return Clutter(cells, table.reshape(-1, 3))

    @cached_property
    def _outlines(self) -> list[Outline]:
        obstacles, scale = self.problem.obstacles, _PARTS / self.em
        return [
            Outline(obstacle, name_of(obstacles, k), self.origin, scale)
            for k, obstacle in enumerate(obstacles)
        ]

    @cached_property
    def edges(self) -> tuple[Edges, Ints] | None:
        """Of the obstacles, each with its obstacle's index."""
        counts = [len(outline.edges) for outline in self._outlines]
        if not sum(counts):
            return None
        ends = np.concatenate([outline.edges for outline in self._outlines]) / _PARTS
        return Edges(ends), np.repeat(np.arange(len(counts)), counts)

    def room(self, start: Floats, most: float) -> Floats:
        """From a point to each obstacle, up to `most`. It is 0 inside one."""
        x, y = point = start * _PARTS
        room = np.full(len(self._outlines), most)
        low, high = self._outline_boxes
        near = ((point >= low - most * _PARTS) & (point <= high + most * _PARTS)).all(axis=1)
        for k in np.flatnonzero(near).tolist():
            room[k] = self._outlines[k].distance(x, y, most * _PARTS) / _PARTS
        return room

    @cached_property
    def _outline_boxes(self) -> tuple[Floats, Floats]:
        outlines = self._outlines
        return np.array([o.low for o in outlines]), np.array([o.high for o in outlines])

    @cached_property
    def obstacles(self) -> Cover:
        """The cells whose middles lie in an obstacle."""
        mask = self.cells.blank()
        for outline in self._outlines:
            for edges, nonzero in outline.areas:
                self.cells.fill(mask, edges / _PARTS, nonzero)
        return Cover(self.cells, mask)

    @cached_property
    def taken(self) -> Cover:
        """Where no label stands on an outline: ink, obstacles and sites."""
        radii = np.array([[site.radius / self.em] for site in self.problem.sites])
        mask = self.ink.mask | self.obstacles.mask
        mask |= self.cells.boxes(np.hstack([self.xy - radii, self.xy + radii]))
        if self._outlines:
            self.cells.draw_edges(mask, np.concatenate([o.edges for o in self._outlines]) / _PARTS)
        return Cover(self.cells, mask)

    def sides(self, site: int) -> list[int]:
        """A site that is held to some sides takes them, whichever the rest may use."""
        own, wanted = self.problem.sites[site].sides, self.problem.sides
        free = set(own) == set(SIDES) and self.problem.generates_ports
        return [k for k, side in enumerate(SIDES) if side in ((wanted or own) if free else own)]

    @cached_property
    def in_line(self) -> Bools:
        """By axis and site: whether it is in a line of pins whose leaders run along that axis."""
        heights = np.array([self.size(site.label)[1] for site in self.problem.sites])
        columns, rows = (lines_of_pins(self.xy[:, ::order], heights) for order in (1, -1))
        return np.array([columns, rows & ~columns])

    @cached_property
    def has_lines(self) -> bool:
        return has_lines(self.xy)

    @cached_property
    def dense_row(self) -> Bools:
        """The sites of a level row, such as pins, too close and many for level labels."""
        return dense_rows(self.xy, np.array([self.size(s.label) for s in self.problem.sites]))

    @cached_property
    def area_prices(self) -> Floats:
        """By bound of a box, what each em of growth that way costs."""
        sizes = np.array([self.size(site.label) for site in self.problem.sites])
        whole = self.extent[2:] - self.extent[:2] + 2 * sizes.mean(axis=0) + 4
        return np.asarray(np.tile(prices.AREA * len(sizes) / whole, 2) * self.on_outline)
