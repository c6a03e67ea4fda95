"""The engine's public types. Coordinates are in any one unit, with y pointing down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

Point = tuple[float, float]
Side = Literal["left", "right", "top", "bottom"]
Status = Literal["optimal", "feasible", "partial", "infeasible", "unsolved"]

SIDES: tuple[Side, ...] = ("left", "right", "top", "bottom")


class ProblemError(ValueError):
    """The problem is malformed, or the solver that it names does not apply to it."""


@dataclass(frozen=True)
class Frame:
    """The rectangle that holds the sites and the leaders."""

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
    leader's end. `name` is how messages refer to the site.
    """

    x: float
    y: float
    name: str = ""
    port: int | None = None
    sides: Sequence[Side] = SIDES
    label: tuple[float, float] | None = None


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


@dataclass(frozen=True)
class Problem:
    """One frame to label. docs/python-api.md describes each field."""

    frame: Frame
    sites: Sequence[Site]
    ports: Sequence[Port]
    obstacles: Sequence[Obstacle] = ()
    leaders: Literal["auto", "po", "opo"] = "auto"
    minimize: Literal["length", "bends"] = "length"
    solver: Literal["auto", "two-sided", "outerstring"] = "auto"
    gap: float = 0.0
    soft_gap: bool = False
    turn_labels: bool = False
    allow_partial: bool = False
    effort: float = 1.0
    time_limit: float | None = None


@dataclass(frozen=True)
class Leader:
    """A polyline from the site of index `site` to the port of index `port`."""

    site: int
    port: int
    side: Side
    points: tuple[Point, ...]

    @property
    def length(self) -> float:
        steps = zip(self.points, self.points[1:])
        return sum(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in steps)

    @property
    def bends(self) -> int:
        return len(self.points) - 2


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

    @property
    def length(self) -> float:
        return float(sum(leader.length for leader in self.leaders))

    @property
    def bends(self) -> int:
        return sum(leader.bends for leader in self.leaders)
