"""The colour of a site, which its leader and label may take."""

from __future__ import annotations

from ..callouts import colors
from ..callouts.contrast import WHITE
from ..svg.tree import Node


def site_color(site: Node) -> str | None:
    """Its fill, or its stroke if that is white or none."""
    for leaf in site.leaves():
        for paint in (leaf.style.get("fill", "black"), leaf.style.get("stroke", "none")):
            paint = leaf.style.get("color", "black") if paint == "currentColor" else paint
            if colors.is_color(paint) and colors.normal(paint) != WHITE:
                return paint
    return None
