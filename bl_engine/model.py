"""The engine's public types. Coordinates are in any one unit, with y pointing down."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from numpy.typing import ArrayLike

Point = tuple[float, float]
Size = tuple[float, float]
Side = Literal["left", "right", "top", "bottom"]
Shape = Literal["auto", "po", "opo", "straight", "diagonal"]
Scheme = Literal["outline", "frame", "columns", "rows", "ring"]
Status = Literal["optimal", "feasible", "partial", "infeasible", "unsolved"]

SIDES: tuple[Side, ...] = ("left", "right", "top", "bottom")


class ProblemError(ValueError):
    """The problem is malformed, or the solver that it names does not apply to it."""


@dataclass(frozen=True)
class Frame:
    """An upright rectangle: the one that holds the sites, a label's box, or the page.

    Args:
        left: The least x.
        top: The least y, as y points down.
        right: The greatest x.
        bottom: The greatest y.

    >>> frame = Frame(10, 20, 110, 70)
    >>> frame.width, frame.height
    (100, 50)
    """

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
    """A point to label. All lengths are in the problem's unit.

    Args:
        x: Its x, strictly inside the frame.
        y: Its y, strictly inside the frame.
        name: How messages refer to it. By default they give its index, as in "#3".
        port: The index of the marked port that it must take.
        sides: The sides on which its label may stand.
        label: The width and height of its label, margins included. The label stands beyond the
            leader's end. With None, there is only a leader.
        radius: The radius of the dot that shows it. Other leaders keep clear of the dot.
        spots: Further points of the same part, at any of which the leader may start.
        wraps: Further sizes that the label can take by breaking its lines.
        pinned: The box, margins included, in which the label stays.
        previous: The leader that it had. Its label stays there unless that costs much.
        prefers: The side that the label takes where that is reasonable.
        fork: Sites with the same `fork` share the label of the first of them.
        may_repeat: Whether that label may be repeated, where a fork would be long or in the way.
        group: The labels of one group stand together, under its heading.
        rank: The place of its number in the sequence. Labels stand in that order where they can.

    The solver for right angles at marked ports ignores `spots`, `wraps`, `previous`, `prefers` and
    `rank`.

    >>> from bl_engine import solve
    >>> site = Site(30, 40, "Valve", sides=["right"], label=(50, 14))
    >>> ports = [Port("left", 40), Port("right", 40)]
    >>> solve(Problem(Frame(0, 0, 100, 100), [site], ports)).leaders[0].label
    Frame(left=100.0, top=33.0, right=150.0, bottom=47.0)
    """

    x: float
    y: float
    name: str = ""
    port: int | None = None
    sides: Sequence[Side] = SIDES
    label: Size | None = None
    radius: float = 0.0
    spots: Sequence[Point] = ()
    wraps: Sequence[Size] = ()
    pinned: Frame | None = None
    previous: Leader | None = None
    prefers: Side | None = None
    fork: str = ""
    may_repeat: bool = False
    group: str = ""
    rank: int | None = None


@dataclass(frozen=True)
class Port:
    """A marked place on the frame where a leader may end.

    Args:
        side: "left", "right", "top" or "bottom".
        position: A y on the left or right side, and else an x.
        end: If given, the port slides from `position` to here.
        shared: Whether a sliding port takes as many leaders as their labels leave room for.
            Any other port takes one.
        name: How messages refer to it.

    A sliding port goes where the leader is shortest:

    >>> from bl_engine import solve
    >>> sliding = Port("left", 10, 90)
    >>> solve(Problem(Frame(0, 0, 100, 100), [Site(30, 40)], [sliding])).leaders[0].points
    ((30.0, 40.0), (0.0, 40.0))
    """

    side: Side
    position: float
    end: float | None = None
    shared: bool = False
    name: str = ""


@dataclass(frozen=True, eq=False)
class Obstacle:
    """Something that leaders and labels keep off. It does not block a site that lies in it.

    Args:
        rings: Closed outlines, each a sequence of points. The area that they enclose is filled.
        lines: Open polylines, each a sequence of points.
        name: How messages refer to it.
        fill_rule: Which area the rings enclose, as in SVG: "evenodd" or "nonzero".
        parts: Further obstacles that count as this one. A site in any part is blocked by none.

    >>> from bl_engine import solve
    >>> wall = Obstacle(lines=[[(20, 30), (20, 50)]], name="Housing")
    >>> problem = Problem(Frame(0, 0, 100, 100), [Site(60, 40)], [Port("left", 40)], [wall])
    >>> solve(problem).message.split(". ")[0]
    'Site #0 cannot reach a port: the way is barred by obstacle Housing'
    """

    rings: Sequence[ArrayLike] = ()
    lines: Sequence[ArrayLike] = ()
    name: str = ""
    fill_rule: Literal["evenodd", "nonzero"] = "evenodd"
    parts: Sequence[Obstacle] = ()


@dataclass(frozen=True, eq=False)
class Artwork:
    """A picture of the figure without its labels. About 12 pixels to the em is enough.

    Args:
        box: The rectangle that the picture fills, in the problem's unit.
        pixels: Rows by columns by red, green and blue, each from 0 to 255.
        ink: Rows by columns, true where something is drawn. By default that is where the colour
            differs from the picture's border.
        texts: The boxes of the figure's own lettering, which leaders keep off.

    Given artwork and no ports, the engine puts the labels round what is drawn:

    >>> import numpy as np
    >>> from bl_engine import solve
    >>> page, pixels = Frame(0, 0, 300, 200), np.full((200, 300, 3), 255)
    >>> pixels[50:150, 100:200] = 90
    >>> problem = Problem(page, [Site(110, 100, label=(50, 14))], artwork=Artwork(page, pixels))
    >>> solve(problem).leaders[0].label.right <= 100
    True
    """

    box: Frame
    pixels: ArrayLike
    ink: ArrayLike | None = None
    texts: Sequence[Frame] = ()


@dataclass(frozen=True)
class Problem:
    """One figure to label. All lengths are in one unit, which may be any.

    Args:
        frame: The rectangle that holds the sites. Marked ports lie on it.
        sites: The points to label.
        ports: The marked ports, with some to spare if you like. With none, ports are generated
            if `place` or `artwork` is given.
        obstacles: What leaders and labels must keep off.
        leaders: Their shape. "po" has at most one right-angled bend, "opo" at most two, and
            "auto" two only where needed. "straight" and "diagonal" leaders are slanted.
        minimize: The total "length", the number of "bends", or the "clutter" over the artwork.
        solver: "auto", or one of the paper's algorithms: "two-sided" or "outerstring".
        gap: The clearance of a leader from other leaders, sites and obstacles, measured along the
            axes. At 0, any positive distance will do.
        soft_gap: Whether the gap may be narrowed where a layout needs that.
        turn_labels: Whether labels above and below stand on end. With "auto", only if they must.
        allow_partial: With no complete layout, label as many sites as possible.
        effort: A factor on the counted work that searches may spend.
        time_limit: The seconds after which searches stop. Results may then vary between runs.
        place: The scheme by which ports are generated: "outline", "frame", "columns", "rows" or
            "ring". "auto" takes the one that suits the figure.
        sides: The sides on which ports are generated. With none, the engine chooses.
        fitted: Whether the frame was only fitted round the figure, so that it may be enlarged.
        artwork: A picture of the figure.
        page: Labels stay in this rectangle where they can.
        keep_page: Whether they stay in it at almost any cost.
        em: The size of the type, by which distances are judged. By default it follows from the
            height of the labels.
        line_width: The width of a leader. With a soft gap, this much white is kept between
            leaders and round dots, or a warning says where it is not.
        round_labels: Whether labels are numerals or balloons. A slanted leader then aims at the
            label's middle.
        headings: The width and height of each group's heading, margins included, by its name.
        previous_place: The scheme that the figure had. With `place="auto"` it keeps that scheme,
            as long as it gives a layout.
        sheet: Whether the page is a standard sheet, such as A4. Labels then stay on it wherever
            they fit.
        within: Labels and leaders stay inside this rectangle, or there is no layout. Only a pinned
            label may lie outside it.
        plates: Whether labels stand on plates, so that they may lie on calm parts of the artwork.
        close: Whether a label stands right by its site where there is room, as in a plot.

    >>> from bl_engine import solve
    >>> sites = [Site(30, 40, label=(50, 14)), Site(60, 70, label=(35, 14))]
    >>> problem = Problem(Frame(0, 0, 100, 100), sites, place="frame", sides=["left"])
    >>> problem.generates_ports
    True
    >>> [leader.side for leader in solve(problem).leaders]
    ['left', 'left']
    """

    frame: Frame
    sites: Sequence[Site]
    ports: Sequence[Port] = ()
    obstacles: Sequence[Obstacle] = ()
    leaders: Shape = "auto"
    minimize: Literal["length", "bends", "clutter"] = "length"
    solver: Literal["auto", "two-sided", "outerstring"] = "auto"
    gap: float = 0.0
    soft_gap: bool = False
    turn_labels: bool | Literal["auto"] = False
    allow_partial: bool = False
    effort: float = 1.0
    time_limit: float | None = None
    place: Literal["auto"] | Scheme | None = None
    sides: Sequence[Side] = ()
    fitted: bool = False
    artwork: Artwork | None = None
    page: Frame | None = None
    keep_page: bool = False
    em: float | None = None
    line_width: float = 0.0
    round_labels: bool = False
    headings: Mapping[str, Size] | None = None
    previous_place: Scheme | None = None
    sheet: bool = False
    within: Frame | None = None
    plates: bool = False
    close: bool = False

    @property
    def generates_ports(self) -> bool:
        """Whether the engine chooses where leaders end, as no port is marked."""
        return len(self.ports) == 0 and (self.place is not None or self.artwork is not None)


@dataclass(frozen=True)
class Leader:
    """The line from one site to its label, and where that label stands.

    Args:
        site: The index of its site.
        port: The index of its marked port. It is -1 at a generated port or a pinned label.
        side: The side of the figure on which its label stands.
        points: Its polyline, from the site to the label.
        label: The label's box, margins included. Place the text by this box, since the leader may
            meet it a little off centre.
        turned: Whether the text stands on end.
        wrap: Which size the label has: 0 for `Site.label`, and k for `Site.wraps[k - 1]`.
        joins: In a fork, all leaders but one have no `label`, and give that one's site here.
        clutter: Its price in ems, where the artwork was priced.

    If either of two leaders has the defaults in all fields after `points`, `==` ignores those.

    >>> leader = Leader(0, 0, "left", ((30, 40), (30, 20), (0, 20)))
    >>> leader.length, leader.bends
    (50.0, 1)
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

    def __eq__(self, other: object) -> bool:
        return (
            _equal_as_far_as_given(self, other, 4) if type(other) is type(self) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash((self.site, self.port, self.side, self.points))


@dataclass(frozen=True)
class Heading:
    """Where the heading of a group stands.

    Args:
        group: The group's name, as in `Site.group`.
        side: The side of the figure on which the group stands.
        box: The heading's box, margins included.
        sites: The indices of the sites whose labels stand under it.

    >>> from bl_engine import solve
    >>> sites = [Site(30, y, label=(50, 14), group="Wet end") for y in (40, 60)]
    >>> problem = Problem(Frame(0, 0, 99, 99), sites, place="frame", headings={"Wet end": (60, 14)})
    >>> (heading,) = solve(problem).headings
    >>> heading.group, sorted(heading.sites)
    ('Wet end', [0, 1])
    """

    group: str
    side: Side
    box: Frame
    sites: tuple[int, ...]


@dataclass(frozen=True)
class Solution:
    """A layout, or the lack of one, and what is proved about it.

    Args:
        status: "optimal" if no layout is better, "feasible" if one may be, "partial" if some sites
            are left out, "infeasible" if no layout exists, and "unsolved" if none was found.
        leaders: A leader for each labelled site, in the order of the sites.
        unlabelled: The indices of the sites that have no leader.
        lower_bound: No layout has a smaller length, number of bends or clutter, whichever is
            minimized. It is None without a complete layout.
        solver: The name of the method that gave the answer.
        warnings: A sentence for each thing in the layout that the user should look at.
        message: Why there is no complete layout, and what to do about that.
        frame: The frame that the leaders end on, which may have been enlarged. It is None if they
            end on none.
        gap: The clearance that was kept, up to that asked for.
        headings: The heading of each group.
        place: The scheme by which ports were generated. It is None at marked ports.
        places: The good schemes, best first, if `place="auto"` had to choose among them.

    If either of two solutions has the defaults in all fields after `message`, `==` ignores those.

    >>> from bl_engine import solve
    >>> sites = [Site(30, 40, "Inlet"), Site(60, 70, "Outlet")]
    >>> problem = Problem(Frame(0, 0, 100, 100), sites, [Port("left", 20)], allow_partial=True)
    >>> solution = solve(problem)
    >>> solution.status, solution.unlabelled, solution.length
    ('partial', (1,), 50.0)
    """

    status: Status
    leaders: tuple[Leader, ...] = ()
    unlabelled: tuple[int, ...] = ()
    lower_bound: float | None = None
    solver: str = ""
    warnings: tuple[str, ...] = ()
    message: str = ""
    frame: Frame | None = None
    gap: float | None = None
    headings: tuple[Heading, ...] = ()
    place: Scheme | None = None
    places: tuple[Scheme, ...] = ()

    @property
    def length(self) -> float:
        return float(sum(leader.length for leader in self.leaders))

    @property
    def bends(self) -> int:
        return sum(leader.bends for leader in self.leaders)

    def __eq__(self, other: object) -> bool:
        return (
            _equal_as_far_as_given(self, other, 7) if type(other) is type(self) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash((self.status, self.leaders))


def _equal_as_far_as_given(one: Any, other: Any, required: int) -> bool:
    """Compare the first fields of two dataclasses, and the others unless one leaves them all out.

    Programs written for release 1.0 compare results with values that have only those first fields.
    """
    ours, theirs = ([getattr(each, field.name) for field in fields(one)] for each in (one, other))
    if ours[:required] != theirs[:required]:
        return False
    defaults = [field.default for field in fields(one)[required:]]
    return ours[required:] == theirs[required:] or defaults in (ours[required:], theirs[required:])
