"""The lines that start at a text, and which of them are believed to be leaders.

A line is a leader if it starts at a label and leads away from it. Where artwork is selected too,
it must also start on clear paper and end on the artwork, or else be drawn like one that does.
Whatever remains in doubt is artwork.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from ...svg.document import Element
from ...svg.tree import Node
from ..captions import Caption, is_set_alike
from ..strokes import Stroke
from .lookalikes import captions_joined_by, without_lookalikes, without_strangers
from .scene import CAPTION_REACH, Scene, Start

#: A leader is at least this many ems long, and at most this many wide.
SHORTEST, _WIDEST = 0.8, 0.35
#: Objects this many places apart in one group count as drawn together.
_TOGETHER = 3


def leader_starts(scene: Scene) -> list[Start]:
    """Return the starts that are surely leaders, and then those that are drawn like them."""
    every = [start for stroke in scene.strokes for start in _starts_of(stroke, scene)]
    joined = {start: captions_joined_by(start, scene) for start in every}
    starts = [start for start in every if not joined[start]]
    if scene.picked:
        return starts
    starts = without_lookalikes(starts, scene)
    sure = _sure_starts(starts, scene)
    starts = without_strangers(starts, sure, scene)
    sure = list(filter(set(starts).__contains__, sure))
    to_words = [start for start in every if _points_at_a_word(start, joined[start], sure, scene)]
    sure += _sure_starts(without_lookalikes(to_words, scene), scene)
    return [*sure, *_drawn_like(sure, starts)]


def by_caption(starts: list[Start]) -> dict[Caption, list[Start]]:
    grouped = defaultdict(list)
    for start in starts:
        grouped[start.caption].append(start)
    return grouped


def neighbours_of(node: Node) -> set[Element]:
    """Return the object, and those next to it in the stacking order."""
    element = node.element
    sides = (element.itersiblings("{*}*", preceding=back) for back in (False, True))
    return {element, *(other for side in sides for other in itertools.islice(side, _TOGETHER))}


def _starts_of(stroke: Stroke, scene: Scene) -> Iterator[Start]:
    """Yield a start for each caption at which the stroke could start."""
    for caption in scene.captions_near(stroke.extremes, CAPTION_REACH):
        box, em = caption.box, caption.em
        if stroke.width > _WIDEST * em or stroke.length < SHORTEST * em:
            continue
        point = min(stroke.extremes, key=box.distance)
        distance = box.distance(point) / em
        if max(map(box.distance, stroke.extremes)) / em - distance >= SHORTEST / 2:
            # Of two labels in a column, a line means the one that it is level with.
            off_level = abs(point[1] - box.centre[1]) / max(box.height, em)
            yield Start(caption, stroke, point, distance + 0.2 * min(off_level, 1))


def _sure_starts(starts: list[Start], scene: Scene) -> list[Start]:
    """Return those that would pass for leaders with no others to compare them with."""
    lines = _objects_of([start.stroke for start in starts], scene)
    siblings = by_caption(starts)
    sure = []
    for start in filter(_leads_straight_from_label, starts):
        fan = [other.stroke for other in siblings[start.caption] if _fan_out(other, start)]
        own_lines = _objects_of([start.stroke, *fan], scene) | _copies_of(start.stroke, scene)
        starts_clear = scene.is_clear(start.point, 0.15 * start.caption.em, own_lines)
        if starts_clear and scene.is_clear(start.caption.box.centre, 0, lines):
            sure.append(start)
    return sure


def _objects_of(strokes: list[Stroke], scene: Scene) -> set[Element]:
    return {stroke.node.element for stroke in scene.with_casings(strokes)}


def _copies_of(stroke: Stroke, scene: Scene) -> set[Element]:
    near = scene.strokes_meeting(stroke.box.grown(stroke.width))
    return {other.node.element for other in near if other.coincides_with(stroke)}


def _leads_straight_from_label(start: Start) -> bool:
    stroke, box, em = start.stroke, start.caption.box, start.caption.em
    winds = stroke.curved and stroke.length > 1.6 * math.dist(*stroke.ends)
    if winds or start.distance > (1.2 if stroke.curved else 1.7):
        return False
    # A centre line may end near a text, and yet miss it.
    step = em * stroke.heading(start.point)
    behind = (complex(*start.point) - k * step for k in range(4))
    return any(box.distance((point.real, point.imag)) < 0.8 * em for point in behind)


def _fan_out(one: Start, other: Start) -> bool:
    """Tell whether two lines leave one spot at less than the right angle of a corner."""
    if math.dist(one.point, other.point) > 0.3 * one.caption.em:
        return False
    turn = one.stroke.heading(one.point) / other.stroke.heading(other.point)
    return turn.real > 0.1 and one.stroke.looks_like(other.stroke)


def _points_at_a_word(start: Start, met: list[Caption], sure: list[Start], scene: Scene) -> bool:
    """Tell whether a line between two texts is a leader to a word on the artwork, such as a key.

    It is if it and its own text are drawn like a sure callout, and the other text is not.
    """
    return (
        bool(met)
        and not any(is_set_alike(start.caption, other) for other in met)
        and not scene.has_arrowhead(start.stroke, start.point, start.caption.em)
        and any(
            is_set_alike(start.caption, known.caption) and start.stroke.looks_like(known.stroke)
            for known in sure
        )
    )


def _drawn_like(sure: list[Start], starts: list[Start]) -> list[Start]:
    """Return the other starts that have a known leader's pen, and were drawn along with it."""
    # A line that surely starts at one end does not start at the other.
    roots, is_sure = {start.stroke: start.point for start in sure}, set(sure)
    doubtful = {
        start: neighbours_of(start.stroke.node)
        for start in starts
        if start not in is_sure
        and not start.caption.boxed
        and roots.get(start.stroke, start.point) == start.point
    }
    known = list(sure)
    for leader in known:  # The list grows as it is read.
        for start in [s for s, near in doubtful.items() if _is_drawn_with(s, near, leader.stroke)]:
            known.append(start)
            del doubtful[start]
    return known[len(sure) :]


def _is_drawn_with(start: Start, neighbours: set[Element], leader: Stroke) -> bool:
    if start.stroke is leader:
        return True
    is_together = any(node.element in neighbours for node in (leader.node, *start.caption.nodes))
    return is_together and start.stroke.curved <= leader.curved and start.stroke.looks_like(leader)
