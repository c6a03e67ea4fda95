"""Reading within a limit, and writing so that a failure leaves the old file whole."""

from __future__ import annotations

import contextlib
import gzip
import os
import shutil
from pathlib import Path

from . import limits
from .errors import InputError


def read_bytes(path: str | os.PathLike[str], kind: str = "file") -> bytes:
    """Read a file up to one byte beyond the limit, so that its reader can refuse it.

    `kind` is what a message calls the file.
    """
    try:
        with open(path, "rb") as stream:
            return stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"The {kind} {os.fspath(path)} cannot be read: {error.strerror}."
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    """Write a file, and make its folder if need be. A .svgz file is compressed."""
    if path.suffix.lower() == ".svgz":
        data = gzip.compress(data, mtime=0)
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A pipe or a device cannot be replaced.
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise InputError(f"The file {path} cannot be written: {error.strerror}.") from None


def _replace(path: Path, data: bytes) -> None:
    """Write a draft beside the file, and put it in the file's place only when it is complete."""
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(13, "It is read-only")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            draft.unlink()
