"""A label's languages, and the direction in which each reads."""

from __future__ import annotations

import copy

from ..callouts.languages import Wording as Wording
from ..callouts.languages import reads_leftwards as reads_leftwards
from ..callouts.languages import standard_code
from ..svg.document import Element, put, tag, tidy
from ..svg.tree import Node

LANGUAGE = "systemLanguage"
#: On a site, before a language's code.
_TRANSLATION = "data-bl-text-"


def translations(site: Element) -> Wording:
    found = {
        standard_code(name[len(_TRANSLATION) :]): tidy(value)
        for name, value in site.items()
        if name.startswith(_TRANSLATION)
    }
    return {code: found[code] for code in sorted(found) if found[code]}


def translate(site: Element, code: str, text: str) -> None:
    put(site, _TRANSLATION + code.lower(), text.replace("\n", "\u2028"))


def versions(label: Element) -> dict[str, Element]:
    """The texts of a label that is one text, or a switch of them."""
    texts = list(label) if tag(label) == "switch" else [label]
    return {text.get(LANGUAGE, ""): text for text in texts if tag(text) == "text"}


def add_version(switch: Element, code: str) -> Element:
    """A copy of the last text. The one for any language stays last, as the first match wins."""
    last = list(versions(switch).values())[-1]
    version = duplicate(last)
    put(version, LANGUAGE, code)
    (last.addprevious if code else last.addnext)(version)
    return version


def duplicate(element: Element) -> Element:
    found = copy.deepcopy(element)
    found.tail = None
    for inner in found.iter("{*}*"):
        inner.attrib.pop("id", "")
    return found


def anchor(hand: str, node: Node) -> str:
    """The text-anchor that holds a text by its left, middle or right."""
    anchors = {"left": "start", "middle": "middle", "right": "end"}
    if node.style.get("direction") == "rtl":
        anchors.update(left="end", right="start")
    return anchors[hand]


def hand(node: Node) -> str:
    """By which of its left, middle and right a text is held."""
    held = node.style.get("text-anchor", "start")
    return next((name for name in ("left", "right") if anchor(name, node) == held), "middle")
