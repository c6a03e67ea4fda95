"""The finishing touch: labels leave the lattice, to stand nearer and with even gaps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.sequences import pack
from ...rules import OFF_CENTRE
from .. import lengths, prices
from ..candidates.routing import route
from ..tables import GROW, OUTWARD, Candidates, Ports, seen_from
from .layout import Layout

#: Labels that are further apart than these many ems are not seen as one stack. Each is tried.
_STACKS = (6.0, lengths.NEIGHBOURS, 1.2)
#: So many changes are tried in one layout, at most.
_MOST_TRIED = 24
#: The white that stays between the artwork and a label that is brought nearer, beyond its margin.
_WHITE = 0.4


def space_evenly(layout: Layout, movable: Bools) -> Layout:
    """Return the layout with the `movable` labels respaced, where that makes the whole cheaper."""
    tried: set[bytes] = set()
    layout = _pull_in(layout, movable)
    for widest in _STACKS:
        trials = []
        for stack, gaps in sorted(layout.stacks(widest), key=lambda pair: -len(pair[0])):
            for shifts in _respacings(layout, stack, gaps, movable) if len(stack) > 1 else ():
                moved = np.abs(shifts) > 0.01
                name = stack[moved].tobytes() + shifts[moved].round(2).tobytes()
                if moved.any() and name not in tried and len(tried) < _MOST_TRIED:
                    tried.add(name)
                    trials.append(_shifted(layout, stack[moved], shifts[moved]))
        if trials:
            layout = _best_of(layout, trials)
    return layout


def _pull_in(layout: Layout, movable: Bools) -> Layout:
    """Bring each column or row as near to the artwork as its own labels allow."""
    scheme, ports = layout.scheme, layout.chosen.ports
    if scheme.frame is not None or scheme.is_free or scheme.spreads_labels:
        return layout
    trials = []
    for side in np.unique(ports.side).tolist():
        rows = np.flatnonzero((ports.side == side) & ~scheme.pinned[: len(ports)])
        if len(rows) == 0 or not movable[rows].all() or scheme.is_group[rows].any():
            continue
        own, inward = ports[rows], -OUTWARD[side] * np.eye(2)[side // 2]
        steps = np.arange(1, 40) / 4
        boxes = own.box + (steps[:, None, None] + _WHITE) * np.tile(inward, 2) + 0.25 * GROW
        blocked = (scheme.scaled.ground.taken.area(*boxes.transpose(2, 0, 1)) > 0).any(axis=1)
        free = steps[: np.r_[blocked, True].argmax()]
        for step in free[-1::-4][:3].tolist():
            end, box = own.end + step * inward, own.box + step * np.tile(inward, 2)
            run = own.run - 4 * round(16 * step)
            trials.append(replace(own, end=end, box=box, run=run))
    return _best_of(layout, trials) if trials else layout


def _best_of(layout: Layout, trials: list[Ports]) -> Layout:
    """Take each trial that helps. All are routed at once, which is much faster."""
    routed, start = route(layout.scheme, Ports.join(trials)), 0
    for trial in trials:
        candidates = routed[start : (start := start + len(trial))]
        if np.isfinite(candidates.cost).all():
            other = layout.with_candidates(candidates)
            if other.valid and other.cost_as_a_whole < layout.cost_as_a_whole:
                layout = other
    return layout


def _is_square(chosen: Candidates) -> Bools:
    return np.asarray(chosen.view.slope == 0)


def _respacings(layout: Layout, stack: Ints, gaps: Floats, movable: Bools) -> Iterator[Floats]:
    """Yield ways to shift the labels of one stack along their side."""
    chosen = layout.chosen[stack]
    view, square, count = chosen.view, _is_square(chosen), len(stack)
    fixed = square | ~movable[stack]
    if not movable[stack].any():
        return
    # Between two labels that stay, the gaps become equal. Beyond the last, they become as the next.
    stays = np.flatnonzero(fixed).tolist() or [0, count - 1]
    for anchors in (stays, sorted({0, *stays, count - 1})):
        even = gaps.copy()
        for first, last in zip(anchors, anchors[1:]):
            even[first:last] = gaps[first:last].mean()
        inner = (
            even[anchors[0] : anchors[-1]] if anchors[-1] > anchors[0] else even.min(keepdims=True)
        )
        even[: anchors[0]], even[anchors[-1] :] = inner[0], inner[-1]
        shifts = np.r_[0, np.cumsum(even - gaps)]
        yield shifts - shifts[anchors[0]]

    # Labels that were nudged off centre go back as far as their neighbours let them.
    breadths = np.diff(seen_from(chosen.ports.side[:, None], chosen.ports.box.reshape(-1, 2, 2))[1])
    wanted = np.where(
        square & (np.abs(view.label_along - view.end_along) <= OFF_CENTRE),
        view.end_along,
        view.label_along,
    )
    packed = np.array(pack(wanted.tolist(), (breadths[:, 0] + min(gaps.min(), 0.1)).tolist()))
    yield (packed - view.label_along) * movable[stack]

    if layout.scheme.scaled.slanted and movable[stack].all() and count > 2:
        # The whole stack becomes one steady fan.
        for gap in (gaps.mean(), max(gaps.mean(), 0.6)):
            shifts = np.r_[0, np.cumsum(gap - gaps)]
            yield shifts - np.sort(view.end_along + shifts - view.site_along)[count // 2]


def _shifted(layout: Layout, rows: Ints, shifts: Floats) -> Ports:
    """Move labels along their side. A square leader stays as it is, if it still meets its label."""
    scheme, chosen = layout.scheme, layout.chosen[rows]
    ports, view = chosen.ports, chosen.view
    step = shifts[:, None] * np.where(ports.side[:, None] < 2, (0, 1), (1, 0))
    off_centre = view.label_along - view.end_along
    width, height = (ports.box[:, 2:] - ports.box[:, :2]).T
    may_nudge = (width > 1.6 * height) & (ports.side < 2) & (not scheme.scaled.problem.round_labels)
    stays = _is_square(chosen) & may_nudge & (np.abs(off_centre + shifts) < 0.99 * OFF_CENTRE)
    # A leader that has to follow its label is centred on it again.
    end_step = np.where(stays, 0, shifts + off_centre * may_nudge)
    extra = (
        prices.OFF_CENTRE * may_nudge * (np.abs(off_centre + shifts) * stays - np.abs(off_centre))
    )
    moved = replace(
        ports, end=ports.end + step * (end_step / shifts)[:, None], box=ports.box + np.tile(step, 2)
    )
    cost = extra / OFF_CENTRE + scheme.price_places(moved) - scheme.price_places(ports)
    return moved.dearer(np.where(scheme.allows(moved), cost, np.inf))
