"""Whether texts, lines and balloons can be told from what is behind them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Optional

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..callouts import colors
from ..store import marks
from ..store.styles import given_style, own_style
from ..svg import text
from ..svg.document import describe
from ..svg.paint import color_of, geometric_box
from ..svg.picture import Bools
from ..svg.plane import Box, Floats
from ..svg.tree import SHAPES, TEXTS, Node
from ..svg.values import NUMBER
from .labelled import BALLOON, HALO, Label, Labelled, Leader, line_of, shown
from .shapes import meeting

#: A colour and its opacity. None is no paint, or one that is not a plain colour.
_Paint = Optional[tuple[colors.Color, float]]

#: 3 to 1, less what rendering rounds away.
_LEAST = 2.95
#: The share of a text or a balloon's rim that may be lost on its background.
_LOST_SHARE = 0.25
#: The ems of a line that may be lost at a stretch, as it crosses an outline or a dark detail.
_LOST_STRETCH = 2.0
_STEPS_TO_THE_EM = 6
_TOO_FAINT = "has a contrast of less than 3:1 with what is behind it."


def lines(labelled: Labelled) -> Iterator[str]:
    drawn = ((node, line_of(node, labelled.size)) for node in shown(labelled.drawing, HALO))
    halos = [(node, line) for node, line in drawn if line]
    step = labelled.em / _STEPS_TO_THE_EM
    near = defaultdict(list)
    for i, j in meeting(
        [each.line for each in labelled.leaders], [line for _, line in halos], step
    ):
        near[i].append(halos[j])
    for number, leader in enumerate(labelled.leaders):
        sight, stroke = labelled.sight_at(leader.start), color_of(leader.node, "stroke")
        if (
            sight is None
            or stroke is None
            or _is_the_authors_choice(leader, stroke[0], sight.paper)
        ):
            continue
        count = min(2000, int(leader.line.length / step) + 2)
        points = shapely.line_interpolate_point(
            leader.line, np.linspace(0, leader.line.length, count)
        )
        behind = sight.colors(shapely.get_coordinates(points))
        best = _contrast(stroke, None, behind)
        for halo, line in near[number]:
            edged = shapely.distance(line, points) <= leader.width
            edged &= _in_dashes(halo, shapely.line_locate_point(line, points))
            best[edged] = _contrast(stroke, color_of(halo, "stroke"), behind[edged])
        best[sight.hides(shapely.get_coordinates(points))] = np.inf
        lost = max(
            (len(list(run)) for is_lost, run in groupby(best < _LEAST) if is_lost), default=0
        )
        if lost / count * leader.line.length > min(
            _LOST_STRETCH * labelled.em, leader.line.length / 2
        ):
            yield f"The {leader.name} {_TOO_FAINT}"


def _is_the_authors_choice(leader: Leader, color: colors.Color, paper: colors.Color) -> bool:
    """Tell whether the leader has a colour that a run leaves as it is, with no halo or warning.

    That is so for a faint line that was taken over, and for one that the user has recoloured and
    that can be seen on the bare paper.
    """
    element, is_faint = leader.node.element, bool(colors.contrast(color, paper) < 3)
    if given_style(element) and "stroke" in own_style(element):
        return not is_faint
    drawn = colors.rgb(leader.site.line_style.get("stroke", "")) if leader.site else None
    return drawn == color and is_faint


def _in_dashes(path: Node, distances: Floats) -> Bools:
    """Tell at each distance along the path whether it is painted. A halo may have gaps."""
    pattern = [float(n) for n in re.findall(NUMBER, path.declared.get("stroke-dasharray", ""))]
    ends = np.cumsum(pattern * 2) * path.matrix.stretch
    if not pattern or not 0 < ends[-1] < np.inf:
        return np.ones(len(distances), bool)
    return np.asarray(np.searchsorted(ends, distances % ends[-1]) % 2 == 0)


def balloons(labelled: Labelled) -> Iterator[str]:
    """A balloon that was put on the artwork on purpose only needs a number that can be read."""
    placed = (one.site for one in labelled.leaders if one.to_pin or one.options.box)
    on_purpose = {site.id for site in placed if site}
    turns = np.exp(2j * np.pi * np.arange(24) / 24)
    for node, box in _balloons(labelled):
        sight = labelled.sight_at(box.centre)
        if sight and on_purpose.isdisjoint(marks.site_ids(node.element)):
            rim = np.stack([turns.real, turns.imag], axis=1) * box.size / 2 + box.centre
            best = _contrast(color_of(node, "stroke"), color_of(node, "fill"), sight.colors(rim))
            if ((best < _LEAST) & ~sight.hides(rim)).mean() > _LOST_SHARE:
                site = node.element.get(marks.SITE_ID) or describe(node.element)
                yield f"The balloon of {site} {_TOO_FAINT}"


def texts(labelled: Labelled, labels: list[Label]) -> Iterator[str]:
    circles = _balloons(labelled)
    for label in labels:
        under = filter(None, [label.plate, *label.leaves])
        own = [(n, box) for n in under if n.tag in SHAPES and (box := geometric_box(n))]
        # A label of outlined letters has no text, and its last shape is one of them.
        letters = [leaf for leaf in label.leaves if leaf.tag in TEXTS] or label.leaves[-1:]
        if any(_is_faint(labelled, leaf, [*circles, *own]) for leaf in letters):
            yield f"Label {label.name} {_TOO_FAINT}"


def _is_faint(labelled: Labelled, leaf: Node, grounds: list[tuple[Node, Box]]) -> bool:
    """`grounds` are the balloons and boxes that may lie between the leaf and the artwork."""
    box = labelled.painter.box(leaf)
    sight = box and labelled.sight_at(box.centre)
    if box is None or not sight or leaf.tag not in SHAPES | TEXTS:
        return False
    if any(box.within(picture) for picture in sight.unseen):
        return False
    behind = sight.under(box).astype(float)
    for ground, extent in grounds:
        if extent.surrounds(box.centre) and ground is not leaf:
            if ground.style.get("fill", "").startswith("url"):
                return False
            behind = _over(color_of(ground, "fill"), behind)
    spans = {n for line in text.lines(leaf) for run, n in line.runs if run.strip()} or {leaf}
    paints = {(color_of(span, "fill"), color_of(span, "stroke")) for span in spans}
    return any(
        (_contrast(fill, halo, behind) < _LEAST).mean() > _LOST_SHARE
        for fill, halo in paints
        if fill
    )


def _contrast(paint: _Paint, halo: _Paint, behind: ArrayLike) -> Floats:
    """A mark can be seen if it stands out from its halo or the background, or its halo does."""
    edged = _over(halo, behind)
    mark = _over(paint, edged)
    pairs = ((mark, edged), (mark, behind), (edged, behind))
    return np.asarray(np.max([colors.contrast(*pair) for pair in pairs], axis=0))


def _over(paint: _Paint, behind: ArrayLike) -> Floats:
    color, opacity = paint or (colors.WHITE, 0.0)
    return np.multiply(color, opacity) + np.asarray(behind, float) * (1 - opacity)


def _balloons(labelled: Labelled) -> list[tuple[Node, Box]]:
    circles = shown(labelled.drawing, BALLOON)
    return [(node, box) for node in circles if (box := geometric_box(node))]
