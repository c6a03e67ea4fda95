"""Standard sheets of paper. A page of such a size was chosen, and does not merely hug a figure."""

from __future__ import annotations

from .boxes import Box

_MM_PER_INCH = 25.4
#: The short and the long side, in mm.
_SHEETS = {
    "A0": (841, 1189),
    "A1": (594, 841),
    "A2": (420, 594),
    "A3": (297, 420),
    "A4": (210, 297),
    "A5": (148, 210),
    "A6": (105, 148),
    "B0": (1000, 1414),
    "B1": (707, 1000),
    "B2": (500, 707),
    "B3": (353, 500),
    "B4": (250, 353),
    "B5": (176, 250),
    "JIS B4": (257, 364),
    "JIS B5": (182, 257),
    "Letter": (215.9, 279.4),
    "Legal": (215.9, 355.6),
    "Folio": (215.9, 330.2),
    "Executive": (184.15, 266.7),
    "Half Letter": (139.7, 215.9),
    "Tabloid": (279.4, 431.8),
    "ANSI C": (431.8, 558.8),
    "ANSI D": (558.8, 863.6),
    "ANSI E": (863.6, 1117.6),
}
#: Illustrator writes 72 px to the inch, and Inkscape once wrote 90. Only the commonest sheets are
#: looked for at those scales, since each further size may match some picture by chance.
_OTHER_SCALES, _COMMONEST = (72, 90), ("A4", "A3", "Letter")
#: How far a side may be from the standard, in mm.
_TOLERANCE = 0.6


def sheet_name(page: Box, one_px: float) -> str:
    """Return the name of the sheet that the page is, either way up, or else an empty string."""
    short, long = sorted(side / one_px for side in (page.width, page.height))
    trials = [(name, 96) for name in _SHEETS]
    trials += [(name, scale) for name in _COMMONEST for scale in _OTHER_SCALES]
    for name, px_per_inch in trials:
        sides = (side / px_per_inch * _MM_PER_INCH for side in (short, long))
        if all(abs(side - wanted) <= _TOLERANCE for side, wanted in zip(sides, _SHEETS[name])):
            return name
    return ""


def is_standard_sheet(page: Box, one_px: float) -> bool:
    return bool(sheet_name(page, one_px))
