"""What the exact search knows of candidates, whatever their shape: costs and conflicts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..arrays import Floats, Ints

T = TypeVar("T")


@dataclass(frozen=True)
class Graph:
    """Candidates in any order. A layout has one for each site, and no two that conflict."""

    sites: int
    #: From 0 to `sites` - 1.
    site: Ints
    #: Any numbers. Candidates with one slot conflict, and the bound is only as good as the slots.
    slot: Ints
    #: Not negative, and a layout's sum is below 2 ** 58.
    cost: Ints
    #: The candidates that conflict with one, a bit each. It is asked at most once for each, must
    #: be symmetric, and may hold or leave out those of the same site or slot.
    conflicts: Callable[[int], int]
    #: Costs that differ by less than this differ in a tie-breaker alone, which is not proved.
    unit: int = 1
    #: In [0, 1]. Of equally cheap assignments, the one with the least sum is tried first.
    guide: Floats | None = None


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """`best` is None if nothing beat the cutoff. Nothing at all costs less than `bound`."""

    best: T | None
    bound: int
    finished: bool
