"""A copy of a drawing that is safe to show a renderer: it links to nothing outside itself."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable

from lxml import etree

from . import photographs, values
from .css import Style, declarations, inline, plainly, rules
from .document import SODIPODI, SVG, XLINK_HREF, XML_SPACE, Element, link, tag, text_of
from .links import LinkError
from .picture import Grid
from .properties import ATTRIBUTES, understood
from .tree import Drawing, Node, conditions_hold

#: An image that cannot be shown is drawn as a box in this style.
_SOLID = {"fill": "#808080", "fill-opacity": "1", "stroke": "none"}
_UNDRAWN = frozenset({"", "script", "metadata", "title", "desc", "foreignObject", "color-profile"})
_KEPT_FOREIGN_ATTRIBUTES = frozenset({XML_SPACE, SODIPODI + "role"})
#: The renderers disagree on these. Conditions are tested here, and the same on every machine.
_DROPPED_ATTRIBUTES = frozenset(
    {"href", "transform-origin", "shape-rendering", "systemLanguage", "requiredFeatures"}
)
_OUTSIDE_URL = re.compile(r"""url\s*\((?!\s*["']?#)[^)]*\)?""", re.IGNORECASE)


class Copy:
    """The drawing without the elements `hidden`, which can be restyled between two shots.

    If `pixel` is given, photographs keep only the detail that pixels of that size can show.
    """

    def __init__(
        self, drawing: Drawing, hidden: Iterable[Element] = (), pixel: float | None = None
    ) -> None:
        source, view = drawing.document.root, drawing.page.view
        root = copy.deepcopy(source)
        root.tail = None
        self._twins = dict(zip(source.iter(etree.Element), root.iter(etree.Element)))
        self._styles: dict[Element, str] = {}
        #: The images that are drawn as solid boxes, each with the cause and the way out.
        self.boxed: dict[Element, str] = {}
        etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
        for original, twin in self._twins.items():
            _unlink(twin)
            if tag(twin) == "image":
                self._show_picture(drawing.node(original), twin, pixel)
        etree.strip_elements(root, "undrawn", with_tail=False)
        # The root becomes a viewport at one to one, so that percentages keep their meaning.
        sides = dict(zip(("x", "y", "width", "height"), (*view[:2], view.width, view.height)))
        root.attrib.update({name: repr(float(side)) for name, side in sides.items()})
        root.set("viewBox", " ".join(root.get(name, "") for name in sides))
        root.attrib.pop("transform", "")
        self._top = etree.Element(f"{{{SVG}}}svg", nsmap={None: SVG}, style="opacity:1")
        self._top.append(root)
        self.definitions = etree.SubElement(self._top, f"{{{SVG}}}defs")
        self.restyle(source, {"overflow": "visible"})
        for element in hidden:
            self.restyle(element, {"display": "none"})

    def _show_picture(self, image: Node, twin: Element, pixel: float | None) -> None:
        try:
            photographs.embed(image, twin, pixel)
        except LinkError as error:
            self.boxed[image.element] = str(error)
            twin.tag = f"{{{SVG}}}rect"
            twin.set("style", _overridden(twin.get("style", ""), _SOLID))

    def restyle(self, element: Element, style: Style) -> None:
        """Override the style of an element's copy, in place of any earlier override."""
        twin = self._twins[element]
        original = self._styles.setdefault(twin, twin.get("style", ""))
        twin.set("style", _overridden(original, style))

    def show_only(self, leaves: Iterable[Node]) -> None:
        """Hide all but these leaves, and the groups that hold them."""
        lineages = [list(leaf.lineage()) for leaf in leaves]
        kept = {node.element for lineage in lineages for node in lineage}
        holders = {node.element: node for lineage in lineages for node in lineage[1:]}
        for holder in holders.values():
            for member in holder.members:
                if member not in kept:
                    self.restyle(member, {"display": "none"})

    def shot(self, grid: Grid) -> bytes:
        """Return an SVG file whose page is the grid, pixel for pixel."""
        box = grid.box
        self._top.set("viewBox", " ".join(map(str, (*box[:2], box.width, box.height))))
        self._top.attrib.update({"width": str(grid.columns), "height": str(grid.rows)})
        return etree.tostring(self._top, encoding="UTF-8")


def _overridden(original: str, style: Style) -> str:
    return inline({**declarations(original), **style})


def _unlink(element: Element) -> None:
    """Drop links to other files, and what Inkscape ignores, so that resvg draws the same."""
    name = tag(element)
    is_drawn = name not in _UNDRAWN and conditions_hold(element)
    element.tag = f"{{{SVG}}}{name}" if is_drawn else "undrawn"
    if name == "style":
        sheet = rules(text_of(element))
        element.text = _without_outside_links(
            "".join(f"{head}{{{plainly(body)}}}" for head, body in sheet)
        )
    target = link(element)
    for key, value in element.items():
        if not _is_heeded(key, value):
            del element.attrib[key]
        elif key in ("style", "font-family") or "(" in value:
            element.set(key, _without_outside_links(plainly(value) if key == "style" else value))
    if name == "symbol":
        element.set("style", _overridden(element.get("style", ""), {"overflow": "visible"}))
    if target.startswith("#") and name not in ("image", "feImage"):
        element.set(XLINK_HREF, target)


def _is_heeded(key: str, value: str) -> bool:
    if key in ATTRIBUTES:
        return understood(key, value.strip()) is not None
    if key == "transform":
        return not values.is_css(value)
    return key in _KEPT_FOREIGN_ATTRIBUTES if key[0] == "{" else key not in _DROPPED_ATTRIBUTES


def _without_outside_links(css: str) -> str:
    """Drop outside links from CSS, and escapes too, which could spell `url` in other letters."""
    return _OUTSIDE_URL.sub("none", re.sub(r"[\\@]", "", css).replace('"', "'"))
