"""Declarations, style sheets and the cascade."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import cssselect

from ..errors import LimitError
from .document import Document, Element, classes, put, tag, text_of
from .properties import ATTRIBUTES, understood
from .selectors import ERRORS, Matcher, Tally

Style = dict[str, str]

_TOKEN = re.compile(r"""/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'|[^{};()/"']+|.""", re.DOTALL)
_IMPORTANT = re.compile(r"!\s*important\s*$", re.IGNORECASE)
_SIMPLE = re.compile(r"([a-zA-Z][\w-]*|\*)?(?:([.#])([\w-]+))?")
_FONT_SIZE = re.compile(r"(?<!\S)([\d.]{1,20}(?:[a-z]{2,3}|%))(?:\s*/\s*(\S+))?\s+(\S.*)")


def _tokens(text: str) -> Iterator[str]:
    return (match[0] for match in _TOKEN.finditer(text) if not match[0].startswith("/*"))


def declarations(text: str) -> Style:
    """Parse a style attribute. Values keep their !important, and invalid ones replace nothing."""
    style: Style = {}
    for name, value in _pairs(text):
        if name not in style or understood(name, _IMPORTANT.sub("", value).strip()):
            style[name] = value
    return style


def _pairs(text: str) -> list[tuple[str, str]]:
    parts = text.split(";")
    if re.search(r"""["'(/]""", text):
        pieces: list[list[str]] = [[]]
        depth = 0
        for token in _tokens(text):
            depth = max(0, depth + (token == "(") - (token == ")"))
            if token == ";" and not depth:
                pieces.append([])
            else:
                pieces[-1].append(token)
        parts = ["".join(piece) for piece in pieces]
    pairs = (part.partition(":") for part in parts)
    return [(name.strip().lower(), value.strip()) for name, _, value in pairs if value.strip()]


def inline(style: Style) -> str:
    return ";".join(f"{name}:{value}" for name, value in style.items())


def set_property(element: Element, name: str, value: str | None) -> None:
    """Change one property of the style attribute. The rest keep their text."""
    others = re.sub(rf"(^|;)\s*{name}\s*:[^;]*", "", element.get("style", "")).lstrip(";")
    put(element, "style", ";".join(filter(None, [others, value and f"{name}:{value}"])))


def rules(text: str) -> Iterator[tuple[str, str]]:
    """Yield each rule's selectors and declarations. At-rules are skipped, as in Inkscape."""
    head: list[str] = []
    body: list[str] = []
    depth = 0
    for token in _tokens(text.replace("<!--", "").replace("-->", "")):
        if token == "}" and depth == 1:
            if not (selectors := "".join(head).strip()).startswith("@"):
                yield selectors, "".join(body)
            head, body = [], []
        elif depth:
            body.append(token)
        elif token == ";":
            head = []
        elif token not in "{}":
            head.append(token)
        depth = max(0, depth + (token == "{") - (token == "}"))


@lru_cache(maxsize=4096)
def _expanded(text: str) -> tuple[Style, Style]:
    """Return the normal and the important declarations, with shorthands spelt out."""
    layers: tuple[Style, Style] = ({}, {})
    for name, raw in _pairs(text):
        value, important = _IMPORTANT.subn("", raw)
        style, value = layers[important], value.strip()
        if name == "marker":
            style.update({f"marker-{place}": value for place in ("start", "mid", "end")})
        elif name == "font" and (match := _FONT_SIZE.search(value)):
            words = value[: match.start()].split()
            style["font-size"], style["font-family"] = match[1], match[3]
            style["line-height"] = match[2] or "normal"
            style["font-style"] = "italic" if "italic" in words else "normal"
            weights = [word for word in words if word == "bold" or word.isdigit()]
            style["font-weight"] = weights[0] if weights else "normal"
        elif known := understood(name, value):
            style[name] = known
    return layers


