"""What patent offices ask of a sheet: 37 CFR 1.84 and PCT Rule 11."""

from __future__ import annotations

from .boxes import Box

MM = 96 / 25.4
#: The least height of a numeral, and the margins at the left, top, right and bottom, in mm.
NUMERAL_HEIGHT, MARGINS = 3.2, (25, 25, 15, 10)
#: The height of the shortest digit in common text fonts, in ems.
_DIGIT = 0.65


def least_font_size(one_px: float) -> float:
    """Return 14 pt in user units, at which the digits themselves are tall enough."""
    return round(NUMERAL_HEIGHT * MM / _DIGIT * 0.75) / 0.75 * one_px


def sight(page: Box, one_px: float) -> Box:
    """Return the part of a page within its margins, which the rules call the sight."""
    left, top, right, bottom = (margin * MM * one_px for margin in MARGINS)
    return Box(page.left + left, page.top + top, page.right - right, page.bottom - bottom)
