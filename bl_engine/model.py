"""The engine's public types. Coordinates are in any one unit, with y pointing down."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

Point = tuple[float, float]
Size = tuple[float, float]
Side = Literal["left", "right", "top", "bottom"]
Scheme = Literal["outline", "frame", "columns", "rows", "ring"]
Status = Literal["optimal", "feasible", "partial", "infeasible", "unsolved"]

SIDES: tuple[Side, ...] = ("left", "right", "top", "bottom")


class ProblemError(ValueError):
    """The problem is malformed, or the solver that it names does not apply to it."""


@dataclass(frozen=True)
class Frame:
    """An upright rectangle: the one that holds the sites, or a label's box, or the page."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass(frozen=True)
class Site:
    """A point to label, strictly inside the frame.

    `port` pins it to the port of that index, and `sides` holds it to some sides. `label` is the
    width and height of a box, margins included, that stands outside the frame, centred on the
    leader's end. `name` is how messages refer to the site. docs/python-api.md has the rest.
    """

    x: float
    y: float
    name: str = ""
    port: int | None = None
    sides: Sequence[Side] = SIDES
    label: Size | None = None
    #: Of the dot that shows the site. Other leaders keep clear of it.
    radius: float = 0.0
    #: Further points of the same part, at any of which the leader may start.
    spots: Sequence[Point] = ()
    #: Further sizes that the label can take by breaking its lines.
    wraps: Sequence[Size] = ()
    #: The box, margins included, in which the label stays.
    pinned: Frame | None = None
    #: The leader that the site had. Its label stays there unless that costs much.
    previous: Leader | None = None
    #: The side that the label takes where that is reasonable.
    prefers: Side | None = None
    #: Sites with the same `fork` share the label of the first of them.
    fork: str = ""
    #: Whether the shared label may be repeated, where a fork would be long or in the way.
    may_repeat: bool = False
    #: The labels of one group stand together, under its heading.
    group: str = ""
    #: The place of the site's number in the sequence. Labels stand in that order where they can.
    rank: int | None = None


@dataclass(frozen=True)
class Port:
    """Where a leader may end: `position` is a y on the left or right side, else an x.

    With `end`, the port slides from `position` to `end`. A `shared` sliding port takes as many
    leaders as their labels leave room for; any other port takes one.
    """

    side: Side
    position: float
    end: float | None = None
    shared: bool = False
    name: str = ""


@dataclass(frozen=True, eq=False)
class Obstacle:
    """The area that `rings` enclose under `fill_rule`, the open `lines`, and all of `parts`.

    Each ring or line is a sequence of points. An obstacle does not block the leader of a site
    that lies in it.
    """

    rings: Sequence[ArrayLike] = ()
    lines: Sequence[ArrayLike] = ()
    name: str = ""
    fill_rule: Literal["evenodd", "nonzero"] = "evenodd"
    parts: Sequence[Obstacle] = ()


@dataclass(frozen=True, eq=False)
class Artwork:
    """A picture of the bare figure, which fills `box`. About 12 pixels to the em is enough.

    `pixels` is rows by columns by red, green and blue, from 0 to 255. `ink` is true where
    something is drawn; by default, where the colour is not that of the picture's border.
    `texts` are the boxes of the figure's own lettering.
    """

    box: Frame
    pixels: ArrayLike
    ink: ArrayLike | None = None
    texts: Sequence[Frame] = ()


@dataclass(frozen=True)
class Problem:
    """One frame to label. docs/python-api.md describes each field."""

    frame: Frame
    sites: Sequence[Site]
    ports: Sequence[Port] = ()
    obstacles: Sequence[Obstacle] = ()
    leaders: Literal["auto", "po", "opo", "straight", "diagonal"] = "auto"
    minimize: Literal["length", "bends", "clutter"] = "length"
    solver: Literal["auto", "two-sided", "outerstring"] = "auto"
    gap: float = 0.0
    soft_gap: bool = False
    turn_labels: bool | Literal["auto"] = False
    allow_partial: bool = False
    effort: float = 1.0
    time_limit: float | None = None
    #: Where ports are generated if none is given: on the artwork's outline, or on the frame.
    place: Literal["auto"] | Scheme | None = None
    #: The sides on which ports are generated. With none, the engine chooses.
    sides: Sequence[Side] = ()
    #: Whether the frame was only fitted round the figure, so that the engine may enlarge it.
    fitted: bool = False
    artwork: Artwork | None = None
    #: Labels stay on the page where they can; with `keep_page`, at almost any cost.
    page: Frame | None = None
    keep_page: bool = False
    #: The size of the type. By default it is judged from the labels.
    em: float | None = None
    #: Leaders keep at least this much white between them, and from other dots.
    line_width: float = 0.0
    #: Labels are numerals or balloons: a slanted leader aims at the middle, with no shoulder.
    round_labels: bool = False
    #: The size, margins included, of each group's heading.
    headings: Mapping[str, Size] | None = None
    #: The scheme that the figure had. With `place="auto"` it keeps it, while that gives a layout.
    previous_place: Scheme | None = None
    #: The page is a standard sheet, such as A4, so labels stay on it wherever they fit.
    sheet: bool = False
    #: Labels and leaders stay inside this rectangle, or there is no layout.
    within: Frame | None = None
    #: Labels stand on plates, so they may lie on calm parts of the artwork.
    plates: bool = False
    #: A label stands right by its site where there is room, as in a plot.
    close: bool = False

    @property
    def generates_ports(self) -> bool:
        return len(self.ports) == 0 and (self.place is not None or self.artwork is not None)


@dataclass(frozen=True)
class Leader:
    """A polyline from the site of index `site` to the port of index `port`, or -1 if generated.

    `label` is the label's box, margins included. It is `turned` if the text stands on end, and
    has the size `Site.wraps[wrap - 1]` if `wrap` is not 0. Of the leaders of a fork, all but
    one have no `label`, and name that one's site as `joins`. `clutter` is the leader's price
    in ems, where the artwork was priced.
    """

    site: int
    port: int
    side: Side
    points: tuple[Point, ...]
    label: Frame | None = None
    turned: bool = False
    wrap: int = 0
    joins: int | None = None
    clutter: float = 0.0

    @property
    def length(self) -> float:
        return sum(map(math.dist, self.points, self.points[1:]))

    @property
    def bends(self) -> int:
        return len(self.points) - 2


@dataclass(frozen=True)
class Heading:
    """The box of a group's heading, above the labels of these sites. It is flush as they are."""

    group: str
    side: Side
    box: Frame
    sites: tuple[int, ...]


@dataclass(frozen=True)
class Solution:
    """The leaders in site order. `lower_bound` is in the objective's unit: length or bends."""

    status: Status
    leaders: tuple[Leader, ...] = ()
    unlabelled: tuple[int, ...] = ()
    lower_bound: float | None = None
    solver: str = ""
    warnings: tuple[str, ...] = ()
    message: str = ""
    #: The frame that the leaders end on, which may have been enlarged. None on an outline.
    frame: Frame | None = None
    #: The clearance that was kept, up to that asked for.
    gap: float | None = None
    headings: tuple[Heading, ...] = ()
    #: The scheme by which ports were generated. None at marked ports.
    place: Scheme | None = None
    #: The good schemes, best first, if `place="auto"` had to choose among them.
    places: tuple[Scheme, ...] = ()

    @property
    def length(self) -> float:
        return float(sum(leader.length for leader in self.leaders))

    @property
    def bends(self) -> int:
        return sum(leader.bends for leader in self.leaders)
