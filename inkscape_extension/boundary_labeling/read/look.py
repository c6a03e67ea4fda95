"""The look of one figure's callouts: its type, lines and colours. Sizes are in user units."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ..callouts import colors
from ..callouts.contrast import ACCENT
from ..callouts.type_size import LEADING
from ..options import CURRENT_COLOR, Options, px
from ..svg.plane import Box
from ..svg.values import decimal
from .theme import Theme

#: How many line widths make an em: in a drawing, on a photograph, and in a software manual.
_FINE, _ON_PICTURES, _BOLD = 17, 12, 7.5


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
    theme: Theme = field(default_factory=Theme)
    #: Whether the figure is a photograph or a screenshot.
    on_picture: bool = False
    bold: bool = False
    #: Whether the type was made smaller to fit, so that the user's own texts must shrink too.
    is_shrunk: bool = False

    def number(self, value: float) -> str:
        return decimal(value, self.places)

    def length(self, option: str | float) -> float | None:
        size = px(option)
        return None if size is None else size * self.px

    @property
    def accent(self) -> str:
        """The colour of the lines, plates and discs of a software manual. Other looks have none."""
        if self.options.preset != "screenshot":
            return ""
        return self.options.color if "color" in self.options.given else ACCENT

    @property
    def has_balloons(self) -> bool:
        """In a software manual, the plate of a number is a disc."""
        options = self.options
        on_discs = options.labels == "numbers" and options.box and bool(self.accent)
        return options.labels == "balloons" or on_discs

    @property
    def line_width(self) -> float:
        fineness = _BOLD if self.accent else _ON_PICTURES if self.on_picture else _FINE
        return self.length(self.options.line_width) or self.em / fineness

    @property
    def text_color(self) -> str:
        if "text_color" in self.options.given:
            return self.options.text_color
        matched = self.matched.get("fill")
        is_usual = not matched or colors.rgb(matched) == colors.rgb(self.theme.color)
        if is_usual and self.theme.is_followed:
            return CURRENT_COLOR
        return matched or self.on_paper or self.options.text_color

    @property
    def text_style(self) -> dict[str, str]:
        matched = None if "font" in self.options.given else self.matched.get("font-family")
        return {
            "font-family": matched or self.options.font.strip(),
            "font-size": f"{self.em:.6g}px",
            **({"font-weight": "bold"} if self.bold else {}),
            "line-height": f"{LEADING}",
            "fill": self.text_color,
            "stroke": "none",
        }


def places_for(extent: Box) -> int:
    """Return enough places for seven digits across the figure, finer than the engine's grid."""
    return max(0, math.ceil(7 - math.log10(extent.size) - 1e-9))
