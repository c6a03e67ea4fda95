"""Numbers, lengths, transforms and viewports. Parsers raise ValueError with the cause."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from .. import limits
from ..phrases import quoted
from .plane import IDENTITY, Box, Matrix

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
PX_PER = {
    "": 1.0,
    "px": 1.0,
    "in": 96.0,
    "cm": 96 / 2.54,
    "mm": 96 / 25.4,
    "q": 96 / 101.6,
    "pt": 96 / 72,
    "pc": 16.0,
}

_NUMBER = re.compile(NUMBER)
#: Splitting by this gives the numbers at the odd places, and all else at the even ones.
_NUMBER_AND_REST = re.compile(f"({NUMBER})")
_LENGTH = re.compile(rf"({NUMBER})\s*([a-z]*|%)", re.IGNORECASE)
_TRANSFORM = re.compile(r"[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)")
_CSS_ONLY = re.compile(r"\d(px|deg|rad|turn|em|%)|(translate|scale|rotate)([XYZ]|3d)|var\(")


def finite(value: float, text: str) -> float:
    if not abs(value) <= limits.COORDINATE:
        raise ValueError(f"{quoted(text)} is not a finite number of a usable size")
    return value


def numbers(text: str) -> list[float]:
    pieces = _NUMBER_AND_REST.split(text)
    if "".join(pieces[::2]).strip(", \t\r\n"):
        raise ValueError(f"{quoted(text)} is not a list of finite numbers")
    tokens = pieces[1::2]
    parsed = list(map(float, tokens))
    if parsed and max(map(abs, parsed)) > limits.COORDINATE:
        return list(map(finite, parsed, tokens))
    return parsed


@lru_cache(maxsize=4096)
def length(text: str, whole: float | None = None, em: float | None = None) -> float:
    """Parse a length to px. Relative units need `whole`, which is 100%, or the font size `em`."""
    match = _LENGTH.fullmatch(text.strip())
    units = PX_PER
    if match and match[2].lower() not in units:
        units = {"%": whole / 100} if whole is not None else {}
        units.update({"em": em, "ex": em / 2, "ch": em / 2, "rem": 16.0} if em is not None else {})
    if not match or match[2].lower() not in units:
        raise ValueError(f"{quoted(text)} is not a finite length, such as 2mm, 3pt or 4px")
    return finite(float(match[1]) * units[match[2].lower()], text)


@lru_cache(maxsize=4096)
def is_length(text: str) -> bool:
    try:
        length(text, 1, 1)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=256)
def share(text: str | None) -> float:
    """Parse an opacity, from 0 to 1."""
    return 1.0 if text is None else min(1.0, max(0.0, length(text, 1, 1)))


def is_css(transform: str) -> bool:
    """Tell whether a transform has CSS syntax, which renderers ignore in an attribute."""
    return bool(_CSS_ONLY.search(transform))


@lru_cache(maxsize=4096)
def transform(text: str) -> Matrix:
    if is_css(text):
        return IDENTITY
    matrix, at = IDENTITY, 0
    while match := _TRANSFORM.match(text, at):
        if _NUMBER.sub("", match[2]).strip(", \t\r\n"):
            break
        step = _step(match[1], numbers(match[2]))
        if step is None:
            break
        matrix, at = matrix @ step, match.end()
    if text[at:].strip(", \t\r\n") not in ("", "none"):
        raise ValueError(f"{quoted(text[at:].strip())} is not a transform of finite numbers")
    for value in matrix:
        finite(value, text)
    return matrix


def _step(name: str, values: list[float]) -> Matrix | None:
    count = len(values)
    if name == "matrix" and count == 6:
        return Matrix(*values)
    if name == "translate" and count in (1, 2):
        return Matrix.translation(*[*values, 0][:2])
    if name == "scale" and count in (1, 2):
        return Matrix(a=values[0], d=values[-1])
    if name == "rotate" and count in (1, 3):
        x, y = values[1:] or (0, 0)
        return Matrix.translation(x, y) @ Matrix.rotation(values[0]) @ Matrix.translation(-x, -y)
    if name in ("skewX", "skewY") and count == 1:
        slant = math.tan(math.radians(values[0]))
        return Matrix(c=slant) if name == "skewX" else Matrix(b=slant)
    return None


def view_box(text: str) -> Box:
    values = numbers(text)
    if len(values) != 4 or min(values[2:]) < 1 / limits.COORDINATE:
        raise ValueError(f"{quoted(text)} is not x, y and a positive width and height")
    return Box.sized(*values)


def fit(view: Box, viewport: Box, aspect: str | None) -> Matrix:
    """Return the map from a viewBox to its viewport, under a preserveAspectRatio."""
    aspect = aspect or ""
    sx, sy = viewport.width / view.width, viewport.height / view.height
    if "none" not in aspect:
        sx = sy = max(sx, sy) if "slice" in aspect else min(sx, sy)
    ax, ay = (0 if f"{k}Min" in aspect else 1 if f"{k}Max" in aspect else 0.5 for k in "xY")
    dx = viewport.left - view.left * sx + ax * (viewport.width - view.width * sx)
    dy = viewport.top - view.top * sy + ay * (viewport.height - view.height * sy)
    return Matrix(sx, 0, 0, sy, dx, dy)


def decimal(value: float, places: int) -> str:
    text = f"{value:.{places}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def written(matrix: Matrix) -> str:
    if matrix.is_translation:
        return f"translate({matrix.e + 0:.9g},{matrix.f + 0:.9g})"
    return f"matrix({','.join(f'{value + 0:.9g}' for value in matrix)})"
