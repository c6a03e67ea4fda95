"""Format 1 stored no options, so they are read off what it drew."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterator

from bl_engine import SIDES, Leader
from bl_engine.model import Side

from ..callouts import colors
from ..options import Options
from ..svg import text, values
from ..svg.css import declarations, inline
from ..svg.document import Element, add_class, classes, own_name, tag
from ..svg.paint import color_of
from ..svg.plane import Box
from ..svg.tree import TEXTS, Drawing
from . import marks
from .leaders import traces
from .sites import site_color
from .styles import GIVEN_STYLE

_DEFAULT = Options()
#: Format 1 drew its lines this many to the em.
_LINES_TO_THE_EM = 17

Found = Iterator[tuple[str, str]]


def options_shown(drawing: Drawing, layer: Element) -> dict[str, str]:
    """As they would be stored. Those at their defaults are left out, but for the lines' colour."""
    found = {"place": "frame", "labels": layer.get("data-bl-labels", "text")}
    for part in (_sides, _numbers, _type, _wrapping, _lines, _extras):
        with contextlib.suppress(ValueError, KeyError):  # What was edited past reading is lost.
            found.update(part(drawing, layer))
    return {k: v for k, v in found.items() if k == "color" or v != str(getattr(_DEFAULT, k))}


def leaders_shown(drawing: Drawing) -> dict[str, Leader]:
    """The two ends and the side of each leader to a generated port, by its site's id."""
    return {
        trace.site: Leader(0, -1, side, (trace.start, trace.end))
        for trace in traces(drawing)
        for side in SIDES
        if trace.port.startswith(f"auto-{side}-")
    }


def _inside(layer: Element, token: str) -> list[Element]:
    return [element for element in layer.iter("{*}*") if token in classes(element)]


def _generated(layer: Element) -> list[Element]:
    return [element for element in layer.iter("{*}text") if GIVEN_STYLE in element.attrib]


def _sides(drawing: Drawing, layer: Element) -> Found:
    document = drawing.document
    labels = document.with_class(marks.LABEL)
    pinned = {label.get(marks.SITE_ID) for label in labels if marks.PINNED in classes(label)}
    free = [
        leader
        for name, leader in leaders_shown(drawing).items()
        if name not in pinned
        and (site := document.ids.get(name)) is not None
        and not any(marks.inherits(site, held) for held in marks.HELD.values())
    ]
    used = {leader.side for leader in free}
    frames = layer.xpath(".//@data-bl-frame")
    if len(used) == 1 and len(frames) == 1:
        used |= _idle_opposite(min(used), free, Box.sized(*values.numbers(frames[0])[:4]))
    if used:
        yield "sides", ",".join(side for side in SIDES if side in used)
    if any("rotate(-90" in label.get("transform", "") for label in _generated(layer)):
        yield "turn", "always"


