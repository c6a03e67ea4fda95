"""Counted work, which bounds every search and keeps its result reproducible."""

from __future__ import annotations

import time
from dataclasses import replace

from .model import Problem

#: Steps are priced so that this much work takes about a second on a laptop.
SECOND = 1_000_000


class Budget:
    """An allowance of work. What a share spends, its parent spends too."""

    def __init__(
        self, work: float, time_limit: float | None = None, parent: Budget | None = None
    ) -> None:
        self.left = work
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._parent = parent

    def share(self, work: float) -> Budget:
        """Return an allowance of this much work, which also ends when this one does."""
        return Budget(work, parent=self)

    @property
    def whole(self) -> Budget:
        """The budget that this is a share of, at whatever remove."""
        return self if self._parent is None else self._parent.whole

    def spend(self, work: float) -> None:
        self.left -= work
        if self._parent is not None:
            self._parent.spend(work)

    @property
    def spent(self) -> bool:
        if self.left <= 0 or (self._deadline is not None and time.monotonic() > self._deadline):
            return True
        return self._parent is not None and self._parent.spent


class Deadline:
    """One time limit, shared by several problems that are solved in turn."""

    def __init__(self, time_limit: float | None) -> None:
        self._limit = time_limit
        self._start = time.monotonic()

    def applied_to(self, problem: Problem) -> Problem:
        """Return the problem with the time that is left, but enough for a first draft."""
        if self._limit is None:
            return problem
        left = self._limit - (time.monotonic() - self._start)
        return replace(problem, time_limit=max(left, self._limit / 10))
