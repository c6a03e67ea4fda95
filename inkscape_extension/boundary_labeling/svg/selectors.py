"""Matching CSS selectors, in time linear in the document.

cssselect's own XPath for `a b` or `:nth-child` is quadratic or worse in libxml2. So XPath tests
only one element at a time here, and combinators and positions are worked out in Python.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import cssselect
from cssselect.parser import CombinedSelector
from lxml import etree

from .. import limits
from ..errors import InputError
from .document import Document, Element

if TYPE_CHECKING:
    from cssselect.parser import Tree  # Not in cssselect 1.1.

#: What a selector that is not understood raises.
ERRORS = (cssselect.SelectorError, etree.XPathError, RecursionError, ValueError)

_SIBLING_COUNT = re.compile(r"count\((preceding|following)-sibling::\*\)")


class _Translator(cssselect.GenericTranslator):
    """Matches tags in any namespace, so that `path` finds SVG's paths."""

    def xpath_element(self, selector: cssselect.parser.Element) -> cssselect.xpath.XPathExpr:
        path = self.xpathexpr_cls(element="*")
        if selector.element:
            path.add_condition(f"local-name() = {self.xpath_literal(selector.element)}")
        return path


class Tally:
    """Tests of a selector on an element, counted against their limit."""

    def __init__(self) -> None:
        self._tests = 0

    def spend(self, tests: int) -> None:
        self._tests += tests
        what = "The selectors need too many tests on elements"
        limits.enforce(self._tests, limits.SELECTOR_TESTS, what, "Simplify the style sheet.")


class Matcher:
    """Matches selectors in one state of a document, and remembers what it has found."""

    def __init__(self, root: Element) -> None:
        self._root, self._size = root, int(root.xpath("count(//*)"))
        self._found: dict[str, set[Element]] = {}
        self._tally = Tally()

    def matches(self, selector: Tree) -> set[Element]:
        if not isinstance(selector, CombinedSelector):
            return self._compound(selector)
        before, subjects = self.matches(selector.selector), self._compound(selector.subselector)
        self._tally.spend(len(subjects))
        step = _previous if selector.combinator in "+~" else _parent
        if selector.combinator in "+>":
            return {element for element in subjects if step(element) in before}
        # Whether an element, or one some steps on from it, is in `before`.
        leads: dict[Element | None, bool] = {None: False}
        for element in subjects if before else ():
            trail, at = [], step(element)
            while at not in leads and at not in before:
                assert at is not None
                trail.append(at)
                at = step(at)
            leads.update(dict.fromkeys([*trail, at], leads.get(at, True)))
        self._tally.spend(len(leads))
        return {element for element in subjects if leads.get(step(element))}

    def _compound(self, selector: Tree) -> set[Element]:
        path = _SIBLING_COUNT.sub(r"\1-count()", str(_Translator().xpath(selector)))
        if path not in self._found:
            # What still looks along an axis, as :has does, may go through the whole document.
            looks = len(re.findall("sibling::|descendant|ancestor", path))
            self._tally.spend(self._size * (1 + len(path) // 200) + looks * self._size**2 // 100)
            functions = {
                (None, "preceding-count"): self._counter(0),
                (None, "following-count"): self._counter(1),
            }
            elements = self._root.xpath("descendant-or-self::" + path, extensions=functions)
            self._found[path] = set(elements)
        return self._found[path]

    def _counter(self, side: int) -> Callable[..., int]:
        return lambda context: self._siblings.get(context.context_node, (0, 0))[side]

    @cached_property
    def _siblings(self) -> dict[Element, tuple[int, int]]:
        """How many siblings each element has before it, and after it."""
        counts = {}
        for parent in self._root.iter("{*}*"):
            children = list(parent.iterchildren("{*}*"))
            counts.update({e: (k, len(children) - 1 - k) for k, e in enumerate(children)})
        return counts


def _parent(element: Element) -> Element | None:
    return element.getparent()


def _previous(element: Element) -> Element | None:
    return next(element.itersiblings("{*}*", preceding=True), None)


def no_match_error(document: Document, selector: str) -> InputError:
    """Say that a selector matches nothing. A bare id or class is told how it is written."""
    name, hint = selector.strip().lstrip("#."), "Check its spelling."
    if name in document.ids and selector != f"#{name}":
        hint = f'To select by id, write "#{name}".'
    elif name and document.with_class(name) and selector != f".{name}":
        hint = f'To select by class, write ".{name}".'
    return InputError(f"The selector {selector!r} matches no object in the drawing. {hint}")


def select(document: Document, selectors: str) -> list[Element]:
    """Return the elements that match, in document order."""
    matcher = Matcher(document.root)
    try:
        parsed = cssselect.parse(selectors)
        if any(selector.pseudo_element for selector in parsed):
            raise ValueError("a pseudo-element is not an object")
        selected = {e for selector in parsed for e in matcher.matches(selector.parsed_tree)}
    except InputError:
        raise
    except ERRORS as error:
        raise InputError(
            f"{selectors!r} is not a CSS selector that can be used: {error}."
        ) from None
    return [element for element in document.root.iter() if element in selected]
