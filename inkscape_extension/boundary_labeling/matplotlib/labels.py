"""The labels as matplotlib has them: their style, their size, and the finished annotations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib import cbook, colors, patheffects, rcParams
from matplotlib.patches import ConnectionStyle
from matplotlib.path import Path
from matplotlib.text import Annotation, Text

from bl_engine import Frame, Leader
from bl_engine.boxes import contains
from bl_engine.freeform.schemes.close import BESIDE
from bl_engine.model import Point, Size

from ..callouts import contrast
from ..errors import InputError
from .points import DataPoint
from .scene import Mark, Scene, Sheet

#: The white round a text that belongs to its label, beside it and above or below it, in ems.
_MARGIN = np.array([0.2, 0.07])
#: The white between a leader and its marker, and the least between it and its point, in ems.
_GAP, _LEAST_GAP = 0.05, 0.25
#: A leader runs on by this many ems towards a text in a box, so that it reaches the box.
_INTO_PLATE = 0.5
#: The width of a leader in ems, and its opacity.
LINE_WIDTH, _LINE_OPACITY = 0.065, 0.7
#: The widths of the halos of a text and of a leader, in ems.
_HALO_WIDTH, _LINE_HALO_WIDTH = 0.25, 0.16
#: Text that is enlarged so many times is no longer fitted to pixels, as in a PDF.
_ENLARGED = 8
#: The layout sets these properties.
_RESERVED = {
    *("x", "y", "position", "text", "transform", "xy", "xytext", "xycoords", "textcoords"),
    *("horizontalalignment", "verticalalignment", "rotation_mode", "wrap"),
}


class PlacedLabel(NamedTuple):
    leader: Leader
    font_size: float
    #: The width and height of the text alone.
    text_size: Size
    covers_data: bool


@dataclass(frozen=True)
class Style:
    """The caller's properties of the texts and the leaders."""

    text: Mapping[str, Any]
    #: A colour for each text, or None to choose one that can be read.
    text_colors: Sequence[Any]
    arrow: Mapping[str, Any]
    font_size: float
    may_shrink: bool

    @classmethod
    def read(
        cls, count: int, properties: Mapping[str, Any], arrow: Mapping[str, Any] | None
    ) -> Style:
        text = cbook.normalize_kwargs(dict(properties), Text)
        for name in text:
            if name in _RESERVED:
                raise InputError(f"The layout sets {name} for each label. Leave it out.")
            if not hasattr(Text, f"set_{name}"):
                raise InputError(
                    f"{name} is not an option of callouts, nor a property of a matplotlib Text."
                )
        text_colors = _read_colors(count, text.pop("color", None))
        try:
            font_size = float(Text(**text).get_fontsize())
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(f"A property of the texts cannot be used: {error}") from error
        try:
            Annotation("", (0, 0), (0, 0), arrowprops={"arrowstyle": "-", **(arrow or {})})
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(
                f"arrowprops cannot be used: {error}. Give the properties of a FancyArrowPatch, "
                'such as {"arrowstyle": "->", "color": "grey"}.'
            ) from error
        if not np.isfinite(font_size):
            raise InputError(f"fontsize is {font_size}. Give a size in points, such as 9.")
        may_shrink = text.get("fontsize") is None and text.get("fontproperties") is None
        return cls(text, text_colors, dict(arrow or {}), font_size, may_shrink)


def _read_colors(count: int, color: Any) -> list[Any]:
    if color is None or colors.is_color_like(color):
        return [color] * count
    each = list(color) if np.iterable(color) and not isinstance(color, str) else []
    if len(each) != count or not all(map(colors.is_color_like, each)):
        raise InputError(f"color must be one colour, or a list of {count}: one for each text.")
    return each


def measure(sheet: Sheet, style: Style, point: DataPoint, font_size: float) -> tuple[Size, Size]:
    """Return the size of a text alone, and of its label with any box and the margins.

    A text is a little wider in some formats than in others, so the label has room for the widest.
    """
    probe = Text(text=point.text, **{**style.text, "visible": True})
    probe.set_figure(sheet.figure)
    sizes = []
    for scale in (_ENLARGED, 1):
        probe.set_fontsize(scale * font_size)
        try:
            sizes.append(np.divide(probe.get_window_extent(sheet.renderer).size, scale))
        except ValueError as error:
            raise InputError(f"texts[{point.index}] cannot be drawn: {error}") from error
    inner = np.maximum(np.max(sizes, axis=0), 1)
    outer = inner.copy()
    if (patch := probe.get_bbox_patch()) is not None:
        probe.update_bbox_position_size(sheet.renderer)
        outer += np.maximum(patch.get_window_extent(sheet.renderer).size - sizes[-1], 0)
    width, height = (inner * sheet.points_per_pixel).tolist()
    outer_width, outer_height = (outer * sheet.points_per_pixel + 2 * font_size * _MARGIN).tolist()
    return (width, height), (outer_width, outer_height)


