"""Putting callouts together: each caption with its leader, its branches and its tips."""

from __future__ import annotations

import heapq
import itertools
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ...svg.box_index import BoxIndex
from ...svg.plane import Point
from ...svg.tree import Node
from ..captions import Caption, joined, line_gap
from ..line_ends import end_dot, free_ends, has_marker, has_own_arrowhead, loose_arrowhead
from ..strokes import Stroke
from .scene import Scene, Start
from .starts import SHORTEST, by_caption, leader_starts, neighbours_of


class Tip(NamedTuple):
    """The end of a callout, at the thing that it names."""

    point: Point
    arrow: bool
    #: Whether the line has a marker there that is no arrowhead, such as a dot.
    knob: bool
    #: The objects that draw its loose arrowhead, and its loose dot.
    heads: list[Node]
    dot: Node | None


@dataclass(eq=False)
class Callout:
    caption: Caption
    start: Start
    strokes: list[Stroke]
    casings: list[Stroke] = field(default_factory=list)
    tips: list[Tip] = field(default_factory=list)

    @property
    def lines(self) -> list[Node]:
        """All the objects that a leader stands in for."""
        drawn = (stroke.node for stroke in (*self.strokes, *self.casings))
        return list(dict.fromkeys([*drawn, *(head for tip in self.tips for head in tip.heads)]))

    @property
    def slack(self) -> float:
        """How near two of its lines must come to be joined."""
        return max(self.start.stroke.width, 0.1 * self.caption.em)


def find_callouts(scene: Scene) -> tuple[list[Callout], list[Caption]]:
    """Return the callouts, and the captions that are in none."""
    starts = leader_starts(scene)
    callouts = [Callout(start.caption, start, [start.stroke]) for start in _match(starts)]
    _add_branches(callouts, starts, scene)
    for callout in callouts:
        callout.casings = scene.with_casings(callout.strokes)[len(callout.strokes) :]
        callout.tips = _find_tips(callout, scene)
    callouts = [callout for callout in callouts if callout.tips]
    if not scene.picked:
        callouts = [c for c in callouts if not _is_dimension(c) and not _is_veined(c, scene)]
    callouts = _with_whole_objects(callouts, scene)
    taken = {callout.caption for callout in callouts}
    spare = [caption for caption in scene.captions if caption not in taken]
    return callouts, _add_lines_of_text(callouts, spare)


def _match(starts: list[Start]) -> list[Start]:
    """Choose a stroke for each caption, nearest first."""
    starts = sorted(starts, key=lambda s: (round(s.distance, 1), s.stroke.width, s.distance))
    chosen: dict[Caption, Start] = {}
    used: dict[Stroke, Start] = {}

    def choose(start: Start) -> None:
        chosen[start.caption] = used[start.stroke] = start

    for start in starts:
        if start.caption not in chosen and start.stroke not in used:
            choose(start)
    # A caption that is left with none may take a stroke from one that has a second.
    options = by_caption(starts)
    for start in starts:
        if start.caption in chosen or (rival := used.get(start.stroke)) is None:
            continue
        spare = [other for other in options[rival.caption] if other.stroke not in used]
        if spare and start.distance + spare[0].distance < rival.distance + 1:
            choose(start)
            choose(spare[0])
    return list(chosen.values())


def _add_branches(callouts: list[Callout], starts: list[Start], scene: Scene) -> None:
    """Give each callout its further lines from the label, and the lines that go on from those."""
    owners = {callout.caption: callout for callout in callouts}
    taken = {callout.start.stroke for callout in callouts}
    for start in sorted(starts, key=lambda start: start.distance):
        callout = owners.get(start.caption)
        if callout and start.stroke not in taken and _is_second_line(start, callout.start):
            callout.strokes.append(start.stroke)
            taken.add(start.stroke)
    for callout in callouts:
        for trunk in callout.strokes:  # The list grows as it is read.
            near = scene.strokes_meeting(trunk.box.grown(callout.slack))
            branches = [s for s in near if s not in taken and _is_branch(s, trunk, callout, scene)]
            callout.strokes += branches
            taken.update(branches)


def _is_second_line(start: Start, first: Start) -> bool:
    return start.stroke.looks_like(first.stroke) and start.distance < first.distance + 0.7


def _is_branch(stroke: Stroke, trunk: Stroke, callout: Callout, scene: Scene) -> bool:
    """Tell whether a stroke goes on from a callout's line, and is not what that points at."""
    is_neighbour = stroke.node.element in neighbours_of(trunk.node)
    if not stroke.looks_like(trunk, wider=2.1):
        return is_neighbour and stroke.coincides_with(trunk)
    starts_on_trunk = any(trunk.distance(end) <= callout.slack for end in stroke.ends)
    joints = [end for end in trunk.ends if stroke.distance(end) <= callout.slack]
    if not (starts_on_trunk or joints):
        return False
    if stroke.node is trunk.node:
        return True
    if stroke.length < SHORTEST * callout.caption.em:
        return False
    if joints:
        return _is_arm(stroke, trunk, joints[0], callout, scene)
    return (scene.picked or is_neighbour) and stroke.curved <= trunk.curved


