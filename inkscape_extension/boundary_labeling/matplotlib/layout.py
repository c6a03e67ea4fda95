"""Stating a plot's problem to the engine, and giving way step by step if there is no room.

1. All labels are laid out clear of the ink. If the scheme that was asked for has no room, they
   stand by their points, with a warning.
2. If some do not fit, all are tried round the data. Then, unless the caller gave a font size,
   the type is made smaller.
3. Those that still do not fit may cover the data, though no text. A warning names them.
4. Any that are left get no place. A warning names them too.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, get_args

import numpy as np

from bl_engine import Obstacle, Problem, Site, solve
from bl_engine.boxes import corners, grown
from bl_engine.model import SIDES, Shape

from ..errors import InputError
from .labels import LINE_WIDTH, PlacedLabel, Style, measure
from .points import DataPoint, listed
from .scene import Mark, Scene

#: The shares of the usual font size that are tried if labels do not fit.
_SHRINKING = (0.8, 0.65)
#: A label stands this many ems from a point that only its leader shows.
_UNMARKED = 1.0
#: The spines of an Axes, and ticks that point inwards, reach this many points into it.
_RIM = 4.5
_WAY_OUT = "Use a larger figure, wider limits, a smaller fontsize, fewer labels or within=None."
_CHOICES = {
    "place": ("auto", "outline", "columns", "rows", "ring"),
    "leaders": get_args(Shape),
    "sides": SIDES,
}


@dataclass(frozen=True)
class Request:
    """The caller's options for the engine. They mean what they do in `Problem`."""

    place: Any
    sides: Sequence[Any]
    leaders: Any

    @classmethod
    def read(cls, place: object, sides: Any, leaders: object) -> Request:
        if isinstance(sides, str):
            sides = [side.strip() for side in sides.split(",")]
        sides = list(sides) if np.iterable(sides) else [] if sides is None else [sides]
        given = [("place", place), ("leaders", leaders), *(("sides", side) for side in sides)]
        for name, value in given:
            if value not in _CHOICES[name]:
                choices = ", ".join(map(repr, _CHOICES[name]))
                raise InputError(f"{name} cannot be {value!r}. Use one of {choices}.")
        return cls(place, sides, leaders)


class Layout(NamedTuple):
    #: The labels that have a place, by the index of their point.
    labels: dict[int, PlacedLabel]
    warnings: list[str]


def lay_out(
    scene: Scene,
    points: Sequence[DataPoint],
    marks: Mapping[int, Mark],
    style: Style,
    request: Request,
) -> Layout:
    wanted = {index: (points[index], mark) for index, mark in marks.items()}
    if request.place != "auto":
        in_scheme = _place(_without_rim(scene), [*wanted.values()], style, request, style.font_size)
        if len(in_scheme) == len(wanted):
            return Layout(in_scheme, [])
        nearby = lay_out(scene, points, marks, style, replace(request, place="auto"))
        warning = f"There is no room for place={request.place!r}, so labels stand by their points."
        return Layout(nearby.labels, [f"{warning} {_WAY_OUT}", *nearby.warnings])

    labels: dict[int, PlacedLabel] = {}
    font_size = style.font_size
    round_the_data = replace(request, place="outline")
    attempts = [(scene, request, 1.0), (_without_rim(scene), round_the_data, 1.0)]
    attempts += [(scene, request, share) for share in _SHRINKING if style.may_shrink]
    for seen, asked, share in attempts:
        trial = _place(seen, list(wanted.values()), style, asked, share * style.font_size)
        # Standing round the data is only worth the long leaders if all labels then fit.
        if len(trial) > len(labels) and (asked is request or len(trial) == len(wanted)):
            labels, font_size = trial, share * style.font_size
        if len(labels) == len(wanted):
            return Layout(labels, [])

    lacking = [each for index, each in wanted.items() if index not in labels]
    on_data = _place(_without_data(scene, labels), lacking, style, request, font_size)
    labels.update({index: label._replace(covers_data=True) for index, label in on_data.items()})
    warnings = []
    if on_data:
        names = listed([points[index] for index in on_data])
        warnings.append(f"These labels have no room, and may cover data: {names}. {_WAY_OUT}")
    if left_out := [points[index] for index in wanted if index not in labels]:
        warnings.append(f"These labels do not fit, and are hidden: {listed(left_out)}. {_WAY_OUT}")
    return Layout(labels, warnings)


def _place(
    scene: Scene,
    wanted: Sequence[tuple[DataPoint, Mark]],
    style: Style,
    request: Request,
    font_size: float,
) -> dict[int, PlacedLabel]:
    """Return as many labels as the engine can place, at one font size."""
    sites, text_sizes = [], []
    for point, mark in wanted:
        text_size, label_size = measure(scene.sheet, style, point, font_size)
        text_sizes.append(text_size)
        radius = _UNMARKED * font_size if scene.is_unmarked(mark) else mark.radius
        site = Site(mark.x, mark.y, repr(point.text), label=label_size, radius=radius)
        sites.append(replace(site, prefers="right") if mark.ends_line else site)
    problem = Problem(
        # A point may lie on the very edge of the Axes, but a site must be inside its frame.
        grown(scene.sheet.frame_of(scene.sheet.ax.bbox), font_size),
        sites,
        obstacles=scene.arrows,
        leaders=request.leaders,
        allow_partial=True,
        place="outline" if request.place == "auto" else request.place,
        sides=request.sides,
        artwork=scene.artwork,
        page=scene.page,
        keep_page=scene.page != scene.within,
        em=font_size,
        line_width=LINE_WIDTH * font_size,
        within=scene.within,
        close=request.place == "auto",
    )
    return {
        wanted[leader.site][0].index: PlacedLabel(leader, font_size, text_sizes[leader.site], False)
        for leader in solve(problem).leaders
    }


def _without_rim(scene: Scene) -> Scene:
    """Return the scene without the spines, so that a scheme sets labels round the data alone."""
    artwork, ink = scene.artwork, np.asarray(scene.artwork.ink)
    if scene.within != scene.sheet.frame_of(scene.sheet.ax.bbox):
        return scene
    rim = math.ceil(_RIM * len(ink) / artwork.box.height)
    inner = np.zeros_like(ink)
    inner[rim:-rim, rim:-rim] = ink[rim:-rim, rim:-rim]
    return replace(scene, artwork=replace(artwork, ink=inner))


def _without_data(scene: Scene, labels: Mapping[int, PlacedLabel]) -> Scene:
    """Return the scene in which only texts, and the callouts placed so far, are in the way."""
    leaders = [label.leader for label in labels.values()]
    boxes = [Obstacle(rings=[corners(leader.label)]) for leader in leaders if leader.label]
    lines = [Obstacle(lines=[leader.points]) for leader in leaders]
    no_ink = np.zeros(np.shape(scene.artwork.pixels)[:2], dtype=bool)
    artwork = replace(scene.artwork, ink=no_ink)
    return replace(scene, artwork=artwork, arrows=[*scene.arrows, *boxes, *lines])
