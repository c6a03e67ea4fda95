"""Reading subscripts, superscripts and italics from a text."""

from __future__ import annotations

import contextlib

from ..callouts.markup import Face, Run, characters, one_line, plain, runs, tagged
from ..svg import text, values
from ..svg.document import tidy
from ..svg.tree import TEXTS, Node

__all__ = ["Face", "Run", "characters", "one_line", "plain", "read", "runs", "tagged"]


def read(node: Node, upright: bool = False) -> str:
    """What the texts in a node say, with tags.

    A text that is in italics as a whole has them by its style, unless it is to be set `upright`.
    """
    rows: list[list[Run]] = []
    for leaf in node.leaves():
        first = None
        for line in text.lines(leaf) if leaf.tag in TEXTS else ():
            if first is None or abs(line.y - first.y) >= 0.6 * max(first.size, line.size):
                first = line
                rows.append([])
            rows[-1] += [(chars, _face(span, leaf, upright)) for chars, span in line.runs]
    return tidy("\n".join(map(tagged, rows)))


def _face(span: Node, leaf: Node, upright: bool) -> Face:
    italic = _is_italic(span) and (upright or not _is_italic(leaf))
    return Face(italic, _script(span) if span.font_size < 0.95 * leaf.font_size else "")


def _is_italic(node: Node) -> bool:
    return node.style.get("font-style", "").startswith(("italic", "oblique"))


def _script(span: Node) -> str:
    """Inkscape shifts the baseline by a property, and we do by `dy`."""
    if shift := {"sub": "sub", "super": "sup"}.get(span.declared.get("baseline-shift", "")):
        return shift
    drop = 0.0
    for earlier in (span.element, *span.element.itersiblings("{*}tspan", preceding=True)):
        with contextlib.suppress(ValueError):
            drop += values.length(earlier.get("dy", "0"), em=span.font_size)
        if earlier.get("y"):
            break
    return "" if not 0.1 < abs(drop) / span.font_size < 0.8 else "sub" if drop > 0 else "sup"
