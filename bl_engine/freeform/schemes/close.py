"""Right by the site, as in a plot: a label stands in any direction, as near as it can.

A label that all but touches its dot needs no leader to be drawn, so long as no other dot could be
meant. The rest stand far enough off for their leaders to be seen. Sites that stand one above
another and prefer the same side, as the ends of a chart's lines do, get one flush column.

A straight leader aims at the nearest point of its label's *spine*: the level line through the
label's middle that stops half the label's height short of each end.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.raster import Cells, Cover
from ...geometry.segments import Shapes, close_pairs
from ...geometry.sequences import pack
from ...model import SIDES
from .. import prices, tuning
from ..tables import GROW, OUTWARD, Candidates, Ports, Wishes, rank_within, seen_from
from .outline import Outline
from .relations import Relations

#: A label within this many ems of its dot needs no leader to be drawn.
BESIDE = 0.45

#: From a dot to the label beside it, and to one whose leader is just long enough to be seen.
_TOUCHING, _SHORTEST_SEEN = 0.1, 0.9
#: The distances from its dot at which a label is tried, in each of so many directions.
_DISTANCES = np.array(
    [_TOUCHING, 0.25, 0.42, 0.95, 1.4, 2, 2.7, 3.5, 4.5, 5.7, 7, 8.5, 10, 12, 15, 19, 24]
)
_DIRECTIONS = 36
#: The multiples of this number have fractions that are spread as evenly as can be.
_GOLDEN = 0.618
#: In each direction, only the nearest few places that are free are offered.
_NEAREST_FEW = 6
#: A dot or ink this near to a label could be taken for its own.
_DOUBTFUL_DOT, _DOUBTFUL_INK = 1.0, 0.4
#: The ink between these distances from a site shows the shape of what the site is on.
_OWN_INK = 0.3, 1.0
#: Less ink than this many square ems is hardly noticed.
_SPECK = 0.05
#: Texts in one line that are nearer than this read as one, and lines that are nearer look tight.
_WORD_SPACE, _LINE_SPACE = 0.8, 0.2
#: Sites within this many ems of one upright line stand in a column.
_IN_COLUMN = 0.5
#: A site with more neighbours than this is in a crowd.
_FEW_NEIGHBOURS = 7
#: By side, the direction in which a label stands.
_TOWARDS = np.array([(-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)])

# The prices are on the scale of those in `prices`.

#: For each em of leader, and for the square of its length, since one long leader spoils a plot.
_LENGTH, _LENGTH_SQUARED = 3.0, 0.15
#: A leader has to be drawn, and it is too short to be seen as one.
_DRAWN, _STUB = 2.0, 10.0
#: A label stands off a corner of its dot, and not squarely by it.
_CORNER, _CORNER_WITH_LEADER = 3.3, 1.0
#: By side: where nothing else decides, labels stand on the right, and so look alike.
_SIDE = np.array([0.5, 0.0, 0.6, 1.0])
#: A label stands at right angles to the direction that its site prefers.
_TURNED_AWAY = 7.0
#: That price is charged once more for each stretch of leader of this many ems.
_STRETCH = 2.0
#: A label stands beside the tip of a peak or a bar, and not beyond it.
_TOWARDS_INK = 3.0
#: Another site, or ink, is as near to a label as its own dot. A leader removes most of the doubt.
_OTHER_DOT, _OTHER_INK, _SHARE_WITH_LEADER = 36.0, 7.0, 0.15
#: Two texts read as one, or their lines are tight.
_RUN_ON, _TIGHT = 8.0, 1.0
#: A label stands by a site of a crowd, for each neighbour too many that this site has.
_IN_CROWD = 1.0
#: Each line on which labels stand flush.
_RUN = 0.7
#: A label leaves the column of its like.
_OUT_OF_COLUMN = 40.0


class Close(Outline):
    """It takes the place of `Outline` where `Problem.close` is set."""

    white, white_ahead = 0.0, 0.0
    stands_by_sites = True
    neighbourhood = _WORD_SPACE
    shortest, line_step, shoulder = _TOUCHING, 0.25, 0.0
    length_price, run_price, side_price, slope_price = _LENGTH, _RUN, 0.0, 0.0

    @property
    def can_add_room(self) -> bool:
        """A third try is slow, and seldom finds what the second did not."""
        return self.roominess == 0

    @cached_property
    def own_figure(self) -> Floats:
        return np.full((len(self.labels), 4), -np.inf)

    @cached_property
    def relations(self) -> Relations:
        """Points of a plot that happen to be in line are not like parts."""
        return replace(super().relations, alike=None)

    @cached_property
    def _is_aimed(self) -> Bools:
        """Which labels have one straight leader from one point, which may meet them anywhere."""
        problem = self.scaled.problem
        has_one_start = [
            problem.sites[site].label is not None and not len(problem.sites[site].spots)
            for site in self.first_sites.tolist()
        ]
        aimed = (self.site_counts == 1) & has_one_start & ~self.pinned & ~self.is_group
        aimed[len(self.callouts) :] = False
        return np.asarray(aimed & (problem.leaders == "straight") & (not problem.round_labels))

    # Where labels are tried.

    def first_ports(self, plain: Wishes) -> Ports:
        others = self.place(plain[~self._is_aimed[plain.callout]])
        return Ports.join([others, self.admit(Ports.join([self._all_round(), self._columns]))])

    def place(self, wishes: Wishes) -> Ports:
        is_aimed = self._is_aimed[wishes.callout] & ~wishes.turned
        own = wishes[is_aimed]
        # The first ports hold the nearest places, so a wish with no line is set on a diagonal.
        diagonal = own.origin + _SHORTEST_SEEN + np.abs(own.along - self._level_of(own))
        ports = own.at(np.where(np.isnan(own.line), np.ceil(4 * diagonal) / 4, own.line))
        ports = ports[self._is_blank(ports.box)]
        aimed = self.admit(self._aim(ports.callout, ports.box, ports.wrap))
        return aimed if is_aimed.all() else Ports.join([aimed, super().place(wishes[~is_aimed])])

    def _level_of(self, wishes: Wishes) -> Floats:
        return seen_from(wishes.side, self.middles[wishes.callout])[1]

    def _all_round(self) -> Ports:
        """Return the nearest free places in every direction, for the labels outside columns."""
        angles = 2 * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
        ways = np.column_stack([np.cos(angles), np.sin(angles)]).round(12)
        # A way is a direction, and the point of the spine that lies in it, from -1 to 1.
        slid = [(0, up, share) for up in (-1, 1) for share in (-1, -0.5, 0.5, 1)]
        ways = np.vstack([np.column_stack([ways, -np.sign(ways[:, 0])]), slid])
        poses = self.poses[self._is_aimed[self.poses.callout] & ~self.poses.turned]
        poses = poses[~np.isin(poses.callout, self._columns.callout)]
        poses = poses[np.unique(poses.callout * 8 + poses.wrap, return_index=True)[1]]
        sizes = np.column_stack([poses.depth, poses.breadth])
        sizes = np.where(poses.side[:, None] < 2, sizes, sizes[:, ::-1])

        pose, way, step = np.indices((len(poses), len(ways), len(_DISTANCES))).reshape(3, -1)
        callout, half, direction = poses.callout[pose], sizes[pose] / 2, ways[way, :2]
        # Far places are turned a little, each by its own angle, to find the gaps between dots.
        turn = (_DISTANCES[step] > 2) * (way < _DIRECTIONS) * (step * _GOLDEN % 1 - 0.5)
        turned = direction @ (1, 1j) * np.exp(2j * np.pi * turn / _DIRECTIONS)
        direction = np.column_stack([turned.real, turned.imag])
        to_edge = half.min(axis=1) / np.abs(direction).max(axis=1)
        distance = self.scaled.radii[self.first_sites[callout]] + _DISTANCES[step] + to_edge
        middle = self.middles[callout] + direction * distance[:, None]
        middle[:, 0] -= ways[way, 2] * (half[:, 0] - half.min(axis=1))
        box = np.hstack([middle - half, middle + half])
        free, most = np.flatnonzero(self._is_blank(box)), _NEAREST_FEW * (1 + self.roominess)
        free = free[rank_within((pose * len(ways) + way)[free], distance[free]) < most]
        return self._aim(callout[free], box[free], poses.wrap[pose[free]])

    @cached_property
    def _columns(self) -> Ports:
        """The places of the labels that stand in columns, in the order of their sites."""
        scaled, parts = self.scaled, [Ports.nowhere(np.empty(0, dtype=np.int64))]
        for side in (0, 1):
            rows = np.flatnonzero(self._is_aimed & (self._preferred == side) & self.sides[:, side])
            rows = rows[np.argsort(self.middles[rows, 0], kind="stable")]
            breaks = np.flatnonzero(np.diff(self.middles[rows, 0]) > _IN_COLUMN) + 1
            for column in (each for each in np.split(rows, breaks) if len(each) > 1):
                column = column[np.argsort(self.middles[column, 1], kind="stable")]
                poses = self.poses[self.plainest_pose[column, side]]
                breadths = (poses.breadth + _LINE_SPACE / 2).tolist()
                along = np.array(pack(poses.along.tolist(), breadths, *self.span(side)))
                shift = np.abs(along - poses.along).max()
                room = 2 * _TOUCHING if shift < 0.3 else min(_SHORTEST_SEEN + 0.3 + shift / 2, 4)
                edge = (poses.origin + scaled.radii[self.first_sites[column]]).max()
                if self.limit is not None:
                    spare = OUTWARD[side] * self.limit[2 * side] - edge - poses.depth.max()
                    room = max(min(room, spare - _DOUBTFUL_INK), _TOUCHING)
                ports = replace(poses, along=along).at(np.full(len(column), edge + room))
                parts.append(ports[self._is_blank(ports.box)])
        return Ports.join(parts)

    def _aim(self, callout: Ints, box: Floats, wrap: Ints) -> Ports:
        """Return the ports of labels in these boxes, if they are on a side that is allowed."""
        site, middle = self.middles[callout], (box[:, :2] + box[:, 2:]) / 2
        half = (box[:, 2:] - box[:, :2]) / 2
        spine = half - half.min(axis=1, keepdims=True)
        target = np.clip(site, middle - spine, middle + spine)
        back = site - target
        reach = np.maximum(np.abs(back).max(axis=1), 1e-9)
        end = target + back * (half.min(axis=1) / reach)[:, None]
        is_upright = np.abs(back[:, 1]) > np.abs(back[:, 0]) + 1e-9
        side = np.where(is_upright, 2 + (back[:, 1] < 0), back[:, 0] < 0)
        rows = np.arange(len(side))
        near_edge = OUTWARD[side] * box[rows, np.array([2, 0, 3, 1])[side]]
        ports = replace(
            Ports.nowhere(callout),
            side=side,
            end=end,
            box=box,
            run=np.rint(near_edge * 16).astype(np.int64) * 4 + side,
            wrap=wrap,
            cost=np.where(wrap > 0, prices.WRAPPED, 0.0),
        )
        return ports[self.sides[callout, side] & (reach > half.min(axis=1))]

    @cached_property
    def _ink(self) -> Cover:
        """The ink by the pixel. The ground's cells are too coarse to set a label against a dot."""
        ground = self.scaled.ground
        if ground.picture is None or self.scaled.problem.plates:
            return ground.taken
        cells, ink = ground.picture
        # The outermost cells stand for all beyond, so they are blank.
        cells = Cells(cells.corner - cells.size, cells.size, (len(ink) + 2, ink.shape[1] + 2))
        mask = np.pad(ink, 1) | cells.boxes(ground.texts)
        mask[[0, -1]] = mask[:, [0, -1]] = False
        return Cover(cells, mask)

    def _is_blank(self, box: Floats) -> Bools:
        blank = self._ink.area(*box.T) == 0
        if self.limit is not None:
            blank &= ((box - self.limit) * GROW <= 1e-9).all(axis=1)
        return np.asarray(blank)

    def still_allows(self, wishes: Wishes) -> Bools:
        return self._is_blank(wishes.at(wishes.line).box)

    # What places and leaders cost.

    @cached_property
    def _preferred(self) -> Ints:
        """By label, the side that its site prefers, or -1. The tip of a stick prefers the top."""
        scaled = self.scaled
        given = [scaled.problem.sites[site].prefers for site in self.first_sites.tolist()]
        usual = 2 if scaled.on_peaks else -1
        return np.array([SIDES.index(side) if side else usual for side in given])

    @cached_property
    def _away_from_ink(self) -> Floats:
        """By label, the way out of the ink at its site: up from a peak, and none from a dot."""
        x, y = self.middles.T
        near, far = _OWN_INK
        left, right, above, below = (
            self._ink.area(*half)
            for half in (
                (x - far, y - far, x - near, y + far),
                (x + near, y - far, x + far, y + far),
                (x - far, y - far, x + far, y - near),
                (x - far, y + near, x + far, y + far),
            )
        )
        total = np.maximum(left + right + above + below, 0.1)
        return np.column_stack([(left - right) / total, (above - below) / total])

    def price_places(self, ports: Ports) -> Floats:
        sites = self.middles[ports.callout]
        way = ports.end - sites
        length = np.maximum(np.hypot(*way.T), 1e-9)
        # This much of the leader lies outside its dot.
        seen = length - self.scaled.radii[self.first_sites[ports.callout]]
        is_drawn = seen > BESIDE
        cost = _LENGTH_SQUARED * seen**2 + _SIDE[ports.side]
        cost += is_drawn * (_DRAWN + _STUB * (seen < _SHORTEST_SEEN))

        to_middle = (ports.box[:, :2] + ports.box[:, 2:]) / 2 - sites
        off_centre = np.abs(to_middle) / np.maximum(ports.box[:, 2:] - ports.box[:, :2], 1e-9)
        at_corner = np.minimum(2 * off_centre.min(axis=1), 1)
        cost += at_corner * np.where(is_drawn, _CORNER_WITH_LEADER, _CORNER)

        # The leader's direction counts, and so does that of the label as a whole.
        preferred = self._preferred[ports.callout]
        heading = way / length[:, None] + to_middle / np.hypot(*to_middle.T).clip(1e-9)[:, None]
        cosine = (heading * _TOWARDS[preferred]).sum(axis=1) / 2
        cost += _TURNED_AWAY * (1 - cosine) * (preferred >= 0) * (1 + seen / _STRETCH)
        outward = self._away_from_ink[ports.callout]
        cost += _TOWARDS_INK * (np.hypot(*outward.T) - (heading * outward).sum(axis=1) / 2)

        cost += self._price_doubt(ports, np.where(is_drawn, 0, seen)) * np.where(
            is_drawn, _SHARE_WITH_LEADER, 1
        )
        cost += self._price_shutting_in(ports)
        in_column = np.full((len(self.labels), 4), np.nan)
        in_column[self._columns.callout] = self._columns.box
        # The box of a label with no column is NaN, so it never strays.
        strays = np.abs(ports.box - in_column[ports.callout]).sum(axis=1) > 1e-6
        return np.asarray(cost + _OUT_OF_COLUMN * strays)

    @cached_property
    def _crowd_prices(self) -> Floats:
        """By site, what a label right by it costs. That rises after a layout that had clashes."""
        xy = self.scaled.xy
        apart = ((xy[:, None] - xy) ** 2).sum(axis=2)
        neighbours = np.exp(-apart / tuning.CROWD_RADIUS**2).sum(axis=1) - 1
        too_many = np.maximum(neighbours - _FEW_NEIGHBOURS, 0) + self.roominess * neighbours
        return np.asarray(_IN_CROWD * np.minimum(too_many, _FEW_NEIGHBOURS * (1 + self.roominess)))

    def _price_shutting_in(self, ports: Ports) -> Floats | float:
        """Price labels that stand inside a crowd of sites, where they bar the way of leaders."""
        if not self._crowd_prices.any():
            return 0.0
        (fixed, dots), reach = self.scaled.dots, tuning.CROWD_RADIUS
        row, dot, distance = close_pairs(Shapes.of_boxes(ports.box), dots, reach)
        each = self._crowd_prices[fixed[dot]] * (1 - distance / reach) ** 2
        return np.bincount(row, each, len(ports)).astype(float)

    def _price_doubt(self, ports: Ports, gap: Floats) -> Floats:
        """Price the other sites, and the ink, to which each label may seem to belong.

        The wider the `gap` from a label with no leader to its own dot, the more ink is a rival.
        """
        scaled = self.scaled
        fixed, dots = scaled.dots
        reach = _DOUBTFUL_DOT + scaled.radii.max()
        row, dot, distance = close_pairs(Shapes.of_boxes(ports.box), dots, reach)
        white = distance - scaled.radii[fixed[dot]]
        is_other = self.label_of_site[fixed[dot]] != ports.callout[row]
        each = np.clip(1 - white / _DOUBTFUL_DOT, 0, 1) ** 2 * is_other
        # The label's own dot does not count. A site with no dot may be on a bar or a line of any
        # size, so there the whole hand on which the leader ends is passed over.
        radius = scaled.radii[self.first_sites[ports.callout], None]
        counts = (np.array([1, 3, 0, 2]) != ports.side[:, None]) | (radius > 0)
        near = ports.box + GROW * (_DOUBTFUL_INK + np.maximum(gap, 0)[:, None]) * counts
        own = np.tile(self.middles[ports.callout], 2) + GROW * (radius + _DOUBTFUL_INK)
        own = np.clip(own, near[:, [0, 1, 0, 1]], near[:, [2, 3, 2, 3]])
        ink = np.minimum((self._ink.area(*near.T) - self._ink.area(*own.T)) / _SPECK, 1)
        return np.asarray(_OTHER_DOT * np.bincount(row, each, len(ports)) + _OTHER_INK * ink)

    def price_leaders(self, shaped: Candidates) -> Floats | float:
        """Take back the price of an aimed leader's slope: in a plot, any slope is as good."""
        is_aimed = self._is_aimed[shaped.ports.callout] & np.isfinite(shaped.cost)
        return np.where(is_aimed, -shaped.cost, 0.0)

    def price_neighbours(self, ours: Ports, i: Ints, theirs: Ports, j: Ints) -> Floats:
        one = ours.box.T.astype(np.float32).take(i, axis=1)
        other = theirs.box.T.astype(np.float32).take(j, axis=1)
        across, down = np.maximum(one[:2] - other[2:], other[:2] - one[2:])
        run_on = np.clip(1 - across / _WORD_SPACE, 0, 1) * np.clip(-2 * down, 0, 1)
        tight = np.clip(1 - down / _LINE_SPACE, 0, 1) * (across < 0)
        return np.asarray(_RUN_ON * run_on + _TIGHT * tight)
