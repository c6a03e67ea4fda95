"""Taking captions, keywords and comments out of a picture's file. Its pixels are not touched."""

from __future__ import annotations

import struct

from ..svg.images import header

_PNG_NOTES = (b"tEXt", b"zTXt", b"iTXt", b"eXIf")
#: The JPEG segments for EXIF and XMP, for IPTC and for comments, and the one that starts the data.
_JPEG_NOTES, _JPEG_SCAN = (0xE1, 0xED, 0xFE), 0xDA
_WEBP_NOTES = (b"EXIF", b"XMP ")


def without_notes(data: bytes) -> bytes:
    """Return a PNG, JPEG or WebP file without its notes. Any other file is returned as it is."""
    picture = header(data)
    try:
        if picture and picture.format == "png":
            return _png_without_notes(data)
        if picture and picture.format == "jpeg":
            return _jpeg_without_notes(data, picture.orientation)
        if picture and picture.format == "webp":
            return _webp_without_notes(data)
    except struct.error:
        pass  # The file is cut short, and the renderer has had its say about that.
    return data


def _png_without_notes(data: bytes) -> bytes:
    kept, at = [data[:8]], 8
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        if kind not in _PNG_NOTES:
            kept.append(data[at : at + length + 12])
        at += length + 12
    return b"".join(kept)


def _jpeg_without_notes(data: bytes, orientation: int) -> bytes:
    kept, at = [data[:2]], 2
    if orientation != 1:
        # The picture must stay turned, so it gets an EXIF segment that says nothing else.
        exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHIH6x", 8, 1, 0x112, 3, 1, orientation)
        kept.append(struct.pack(">HH", 0xFFE1, len(exif) + 2) + exif)
    while True:
        kind, length = struct.unpack_from(">xBH", data, at)
        if kind == _JPEG_SCAN:
            return b"".join([*kept, data[at:]])
        end = at + (1 if kind == 0xFF else length + 2)
        if kind not in _JPEG_NOTES:
            kept.append(data[at:end])
        at = end


def _webp_without_notes(data: bytes) -> bytes:
    """Notes are filled with zeros, which spares correcting the file's size and flags."""
    blanked, at = bytearray(data), 12
    while at + 8 <= len(data):
        kind, length = struct.unpack_from("<4sI", data, at)
        content = slice(at + 8, at + 8 + length)
        if kind in _WEBP_NOTES:
            blanked[content] = bytes(len(data[content]))
        at = content.stop + length % 2
    return bytes(blanked)