def annotate(
    scene: Scene, style: Style, point: DataPoint, mark: Mark | None, label: PlacedLabel | None
) -> Annotation:
    """Add one annotation. Its text is set off in typographic points, so any dpi shows the same."""
    ax, properties = scene.sheet.ax, dict(style.text)
    if mark is None or label is None:
        properties.update(visible=False, color=style.text_colors[point.index])
        return ax.annotate(point.text, point.given, **properties)
    leader, box, em = label.leader, label.leader.label, label.font_size
    assert box is not None
    properties.pop("fontsize", None)
    color, halo = _legible_colors(scene, style, style.text_colors[point.index], label, box)
    # The text is held by its end that is nearest to the point, so that this gap never changes.
    alignment, towards = {"left": ("right", 1), "right": ("left", -1)}.get(
        leader.side, ("center", 0)
    )
    middle = np.array([box.left + box.right, box.top + box.bottom]) / 2
    anchor = middle + np.array([towards * label.text_size[0] / 2, 0])

    arrow = None
    if leader.length > mark.radius + BESIDE * em or label.covers_data:
        # matplotlib starts an arrow at a share of the text's width and height, counted upwards.
        end = np.array(leader.points[-1])
        if has_plate := style.text.get("bbox") is not None:
            last_step = end - leader.points[-2]
            end += last_step / np.hypot(*last_step) * _INTO_PLATE * em
        across, down = ((end - middle) / label.text_size).tolist()
        arrow = {
            "arrowstyle": "-",
            "relpos": (0.5 + across, 0.5 - down),
            # By default, matplotlib cuts an arrow at the text's box, or well short of a bare text.
            **({} if has_plate else {"patchA": None}),
            "shrinkA": 0,
            "shrinkB": max(mark.radius + _GAP * em, _LEAST_GAP * em),
            **_line_look(style, color, halo, em),
        }
        if leader.bends:
            arrow["connectionstyle"] = _Bent(leader.points)
    annotation = ax.annotate(
        point.text,
        point.given,
        xytext=(float(anchor[0] - mark.x), float(mark.y - anchor[1])),
        textcoords="offset points",
        arrowprops=arrow,
        ha=alignment,
        va="center",
        color=color,
        **{**_halo(halo, _HALO_WIDTH * em), **properties},
    )
    annotation.set_fontsize(em)
    if scene.sheet.figure.get_layout_engine() is not None and contains(scene.page, box):
        annotation.set_in_layout(False)
    return annotation


def _legible_colors(
    scene: Scene, style: Style, color: Any, label: PlacedLabel, box: Frame
) -> tuple[Any, str | None]:
    """Return the colour of a text, and that of a halo if it would be lost on what is behind it."""
    has_plate = style.text.get("bbox") is not None
    behind = scene.colors_behind(box)
    if color is None:
        color = rcParams["text.color"]
        if not has_plate and not contrast.is_legible(colors.to_hex(color), behind):
            color = contrast.clearest(behind)
    own = colors.to_hex(color)
    is_lost = not contrast.is_legible(own, behind) and (behind != scene.paper).any()
    if has_plate or not (is_lost or label.covers_data):
        return color, None
    return color, contrast.halo_color(own, scene.paper)


def _halo(color: str | None, width: float) -> dict[str, Any]:
    """Return the properties that give an artist a halo of this colour, if there is one."""
    if color is None:
        return {}
    return {"path_effects": [patheffects.withStroke(linewidth=width, foreground=color)]}


def _line_look(style: Style, color: Any, halo: str | None, em: float) -> dict[str, Any]:
    """Return the caller's properties of a leader. By default it is a paler line like its text."""
    look = dict(style.arrow)
    if not look.keys() & {"linewidth", "lw"}:
        look["linewidth"] = LINE_WIDTH * em
    if not look.keys() & {"color", "edgecolor", "ec"}:
        look["edgecolor"] = colors.to_rgba(color, 1 if halo else _LINE_OPACITY)
        look = {**_halo(halo, _LINE_HALO_WIDTH * em), **look}
        if not look.keys() & {"facecolor", "fc"}:
            look["facecolor"] = look["edgecolor"]
    return look


class _Bent(ConnectionStyle.Arc3):
    """The route of a leader with bends. It keeps its shape at any scale."""

    def __init__(self, points: Sequence[Point]) -> None:
        super().__init__()
        # As complex numbers with y upwards, each point is a multiple of the way to the label.
        route = np.array(points) @ (1, -1j)
        self.shares = ((route - route[0]) / (route[-1] - route[0]))[::-1]

    def connect(self, at_label: Point, at_point: Point) -> Path:
        route = complex(*at_point) + self.shares * (complex(*at_label) - complex(*at_point))
        codes = [Path.MOVETO] + [Path.LINETO] * (len(route) - 1)
        return Path(np.column_stack([route.real, route.imag]), codes)
