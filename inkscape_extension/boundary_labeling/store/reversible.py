"""Changes to the user's own objects that the next run, or removal, takes back.

Each changed element records its attributes before and after. What the user has changed since is
theirs, and stays.
"""

from __future__ import annotations

import contextlib
import json

from ..callouts import colors
from ..svg import values
from ..svg.css import declarations, set_property
from ..svg.document import Element, put

_WAS = "data-bl-was"


def is_changed(element: Element) -> bool:
    """Return whether the element has changes of ours that are still to be taken back."""
    return _WAS in element.attrib


def original_value(element: Element, name: str) -> str:
    """Return what an attribute will be once our change to it is taken back."""
    now = element.get(name, "")
    before, after = _record(element).get(name, (now, now))
    return before if now == after else now


def set_attribute(element: Element, name: str, value: str | None) -> None:
    before = element.get(name, "")
    put(element, name, value)
    _note(element, name, before)


def set_style(element: Element, style: dict[str, str]) -> None:
    """An empty value drops the property."""
    before = element.get("style", "")
    for name, value in style.items():
        if value or name in declarations(before):
            set_property(element, name, value or None)
    _note(element, "style", before)


def _note(element: Element, name: str, before: str) -> None:
    if (after := element.get(name, "")) != before:
        record = _record(element)
        record[name] = record.get(name, (before, ""))[0], after
        element.set(_WAS, json.dumps(record, separators=(",", ":")))


def _record(element: Element) -> dict[str, tuple[str, str]]:
    try:
        stored = json.loads(element.get(_WAS, "{}"))
        return {name: (str(a), str(b)) for name, (a, b) in stored.items()}
    except (ValueError, TypeError, AttributeError):
        return {}


def restore(label: Element) -> None:
    for element in label.iter("{*}*"):
        for name, (before, after) in _record(element).items():
            now = element.get(name, "")
            with contextlib.suppress(ValueError):
                if now == after:
                    put(element, name, before)
                elif name == "style":
                    _restore_properties(element, declarations(before), declarations(after))
                elif name in ("x", "y"):
                    # Inkscape moves a text by its coordinates, and that move is the user's.
                    place = float(now) - float(after) + float(before or 0)
                    element.set(name, f"{place:.8g}")
        element.attrib.pop(_WAS, "")


def _restore_properties(element: Element, before: dict[str, str], after: dict[str, str]) -> None:
    now = declarations(element.get("style", ""))
    for name in {**before, **after}:
        ours = after.get(name, "")
        if ours != before.get(name, "") and same_value(now.get(name, element.get(name, "")), ours):
            if name not in now:  # Optimized SVG turns styles into attributes.
                element.attrib.pop(name, "")
            set_property(element, name, before.get(name))


def same_value(one: str, other: str) -> bool:
    """Editors round numbers and respell colours and font names, which is no edit."""
    with contextlib.suppress(ValueError):
        first, second = values.length(one), values.length(other)
        return abs(first - second) <= 1e-3 * abs(second)
    one, other = (value.replace("'", "").replace('"', "") for value in (one, other))
    return colors.normal(one) == colors.normal(other)
