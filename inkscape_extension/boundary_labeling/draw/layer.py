"""The output layer: a group for each frame, with its leaders, labels and legend."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bl_engine import Obstacle

from ..callouts.colors import Color
from ..callouts.parts_list import Part
from ..options import Options
from ..problem.layout import Layout
from ..read.existing import Existing
from ..read.figure import Figure, Marker
from ..read.look import Look
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..store import marks, output
from ..store import options as stored_options
from ..store.output import FRAME_BOX as FRAME_BOX
from ..store.output import LABELS as LABELS
from ..store.output import PLACE as PLACE
from ..svg.document import INKSCAPE, Document, Element, tag
from ..svg.plane import Floats
from .contrast import balloon_fill, paint_labels, text_color
from .figure_texts import FigureTexts
from .labels import finish_labels, place_labels
from .leaders import add_shape, balloon_shape, leader_shapes
from .room import make_room
from .routes import routes_of
from .strokes import Stroke, strokes_for


def new_layer(document: Document, options: Options) -> tuple[Element, Element]:
    """The layer, and a staging group in it, where generated labels wait until they are placed."""
    attributes = {
        "id": document.free_id(marks.OUTPUT),
        "class": marks.OUTPUT,
        LABELS: options.settled().labels,
    }
    layer = document.make("g", {**attributes, **_layer_named("Labels")})
    layer.set(output.VERSION, str(output.FORMAT))
    layer.set(output.OPTIONS, stored_options.encode(options))
    document.root.append(layer)
    return layer, document.make("g", {"class": marks.DRAWN}, layer)


def _layer_named(name: str) -> dict[str, str]:
    return {INKSCAPE + "groupmode": "layer", INKSCAPE + "label": name}


def draw_output(
    marked: MarkedDrawing,
    layer: Element,
    layouts: list[Layout],
    existing: Existing,
    frames: Mapping[Figure, FigureTexts],
    scenery: Scenery,
) -> tuple[tuple[Part, ...], list[str]]:
    """Returns the parts that it lists, and warnings."""
    document, warnings = marked.drawing.document, []
    strokes: dict[Marker, Stroke] = {}
    for layout in layouts:
        labels, sight = frames[layout.figure], scenery.sights[layout.figure]
        labels.look = replace(labels.look, on_paper=text_color(labels.look, sight.paper))
        routes = routes_of(layout.solution, layout.sites, layout.figure.ports)
        found, remarks = strokes_for(routes, labels.look, sight)
        strokes.update((route.site, stroke) for route, stroke in zip(routes, found))
        warnings += remarks
        group = _frame_group(document, layer, layout, labels.look)
        for shape in leader_shapes(routes, found, labels.look, _landmarks(layout, labels.look)):
            add_shape(document, group, shape)
        place_labels(group, routes, layout.solution, layout.sites, labels)
    others = [barrier.box for barrier in scenery.barriers]
    others += [box for p in marked.figures if (box := p.frame or scenery.painted.get(p))]
    finished = finish_labels(existing, frames, others, scenery.sights)
    for figure, labels in frames.items():
        warnings += paint_labels(labels, scenery.sights[figure])
        _add_balloons(labels, strokes, scenery.sights[figure].paper)
    _close(document, layer, existing.staging_group, finished.kept)
    warnings += make_room(marked, layer, frames, finished.boxes, scenery)
    return finished.parts, [*finished.warnings, *warnings]


def _frame_group(document: Document, layer: Element, layout: Layout, look: Look) -> Element:
    frame = layout.solution.frame or layout.problem.frame
    attributes = {
        "id": document.free_id("bl-leaders"),
        "class": marks.DRAWN,
        FRAME_BOX: " ".join(map(look.number, (frame.left, frame.top, frame.width, frame.height))),
        PLACE: "frame" if layout.solution.frame else "outline",
    }
    # As a sublayer, it lets a click reach a label without entering a group first.
    return document.make("g", {**attributes, **_layer_named("Leaders")}, layer)


def _landmarks(layout: Layout, look: Look) -> Floats:
    """The points that a rounded bend must not cut across."""
    points = [(site.x, site.y) for site in layout.problem.sites]
    points += [point for leader in layout.solution.leaders for point in leader.points]
    obstacles = layout.problem.obstacles if look.options.rounded else ()
    return np.concatenate([np.reshape(points, (-1, 2)), *map(_vertices, obstacles)])


def _vertices(obstacle: Obstacle) -> Floats:
    paths = [np.reshape(path, (-1, 2)) for path in (*obstacle.rings, *obstacle.lines)]
    return np.concatenate([np.empty((0, 2)), *paths, *map(_vertices, obstacle.parts)])


def _add_balloons(labels: FigureTexts, strokes: Mapping[Marker, Stroke], paper: Color) -> None:
    for site, label in labels.callouts.items():
        if label.balloon and labels.group is not None:
            shape = balloon_shape(site, label, strokes[site], balloon_fill(label, paper))
            label.element.addprevious(add_shape(label.drawing.document, labels.group, shape))


def _close(document: Document, layer: Element, staging_group: Element, kept: list[Element]) -> None:
    """The staging group becomes a hidden store for edited labels that are not drawn this time."""
    for element in list(staging_group):
        if element not in kept:
            document.remove(element)
    if kept:
        staging_group.set("style", "display:none")
        layer.append(staging_group)
    else:
        document.remove(staging_group)
    for group in (layer, *layer):
        group.text = group.tail = "\n"
        for child in group:
            child.tail = "\n" if tag(child) else child.tail
