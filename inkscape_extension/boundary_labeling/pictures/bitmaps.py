"""Decoding PNG, JPEG and WebP with Pillow, which is much quicker than asking a renderer."""

from __future__ import annotations

import functools
import io
import math
import struct
import warnings

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from .. import limits

_FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
#: Pillow reports a damaged file in all of these ways.
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, struct.error, Image.DecompressionBombError)
_ORIENTATION = 0x0112


class DamagedPictureError(ValueError):
    """The bytes cannot be decoded as a picture."""


def pixels(data: bytes, columns: int, rows: int) -> NDArray[np.uint8]:
    """Return the picture as a viewer shows it, scaled to this size, as RGBA.

    Detail beyond `limits.PIXELS` pixels is dropped. Raises DamagedPictureError.
    """
    scaled = _preview(data).resize((columns, rows), Image.Resampling.BILINEAR)
    return np.array(scaled.convert("RGBA"))


def as_png(data: bytes, preview: bool = False) -> bytes:
    """Return the picture as a viewer shows it, as a PNG file that every renderer can draw.

    A `preview` of a large picture has fewer pixels. Raises DamagedPictureError.
    """
    file = io.BytesIO()
    picture = _preview(data) if preview else _decode(data, math.inf)
    picture.save(file, "PNG", compress_level=1)
    return file.getvalue()


def verify(data: bytes) -> None:
    """Raise DamagedPictureError unless the whole picture can be decoded."""
    _preview(data)
    try:
        _open(data).verify()  # Decoding alone does not test the checksums of a PNG file.
    except _DAMAGE as error:
        raise DamagedPictureError(str(error)) from None


def orientation(data: bytes) -> int:
    """Return the EXIF orientation, from 1 (upright) to 8."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Damaged EXIF data does no harm to the picture.
            picture = _open(data)
            # The method of a PNG file would decode all pixels, to look for EXIF data after them.
            value = Image.Image.getexif(picture).get(_ORIENTATION, 1)
    except _DAMAGE:
        return 1
    return int(value) if value in range(1, 9) else 1


def _open(data: bytes) -> Image.Image:
    with warnings.catch_warnings():
        # Callers hold pictures to our own limit, which is a little above Pillow's.
        warnings.simplefilter("ignore")
        return Image.open(io.BytesIO(data), formats=_FORMATS)


@functools.lru_cache(maxsize=1)
def _preview(data: bytes) -> Image.Image:
    """One run verifies a picture and then looks at it, so the last one is kept."""
    return _decode(data, limits.PIXELS)


def _decode(data: bytes, enough_pixels: float) -> Image.Image:
    """Decode to RGB or RGBA, made smaller by a whole factor that leaves `enough_pixels`."""

    def spare(picture: Image.Image) -> int:
        return max(1, int(math.sqrt(picture.width * picture.height / enough_pixels)))

    try:
        picture = _open(data)
        # Viewers turn a JPEG as its EXIF data says, and most of them turn no other format.
        turned = data.startswith(b"\xff\xd8") and orientation(data) != 1
        factor = spare(picture)
        picture.draft(None, (-(-picture.width // factor), -(-picture.height // factor)))
        picture.load()
        picture = _in_color(picture)
        picture = picture.reduce(factor) if (factor := spare(picture)) > 1 else picture
        return ImageOps.exif_transpose(picture) if turned else picture
    except _DAMAGE as error:
        raise DamagedPictureError(str(error)) from None


def _in_color(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):
        # Pillow would clip 16-bit grey to white, and not scale it.
        picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
    transparent = "A" in picture.mode or "transparency" in picture.info
    mode = "RGBA" if transparent else "RGB"
    return picture if picture.mode == mode else picture.convert(mode)
