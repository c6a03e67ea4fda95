"""The rendered tree: for each element, its style, its map to the root's user units, and its parts.

Nodes are made on demand, so a large drawing costs only what is asked of it.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Container, Iterator
from functools import cached_property, lru_cache

from ..errors import InputError
from . import pathdata, values
from .clones import check_clones
from .css import Cascade, Style
from .document import Document, Element, describe, tag
from .page import Page
from .plane import IDENTITY, Box, Matrix
from .properties import FONT_SIZES, INHERITED

SHAPES = frozenset({"rect", "circle", "ellipse", "line", "polyline", "polygon", "path"})
TEXTS = frozenset({"text", "flowRoot"})
PICTURES = frozenset({"image", "foreignObject"})
GROUPS = frozenset({"g", "a", "svg", "switch"})
GRAPHICS = SHAPES | TEXTS | PICTURES | GROUPS | {"use"}

_WIDTHWISE = frozenset({"x", "cx", "x1", "x2", "rx", "dx", "width", "refX", "markerWidth"})
_HEIGHTWISE = frozenset({"y", "cy", "y1", "y2", "ry", "dy", "height", "refY", "markerHeight"})
#: Inkscape's. Browsers take 16 px.
DEFAULT_FONT_SIZE = 12.0
_RELATIVE_SIZES = ("%", "em", "ex", "ch", *FONT_SIZES)


class Drawing:
    """A document as it is drawn. After the document is changed, make a new one."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.page = Page(document)
        self.cascade = Cascade(document)
        self._nodes: dict[Element, Node] = {}
        self.segments_read = 0
        # Clones, such as a plot's markers and glyphs, draw a few paths again and again.
        self.parse_path = lru_cache(maxsize=128)(pathdata.parse)
        check_clones(document)

    def node(self, element: Element) -> Node:
        if element not in self._nodes:
            parent = element.getparent()
            self._nodes[element] = Node(
                self, element, None if parent is None else self.node(parent)
            )
        return self._nodes[element]


