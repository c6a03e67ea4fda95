"""From format 1 to format 2.

Format 1 stored no options and no layout, so both are read off what it drew.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterator

from bl_engine import SIDES, Leader
from bl_engine.model import Side

from ..callouts import colors
from ..callouts.names import NUMERAL, SIGN
from ..options import Options
from ..svg import text, values
from ..svg.css import declarations, inline
from ..svg.document import Element, add_class, classes, tag
from ..svg.paint import color_of, geometric_box, readable
from ..svg.plane import Box, Point
from ..svg.tree import TEXTS, Drawing
from . import marks, output
from . import options as stored_options
from .leaders import LAYOUT, Trace, box_beyond, encode_layout, traces
from .sites import name_of, site_color
from .styles import GIVEN_STYLE

_DEFAULT = Options()
#: Format 1 drew its lines this many to the em.
_LINES_TO_THE_EM = 17
#: The margin at each end of a label.
_MARGIN_EMS = 0.4

_Entries = Iterator[tuple[str, str]]


def upgrade(drawing: Drawing, layer: Element, changes: Options) -> None:
    """`changes` are the options that the file is about to be redrawn with."""
    layer.set(output.OPTIONS, stored_options.join(_options_shown(drawing, layer)))
    _record_layout(drawing)
    if not changes.fresh:
        _keep_type(drawing, layer, changes)
        _keep_legend_under(layer)
        _keep_numbers_of_numerals(drawing, layer)


def _record_layout(drawing: Drawing) -> None:
    """Each label stood right beyond its leader's end, so its size gives its box."""
    shown = {
        label.get(marks.SITE_ID): node
        for label in drawing.document.with_class(marks.LABEL)
        if (node := drawing.node(label)).placed and node.shown
    }
    for trace in traces(drawing):
        frame = output.frame_of(trace.element) or Box(*trace.start, *trace.start)
        side = SIDES[
            min(range(4), key=lambda k: abs(trace.end[k // 2] - frame[k // 2 + k % 2 * 2]))
        ]
        label = shown.get(trace.site)
        box = readable(geometric_box, label) if label else None
        room, turned = None, False
        if label and box:
            turned = "rotate(-90" in label.element.get("transform", "")
            margin = _MARGIN_EMS * label.font_size * label.matrix.stretch
            size = box.grown(0, margin) if turned else box.grown(margin, 0)
            room = box_beyond(trace.end, side, size.width, size.height)
        leader = Leader(0, -1, side, _corners(trace), room, turned)
        trace.element.set(LAYOUT, encode_layout(leader))


def _corners(trace: Trace) -> tuple[Point, ...]:
    """Return the leader's ends and bends. A rounded bend is made sharp again."""
    corners = [trace.start]
    for start, handle, _, end in trace.line.cubics.tolist():
        if start == handle:
            corners.append((end[0], end[1]))
        else:
            corners[-1] = (1.5 * handle[0] - 0.5 * start[0], 1.5 * handle[1] - 0.5 * start[1])
    return tuple(corners) if len(corners) > 1 else (trace.start, trace.end)


def _keep_numbers_of_numerals(drawing: Drawing, layer: Element) -> None:
    """A name such as 10 or 14a is now its site's number, but then it was counted like any other."""
    numbered = {
        site: marks.stored_text(label)
        for label in _inside(layer, marks.NUMBER)
        if (site := drawing.document.ids.get(label.get(marks.SITE_ID, ""))) is not None
    }
    if _legend_numbers(layer) or not any(NUMERAL.fullmatch(name_of(site)) for site in numbered):
        return
    for site, number in numbered.items():
        if SIGN.fullmatch(name_of(site)) and not marks.own_number(site):
            site.set(marks.OWN_NUMBER, number)


def _options_shown(drawing: Drawing, layer: Element) -> dict[str, str]:
    """Return the options as they are stored. Of the defaults, only the lines' colour is kept."""
    shown = {"place": "frame", "labels": layer.get(output.LABELS, "text")}
    for part in (_sides, _numbers, _type, _wrapping, _lines, _extras):
        with contextlib.suppress(ValueError, KeyError):  # What was edited past reading is lost.
            shown.update(part(drawing, layer))
    return {k: v for k, v in shown.items() if k == "color" or v != str(getattr(_DEFAULT, k))}


def _leaders_shown(drawing: Drawing) -> dict[str, Leader]:
    """Return the two ends and the side of each leader to a generated port, by its site's id."""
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


def _sides(drawing: Drawing, layer: Element) -> _Entries:
    document = drawing.document
    labels = document.with_class(marks.LABEL)
    pinned = {label.get(marks.SITE_ID) for label in labels if marks.PINNED in classes(label)}
    free = [
        leader
        for name, leader in _leaders_shown(drawing).items()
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
    """Return the opposite side, if no site is nearer to it: then it may well have been on offer."""
    number = SIDES.index(side)
    levels = [leader.points[0][number // 2] for leader in free]
    nearer = any(abs(at - frame[number ^ 1]) < abs(at - frame[number]) for at in levels)
    return set() if nearer else {SIDES[number ^ 1]}


def _numbers(drawing: Drawing, layer: Element) -> _Entries:
    # Labels were written in the order of their sites.
    numbers = [int(label.text or "") for label in _inside(layer, marks.NUMBER)]
    if len(numbers) > 2 and numbers == sorted(numbers):
        yield "order", "given"


def _own_labels(drawing: Drawing) -> list[Element]:
    return [e for e in drawing.document.with_class(marks.LABEL) if GIVEN_STYLE not in e.attrib]


def _type(drawing: Drawing, layer: Element) -> _Entries:
    """Type options restyle the user's own texts too, so a figure with any is for `_keep_type`."""
    for label in _generated(layer)[: not _own_labels(drawing)]:
        style = declarations(label.get(GIVEN_STYLE, ""))
        yield "font", style["font-family"]
        yield "text_color", style["fill"]
        yield "font_size", f"{values.length(style['font-size']) / drawing.page.px:.8g}px"


def _keep_type(drawing: Drawing, layer: Element, changes: Options) -> None:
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


def _keep_legend_under(layer: Element) -> None:
    """Its legend had no group, so its numbers are marked for the run that replaces them."""
    for number in _legend_numbers(layer):
        add_class(number, marks.UNDER)


def _legend_numbers(layer: Element) -> list[Element]:
    return [element for element in _inside(layer, marks.DRAWN) if tag(element) == "text"]


def _wrapping(drawing: Drawing, layer: Element) -> _Entries:
    longest, broken = 0, []
    for label in _generated(layer):
        site = drawing.document.ids.get(label.get(marks.SITE_ID, ""))
        if site is not None and marks.NUMBER not in classes(label):
            lines = marks.stored_text(label).splitlines()
            source = name_of(site).splitlines()
            longest = max([longest, *map(len, lines)])
            broken += [max(map(len, source))] if len(lines) > len(source) > 0 else []
    if longest > _DEFAULT.wrap:
        yield "wrap", str(longest if broken else 0)
    elif broken and min(broken) <= _DEFAULT.wrap:
        yield "wrap", str(longest)


def _lines(drawing: Drawing, layer: Element) -> _Entries:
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


def _extras(drawing: Drawing, layer: Element) -> _Entries:
    for tip in _inside(layer, "bl-tip")[:1]:
        yield "tip", "dot" if tag(tip) == "circle" else "arrow"
    shown = {
        "halo": _inside(layer, "bl-halo"),
        "legend": _legend_numbers(layer),
        "rounded": any({"Q", "q"} & set(e.get("d", "")) for e in _inside(layer, marks.LEADER)),
        "hide_guides": drawing.document.with_class(marks.HIDDEN),
    }
    yield from ((name, "true") for name, seen in shown.items() if seen)
