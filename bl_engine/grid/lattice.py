"""The lines on which tracks and sliding ports are tried.

Push every free segment of a layout as far as it goes without getting longer. It stops at an
*anchor*, or is held by a chain of other free segments that leads to one. An anchor is level with
a site, at a port's end, or just clear of something fixed. A link of a chain is the clearance
between two leaders, or the distance between two labels that abut. So if at most k free segments
are parallel, the anchors and their chains of up to k - 1 links lose no layout and no length.

That fails where a corner between two free segments rests on a slanted edge, as neither can then
move alone. It does not fail for a lone leader, which can always be pushed away from such an edge.

A lattice that loses nothing is *complete*, and stands in for the grid H' of the paper's Section 4.
It is left incomplete where the chains are too many to list, as with more than a handful of labels
of different sizes. A search there proves nothing.

At gap 0 no shortest layout need exist, as a leader can pass ever closer, so lines stand a hair
apart. Before any claim, a second search of the finest lattice looks for a narrower passage.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, distinct
from .instance import GRID, TOUCH, Instance
from .scene import NO_LINES, Lattice

#: The least distance that is drawn if a layout has room for it. Tracks keep it from the frame.
HAIR = GRID // 50_000
#: With more different clearances, or lengths of chains, a lattice is left incomplete.
_MOST_LINK_LENGTHS, _MOST_CHAIN_LENGTHS = 12, 600


def full_lattice(instance: Instance, two_bends: bool, free: int, finest: bool = False) -> Lattice:
    """Return the lattice for layouts with at most `free` parallel free segments.

    With no gap, lines stand a hair apart, or in the `finest` lattice only just apart.
    """
    sliding = instance.has_sliding_ports
    if not (two_bends or sliding):
        return Lattice(complete=True)
    least = HAIR if instance.gap < HAIR and not finest else TOUCH
    margin = TOUCH if finest else HAIR
    between = instance.clearance[:, : instance.n][~np.eye(instance.n, dtype=bool)]
    links = distinct(np.maximum(between, least).astype(np.int64))
    complete = not (two_bends and sliding and instance.obstacles.slanted and instance.n > 1)
    if len(links) > _MOST_LINK_LENGTHS:
        links, complete = links[-1:], False
    by_axis = []
    for axis in (0, 1):
        anchors = _anchors(instance, axis, least, margin if two_bends else None)
        ends = _port_ends(instance, np.arange(len(instance.port_side)), axis)
        anchors = np.r_[anchors, _either_hand(ends, links)]
        chains, whole = _chains(instance, axis, two_bends, links, free - 1)
        lines = inside(instance, axis, (distinct(anchors)[:, None] + chains).ravel())
        if least > instance.gap:
            lines = np.setdiff1d(lines, _grazing(instance, axis))
        by_axis.append(lines)
        complete &= whole
    return _lattice(instance, two_bends, by_axis, margin, complete)


def lone_lattice(instance: Instance, two_bends: bool) -> Lattice:
    """Return a lattice that holds a best leader to each port, if there is no other leader."""
    if not (two_bends or instance.has_sliding_ports):
        return Lattice(complete=True)
    by_axis = [inside(instance, axis, _anchors(instance, axis, TOUCH, TOUCH)) for axis in (0, 1)]
    return _lattice(instance, two_bends, by_axis, TOUCH, complete=True)


def rough_lattice(instance: Instance, two_bends: bool) -> Lattice:
    """Return lines that keep the gap from things. It is quick, and proves nothing."""
    sites, ports = np.arange(instance.n), np.arange(len(instance.port_side))
    step = max(instance.gap, HAIR)
    by_axis = [
        inside(instance, axis, np.r_[at, hugging_lines(instance, sites, ports, axis, step)])
        for axis, at in enumerate(instance.xy.T)
    ]
    return _lattice(instance, two_bends, by_axis, max(int(instance.gaps.min()), HAIR), False)


def hugging_lines(instance: Instance, sites: Ints, ports: Ints, axis: int, step: int) -> Ints:
    """Return the lines a step clear of these sites and ports, of obstacles and of the frame."""
    level = np.r_[instance.xy[sites, axis], _port_ends(instance, ports, axis)]
    things = np.r_[level, instance.obstacles.extremes[axis], 0, instance.size[axis]]
    rays = _ray_ends(instance, sites, ports, axis)
    if instance.gap < HAIR:
        rays = _either_hand(rays, step)
    return distinct(np.r_[_either_hand(things, step), rays])


def inside(instance: Instance, axis: int, lines: Ints, margin: int = TOUCH) -> Ints:
    """Return the distinct lines that keep a margin from the frame's sides."""
    return distinct(lines[(lines >= margin) & (lines <= instance.size[axis] - margin)])


