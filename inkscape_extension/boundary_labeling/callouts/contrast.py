"""Choosing colours that can be read on what is behind them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import colors
from .colors import Color

Bools = NDArray[np.bool_]

#: The least contrast that can be read, and the one that an automatic colour is chosen for.
READABLE, COMFORTABLE = 3.0, 4.5
WHITE, BLACK = "#ffffff", "#000000"
#: The colours of text and of lines where the paper is dark.
LIGHT_TEXT, LIGHT_LINE = "#f2f2f2", "#e0e0e0"
#: The colour of a software manual's callouts. Few interfaces use it, white can be read on it, and
#: it stands out from both light and dark windows.
ACCENT = "#e0185c"
_DARK_BALLOON = "#333333"
_NEARLY_THE_SAME = 1.3
#: The share of a label's box on which its colour may be lost.
_SPECKS = 0.04


def is_lost(color: str, behind: ArrayLike, least: float = READABLE) -> Bools:
    """Tell for each colour behind whether this one is too like it. A gradient is never lost."""
    own = colors.rgb(color)
    if own is None:
        return np.zeros(np.shape(behind)[:-1], bool)
    return np.asarray(colors.contrast(own, behind) < least)


def is_legible(color: str, behind: ArrayLike) -> bool:
    """Tell whether text of this colour can be read on these pixels, but for a few specks."""
    return bool(is_lost(color, behind).mean() <= _SPECKS)


def clearest(behind: ArrayLike, *wishes: str) -> str:
    """Return the first wish that stands out well, or else white or black."""
    for wish in wishes:
        if not is_lost(wish, behind, COMFORTABLE).any():
            return wish
    return min((WHITE, BLACK), key=lambda color: int(is_lost(color, behind, COMFORTABLE).sum()))


def strengthen(color: str, paper: Color) -> str:
    """Return the colour, made just enough darker or lighter to be read on the paper."""
    own, goal = colors.rgb(color), colors.rgb(clearest(paper))
    if own is None or goal is None or not is_lost(color, paper):
        return color
    steps = np.linspace(own, goal, 33).round().astype(int)
    red, green, blue = steps[np.argmax(colors.contrast(steps, paper) >= 1.1 * READABLE)].tolist()
    return colors.to_hex((red, green, blue))


def halo_color(color: str, paper: Color) -> str:
    """Return the colour for a halo round something of this colour.

    That is the paper's if it is nearly white or black, since it leaves no trace off the artwork.
    """
    plain = clearest(colors.rgb(clearest(paper)) or paper)
    if is_lost(color, colors.rgb(plain) or paper):
        return clearest(paper)
    return colors.to_hex(paper) if is_lost(plain, paper, _NEARLY_THE_SAME) else plain


def ground_color(text_color: str, paper: Color) -> str:
    """Return the fill of a balloon or plate: white or the paper's, unless text is lost on that."""
    is_dark = clearest(paper) == WHITE
    for fill in (colors.to_hex(paper), WHITE) if is_dark else (WHITE, _DARK_BALLOON):
        if not is_lost(text_color, colors.rgb(fill) or paper):
            return fill
    return clearest(colors.rgb(text_color) or paper)
