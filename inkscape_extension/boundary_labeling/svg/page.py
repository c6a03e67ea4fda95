"""The page: its size, its user units, and Inkscape's further pages."""

from __future__ import annotations

import re

from ..errors import InputError
from . import values
from .document import INKSCAPE, Document, Element
from .plane import Box

#: What a browser gives a drawing that states no size.
_UNSIZED = (300.0, 150.0)


class Page:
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
        found = []
        for element in self._root.iterfind(f"{{*}}namedview/{INKSCAPE}page"):
            try:
                sides = [values.length(element.get(k, "0")) for k in ("x", "y", "width", "height")]
            except ValueError:
                continue
            found.append((element, Box.sized(*sides).moved(self.box.left, self.box.top)))
        return found

    @property
    def boxes(self) -> list[Box]:
        return [self.box, *(box for _, box in self.sheets[1:])]

    def holding(self, box: Box) -> int:
        """The number of the page that is nearest to the middle of the box."""
        distances = [page.distance(box.centre) for page in self.boxes]
        return distances.index(min(distances))

    def resized(self, box: Box) -> dict[str, str]:
        """The root's attributes that show this box, at the same scale and in the same units."""
        found = {"viewBox": " ".join(f"{v + 0:.10g}" for v in (*box[:2], box.width, box.height))}
        for name, px in (
            ("width", box.width * self.to_px.a),
            ("height", box.height * self.to_px.d),
        ):
            text = self._root.get(name, "")
            if _absolute(text):
                unit = re.sub(r".*[\d.\s]", "", text.strip())
                found[name] = f"{px / values.length('1' + unit, em=16):.10g}{unit}"
        return found


def _absolute(text: str) -> float | None:
    if text.strip() in ("", "auto") or text.strip().endswith(("%", "vw", "vh")):
        return None
    size = values.length(text, em=16)
    if size < 1e-9:
        raise ValueError(f"{values.quoted(text)} is not a positive length")
    return size
