"""The points to label: reading the caller's data, and finding where each point is drawn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.category import UnitData
from matplotlib.collections import PathCollection

from bl_engine.arrays import Floats

from ..errors import InputError
from .scene import Mark, Sheet

#: A message names at most this many texts.
_MOST_NAMED = 5
#: A marker shows a point if it is within this many typographic points of it.
_SAME_PLACE = 0.05


@dataclass(frozen=True)
class DataPoint:
    index: int
    text: str
    #: The caller's own values, which may be dates or categories, and the same as numbers.
    given: tuple[Any, Any]
    numbers: tuple[float, float]


def check_axes(ax: object) -> None:
    if not isinstance(ax, Axes):
        raise InputError(
            f"The first argument must be one matplotlib Axes, but its type is {type(ax).__name__}. "
            "Pass the Axes that shows the points, such as plt.gca() or axes[0]."
        )
    if ax.name == "3d":
        raise InputError("A 3D Axes cannot be labelled. Use a 2D Axes.")


def read_points(ax: Axes, x: object, y: object, texts: object) -> list[DataPoint]:
    """Return a point for each text. A value that is missing becomes NaN, or an empty text."""
    xs, ys, wordings = _column("x", x), _column("y", y), _column("texts", texts)
    if not len(xs) == len(ys) == len(wordings):
        raise InputError(
            "x, y and texts must have the same length, but their lengths are "
            f"{len(xs)}, {len(ys)} and {len(wordings)}."
        )
    points = []
    for index, (own_x, own_y, text) in enumerate(zip(xs, ys, wordings)):
        numbers = _number(ax.xaxis, f"x[{index}]", own_x), _number(ax.yaxis, f"y[{index}]", own_y)
        given = (own_x, own_y) if np.isfinite(numbers).all() else numbers
        points.append(DataPoint(index, "" if _is_missing(text) else str(text), given, numbers))
    return points


def listed(points: Sequence[DataPoint]) -> str:
    """Name the first few points, for a message."""
    names = ", ".join(repr(point.text) for point in points[:_MOST_NAMED])
    return names + (f" and {len(points) - _MOST_NAMED} more" if len(points) > _MOST_NAMED else "")


def _column(name: str, values: Any) -> list[Any]:
    """Return the values by position, whatever their index. A single value is a column of one."""
    if isinstance(values, (dict, set, frozenset)) or getattr(values, "ndim", 1) > 1:
        raise InputError(
            f"{name} must be a list, a flat array or one column of a table, "
            f"but it is a {type(values).__name__} that is unordered or has several columns."
        )
    if isinstance(values, np.ndarray) and values.ndim == 0:
        return [values[()]]
    return [values] if isinstance(values, str) or not np.iterable(values) else list(values)


def _is_missing(value: Any) -> bool:
    if value is None or value is np.ma.masked:
        return True
    # NaN and NaT differ from themselves. The NA of pandas gives itself as the answer.
    differs = value != value
    return bool(differs) if isinstance(differs, (bool, np.bool_)) else differs is value


def _number(axis: Any, name: str, value: Any) -> float:
    """Convert a value as the axis does, but never add a category or a unit to the axis."""
    if _is_missing(value):
        return math.nan
    if isinstance(axis.units, UnitData) and isinstance(value, str):
        if value not in axis.units._mapping:
            raise InputError(f"{name} is {value!r}, which is not a category on that axis.")
    elif not axis.have_units() and isinstance(value, (str, np.datetime64)):
        raise InputError(
            f"{name} is {value!r}, but that axis shows numbers. Plot the data first, or pass "
            "the position as a number."
        )
    try:
        is_plain = isinstance(value, Real) or not axis.have_units()
        return float(np.asarray(value if is_plain else axis.convert_units(value)).item())
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} is {value!r}, which that axis cannot show. Pass the same kind of values "
            "that you plotted."
        ) from error


def locate(sheet: Sheet, points: Sequence[DataPoint]) -> tuple[dict[int, Mark], list[DataPoint]]:
    """Return by index the marks of the points that get a label, and the points out of view."""
    ax, shown, out_of_view = sheet.ax, {}, []
    for point in points:
        if point.text.strip() and np.isfinite(point.numbers).all():
            pixel: Any = ax.transData.transform(point.numbers)
            # An annotation decides by the same test whether it is drawn.
            if np.isfinite(pixel).all() and ax.contains_point(pixel):
                shown[point.index] = sheet.from_pixels(pixel)[0]
            else:
                out_of_view.append(point)
    markers, line_ends = list(_markers(sheet)), np.reshape(list(_line_ends(sheet)), (-1, 2))
    marks = {}
    for index, xy in shown.items():
        radius = max((radii[_is_at(xy, at)].max(initial=0) for at, radii in markers), default=0)
        marks[index] = Mark(
            float(xy[0]), float(xy[1]), float(radius), bool(_is_at(xy, line_ends).any())
        )
    return marks, out_of_view


def _is_at(point: Floats, others: Floats) -> Any:
    x, y = others.T
    return (np.abs(x - point[0]) < _SAME_PLACE) & (np.abs(y - point[1]) < _SAME_PLACE)


def _markers(sheet: Sheet) -> Iterator[tuple[Floats, Floats]]:
    """Yield the middles and the radii of the markers of each scatter and each line."""
    for ax in sheet.twins:
        for dots in ax.collections:
            if isinstance(dots, PathCollection) and dots.get_visible() and len(dots.get_sizes()):
                offsets = np.ma.filled(dots.get_offsets(), np.nan)
                middles = sheet.from_pixels(dots.get_offset_transform().transform(offsets))
                widths = np.sqrt(dots.get_sizes()) + np.max(dots.get_linewidth(), initial=0)
                yield middles, np.resize(np.nan_to_num(widths) / 2, len(middles))
        for line in ax.lines:
            if line.get_visible() and line.get_marker() not in ("None", "none", "", " ", None):
                middles = sheet.from_pixels(line.get_transform().transform(line.get_xydata()))
                size = line.get_markersize() / (2 if line.get_marker() == "." else 1)
                yield middles, np.full(len(middles), (size + line.get_markeredgewidth()) / 2)


def _line_ends(sheet: Sheet) -> Iterator[Floats]:
    """Yield the right end of each line that runs across the plot."""
    for line in (line for ax in sheet.twins for line in ax.lines):
        if line.get_visible() and line.get_linestyle() != "None":
            path = sheet.from_pixels(line.get_transform().transform(line.get_xydata()))
            path = path[np.isfinite(path).all(axis=1)]
            if len(path) > 1 and np.ptp(path[:, 0]) > _SAME_PLACE:
                yield from (end for end in path[[0, -1]] if end[0] == path[:, 0].max())
