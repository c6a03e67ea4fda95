"""Colouring labels so that they can be read where they stand."""

from __future__ import annotations

import numpy as np

from ..callouts import colors
from ..callouts.colors import Color
from ..callouts.contrast import (
    LIGHT_TEXT,
    WHITE,
    clearest,
    halo_color,
    is_legible,
    is_lost,
    strengthen,
)
from ..phrases import listed
from ..read.artwork import Sight
from ..read.figure import Marker
from ..read.look import Look
from ..read.theme import is_current_color
from ..store.sites import site_color
from ..svg.css import Style
from ..svg.document import describe
from ..svg.text import wording
from .figure_texts import FigureTexts
from .label_text import LabelText

#: The width of the stroke that makes a text's halo, in ems.
_HALO = 0.25


def text_color(look: Look, paper: Color) -> str:
    """Return the colour of the texts that stand on bare paper."""
    options = look.options
    if "text_color" in options.given:
        return options.text_color
    return clearest(paper, options.text_color, LIGHT_TEXT)


def paint_labels(texts: FigureTexts, sight: Sight) -> list[str]:
    """Give each label its colour, and a halo if it needs one. Return warnings."""
    look, unreadable = texts.look, []
    sites = {label: site for site, label in texts.callouts.items()}
    for label in texts.labels:
        fill = _choose_color(label, sites.get(label), look, sight)
        if is_current_color(fill) and is_on_fixed_ground(label, look, sight):
            fill = look.theme.color
        style = {} if fill == label.color else {"fill": fill}
        color = look.theme.resolve(fill)
        if not _can_be_read(label, color, sight):
            if is_lost(color, sight.paper) or look.options.given.get("halo") is False:
                unreadable.append(describe(label.element, wording(label.node)))
            else:
                style.update(_halo(halo_color(color, sight.paper), label))
        if style:
            label.paint(style)
    if not unreadable:
        return []
    return [
        f"The {'label' if len(unreadable) == 1 else 'labels'} {listed(unreadable)} can hardly be "
        "read on what is behind. Choose another text colour."
    ]


def is_on_fixed_ground(label: LabelText, look: Look, sight: Sight) -> bool:
    """Tell whether the label stands on a plate or on artwork that looks the same in any theme."""
    if label.has_plate or any(label.box.within(box) for box in look.theme.pictures):
        return True
    ink = sight.ink[sight.grid.window(label.box)]
    return not look.theme.fills_areas and 2 * int(np.count_nonzero(ink)) > ink.size


def _choose_color(label: LabelText, site: Marker | None, look: Look, sight: Sight) -> str:
    if look.options.site_text_color and site and (own := site_color(site.node)):
        return strengthen(own, sight.paper)
    is_covered = label.has_plate or label.balloon
    # The user's own texts take the accent too, unless they have a ground of their own.
    keeps_its_color = label.chosen_color if label.generated else label.has_own_ground
    if look.accent and site and "text_color" not in look.options.given and not keeps_its_color:
        accent = look.theme.resolve(look.accent)
        on_accent = clearest(colors.rgb(accent) or sight.paper, WHITE)
        return on_accent if is_covered else strengthen(accent, sight.paper)
    if label.chosen_color:
        return label.color
    usual, behind = look.text_color, sight.under(label.box)
    wishes = (usual,) if is_covered else (usual, LIGHT_TEXT, look.options.text_color)
    return next((wish for wish in wishes if is_legible(look.theme.resolve(wish), behind)), usual)


def _can_be_read(label: LabelText, color: str, sight: Sight) -> bool:
    if label.balloon or label.has_plate or label.has_own_ground:
        return True
    is_on_unread_image = any(box.within(label.box.grown(-sight.grid.pixel)) for box in sight.unseen)
    return not is_on_unread_image and is_legible(color, sight.under(label.box))


def _halo(color: str, label: LabelText) -> Style:
    leaf = next(label.node.leaves(), label.node)
    return {
        "stroke": color,
        "stroke-width": f"{_HALO * leaf.font_size:.4g}",
        "stroke-linejoin": "round",
        "paint-order": "stroke",
    }
