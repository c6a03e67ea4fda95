"""What a problem's fields mean, in one definition each: the em, sides, ports, gaps and pins.

Every solver reads the problem through these functions. They choose nothing and search nothing.
"""

from __future__ import annotations

from dataclasses import dataclass

from .boxes import AXIS, OUTWARD, along, contains, grown, opposite, size_of
from .model import SIDES, Frame, Point, Problem, Side, Site

#: A leader may meet its label this many ems off centre, if that keeps it straight.
OFF_CENTRE = 0.3
#: A leader that meets a level text from above or below stays this many ems from the text's ends.
INSET = 1.0
#: A pinned label was dragged by eye, so other things may reach this many ems into its margin.
PINNED_MARGIN = 0.25

#: The height of a label of one line, margins included, in ems.
_LINE_HEIGHT = 1.35
#: With no label to judge by, the frame's longer side is taken to be this many ems.
_EMS_ACROSS = 50

#: The first levels of a soft gap are these shares of the gap that was asked for.
_GAP_SHARES = (1, 0.5, 0.375)
#: The last of those levels is *snug*: close, but not worth a long detour to avoid.
SNUG = len(_GAP_SHARES) - 1
#: The remaining levels are these shares of the readable gap.
_READABLE_SHARES = (1, 0.5, 1 / 8, 0)


def em_of(problem: Problem) -> float:
    """Return the size of the type, by which distances are judged.

    >>> em_of(Problem(Frame(0, 0, 100, 100), [Site(5, 5, label=(40, 13.5))]))
    10.0
    """
    if problem.em:
        return problem.em
    heights = [site.label[1] for site in problem.sites if site.label and site.label[1] > 0]
    return min(heights) / _LINE_HEIGHT if heights else size_of(problem.frame) / _EMS_ACROSS


def is_slanted(problem: Problem) -> bool:
    """Say whether leaders may run at other angles than level and upright."""
    return problem.leaders not in ("auto", "po", "opo")


def sides_for(problem: Problem, site: Site) -> tuple[Side, ...]:
    """Return the sides on which a site's label may stand, unless it is pinned.

    A site that is held to fewer than four sides takes its own. Any other takes `Problem.sides`,
    which concerns generated ports alone. A fork may use the sides that all of its sites may use.

    >>> problem = Problem(Frame(0, 0, 9, 9), [], place="frame", sides=["top"])
    >>> sides_for(problem, Site(1, 1)), sides_for(problem, Site(1, 1, sides=["left"]))
    (('top',), ('left',))
    """
    allowed = site.sides
    if len(problem.sides) and problem.generates_ports and len(set(allowed)) == len(SIDES):
        allowed = problem.sides
    return SIDES if allowed is SIDES else tuple(side for side in SIDES if side in allowed)


def ports_for(problem: Problem, site: Site) -> list[int]:
    """Return the indices of the marked ports that a site may take.

    A site that names a port takes that one. It is then reserved, unless it is shared.
    """
    if site.port is not None:
        return [site.port]
    reserved = {other.port for other in problem.sites}
    return [
        index
        for index, port in enumerate(problem.ports)
        if port.side in site.sides and (port.shared or index not in reserved)
    ]


def starts_for(site: Site, frame: Frame | None = None) -> list[Point]:
    """Return the points at which a site's leader may start. Spots outside `frame` are left out."""
    spots = [
        (x, y)
        for x, y in site.spots
        if frame is None or (frame.left < x < frame.right and frame.top < y < frame.bottom)
    ]
    return [(site.x, site.y), *spots]


def has_forks_or_groups(problem: Problem) -> bool:
    """Say whether any label serves several sites, or stands under a heading."""
    forks = [site.fork for site in problem.sites if site.fork]
    return len(set(forks)) < len(forks) or any(site.group for site in problem.sites)


def has_separate_ports(problem: Problem) -> bool:
    """Say whether each leader ends at a marked port of its own, and not anywhere on a side."""
    return not problem.generates_ports and not any(port.shared for port in problem.ports)


def has_pins(problem: Problem) -> bool:
    """Say whether any label is pinned to a box."""
    return any(site.pinned is not None for site in problem.sites)


def may_wrap_to_fit(problem: Problem) -> bool:
    """Say whether labels must try their other sizes before the problem is refused."""
    return problem.within is not None and any(len(site.wraps) for site in problem.sites)


def sites_outside_within(problem: Problem) -> list[int]:
    """Return the sites that can have no leader, as they lie outside `Problem.within`.

    The leaders of a pinned label are not held to that area.
    """
    if problem.within is None:
        return []
    area = grown(problem.within, em_of(problem) / 100)
    pinned_forks = {site.fork for site in problem.sites if site.fork and site.pinned}
    return [
        index
        for index, site in enumerate(problem.sites)
        if not (site.pinned or site.fork in pinned_forks)
        and not any(contains(area, Frame(x, y, x, y)) for x, y in starts_for(site))
    ]


def hard_gap(problem: Problem) -> float:
    """Return the clearance that may never give way."""
    return 0.0 if problem.soft_gap else problem.gap


def readable_gap(problem: Problem) -> float:
    """Return the narrowest gap worth keeping: a line's width of white between two leaders."""
    if not problem.soft_gap:
        return problem.gap
    return 2 * problem.line_width or problem.gap / 8


def gap_levels(problem: Problem) -> list[float]:
    """Return the gaps that a leader may have, the widest first. A hard gap is all of them.

    A soft gap gives way by these levels, and only for the leaders that need it. The gap, and then
    half of it, are worth a little length. The snug level is worth a short detour or a second bend.
    The readable gap is worth any length and bends. The levels below it are the last resort before
    a site goes unlabelled.
    """
    if not problem.soft_gap:
        return [problem.gap] * (len(_GAP_SHARES) + len(_READABLE_SHARES))
    readable = readable_gap(problem)
    wide = [max(problem.gap * share, readable) for share in _GAP_SHARES]
    return wide + [readable * share for share in _READABLE_SHARES]


def dot_room(problem: Problem, site: Site) -> float:
    """Return how far a readable leader stays from the middle of another site's dot."""
    return site.radius + 1.5 * problem.line_width


@dataclass(frozen=True)
class Landing:
    """A point on a pinned label's edge where its leader may end. The label is on its `side`."""

    side: Side
    end: Point

    @property
    def position(self) -> float:
        """The end's coordinate along the edge."""
        return self.end[1 - AXIS[self.side]]

    def distance_beyond(self, coordinate: float) -> float:
        """Return how far outward the end lies from a coordinate on the side's axis."""
        return OUTWARD[self.side] * (self.end[AXIS[self.side]] - coordinate)


def landings(box: Frame, start: Point, em: float) -> list[Landing]:
    """Return where a leader from `start` may meet a pinned label: one point for each of `SIDES`.

    It is the middle of the edge, or the point level with the start if that is near the middle.
    A label dragged by eye is never exactly level with its site, and nobody wants the jog.

    >>> landings(Frame(50, 10, 90, 24), (20, 18), em=10)[1]
    Landing(side='right', end=(50, 18))
    """
    ends = []
    for side in SIDES:
        low, high = along(box, side)
        middle, level, half = (low + high) / 2, start[1 - AXIS[side]], (high - low) / 2
        leeway = max(OFF_CENTRE * em, half - INSET * em) if AXIS[side] else OFF_CENTRE * em
        position = level if abs(level - middle) < min(leeway, half) else middle
        edge = getattr(box, opposite(side))
        ends.append(Landing(side, (position, edge) if AXIS[side] else (edge, position)))
    return ends
