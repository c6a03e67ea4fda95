"""The rules between things: leaders, sites, labels, headings and obstacles keep apart."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import rules
from ..arrays import Bools, Floats, Ints
from ..explain import name_of
from .plane import Barriers, close_segments, near_pairs, segments_in_boxes
from .subject import Fault, Subject

#: The share of a hard gap that must be kept. The rest is lost to single precision.
_KEPT = 0.998


class _Segments(NamedTuple):
    """The segments of all leaders. Each array has a column for each segment."""

    ends: Floats
    #: Where the segment's leader starts.
    start: Floats
    site: Ints
    #: The site that has the label. The leaders of one fork have the same.
    holder: Ints


class _Boxes(NamedTuple):
    """The labels and headings, each less the margin that other things may reach into."""

    bounds: Floats
    pinned: Bools
    #: The sites that each stands for.
    sites: list[tuple[int, ...]]
    #: The group of each heading, and nothing for a label.
    headings: list[str]


def check_meetings(subject: Subject) -> Iterator[Fault]:
    if not subject.solution.leaders:
        return
    segments, boxes = _segments_of(subject), _boxes_of(subject)
    yield from _check_leaders_keep_apart(subject, segments)
    if boxes is not None:
        yield from _check_leaders_miss_labels(subject, segments, boxes)
        yield from _check_labels_do_not_overlap(subject, boxes)
    if (
        len(subject.problem.obstacles)
        and (barriers := Barriers(subject.problem.obstacles)).owner.size
    ):
        yield from _check_leaders_miss_obstacles(subject, segments, barriers)
        if boxes is not None:
            yield from _check_labels_miss_obstacles(subject, boxes, barriers)


def _segments_of(subject: Subject) -> _Segments:
    values: list[float] = []
    for leader in subject.solution.leaders:
        points = leader.points
        owner = (*points[0], leader.site, leader.site if leader.joins is None else leader.joins)
        for start, end in zip(points, points[1:]):
            values += (*start, *end, *owner)
    table = np.array(values, dtype=float).reshape(-1, 8).T.copy()
    site, holder = table[6:].astype(np.int64)
    return _Segments(table[:4], table[4:6], site, holder)


def _boxes_of(subject: Subject) -> _Boxes | None:
    problem, solution = subject.problem, subject.solution
    labelled = [leader for leader in solution.leaders if leader.label]
    if not labelled and not solution.headings:
        return None
    frames = [leader.label for leader in labelled] + [heading.box for heading in solution.headings]
    bounds = np.array([(box.left, box.top, box.right, box.bottom) for box in frames if box]).T
    pinned = np.zeros(len(frames), dtype=bool)
    pinned[: len(labelled)] = [problem.sites[leader.site].pinned is not None for leader in labelled]
    margin = subject.slack + rules.PINNED_MARGIN * subject.em * pinned
    bounds = bounds + np.array([[1], [1], [-1], [-1]]) * margin
    # A box with no area meets nothing.
    bounds[:, (bounds[:2] >= bounds[2:]).any(axis=0)] = np.nan
    sites = [(leader.site,) for leader in labelled] + [h.sites for h in solution.headings]
    return _Boxes(
        bounds, pinned, sites, [""] * len(labelled) + [h.group for h in solution.headings]
    )


def _box_name(subject: Subject, boxes: _Boxes, box: int) -> str:
    if heading := boxes.headings[box]:
        return f"the heading {heading!r}"
    return f"the label of {name_of(subject.problem.sites, boxes.sites[box][0])}"


def _with_unlabelled_sites(subject: Subject, segments: _Segments) -> _Segments:
    """Add each site that has no leader as a point. One with spots has no fixed point to avoid."""
    sites = subject.problem.sites
    bare = [site for site in subject.solution.unlabelled if not len(sites[site].spots)]
    if not bare:
        return segments
    points = np.array([(sites[site].x, sites[site].y) for site in bare], dtype=float).T
    dots = np.concatenate([points, points]), points, np.array(bare), np.array(bare)
    ends, start, site, holder = (np.concatenate(pair, axis=-1) for pair in zip(segments, dots))
    return _Segments(ends, start, site, holder)


def _widest_clearance(subject: Subject) -> float:
    return max(_KEPT * rules.hard_gap(subject.problem) - subject.rounding, subject.touching)


def _clearance(subject: Subject, room: Floats | float) -> Floats:
    """Return the least distance between things that are only `room` apart where a leader starts."""
    wanted = _KEPT * room - subject.rounding
    return np.asarray(np.clip(wanted, subject.touching, _widest_clearance(subject)))


def _check_leaders_keep_apart(subject: Subject, segments: _Segments) -> Iterator[Fault]:
    ends, start, site, holder = _with_unlabelled_sites(subject, segments)
    for i, j, distance in close_segments(ends, ends, _widest_clearance(subject), holder):
        room = np.abs(start[:, i] - start[:, j]).max(axis=0)
        # Leaders from one point have to touch there, and may if they part at once.
        at_start = (ends[:2, i] == start[:, i]).all(axis=0) & (ends[:2, j] == start[:, j]).all(
            axis=0
        )
        twins = (room <= subject.rounding) & at_start & _diverge(ends[:, i], ends[:, j])
        close = (distance < _clearance(subject, room)) & ~twins
        meet = distance[close] < subject.touching
        pairs = zip(site[i[close]].tolist(), site[j[close]].tolist(), meet.tolist())
        for one, other, met in sorted(set(pairs)):
            if met:
                yield subject.fault("crossing", "The callouts of {} and {} meet.", one, other)
            else:
                yield subject.fault("gap", "The callouts of {} and {} are too close.", one, other)


def _diverge(one: Floats, other: Floats) -> Bools:
    """Say which pairs of segments do not head the same way. A point heads no way."""
    (ax, ay), (bx, by) = one[2:] - one[:2], other[2:] - other[:2]
    return np.asarray(np.abs(ax * by - ay * bx) >= 1e-9 * (ax * bx + ay * by))


def _check_leaders_miss_labels(
    subject: Subject, segments: _Segments, boxes: _Boxes
) -> Iterator[Fault]:
    problem = subject.problem
    segment, box = segments_in_boxes(segments.ends, boxes.bounds)
    for row, index in zip(segment.tolist(), box.tolist()):
        site, owner = int(segments.site[row]), boxes.sites[index][0]
        if not boxes.headings[index]:
            # A leader stops at the rim of a round label, which lies inside the label's box.
            if problem.round_labels and segments.holder[row] == owner:
                continue
            # A label that is pinned over a site cannot keep that site's leader out.
            pinned = problem.sites[owner].pinned
            if pinned and subject.holds(pinned, [tuple(segments.start[:, row])]):
                continue
        sentence = (
            f"The leader of {name_of(problem.sites, site)} crosses "
            f"{_box_name(subject, boxes, index)}."
        )
        yield Fault("struck", (site, *boxes.sites[index]), sentence)


def _check_labels_do_not_overlap(subject: Subject, boxes: _Boxes) -> Iterator[Fault]:
    i, j = near_pairs(boxes.bounds, boxes.bounds)
    # Two pinned labels are both where the user wants them.
    overlap = (i < j) & ~(boxes.pinned[i] & boxes.pinned[j])
    for one, other in zip(i[overlap].tolist(), j[overlap].tolist()):
        names = _box_name(subject, boxes, one), _box_name(subject, boxes, other)
        sentence = f"There is an overlap between {names[0]} and {names[1]}."
        yield Fault("overlap", (*boxes.sites[one], *boxes.sites[other]), sentence)


def _check_leaders_miss_obstacles(
    subject: Subject, segments: _Segments, barriers: Barriers
) -> Iterator[Fault]:
    problem, reach = subject.problem, _widest_clearance(subject)
    nearest: dict[tuple[int, int], float] = {}
    for segment, edge, distance in close_segments(segments.ends, barriers.edges, reach):
        pairs = zip(segments.site[segment].tolist(), barriers.owner[edge].tolist())
        for pair, apart in zip(pairs, distance.tolist()):
            nearest[pair] = min(apart, nearest.get(pair, apart))
    leaders = {leader.site: leader for leader in subject.solution.leaders}
    for (site, obstacle), apart in sorted(nearest.items()):
        leader = leaders[site]
        # An obstacle does not block a site that lies in it, nor a label that is pinned on it.
        room = barriers.room(obstacle, *leader.points[0])
        if problem.sites[site if leader.joins is None else leader.joins].pinned:
            room = min(room, barriers.room(obstacle, *leader.points[-1]))
        if room > subject.rounding and apart < _clearance(subject, room):
            verb = "meets" if apart < subject.touching else "is too close to"
            sentence = (
                f"The leader of {name_of(problem.sites, site)} {verb} "
                f"obstacle {name_of(problem.obstacles, obstacle)}."
            )
            yield Fault("obstacle", (site,), sentence)


def _check_labels_miss_obstacles(
    subject: Subject, boxes: _Boxes, barriers: Barriers
) -> Iterator[Fault]:
    edge, box = segments_in_boxes(barriers.edges, boxes.bounds)
    pairs = set(zip(box.tolist(), barriers.owner[edge].tolist()))
    # A box that no edge enters is either wholly covered or wholly free, so one corner tells.
    pairs.update(barriers.covering(boxes.bounds[:2]))
    for index, obstacle in sorted(pairs):
        if not boxes.pinned[index]:
            sentence = (
                f"Obstacle {name_of(subject.problem.obstacles, obstacle)} lies under "
                f"{_box_name(subject, boxes, index)}."
            )
            yield Fault("obstacle", boxes.sites[index], sentence)
