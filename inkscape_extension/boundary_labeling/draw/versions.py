"""Adding a language to a label."""

from __future__ import annotations

import copy

from ..callouts.languages import by_precedence
from ..read.texts import LANGUAGE, versions
from ..svg.document import Element, put


def add_version(switch: Element, code: str) -> Element:
    """Add a copy of the last text, for this language."""
    last = list(versions(switch).values())[-1]
    version = duplicate(last)
    put(version, LANGUAGE, code)
    last.addnext(version)
    sort_versions(switch)
    return version


def sort_versions(switch: Element) -> None:
    """The first match wins, so pt-BR comes before pt, and the text for any language last."""
    texts = versions(switch)
    if list(texts) != (codes := sorted(texts, key=by_precedence)):
        switch.extend(texts[code] for code in codes)


def duplicate(element: Element) -> Element:
    """Return a copy that has no ids, and is not yet in the drawing."""
    twin = copy.deepcopy(element)
    twin.tail = None
    for inner in twin.iter("{*}*"):
        inner.attrib.pop("id", "")
    return twin
