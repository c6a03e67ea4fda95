"""The area that hatch lines stand for, in pixels at about twelve to the em."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..svg.picture import Bools, reached
from ..svg.plane import Floats

#: In ems: half of the widest gap between hatch lines, and the reach of an outline's own blur.
_HALF_GAP, _BLUR = 0.7, 0.25
#: How well edges have to agree on one direction, from -1 for across it to 1 for along it.
_AGREEMENT = 0.6
#: The share of an outline that its hatching has to meet.
_MET = 0.7
#: The least mean square step between pixels that is a line, and not a gradient.
_FAINTEST = 30


def closed(mask: Bools, em: float) -> Bools:
    """Return the mask with the gaps between its lines or dots filled. `em` is in pixels."""
    reach = max(1, round(_HALF_GAP * em))
    spread = _means(np.pad(mask, reach), reach) > 1e-9
    return (_means(spread, reach) > 1 - 1e-9)[reach:-reach, reach:-reach] | mask


def hatched_inside(outline: Bools, shades: Floats, em: float) -> Bools | None:
    """Return what slanted, parallel lines cover in a closed outline, if they meet it all round."""
    reach, blur = (max(1, round(ems * em)) for ems in (_HALF_GAP, _BLUR))
    free = np.pad(~outline, 1, constant_values=True)
    inside = ~reached(np.pad(np.zeros_like(outline), 1, constant_values=True), free)[1:-1, 1:-1]
    clear = inside & (_means(outline, blur) < 1e-9)
    rim = clear & (_means(inside, blur + reach) < 1 - 1e-9)
    if not rim.any():
        return None
    # Squared, the two edges of a line have one direction. It is imaginary if they run at 45°.
    down, across = np.gradient(shades)
    edges = (across + 1j * down) ** 2 * clear
    direction = np.exp(1j * np.angle(edges[rim].sum()))
    strength = _means(abs(edges), reach)
    along = _means((edges / direction).real, reach) > _AGREEMENT * strength
    hatched = inside & along & (strength > _FAINTEST)
    if abs(direction.imag) < 0.5 or hatched[rim].mean() < _MET:
        return None
    return reached(rim, hatched)


def _means(grid: NDArray[np.generic], reach: int) -> Floats:
    """Return the mean of the square round each pixel. Beyond the grid all is 0."""
    side = 2 * reach + 1
    sums = np.pad(grid.astype(float), (reach + 1, reach)).cumsum(axis=0).cumsum(axis=1)
    rows = sums[side:] - sums[:-side]
    return np.asarray((rows[:, side:] - rows[:, :-side]) / side**2)
