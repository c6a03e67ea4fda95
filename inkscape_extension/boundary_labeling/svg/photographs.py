"""The pictures in `image` elements, as a renderer is shown them, or as pixels without one."""

from __future__ import annotations

import base64
import contextlib

import numpy as np
from lxml import etree

from .. import limits
from . import images, png, shapes, values
from .document import SVG, XLINK_HREF, Element, link
from .images import Header
from .links import LinkError, read_link
from .paint import readable
from .picture import Grid
from .plane import Box
from .png import Bytes
from .tree import Node

#: For each EXIF orientation, the first four numbers of the matrix that sets the picture upright.
UPRIGHT_TURNS = {
    1: (1, 0, 0, 1),
    2: (-1, 0, 0, 1),
    3: (-1, 0, 0, -1),
    4: (1, 0, 0, -1),
    5: (0, 1, 1, 0),
    6: (0, 1, -1, 0),
    7: (0, -1, -1, 0),
    8: (0, -1, 1, 0),
}
#: These properties change how a picture looks, in ways that only a renderer can work out.
_EFFECTS = frozenset({"clip-path", "mask", "filter", "mix-blend-mode"})


def embed(image: Node, twin: Element, pixel: float | None) -> None:
    """Put the picture of `image` into its copy `twin`, upright, or raise `LinkError`.

    `pixel` is the size of the pixels that will be drawn, in the root's user units. With None,
    the picture keeps all its detail.
    """
    data, header = _load(image)
    factor = (pixel and readable(lambda node: _spare_detail(node, header, pixel), image)) or 1
    # Many builds of Inkscape cannot read WebP, and resvg does not average what it scales down.
    if factor > 1 or header.format == "webp":
        with contextlib.suppress(ImportError, ValueError):
            data = _as_png(data, header, factor)
    shown = images.header(data) or header
    twin.attrib.pop("href", "")
    if shown.orientation != 1 or shown.width != header.width:
        twin = _fitted_inside(image, twin, header._replace(orientation=shown.orientation))
    encoded = base64.b64encode(images.without_orientation(data)).decode()
    twin.set(XLINK_HREF, f"data:image/{shown.format};base64,{encoded}")


def pasted(image: Node, grid: Grid) -> Bytes | None:
    """Return the grid's pixels, as RGBA, with this picture on them. No renderer is asked.

    Returns None if a renderer is needed: the picture is turned or has effects, or there is no
    Pillow, as in the menu.
    """
    with contextlib.suppress(ImportError, LinkError, ValueError):
        from ..pictures import bitmaps

        if not _is_plainly_placed(image):
            return None
        data, header = _load(image)
        natural, viewport = Box(0, 0, header.width, header.height), shapes.rectangle(image)
        fit = values.fit(natural, viewport, image.element.get("preserveAspectRatio"))
        box = (image.matrix @ fit).box(natural).moved(-grid.box.left, -grid.box.top)
        left, top, right, bottom = (round(side / grid.pixel) for side in box)
        if 0 <= left < right <= grid.columns and 0 <= top < bottom <= grid.rows:
            canvas = np.zeros((grid.rows, grid.columns, 4), np.uint8)
            canvas[top:bottom, left:right] = bitmaps.pixels(data, right - left, bottom - top)
            return canvas
    return None


def _is_plainly_placed(image: Node) -> bool:
    matrix = image.matrix
    return (
        matrix.b == matrix.c == 0
        and min(matrix.a, matrix.d) > 0
        and image.opacity == 1
        and "slice" not in image.element.get("preserveAspectRatio", "")
        and not any(node.viewport or _EFFECTS & node.declared.keys() for node in image.lineage())
    )


def _load(image: Node) -> tuple[bytes, Header]:
    target = link(image.element)
    data = images.embedded(target)
    data = read_link(target) if data is None else data
    header = images.header(data)
    if header is None or not (header.width and header.height):
        # An SVG picture is not shown either, as it could link to more files.
        raise LinkError("it is not a PNG, JPEG, GIF or WebP picture. Convert it to one of those")
    if header.width * header.height > limits.IMAGE_PIXELS:
        raise LinkError(f"it has more than {limits.IMAGE_PIXELS:,} pixels. Use a smaller one")
    return data, header


def _spare_detail(image: Node, header: Header, pixel: float) -> int:
    """Return how many of the picture's pixels lie along one pixel that is drawn."""
    document = image.drawing.document
    cloned = {document.linked(use) for use in document.root.iter("{*}use")}
    if not image.placed or any(node.element in cloned for node in image.lineage()):
        return 1  # It may be drawn at any size.
    box = shapes.rectangle(image)
    own_pixel = max(box.width / header.width, box.height / header.height) * image.matrix.stretch
    return max(1, int(pixel / own_pixel)) if own_pixel else 1


def _as_png(data: bytes, header: Header, factor: int) -> bytes:
    """Return the picture upright, with its sides divided by `factor`. This needs Pillow."""
    from ..pictures import bitmaps

    if factor == 1:
        return bitmaps.as_png(data)
    columns, rows = (max(1, side // factor) for side in (header.width, header.height))
    return png.encode(bitmaps.pixels(data, columns, rows))


def _fitted_inside(image: Node, twin: Element, header: Header) -> Element:
    """Turn `twin` into a group that fits and turns a new image, and return that image.

    Inkscape obeys a JPEG's orientation and resvg does not, so both are given it as a transform.
    """
    box = readable(shapes.rectangle, image)
    if box is None:
        return twin
    # A linked picture that states no size has its natural one.
    sides = box.left, box.top, box.width or header.width, box.height or header.height
    viewport = {
        **dict(zip(("x", "y", "width", "height"), map(str, sides))),
        "viewBox": f"0 0 {header.width} {header.height}",
        "preserveAspectRatio": twin.get("preserveAspectRatio", "xMidYMid"),
    }
    a, b, c, d = UPRIGHT_TURNS[header.orientation]
    stored_size = (header.width, header.height) if a else (header.height, header.width)
    dx, dy = header.width * (a + c < 0), header.height * (b + d < 0)
    picture = {
        **dict(zip(("width", "height"), map(str, stored_size))),
        "preserveAspectRatio": "none",
        "transform": f"matrix({a} {b} {c} {d} {dx} {dy})",
    }
    twin.tag = f"{{{SVG}}}g"
    twin.attrib.pop(XLINK_HREF, "")
    fitted = etree.SubElement(twin, f"{{{SVG}}}svg", viewport)
    return etree.SubElement(fitted, f"{{{SVG}}}image", picture)