def _is_arm(stroke: Stroke, trunk: Stroke, joint: Point, callout: Callout, scene: Scene) -> bool:
    """An elbow, a bracket or a fork goes on from a joint on clear paper to the artwork."""

    def lines_from(point: Point) -> list[Stroke]:
        return [s for s in scene.strokes_ending_at(point, callout.slack) if s.looks_like(trunk)]

    arms = [arm for arm in lines_from(joint) if arm is not trunk]
    lines = {s.node.element for s in scene.with_casings([stroke, *arms, *callout.strokes])}
    if any(scene.artwork_at(joint, callout.slack, lines)):
        return False
    ends = [end for end in stroke.ends if trunk.distance(end) > callout.slack]
    if len(arms) > 1:
        # Where loose lines of one pen meet at both ends, they are the sides of a shape.
        lines |= {side.node.element for end in ends for side in lines_from(end)}
    leads_on = all(any(scene.artwork_at(end, callout.caption.em, lines)) for end in ends)
    is_together = any(s.node.element in neighbours_of(trunk.node) for s in (stroke, *arms))
    return scene.picked or (stroke.looks_like(trunk) and is_together and leads_on)


def _is_veined(callout: Callout, scene: Scene) -> bool:
    """A fork parts before it reaches the artwork. Veins and cracks branch again and again on it."""
    lines, trunk = {node.element for node in callout.lines}, callout.start.stroke
    joints = [
        end
        for stroke in callout.strokes
        for end in stroke.ends
        if trunk.distance(end) <= callout.slack and not trunk.has_end_at(end, callout.slack)
    ]
    return sum(not scene.is_clear(joint, 0, lines) for joint in joints) > 1


def _find_tips(callout: Callout, scene: Scene) -> list[Tip]:
    box, em, line = callout.caption.box, callout.caption.em, callout.start.stroke
    ends = free_ends(callout.strokes, callout.slack)
    # A line that underlines its text has its other end there too.
    gap = box.distance(callout.start.point)
    far = [end for end in ends if box.distance(end[0]) > max(gap + 0.7 * em, em)]
    far = far or [end for end in ends if box.distance(end[0]) >= gap + SHORTEST / 2 * em]
    tips = []
    for end, back in far:
        shapes = [node for node in scene.shapes_at_end(line, end, em) if node not in callout.lines]
        heads, point = loose_arrowhead(shapes, end, back, line, em)
        arrow = bool(heads) or any(has_own_arrowhead(stroke, end) for stroke in callout.strokes)
        knob = not arrow and any(has_marker(stroke, end) for stroke in callout.strokes)
        tips.append(Tip(point, arrow, knob, heads, None if arrow else end_dot(shapes, end, em)))
    return tips


def _is_dimension(callout: Callout) -> bool:
    """A number that stands in the middle of a line measures it."""
    if len(callout.tips) != 2 or not re.search(r"\d", callout.caption.wording):
        return False
    one, other = (tip.point for tip in callout.tips)
    centre = callout.caption.box.centre
    return math.dist(one, centre) + math.dist(centre, other) < 1.02 * math.dist(one, other)


def _with_whole_objects(callouts: list[Callout], scene: Scene) -> list[Callout]:
    """One path may hold several lines. It can be hidden only if callouts own all of them."""
    while True:
        taken: dict[Node, set[Stroke]] = defaultdict(set)
        for callout in callouts:
            for stroke in (*callout.strokes, *callout.casings):
                taken[stroke.node].add(stroke)
        shared = {node for node, own in taken.items() if len(own) < scene.stroke_counts[node]}
        if not shared:
            return callouts
        callouts = [c for c in callouts if shared.isdisjoint(line.node for line in c.strokes)]
        for callout in callouts:
            callout.casings = [casing for casing in callout.casings if casing.node not in shared]


def _add_lines_of_text(callouts: list[Callout], spare: list[Caption]) -> list[Caption]:
    """Join to each label the texts that read on from it, nearest first. Returns the others."""
    index = BoxIndex({caption: caption.box for caption in spare if not caption.boxed})
    lines: dict[Callout, list[Caption]] = {c: [] for c in callouts if not c.caption.boxed}
    links: list[tuple[float, int, Callout, Caption]] = []
    serial, taken = itertools.count(), set()

    def add(callout: Callout, line: Caption) -> None:
        lines[callout].append(line)
        taken.add(line)
        for caption in index.meeting(line.box.grown(line.em)):
            if (gap := line_gap(line, caption)) is not None:
                heapq.heappush(links, (gap, next(serial), callout, caption))

    for callout in lines:
        add(callout, callout.caption)
    while links:
        *_, callout, caption = heapq.heappop(links)
        if caption not in taken:
            add(callout, caption)
    for callout, own in lines.items():
        callout.caption = joined(own)
    return [caption for caption in spare if caption not in taken]
