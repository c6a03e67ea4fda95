"""Enlarging the page to hold the labels.

The artwork is never moved: the viewBox grows round it. The output layer records each attribute
before and after, so that the next run starts from the page that the user made.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from ..callouts.colors import Color, to_hex
from ..store import marks
from ..store import page as records
from ..store.page import LENGTHS, PageChange, WrittenOut, page_elements
from ..svg.document import SODIPODI, Document, Element, describe, tag
from ..svg.page import sheet_attributes
from ..svg.paper import page_color
from ..svg.plane import Box
from ..svg.tree import GRAPHICS, Drawing
from ..svg.values import NUMBER

__all__ = ["grow_page", "pages_before_growth", "restore_page"]
pages_before_growth, restore_page = records.pages_before_growth, records.restore_page
_FIXED_UNITS = ("px", "mm", "cm", "in", "pt", "pc")
#: The elements that may depend on the page's size. Lengths are asked for by name, since reading
#: every attribute would copy the bytes of each embedded image.
_IN_PERCENT = "descendant::*[local-name() = 'svg' or ({})[contains(., '%')]]".format(
    " | ".join(f"@{name}" for name in LENGTHS)
)


def grow_page(
    drawing: Drawing, needs: list[Box], layer: Element, papers: Mapping[int, Color] | None = None
) -> list[str]:
    """Make each page cover the boxes that are nearest to it. Returns warnings.

    `papers` has the colour that each page, by its number, is to have in its new margin.
    """
    page, document = drawing.page, drawing.document
    before = page.boxes
    boxes = list(before) if page.sized else needs[:1]
    for need in needs:
        number = page.holding(need) if page.sized else 0
        boxes[number] = boxes[number].joined(_round_outwards(need))
    if boxes == before and page.sized:
        return []
    first, elements = boxes[0], page_elements(document)
    changes = {
        number: sheet_attributes(sheet, box.moved(-first.left, -first.top))
        for number, (sheet, box) in enumerate(zip(elements[1:], boxes), 1)
    }
    warnings = []
    if first != page.box:
        warnings = _fix_percentages(drawing)
        records.state_view_box(document)
        neutral = {}
        if _is_from_inkscape(document):
            neutral = _state_size(drawing)
            records.move_guides(document, page.box, first)
            records.note_moved_guides(layer)
        changes = {0: {**page.resized(first), **neutral}, **changes}
    made = []
    for number, attributes in changes.items():
        for name, value in attributes.items():
            made.append(PageChange(number, name, elements[number].get(name, ""), value))
            elements[number].set(name, value)
    records.write_changes(layer, made)
    for number, color in sorted((papers or {}).items()) if page.sized else ():
        if boxes[number] != before[number] and color != page_color(drawing):
            _add_margin(document, before[number], boxes[number], color)
    return warnings


def _is_from_inkscape(document: Document) -> bool:
    return document.root.find("{*}namedview") is not None


def _state_size(drawing: Drawing) -> dict[str, str]:
    """Supply a width or height that the root leaves out, without changing its meaning.

    An Inkscape window works out a missing size once, and would then fit the larger viewBox into it.
    A fixed size is written at once, to grow with the page. A relative one is returned.
    """
    root, page = drawing.document.root, drawing.page
    sizes = {name: root.get(name, "").strip() for name in ("width", "height")}
    missing = [name for name in sizes if not sizes[name]]
    if not any(size[-1:].isdigit() or size.endswith(_FIXED_UNITS) for size in sizes.values()):
        return dict.fromkeys(missing, "100%")
    in_px = {"width": page.box.width * page.to_px.a, "height": page.box.height * page.to_px.d}
    for name in missing if page.sized else ():
        root.set(name, f"{in_px[name]:.10g}")
    return {}


def _add_margin(document: Document, old: Box, new: Box, color: Color) -> None:
    """Paint the new margin. It is tucked under the old paper, so that no seam shows."""
    rings = (new, old.grown(-0.004 * old.size))
    path = " ".join(
        "M {:.9g},{:.9g} H {:.9g} V {:.9g} H {:.9g} Z".format(*b, b.left) for b in rings
    )
    attributes = {
        "class": f"{marks.PAPER} {marks.DRAWN}",
        "d": path,
        "style": f"fill:{to_hex(color)};fill-rule:evenodd;stroke:none",
        SODIPODI + "insensitive": "true",
    }
    lowest = next(child for child in document.root if tag(child) in GRAPHICS)
    lowest.addprevious(document.make("path", attributes))


def _round_outwards(box: Box) -> Box:
    step = 10.0 ** math.floor(math.log10(box.size) - 2)
    low = (round(math.floor(value / step) * step, 12) for value in box[:2])
    return Box(*low, *(round(math.ceil(value / step) * step, 12) for value in box[2:]))


def _fix_percentages(drawing: Drawing) -> list[str]:
    """A length in percent of the page would move when the page grows, so it is written out."""
    root, fixed = drawing.document.root, []
    for element in root.xpath(_IN_PERCENT):
        in_user_space = element.get("gradientUnits") == "userSpaceOnUse"
        if not (tag(element) in GRAPHICS or tag(element) == "tspan" or in_user_space):
            continue
        above = list(element.iterancestors())[:-1]
        if {"svg", "symbol", "pattern", "marker"} & set(map(tag, above)):
            continue
        # Exporters give a foreignObject the whole page, and place its HTML by margins.
        if marks.inherits(element, marks.OUTPUT) or tag(element) == "foreignObject":
            continue
        lengths = {name: element.get(name, "").strip() for name in LENGTHS}
        if tag(element) == "svg":
            lengths.update({name: "100%" for name in ("width", "height") if not lengths[name]})
        entries = []
        for name, text in lengths.items():
            if re.fullmatch(NUMBER + "%", text):
                after = f"{drawing.node(element).length(name, text=text):.10g}"
                entries.append(WrittenOut(name, element.get(name, "").strip(), after))
                element.set(name, after)
        if entries:
            records.write_percentages(element, entries)
            fixed.append(element)
    return [
        "The page grew, so lengths in percent were written out in user units, to keep "
        f"{describe(element)} and its like in place. To leave them, keep the page."
        for element in fixed[:1]
    ]
