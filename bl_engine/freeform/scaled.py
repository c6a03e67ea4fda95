"""A problem measured in ems from a point near its sites, as the search sees it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import rules
from ..arrays import Bools, Floats, Ints
from ..geometry.pins import dense_rows, lines_of_pins
from ..geometry.segments import Shapes
from ..model import SIDES, Frame, Point, Problem
from . import lengths
from .ground import Ground

#: The side of the square that is kept free at the end of a leader with no label.
_SPACER = 0.9
#: Such squares fill at most this share of the sides, so that two opposite ones can hold them all.
_SPACERS_FILL = 0.45
#: The width and height of a blank patch that counts as open paper.
_OPEN_PAPER = np.array([4.0, 2.5])


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """Boxes are arrays of left, top, right and bottom. Each part is worked out on first use."""

    problem: Problem

    @cached_property
    def em(self) -> float:
        return rules.em_of(self.problem)

    @cached_property
    def origin(self) -> Floats:
        """It is near the sites, for precision, and on a lattice that edits do not shift."""
        middle = np.mean([(site.x, site.y) for site in self.problem.sites], axis=0)
        return np.asarray(np.round(middle / self.em / 64) * 64 * self.em)

    def points(self, points: ArrayLike) -> Floats:
        return (np.reshape(np.asarray(points, dtype=float), (-1, 2)) - self.origin) / self.em

    def box(self, frame: Frame) -> Floats:
        return self.points([frame.left, frame.top, frame.right, frame.bottom]).ravel()

    def unscaled_box(self, box: Floats) -> Frame:
        return Frame(*(box * self.em + np.tile(self.origin, 2)).tolist())

    @cached_property
    def xy(self) -> Floats:
        return self.points([(site.x, site.y) for site in self.problem.sites])

    @cached_property
    def radii(self) -> Floats:
        return np.array([site.radius for site in self.problem.sites], dtype=float) / self.em

    @cached_property
    def sizes(self) -> Floats:
        """Each label's width and height. With nothing to write, generated ports stand apart."""
        problem, spacer = self.problem, 0.0
        if problem.generates_ports:
            width, height = self.frame[2:] - self.frame[:2]
            allowed = [site for site in problem.sites if not site.label] or problem.sites
            sides = min((rules.sides_for(problem, site) for site in allowed), key=len)
            room = sum(height if side in SIDES[:2] else width for side in sides)
            spacer = min(_SPACER, _SPACERS_FILL * room / len(problem.sites)) * self.em
        sizes = [site.label or (spacer, spacer) for site in problem.sites]
        return np.array(sizes, dtype=float) / self.em

    def starts(self, site: int) -> list[Point]:
        """Return the points at which a site's leader may start, in the problem's own units."""
        problem = self.problem
        framed = not problem.generates_ports or problem.place == "frame" or not problem.artwork
        return rules.starts_for(problem.sites[site], problem.frame if framed else None)

    @cached_property
    def spots(self) -> Floats:
        """The same for all sites, by site and spot. A short list is filled with its first point."""
        starts = [self.starts(site) for site in range(len(self.xy))]
        most = max(map(len, starts))
        padded = [points + points[:1] * (most - len(points)) for points in starts]
        return self.points(padded).reshape(len(starts), most, 2)

    @cached_property
    def regions(self) -> Floats:
        """By site, the box round its spots if it is a region that others keep out of, or NaN."""
        boxes = np.hstack([self.spots.min(axis=1), self.spots.max(axis=1)])
        for index, site in enumerate(self.problem.sites):
            has_area = site.spots and (boxes[index, 2:] > boxes[index, :2]).all()
            x, y = self.xy[index].tolist()
            if not (has_area and self.problem.obstacles and (self.ground.room(x, y, 1) == 0).any()):
                boxes[index] = np.nan
        return boxes

    @cached_property
    def has_twins(self) -> bool:
        """Whether two sites share a point."""
        apart = np.abs(self.xy[:, None] - self.xy).max(axis=2)
        return bool((apart < lengths.ONE_POINT).sum() > len(self.xy))

    @cached_property
    def dots(self) -> tuple[Ints, Shapes]:
        """The sites that cannot move: their indices and their points."""
        fixed = np.flatnonzero([not site.spots for site in self.problem.sites])
        return fixed, Shapes.of_segments(np.tile(self.xy[fixed], 2))

    @cached_property
    def part_spots(self) -> tuple[Ints, Shapes]:
        """The spots of the sites that are parts, which show where those lie, and their sites."""
        parts = np.flatnonzero([bool(site.spots) for site in self.problem.sites])
        points = self.spots[parts].reshape(-1, 2)
        return np.repeat(parts, self.spots.shape[1]), Shapes.of_segments(np.tile(points, 2))

    @property
    def line_width(self) -> float:
        return self.problem.line_width / self.em

    @property
    def hard_gap(self) -> float:
        return rules.hard_gap(self.problem) / self.em

    @property
    def slanted(self) -> bool:
        return rules.is_slanted(self.problem)

    @property
    def has_tracks(self) -> bool:
        """Whether a leader may bend twice, by running along a track."""
        return self.problem.leaders in ("auto", "opo")

    @cached_property
    def frame(self) -> Floats:
        return self.box(self.problem.frame)

    @cached_property
    def ground(self) -> Ground:
        return Ground(self.problem, self.origin, self.em, self.xy, self.radii, self.sizes.max())

    @cached_property
    def extent(self) -> Floats:
        """The box that the artwork and the sites take up."""
        ink = self.ground.ink.box
        corners = self.xy if ink is None else np.vstack([self.xy, ink.reshape(2, 2)])
        return np.concatenate([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def ways_out(self) -> Floats:
        """By site, how far it is to open paper, straight towards the nearest side it may use."""
        steps = np.arange(0, np.max(self.extent[2:] - self.extent[:2]) + 4)
        directions = np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])
        reach = _OPEN_PAPER / 2
        middles = self.xy[:, None, None] + directions[:, None] * (steps[:, None] + reach)
        patches = np.concatenate([middles - reach, middles + reach], axis=3)
        is_open = self.ground.taken.area(*np.moveaxis(patches, 3, 0)) == 0
        is_open[:, :, -1] = True
        return np.asarray(np.where(self.sides, steps[is_open.argmax(axis=2)], np.inf).min(axis=1))

    @cached_property
    def sides(self) -> Bools:
        """By site and side, whether its label may stand there."""
        allowed = (rules.sides_for(self.problem, site) for site in self.problem.sites)
        return np.array([[side in sides for side in SIDES] for sides in allowed])

    @cached_property
    def in_line(self) -> Bools:
        """By axis and site: whether it is in a line of pins whose leaders run along that axis."""
        columns, rows = (lines_of_pins(self.xy[:, ::order], self.sizes[:, 1]) for order in (1, -1))
        return np.array([columns, rows & ~columns]) & (not self.problem.close)

    @cached_property
    def dense_row(self) -> Bools:
        """The sites of a level row, such as pins, that are too close and many for level labels."""
        return dense_rows(self.xy, self.sizes)

    @cached_property
    def on_peaks(self) -> bool:
        """Whether most sites are upright sticks or their tips, as in a spectrum."""
        tops = self.spots[np.arange(len(self.xy)), self.top_spots]
        width, height = np.ptp(self.spots, axis=1).T
        is_stick = ((width < 0.1) & (height > 0.2)) | self.ground.on_stick_tips(tops)
        return len(self.xy) >= 3 and bool(is_stick.mean() > 0.6)

    @cached_property
    def top_spots(self) -> Ints:
        return np.asarray(self.spots[:, :, 1].argmin(axis=1))
