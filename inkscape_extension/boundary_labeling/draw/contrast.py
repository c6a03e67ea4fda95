"""Colouring labels and balloons so that they can be read where they stand."""

from __future__ import annotations

from ..callouts.colors import Color
from ..callouts.contrast import (
    LIGHT_TEXT,
    clearest,
    ground_color,
    halo_color,
    is_legible,
    is_lost,
    strengthen,
)
from ..phrases import listed
from ..read.artwork import Sight
from ..read.figure import Marker
from ..read.look import Look
from ..store.sites import site_color
from ..svg.css import Style
from ..svg.document import describe
from ..svg.paint import is_painted
from ..svg.text import wording
from ..svg.tree import TEXTS
from .figure_texts import FigureTexts
from .label_text import LabelText

#: The width of the stroke that makes a text's halo, in ems.
_HALO = 0.25


def text_color(look: Look, paper: Color) -> str:
    options = look.options
    if "text_color" in options.given:
        return options.text_color
    return clearest(paper, options.text_color, LIGHT_TEXT)


def balloon_fill(number: LabelText, paper: Color) -> str:
    """White or the paper's colour, unless the number would be lost on it."""
    return ground_color(number.color, paper)


def paint_labels(labels: FigureTexts, sight: Sight) -> list[str]:
    """Returns warnings, where the user's choice cannot be read."""
    sites = {label: site for site, label in labels.callouts.items()}
    unread = []
    for label in labels.labels:
        style = _color_for(label, sites.get(label), labels.look, sight)
        color, behind = style.get("fill", label.color), sight.under(label.box)
        old = not any(box.within(label.box.grown(-sight.grid.pixel)) for box in sight.unseen)
        if not (label.balloon or _has_own_ground(label) or (old and is_legible(color, behind))):
            if is_lost(color, sight.paper) or labels.look.options.given.get("halo") is False:
                unread.append(describe(label.element, wording(label.node)))
            else:
                style.update(_halo(halo_color(color, sight.paper), label))
        if style:
            label.paint(style)
    if not unread:
        return []
    return [
        f"The {'label' if len(unread) == 1 else 'labels'} {listed(unread)} can hardly be read "
        "on what is behind. Choose another text colour."
    ]


def _color_for(label: LabelText, site: Marker | None, look: Look, sight: Sight) -> Style:
    """Empty if it stays as it is."""
    if look.options.site_text_color and site and (own := site_color(site.node)):
        return {"fill": strengthen(own, sight.paper)}
    if label.chosen_color:
        return {}
    usual, behind = look.text_color, sight.under(label.box)
    wishes = (usual,) if label.balloon else (usual, LIGHT_TEXT, look.options.text_color)
    color = next((wish for wish in wishes if is_legible(wish, behind)), usual)
    return {} if color == label.color else {"fill": color}


def _has_own_ground(label: LabelText) -> bool:
    """A box, a balloon or an outline of the user's. Letters turned to paths are not judged."""
    return any(leaf.tag not in TEXTS or is_painted(leaf, "stroke") for leaf in label.node.leaves())


def _halo(color: str, label: LabelText) -> Style:
    leaf = next(label.node.leaves(), label.node)
    return {
        "stroke": color,
        "stroke-width": f"{_HALO * leaf.font_size:.4g}",
        "stroke-linejoin": "round",
        "paint-order": "stroke",
    }