def _lattice(
    instance: Instance, two_bends: bool, lines: list[Ints], margin: int, complete: bool
) -> Lattice:
    tracks = tuple(inside(instance, axis, lines[axis], margin) for axis in (0, 1))
    return Lattice(tracks if two_bends else (NO_LINES, NO_LINES), tuple(lines), complete)


def _either_hand(lines: Ints, steps: Ints | int) -> Ints:
    """Return the lines that lie each of these steps before and after the given ones."""
    return np.asarray(lines[:, None] + np.r_[steps, -steps]).ravel()


def _anchors(instance: Instance, axis: int, least: int, margin: int | None) -> Ints:
    """Return where a free segment can stop, `least` clear of things and `margin` of the frame."""
    n, size, clearance = instance.n, instance.size[axis], instance.clearance
    at = instance.xy[:, axis]
    anchors = [at, _port_ends(instance, np.arange(len(instance.port_side)), axis)]
    for kept in (clearance[:, :n], clearance[:, instance.first_dot :]):
        # Most leaders keep the same distance from a site, so only the exceptions are listed.
        usual = kept.max(axis=0)
        site, other = np.nonzero((kept < usual) & (kept > 0))
        steps = np.maximum(np.r_[usual, kept[site, other]], least)
        anchors += [np.r_[at, at[other]] - steps, np.r_[at, at[other]] + steps]
    from_obstacles = distinct(clearance[:, n : instance.first_dot].astype(np.int64))
    steps = np.maximum(from_obstacles[from_obstacles > 0], least)
    anchors.append(_either_hand(instance.obstacles.extremes[axis], steps))
    rays = _ray_ends(instance, np.arange(n), np.arange(len(instance.port_side)), axis)
    anchors.append(_either_hand(rays, least) if least > instance.gap else rays)
    for side in _sliding_sides(instance, axis):
        anchors += [_frame_crossings(instance, side, step) for step in steps.tolist()]
        anchors.append(_label_stops(instance, side))
    if margin is not None:
        anchors.append(np.array([margin, instance.gap, size - instance.gap, size - margin]))
    return np.concatenate(anchors)


def _grazing(instance: Instance, axis: int) -> Ints:
    """Return the ends of rays, where a chain that doubles back would all but touch an obstacle."""
    rays = _ray_ends(instance, np.arange(instance.n), np.arange(len(instance.port_side)), axis)
    return np.setdiff1d(rays, instance.xy[:, axis])