def _idle_opposite(side: Side, free: list[Leader], frame: Box) -> set[Side]:
    """The opposite side, if no site is nearer to it: then it may well have been on offer."""
    number = SIDES.index(side)
    levels = [leader.points[0][number // 2] for leader in free]
    nearer = any(abs(at - frame[number ^ 1]) < abs(at - frame[number]) for at in levels)
    return set() if nearer else {SIDES[number ^ 1]}


def _numbers(drawing: Drawing, layer: Element) -> Found:
    # Labels were written in the order of their sites.
    numbers = [int(label.text or "") for label in _inside(layer, marks.NUMBER)]
    if len(numbers) > 2 and numbers == sorted(numbers):
        yield "order", "given"


def _own_labels(drawing: Drawing) -> list[Element]:
    return [e for e in drawing.document.with_class(marks.LABEL) if GIVEN_STYLE not in e.attrib]


def _type(drawing: Drawing, layer: Element) -> Found:
    """Type options restyle the user's own texts too, so a figure with any is for `keep_type`."""
    for label in _generated(layer)[: not _own_labels(drawing)]:
        style = declarations(label.get(GIVEN_STYLE, ""))
        yield "font", style["font-family"]
        yield "text_color", style["fill"]
        yield "font_size", f"{values.length(style['font-size']) / drawing.page.px:.8g}px"


def keep_type(drawing: Drawing, layer: Element, changes: Options) -> None:
    """Beside the user's own texts, chosen type becomes an edit of each label, which is kept."""
    own = [leaf for label in _own_labels(drawing) for leaf in drawing.node(label).leaves()]
    sizes = [
        line.size * leaf.matrix.stretch
        for leaf in own
        if leaf.tag in TEXTS
        for line in text.lines(leaf)
    ]
    # New labels match the user's own, which those of format 1 did only in size.
    black = all(color_of(leaf, "fill") == ((0, 0, 0), 1) for leaf in own if leaf.tag in TEXTS)
    for label in _generated(layer) if own else ():
        style, size = declarations(label.get(GIVEN_STYLE, "")), drawing.node(label).font_size
        automatic = {
            "font-family": "font" in changes.given,
            "fill": "text_color" in changes.given
            or (black and style.get("fill") == _DEFAULT.text_color),
            "font-size": "font_size" in changes.given
            or any(abs(size - one) < one / 500 for one in sizes),
        }
        label.set(GIVEN_STYLE, inline({k: v for k, v in style.items() if automatic.get(k, True)}))


def keep_legend_under(layer: Element) -> None:
    """Its legend had no group, so its numbers are marked for the run that replaces them."""
    for number in _legend_numbers(layer):
        add_class(number, marks.UNDER)


def _legend_numbers(layer: Element) -> list[Element]:
    return [element for element in _inside(layer, marks.DRAWN) if tag(element) == "text"]


def _wrapping(drawing: Drawing, layer: Element) -> Found:
    longest, broken = 0, []
    for label in _generated(layer):
        site = drawing.document.ids.get(label.get(marks.SITE_ID, ""))
        if site is not None and marks.NUMBER not in classes(label):
            lines = marks.stored_text(label).splitlines()
            source = (marks.stored_text(site) or own_name(site)).splitlines()
            longest = max([longest, *map(len, lines)])
            broken += [max(map(len, source))] if len(lines) > len(source) > 0 else []
    if longest > _DEFAULT.wrap:
        yield "wrap", str(longest if broken else 0)
    elif broken and min(broken) <= _DEFAULT.wrap:
        yield "wrap", str(longest)


def _lines(drawing: Drawing, layer: Element) -> Found:
    paths = _inside(layer, marks.LEADER)
    if not paths:
        return
    strokes, matches = [], []
    for path in paths:
        stroke = drawing.node(path).style["stroke"]
        site = drawing.document.ids.get(path.get(marks.SITE_ID, ""))
        if site is not None and (own := site_color(drawing.node(site))):
            matches.append(colors.normal(own) == colors.normal(stroke))
        strokes.append((stroke, bool(site is not None and own)))
    by_site = sum(matches) > len(matches) / 2
    if by_site:
        yield "site_color", "true"
    plain = Counter(stroke for stroke, has_own in strokes if not (by_site and has_own))
    yield from (("color", stroke) for stroke, _ in plain.most_common(1))

    style = {**dict(paths[0].items()), **declarations(paths[0].get("style", ""))}
    if (pattern := style.get("stroke-dasharray", "none")) != "none":
        yield "dashes", "dashed" if values.numbers(pattern)[0] else "dotted"
    width = values.length(style["stroke-width"])
    sizes = [declarations(e.get(GIVEN_STYLE, ""))["font-size"] for e in _generated(layer)[:1]]
    if not sizes or abs(width * _LINES_TO_THE_EM / values.length(sizes[0]) - 1) > 0.01:
        yield "line_width", f"{width / drawing.page.px:.4g}px"


def _extras(drawing: Drawing, layer: Element) -> Found:
    for tip in _inside(layer, "bl-tip")[:1]:
        yield "tip", "dot" if tag(tip) == "circle" else "arrow"
    shown = {
        "halo": _inside(layer, "bl-halo"),
        "legend": _legend_numbers(layer),
        "rounded": any({"Q", "q"} & set(e.get("d", "")) for e in _inside(layer, marks.LEADER)),
        "hide_guides": drawing.document.with_class(marks.HIDDEN),
    }
    yield from ((name, "true") for name, seen in shown.items() if seen)
