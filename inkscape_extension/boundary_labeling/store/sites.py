"""What a site states about itself: its words in each language, its quantity and its colour."""

from __future__ import annotations

from ..callouts import colors
from ..callouts.languages import standard_code
from ..svg.document import Element, classes, own_name, put, tidy, title_of
from ..svg.tree import Node
from . import marks

#: The name of an attribute that holds a translation begins with this, and ends with the code.
_TRANSLATION = "data-bl-text-"
#: The quantity of the site's whole part, such as 8, or words such as "2 m".
_QUANTITY = "data-bl-quantity"


def name_of(site: Element) -> str:
    """Return what a site says of itself. A label that the user has retyped outranks it."""
    return marks.stored_text(site) or own_name(site)


def rename(site: Element, words: str) -> None:
    """Our own dots keep their text in their title. The title of the user's object is left alone."""
    title = title_of(site)
    if marks.POINT in classes(site) and title is not None:
        title.text = words
    else:
        marks.store_text(site, words)


def translations(site: Element) -> dict[str, str]:
    """Return the site's name in other languages, by codes such as `de` and `pt-BR`."""
    by_code = {
        standard_code(name[len(_TRANSLATION) :]): tidy(value)
        for name, value in site.items()
        if name.startswith(_TRANSLATION)
    }
    return {code: by_code[code] for code in sorted(by_code) if by_code[code]}


def wording(site: Element) -> dict[str, str]:
    """Return the site's name by language. The empty code is for readers of any other language."""
    return {**translations(site), "": name_of(site)}


def reword(site: Element, words_by_code: dict[str, str]) -> None:
    """Give the site these words. Its other languages stay as they are."""
    for code, words in words_by_code.items():
        if code:
            put(site, _TRANSLATION + code.lower(), words.replace("\n", "\u2028"))
        else:
            rename(site, words)


def quantity(site: Element) -> str:
    """Return the quantity as the user wrote it, or nothing if the sites are to be counted."""
    return site.get(_QUANTITY, "")


def write_quantity(site: Element, words: str) -> None:
    put(site, _QUANTITY, words)


def site_color(site: Node) -> str | None:
    """Return the site's fill, or its stroke if the fill is white or none."""
    for leaf in site.leaves():
        for paint in (leaf.style.get("fill", "black"), leaf.style.get("stroke", "none")):
            paint = leaf.style.get("color", "black") if paint == "currentColor" else paint
            if colors.is_color(paint) and colors.normal(paint) != "#ffffff":
                return paint
    return None
