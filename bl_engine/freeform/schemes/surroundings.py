"""What a label's place costs, for what lies round it or under it."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.segments import Shapes, close_pairs
from .. import lengths, prices
from ..scaled import ScaledProblem
from ..tables import GROW, Ports

#: The rim of a label's box that is white, and may lie on the frame's own line.
_WHITE_RIM = np.array([0.4, 0.25, -0.4, -0.25])
#: A label with ink nearer than this is snug.
_SNUG = 0.75
#: On a standard sheet, a label that leaves the page pays this many times as much.
_OFF_SHEET = 10


def price_surroundings(scaled: ScaledProblem, ports: Ports) -> Floats:
    """Price labels that stand clear of the artwork, by how they are hemmed in."""
    taken = scaled.ground.taken
    left, top, right, bottom = ports.box.T

    def inked(reach: float) -> Bools:
        """Say by side and label whether there is ink within reach on that hand."""
        strips = (
            (left - reach, top, left, bottom),
            (right, top, right + reach, bottom),
            (left, top - reach, right, top),
            (left, bottom, right, bottom + reach),
        )
        return np.array([taken.area(*strip) > 0 for strip in strips])

    beside_text = scaled.ground.text.area(*(ports.box + lengths.BESIDE * GROW).T) > 0
    cost = prices.SNUG * (taken.area(*(ports.box + _SNUG * GROW).T) > 0)
    cost += prices.MISREAD * inked(lengths.BESIDE)[ports.side, np.arange(len(ports))]
    cost += prices.MISREAD * beside_text
    if scaled.problem.plates or scaled.problem.close:
        return np.asarray(cost)
    inside = inked(1e6).all(axis=0)
    # A long, narrow part, such as a shaft that is drawn in lines, has ink near on two hands only.
    near = inked(lengths.HOLLOW / 2)
    narrow = inside & (near[0] & near[1] | near[2] & near[3])
    enclosed = inked(lengths.HOLLOW).all(axis=0) | narrow
    return np.asarray(cost + prices.ENCLOSED * enclosed + prices.INSIDE * inside)


def price_covering(scaled: ScaledProblem, ports: Ports) -> Floats:
    """Price labels on a frame, which may have to cover the artwork."""
    if scaled.problem.artwork is None:
        return np.zeros(len(ports))
    inner = ports.box + _WHITE_RIM
    written = (inner[:, 2:] > inner[:, :2]).all(axis=1)
    ink = scaled.ground.ink.area(*inner.T)
    # Beside the figure's text, a label would read as a part of it.
    beside_text = scaled.ground.text.area(*ports.box.T) > 0
    covered = prices.COVERS_INK * (np.minimum(ink + (ink > 0), 4) + beside_text)
    return np.asarray(covered * written + prices.COVERS_TEXT * covers_text(scaled, ports))


def covers_text(scaled: ScaledProblem, ports: Ports) -> Bools:
    """Say whether each label, less its white rim, meets one of the figure's texts."""
    inner = ports.box + _WHITE_RIM
    written = np.flatnonzero((inner[:, 2:] > inner[:, :2]).all(axis=1))
    label, _, _ = close_pairs(Shapes.of_boxes(inner[written]), scaled.ground.lettering, 0)
    return np.asarray(np.bincount(written[label], minlength=len(ports)) > 0)


def page_limit(scaled: ScaledProblem) -> Floats | None:
    """Return the box in which labels are on the page. The white ends of a text may overhang it."""
    problem = scaled.problem
    if problem.page is None:
        return None
    overhang = np.array([0.3, -0.05] * 2) * (not problem.round_labels)
    return np.asarray(scaled.box(problem.page) + GROW * overhang)


def is_off_page(scaled: ScaledProblem, ports: Ports) -> Bools:
    page = page_limit(scaled)
    if page is None:
        return np.zeros(len(ports), dtype=bool)
    return np.asarray(((ports.box - page) * GROW > 1e-9).any(axis=1))


def off_page(scaled: ScaledProblem, ports: Ports) -> Floats:
    fixed = scaled.problem.sheet or scaled.problem.keep_page
    price = prices.OFF_PAGE * (_OFF_SHEET if fixed else 1)
    return np.where(is_off_page(scaled, ports), price, 0.0)
