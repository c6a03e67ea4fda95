"""Against adjustText and textalloc, which also set labels beside the points of a matplotlib plot.

Ours is called with a font size alone. Each rival is given all the data and the legend to avoid,
is tried with several settings from its documentation, and is shown at its best. The results are
measured on the drawn figure, with shapely, by code that knows nothing of who placed the labels.
"""

from __future__ import annotations

import contextlib
import io
import logging
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import shapely
from adjustText import adjust_text
from harness import header, row
from matplotlib.text import Text
from textalloc import allocate

from bl_engine.arrays import Floats
from boundary_labeling.matplotlib import callouts
from plots import PLOTS, Plot

#: All leaders have the same look.
_GREY, _WIDTH = "#4d4d4d", 0.55


class Outcome(NamedTuple):
    """The first three counts are of pairs. Seconds are of processor time, for the call alone."""

    plot: Plot
    overlaps: int
    crossings: int
    strikes: int
    on_data: int
    outside: int
    leaders: int
    #: The mean distance from a point to its label, in ems.
    distance: float
    seconds: float

    @property
    def faults(self) -> int:
        return self.overlaps + self.crossings + self.strikes + self.on_data + self.outside


def _ours(plot: Plot) -> Sequence[Any]:
    return callouts(plot.ax, plot.x, plot.y, plot.texts, fontsize=plot.font_size)


def _points_along(plot: Plot, lines: Sequence[Floats]) -> Floats:
    """Return points every few pixels along lines, which is how adjustText is told of them."""
    to_pixels = plot.ax.transData
    dense = [shapely.LineString(to_pixels.transform(line)).segmentize(8) for line in lines]
    return np.asarray(to_pixels.inverted().transform(shapely.get_coordinates(dense)))


def _adjust_text(plot: Plot, **settings: Any) -> Sequence[Any]:
    ax = plot.ax
    align = {"right": ("left", "center"), "top": ("center", "bottom")}
    ha, va = align.get(plot.side or "", ("center", "center"))
    texts = [
        ax.text(*at, size=plot.font_size, ha=ha, va=va) for at in zip(plot.x, plot.y, plot.texts)
    ]
    if settings.pop("keep_side", False) and plot.side:
        moves = {"right": "x+y", "top": "xy+"}[plot.side]
        settings["only_move"] = dict.fromkeys(("text", "static", "explode", "pull"), moves)
    x, y = np.vstack([plot.dots, _points_along(plot, plot.lines)]).T
    legend = [ax.get_legend()] if ax.get_legend() else None
    arrow = {"arrowstyle": "-", "color": _GREY, "linewidth": _WIDTH}
    logging.getLogger("adjustText").setLevel(logging.ERROR)
    # It works for up to a second. That is made processor time, so a busy machine cannot hurt it.
    with mock.patch("adjustText.timer", time.process_time):
        adjust_text(texts, x, y, legend, ax=ax, arrowprops=arrow, **settings)
    return texts


def _textalloc(plot: Plot, **settings: Any) -> Sequence[Any]:
    ax, lines = plot.ax, list(plot.lines)
    if legend := ax.get_legend():
        # It takes no boxes, so the legend is hatched with lines.
        box = legend.get_window_extent().transformed(ax.transData.inverted())
        lines += [np.array([[box.x0, y], [box.x1, y]]) for y in np.linspace(box.y0, box.y1, 8)]
    if settings.pop("keep_side", False) and plot.side:
        settings["direction"] = {"right": "east", "top": "north"}[plot.side]
    placed = allocate(
        ax,
        plot.x,
        plot.y,
        plot.texts,
        x_scatter=plot.dots[:, 0],
        y_scatter=plot.dots[:, 1],
        x_lines=[line[:, 0] for line in lines],
        y_lines=[line[:, 1] for line in lines],
        textsize=plot.font_size,
        linecolor=_GREY,
        linewidth=_WIDTH,
        avoid_label_lines_overlap=True,
        avoid_crossing_label_lines=True,
        **settings,
    )
    return list(placed[2])


