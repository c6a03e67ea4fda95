"""What the user did to one leader: its style, and its shape."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping

from ..store.leaders import Trace
from ..store.lines import Line
from ..store.reversible import same_value
from ..store.styles import edited_style, given_style
from ..svg import values
from ..svg.css import Style
from ..svg.plane import IDENTITY, Box, Matrix, Point
from .figure import Marker
from .motion import scale_of
from .origins import Origin

#: Editors round a path by less than this many ems.
_ROUNDING = 0.04
#: A leader joins its site, and its label, if it ends within this many ems of them.
_NEAR_SITE, _NEAR_LABEL = 0.5, 1.2
#: The usual space between a leader and its label, in ems.
_MARGIN = 0.35


def leader_now(site: Marker, origin: Origin, traces: Mapping[str, Trace]) -> Trace | None:
    """Return the site's leader as it stands. A copy of a figure has none yet."""
    return None if origin.group is None else traces.get(origin.records[site].site)


def own_leader_style(site: Marker, origin: Origin, trace: Trace | None) -> Style:
    """Return what the user has restyled. Deleting a leader gives it the figure's style again."""
    scale = scale_of(origin.motion)
    if origin.group is None:
        return _with_width_times(origin.records[site].leader_style, scale)
    if trace is None:
        return {}
    given, style = given_style(trace.element), edited_style(trace.element)
    dashes = style.get("stroke-dasharray", ""), given.get("stroke-dasharray", "")
    if "stroke-width" in style and _are_in_proportion(*dashes):
        del style["stroke-dasharray"]  # Inkscape scales the dashes when the width is changed.
    # Inkscape scales a line's width and dashes with the line, which is no edit.
    scaled_width = _with_width_times(given, scale).get("stroke-width", "")
    if scale != 1 and same_value(style.get("stroke-width", ""), scaled_width):
        for name in {"stroke-width", "stroke-dasharray", "stroke-dashoffset"} & set(given):
            style.pop(name, None)
    return _with_width_times(style, trace.matrix.stretch)


def _are_in_proportion(dashes: str, others: str) -> bool:
    try:
        new, old = values.numbers(dashes), values.numbers(others)
    except ValueError:
        return False
    if len(new) != len(old) or not sum(new) or not sum(old):
        return False
    return all(math.isclose(a / sum(new), b / sum(old), rel_tol=0.01) for a, b in zip(new, old))


def _with_width_times(style: Style, factor: float) -> Style:
    if "stroke-width" in style and not math.isclose(factor, 1, rel_tol=1e-4):
        with contextlib.suppress(ValueError):
            return {**style, "stroke-width": f"{values.length(style['stroke-width']) * factor:.5g}"}
    return style


def shaped_route(
    site: Marker,
    origin: Origin,
    trace: Trace | None,
    label: Box | None,
    label_drag: Matrix,
    in_any_case: bool = False,
) -> tuple[bool, Line | None]:
    """Return whether the user has shaped the leader, and its route if that can be kept.

    `label` is where the label is to stand, and `label_drag` how far the user has just dragged it.
    With `in_any_case`, a leader that is as it was drawn counts as shaped too.
    """
    record, motion = origin.records[site], origin.motion
    is_untouched = trace is None or (
        trace.element.get("d") == record.path and trace.matrix == IDENTITY
    )
    if is_untouched and not (record.by_hand or in_any_case):
        return False, None
    drawn = Line.parse(record.path)
    if drawn is None or (trace is None and origin.group is not None):
        return False, None
    line = trace.line if trace else drawn
    slack = _ROUNDING * max(origin.em, origin.figure.em)
    carried = (drawn, drawn.mapped(motion), drawn.mapped(label_drag))
    is_edited = all(
        min(line.departure(one), line.reversed().departure(one)) > slack for one in carried
    )
    if not (is_edited or record.by_hand or in_any_case):
        return False, None
    # The figure may have moved with the leader, or without it.
    for route in (line, line.reversed(), line.mapped(motion), line.reversed().mapped(motion)):
        start = _start_on_site(route.start, site, motion.point(*drawn.start), origin.em)
        if start and label is None:
            return True, route.with_ends(start, route.end)
        if start and label:
            end = _end_by_scaled_label(route.end, label, origin)
            if label.distance(end) <= _NEAR_LABEL * origin.figure.em:
                return True, route.with_ends(start, end)
    return True, None


def rejoined(route: Line, site: Marker, label: Box | None, em: float) -> Line | None:
    """Return a route that has waited, if it still joins its site and its label."""
    start = _start_on_site(route.start, site, route.start, em)
    if start is None or (label and label.distance(route.end) > _NEAR_LABEL * em):
        return None
    return route.with_ends(start, route.end)


def _start_on_site(start: Point, site: Marker, drawn_start: Point, em: float) -> Point | None:
    """Return where a leader that starts near here does start, or None if it is off its site."""
    if not site.inside:
        return site.point if math.dist(start, site.point) <= site.radius + _NEAR_SITE * em else None
    near_part = site.box.distance(start) <= _NEAR_SITE * em
    is_unmoved = math.dist(start, drawn_start) <= _ROUNDING * em
    on_part = site.patch is None or site.patch.holds(start) or is_unmoved
    return start if near_part and on_part else None


def _end_by_scaled_label(end: Point, label: Box, origin: Origin) -> Point:
    """A label keeps its size when its figure is scaled or turned, so its leader has to reach it."""
    if origin.motion.is_translation:
        return end
    near = label.grown(_MARGIN * origin.figure.em)
    reached = min(max(end[0], near.left), near.right), min(max(end[1], near.top), near.bottom)
    return (
        reached
        if math.dist(reached, end) <= origin.em + scale_of(origin.motion) * label.size / 2
        else end
    )
