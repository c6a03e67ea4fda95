"""Whether leaders and labels keep off the figure's own text, and labels off its artwork."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry as Geometry

from ..read.artwork import Sight
from ..store import marks
from ..svg.plane import Box
from .labelled import Label, Labelled
from .labels import callouts
from .shapes import meeting

#: The share of a label that may lie on ink: a stray pixel is no artwork.
_STRAY = 0.01


def struck_text(labelled: Labelled) -> Iterator[str]:
    """A leader cannot help crossing the text that its site is on."""
    leaders, texts = labelled.leaders, _texts(labelled)
    for i, j in meeting([leader.line for leader in leaders], texts):
        if texts[j].distance(Point(leaders[i].start)) > labelled.em / 2:
            yield f"The {leaders[i].name} strikes the figure's text {_where(texts[j])}."


def not_rendered(labelled: Labelled) -> Iterator[str]:
    if labelled.leaders and not labelled.sights:
        yield "The artwork could not be rendered, so the labels were not checked against it."


def covered(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    texts = _texts(labelled)
    for i, j in meeting([label.shape for label in labels], texts):
        yield f"Label {labels[i].name} strikes the figure's text {_where(texts[j])}."
    # Round a frame, the frame decides where labels go. A plate is meant to lie on the artwork.
    kept_off = {one.site for one in labelled.leaders if not (one.ends_on_frame or one.options.box)}
    for label in callouts(labels):
        if label.has(marks.PINNED) or kept_off.isdisjoint(label.sites):
            continue
        sight = labelled.sight_at(label.box.centre)
        if sight and _inked_share(sight, label.shape) > _STRAY:
            yield f"Label {label.name} lies on the artwork."


def _texts(labelled: Labelled) -> list[Geometry]:
    """Return the boxes of the figure's texts, less a rim, as their corners are mostly blank."""
    boxes = (box for sight in labelled.sights for box in sight.texts)
    return [shapely.box(*box.grown(-0.08 * min(box.width, box.height))) for box in boxes]


def _where(text: Geometry) -> str:
    return f"at ({text.centroid.x:.4g}, {text.centroid.y:.4g})"


def _inked_share(sight: Sight, shape: Geometry) -> float:
    grid = sight.grid
    rows, columns = grid.window(Box(*shape.bounds))
    cells = np.argwhere(sight.ink[rows, columns])[:, ::-1] + 0.5
    points = cells * grid.pixel + grid.box_of(rows, columns)[:2]
    points = points[~sight.hides(points)]
    inside = shapely.contains_xy(shape.buffer(-grid.pixel), *points.T)
    return float(inside.sum() * grid.pixel**2 / shape.area) if shape.area else 0.0
