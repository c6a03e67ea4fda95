"""Telling drawn callouts from artwork.

A line is a leader if it starts at a label and leads away from it. Where artwork is selected too,
it must also start on clear paper and end on the artwork, or else be drawn like one that does, and
next to it in the stacking order. Whatever remains in doubt is artwork: see `lookalikes`.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..svg.document import Element
from ..svg.plane import Point
from ..svg.tree import Node
from .captions import Caption, joined, line_gap
from .lookalikes import joins_labels, without_lookalikes, without_strangers
from .scene import Scene, Start
from .strokes import Stroke, arrowhead, end_dot, free_ends, has_arrow_marker

#: In ems: how far from its label a leader may start, and how long and how wide it may be.
_REACH, _SHORTEST, _WIDEST = 2.5, 0.8, 0.35
#: Objects this many places apart in one group count as drawn together.
_TOGETHER = 3


class Tip(NamedTuple):
    """What a callout points at. `heads` are its loose arrowhead, and `dot` its loose dot."""

    point: Point
    arrow: bool
    heads: list[Node]
    dot: Node | None


@dataclass(eq=False)
class Callout:
    caption: Caption
    start: Start
    strokes: list[Stroke]
    tips: list[Tip] = field(default_factory=list)
    #: Whether its line would pass for a leader with no others to compare it with.
    sure: bool = True

    @property
    def lines(self) -> list[Node]:
        """All that a leader stands in for."""
        heads = (head for tip in self.tips for head in tip.heads)
        return list(dict.fromkeys([*(stroke.node for stroke in self.strokes), *heads]))


def find_callouts(scene: Scene) -> tuple[list[Callout], list[Caption]]:
    """The callouts, and the lettering that is in none."""
    starts = [start for stroke in scene.strokes for start in _starts(stroke, scene)]
    sure, alike = _believed(starts, scene)
    believed = [*sure, *alike]
    callouts = [Callout(s.caption, s, [s.stroke], sure=s in sure) for s in _matched(believed)]
    _add_branches(callouts, believed, scene)
    for callout in callouts:
        callout.tips = _tips(callout, scene)
    callouts = [c for c in callouts if c.tips]
    if not scene.picked:
        callouts = [c for c in callouts if not _is_dimension(c) and not _is_veined(c, scene)]
    callouts = _whole_objects(callouts, scene)
    taken = {callout.caption for callout in callouts}
    return callouts, _add_lines(callouts, [c for c in scene.captions if c not in taken])


def _starts(stroke: Stroke, scene: Scene) -> Iterator[Start]:
    """The labels at which a stroke could start."""
    for caption in scene.captions_near((*stroke.ends, *stroke.corners), _REACH):
        box, em = caption.box, caption.em
        point = min((*stroke.ends, *stroke.corners), key=box.distance)
        distance = box.distance(point) / em
        if stroke.width > _WIDEST * em:
            continue
        far = max((*stroke.ends, *stroke.corners), key=box.distance)
        if box.distance(far) / em - distance >= _SHORTEST / 2 and stroke.length >= _SHORTEST * em:
            # Of two labels in a column, a line means the one that it is level with.
            beside = abs(point[1] - box.centre[1]) / max(box.height, em)
            yield Start(caption, stroke, point, distance + 0.2 * min(beside, 1))


def _believed(starts: list[Start], scene: Scene) -> tuple[list[Start], list[Start]]:
    """Those that are surely leaders, and those that are drawn like them."""
    starts = [start for start in starts if not joins_labels(start, scene)]
    if scene.picked:
        return starts, []
    starts = without_lookalikes(starts, scene)
    sure = [start for start in starts if _is_sure(start, starts, scene)]
    starts = without_strangers(starts, sure, scene)
    sure = [start for start in starts if start in sure]
    # A line that surely starts at one end does not start at the other.
    roots = {start.stroke: start.point for start in sure}
    doubtful = [
        start
        for start in starts
        if start not in sure
        and not start.caption.boxed
        and roots.get(start.stroke, start.point) == start.point
    ]
    found = list(sure)
    for known in found:  # The list grows as it is read.
        alike = [start for start in doubtful if _drawn_together(start, known)]
        doubtful = [start for start in doubtful if start not in alike]
        found += alike
    return sure, found[len(sure) :]


def _is_sure(start: Start, starts: list[Start], scene: Scene) -> bool:
    caption, stroke = start.caption, start.stroke
    winding = stroke.curved and stroke.length > 1.6 * math.dist(*stroke.ends)
    if winding or start.distance > (1.2 if stroke.curved else 1.7) or not _comes_from_label(start):
        return False
    lines = {other.stroke.node.element for other in starts}
    fan = {other.stroke.node.element for other in starts if _fan_out(other, start)}
    clear = scene.is_clear(start.point, 0.15 * caption.em, fan | _beneath(stroke, scene))
    return clear and scene.is_clear(caption.box.centre, 0, lines)


def _fan_out(one: Start, other: Start) -> bool:
    """Whether two lines leave one spot at less than the right angle of a corner."""
    if one.caption is not other.caption or math.dist(one.point, other.point) > 0.3 * one.caption.em:
        return False
    turn = one.stroke.heading(one.point) / other.stroke.heading(other.point)
    return turn.real > 0.1 and one.stroke.looks_like(other.stroke)


def _comes_from_label(start: Start) -> bool:
    """A centre line may end near a text and miss it."""
    box, em = start.caption.box, start.caption.em
    step = em * start.stroke.heading(start.point)
    behind = (complex(*start.point) - k * step for k in range(4))
    return any(box.distance((point.real, point.imag)) < 0.8 * em for point in behind)


def _beneath(stroke: Stroke, scene: Scene) -> set[Element]:
    """A halo is the same line again, in another colour."""
    return {other.node.element for other in scene.strokes if _coincide(other, stroke)}


def _coincide(one: Stroke, other: Stroke) -> bool:
    slack = max(one.width, other.width)
    return abs(one.length - other.length) < 4 * slack and all(
        a.distance(end) < slack for a, b in ((one, other), (other, one)) for end in b.ends
    )


def _drawn_together(start: Start, known: Start) -> bool:
    if start.stroke is known.stroke:
        return True
    neighbours = (known.stroke.node, *start.caption.nodes)
    return (
        start.stroke.looks_like(known.stroke)
        and start.stroke.curved <= known.stroke.curved
        and any(_are_neighbours(start.stroke.node, node) for node in neighbours)
    )


def _are_neighbours(one: Node, other: Node) -> bool:
    a, b = one.element, other.element
    return a is b or any(
        b in itertools.islice(a.itersiblings("{*}*", preceding=back), _TOGETHER)
        for back in (False, True)
    )


def _matched(starts: list[Start]) -> list[Start]:
    """A stroke for each label, nearest first. A label with none may take one from one with two."""
    # Of a line and its halo, the line is the thinner.
    starts = sorted(
        starts, key=lambda start: (round(start.distance, 1), start.stroke.width, start.distance)
    )
    chosen: dict[Caption, Start] = {}
    for start in starts:
        if start.caption not in chosen and all(
            s.stroke is not start.stroke for s in chosen.values()
        ):
            chosen[start.caption] = start
    for start in starts:
        used = {s.stroke: s for s in chosen.values()}
        if start.caption in chosen or (rival := used.get(start.stroke)) is None:
            continue
        spare = [s for s in starts if s.caption is rival.caption and s.stroke not in used]
        if spare and start.distance + spare[0].distance < rival.distance + 1:
            chosen.update({start.caption: start, rival.caption: spare[0]})
    return list(chosen.values())


def _add_branches(callouts: list[Callout], starts: list[Start], scene: Scene) -> None:
    """Give each callout its further lines from the label, its branches, and its halo."""
    owners = {callout.caption: callout for callout in callouts}
    taken = {callout.start.stroke for callout in callouts}
    for start in sorted(starts, key=lambda start: start.distance):
        callout = owners.get(start.caption)
        if callout and start.stroke not in taken and _is_second_line(start, callout.start):
            callout.strokes.append(start.stroke)
            taken.add(start.stroke)
    for callout in callouts:
        for trunk in callout.strokes:  # The list grows as it is read.
            found = [
                s for s in scene.strokes if s not in taken and _branches(s, trunk, callout, scene)
            ]
            callout.strokes += found
            taken.update(found)


def _is_second_line(start: Start, first: Start) -> bool:
    return start.stroke.looks_like(first.stroke) and start.distance < first.distance + 0.7


def _branches(stroke: Stroke, trunk: Stroke, callout: Callout, scene: Scene) -> bool:
    """Whether a stroke goes on from a callout's line, and is not the outline that it points at."""
    slack, em = _slack(callout), callout.caption.em
    if not stroke.looks_like(trunk, wider=2.1):
        return _are_neighbours(stroke.node, trunk.node) and _coincide(stroke, trunk)
    leaves = [end for end in stroke.ends if trunk.distance(end) <= slack]
    meets = [end for end in trunk.ends if stroke.distance(end) <= slack]
    if not leaves + meets or (stroke.length < _SHORTEST * em and stroke.node is not trunk.node):
        return False
    if stroke.node is trunk.node:
        return True
    if not meets:
        together = scene.picked or _are_neighbours(stroke.node, trunk.node)
        return together and stroke.curved <= trunk.curved
    return _is_arm(stroke, trunk, meets[0], callout, scene)


