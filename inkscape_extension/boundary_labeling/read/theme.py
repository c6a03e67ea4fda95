"""Whether the artwork takes its colour from the web page that shows it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..callouts import colors
from ..callouts.boxes import Box
from ..callouts.contrast import is_lost
from ..options import CURRENT_COLOR
from ..svg import paper
from ..svg.paint import geometric_box, is_painted, readable
from ..svg.tree import Drawing, Node
from .artwork import not_artwork

#: A quick test that spares most drawings the walk. It does not read the bytes of embedded images.
_MENTIONS = (
    "boolean((//@fill | //@stroke | //@style | //*[local-name() = 'style'])[contains(., $word)])"
)


@dataclass(frozen=True)
class Theme:
    #: What `currentColor` is in the light theme, which is the one that is rendered.
    color: str = "black"
    #: Whether the artwork follows the theme, so that callouts should too.
    is_followed: bool = False
    #: Whether any area of the artwork is filled with the theme's colour.
    fills_areas: bool = False
    #: The boxes of the images, which look the same in every theme.
    pictures: tuple[Box, ...] = ()

    def resolve(self, color: str) -> str:
        return self.color if is_current_color(color) else color


def is_current_color(paint: str) -> bool:
    return paint.lower() == CURRENT_COLOR.lower()


def read_theme(drawing: Drawing) -> Theme:
    root = drawing.node(drawing.document.root)
    color = root.style.get("color", "black")
    color = color if colors.rgb(color) else "black"
    spellings = ("urrentColor", "urrentcolor")
    if not any(root.element.xpath(_MENTIONS, word=word) for word in spellings):
        return Theme(color, pictures=picture_boxes(drawing))

    leaves = [leaf for leaf in root.leaves(not_artwork(drawing, 0)) if leaf.visible]
    themed = [leaf for leaf in leaves if _follows(leaf, "fill") or _follows(leaf, "stroke")]
    is_followed = bool(themed) and not is_lost(color, paper.page_color(drawing))
    for backdrop in paper.backdrops(leaves, drawing.page.box):
        # Labels stand on this, so one themed icon on it does not make them follow the theme.
        if fill := colors.rgb(backdrop.style.get("fill", "black")):
            is_followed &= 2 * len(themed) > len(leaves) and not is_lost(color, fill)
    areas = [leaf for leaf in themed if _follows(leaf, "fill") and _is_an_area(leaf)]
    return Theme(color, is_followed, bool(areas), picture_boxes(drawing))


def picture_boxes(drawing: Drawing) -> tuple[Box, ...]:
    images = map(drawing.node, drawing.document.root.iter("{*}image"))
    return tuple(filter(None, (readable(geometric_box, one) for one in images if one.shown)))


def _follows(leaf: Node, paint: Literal["fill", "stroke"]) -> bool:
    """Plotting programs set `color` on each group, and such a colour does not follow the page."""
    if not is_current_color(leaf.style.get(paint, "")) or not is_painted(leaf, paint):
        return False
    below_the_root = list(leaf.lineage())[:-1]
    return not any(colors.rgb(node.declared.get("color", "")) for node in below_the_root)


def _is_an_area(leaf: Node) -> bool:
    """Lettering and dots are too small for a line to be lost on."""
    box = readable(geometric_box, leaf) if leaf.tag != "text" else None
    return box is not None and min(box.width, box.height) > 0.03 * leaf.drawing.page.box.size