@lru_cache(maxsize=4096)
def plainly(text: str) -> str:
    """Return the declarations that Inkscape heeds, with no comments or shorthands."""
    return ";".join(
        f"{name}:{value}{suffix}"
        for layer, suffix in zip(_expanded(text), ("", " !important"))
        for name, value in layer.items()
        if not name.startswith(("transform", "shape-rendering", "-"))
    )


#: Specificity, place in the sheet, and declarations.
_Rule = tuple[tuple[int, int, int], int, str]


class Cascade:
    """Most selectors are one tag, class or id. Those are looked up; the rest search the tree."""

    def __init__(self, document: Document) -> None:
        self._simple: dict[tuple[str, str], list[_Rule]] = defaultdict(list)
        self._searched: list[tuple[cssselect.parser.Tree, _Rule]] = []
        sheets = [text_of(sheet) for sheet in document.root.iter("{*}style")]
        all_rules = [rule for sheet in sheets for rule in rules(sheet)]
        for place, (selectors, body) in enumerate(all_rules):
            matches = [_SIMPLE.fullmatch(part.strip()) for part in selectors.split(",")]
            if all(matches):
                for match in filter(None, matches):
                    name, kind = (match[1] or "").strip("*"), match[2] or ""
                    weight = (int(kind == "#"), int(kind == "."), int(bool(name)))
                    if match[0]:
                        self._simple[name, kind + (match[3] or "")].append((weight, place, body))
            else:
                self._add_searched(selectors, place, body)
        self._tally = Tally()
        self._matched = self._search(document.root) if self._searched else {}

    def _add_searched(self, selectors: str, place: int, body: str) -> None:
        try:
            for selector in cssselect.parse(selectors):
                if selector.pseudo_element is None:
                    rule = selector.specificity(), place, body
                    self._searched.append((selector.parsed_tree, rule))
        except ERRORS:
            pass  # As in a browser, a rule that is not understood is dropped.

    def _search(self, root: Element) -> dict[Element, list[_Rule]]:
        """Return, for each element, the rules with complex selectors that match it."""
        matched: dict[Element, list[_Rule]] = defaultdict(list)
        matcher = Matcher(root)
        for selector, rule in self._searched:
            try:
                elements = matcher.matches(selector)
            except LimitError:
                raise
            except ERRORS:
                continue
            self._tally.spend(len(elements))
            for element in elements:
                matched[element].append(rule)
        return matched

    def declared(self, element: Element) -> Style:
        """Return what is said of this element itself, before inheritance."""
        # Other attributes are not even read, as a path's data or a photograph may be very long.
        names = [name for name in element.attrib if name in ATTRIBUTES]
        style = {n: known for n in names if (known := understood(n, element.get(n, "").strip()))}
        return {**style, **_merged([*self._bodies(element), element.get("style", "")])}

    def font_shield(self, element: Element, own: bool = True) -> Style:
        """Return what an element's style must begin with, if a sheet gives it a `font`.

        Inkscape lets that beat the element's own size, unless it has a shorthand too. This one
        changes nothing, as what it resets is said again: by the sheets, and by its `own` style.
        """
        bodies = self._bodies(element)
        if not any("font" in declarations(body) for body in bodies):
            return {}
        style = _merged([*bodies, element.get("style", "") * own])
        parts = {k: v for k, v in style.items() if k.startswith(("font-", "line-height"))}
        return {"font": "inherit", **parts}

    def _bodies(self, element: Element) -> list[str]:
        """Return the declarations of each rule that matches the element, weakest first."""
        matching = list(self._matched.get(element, ()))
        if self._simple:
            keys = ["", "#" + element.get("id", ""), *("." + c for c in classes(element))]
            for name in {"", tag(element)}:
                matching += [rule for key in keys for rule in self._simple.get((name, key), ())]
            self._tally.spend(len(matching))
        return [body for *_, body in sorted(matching)]


def _merged(bodies: list[str]) -> Style:
    style: Style = {}
    for importance in (0, 1):
        for body in bodies:
            style.update(_expanded(body)[importance])
    return style
