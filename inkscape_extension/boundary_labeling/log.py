"""The record of a run, for `--verbose` and for the menu's log file.

Modules write to `logging.getLogger(__name__)`. Nothing is shown until a host asks for it.
"""

from __future__ import annotations

import contextlib
import io
import logging
import os
import sys
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from . import __version__

#: The last one holds Python's own warnings, where a host has them captured.
_LOGGERS = ("boundary_labeling", "bl_engine", "py.warnings")
#: A log file that is larger than this is set aside, and the one before it is deleted.
_MOST_BYTES = 500_000

_log = logging.getLogger(__name__)


@contextlib.contextmanager
def timed(step: str) -> Iterator[None]:
    """Record how long a step takes. `step` starts with a verb, as in "render the artwork"."""
    started = time.perf_counter()
    try:
        yield
    finally:
        _log.info("%.3f s to %s", time.perf_counter() - started, step)


@contextlib.contextmanager
def recording(live: TextIO | None = None, prefix: str = "") -> Iterator[io.StringIO]:
    """Collect what our modules log. With `live`, also show each line there, after `prefix`."""
    record = io.StringIO()
    handlers: list[logging.Handler] = [logging.StreamHandler(record)]
    if live:
        handlers.append(logging.StreamHandler(live))
        handlers[-1].setFormatter(logging.Formatter(prefix.replace("%", "%%") + "%(message)s"))
    with contextlib.ExitStack() as stack:
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.INFO)
            for handler in handlers:
                logger.addHandler(handler)
                stack.callback(logger.removeHandler, handler)
        yield record


def versions() -> str:
    """Name the program and what it runs on, as a bug report needs them."""
    loaded = (name for name in ("numpy", "lxml.etree", "inkex", "PIL") if name in sys.modules)
    libraries = [f"{name} {getattr(sys.modules[name], '__version__', '')}" for name in loaded]
    python = f"Python {sys.version.split()[0]} on {sys.platform}"
    return ", ".join([f"Boundary Labeling {__version__}", python, *libraries])


def log_path(host: str) -> Path:
    """Return the log file of `host`, "menu" or "command", in the system's folder for logs."""
    if sys.platform == "win32":
        folder = os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local")
    elif sys.platform == "darwin":
        folder = os.path.expanduser("~/Library/Logs")
    else:
        folder = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(folder, "boundary-labeling", f"{host}.log")


def save(host: str, record: str) -> Path | None:
    """Add a run's record to the log file, and return its path, or None if it cannot be written."""
    path = log_path(host)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"--- {time.strftime('%Y-%m-%d %H:%M:%S')}, {versions()}\n{record}\n")
    except OSError:
        return None
    return path


def report_bug(host: str, record: str) -> str:
    """Save the record with the exception being handled, and return what to tell the user."""
    details = traceback.format_exc()
    sentence = "An unexpected error stopped Boundary Labeling, and your drawing is unchanged"
    if path := save(host, record + details):
        return f"{sentence}: please report it with the log file {path}"
    return f"{sentence}: please report it with this text.\n{details}"
