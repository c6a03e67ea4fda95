"""Callouts on a matplotlib Axes, in one call. It needs the extra `boundary-labeling[matplotlib]`.

- `points` reads the data, and finds where each point is drawn.
- `scene` looks at what the figure draws.
- `labels` measures the texts, and makes the annotations.
- `layout` states the problem to the engine, and gives way step by step if there is no room.

Between these, lengths are in typographic points from the figure's top left corner.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

try:
    from matplotlib.axes import Axes
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'Callouts on a plot need matplotlib. Run: pip install "boundary-labeling[matplotlib]"',
        name=error.name,
    ) from error
from matplotlib.text import Annotation
from matplotlib.transforms import BboxBase

from bl_engine.model import Shape, Side

from ..errors import InputError
from .labels import Style, annotate
from .layout import Request, lay_out
from .points import check_axes, listed, locate, read_points
from .scene import Sheet, holding_legends, look_at, settle

__all__ = ["callouts"]


def callouts(
    ax: Axes,
    x: Any,
    y: Any,
    texts: Iterable[object],
    *,
    within: Literal["axes"] | Axes | BboxBase | None = "axes",
    place: Literal["auto", "outline", "columns", "rows", "ring"] = "auto",
    sides: str | Sequence[Side] = (),
    leaders: Shape = "straight",
    arrowprops: Mapping[str, Any] | None = None,
    **text_properties: Any,
) -> list[Annotation]:
    """Label points of a plot, clear of each other and of everything that is drawn.

    A label stands right by its point where there is room. Otherwise a line, called a leader, joins
    the two. Leaders never cross. Call this last: after the data, limits, legend and `tight_layout`.

    Args:
        ax: The Axes that shows the points.
        x: Their x values, as you gave them to the plot: numbers, dates or categories.
        y: Their y values.
        texts: A text for each point. A point whose text is empty or missing gets no label.
        within: Where labels must stay: in the "axes", or in a `Bbox` in display coordinates. With
            None they may stand anywhere in the figure.
        place: "auto" sets each label as near to its point as it can. "outline", "columns", "rows"
            and "ring" set the labels round the data.
        sides: The sides of its point on which a label may stand, such as "right" or
            ["top", "bottom"].
        leaders: Their shape: "straight", "diagonal", or with right angles "auto", "po" or "opo".
        arrowprops: The look of the leaders, as for `Axes.annotate`.
        **text_properties: Any properties of a `Text`, such as `fontsize` or `bbox`. `color` may
            also be a list, with a colour for each text.

    Returns:
        An `Annotation` for each text, in order. It is invisible if its point is missing or out of
        view, or if there is no room for it.

    Raises:
        InputError: The input cannot be used. This is a `ValueError`. Nothing has been added.

    Warns:
        UserWarning: A point is out of view, or a label covers data or was left out.

    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = ax.scatter([1, 2, 3], [2, 3, 1])
    >>> [label.get_text() for label in callouts(ax, [1, 2], [2, 3], ["Oslo", "Rome"], fontsize=9)]
    ['Oslo', 'Rome']
    """
    check_axes(ax)
    points = read_points(ax, x, y, texts)
    style = Style.read(len(points), text_properties, arrowprops)
    request = Request.read(place, sides, leaders)
    area = ax if isinstance(within, str) and within == "axes" else within
    if not (area is None or isinstance(area, (Axes, BboxBase))):
        raise InputError(f'within is {within!r}. Use "axes", None, or a Bbox.')
    if not points:
        return []

    settle(ax)
    sheet = Sheet(ax)
    marks, out_of_view = locate(sheet, points)
    scene = look_at(sheet, area, list(marks.values()))
    layout = lay_out(scene, points, marks, style, request)
    with holding_legends(sheet):
        annotations = [
            annotate(scene, style, point, marks.get(point.index), layout.labels.get(point.index))
            for point in points
        ]
    if out_of_view:
        names = listed(out_of_view)
        warnings.warn(
            f"These points are out of view, so their labels are hidden: {names}.", stacklevel=2
        )
    for message in layout.warnings:
        warnings.warn(message, stacklevel=2)
    return annotations
