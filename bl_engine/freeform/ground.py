"""What lies under leaders and labels: the artwork, its texts and the obstacles, in ems."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.obstacles import Outline
from ..geometry.raster import Cells, Cover, edges_of, ink_of, paper_of
from ..geometry.segments import Edges, Shapes, Singles
from ..model import Frame, Problem
from . import prices

#: Obstacles are snapped to this many parts of an em.
_PARTS = 2.0**16
#: A grid of cells has four to the em, but no more than this many along a side.
_MOST_CELLS = 1_000
#: Artwork whose ink fills this share of the box round it is treated as a photograph.
_SOLID = 0.82
#: A plate may not cover edges that are plainer than this, on a scale from 0 to 1.
_CALM = 0.5
#: A pale tint counts as this share of ink, and the darkest colour as this much.
_PALEST, _DARKEST = 0.45, 1.5


@dataclass(frozen=True)
class Clutter:
    """A row of `table` for each cell: what an em of leader costs there, and its edges' grain."""

    cells: Cells
    table: Singles

    def at(self, x: Floats | Singles, y: Floats | Singles) -> Singles:
        cell = self.cells.index(y, 1) * self.cells.shape[1] + self.cells.index(x, 0)
        return self.table.take(cell, axis=0).T


@dataclass(frozen=True, eq=False)
class Ground:
    """Each raster is made on first use, and is shared by all the schemes that are tried."""

    problem: Problem
    origin: Floats
    em: float
    xy: Floats
    radii: Floats
    largest_label: float

    def _box(self, frame: Frame) -> Floats:
        corners = np.array([frame.left, frame.top, frame.right, frame.bottom], dtype=float)
        return (corners - np.tile(self.origin, 2)) / self.em

    @cached_property
    def cells(self) -> Cells:
        """They cover the frame and the artwork, and the labels next to those."""
        artwork = self.problem.artwork
        boxes = [self._box(self.problem.frame), *([self._box(artwork.box)] if artwork else [])]
        reach = 4 + self.largest_label * bool(self.problem.obstacles)
        box = np.r_[np.min(boxes, axis=0)[:2] - reach, np.max(boxes, axis=0)[2:] + reach]
        return Cells.over(box, max(0.25, float(np.max(box[2:] - box[:2])) / _MOST_CELLS))

    @cached_property
    def picture(self) -> tuple[Cells, Bools] | None:
        """The artwork's own pixels as cells, and which of them are ink."""
        if (artwork := self.problem.artwork) is None:
            return None
        pixels, box = np.asarray(artwork.pixels, dtype=np.uint8), self._box(artwork.box)
        ink = ink_of(pixels) if artwork.ink is None else np.asarray(artwork.ink, dtype=bool)
        rows, columns = ink.shape
        return Cells(box[:2], (box[2:] - box[:2]) / (columns, rows), (rows, columns)), ink

    @cached_property
    def texts(self) -> Floats:
        texts = self.problem.artwork.texts if self.problem.artwork else ()
        return np.reshape([self._box(text) for text in texts], (-1, 4))

    @cached_property
    def lettering(self) -> Shapes:
        return Shapes.of_boxes(self.texts)

    @cached_property
    def text(self) -> Cover:
        return Cover(self.cells, self.cells.boxes(self.texts))

    @cached_property
    def ink(self) -> Cover:
        """The figure's own texts count as their whole boxes."""
        if self.picture is None:
            return self.text
        source, ink = self.picture
        return Cover(self.cells, self.cells.resampled(ink, source) | self.text.mask)

    @cached_property
    def is_photograph(self) -> bool:
        box = self.ink.box
        if box is None:
            return False
        inked = self.ink.mask.sum() * self.cells.size.prod()
        return bool(inked > _SOLID * (box[2:] - box[:2]).prod())

    @cached_property
    def _edges(self) -> tuple[Cells, Singles, Singles, Singles]:
        """Cells of two by two pixels, each with how plain an edge it is, and its grain."""
        assert self.problem.artwork and self.picture
        source = self.picture[0]
        plain, cosine, sine = edges_of(np.asarray(self.problem.artwork.pixels, dtype=np.uint8))
        rows, columns = plain.shape
        return Cells(source.corner, 2 * source.size, (rows, columns)), plain, cosine, sine

    @property
    def _tones(self) -> Floats:
        """For each of those cells, how far its colour is from the paper's. Mid grey is 1."""
        assert self.problem.artwork
        pixels = np.asarray(self.problem.artwork.pixels, dtype=np.uint8)[::2, ::2]
        red, green, blue = np.moveaxis(np.abs(pixels.astype(np.int16) - paper_of(pixels)), 2, 0)
        return np.asarray((red + green + blue) / (3 * 128))

    @cached_property
    def clutter(self) -> Clutter | None:
        if self.picture is None:
            return None
        inner, plain, *grain = self._edges
        ink = self.picture[1]
        ink = np.pad(ink, ((0, len(ink) % 2), (0, ink.shape[1] % 2)))
        ink = ink[::2] | ink[1::2]
        if self.is_photograph:
            price = prices.ON_PHOTO_DETAIL * plain
        else:
            inked = (ink[:, ::2] | ink[:, 1::2]) * np.clip(self._tones, _PALEST, _DARKEST)
            price = prices.ON_INK * inked + prices.ON_DETAIL * plain
        # A blank border stands for all that lies beyond the picture.
        rows, columns = inner.shape
        cells = Cells(inner.corner - inner.size, inner.size, (rows + 2, columns + 2))
        table = np.zeros((*cells.shape, 3), dtype=np.float32)
        for layer, values in enumerate((price, *grain)):
            table[1:-1, 1:-1, layer] = values
        table[..., 0] += prices.ON_TEXT * cells.boxes(self.texts)
        return Clutter(cells, table.reshape(-1, 3))

    def on_stick_tips(self, points: Floats) -> Bools:
        """Say which points have an upright line below them, and blank paper above."""
        if self.clutter is None:
            return np.zeros(len(points), dtype=bool)
        x, y = points.T
        upright = self.clutter.at(x, y + 0.6)[1] < -0.8
        return np.asarray(upright & (self.ink.area(x, y - 1.0, x, y - 0.5) == 0))

    @cached_property
    def _outlines(self) -> list[Outline]:
        obstacles, scale = self.problem.obstacles, _PARTS / self.em
        return [Outline(obstacle, origin=self.origin, scale=scale) for obstacle in obstacles]

    @cached_property
    def obstacle_edges(self) -> tuple[Edges, Ints] | None:
        """The obstacles' edges, each with its obstacle's index."""
        counts = [len(outline.edges) for outline in self._outlines]
        if not sum(counts):
            return None
        ends = np.concatenate([outline.edges for outline in self._outlines]) / _PARTS
        return Edges(ends), np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def _outline_boxes(self) -> tuple[Floats, Floats]:
        lows, highs = zip(*((outline.low, outline.high) for outline in self._outlines))
        return np.array(lows), np.array(highs)

    @cached_property
    def _rooms(self) -> dict[tuple[float, float, float], Floats]:
        return {}

    def room(self, x: float, y: float, most: float) -> Floats:
        """Return the distance from a point to each obstacle, up to `most`. It is 0 inside one."""
        if (x, y, most) not in self._rooms:
            point, reach = np.array([x, y]) * _PARTS, most * _PARTS
            room = self._rooms[x, y, most] = np.full(len(self._outlines), most)
            low, high = self._outline_boxes
            near = ((point >= low - reach) & (point <= high + reach)).all(axis=1)
            for index in np.flatnonzero(near).tolist():
                room[index] = self._outlines[index].distance(point[0], point[1], reach) / _PARTS
        return self._rooms[x, y, most]

    def in_obstacle(self, points: Floats) -> Bools:
        """Say which points lie inside an obstacle's area."""
        inside = np.zeros(len(points), dtype=bool)
        low, high = self._outline_boxes
        scaled = points * _PARTS
        whole = (scaled >= low.min(axis=0)) & (scaled <= high.max(axis=0))
        rows = np.flatnonzero(whole.all(axis=1))
        # The raster rules out nearly all points. Those on or beyond its rim are tested exactly.
        x, y = points[rows].T
        rim = self.cells.corner, self.cells.corner + self.cells.size * self.cells.shape[::-1]
        beyond = ((points[rows] < rim[0]) | (points[rows] > rim[1])).any(axis=1)
        inside[rows] = ~beyond & (self._obstacle_areas.area(x, y, x, y) > 0)
        for row in rows[beyond].tolist():
            inside[row] = (self.room(points[row, 0], points[row, 1], 1e-3) == 0).any()
        return inside

    @cached_property
    def _obstacle_areas(self) -> Cover:
        """The cells whose middles lie in an obstacle."""
        mask = self.cells.blank()
        for outline in self._outlines:
            for edges, nonzero in outline.areas:
                self.cells.fill(mask, edges / _PARTS, nonzero)
        return Cover(self.cells, mask)

    @cached_property
    def taken(self) -> Cover:
        """Where no label stands but on a frame: on obstacles, sites and ink.

        A label on a plate may cover ink, though not its detail or its texts.
        """
        mask = self.ink.mask
        if self.problem.plates and self.picture is not None:
            source, plain = self._edges[:2]
            mask = self.cells.resampled(plain > _CALM, source) | self.text.mask
        radii = self.radii[:, None]
        mask = mask | self.cells.boxes(np.hstack([self.xy - radii, self.xy + radii]))
        if self._outlines:
            mask |= self._obstacle_areas.mask
            edges = np.concatenate([outline.edges for outline in self._outlines])
            self.cells.draw_edges(mask, edges / _PARTS)
        # The outermost cells stand for all beyond, where obstacles are tested exactly.
        mask[[0, -1]] = mask[:, [0, -1]] = False
        return Cover(self.cells, mask)
