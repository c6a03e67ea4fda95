"""Where a leader can end at a label that stays in its box."""

from __future__ import annotations

from dataclasses import dataclass

from ..boxes import AXIS, OUTWARD, along, opposite
from ..model import SIDES, Frame, Point, Port, Side, Site

#: In ems. A label dragged by eye is never exactly level with its site, and nobody wants the jog.
_NEARLY_LEVEL = 0.3
#: In ems. Margins may overlap by this much, as those of labels that were pinned in a stack touch.
_SLACK = 0.18


@dataclass(frozen=True)
class Landing:
    """The end of a leader. `side` says on which hand of it the label is."""

    side: Side
    end: Point
    #: The label's extent along the side, when centred on the end.
    breadth: float

    @property
    def port(self) -> Port:
        return Port(self.side, self.end[1 - AXIS[self.side]])

    def beyond(self, level: float) -> float:
        """How far out it is from this coordinate."""
        return OUTWARD[self.side] * (self.end[AXIS[self.side]] - level)


def outside(site: Site, box: Frame, frame: Frame, em: float) -> Landing | None:
    """The landing of a label that stands outside the frame, facing one of its sides."""
    for side in SIDES:
        landing, (low, high) = _landing(site, box, side, em), along(frame, side)
        if landing.beyond(getattr(frame, side)) > -em / 4 and low < landing.port.position < high:
            return landing
    return None


def facing(site: Site, box: Frame, em: float) -> list[Landing]:
    """The landings on the edges that look towards the site, the ends of the text first."""
    found = [_landing(site, box, side, em) for side in SIDES]
    return [one for one in found if one.beyond((site.x, site.y)[AXIS[one.side]]) > em / 100]


def _landing(site: Site, box: Frame, side: Side, em: float) -> Landing:
    low, high = along(box, side)
    middle, level = (low + high) / 2, (site.y, site.x)[AXIS[side]]
    position = level if abs(level - middle) < _NEARLY_LEVEL * em else middle
    edge = getattr(box, opposite(side))
    breadth = max(0.0, 2 * max(position - low, high - position) - _SLACK * em)
    return Landing(side, (position, edge) if AXIS[side] else (edge, position), breadth)