def _sliding_sides(instance: Instance, axis: int) -> list[int]:
    """Return the sides on which ports slide along this axis."""
    sides = np.unique(instance.port_side[instance.sliding])
    return list(sides[sides // 2 != axis].tolist())


def _port_ends(instance: Instance, ports: Ints, axis: int) -> Ints:
    lying = ports[instance.port_side[ports] // 2 != axis]
    return np.concatenate([instance.port_low[lying], instance.port_high[lying]])


def _ray_ends(instance: Instance, sites: Ints, ports: Ints, axis: int) -> Ints:
    """Return how far segments along `axis` get from these sites and ports before an obstacle."""
    if not instance.obstacles:
        return NO_LINES
    walls = instance.obstacles.walls
    normal, along = instance.xy[sites].T[[axis, 1 - axis]]
    hits = list(instance.free_range(walls, axis, sites, along, normal))
    for side in (2 * axis, 2 * axis + 1):
        positions = distinct(
            _port_ends(instance, ports[instance.port_side[ports] == side], 1 - axis)
        )
        reach = instance.free_range(walls, axis, sites[:, None], positions, instance.edge[side])
        hits.append(reach[1 - side % 2].ravel())
    return distinct(np.concatenate(hits))


def _frame_crossings(instance: Instance, side: int, clearance: int) -> Ints:
    """Return the positions where a leader's end is just clear of an edge across the side."""
    radius = clearance - 0.499
    beyond = instance.edge[side] + (radius if side % 2 else -radius)
    first, last = instance.obstacles.walls.shadows(1 - side // 2, beyond, beyond)
    stops = np.r_[np.floor(first - radius), np.ceil(last + radius)]
    return np.asarray(stops[np.abs(stops) <= GRID], dtype=np.int64)


def _label_stops(instance: Instance, side: int) -> Ints:
    """Return the positions at which a label abuts an obstacle, or reaches round a corner."""
    axis, positions = side // 2, [NO_LINES]
    sizes = zip(instance.label_half[axis].tolist(), instance.label_depth[axis].tolist())
    for half, depth in sorted(set(sizes)) if instance.labelled else ():
        positions.append(np.array([half, instance.size[1 - axis] - half]))
        if instance.labels_may_be_barred:
            first, last = instance.label_shadows(side, depth)
            stops = np.r_[np.floor(first) - half, np.ceil(last) + half]
            positions.append(stops[np.abs(stops) <= GRID].astype(np.int64))
    return np.concatenate(positions)


def _chains(
    instance: Instance, axis: int, two_bends: bool, links: Ints, most: int
) -> tuple[Ints, bool]:
    """Return the signed lengths of chains of up to `most` links, and whether those are all.

    A chain is made of stacks of labels, with a clearance between one stack and the next.
    """
    sides = _sliding_sides(instance, axis)
    halves = instance.label_half[1 - axis] * bool(sides)
    stacks, whole = _stacks(halves.tolist(), most)
    # On one side, po leaders whose labels are taller than any clearance hold each other by those.
    if not two_bends and len(sides) < 2 and 2 * halves.min() >= links.max(initial=0):
        links = NO_LINES
    chains = [np.zeros(1, dtype=np.int64)]
    linked: list[Ints] = []
    for count in range(1, most + 1):
        linked.append(_either_hand(chains[-1], links))
        longer = [chains[-1], *stacks[count : count + 1]]
        for size, stack in enumerate(stacks[:count]):
            longer.append((linked[count - 1 - size][:, None] + stack).ravel())
        chains.append(distinct(np.concatenate(longer)))
        if len(chains[-1]) > _MOST_CHAIN_LENGTHS:
            return chains[-2], False
    return chains[-1], whole


def _stacks(halves: list[int], most: int) -> tuple[list[Ints], bool]:
    """Return the signed distances between the end ports of stacks, and whether those are all.

    There is an array of distances for each number of links.
    """
    halves = [half for half in halves if half]
    # By the number of labels between the ends, and of ends: the lengths that they add up to.
    sums: dict[tuple[int, int], set[int]] = {(0, 0): {0}}
    whole = True
    for half in halves:
        for (inner, ends), lengths in sorted(sums.items(), reverse=True):
            if ends < 2:
                sums.setdefault((inner, ends + 1), set()).update(a + half for a in lengths)
            if inner + 1 < most:
                sums.setdefault((inner + 1, ends), set()).update(a + 2 * half for a in lengths)
        if max(map(len, sums.values())) > _MOST_CHAIN_LENGTHS:
            whole = most == 0
            break
    spans = [sorted(sums.get((inner, 2), ())) for inner in range(min(most, len(halves) - 1))]
    stacks = [np.array(lengths, dtype=np.int64) for lengths in ([0], *spans)]
    return [distinct(np.r_[stack, -stack]) for stack in stacks], whole
