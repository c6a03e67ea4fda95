"""The page: its size, its user units, and Inkscape's further pages."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..phrases import quoted
from . import values
from .document import INKSCAPE, Document, Element, tag
from .plane import Box

#: What a browser gives a drawing that states no size.
_UNSIZED = (300.0, 150.0)
_SIDES = ("x", "y", "width", "height")


class Page:
    """The size and units of a drawing's page, as the root element states them."""

    def __init__(self, document: Document) -> None:
        self._root = root = document.root
        try:
            view = values.view_box(text) if (text := root.get("viewBox", "").strip()) else None
            width, height = (_absolute(root.get(name, "")) for name in ("width", "height"))
        except ValueError as error:
            raise InputError(
                f"The page (<svg>) has a bad size or viewBox: {error}. "
                "Correct it in Document Properties."
            ) from None
        #: Whether the file says how large it is.
        self.sized = bool(view or (width and height))
        #: What percentages refer to.
        self.view = view = view or Box(0, 0, width or _UNSIZED[0], height or _UNSIZED[1])
        scale = width / view.width if width else height / view.height if height else 1.0
        viewport = Box(0, 0, width or view.width * scale, height or view.height * scale)
        self.to_px = values.fit(view, viewport, root.get("preserveAspectRatio"))
        #: What is seen of the drawing, in user units.
        self.box = self.to_px.inverse().box(viewport)
        self.box = view if max(abs(a - b) for a, b in zip(view, self.box)) < 1e-9 else self.box
        #: One px, in user units.
        self.px: float = self.to_px.determinant**-0.5

    @property
    def sheets(self) -> list[tuple[Element, Box]]:
        """Inkscape's pages, in user units. Their elements measure from the first one's corner."""
        pages = list(_sheets(self._root.iterfind(f"{{*}}namedview/{INKSCAPE}page")))
        if not pages:
            # From 1.5 they are views. Other views, which zoom in, do not start with the whole page.
            pages = list(_sheets(self._root.iterfind("{*}defs/{*}view")))
            whole = Box(0, 0, self.box.width, self.box.height)
            if pages and math.dist(pages[0][1], whole) > 0.01 * whole.size:
                return []
        return [(element, box.moved(self.box.left, self.box.top)) for element, box in pages]

    @property
    def boxes(self) -> list[Box]:
        return [self.box, *(box for _, box in self.sheets[1:])]

    def holding(self, box: Box) -> int:
        """Return the index of the page that is nearest to the middle of the box."""
        distances = [page.distance(box.centre) for page in self.boxes]
        return distances.index(min(distances))

    def resized(self, box: Box) -> dict[str, str]:
        """Return the root's attributes that show this box, at the same scale and in its units."""
        attributes = {"viewBox": view_box_of(box)}
        for name, px in (
            ("width", box.width * self.to_px.a),
            ("height", box.height * self.to_px.d),
        ):
            text = self._root.get(name, "")
            if _absolute(text):
                unit = re.sub(r".*[\d.\s]", "", text.strip())
                attributes[name] = f"{px / values.length('1' + unit, em=16):.10g}{unit}"
        return attributes


def view_box_of(box: Box) -> str:
    return " ".join(f"{v + 0:.10g}" for v in (*box[:2], box.width, box.height))


def sheet_attributes(sheet: Element, box: Box) -> dict[str, str]:
    """Return the attributes that give a page this box, measured from the first page's corner."""
    text = view_box_of(box)
    return {"viewBox": text} if tag(sheet) == "view" else dict(zip(_SIDES, text.split()))


def _sheets(elements: Iterable[Element]) -> Iterator[tuple[Element, Box]]:
    for element in elements:
        with contextlib.suppress(ValueError):
            if tag(element) == "view":
                yield element, values.view_box(element.get("viewBox", ""))
            else:
                yield element, Box.sized(*(values.length(element.get(k, "0")) for k in _SIDES))


def _absolute(text: str) -> float | None:
    if text.strip() in ("", "auto") or text.strip().endswith(("%", "vw", "vh")):
        return None
    size = values.length(text, em=16)
    if size < 1e-9:
        raise ValueError(f"{quoted(text)} is not a positive length")
    return size
