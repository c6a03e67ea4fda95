"""Telling file formats apart, by a file's name or by its first bytes."""

from __future__ import annotations

import os
import re

from ..errors import InputError

#: What the command can write.
OUTPUT_FORMATS = ("svg", "png", "pdf")
_PICTURE_ENDINGS = ("png", "jpg", "jpeg", "jfif", "webp")
#: Endings that promise a format which the command cannot write.
_OTHER_ENDINGS = ("gif", "tif", "tiff", "bmp", "avif", "heic", "eps", "ps", "emf", "wmf")

_PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|RIFF....WEBP", re.DOTALL)
_UNREADABLE = {
    "GIF": rb"GIF8[79]a",
    "TIFF": rb"II\*\x00|MM\x00\*",
    "BMP": rb"BM....\x00\x00\x00\x00",
    "HEIC or AVIF": rb"....ftyp",
    "PDF": rb"%PDF-",
}


def is_picture(data: bytes) -> bool:
    """Whether the data is PNG, JPEG or WebP. Raises InputError for other well-known formats."""
    for name, start in _UNREADABLE.items():
        if re.match(start, data, re.DOTALL):
            raise InputError(f"This is a {name} file. Convert it to SVG, PNG, JPEG or WebP first.")
    return bool(_PICTURE.match(data))


def is_picture_name(name: str) -> bool:
    return _ending(name) in _PICTURE_ENDINGS


def format_named(name: str) -> str | None:
    """Return the format that a file's name promises, which may be one that cannot be written."""
    ending = _ending(name)
    if ending == "svgz":
        return "svg"
    return ending if ending in (*OUTPUT_FORMATS, *_PICTURE_ENDINGS, *_OTHER_ENDINGS) else None


def _ending(name: str) -> str:
    return os.path.splitext(name)[1][1:].lower()
