"""Hand work that lies on something which no layout can move. It is kept, and the user is told."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bl_engine import Obstacle

from ..phrases import listed
from ..read.figure import Figure, Marker
from ..read.scenery import Scenery
from ..store.lines import Line, distances_to
from ..svg.picture import Bools
from ..svg.plane import Box, Floats
from .labels import FigureLabels

#: The corners of a text's box are mostly blank, so this share of its height is left out all round.
_RIM = 0.08


class _Thing(NamedTuple):
    """A polyline, or the outline of an area."""

    name: str
    points: Floats
    is_area: bool
    #: The sites that it belongs to. It may touch whatever else belongs to one of them.
    sites: frozenset[Marker] = frozenset()

    @classmethod
    def of_box(cls, name: str, box: Box, sites: frozenset[Marker] = frozenset()) -> _Thing:
        return cls(name, box.corners[[0, 1, 2, 3, 0]], True, sites)


def hand_work_warnings(
    figures: Mapping[Figure, FigureLabels], routes: Mapping[Marker, Line], scenery: Scenery
) -> list[str]:
    labels = [thing for own in figures.values() for thing in _pinned_labels(own)]
    if not labels and not routes:
        return []
    forks = {site: fork.sites for own in figures.values() for site, fork in own.forks.items()}
    leaders = [
        _Thing(site.name, route.points, False, frozenset(forks.get(site, [site])))
        for site, route in routes.items()
    ]
    fixed = list(_fixed_things(figures, scenery))
    covering, crossing = [], []
    for k, label in enumerate(labels):
        others = [other._replace(name=f"that of {other.name}") for other in labels[:k]]
        covering += [f"{label.name} covers {name}" for name in _first_met(label, [*fixed, *others])]
    named = [label._replace(name=f"the label of {label.name}") for label in labels]
    for k, leader in enumerate(leaders):
        others = [other._replace(name=f"that of {other.name}") for other in leaders[:k]]
        # A leader cannot help crossing what its site lies on.
        ahead = [one for one in fixed if one.sites or not _holds(one, leader.points[0])]
        met = _first_met(leader, [*ahead, *named, *others])
        crossing += [f"{leader.name} touches {name}" for name in met]
    warnings = (
        (covering, f"The pinned label of {listed(covering)}. Drag it clear, or release it."),
        (crossing, f"The leader that you shaped for {listed(crossing)}. Reshape or release it."),
    )
    return [warning for clashes, warning in warnings if clashes]


def _pinned_labels(labels: FigureLabels) -> Iterator[_Thing]:
    for label in dict.fromkeys(one for one in labels.callouts.values() if one.pinned):
        sites = [site for site, own in labels.callouts.items() if own is label]
        box = label.box.grown(0, -label.box.height / 16)
        yield _Thing.of_box(sites[0].name, box, frozenset(sites))


def _fixed_things(figures: Mapping[Figure, FigureLabels], scenery: Scenery) -> Iterator[_Thing]:
    for site in (site for figure in figures for site in figure.sites):
        dot = Box(*site.point, *site.point).grown(site.radius / math.sqrt(2))
        yield _Thing.of_box(f"site {site.name}", dot, frozenset([site]))
    for box in dict.fromkeys(box for figure in figures for box in scenery.sights[figure].texts):
        yield _Thing.of_box("a text of the figure", box.grown(-_RIM * min(box.width, box.height)))
    for barrier in scenery.barriers:
        yield from _outlines(barrier.obstacle, f"obstacle {barrier.obstacle.name}")


def _outlines(obstacle: Obstacle, name: str) -> Iterator[_Thing]:
    # A ring may be a hole, so only an obstacle with one ring is known to be solid inside it.
    for ring in map(np.asarray, obstacle.rings):
        yield _Thing(name, np.concatenate([ring, ring[:1]]), len(obstacle.rings) == 1)
    yield from (_Thing(name, np.asarray(line), False) for line in obstacle.lines)
    for part in obstacle.parts:
        yield from _outlines(part, name)


def _first_met(thing: _Thing, others: list[_Thing]) -> list[str]:
    box = Box.around(thing.points)
    for other in others:
        # A label must not hide even its own site.
        may_touch = thing.sites & other.sites and not thing.is_area
        if not may_touch and box.within(Box.around(other.points)) and _meet(thing, other):
            return [other.name]
    return []


def _meet(one: _Thing, other: _Thing) -> bool:
    if _holds(one, other.points[0]) or _holds(other, one.points[0]):
        return True
    if len(other.points) < 2 or np.ptp(other.points, axis=0).max() == 0:
        return bool(distances_to(one.points, other.points).min() == 0)
    return bool(
        (_straddles(one.points, other.points) & _straddles(other.points, one.points).T).any()
    )


def _straddles(line: Floats, other: Floats) -> Bools:
    """Tell, for each segment of `line`, which of `other` have an end on each side of it."""
    steps, offsets = np.diff(line, axis=0)[:, None], other - line[:-1, None]
    sides = np.sign(steps[..., 0] * offsets[..., 1] - steps[..., 1] * offsets[..., 0])
    return np.asarray(sides[:, :-1] != sides[:, 1:])


def _holds(thing: _Thing, point: Floats) -> bool:
    corners = (thing.points - point) @ (1, 1j)
    return thing.is_area and bool(abs(np.angle(corners[1:] * corners[:-1].conj()).sum()) > np.pi)
