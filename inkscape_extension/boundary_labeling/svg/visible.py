"""What can be seen of some parts of a drawing.

The drawing is rendered with the parts in black, and again with each in pure red, green or blue.
Where a channel changes, that part shows, whatever is clipped, masked or laid over it. Parts
whose boxes do not meet share a channel, so a few renders serve any number of them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import Literal, NamedTuple

import numpy as np
from lxml import etree

from ..callouts.colors import WHITE
from . import text, values
from .copies import Copy
from .css import Style
from .document import SVG, Element, link, tag
from .paint import Painter, is_painted
from .picture import Bools, Grid, extent, flattened
from .plane import Box, Floats, union
from .png import Bytes
from .render import Renderer
from .tree import GROUPS, Drawing, Node

#: Red, green, blue, and the black that they are compared with.
_COLORS = ("#ff0000", "#00ff00", "#0000ff", "#000000")
_BLACK = 3
_PAINTS: tuple[Literal["fill", "stroke"], ...] = ("fill", "stroke")
#: A part is seen where it shows at least this share as strongly as it does anywhere.
_SHARE = 0.45
#: The least change in a channel that is more than rounding.
_FAINTEST = 12
#: The opacity given to a fill that stands for an area. What lies under it counts only if it
#: shows nowhere else.
_AREA = 0.8


class Mask(NamedTuple):
    """The pixels at which a part is `seen`, as rows by columns that fill `box`."""

    box: Box
    seen: Bools
    #: How light each pixel is, from 0 to 255, with the parts in black.
    shades: Floats

    def points(self) -> Floats:
        """Return the middle of each pixel that is seen."""
        pixel = self.box.width / self.seen.shape[1]
        return np.asarray((np.argwhere(self.seen)[:, ::-1] + 0.5) * pixel + self.box[:2], float)


def visible_parts(
    drawing: Drawing,
    parts: Sequence[Node],
    pixel: float,
    renderer: Renderer,
    without: Collection[Element] = (),
) -> list[Mask | None]:
    """Return a mask for each part, or None for one of which nothing is seen.

    A part inside another one does not belong to that one's mask.
    """
    painter = Painter(text.estimated_box, pixel)
    boxes = [union(painter.rough_box(leaf, None) for leaf in part.leaves()) for part in parts]
    whole = union(boxes)
    if whole is None:
        return [None] * len(parts)
    grid = Grid.over(whole.grown(2 * pixel), pixel)
    boxes = [box and box.grown(grid.pixel) for box in boxes]
    channels = _channels([box and box.grown(grid.pixel) for box in boxes])
    copy = Copy(drawing, without, grid.pixel)
    pictures = renderer.pictures(list(_shots(copy, parts, channels, grid)))
    if pictures is None:
        return [None] * len(parts)
    black, *colored = pictures
    return [
        box and _mask(grid, box, colored[channel // 3], black, channel % 3)
        for box, channel in zip(boxes, channels)
    ]


def _channels(boxes: list[Box | None]) -> list[int]:
    """Give each box the first number that no earlier box which meets it has."""
    sides = np.array([box or [np.nan] * 4 for box in boxes])
    channels = np.zeros(len(boxes), int)
    for k, box_sides in enumerate(sides):
        meeting = ((sides[:k, :2] <= box_sides[2:]) & (sides[:k, 2:] >= box_sides[:2])).all(axis=1)
        taken = set(channels[:k][meeting].tolist())
        channels[k] = next(number for number in count() if number not in taken)
    return list(map(int, channels))


def _shots(copy: Copy, parts: Sequence[Node], channels: list[int], grid: Grid) -> Iterator[bytes]:
    for number in range(len(_COLORS)):
        _add_filter(copy.definitions, number)
    elements = {part.element for part in parts}
    pieces = [list(_pieces(part, elements)) for part in parts]
    for shot in range(-1, max(channels) // 3 + 1):
        for part_pieces, channel in zip(pieces, channels):
            color = channel % 3 if channel // 3 == shot else _BLACK
            for piece in part_pieces:
                copy.restyle(piece.element, _recolored(piece, color))
        yield copy.shot(grid)


def _pieces(node: Node, parts: Collection[Element]) -> Iterator[Node]:
    """Yield the shapes, spans, images and clones of a part, but not those of other parts."""
    if node.tag in GROUPS:
        for child in node.children():
            if child.element not in parts:
                yield from _pieces(child, parts)
    else:
        yield from text.spans(node)


def _recolored(piece: Node, color: int) -> Style:
    """A filter is slower than paint, but reaches into clones and keeps what is see-through."""
    server = piece.drawing.document.referenced(piece.style.get("fill"))
    patterned = server is not None and _is_hatch(server, piece.drawing)
    if piece.tag in ("use", "image") or (server is not None and not patterned):
        return {"filter": f"url(#bl-tint-{color})"}
    style: Style = {kind: _COLORS[color] if is_painted(piece, kind) else "none" for kind in _PAINTS}
    # The gaps of a pattern belong to the part, and so does a faint tint inside an outline.
    tint = is_painted(piece, "stroke") and values.share(piece.style.get("fill-opacity")) < _AREA
    return {**style, "fill-opacity": str(_AREA)} if patterned or tint else style


def _is_hatch(server: Element, drawing: Drawing) -> bool:
    """Some exporters place a photograph as a pattern, and what is clear in that is no part."""
    inside = list(server.iter(etree.Element))
    linked = [drawing.document.ids.get(link(element)[1:], element) for element in inside]
    return tag(server) in ("pattern", "hatch") and "image" not in map(tag, inside + linked)


def _add_filter(definitions: Element, color: int) -> None:
    region = {"x": "-0.25", "y": "-0.25", "width": "1.5", "height": "1.5"}
    tint = etree.SubElement(definitions, f"{{{SVG}}}filter", region, id=f"bl-tint-{color}")
    rows = [f"0 0 0 0 {int(channel == color)}" for channel in range(3)]
    etree.SubElement(tint, f"{{{SVG}}}feColorMatrix", values=" ".join([*rows, "0 0 0 1 0"]))


def _mask(grid: Grid, box: Box, colored: Bytes, black: Bytes, channel: int) -> Mask | None:
    rows, columns = grid.window(box)
    lit, unlit = (picture[rows, columns].astype(np.int32) for picture in (colored, black))
    change = (lit[..., channel] - unlit[..., channel]) * lit[..., 3] / 255
    seen = change >= max(_FAINTEST, _SHARE * change.max(initial=0))
    window = extent(seen)
    if window is None:
        return None
    shades = flattened(black[rows, columns][window], WHITE).mean(axis=2)
    return Mask(grid.part(rows, columns).box_of(*window), seen[window], shades)
