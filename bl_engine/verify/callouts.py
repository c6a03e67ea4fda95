"""The rules for each leader and label by itself, and for those that share a port, fork or group."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from .. import rules
from ..model import Frame, Heading, Leader, Point, Size
from .subject import Fault, Subject

#: For each side: the axis on which a leader arrives, its direction, and the label's near edge.
_ARRIVALS = {
    "left": (0, -1, "right"),
    "right": (0, 1, "left"),
    "top": (1, -1, "bottom"),
    "bottom": (1, 1, "top"),
}
_MOST_SEGMENTS = {"po": 2, "opo": 3, "auto": 3, "straight": 2, "diagonal": 3}


def check_callouts(subject: Subject) -> Iterator[Fault]:
    problem, solution = subject.problem, subject.solution
    if not solution.leaders:
        return
    if not _has_right_frame(subject):
        yield Fault("frame", (), "The leaders do not end on the frame that was given.")
        return
    by_site = {leader.site: leader for leader in solution.leaders}
    misshapen = [leader.site for leader in solution.leaders if not _has_shape(subject, leader)]
    if misshapen:
        for site in misshapen:
            yield subject.fault("shape", "The leader of {} has the wrong shape.", site)
        return
    for leader in solution.leaders:
        # The holder is the leader of a fork that has the label. Any other leader is its own.
        holder = leader if leader.joins is None else by_site.get(leader.joins)
        if broken := _broken_rule(subject, leader, holder):
            yield subject.fault(*broken, leader.site)
    if not problem.generates_ports:
        yield from _check_ports_are_not_shared(subject)
    yield from _check_forks(subject)
    yield from _check_groups(subject, by_site)


def _has_right_frame(subject: Subject) -> bool:
    problem, frame = subject.problem, subject.solution.frame
    if not problem.generates_ports:
        return frame == problem.frame
    if problem.place == "frame":
        return frame is not None and (problem.fitted or frame == problem.frame)
    return True


def _has_shape(subject: Subject, leader: Leader) -> bool:
    problem, points = subject.problem, leader.points
    if not 1 <= len(points) - 1 <= _MOST_SEGMENTS[problem.leaders] or leader.side not in _ARRIVALS:
        return False
    axis, outward, _ = _ARRIVALS[leader.side]
    if subject.is_slanted:
        if not all(0 < math.dist(a, b) < math.inf for a, b in zip(points, points[1:])):
            return False
        if len(points) == 2 or _may_meet_anywhere(subject):
            return True
        # Only the last segment is bound: after a bend, it meets the label squarely.
        points = points[-2:]
    end = points[-1]
    if not (end[axis] - points[-2][axis]) * outward > 0:
        return False
    # From the end backwards, the segments take turns at running across the side and along it.
    for start in points[-2::-1]:
        if not (abs(start[1 - axis] - end[1 - axis]) <= subject.rounding and start != end):
            return False
        end, axis = start, 1 - axis
    return True


def _may_meet_anywhere(subject: Subject) -> bool:
    """Say whether leaders aim at their labels like spokes, and so may meet any part of them."""
    problem = subject.problem
    aimed = problem.round_labels or problem.close or subject.solution.place == "ring"
    return aimed and subject.is_slanted


def _broken_rule(subject: Subject, leader: Leader, holder: Leader | None) -> tuple[str, str] | None:
    """Return the name and the sentence of the first rule that this leader breaks, if any."""
    problem, site = subject.problem, subject.problem.sites[leader.site]
    start = leader.points[0]
    if start != (site.x, site.y) and not any(
        math.dist(start, point) <= subject.slack for point in [(site.x, site.y), *site.spots]
    ):
        return "start", "The leader of {} does not start at its site."
    if holder is None or (holder is not leader and not _joins(subject, leader, holder)):
        return "fork", "The leader of {} does not join the label of its fork."
    if (pinned := problem.sites[holder.site].pinned) is not None:
        if holder.label is None or not _same_box(subject, holder.label, pinned):
            return "pin", "The label of {} is not where it was pinned."
        if not _meets_label(subject, leader, pinned, rules.PINNED_MARGIN * subject.em):
            return "pin", "The leader of {} does not meet its pinned label."
        return None
    if leader.side not in rules.sides_for(problem, site):
        return "side", "The label of {} is on a side that it may not use."
    if not _ends_at_its_port(subject, leader):
        return "port", "The leader of {} does not end at its port."
    if (frame := subject.solution.frame) is not None and not _ends_on(subject, leader, frame):
        return "frame", "The leader of {} leaves the frame, or does not end on it."
    if holder is leader and not _has_label_of_its_size(subject, leader):
        return "label", "The label of {} has the wrong size."
    if holder.label is not None and not _meets_label(subject, leader, holder.label):
        return "label", "The leader of {} does not meet its label."
    if problem.within is not None:
        corners = _corners(leader.label) if leader.label else []
        if not subject.holds(problem.within, [*leader.points, *corners]):
            return "within", "The callout of {} leaves the area that it must stay inside."
    return None


def _joins(subject: Subject, leader: Leader, holder: Leader) -> bool:
    sites = subject.problem.sites
    fork = sites[leader.site].fork
    return (
        bool(fork)
        and sites[holder.site].fork == fork
        and (leader.label, holder.joins) == (None, None)
        and (leader.side, leader.port) == (holder.side, holder.port)
    )


def _ends_at_its_port(subject: Subject, leader: Leader) -> bool:
    problem = subject.problem
    if subject.generates_ports:
        return leader.port == -1
    wanted = problem.sites[leader.site].port
    if not 0 <= leader.port < len(problem.ports) or wanted not in (None, leader.port):
        return False
    port = problem.ports[leader.port]
    position, nearest = leader.points[-1][1 - _ARRIVALS[leader.side][0]], port.position
    if port.end is not None:
        nearest = sorted([port.position, position, port.end])[1]
    return port.side == leader.side and abs(position - nearest) <= subject.rounding


def _ends_on(subject: Subject, leader: Leader, frame: Frame) -> bool:
    end = leader.points[-1][_ARRIVALS[leader.side][0]]
    on_its_side = abs(end - getattr(frame, leader.side)) <= subject.slack
    return on_its_side and subject.holds(frame, leader.points)


def _has_label_of_its_size(subject: Subject, leader: Leader) -> bool:
    site = subject.problem.sites[leader.site]
    if site.label is None or leader.label is None:
        return site.label is None and leader.label is None
    may_turn = subject.problem.turn_labels and leader.side in ("top", "bottom")
    if not 0 <= leader.wrap <= len(site.wraps) or (leader.turned and not may_turn):
        return False
    width, height = site.wraps[leader.wrap - 1] if leader.wrap else site.label
    return _has_size(subject, leader.label, (height, width) if leader.turned else (width, height))


def _meets_label(subject: Subject, leader: Leader, box: Frame, overshoot: float = 0.0) -> bool:
    """Say whether the leader ends on the label's near edge, or up to `overshoot` beyond it."""
    end = leader.points[-1]
    if not subject.holds(box, [end]):
        return False
    if _may_meet_anywhere(subject):
        return True
    axis, outward, near_edge = _ARRIVALS[leader.side]
    if (end[axis] - getattr(box, near_edge)) * outward > overshoot + subject.slack:
        return False
    if axis == 1 and (overshoot or not leader.turned):
        return True  # A level text above or below the figure may be met anywhere along its length.
    middle = (box.left + box.right) / 2 if axis else (box.top + box.bottom) / 2
    return abs(end[1 - axis] - middle) <= rules.OFF_CENTRE * subject.em + subject.slack


