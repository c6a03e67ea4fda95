"""`check --preset patent`: the drafting rules for reference numerals, and the sheet's margins."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import shapely

from ..callouts import patent
from ..callouts.colors import Color
from ..callouts.names import Name
from ..svg import text
from ..svg.paint import color_of
from ..svg.plane import Box
from ..svg.tree import TEXTS, Node
from . import parts
from .labelled import BALLOON, Label, Labelled, Leader, shown
from .labels import callouts
from .reading import read_labelled

#: A reference character: 10, 14a, 12', A or B2.
_REFERENCE = re.compile(
    "(?:[0-9]+[A-Za-z]{0,2}|[^\\W\\d_]{1,2}[0-9]*)(?:[-.][0-9]+)?['\u2032]{0,3}"
)
#: The rules say only "close". A lead line may cross this many mm of blank paper to its numeral.
_FURTHEST = 40
#: No digit is taller than this many ems, whatever else is in its text.
_TALLEST_DIGIT = 0.76
#: The share of a numeral's box that may be inked.
_STRAY = 0.05
_EDGES = ("left", "top", "right", "bottom")


def patent_faults(svg: bytes, estimate_text: bool = False) -> list[str]:
    """Return a sentence for each fault, beyond those that `check` finds in any figure."""
    return list(dict.fromkeys(patent_rules(read_labelled(svg, estimate_text))))


def patent_rules(labelled: Labelled) -> Iterator[str]:
    numerals = callouts(labelled.labels[""])
    mm = patent.MM * labelled.drawing.page.px
    for numeral in numerals:
        yield from _numeral_faults(labelled, numeral, mm)
    for leader in labelled.leaders:
        yield from _line_faults(labelled, leader, mm)
    if shown(labelled.drawing, BALLOON):
        yield "The numerals are in circles, which the rules do not allow."
    yield from _references(labelled, numerals)
    yield from _margins(labelled)


def _numeral_faults(labelled: Labelled, numeral: Label, mm: float) -> Iterator[str]:
    if not _REFERENCE.fullmatch(parts.reads(numeral.node)):
        yield f"Label {numeral.name} is not a reference numeral."
    spans = [span for leaf in numeral.leaves for line in _lines(leaf) for _, span in line.runs]
    if not all(_is_black(color_of(part, "fill")) for part in spans or numeral.leaves):
        yield f"Numeral {numeral.name} is not black."
    box = Box(*numeral.outer.bounds)
    sizes = [_TALLEST_DIGIT * span.font_size * span.matrix.stretch for span in spans]
    height = min(box.height, max(sizes, default=box.height)) / mm
    if height < patent.NUMERAL_HEIGHT:
        yield (
            f"Numeral {numeral.name} is {np.floor(height * 100) / 100:g} mm high, and must be at "
            f"least {patent.NUMERAL_HEIGHT} mm."
        )
    if sight := labelled.sight_at(box.centre):
        ink = sight.ink[sight.grid.window(numeral.box)]
        if ink.size and ink.mean() > _STRAY:
            yield f"Numeral {numeral.name} stands on the drawing's lines or hatching."


def _lines(leaf: Node) -> list[text.Line]:
    return text.lines(leaf) if leaf.tag in TEXTS else []


def _is_black(paint: tuple[Color, float] | None) -> bool:
    return paint == ((0, 0, 0), 1)


def _line_faults(labelled: Labelled, leader: Leader, mm: float) -> Iterator[str]:
    if not _is_black(color_of(leader.node, "stroke")):
        yield f"The {leader.name} is not black."
    blank = leader.line.length
    if sight := labelled.sight_at(leader.start):
        points = shapely.get_coordinates(leader.line.segmentize(sight.grid.pixel / 2))
        rows, columns, inside = sight.grid.cells(points)
        inked = np.flatnonzero(sight.ink[rows, columns] & inside)
        blank *= 1 - inked.max(initial=0) / len(points)
    if blank > _FURTHEST * mm:
        yield (
            f"The {leader.name} runs {blank / mm:.0f} mm beyond the drawing. "
            "Its numeral must stand close to its part."
        )


def _references(labelled: Labelled, numerals: list[Label]) -> Iterator[str]:
    """A part is known by its name. It has one numeral in all views, and shares it with none."""
    numbered = {site for numeral in numerals for site in numeral.sites}
    for leader in labelled.leaders:
        if leader.site and leader.site not in numbered:
            yield f"Site {leader.site.name} has no numeral."
    named = parts.numbered_names(labelled)
    by_name: dict[tuple[Name, str], str] = {}
    for site, (number, name) in named.items():
        if (other := by_name.setdefault((name, site.group), number)) != number:
            yield f"The part {name.quoted} has two numerals, {other} and {number}."
    yield from parts.shared_numbers(named.values())


def _margins(labelled: Labelled) -> Iterator[str]:
    page = labelled.drawing.page
    if not page.sized:
        yield "The drawing has no page size, so it has no margins. Give it a width and a height."
        return
    things = [(f"Label {one.name}", one.box) for one in labelled.labels[""]]
    things += [(f"The {one.name}", Box(*one.line.bounds)) for one in labelled.leaders]
    things += [
        ("The drawing", sight.extent.grown(-sight.grid.pixel))
        for sight in labelled.sights
        if sight.extent
    ]
    for name, box in things:
        inner = patent.sight(page.boxes[page.holding(box)], page.px).grown(1e-4 * labelled.size)
        for edge, margin in zip(_EDGES, patent.MARGINS):
            if getattr(inner.joined(box), edge) != getattr(inner, edge):
                yield f"{name} is in the {edge} margin of {margin} mm."
