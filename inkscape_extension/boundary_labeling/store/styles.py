"""The style of what we draw: what we gave it, and what the user has changed since."""

from __future__ import annotations

from ..svg.css import Style, declarations, inline
from ..svg.document import Element
from .reversible import same_value

#: The style that an element was given. The user's changes are what differs from it.
GIVEN_STYLE = "data-bl-style"
#: These follow from where a label stands, so they are never the user's.
PLACING = ("text-anchor", "text-align")
#: Inkscape writes these out whenever it restyles an object. They change nothing.
_DEFAULTS = {
    "stroke-opacity": "1",
    "stroke-dasharray": "none",
    "stroke-dashoffset": "0",
    "stroke-miterlimit": "4",
    "fill-opacity": "1",
    "opacity": "1",
    "display": "inline",
}


def given_style(element: Element) -> Style:
    return declarations(element.get(GIVEN_STYLE, ""))


def own_style(element: Element) -> Style:
    """Return the declarations that differ from those that the element was given."""
    given, style = given_style(element), declarations(element.get("style", ""))
    for name in given:
        attribute = element.get(name)
        if attribute and (name not in style or same_value(style[name], given[name])):
            style[name] = attribute
    return {
        name: value
        for name, value in style.items()
        if name not in PLACING and not same_value(value, given.get(name, ""))
    }


def edited_style(element: Element) -> Style:
    """Return `own_style`, without the defaults that an editor writes out."""
    given = given_style(element)
    return {
        name: value
        for name, value in own_style(element).items()
        if name in given or not same_value(value, _DEFAULTS.get(name, ""))
    }


def restyle(text: Element, style: Style) -> None:
    """Give the text this style, but for the user's changes."""
    own, now = own_style(text), declarations(text.get("style", ""))
    for name in given_style(text).keys() - own.keys():
        text.attrib.pop(name, "")
    placing = {name: now[name] for name in PLACING if name in now}
    text.set("style", inline({**style, **own, **placing}))
    text.set(GIVEN_STYLE, inline(style))


def add_style(text: Element, style: Style) -> None:
    restyle(text, {**given_style(text), **style})
