"""From chosen candidates, in ems, to the public `Leader` and `Heading`, in the problem's units."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from itertools import groupby

import numpy as np

from ...arrays import Floats
from ...model import SIDES, Frame, Heading, Leader, Point
from .. import lengths
from ..schemes import Scheme
from ..tables import GENERATED, Candidates
from .blocks import Group
from .costs import clutter


def members_of(group: Group, block: Candidates) -> Candidates:
    """Return the candidate of each member of one block."""
    counts = group.scheme.site_counts[group.members]
    firsts = (np.cumsum(counts) - counts).tolist()
    ends = block.paths[:, firsts, -1, 1]
    ports = group.member_ports(block.ports, ends, np.full(ends.shape, np.nan))
    return Candidates.join(
        [
            Candidates(ports[row : row + 1], block.paths[:, first : first + count], np.zeros(1))
            for row, (first, count) in enumerate(zip(firsts, counts.tolist()))
        ]
    )


def take_apart(scheme: Scheme, chosen: Candidates) -> Candidates:
    """Return a candidate for each label that is drawn, with the groups' members for the groups."""
    drawn = chosen[chosen.drawn]
    is_group = scheme.is_group[drawn.ports.callout]
    members = [
        members_of(Group(scheme, int(drawn.ports.callout[index])), drawn[index : index + 1])
        for index in np.flatnonzero(is_group).tolist()
    ]
    return Candidates.join([drawn[~is_group], *members])


def headings_over(scheme: Scheme, leaders: Sequence[Leader]) -> tuple[Heading, ...]:
    """Return each group's heading, just above the topmost of its labels and flush with them."""
    scaled, headings = scheme.scaled, []
    for callout in (callout for callout in scheme.callouts if callout.group):
        own = [leader for leader in leaders if leader.site in callout.sites]
        if own:
            width, height = (scaled.problem.headings or {}).get(callout.group, (0, 0))
            top = min(leader.label.top if leader.label else leader.points[-1][1] for leader in own)
            bottom = top - scaled.em * lengths.BREATH / 2
            left = own[0].points[-1][0] - width * (own[0].side == "left")
            box = Frame(left, bottom - height, left + width, bottom)
            headings.append(Heading(callout.group, own[0].side, box, callout.sites))
    return tuple(headings)


def leaders_of(scheme: Scheme, labels: Candidates) -> Iterator[Leader]:
    """Yield a leader for each site of each of these labels."""
    scaled, ports = scheme.scaled, labels.ports
    for row, price in enumerate(clutter(scheme, labels).tolist()):
        sites = scheme.labels[ports.callout[row]].sites
        first = scaled.problem.sites[sites[0]]
        side, port = SIDES[ports.side[row]], max(int(ports.index[row]), GENERATED)
        box = first.pinned or (scaled.unscaled_box(ports.box[row]) if first.label else None)
        if box and first.previous and _is_same_box(box, first.previous.label, scaled.em):
            box = first.previous.label
        turned, wrap = bool(ports.turned[row]), int(ports.wrap[row])
        for site, path in zip(sites, labels.paths[row]):
            points = _unscaled(scheme, sites, port, path)
            if site == sites[0]:
                yield Leader(site, port, side, points, box, turned, wrap, clutter=round(price, 6))
            else:
                yield Leader(site, port, side, points, joins=sites[0])


def _is_same_box(box: Frame, old: Frame | None, em: float) -> bool:
    """Say whether a label has only been rounded on its way through the search."""
    return old is not None and math.dist(astuple(box), astuple(old)) < 1e-9 * em


def _unscaled(scheme: Scheme, sites: Sequence[int], port: int, path: Floats) -> tuple[Point, ...]:
    """A coordinate that belongs to a site, the frame, a pin or the port is restored exactly."""
    scaled, problem = scheme.scaled, scheme.scaled.problem
    known = [point for site in sites for point in scaled.starts(site)]
    for box in filter(None, (problem.frame, problem.sites[sites[0]].pinned)):
        known += [(box.left, box.top), (box.right, box.bottom)]
    if port != GENERATED:
        marked = problem.ports[port]
        known += [(value, value) for value in (marked.position, marked.end) if value is not None]
    exact = np.array(known, dtype=float)
    points = path * scaled.em + scaled.origin
    same = np.abs(path[:, None] - scaled.points(exact)) < 1e-9
    for axis in (0, 1):
        restored = exact[same[..., axis].argmax(axis=1), axis]
        points[:, axis] = np.where(same[..., axis].any(axis=1), restored, points[:, axis])
    return tuple((x, y) for (x, y), _ in groupby(points.tolist()))
