"""Removing every name from a drawing but those that it shows.

A part's name hides in many places: titles, ids, classes, layer names, links, hidden texts, an
editor's private data and a photograph's captions. An id may give it away in any spelling, so all
of these go, whether or not they are seen to hold an answer. The drawing looks as it did.
"""

from __future__ import annotations

import base64
import re
from collections.abc import Callable, Collection

from lxml import etree

from ..svg import images
from ..svg.css import declarations
from ..svg.document import (
    INKSCAPE,
    SODIPODI,
    XLINK_HREF,
    XML_SPACE,
    Document,
    Element,
    classes,
    link,
    put,
    tag,
    text_of,
)
from ..svg.tree import TEXTS, Drawing
from .picture_notes import without_notes

_NOTES = ("title", "desc", "metadata", "script")
#: What a clone may draw, although it is not shown where it stands.
_STORES = ("defs", "symbol", "pattern", "marker", "clipPath", "mask", "switch")
#: Inkscape needs these to show the pages and the lines of a text.
_FOREIGN_ELEMENTS = (SODIPODI + "namedview", INKSCAPE + "page")
_FOREIGN_ATTRIBUTES = (XLINK_HREF, XML_SPACE, SODIPODI + "role", SODIPODI + "insensitive")
_NAMING_ATTRIBUTE = re.compile(r"(data-|aria-|on).*|content|name|title|alt|label|role")
_URL = re.compile(r"""(url\(\s*["']?#)([^"')\s]+)""")
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
#: The selectors of a rule, and an id or class in them.
_SELECTORS, _SELECTED = re.compile(r"[^{};]+(?=\{)"), re.compile(r"([#.])((?:[\w-]|\\.)+)")


def make_anonymous(document: Document, keep_ids: Collection[str]) -> dict[str, str]:
    """Return the new id for each of `keep_ids`. Other ids are dropped unless they are linked to."""
    sheets = list(document.root.iter("{*}style"))
    for sheet in sheets:
        sheet.text = _COMMENT.sub("", text_of(sheet))
        del sheet[:]
    css = "".join(sheet.text or "" for sheet in sheets)
    linked = _linked_ids(document.root, css)
    _remove_unseen(document, linked | set(keep_ids))

    # A style sheet may pick objects by any attribute, which then has to stay as it is.
    selected = set(re.findall(r"\[\s*([\w-]+)", css))
    wanted = [name for name in document.ids if name in linked or name in keep_ids]
    ids = {name: f"n{number}" for number, name in enumerate(wanted, 1)}
    styled = [name for kind, name in _selected_names(css) if kind == "."]
    tokens = {name: f"c{number}" for number, name in enumerate(dict.fromkeys(styled), 1)}
    tokens = {name: new for name, new in tokens.items() if not name.startswith("bl-")}
    if "id" in selected:
        ids = {name: name for name in document.ids}
    if "class" in selected:
        tokens = {name: name for e in document.root.iter(etree.Element) for name in classes(e)}

    for element in document.root.iter(etree.Element):
        _remove_naming_attributes(element, selected)
        _rename(element, ids, tokens)
        if tag(element) == "image":
            _clean_picture(element)
    for sheet in sheets:
        sheet.text = _rename_in_sheet(sheet.text or "", ids, tokens)
    document.ids = {ids[name]: element for name, element in document.ids.items() if name in ids}
    return {name: ids[name] for name in keep_ids if name in ids}


def _selected_names(css: str) -> list[tuple[str, str]]:
    """Return each id and class that a style sheet selects, after its "#" or "."."""
    selectors = [text for text in _SELECTORS.findall(css) if not text.strip().startswith("@")]
    pairs = _SELECTED.findall(" ".join(selectors))
    return [(kind, name.replace("\\", "")) for kind, name in pairs if not name[0].isdigit()]


def _linked_ids(root: Element, css: str) -> set[str]:
    names = {name for kind, name in _selected_names(css) if kind == "#"}
    for text in (css, *root.xpath("//@*[contains(., 'url(')]")):
        names.update(name for _, name in _URL.findall(text))
    links = map(link, root.iter(etree.Element))
    return names | {target[1:] for target in links if target.startswith("#")}


def _remove_unseen(document: Document, needed: set[str]) -> None:
    drawing, unseen = Drawing(document), []
    for element in document.root.iterdescendants():
        above = {tag(holder) for holder in element.iterancestors()}
        if not isinstance(element.tag, str) or tag(element) in _NOTES:
            unseen.append(element)
        elif not tag(element):
            if element.tag not in _FOREIGN_ELEMENTS and "foreignObject" not in above:
                unseen.append(element)
        elif above.isdisjoint(_STORES) and _is_hidden(drawing, element):
            ids_inside = (inner.get("id") for inner in element.iter(etree.Element))
            if needed.isdisjoint(ids_inside):
                unseen.append(element)
    for element in unseen:
        _keep_tail(element)
        document.remove(element)


def _is_hidden(drawing: Drawing, element: Element) -> bool:
    """Shapes that only a style sheet hides stay, since another theme may show them."""
    if tag(element) in TEXTS:
        node = drawing.node(element)
        return not (node.shown and node.visible)
    display = declarations(element.get("style", "")).get("display", element.get("display"))
    return display == "none" and tag(element) not in _STORES


def _keep_tail(element: Element) -> None:
    """Save the text after an element that is about to go, as it may be part of a sentence."""
    parent, before = element.getparent(), element.getprevious()
    if before is not None:
        before.tail = (before.tail or "") + (element.tail or "")
    elif parent is not None:
        parent.text = (parent.text or "") + (element.tail or "")


def _remove_naming_attributes(element: Element, selected: set[str]) -> None:
    for name in list(element.attrib):
        is_foreign = name.startswith("{") and name not in _FOREIGN_ATTRIBUTES
        is_link = tag(element) == "a" and name in ("href", XLINK_HREF)
        if is_foreign or is_link or (_NAMING_ATTRIBUTE.fullmatch(name) and name not in selected):
            del element.attrib[name]


def _rename(element: Element, ids: dict[str, str], tokens: dict[str, str]) -> None:
    put(element, "id", ids.get(element.get("id", "")))
    kept = (name if name.startswith("bl-") else tokens.get(name) for name in classes(element))
    put(element, "class", " ".join(filter(None, kept)))
    for name, value in element.items():
        if name in ("href", XLINK_HREF):
            if value.strip().startswith("#"):
                element.set(name, "#" + ids.get(value.strip()[1:], "none"))
        elif "url(" in value:
            element.set(name, _URL.sub(_relinker(ids), value))


def _relinker(ids: dict[str, str]) -> Callable[[re.Match[str]], str]:
    return lambda match: match[1] + ids.get(match[2], "none")


def _rename_in_sheet(css: str, ids: dict[str, str], tokens: dict[str, str]) -> str:
    def rename_one(match: re.Match[str]) -> str:
        kind, name = match[1], match[2].replace("\\", "")
        new = tokens.get(name, name) if kind == "." else ids.get(name, "none")
        return match[0] if new == name else kind + new

    def rename_all(match: re.Match[str]) -> str:
        return match[0] if "@" in match[0] else _SELECTED.sub(rename_one, match[0])

    return _URL.sub(_relinker(ids), _SELECTORS.sub(rename_all, css))


def _clean_picture(image: Element) -> None:
    for name in ("href", XLINK_HREF):
        target = image.get(name, "").strip()
        if (data := images.embedded(target)) and (clean := without_notes(data)) != data:
            image.set(name, f"{target.partition(',')[0]},{base64.b64encode(clean).decode()}")
