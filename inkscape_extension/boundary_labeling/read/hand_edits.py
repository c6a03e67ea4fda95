"""What the user did to the output since the last run. Each edit is an instruction.

A piece of the output is where it was drawn, or has moved with its figure, or else was dragged.
What was dragged is pinned. What is pinned follows its figure.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..phrases import listed
from ..store import marks
from ..store.leaders import Trace
from ..store.lines import Line
from ..svg.css import Style
from ..svg.document import classes, describe, is_layer
from ..svg.plane import IDENTITY, Box, Matrix, Point
from .extras import restyled_pieces
from .figure import Figure, Marker
from .last_run import OldLabel
from .leader_edits import leader_now, own_leader_style, rejoined, shaped_route
from .marked import MarkedDrawing
from .motion import displacement, keeps_directions
from .origins import Origin
from .settings import Settings
from .waiting import kind_of_label, waiting_routes

#: A label that was moved further than this is pinned, in ems.
_DRAG = 0.5
#: Beside such a label, so is one that was moved by more than an editor's rounding. Labels that are
#: aligned with each other move by very different amounts.
_NUDGE = 0.02
_LEGEND_SCALED = (
    "The new size of the legend could not be kept, as its size follows from its texts. "
    "Change their font size instead."
)


class Pin(NamedTuple):
    """A label that stays where the user put it."""

    #: How far the user has dragged it, and how far it still has to go to follow its figure.
    dragged: Matrix
    step: Matrix
    #: Whether this run pins it.
    is_new: bool


class PinnedLegend(NamedTuple):
    corner: Point
    #: The ids of the sites that it lists.
    sites: list[str]
    columns: int


@dataclass
class HandEdits:
    pins: dict[OldLabel, Pin] = field(default_factory=dict)
    #: Dragged labels that go back to the layout.
    released: list[OldLabel] = field(default_factory=list)
    #: The leaders that keep the shape that the user gave them.
    routes: dict[Marker, Line] = field(default_factory=dict)
    #: Shapes that were given for another kind of label than is shown now, by that kind.
    waiting_routes: dict[Marker, dict[str, Line]] = field(default_factory=dict)
    #: What the user has restyled on each leader.
    leader_styles: dict[Marker, Style] = field(default_factory=dict)
    #: What the user has restyled on the headings and the legend of each figure.
    piece_styles: dict[Figure, dict[str, Style]] = field(default_factory=dict)
    legends: list[PinnedLegend] = field(default_factory=list)
    #: The figures whose legends were pinned by being dragged.
    dragged_legends: list[Figure] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class _Move(NamedTuple):
    """How far the user dragged a thing, and whether it is still to follow its figure."""

    drag: Point
    left_behind: bool

    @property
    def distance(self) -> float:
        return math.hypot(*self.drag)


def read_hand_edits(
    marked: MarkedDrawing,
    settings: Mapping[Figure, Settings],
    labels: Mapping[Marker, list[OldLabel]],
) -> HandEdits:
    """`labels` has the labels of each site, with its number first."""
    edits, unkept = HandEdits(), []
    # Copies of a leader name the same site, and come later.
    traces = {trace.site: trace for trace in reversed(marked.last_run.traces)}
    for figure, setting in settings.items():
        origins = {site: marked.origins[site] for site in figure.sites if site in marked.origins}
        shown = {site: old for site in origins for old in labels[site][::-1] if old.shown}
        if setting.given.fresh:
            every = (old for site in figure.sites for old in labels[site])
            edits.released += [old for old in every if marks.DRAGGED in classes(old.element)]
        else:
            _read_drags(edits, origins, shown)
        _follow_unseen_pins(edits, origins, labels)
        lines = {site: leader_now(site, origin, traces) for site, origin in origins.items()}
        for site, origin in origins.items():
            if style := own_leader_style(site, origin, lines[site]):
                edits.leader_styles[site] = style
        by_label: dict[OldLabel | Marker, list[Marker]] = {}
        for site in origins if not setting.given.fresh else ():
            by_label.setdefault(shown.get(site, site), []).append(site)
        for sites in by_label.values():
            fork = {site: lines[site] for site in sites}
            unkept += _read_routes(edits, fork, origins[sites[0]], shown.get(sites[0]))
        for site, origin in origins.items() if not setting.given.fresh else ():
            unkept += _swap_routes(edits, site, origin, labels[site], setting)
        if setting.origin and setting.origin.group is not None:
            edits.piece_styles[figure] = restyled_pieces(setting.origin.group)
        _read_legend(edits, figure, setting, marked)
    for old in edits.released:
        edits.pins.pop(old, None)
    if unkept:
        edits.warnings.append(
            f"Your shape for the leader of {listed(unkept)} could not be kept, because it no "
            "longer joins its site and its label. It was drawn again. To point it at another "
            "place, move its site. Alt+click selects a site that lies under a leader."
        )
    edits.warnings += _moved_extras(marked, settings)
    return edits


class _Seen(NamedTuple):
    """A label that shows, with the box that it was drawn in."""

    drawn: Box
    #: Whether that box is exact, so that even a small move can be told.
    is_exact: bool
    origin: Origin


def _read_drags(
    edits: HandEdits, origins: Mapping[Marker, Origin], shown: Mapping[Marker, OldLabel]
) -> None:
    seen: dict[OldLabel, _Seen] = {}
    for site, old in shown.items():
        origin = origins[site]
        record = origin.records[site]
        if record.label_box and old.box.size:
            is_exact = not record.guessed and origin.motion.is_translation
            is_exact = is_exact and _have_one_size(old.box, record.label_box, origin.em)
            seen.setdefault(old, _Seen(record.label_box, is_exact, origin))
    # The user's own labels and ours are in different layers, and so are moved apart.
    moves = {
        **_moves_of({old: one for old, one in seen.items() if old.generated}),
        **_moves_of({old: one for old, one in seen.items() if not old.generated}),
    }
    any_dragged = any(moves[old].distance > _DRAG * one.origin.em for old, one in seen.items())
    for old, (_, is_exact, origin) in seen.items():
        move, was_pinned = moves[old], marks.PINNED in classes(old.element)
        is_dragged = move.distance > (_NUDGE if any_dragged and is_exact else _DRAG) * origin.em
        if is_dragged or was_pinned:
            dragged = Matrix.translation(*move.drag) if is_dragged else IDENTITY
            step = _step_with(origin.motion, old.box) if move.left_behind else IDENTITY
            edits.pins[old] = Pin(dragged, step, is_new=not was_pinned)


def _moves_of(seen: Mapping[OldLabel, _Seen]) -> dict[OldLabel, _Move]:
    """If the untouched labels came along with their figure, then so did a dragged one."""
    moves = {old: _move_of(old.box, one.drawn, one.origin.motion) for old, one in seen.items()}
    dragged = [old for old, one in seen.items() if moves[old].distance > _DRAG * one.origin.em]
    came_along = [not move.left_behind for old, move in moves.items() if old not in dragged]
    for old in dragged if 2 * sum(came_along) > len(came_along) else ():
        drawn = seen[old].origin.motion.box(seen[old].drawn)
        moves[old] = _Move(displacement(old.box, drawn), left_behind=False)
    return moves


def _have_one_size(box: Box, other: Box, em: float) -> bool:
    sizes = (box.width, box.height), (other.width, other.height)
    return math.dist(*sizes) < _NUDGE * em


def _move_of(box: Box, drawn: Box, motion: Matrix) -> _Move:
    """Take the reading that needs the shorter drag: from where it was, or from its figure."""
    from_old_place = _Move(displacement(box, drawn), left_behind=motion != IDENTITY)
    from_figure = _Move(displacement(box, motion.box(drawn)), left_behind=False)
    return min(from_old_place, from_figure, key=lambda move: move.distance)


def _step_with(motion: Matrix, box: Box) -> Matrix:
    """Return the shift that takes a box along with its figure. Text does not turn."""
    (x, y), (u, v) = box.centre, motion.point(*box.centre)
    return Matrix.translation(u - x, v - y)


def _follow_unseen_pins(
    edits: HandEdits, origins: Mapping[Marker, Origin], labels: Mapping[Marker, list[OldLabel]]
) -> None:
    """A pinned text is hidden while numbers show. Only a group can have moved it since."""
    for site, origin in origins.items():
        for old in labels[site]:
            parent = old.element.getparent()
            is_loose = parent is None or parent.getparent() is None or is_layer(parent)
            is_pinned = marks.PINNED in classes(old.element)
            if is_pinned and not old.shown:
                is_behind = old.generated or is_loose
                step = _step_with(origin.motion, old.box) if is_behind else IDENTITY
                edits.pins[old] = Pin(IDENTITY, step, is_new=False)


def _read_routes(
    edits: HandEdits,
    leaders: Mapping[Marker, Trace | None],
    origin: Origin,
    label: OldLabel | None,
) -> list[str]:
    """Keep the leaders of one label if the user shaped any. Return the names of those not kept."""
    sites = [site for site in leaders if site in origin.records]
    pin = edits.pins.get(label) if label else None
    if label and pin is None and (drawn := origin.records[sites[0]].label_box):
        behind = _move_of(label.box, drawn, origin.motion).left_behind
        pin = Pin(IDENTITY, _step_with(origin.motion, label.box) if behind else IDENTITY, True)
    box, drag = (pin.step.box(label.box), pin.dragged) if label and pin else (None, IDENTITY)
    shaped = [site for site in sites if shaped_route(site, origin, leaders[site], box, drag)[0]]
    if not shaped:
        return []
    # The layout cannot join a branch to a leader that it did not draw, so a fork is kept whole.
    routes = {site: shaped_route(site, origin, leaders[site], box, drag, True)[1] for site in sites}
    kept = {site: route for site, route in routes.items() if route}
    if len(kept) < len(leaders):
        return [site.name for site in shaped]
    edits.routes.update(kept)
    if label and pin:
        edits.pins[label] = pin
    return []


def _swap_routes(
    edits: HandEdits, site: Marker, origin: Origin, labels: list[OldLabel], setting: Settings
) -> list[str]:
    """A route suits the label that it was shaped for, so it waits while another kind is shown.

    Returns the site's name if its waiting route no longer fits.
    """
    before, now = kind_of_label(setting.stored), kind_of_label(setting.given)
    waiting = edits.waiting_routes[site] = waiting_routes(site, origin)
    if before != now and site in edits.routes:
        waiting[before] = edits.routes.pop(site)
    if before == now or now not in waiting:
        return []
    alike = (old for old in labels if (marks.NUMBER in classes(old.element)) == (now == "numbers"))
    label = next((old for old in alike if old in edits.pins), None)
    box = edits.pins[label].step.box(label.box) if label else None
    route = rejoined(waiting.pop(now), site, box, origin.em)
    if route is None or (label is None and now != "none"):
        return [site.name]
    edits.routes[site] = route
    return []


def _read_legend(
    edits: HandEdits, figure: Figure, setting: Settings, marked: MarkedDrawing
) -> None:
    origin, names = setting.origin, [site.id for site in figure.sites]
    if origin is None:
        return
    old = next((one for one in marked.last_run.legends if one.group is origin.group), None)
    if origin.group is not None and old:
        move = _move_of(old.box, old.drawn_box, origin.motion)
        usual_sizes = (old.drawn_box.size, origin.motion.box(old.drawn_box).size)
        if all(abs(old.box.size - size) > _DRAG * origin.em for size in usual_sizes):
            edits.warnings.append(_LEGEND_SCALED)
        is_new = not old.pinned and move.distance > _DRAG * origin.em
        if not (old.pinned or is_new):
            return
        box, columns, dragged, behind = (
            old.box,
            old.columns,
            old.dragged or is_new,
            move.left_behind,
        )
    elif origin.group is None and origin.figure.legend:
        (box, columns, dragged), behind = origin.figure.legend, True
    else:
        return
    if not (dragged and setting.given.fresh):
        box = _legend_along(box, origin, marked.page_of(figure)) if behind else box
        edits.legends.append(PinnedLegend((box.left, box.top), names, columns))
        edits.dragged_legends += [figure] if dragged else []


def _legend_along(legend: Box, origin: Origin, page: Box) -> Box:
    """A legend goes round with a figure that is turned or flipped, but not off the page."""
    turned = _step_with(origin.motion, legend).box(legend)
    if keeps_directions(origin.motion) or page.covers(turned):
        return turned
    sites = Box.around(record.centre for record in origin.records.values())
    shifted = _step_with(origin.motion, sites).box(legend)
    return shifted if page.covers(shifted) else legend if page.covers(legend) else turned


def _moved_extras(marked: MarkedDrawing, settings: Mapping[Figure, Settings]) -> list[str]:
    """Headings and the rows of a legend have no place of their own, so a drag cannot be kept."""
    origins = {one.origin.group: one.origin for one in settings.values() if one.origin}
    names = [
        describe(extra.element, extra.wording)
        for extra in marked.last_run.extras
        if (origin := origins.get(extra.group))
        and _move_of(extra.box, extra.drawn_box, origin.motion).distance > _DRAG * origin.em
    ]
    if not names:
        return []
    return [
        f"The new place of {listed(names)} could not be kept. A heading stands over its labels, "
        "and a row in its legend. Drag those labels, or the whole legend, instead."
    ]
