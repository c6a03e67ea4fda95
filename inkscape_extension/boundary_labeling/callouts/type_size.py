"""Choosing a font size for a figure, before any text is measured."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .boxes import Box, Point

#: The distance between the lines of a label, and what is added between two labels, in ems.
LEADING, SPACING = 1.15, 0.04
#: Without more space round it, a label of two lines would read as two labels.
TALL_SPACING = 0.3
#: What is left round a balloon, and between plates.
BALLOON_SPACING, PLATE_SPACING = 0.18, 0.35
#: The space that type is sized to leave after a label of one line, and of several.
_COMFORTABLE, _COMFORTABLE_IF_TALL = 0.18, 0.7
#: How far a crowded figure may shrink its type.
SMALLEST = 0.58
#: Steps of the usual size. They are coarse so that one more site seldom changes the type.
_STEPS = (1.0, 0.9, 0.8, 0.72, 0.65, SMALLEST)
#: What a balloon adds to the height of its number, in ems.
_BALLOON = 0.65
#: The share of the figure's sides that labels may fill.
_FULL = 0.7
#: This many evenly spaced sites in a line are a row of pins, as on a connector.
_PINS = 6
#: The most ems along a picture for the screen, and the least gain that changes its type.
_EMS_ALONG, _WORTH_IT = 60, 1.15
#: How many ems make the width of a photograph, and the smallest type beside one, in px.
_EMS_ACROSS_PICTURE, _LEAST_ON_SCREEN = 48, 12


@dataclass(frozen=True)
class Crowd:
    """The labels of one figure, and the room that there is for them."""

    frame: Box
    sites: Sequence[Point]
    #: How many lines each label has.
    line_counts: Sequence[int]
    balloons: bool = False
    sides: Sequence[str] = ("left", "right")
    #: The positions of the marked ports along each side.
    ports: Mapping[str, Sequence[float]] = field(default_factory=dict)


def usual_font_size(page: Box, one_px: float) -> float:
    """Type grows more slowly than its page: 8 px on a 200 px icon, 10 pt on A4, 31 pt on A0."""
    size = math.sqrt(page.width * page.height) / one_px
    size = max(min(8 * math.pow(size / 200, 0.35), size / 25), size / 90)
    return (_in_half_points(size) if size > 4 else size) * one_px


def screen_font_size(page: Box, one_px: float) -> float:
    """A drawing with no real size is scaled to fit, so a large or long one needs larger type."""
    return _in_half_points(page.size / one_px / _EMS_ALONG) * one_px


def picture_font_size(picture: Box, one_px: float) -> float:
    """Return the size for a photograph or a screenshot, which is shown at about a page's width.

    A tall picture is shown narrower than that, and a small one is not enlarged.
    """
    width, height = picture.width / one_px, picture.height / one_px
    shown_width = max(width, min(0.75 * height, 1.5 * width))
    least = min(_LEAST_ON_SCREEN, shown_width / 15)
    return max(_in_half_points(shown_width / _EMS_ACROSS_PICTURE), least) * one_px


def fit_font_size(crowd: Crowd, usual: float, enlarged: float = 0.0) -> float:
    """Return the `usual` size, or less if the figure is crowded, or `enlarged` if that fits."""
    heights = np.array(
        [
            n * LEADING + (_COMFORTABLE if n == 1 else _COMFORTABLE_IF_TALL)
            for n in crowd.line_counts
            if n
        ]
    )
    if len(heights) == 0:
        return usual
    heights += _BALLOON * crowd.balloons
    frame = crowd.frame
    room = sum(frame.height if side in ("left", "right") else frame.width for side in crowd.sides)
    largest = _FULL * room / heights.sum()
    if crowd.ports:
        largest = _port_pitch(crowd) / heights.max()
    elif (fitting := _pin_pitch(crowd.sites, usual) / heights.max()) >= SMALLEST * usual:
        largest = min(largest, fitting)
    if not crowd.ports and _WORTH_IT * usual < enlarged <= largest:
        return enlarged
    return usual * next((step for step in _STEPS if usual * step <= largest), SMALLEST)


def _in_half_points(px: float) -> float:
    return round(px * 1.5) / 1.5


def _port_pitch(crowd: Crowd) -> float:
    """Return how far apart the ports in use can be."""
    gaps = np.concatenate([np.diff(np.sort(positions)) for positions in crowd.ports.values()])
    stride = max(1, sum(map(len, crowd.ports.values())) // len(crowd.sites))
    return 0.98 * stride * float(gaps.min(initial=np.inf))


def _pin_pitch(sites: Sequence[Point], em: float) -> float:
    """Return the sites' spacing if most are pins in rows, or else 0.

    Labels that fit this spacing need no bends.
    """
    points = np.array(sites)
    pitches: list[float] = []
    for axis in (0, 1):
        ordered = points[np.argsort(points[:, axis], kind="stable")]
        for row in np.split(ordered, np.flatnonzero(np.diff(ordered[:, axis]) > em / 20) + 1):
            if len(row) >= _PINS:
                gaps = np.diff(np.sort(row[:, 1 - axis]))
                even = np.count_nonzero(gaps <= 1.05 * gaps.min())
                if even >= _PINS - 1:
                    pitches += [float(gaps.min())] * int(even + 1)
    return 0.98 * min(pitches) if len(pitches) >= len(sites) / 2 else 0.0
