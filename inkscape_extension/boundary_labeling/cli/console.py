"""What the commands share: exit statuses, standard streams, and errors as sentences."""

from __future__ import annotations

import contextlib
import logging
import sys
from collections.abc import Iterator
from pathlib import Path

from .. import limits, log
from ..errors import InputError
from ..files import read_bytes, write_bytes
from .planning import STREAM

DONE, BAD_INPUT, NO_LAYOUT, INTERRUPTED = 0, 1, 3, 130
OUT_OF_MEMORY = "The program ran out of memory, or was stopped from outside. Use fewer --jobs."

_log = logging.getLogger(__name__)


def say(text: str) -> None:
    print(text, file=sys.stderr)


def read(source: str) -> bytes:
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if source == STREAM else read_bytes(source)
    _log.info("read %s bytes", f"{len(data):,}")
    return data


def write(target: str, data: bytes) -> None:
    if target == STREAM:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    else:
        write_bytes(Path(target), data)


@contextlib.contextmanager
def working_on(source: str, verbose: bool) -> Iterator[None]:
    """Log the work on one file. Any failure becomes an InputError, so the next file can go on."""
    with log.recording(sys.stderr if verbose else None, f"{source}: ") as record:
        try:
            with log.timed("finish this file"):
                yield
        except (InputError, BrokenPipeError):
            raise
        except MemoryError:
            raise InputError(OUT_OF_MEMORY) from None
        except Exception as error:
            story = f"{' '.join(sys.argv)}\nThe file is {source}.\n{record.getvalue()}"
            raise InputError(log.report_bug("command", story)) from error


@contextlib.contextmanager
def links_of(source: str, allowed: bool) -> Iterator[None]:
    """Let linked pictures in the figure's folder be read, if `--links` allows it."""
    from ..svg.links import linked_pictures

    with linked_pictures(Path(source).parent) if allowed else contextlib.nullcontext():
        yield
