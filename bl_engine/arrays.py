"""Array types and the few array idioms that several solvers use."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

#: The cost of what is impossible. Two of them still add up inside an int64.
INF = 1 << 61


def ranges(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Return every pair (i, j) with start[i] <= j < stop[i], as two arrays."""
    count = np.maximum(stop - start, 0)
    which = np.repeat(np.arange(len(count)), count)
    return which, np.arange(len(which)) + (start - np.cumsum(count) + count)[which]


def to_bits(mask: Bools) -> int:
    """Return a mask as a Python integer, on which set operations cost nanoseconds."""
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def to_mask(bits: int, size: int) -> Bools:
    """Return the mask of this size that `to_bits` would turn into these bits."""
    packed = np.frombuffer(bits.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").view(np.bool_)


def members(bits: int) -> Iterator[int]:
    """Yield the indices of the set bits, highest first."""
    while bits:
        index = bits.bit_length() - 1
        yield index
        bits ^= 1 << index


def distinct(values: Ints) -> Ints:
    """Return the sorted, distinct values. Since numpy 2.3, `np.unique` is many times slower."""
    ordered = np.sort(values, axis=None)
    return np.asarray(ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0])
