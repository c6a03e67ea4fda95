"""Reading the picture files that a drawing links to, where the caller allows it."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from .. import limits


class LinkError(Exception):
    """A link is not followed. The message gives the cause and the way out."""


class _Permission(NamedTuple):
    folders: tuple[Path, ...]
    anywhere: bool


_permission: ContextVar[_Permission | None] = ContextVar("permission", default=None)


@contextlib.contextmanager
def linked_pictures(*places: str | Path | None, anywhere: bool = False) -> Iterator[None]:
    """Within this block, let the artwork's linked pictures be read.

    Each place is a folder, or a file in one, from which a relative link may start. They are tried
    in turn. Only files in those folders or below are read, unless `anywhere` is set: that is for
    the menu, where Inkscape already shows the pictures to the user.
    """
    paths = [Path(place) for place in places if place] or [Path()]
    folders = tuple(path.parent if path.is_file() else path for path in paths)
    token = _permission.set(_Permission(folders, anywhere))
    try:
        yield
    finally:
        _permission.reset(token)


def read_link(target: str) -> bytes:
    """Return the bytes of a linked file, or raise `LinkError`."""
    permission = _permission.get()
    name = unquote(re.sub(r"^file:(//(?=/))?(/(?=[A-Za-z]:))?", "", target))
    if re.match(r"[/\\]{2}|\w{2,}:", name):
        raise LinkError("it is not a file on this computer. Embed it")
    if permission is None:
        raise LinkError("it is linked. Embed it, or use --links")
    for folder in permission.folders:
        with contextlib.suppress(OSError, ValueError, RuntimeError):
            path = (folder / name).resolve()
            if not permission.anywhere and folder.resolve() not in path.parents:
                raise LinkError("it is outside the figure's folder. Move it there, or embed it")
            if path.is_file():
                if path.stat().st_size > limits.FILE_BYTES:
                    raise LinkError("its file is too large. Use a smaller one")
                return path.read_bytes()
    raise LinkError("its file was not found. Correct the link, or embed the picture")