def _check_ports_are_not_shared(subject: Subject) -> Iterator[Fault]:
    problem = subject.problem
    taker: dict[int, int] = {}
    for leader in subject.solution.leaders:
        if leader.joins is None and 0 <= leader.port < len(problem.ports):
            other = taker.setdefault(leader.port, leader.site)
            if other != leader.site and not problem.ports[leader.port].shared:
                yield subject.fault("port", "Sites {} and {} use one port.", other, leader.site)


def _check_forks(subject: Subject) -> Iterator[Fault]:
    sites = subject.problem.sites
    forks = defaultdict(list)
    for leader in subject.solution.leaders:
        if sites[leader.site].fork:
            forks[sites[leader.site].fork].append(leader)
    for leaders in forks.values():
        holders = [leader.site for leader in leaders if leader.joins is None]
        if len(holders) > 1 and not all(sites[leader.site].may_repeat for leader in leaders):
            yield subject.fault("fork", "Sites {} and {} must share one label.", *holders[:2])


def _check_groups(subject: Subject, by_site: dict[int, Leader]) -> Iterator[Fault]:
    problem, solution = subject.problem, subject.solution
    headed: set[int] = set()
    for heading in solution.headings:
        headed.update(heading.sites)
        if cause := _heading_fault(subject, heading, by_site):
            sites = tuple(site for site in heading.sites if site in by_site)
            yield Fault("heading", sites, f"The heading {heading.group!r} {cause}.")
    if solution.warnings:
        return  # A group that has nowhere to stand may lose its heading, but not in silence.
    for leader in solution.leaders:
        site = problem.sites[leader.site]
        if site.group and not site.pinned and leader.joins is None and leader.site not in headed:
            yield subject.fault("heading", "The label of {} has no heading.", leader.site)


def _heading_fault(subject: Subject, heading: Heading, by_site: dict[int, Leader]) -> str | None:
    problem, box = subject.problem, heading.box
    if not heading.sites or not by_site.keys() >= set(heading.sites):
        return "stands over a site that has no leader"
    members = [by_site[site] for site in heading.sites if by_site[site].joins is None]
    if any(problem.sites[leader.site].group != heading.group for leader in members):
        return "stands over a site of another group"
    if not _has_size(subject, box, (problem.headings or {}).get(heading.group, (0, 0))):
        return "has the wrong size"
    if problem.within is not None and not subject.holds(problem.within, _corners(box)):
        return "leaves the area that it must stay inside"
    if any(leader.side != heading.side for leader in members):
        return "is not on the side of its labels"
    if heading.side in ("top", "bottom"):
        return None
    labels = [leader.label for leader in members if leader.label]
    if any(box.bottom > label.top + subject.slack for label in labels):
        return "is not above its labels"
    if _has_stranger_among(subject, heading, labels):
        return "has a label of another group among its own"
    return None


def _has_stranger_among(subject: Subject, heading: Heading, labels: list[Frame]) -> bool:
    boxes = [heading.box, *labels]
    left, right = min(box.left for box in boxes), max(box.right for box in boxes)
    top, bottom = heading.box.top, max(box.bottom for box in boxes)
    return any(
        left < (box.left + box.right) / 2 < right and top < (box.top + box.bottom) / 2 < bottom
        for leader in subject.solution.leaders
        if (box := leader.label)
        and leader.site not in heading.sites
        and not subject.problem.sites[leader.site].pinned
    )


def _has_size(subject: Subject, box: Frame, size: Size) -> bool:
    return abs(box.width - size[0]) + abs(box.height - size[1]) <= 4 * subject.slack


def _same_box(subject: Subject, one: Frame, other: Frame) -> bool:
    return all(math.dist(a, b) <= subject.slack for a, b in zip(_corners(one), _corners(other)))


def _corners(box: Frame) -> list[Point]:
    return [(box.left, box.top), (box.right, box.bottom)]
