"""The output layer: a group for each figure, with its leaders, labels and legend."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from bl_engine import Obstacle

from ..callouts.parts_list import Part
from ..problem.layout import Layout
from ..read.figure import Figure, Marker
from ..read.look import Look
from ..read.scenery import Scenery
from ..store import marks, output
from ..svg.document import Document, Element, tag
from ..svg.plane import Floats
from .contrast import text_color
from .figure_texts import FigureTexts
from .finish import finish_output
from .guides import hide_guides
from .labels import finish_labels, place_labels
from .leaders import add_shape, leader_shapes
from .ports import clear_of_port
from .prepare.steps import Prepared
from .records import record_figures
from .room import make_room
from .routes import routes_of
from .strokes import Stroke, strokes_for


def draw_output(
    prepared: Prepared,
    layouts: list[Layout],
    texts: Mapping[Figure, FigureTexts],
    scenery: Scenery,
) -> tuple[tuple[Part, ...], list[str]]:
    """Fill the layer. Return the parts that it lists, and warnings."""
    marked, existing, layer = prepared.marked, prepared.existing, prepared.layer
    document, warnings = marked.drawing.document, []
    strokes: dict[Marker, Stroke] = {}
    obstacles = [barrier.box for barrier in scenery.barriers]
    for layout in layouts:
        labels, sight = texts[layout.figure], scenery.sights[layout.figure]
        labels.look = replace(labels.look, on_paper=text_color(labels.look, sight.paper))
        routes = routes_of(layout.solution, layout.sites, layout.figure.ports, existing.hand_edits)
        own_strokes, remarks = strokes_for(routes, labels.look, sight)
        strokes.update((route.site, stroke) for route, stroke in zip(routes, own_strokes))
        warnings += remarks
        group = _frame_group(document, layer, layout, labels.look)
        output.write_options(group, prepared.settings[layout.figure].given)
        for shape in leader_shapes(
            routes, own_strokes, labels.look, _landmarks(layout, labels.look)
        ):
            add_shape(document, group, shape)
        step_back = partial(clear_of_port, layout=layout, em=labels.look.em, obstacles=obstacles)
        place_labels(group, routes, layout.solution, layout.sites, labels, step_back)
    others = [barrier.box for barrier in (*scenery.barriers, *prepared.aside.barriers)]
    others += [
        box for p in marked.figures if (box := p.frame or scenery.painted.get(p) or p.ground)
    ]
    finished = finish_labels(existing, texts, others, scenery.sights)
    warnings += finish_output(texts, strokes, scenery.sights)
    _close(
        document,
        layer,
        existing.staging_group,
        [*finished.kept, *(old.element for old in existing.left_alone)],
    )
    standing = [barrier.box for barrier in prepared.aside.barriers]
    warnings += make_room(marked, layer, texts, finished.boxes, scenery, standing)
    record_figures(layouts, texts, prepared.settings, existing)
    if prepared.aside.hides_guides or any(figure.options.hide_guides for figure in texts):
        hide_guides(existing.drawing)
    return finished.parts, [*finished.warnings, *warnings]


def _frame_group(document: Document, layer: Element, layout: Layout, look: Look) -> Element:
    frame = layout.solution.frame or layout.problem.frame
    attributes = {
        "id": document.free_id("bl-leaders"),
        "class": marks.DRAWN,
        output.FRAME_BOX: " ".join(
            map(look.number, (frame.left, frame.top, frame.width, frame.height))
        ),
        output.PLACE: layout.solution.place or ("frame" if layout.solution.frame else "outline"),
    }
    # As a sublayer, it lets a click reach a label without entering a group first.
    return document.make("g", {**attributes, **output.layer_named("Leaders")}, layer)


def _landmarks(layout: Layout, look: Look) -> Floats:
    """Return the points that a rounded bend must not cut across."""
    points = [(site.x, site.y) for site in layout.problem.sites]
    points += [point for leader in layout.solution.leaders for point in leader.points]
    obstacles = layout.problem.obstacles if look.options.rounded else ()
    return np.concatenate([np.reshape(points, (-1, 2)), *map(_vertices, obstacles)])


def _vertices(obstacle: Obstacle) -> Floats:
    paths = [np.reshape(path, (-1, 2)) for path in (*obstacle.rings, *obstacle.lines)]
    return np.concatenate([np.empty((0, 2)), *paths, *map(_vertices, obstacle.parts)])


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