def _is_arm(stroke: Stroke, trunk: Stroke, joint: Point, callout: Callout, scene: Scene) -> bool:
    """An elbow, a bracket or a fork goes on from a joint on clear paper to the artwork."""
    slack, em = _slack(callout), callout.caption.em
    arms = [s for s in scene.strokes if s is not trunk and _leaves(s, joint, slack, trunk)]
    lines = {s.node.element for s in (stroke, *arms, *callout.strokes)}
    if any(scene.artwork_at(joint, slack, lines)):
        return False
    ends = [end for end in stroke.ends if trunk.distance(end) > slack]
    if len(arms) > 1:
        # Where loose lines of one pen meet at both ends, they are the sides of a shape.
        lines |= {
            s.node.element for s in scene.strokes for e in ends if _leaves(s, e, slack, trunk)
        }
    leads_on = all(any(scene.artwork_at(end, em, lines)) for end in ends)
    together = any(_are_neighbours(s.node, trunk.node) for s in (stroke, *arms))
    return scene.picked or (stroke.looks_like(trunk) and together and leads_on)


def _leaves(stroke: Stroke, point: Point, slack: float, like: Stroke) -> bool:
    return min(math.dist(end, point) for end in stroke.ends) <= slack and stroke.looks_like(like)


def _is_veined(callout: Callout, scene: Scene) -> bool:
    """A fork parts before it reaches the artwork. Veins and cracks branch again and again on it."""
    lines, trunk = {node.element for node in callout.lines}, callout.start.stroke
    joints = [
        end
        for stroke in callout.strokes
        for end in stroke.ends
        if trunk.distance(end) <= _slack(callout) < min(math.dist(end, e) for e in trunk.ends)
    ]
    return sum(not scene.is_clear(joint, 0, lines) for joint in joints) > 1


