"""A quick start for a process that is ours alone: the command, or a script of the menu."""

from __future__ import annotations

import contextlib
import gc
import os
from collections.abc import Iterator


@contextlib.contextmanager
def quick_imports() -> Iterator[None]:
    """Import numpy and the pipeline within this block. It changes settings of the whole process."""
    # Our arrays are small, so a pool of threads would only cost the time to start it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules stay until the end, so the collector need not search them, now or at exit.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