class Node:
    """An element where it is drawn. A cloned element has a node for each clone."""

    def __init__(
        self, drawing: Drawing, element: Element, parent: Node | None, base: Matrix | None = None
    ) -> None:
        self.drawing, self.element, self.parent, self._base = drawing, element, parent, base
        self.tag = tag(element)
        self.declared = drawing.cascade.declared(element)
        self.style: Style = parent.style if parent else {}
        if inherited := {
            k: v for k, v in self.declared.items() if k in INHERITED and v != "inherit"
        }:
            self.style = {**self.style, **inherited}
        #: Whether the element stands in the drawing itself, and not in a definition.
        self.placed: bool = parent is None or (
            self.tag in GRAPHICS
            and parent.tag in GROUPS
            and parent.placed
            and (parent.tag != "switch" or element in parent.members)
        )
        self.font_size: float = parent.font_size if parent else DEFAULT_FONT_SIZE
        #: If not, the size comes from the viewer's default, on which viewers disagree.
        self.font_size_stated: bool = parent is not None and parent.font_size_stated
        if size := inherited.get("font-size"):
            with contextlib.suppress(ValueError):
                length = FONT_SIZES.get(size, size)
                self.font_size = abs(values.length(length, self.font_size, self.font_size))
                self.font_size_stated |= not size.endswith(_RELATIVE_SIZES)

    @contextlib.contextmanager
    def reading(self, attribute: str) -> Iterator[None]:
        """Turn a parser's complaint into a message that names the object."""
        try:
            yield
        except InputError:
            raise
        except ValueError as error:
            raise self._bad(attribute, error) from None

    def _bad(self, attribute: str, error: ValueError) -> InputError:
        return InputError(
            f"Object {describe(self.element)} has a bad {attribute}: {error}. "
            "Correct it, or delete the object."
        )

    def length(self, name: str, default: float = 0.0, text: str | None = None) -> float:
        text = (self.element.get(name, "") if text is None else text).strip()
        if text in ("", "auto"):
            return default
        whole = self.whole(name) if "%" in text else 0
        try:  # This is called so often that entering `reading` each time would be slow.
            return values.length(text, whole, self.font_size)
        except ValueError as error:
            raise self._bad(name, error) from None

    def whole(self, name: str) -> float:
        """Return the length that 100% stands for in this attribute."""
        above = self.parent
        while above and above.viewport is None:
            above = above.parent
        view = above.view if above else self.drawing.page.view
        if name in _WIDTHWISE or name in _HEIGHTWISE:
            return view.width if name in _WIDTHWISE else view.height
        return math.hypot(view.width, view.height) / math.sqrt(2)

    @cached_property
    def outer(self) -> Matrix:
        """The map of the coordinates in which the element's transform is written."""
        if self._base is not None:
            return self._base
        # From the top down, as deep nesting would exhaust the stack from the bottom up.
        pending, node = [], self.parent
        while node and "inner" not in vars(node):
            pending.append(node)
            node = node.parent
        matrix = node.inner if node else IDENTITY
        for node in reversed(pending):
            matrix = node.inner
        return matrix

    @cached_property
    def matrix(self) -> Matrix:
        """The map of the coordinates in which the element's own geometry is written."""
        text = self.element.get("transform")
        if not text or self.parent is None:
            return self.outer
        with self.reading("transform"):
            matrix = self.outer @ values.transform(text)
            values.finite(max(map(abs, matrix)), text)
        return matrix

    def shift(self, dx: float, dy: float) -> None:
        """Move the element by so many of the root's units. Its nodes are then out of date."""
        step = values.written(self.outer.inverse() @ Matrix.translation(dx, dy) @ self.outer)
        self.element.set("transform", f"{step} {self.element.get('transform', '')}".strip())

    @property
    def moved_by_css(self) -> bool:
        """Whether browsers may draw it elsewhere, by a transform that Inkscape ignores."""
        return any(
            node.declared.get("transform", "none") != "none"
            or (
                "transform" in node.element.attrib
                and "transform-origin" in (*node.declared, *node.element.attrib)
            )
            for node in self.lineage()
        )

    @cached_property
    def viewport(self) -> Box | None:
        """The rectangle that a nested drawing or a symbol is fitted into."""
        if self.parent is None or self.tag not in ("svg", "symbol"):
            return None
        size = [self.length(name, self.whole(name)) for name in ("width", "height")]
        if self.parent.tag == "use":
            size = [
                self.parent.length(n, inherited) for n, inherited in zip(("width", "height"), size)
            ]
        return Box.sized(self.length("x"), self.length("y"), *size)

    @cached_property
    def view(self) -> Box:
        """What percentages refer to inside a viewport."""
        assert self.viewport is not None
        return self.view_box or Box(0, 0, self.viewport.width, self.viewport.height)

    @property
    def view_box(self) -> Box | None:
        with self.reading("viewBox"):
            return values.view_box(text) if (text := self.element.get("viewBox")) else None

    @cached_property
    def inner(self) -> Matrix:
        """The map of the children's coordinates."""
        if self.tag == "use":
            return self.matrix @ Matrix.translation(self.length("x"), self.length("y"))
        if self.viewport is None:
            return self.matrix
        if min(self.viewport.width, self.viewport.height) <= 0:
            return Matrix(0, 0, 0, 0)
        aspect = self.element.get("preserveAspectRatio")
        return self.matrix @ values.fit(self.view, self.viewport, aspect)

    @property
    def displayed(self) -> bool:
        return self.declared.get("display") != "none" and conditions_hold(self.element)

    @property
    def languages(self) -> list[str]:
        """The codes of the languages that it is for. There are none if it is for all."""
        return self.element.get("systemLanguage", "").replace(",", " ").split()

    @property
    def visible(self) -> bool:
        return self.style.get("visibility") not in ("hidden", "collapse")

    @property
    def opacity(self) -> float:
        """Its own opacity, times that of each group above it."""
        return math.prod(values.share(node.declared.get("opacity")) for node in self.lineage())

    @property
    def shown(self) -> bool:
        return self.visible and all(node.displayed for node in self.lineage())

    def lineage(self) -> Iterator[Node]:
        """Yield this node, and each one above it."""
        node: Node | None = self
        while node:
            yield node
            node = node.parent

    @cached_property
    def members(self) -> list[Element]:
        graphics = [child for child in self.element if tag(child) in GRAPHICS]
        if self.tag != "switch":
            return graphics
        # Inkscape draws no foreignObject, and exporters put plain SVG after one.
        return [c for c in graphics if tag(c) != "foreignObject" and conditions_hold(c)][:1]

    def children(self, languages: bool = False) -> Iterator[Node]:
        """Yield the drawn children. With `languages`, a switch gives all its branches."""
        if languages and self.tag == "switch":
            branches = (e for e in self.element if _is_branch(e))
            yield from (Node(self.drawing, branch, self) for branch in branches)
        elif self.tag == "use":
            target = self.drawing.document.linked(self.element)
            if target is not None and tag(target) in GRAPHICS | {"symbol"}:
                yield Node(self.drawing, target, self)
        elif self.tag in GROUPS or self.tag in ("symbol", "clipPath", "marker"):
            yield from (Node(self.drawing, member, self) for member in self.members)

    def leaves(self, without: Container[Element] = (), languages: bool = False) -> Iterator[Node]:
        """Yield the shapes, texts and pictures that this node draws, or would if it were shown."""
        for child in self.children(languages):
            chosen = self.tag == "switch" or conditions_hold(child.element)
            if chosen and child.declared.get("display") != "none" and child.element not in without:
                yield from child.leaves(without, languages)
        if self.tag in SHAPES or self.tag in TEXTS or self.tag in PICTURES:
            yield self


def _is_branch(element: Element) -> bool:
    drawn = tag(element) in GRAPHICS and tag(element) != "foreignObject"
    return drawn and not element.get("requiredExtensions")


def conditions_hold(element: Element) -> bool:
    """Languages are tested against English, so that the result is the same on every machine."""
    languages = element.get("systemLanguage")
    if languages is not None:
        return any(code.strip().split("-")[0] == "en" for code in languages.split(","))
    return not element.get("requiredExtensions")