def _slack(callout: Callout) -> float:
    """How near two lines must come to be joined."""
    return max(callout.start.stroke.width, 0.1 * callout.caption.em)


def _tips(callout: Callout, scene: Scene) -> list[Tip]:
    box, em, line = callout.caption.box, callout.caption.em, callout.start.stroke
    ends = free_ends(callout.strokes, _slack(callout))
    # A line that underlines its text has its other end there too.
    start = box.distance(callout.start.point)
    far = [end for end in ends if box.distance(end[0]) > max(start + 0.7 * em, em)]
    far = far or [end for end in ends if box.distance(end[0]) >= start + _SHORTEST / 2 * em]
    tips = []
    for end, back in far:
        small = scene.selected_near(end, 1.5 * em + 8 * line.width)
        small = [node for node in small if node not in callout.lines]
        heads, point = arrowhead(small, end, back, line, em)
        arrow = bool(heads) or any(has_arrow_marker(stroke, end) for stroke in callout.strokes)
        tips.append(Tip(point, arrow, heads, None if arrow else end_dot(small, end, em)))
    return tips


def _is_dimension(callout: Callout) -> bool:
    """A number that stands in the middle of a line measures it."""
    if len(callout.tips) != 2 or not re.search(r"\d", callout.caption.wording):
        return False
    one, other = (tip.point for tip in callout.tips)
    centre = callout.caption.box.centre
    return math.dist(one, centre) + math.dist(centre, other) < 1.02 * math.dist(one, other)


def _whole_objects(callouts: list[Callout], scene: Scene) -> list[Callout]:
    """One path may hold several lines. It can be hidden only if all of them are callouts'."""
    taken = {stroke for callout in callouts for stroke in callout.strokes}
    shared = {stroke.node for stroke in scene.strokes if stroke not in taken}
    kept = [callout for callout in callouts if not shared & {s.node for s in callout.strokes}]
    return kept if len(kept) == len(callouts) else _whole_objects(kept, scene)


def _add_lines(callouts: list[Callout], spare: list[Caption]) -> list[Caption]:
    """Texts that read on from a label join it, nearest first. Returns the others."""
    lines = {callout: [callout.caption] for callout in callouts if not callout.caption.boxed}
    spare = list(spare)
    while links := [
        (gap, callout, caption)
        for callout, own in lines.items()
        for caption in spare
        for line in own
        if not caption.boxed and (gap := line_gap(line, caption)) is not None
    ]:
        _, callout, caption = min(links, key=lambda link: link[0])
        lines[callout].append(caption)
        spare.remove(caption)
    for callout, own in lines.items():
        callout.caption = joined(own)
    return spare
