"""From ports to candidates: joining each port to its sites in the shape that was asked for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import rules
from ...arrays import Floats, Ints
from ...model import SIDES
from .. import prices
from ..schemes import Scheme
from ..shapes import SHAPES
from ..shapes.spans import Routes, Spans
from ..tables import ANY_SPOT, GROW, OUTWARD, PINNED, Candidates, Ports, seen_from
from .costs import price


def route(scheme: Scheme, ports: Ports) -> Candidates:
    """Return a candidate for each port, in order. One that cannot be drawn has an infinite cost.

    The ports are either all of callouts, or all of the members of groups.
    """
    if len(ports) == 0:
        return Candidates.none()
    counts = scheme.site_counts[ports.callout]
    parts, rows = [], []
    for count in np.flatnonzero(np.bincount(counts)).tolist():
        rows.append(np.flatnonzero(counts == count))
        own = ports[rows[-1]]
        paths, cost = _shape(scheme, own, _starts(scheme, own, count))
        parts.append(Candidates(own, paths, cost.sum(axis=1)))
    routed = parts[0] if len(parts) == 1 else Candidates.join(parts)[np.argsort(np.hstack(rows))]
    return price(scheme, routed)


def aims_at_middles(scheme: Scheme) -> bool:
    """Say whether a slanted leader aims at the middle of its label, as it does at a balloon."""
    return scheme.scaled.problem.round_labels and scheme.scaled.slanted and scheme.frame is None


def _starts(scheme: Scheme, ports: Ports, count: int) -> Floats:
    """Return by port and site the spot of the part at which the leader starts."""
    sites = scheme.first_sites[ports.callout, None]
    if count > 1:
        sites = np.array([scheme.labels[row].sites for row in ports.callout.tolist()])
    spots = scheme.scaled.spots[sites]
    if spots.shape[2] == 1:
        return np.asarray(spots[:, :, 0])
    depth, shift = seen_from(ports.side[:, None, None], ports.end[:, None, None] - spots)
    guess = np.abs(depth) + np.abs(shift) + np.linspace(0, 1, spots.shape[2])
    guess += prices.BEND * (np.abs(shift) > 1e-9) + 1e6 * (depth <= 0)
    chosen = np.where(ports.spot[:, None] == ANY_SPOT, guess.argmin(axis=2), ports.spot[:, None])
    if scheme.scaled.on_peaks:
        chosen = scheme.scaled.top_spots[sites]
    return np.asarray(np.take_along_axis(spots, chosen[:, :, None, None], axis=2)[:, :, 0])


def _shape(scheme: Scheme, ports: Ports, starts: Floats) -> Routes:
    problem, side = scheme.scaled.problem, ports.side[:, None]
    in_group = ports.callout[0] >= len(scheme.callouts)
    aimed = aims_at_middles(scheme) and starts.shape[1] == 1 and not in_group
    end = (ports.box[:, :2] + ports.box[:, 2:]) / 2 if aimed else ports.end
    shoulder = np.where((side < 2) | problem.round_labels, scheme.shoulder * (not aimed), 0.0)
    start_out, start_along = seen_from(side, starts)
    end_out, end_along = seen_from(side, end[:, None])
    # What is level but for rounding is made exactly so.
    end_along = np.where(
        np.abs(end_along - start_along[:, :1]) < 1e-9, start_along[:, :1], end_along
    )
    spans = Spans(start_out, start_along, end_out, end_along, shoulder, ports.track[:, None])
    paths, cost = SHAPES[problem.leaders](spans)
    cost = np.where(seen_from(side, ports.end[:, None])[0] > start_out + 1e-6, cost, np.inf)
    paths[..., 0] *= OUTWARD[side, None]
    paths = np.where((side >= 2)[:, :, None, None], paths[..., ::-1], paths)
    if aimed:
        # A pinned label's box was made smaller, so that others may use its margin.
        margin = _pinned_slack(scheme) * (ports.index == PINNED)[:, None]
        paths = _stop_at_rim(paths, ports.box + GROW * margin)
    return paths, cost


def _stop_at_rim(paths: Floats, box: Floats) -> Floats:
    """Make polylines that ran to the middle of their label stop at the ellipse that fills it."""
    end = paths[:, :, -1:]
    half = np.maximum((box[:, 2:] - box[:, :2])[:, None, None] / 2, 1e-9)
    is_outside = np.hypot(*np.moveaxis((paths - end) / half, 3, 0)) > 1
    last_index = np.maximum(is_outside.sum(axis=2) - 1, 0)[..., None, None]
    last = np.take_along_axis(paths, last_index, axis=2)
    inner = np.take_along_axis(paths, np.minimum(last_index + 1, paths.shape[2] - 1), axis=2)
    # Solve |a + t d| = 1, in the ellipse's own units, for the segment that enters it.
    a, d = (last - end) / half, (inner - last) / half
    dd, ad, aa = ((p * q).sum(axis=3, keepdims=True) for p, q in ((d, d), (a, d), (a, a)))
    share = (-ad - np.sqrt(np.maximum(ad * ad - dd * (aa - 1), 0))) / np.maximum(dd, 1e-12)
    return np.where(is_outside[..., None], paths, last + (inner - last) * share)


def _pinned_slack(scheme: Scheme) -> float:
    """Return how far others may reach into a pinned label's margin. A plate has none."""
    return 0.0 if scheme.scaled.problem.plates else 0.8 * rules.PINNED_MARGIN


def pinned_box(scheme: Scheme, row: int) -> Floats:
    """Return the part of a pinned label that nothing may touch."""
    pinned = scheme.scaled.problem.sites[scheme.first_sites[row]].pinned
    assert pinned is not None
    box = scheme.scaled.box(pinned)
    return np.asarray(box - GROW * min(_pinned_slack(scheme), (box[2:] - box[:2]).min() / 4))


def pinned_ports(scheme: Scheme, rows: Ints) -> Ports:
    """Return the ports on the edges of these callouts' pinned labels."""
    scaled, callouts, sides, ends = scheme.scaled, [], [], []
    for row in rows.tolist():
        first = int(scheme.first_sites[row])
        pinned = scaled.problem.sites[first].pinned
        assert pinned is not None
        middle = (pinned.left + pinned.right) / 2, (pinned.top + pinned.bottom) / 2
        starts = [*scaled.starts(first), middle]
        landings = (rules.landings(pinned, start, scaled.em) for start in starts)
        for landing in dict.fromkeys(each for four in landings for each in four):
            callouts.append(row)
            sides.append(SIDES.index(landing.side))
            ends.append(landing.end)
    side, end = np.array(sides, dtype=np.int64), scaled.points(ends)
    return replace(
        Ports.nowhere(np.array(callouts, dtype=np.int64)),
        side=side,
        end=end,
        box=np.reshape([pinned_box(scheme, row) for row in callouts], (-1, 4)),
        index=np.full(len(side), PINNED),
        run=np.rint(seen_from(side, end)[0] * 16).astype(np.int64) * 4 + side,
        cost=np.where(side >= 2, prices.ABOVE_OR_BELOW, 0.0),
        spot=np.full(len(side), ANY_SPOT),
    )