Placer = Callable[[Plot], Sequence[Any]]
PLACERS: dict[str, list[Placer]] = {
    "Boundary Labeling": [_ours],
    "adjustText": [
        _adjust_text,
        partial(_adjust_text, expand=(1.2, 1.5), force_text=(0.3, 0.5), keep_side=True),
        partial(_adjust_text, expand=(1.2, 1.4), force_static=(0.4, 0.6), max_move=(20, 20)),
    ],
    "textalloc": [
        _textalloc,
        partial(_textalloc, nbr_candidates=1000, max_distance=0.3, keep_side=True),
        partial(_textalloc, nbr_candidates=1000, max_distance=0.4, margin=0.004),
    ],
}


def _drawn(ax: Any) -> Any:
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())[::-1, :, :3]


def _leader_of(artist: Any) -> shapely.LineString | None:
    """Return the line that an added artist draws, in pixels."""
    artist = artist.arrow_patch if hasattr(artist, "arrow_patch") else artist
    if artist is None or isinstance(artist, Text):
        return None
    return shapely.LineString(artist.get_path().transformed(artist.get_transform()).vertices)


def _pairs(shapes: Sequence[Any]) -> int:
    column = np.array(shapes, dtype=object)
    return int(np.triu(shapely.intersects(column[:, None], column), 1).sum())


def run(place: Placer, plot: Plot) -> Outcome:
    ax = plot.ax
    is_ink, before = (_drawn(ax) < 235).any(axis=2), set(ax.get_children())
    start = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        texts = place(plot)
    seconds = time.process_time() - start
    _drawn(ax)
    assert len(texts) == len(plot.texts) and all(text.get_visible() for text in texts)

    # The outermost pixel of a text's box is white, and does not count.
    extents = np.array([Text.get_window_extent(text).padded(-1).extents for text in texts])
    boxes = shapely.box(*extents.T)
    added = [artist for artist in ax.get_children() if artist not in before]
    leaders = [line for line in map(_leader_of, added) if line is not None and line.length > 0]
    # A leader may end in its own label, so only one that passes through a label strikes it.
    strikes = sum(
        int((shapely.intersects(line, boxes) & ~shapely.intersects(line.boundary, boxes)).sum())
        for line in leaders
    )
    whole = np.rint(extents).astype(int).clip(0).tolist()
    on_data = sum(bool(is_ink[y0:y1, x0:x1].any()) for x0, y0, x1, y1 in whole)
    outside = int((~shapely.contains(shapely.box(*ax.bbox.extents), boxes)).sum())
    points = shapely.points(ax.transData.transform(np.column_stack([plot.x, plot.y])))
    distance = shapely.distance(points, boxes).mean() / (plot.font_size * ax.figure.dpi / 72)
    counts = _pairs([*boxes]), _pairs(leaders), strikes, on_data, outside, len(leaders)
    return Outcome(plot, *counts, float(distance), seconds)


def best_of(placer: str, make_plot: Callable[[], Plot]) -> Outcome:
    """Return the outcome with the fewest faults, and among those with the nearest labels."""
    outcomes = [run(place, make_plot()) for place in PLACERS[placer]]
    return min(outcomes, key=lambda outcome: (outcome.faults, outcome.distance))


def placers() -> None:
    # The first call of each library loads code and fonts, and is not timed.
    for settings in PLACERS.values():
        run(settings[0], PLOTS["line-ends"]())
    header(
        *("plot", "placed by", "labels overlap", "leaders cross", "leader strikes label"),
        *("label on data", "label outside", "leaders", "distance in ems", "seconds"),
    )
    for name, make_plot in PLOTS.items():
        for placer in PLACERS:
            row(name, placer, *best_of(placer, make_plot)[1:])
