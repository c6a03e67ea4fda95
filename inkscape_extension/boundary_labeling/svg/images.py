"""Embedded photographs: their bytes, their format, and their size in pixels."""

from __future__ import annotations

import base64
import contextlib
import re
import struct
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from . import png

_EMBEDDED = re.compile(r"data:[^,]{0,100};base64,", re.IGNORECASE)
#: The JPEG segments that start a frame, and state its size.
_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_EXIF_SEGMENT, _ORIENTATION_TAG = 0xE1, 0x112


class Header(NamedTuple):
    """What the start of a picture's file says. The size is that of the picture as displayed."""

    format: str
    width: int
    height: int
    #: As EXIF numbers them, where 1 is upright. Inkscape obeys it only in a JPEG, and so do we.
    orientation: int = 1


def embedded(link: str) -> bytes | None:
    """Return what a `data:` link holds: no bytes if it is damaged, and None for other links."""
    head = _EMBEDDED.match(link)
    try:
        return base64.b64decode(unquote(link[head.end() :]) + "==") if head else None
    except ValueError:
        return b""


def header(data: bytes) -> Header | None:
    """Read the header of a PNG, JPEG, GIF or WebP file. Any other data gives None."""
    try:
        if size := png.size(data):
            return Header("png", *size)
        if data.startswith(b"\xff\xd8"):
            return _jpeg_header(data)
        if data.startswith(b"GIF8"):
            return Header("gif", *struct.unpack_from("<HH", data, 6))
        return Header("webp", *_webp_size(data)) if data[8:15] == b"WEBPVP8" else None
    except struct.error:
        return None


def without_orientation(data: bytes) -> bytes:
    """Return the file with its EXIF orientation set to upright, and its pixels unchanged."""
    field = _orientation_field(data) if data.startswith(b"\xff\xd8") else None
    if field is None:
        return data
    at, order = field
    return data[:at] + struct.pack(f"{order}H", 1) + data[at + 2 :]


def _jpeg_header(data: bytes) -> Header:
    *_, (_, frame) = _jpeg_segments(data)
    height, width = struct.unpack_from(">xHH", data, frame)
    field = _orientation_field(data)
    (orientation,) = struct.unpack_from(f"{field[1]}H", data, field[0]) if field else (1,)
    if orientation in (5, 6, 7, 8):
        width, height = height, width
    return Header("jpeg", width, height, orientation if 1 <= orientation <= 8 else 1)


def _jpeg_segments(data: bytes) -> Iterator[tuple[int, int]]:
    """Yield the kind of each segment and where its content starts, up to the first frame."""
    at, kind = 2, 0
    while kind not in _FRAMES:
        kind, length = struct.unpack_from(">xBH", data, at)
        yield kind, at + 4
        at += 1 if kind == 0xFF else length + 2


def _orientation_field(jpeg: bytes) -> tuple[int, str] | None:
    """Return where the EXIF orientation is written, and its byte order for `struct`."""
    with contextlib.suppress(struct.error):
        for kind, start in _jpeg_segments(jpeg):
            if kind != _EXIF_SEGMENT or not jpeg.startswith(b"Exif\0\0", start):
                continue
            tiff = start + 6
            order = "<" if jpeg.startswith(b"II", tiff) else ">"
            directory = tiff + struct.unpack_from(f"{order}I", jpeg, tiff + 4)[0]
            (count,) = struct.unpack_from(f"{order}H", jpeg, directory)
            for entry in range(directory + 2, directory + 2 + 12 * count, 12):
                if struct.unpack_from(f"{order}H8x", jpeg, entry)[0] == _ORIENTATION_TAG:
                    return entry + 8, order
    return None


def _webp_size(data: bytes) -> tuple[int, int]:
    """Each of the three kinds of WebP packs the size in its own way."""
    if data[15:16] == b" ":
        width, height = struct.unpack_from("<HH", data, 26)
        return width & 0x3FFF, height & 0x3FFF
    start, bits = (21, 14) if data[15:16] == b"L" else (24, 24)
    height, width = divmod(int.from_bytes(data[start : start + 6], "little") % 4**bits, 2**bits)
    return width + 1, height + 1
