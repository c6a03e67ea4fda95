"""Counting what clones expand to, and finding any that contains itself, without expanding."""

from __future__ import annotations

from typing import NamedTuple

from .. import limits
from ..errors import InputError
from .document import Document, Element, describe, tag


class _Extent(NamedTuple):
    elements: int
    characters: int
    height: int


def check_clones(document: Document) -> None:
    """Raise `InputError` if a clone contains itself, or if clones expand beyond the limits."""
    known: dict[Element, _Extent] = {}
    open_clones: set[Element] = set()

    def extent(element: Element, depth: int) -> _Extent:
        if element not in known:
            _check_depth(depth)
            parts = list(element)
            if tag(element) == "use" and (target := document.linked(element)) is not None:
                if element in open_clones:
                    raise InputError(
                        f"Clone {describe(element)} refers to itself. Delete it, or relink it."
                    )
                open_clones.add(element)
                parts = [target]
            elements, characters, height = 1, _characters(element), 1
            for part in parts:
                inner = extent(part, depth + 1)
                elements, characters = elements + inner.elements, characters + inner.characters
                height = max(height, inner.height + 1)
            known[element] = _Extent(elements, characters, height)
        return known[element]

    elements = characters = 0
    for clone in document.root.iter("{*}use"):
        expanded = extent(clone, 0)
        elements, characters = elements + expanded.elements, characters + expanded.characters
        _check_depth(expanded.height + sum(1 for _ in clone.iterancestors()))
        for count, limit, unit in (
            (elements, limits.CLONED_ELEMENTS, "elements"),
            (characters, limits.CLONED_CHARACTERS, "characters"),
        ):
            if count > limit:
                what = f"Clones such as {describe(clone)} expand to too many {unit}"
                limits.enforce(count, limit, what)


def _characters(element: Element) -> int:
    """Count the characters that are read for each clone. An embedded image's data is not."""
    attributes = sum(len(value) for name, value in element.items() if not name.endswith("href"))
    return attributes + len(element.text or "") + len(element.tail or "")


def _check_depth(depth: int) -> None:
    limits.enforce(depth, limits.NESTING, "Clones are nested too deeply", "Unlink some.")
