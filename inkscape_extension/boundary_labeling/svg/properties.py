"""The style properties that are read, and the values that each may have.

A renderer drops a declaration that it does not understand, and so does the cascade here. The
measure is Inkscape, which knows neither `var()` nor `calc()`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from ..callouts import colors
from . import values

TEXT_PROPERTIES = frozenset(
    """
    font-family font-size font-weight font-style font-stretch font-variant font-feature-settings
    font-variation-settings font-variant-caps letter-spacing word-spacing line-height
    text-anchor text-align text-transform direction writing-mode white-space dominant-baseline
    """.split()
)
INHERITED = TEXT_PROPERTIES | frozenset(
    """
    fill fill-opacity fill-rule clip-rule color stroke stroke-opacity stroke-width stroke-linecap
    stroke-linejoin stroke-miterlimit paint-order visibility marker-start marker-mid marker-end
    """.split()
)
#: Those that can also be written as attributes.
ATTRIBUTES = INHERITED | frozenset(
    "display opacity overflow clip-path mask vector-effect baseline-shift unicode-bidi".split()
)

#: Inkscape's sizes. Browsers take each a third larger.
FONT_SIZES = {
    **dict(zip(("xx-small", "x-small", "small", "medium"), ("6px", "8px", "10px", "12px"))),
    **dict(zip(("large", "x-large", "xx-large"), ("14px", "18px", "24px"))),
    "smaller": "83%",
    "larger": "120%",
}


def _is_size(value: str) -> bool:
    return values.is_length(value) and not value.startswith("-")


def _is_color(value: str) -> bool:
    return colors.rgba(value) is not None


def _is_paint(value: str) -> bool:
    return value.startswith("url(") or _is_color(value)


def _never(value: str) -> bool:
    return False


_PAINTS = "none currentColor context-fill context-stroke"
#: Each property's keywords, and the test for its other values.
_GRAMMAR: dict[str, tuple[str, Callable[[str], bool]]] = {
    "fill": (_PAINTS, _is_paint),
    "stroke": (_PAINTS, _is_paint),
    "color": ("", _is_color),
    "opacity": ("", values.is_length),
    "fill-opacity": ("", values.is_length),
    "stroke-opacity": ("", values.is_length),
    "stroke-width": ("", _is_size),
    "stroke-miterlimit": ("", _is_size),
    "stroke-linecap": ("butt round square", _never),
    "stroke-linejoin": ("miter round bevel", _never),
    "fill-rule": ("nonzero evenodd", _never),
    "clip-rule": ("nonzero evenodd", _never),
    "display": ("none inline block inline-block flex grid table list-item contents", _never),
    "visibility": ("visible hidden collapse", _never),
    "font-size": (" ".join(FONT_SIZES), _is_size),
    "line-height": ("normal", _is_size),
    "letter-spacing": ("normal", values.is_length),
    "word-spacing": ("normal", values.is_length),
    "text-anchor": ("start middle end", _never),
    "direction": ("ltr rtl", _never),
    "inline-size": ("", _is_size),
    "shape-padding": ("", _is_size),
}


@lru_cache(maxsize=4096)
def understood(name: str, value: str) -> str | None:
    """Return the value, with keywords in their usual spelling, or None if it is invalid."""
    if value.startswith(("var(", "calc(")):
        return None
    if name not in _GRAMMAR:
        return value
    keywords, accepts = _GRAMMAR[name]
    spellings = {word.lower(): word for word in keywords.split()}
    if name in INHERITED:
        spellings["inherit"] = "inherit"
    return spellings.get(value.lower()) or (value if accepts(value) else None)
