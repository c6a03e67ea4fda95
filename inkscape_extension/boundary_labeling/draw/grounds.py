"""What a label stands on: a balloon or a plate."""

from __future__ import annotations

from collections.abc import Mapping

from ..callouts import colors
from ..callouts.contrast import ground_color, is_lost
from ..read.artwork import Sight
from ..read.figure import Marker
from ..read.look import Look
from ..read.theme import is_current_color
from ..store import marks
from ..svg import values
from ..svg.css import Style
from ..svg.plane import IDENTITY, Box
from .figure_texts import FigureTexts
from .label_text import LabelText
from .leaders import Shape, add_shape, adorn, circle
from .strokes import Stroke

_BALLOON = "bl-balloon"
#: The radius of a plate's corners, in ems.
_CORNER = 0.25


def draw_grounds(texts: FigureTexts, strokes: Mapping[Marker, Stroke], sight: Sight) -> None:
    """Draw each balloon and plate just beneath its label, once that has its colour."""
    look = texts.look
    for site, label in texts.callouts.items():
        holder = label.element.getparent()
        if holder is None or not (label.balloon or label.has_plate):
            continue
        style = _style(label, strokes[site], look, sight)
        if label.balloon:
            shape = adorn(circle(label.box.centre, label.balloon / 2, look), _BALLOON, site, style)
        else:
            shape = adorn(plate_shape(label.extent, look), marks.PLATE, site, style)
        ground = add_shape(label.drawing.document, holder, shape)
        label.element.addprevious(ground)
        # The user's own text is not in our layer, and a plate there would cover it.
        outer = label.node.outer
        if outer != IDENTITY and outer.determinant:
            ground.set("transform", values.written(outer.inverse()))


def rectangle(box: Box, look: Look) -> Shape:
    sizes = {"x": box.left, "y": box.top, "width": box.width, "height": box.height}
    return Shape("rect", {name: look.number(size) for name, size in sizes.items()})


def plate_shape(box: Box, look: Look) -> Shape:
    return Shape("rect", {**rectangle(box, look).attributes, "rx": look.number(_CORNER * look.em)})


def _style(label: LabelText, stroke: Stroke, look: Look, sight: Sight) -> Style:
    text_color, line_color = (look.theme.resolve(color) for color in (label.color, stroke.color))
    if look.accent and not is_lost(text_color, colors.rgb(line_color) or sight.paper):
        fill = line_color
    elif is_current_color(label.color) and not label.has_plate:
        fill = "none"  # No colour is known to suit the number in both themes.
    else:
        fill = ground_color(text_color, sight.paper)
    style = {"fill": fill, "stroke": stroke.color, "stroke-width": look.number(stroke.width)}
    # Among the user's own objects, it must not inherit their dashes.
    return style if label.generated else {**style, "stroke-dasharray": "none"}
