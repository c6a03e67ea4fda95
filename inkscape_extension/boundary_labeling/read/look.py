"""The sizes of type and lines for one frame, in user units."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ..callouts.type_size import LEADING
from ..options import Options, px
from ..svg.plane import Box
from ..svg.values import decimal


@dataclass(frozen=True)
class Look:
    options: Options
    #: The font size.
    em: float
    #: One px.
    px: float
    #: The decimal places that are written.
    places: int
    #: The colour of text that suits the paper, once that has been seen.
    on_paper: str = ""
    #: The font and colour of the user's own labels. They count where no option is given.
    matched: dict[str, str] = field(default_factory=dict, compare=False)

    def number(self, value: float) -> str:
        return decimal(value, self.places)

    def length(self, option: str | float) -> float | None:
        size = px(option)
        return None if size is None else size * self.px

    @property
    def line_width(self) -> float:
        return self.length(self.options.line_width) or self.em / 17

    @property
    def text_color(self) -> str:
        return self._matching("fill", "text_color") or self.on_paper or self.options.text_color

    def _matching(self, name: str, option: str) -> str | None:
        return None if option in self.options.given else self.matched.get(name)

    @property
    def text_style(self) -> dict[str, str]:
        return {
            "font-family": self._matching("font-family", "font") or self.options.font.strip(),
            "font-size": f"{self.em:.6g}px",
            "line-height": f"{LEADING}",
            "fill": self.text_color,
            "stroke": "none",
        }


def places_for(extent: Box) -> int:
    """Enough for seven digits across the figure, which is finer than the engine's grid."""
    return max(0, math.ceil(7 - math.log10(extent.size) - 1e-9))
