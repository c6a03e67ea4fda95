"""Labels as plain values: how much room each needs, and which sites share one."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from bl_engine import Frame, Site
from bl_engine.model import Size

from ..callouts.boxes import Box, Point
from ..callouts.type_size import BALLOON_SPACING, PLATE_SPACING, SPACING, TALL_SPACING
from ..read.figure import Marker
from ..read.look import Look

#: The space between a leader's end and its text, and that after the text, in ems.
NEAR, FAR = 0.4, 0.5
#: The space between slanted texts that lean over each other, in ems.
_LEANING = 0.18
#: The engine lets neighbours into the rim of a pinned box, above and below, by this many ems.
_PLATE_RIM = 0.12


@dataclass(frozen=True, eq=False)
class Label:
    """A measured label. Lengths are in the root's units."""

    #: Its body, where it stands now.
    box: Box
    em: float
    is_number: bool = False
    pinned: bool = False
    #: The diameter of the circle round it, if it is in a balloon.
    balloon: float = 0.0
    #: The two ends of a text that the user has slanted.
    ends: tuple[Point, ...] = ()
    #: Whether all its neighbours have its slant, so that each may lean over the next.
    leans: bool = False
    #: The sizes that it has when its lines are broken elsewhere.
    wraps: tuple[Size, ...] = ()
    #: The plate or the user's own box that its leader has to touch, where it stands now.
    plate: Box | None = None

    @property
    def size(self) -> Size:
        """The width and height with margins, as the engine takes them."""
        em, box = self.em, self.box
        if self.balloon:
            return (self.balloon + 2 * BALLOON_SPACING * em,) * 2
        if self.ends and not self.pinned:
            return self._slanted_size()
        if self.plate:
            return self.plate.width + PLATE_SPACING * em, self.plate.height + PLATE_SPACING * em
        margins = NEAR + (NEAR if self.is_number else FAR)
        spacing = SPACING if box.height < 1.9 * em else TALL_SPACING
        return box.width + margins * em, box.height + spacing * em

    def _slanted_size(self) -> Size:
        """Its leader meets a corner, but the engine centres a box on the leader's end."""
        (x, y), (u, v) = self.ends
        across, down = abs(u - x), abs(v - y)
        width, height = self.box.width + self.em / 2, self.box.height + self.em / 2
        if self.leans:
            thickness = (self.box.height - down) * math.hypot(across, down) / across
            return (thickness + _LEANING * self.em) * math.hypot(across, down) / down, height
        return width + across, height + down

    @property
    def margin_box(self) -> Box:
        """Where it stands now, with margins. Either end may face the leader."""
        if self.plate:
            return self.plate.grown(0, _PLATE_RIM * self.em)
        (x, y), (width, height) = self.box.centre, self.size
        width = width if self.balloon else self.box.width + 2 * NEAR * self.em
        return Box(x, y, x, y).grown(width / 2, height / 2)


@dataclass(eq=False)
class Fork:
    """Sites with one label. Those of a merged one each have a copy, in case it is repeated."""

    sites: list[Marker]
    may_repeat: bool


@dataclass(frozen=True, eq=False)
class FigureLabels:
    """All that the layout has to know of one figure's labels."""

    look: Look
    #: What stands at each leader's end. The sites of a fork may have the same one.
    callouts: dict[Marker, Label] = field(default_factory=dict)
    forks: dict[Marker, Fork] = field(default_factory=dict)
    #: The size of each group's heading.
    headings: dict[str, Size] = field(default_factory=dict)
    #: Sites with nothing to say, which get no leader.
    blank: list[Marker] = field(default_factory=list)
    #: What no label or leader may meet: a pinned legend.
    taken: list[Box] = field(default_factory=list)
    #: The place in the sequence of each site whose number is settled already.
    ranks: dict[Marker, int] = field(default_factory=dict)

    @property
    def in_one_row(self) -> bool:
        """Whether the labels lean over each other, which only a straight side leaves room for."""
        return any(label.leans for label in self.callouts.values())

    def describe(self, marker: Marker, site: Site) -> Site:
        """Return the site, with all that the engine has to know of its label."""
        label, fork = self.callouts.get(marker), self.forks.get(marker)
        if label is None:
            return site
        # Any site of a fork may end up with the label, so each has room for the largest copy.
        copies = [self.callouts.get(other, label) for other in fork.sites] if fork else [label]
        widths, heights = zip(*(copy.size for copy in copies))
        return replace(
            site,
            label=(max(widths), max(heights)),
            wraps=label.wraps if all(copy.wraps == label.wraps for copy in copies) else (),
            pinned=Frame(*label.margin_box) if label.pinned else None,
            fork=fork.sites[0].id if fork else "",
            may_repeat=bool(fork and fork.may_repeat),
            rank=self.ranks.get(marker),
            group=marker.group if marker.group in self.headings else "",
        )
