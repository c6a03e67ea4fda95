"""Adding a language to a label."""

from __future__ import annotations

import copy

from ..read.texts import LANGUAGE, versions
from ..svg.document import Element, put


def add_version(switch: Element, code: str) -> Element:
    """Add a copy of the last text. The one for any language stays last, as the first match wins."""
    last = list(versions(switch).values())[-1]
    version = duplicate(last)
    put(version, LANGUAGE, code)
    (last.addprevious if code else last.addnext)(version)
    return version


def duplicate(element: Element) -> Element:
    """Return a copy that has no ids, and is not yet in the drawing."""
    twin = copy.deepcopy(element)
    twin.tail = None
    for inner in twin.iter("{*}*"):
        inner.attrib.pop("id", "")
    return twin
