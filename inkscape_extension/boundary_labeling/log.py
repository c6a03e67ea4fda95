"""The record of a run, for `--verbose` and for the menu's log file.

Modules write to `logging.getLogger(__name__)`. Nothing is shown until a host asks for it.
"""

from __future__ import annotations

import contextlib
import logging
import time
from collections.abc import Iterator

_log = logging.getLogger(__name__)


@contextlib.contextmanager
def timed(step: str) -> Iterator[None]:
    """Record how long a step takes. `step` starts with a verb, as in "render the artwork"."""
    started = time.perf_counter()
    try:
        yield
    finally:
        _log.info("%.3f s to %s", time.perf_counter() - started, step)
