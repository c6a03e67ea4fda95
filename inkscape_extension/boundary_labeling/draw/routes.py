"""The engine's leaders, tied back to the sites and ports of the drawing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from bl_engine import Leader, Solution
from bl_engine.model import Side

from ..read.figure import Marker
from ..read.hand_edits import HandEdits
from ..svg.css import Style
from ..svg.plane import Point

_CLOCKWISE = {"top": (0, 1), "right": (1, 1), "bottom": (2, -1), "left": (3, -1)}


@dataclass(frozen=True, eq=False)
class Route:
    site: Marker
    #: The marked port's id, or a name for a generated one. The leaders of a fork share theirs.
    port: str
    leader: Leader
    #: What the user has restyled on the leader. It outranks every option.
    own_style: Style = field(default_factory=dict)
    #: Whether the user shaped it, so that it is drawn just as it is.
    by_hand: bool = False

    @property
    def side(self) -> Side:
        return self.leader.side

    @property
    def points(self) -> tuple[Point, ...]:
        return self.leader.points


def clockwise(leader: Leader) -> tuple[int, float]:
    """Return a sort key that runs round the frame from its top left corner."""
    rank, sign = _CLOCKWISE[leader.side]
    return rank, sign * leader.points[-1][rank % 2]


def routes_of(
    solution: Solution, sites: Sequence[Marker], ports: Sequence[Marker], edits: HandEdits
) -> list[Route]:
    """Return a route for each leader. `sites` and `ports` are those that the solution counts."""
    names: dict[int, str] = {}
    count: Counter[str] = Counter()
    for leader in sorted(solution.leaders, key=clockwise):
        end = leader.points[-1]
        if leader.port >= 0:
            names[leader.site] = ports[leader.port].id
        elif sites[leader.site] in edits.routes and (
            reached := [p for p in ports if not p.box.distance(end)]
        ):
            names[leader.site] = reached[0].id  # It was shaped by hand, and still ends at a port.
        elif leader.joins is None:
            count[leader.side] += 1
            names[leader.site] = f"auto-{leader.side}-{count[leader.side]}"
    routes = []
    for leader in solution.leaders:
        site, port = (
            sites[leader.site],
            names[leader.site if leader.joins is None else leader.joins],
        )
        routes.append(
            Route(site, port, leader, edits.leader_styles.get(site, {}), site in edits.routes)
        )
    return routes
