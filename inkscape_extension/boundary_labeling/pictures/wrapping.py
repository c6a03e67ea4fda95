"""Pictures in: a PNG, JPEG or WebP file becomes a drawing that holds it, byte for byte."""

from __future__ import annotations

import base64

from .. import limits
from ..errors import InputError
from ..svg import images
from ..svg.photographs import UPRIGHT_TURNS
from . import bitmaps


def wrap_picture(data: bytes) -> bytes:
    """Return an SVG drawing whose user units are the picture's pixels, as it is displayed.

    Raises InputError if the picture is damaged or too large.
    """
    header = _checked_header(data)
    width, height = header.width, header.height
    placing = f'width="{width}" height="{height}"'
    # Viewers turn a JPEG themselves. They disagree about other formats, so we turn those.
    if header.format != "jpeg" and (orientation := bitmaps.orientation(data)) != 1:
        a, b, c, d = UPRIGHT_TURNS[orientation]
        width, height = (width, height) if a else (height, width)
        matrix = (a, b, c, d, width if a + c < 0 else 0, height if b + d < 0 else 0)
        placing += f' transform="matrix({" ".join(map(str, matrix))})"'
        placing += ' style="image-orientation:none"'
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">\n'
        f'<image id="picture" {placing} xlink:href="data:image/{header.format};base64,'
    )
    return b"".join([opening.encode(), base64.b64encode(data), b'"/>\n</svg>'])


def _checked_header(data: bytes) -> images.Header:
    """The size is read from the header, so that a huge picture is refused before it is decoded."""
    smaller = "Save a smaller copy, and label that."
    limits.enforce(len(data), limits.PICTURE_BYTES, "The picture has too many bytes", smaller)
    header = images.header(data)
    try:
        if header is None or not header.width * header.height:
            raise bitmaps.DamagedPictureError
        what = f"The picture has too many pixels ({header.width:,} by {header.height:,})"
        limits.enforce(header.width * header.height, limits.IMAGE_PIXELS, what, smaller)
        bitmaps.verify(data)
    except bitmaps.DamagedPictureError:
        raise InputError(
            "The picture is damaged, or its end is missing. Copy or save it again."
        ) from None
    return header
