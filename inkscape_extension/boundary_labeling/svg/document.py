"""An SVG document as XML: tags, classes, ids, names and links."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import Any

from lxml import etree

from ..errors import InputError
from ..phrases import quoted
from .parsing import parse
from .values import NUMBER

Element = etree._Element

SVG = "http://www.w3.org/2000/svg"
NAMESPACES = {
    "inkscape": "http://www.inkscape.org/namespaces/inkscape",
    "sodipodi": "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd",
}
INKSCAPE, SODIPODI = (f"{{{uri}}}" for uri in NAMESPACES.values())
#: How the ids begin that are given to labels which an edit has put together.
CAPTION = "bl-caption-"
XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"

_URL = re.compile(r"""url\(\s*["']?#([^"')\s]+)""")
_POSITION_ATTRIBUTES = ("x", "y", "cx", "cy", "x1", "y1", "d", "points")


class Document:
    """A parsed file. `ids` gives the first element that has each id."""

    def __init__(self, data: bytes) -> None:
        self.tree = parse(data)
        self.root = self.tree.getroot()
        if tag(self.root) != "svg":
            name = etree.QName(self.root).localname
            raise InputError(f"The file is not SVG: its root element is <{name}>.")
        self._prefix = self.root.tag[: -len("svg")]  # type: ignore[index]
        self.ids: dict[str, Element] = {}
        for element in self.root.xpath("//*[@id]"):
            self.ids.setdefault(element.get("id"), element)

    def to_bytes(self) -> bytes:
        return etree.tostring(self.tree, encoding="UTF-8", xml_declaration=True) + b"\n"

    def make(self, name: str, attributes: dict[str, str], parent: Element | None = None) -> Element:
        """Make the last child of `parent`, or with no parent, an element that can be a layer."""
        if parent is None:
            namespaces: dict[Any, str] = {**NAMESPACES, **({None: SVG} if self._prefix else {})}
            element = etree.Element(f"{self._prefix!s}{name}", attributes, nsmap=namespaces)
        else:
            element = etree.SubElement(parent, f"{self._prefix!s}{name}", attributes)
        if "id" in attributes:
            self.ids[attributes["id"]] = element
        return element

    def free_id(self, wish: str) -> str:
        return wish if wish not in self.ids else next(self.free_ids(f"{wish}-"))

    def free_ids(self, stem: str) -> Iterator[str]:
        return (name for k in count(1) if (name := f"{stem}{k}") not in self.ids)

    def identify(self, element: Element, free: Iterator[str]) -> str:
        """Return the element's id. It gets the next free one if it has none, or another's."""
        name = element.get("id", "")
        if not name or self.ids.setdefault(name, element) is not element:
            element.set("id", name := next(free))
            self.ids[name] = element
        return name

    def remove(self, element: Element) -> None:
        for inner in element.iter(etree.Element):
            if self.ids.get(name := inner.get("id", "")) is inner:
                del self.ids[name]
        detach(element)

    def linked(self, element: Element) -> Element | None:
        """Return what an href points to. Links to other files are never followed."""
        target = link(element)
        return self.ids.get(target[1:]) if target.startswith("#") else None

    def referenced(self, value: str | None) -> Element | None:
        """Return what a value such as `url(#id)` points to."""
        match = _URL.search(value or "")
        return self.ids.get(match[1]) if match else None

    def with_class(self, token: str) -> list[Element]:
        candidates = self.root.xpath("//*[contains(@class, $token)]", token=token)
        return [element for element in candidates if token in classes(element)]


def tag(element: Element) -> str:
    """Return the name of an SVG element. It is empty for comments and other vocabularies."""
    name = element.tag
    return _local_name(name) if isinstance(name, str) else ""


@lru_cache(maxsize=256)
def _local_name(name: str) -> str:
    return name[len(SVG) + 2 :] if name.startswith(f"{{{SVG}}}") else "" if "{" in name else name


def link(element: Element) -> str:
    return (element.get("href") or element.get(XLINK_HREF) or "").strip()


def classes(element: Element) -> list[str]:
    return element.get("class", "").split()


def text_of(element: Element) -> str:
    """Return all the text inside an element, without that of comments."""
    return str(element.xpath("string()"))


def add_class(element: Element, *tokens: str) -> None:
    if new := [token for token in tokens if token not in classes(element)]:
        element.set("class", " ".join([*classes(element), *new]))


def remove_class(element: Element, *tokens: str) -> None:
    kept = [token for token in classes(element) if token not in tokens]
    if kept != classes(element):
        put(element, "class", " ".join(kept))


def put(element: Element, name: str, value: str | None) -> None:
    """Set an attribute, or drop it if the value is empty."""
    if value:
        element.set(name, value)
    else:
        element.attrib.pop(name, "")


def detach(element: Element) -> None:
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def is_layer(element: Element) -> bool:
    return element.get(INKSCAPE + "groupmode") == "layer"


def title_of(element: Element) -> Element | None:
    return next((child for child in element if tag(child) == "title"), None)


def own_name(element: Element) -> str:
    """Return the element's title, or else its name in Inkscape. Line breaks are kept."""
    title = title_of(element)
    text = text_of(title) if title is not None else ""
    return tidy(text) or tidy(element.get(INKSCAPE + "label", ""))


def tidy(text: str) -> str:
    """Drop empty lines and spare spaces."""
    lines = (re.sub(r"[ \t]+", " ", line).strip() for line in text.splitlines())
    return "\n".join(filter(None, lines))


def describe(element: Element, name: str = "") -> str:
    """Return what messages call an element, such as 'Valve' (circle12)."""
    known = element
    if element.get("id", "").startswith(CAPTION):  # The user knows it by its first text.
        known = next(element.iter("{*}text"), element)
    where = known.get("id") or _whereabouts(known)
    name = name or own_name(element)
    if not name and not known.get("id") and tag(known) in ("text", "flowRoot"):
        name = " ".join(known.xpath(".//text()"))
    name = " ".join(name.split())
    return f"{quoted(name)} ({where})" if name else where


def _whereabouts(element: Element) -> str:
    """Say where an element with no id is: by its line, or by its position if it shares that."""
    line = element.sourceline
    neighbours = element.getparent(), element.getprevious(), element.getnext()
    if not line or any(other is not None and other.sourceline == line for other in neighbours):
        for inner in element.iter(etree.Element):
            written = " ".join(inner.get(name, "")[:60] for name in _POSITION_ATTRIBUTES)
            if len(numbers := re.findall(NUMBER, written)) >= 2:
                return f"<{tag(element)}> at {float(numbers[0]):g}, {float(numbers[1]):g}"
    return f"<{tag(element)}> on line {line}" if line else f"<{tag(element)}>"
