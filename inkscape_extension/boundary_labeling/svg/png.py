"""Reading the PNG files that renderers write: eight bits a channel, not interlaced.

A byte is stored as its difference from a guess made of the bytes to its left, above, and above
left. So the pixels of one diagonal depend only on the two diagonals before it, and numpy can
restore a whole diagonal at a time.
"""

from __future__ import annotations

import struct
import zlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB, _RGBA = 2, 6
_NONE, _SUB, _UP, _AVERAGE, _PAETH = range(5)
#: How many values the difference of two bytes can take.
_SPAN = 511


def size(data: bytes) -> tuple[int, int] | None:
    """Return the width and height, if the bytes are the start of a PNG file."""
    return struct.unpack(">II", data[16:24]) if data[:8] == _SIGNATURE and data[23:] else None


def decode(data: bytes, alpha_only: bool = False) -> Bytes:
    """Return the pixels as RGBA. Raises ValueError for any other kind of file."""
    shape = size(data)
    if shape is None or data[24:29] not in (bytes([8, kind, 0, 0, 0]) for kind in (_RGB, _RGBA)):
        raise ValueError("not a plain PNG file")
    width, height = shape
    try:
        rows = np.frombuffer(zlib.decompress(_image_data(data)), np.uint8).reshape(height, -1)
    except zlib.error as error:
        raise ValueError("a damaged PNG file") from error
    filters, stored = rows[:, 0], rows[:, 1:].reshape(height, width, -1)
    if filters.max() > _PAETH:
        raise ValueError("a damaged PNG file")
    if data[25] == _RGBA:
        return _restored(filters, stored[..., 3:] if alpha_only else stored)
    alpha = np.full((height, width, 1), 255, np.uint8)
    return alpha if alpha_only else np.concatenate([_restored(filters, stored), alpha], axis=2)


def encode(pixels: Bytes) -> bytes:
    """Write RGBA pixels as a PNG file. It is not compressed, as it is only passed to a renderer."""
    height, width = pixels.shape[:2]
    rows = np.insert(pixels.reshape(height, -1), 0, _NONE, axis=1)
    chunks = (
        b"IHDR" + struct.pack(">IIBBxxx", width, height, 8, _RGBA),
        b"IDAT" + zlib.compress(rows.tobytes(), 0),
        b"IEND",
    )
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def _image_data(data: bytes) -> bytes:
    chunks, at = [], len(_SIGNATURE)
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name == b"IDAT":
            chunks.append(data[at + 8 : at + 8 + length])
        at += length + 12
    return b"".join(chunks)


def _restored(filters: Bytes, stored: Bytes) -> Bytes:
    # A row that only repeats the one above need not be worked out. Blank paper is all such rows.
    fresh = (filters != _UP) | stored.any(axis=(1, 2))
    fresh[0] = True
    filters, stored = filters[fresh], stored[fresh]
    plain = filters == _NONE
    stored[plain, 1:] -= stored[plain, :-1]
    filters[plain] = _SUB
    return _by_diagonals(filters, stored).take(np.cumsum(fresh) - 1, axis=0)


def _by_diagonals(filters: Bytes, stored: Bytes) -> Bytes:
    height, width, depth = stored.shape
    # Pixel (y, x) is at sheared[x + y + 2, y + 1], so that its neighbours off the image are zero.
    sheared = np.zeros((width + height + 1, height + 1, depth), np.uint8)
    across, down, deep = sheared.strides
    image = np.lib.stride_tricks.as_strided(
        sheared[2:, 1:], stored.shape, (across + down, across, deep)
    )
    image[:] = stored
    lines, guesses = sheared.reshape(len(sheared), -1), _guesses()
    tables = np.repeat((filters.astype(np.int32) - _SUB) * _SPAN**2 + _SPAN**2 // 2, depth)
    for k in range(width + height - 1):
        first, last = max(0, k - width + 1) * depth, min(height, k + 1) * depth
        corner = lines[k, first:last]
        index = np.subtract(lines[k + 1, first + depth : last + depth], corner, dtype=np.int32)
        index *= _SPAN
        index += lines[k + 1, first:last]
        index -= corner
        index += tables[first:last]
        lines[k + 2, first + depth : last + depth] += guesses.take(index) + corner
    return image


@lru_cache(maxsize=1)
def _guesses() -> Bytes:
    """Tabulate each filter's guess by the bytes to the left and above, all less the corner's."""
    steps = np.arange(-255, 256, dtype=np.int16)
    left, above = np.meshgrid(steps, steps, indexing="ij")
    to_left, to_above, to_corner = abs(above), abs(left), abs(left + above)
    nearest = np.where(to_above <= to_corner, above, 0)
    paeth = np.where(to_left <= np.minimum(to_above, to_corner), left, nearest)
    return np.stack([left, above, (left + above) >> 1, paeth]).astype(np.uint8).ravel()
