"""Pictures of SVG files, and the boxes of their objects, from Inkscape or else from resvg."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from .. import limits
from . import png, programs
from .plane import Box
from .png import Bytes
from .programs import FinalRenderError, Program, RenderError, find_resvg, inkscape_for

_T = TypeVar("_T")

_FAILURES = (RenderError, OSError)


class Renderer:
    """Draws with `inkscape` if that is given, and otherwise with resvg.

    A program that fails is not asked again, and `warnings` says so. It fails too if it takes
    more than `seconds` for one request, or by default more than `limits.RENDER_SECONDS`.
    """

    def __init__(self, inkscape: str | None, seconds: float | None = None) -> None:
        self._seconds = seconds or limits.RENDER_SECONDS
        self.inkscape, self.resvg = inkscape, find_resvg()
        self.warnings: list[str] = []

    def pictures(self, drawings: Sequence[bytes]) -> list[Bytes] | None:
        """Return each drawing's page as RGBA, or None, with a warning, if nothing can draw."""
        files = self.png_files(drawings)
        if files is None:
            self.warn(
                "The artwork could not be rendered, so labels and leaders may lie on it. "
                "Install Inkscape, or the Python package resvg-py."
            )
        return None if files is None else self.decoded(files)

    def png_files(self, drawings: Sequence[bytes]) -> list[bytes] | None:
        """Return each drawing's page as a PNG file, or None if nothing can draw."""
        if not drawings:
            return []
        files = self._ask_inkscape(lambda path: _inkscape_pictures(path, drawings, self._seconds))
        return files or self.ask_resvg(drawings)

    def decoded(self, files: Sequence[bytes], alpha_only: bool = False) -> list[Bytes] | None:
        try:
            return [png.decode(file, alpha_only) for file in files]
        except ValueError as error:
            self.warn(f"The artwork could not be rendered: the renderer wrote {error}.")
            return None

    def boxes(self, drawing: bytes) -> dict[str, Box] | None:
        """Return the box of each id in the drawing. Only Inkscape can tell, or else it is None."""
        return self._ask_inkscape(lambda path: _inkscape_boxes(path, drawing, self._seconds))

    def _ask_inkscape(self, request: Callable[[str], _T]) -> _T | None:
        if self.inkscape is None:
            return None
        try:
            return request(self.inkscape)
        except _FAILURES as error:
            instead = "resvg is used instead" if self.resvg else "text sizes are estimated"
            self.warn(
                f"Measuring with Inkscape ({self.inkscape}) failed: {error}. So {instead}, and "
                "labels may fit less well."
            )
            self.inkscape = None
            return None

    def ask_resvg(self, drawings: Sequence[bytes]) -> list[bytes] | None:
        """Return the PNG files of `drawings`."""
        if self.resvg is None:
            return None
        try:
            return _resvg(self.resvg, drawings, self._seconds)
        except _FAILURES as error:
            self.warn(f"Measuring with resvg failed: {error}.")
            self.resvg = None
            return None

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def renderer_for(estimate_text: bool) -> Renderer:
    """Return the renderer for a run with this value of the option `estimate_text`."""
    return Renderer(inkscape_for(estimate_text))


def _inkscape_pictures(inkscape: str, drawings: Sequence[bytes], seconds: float) -> list[bytes]:
    shell = programs.inkscape_shell(inkscape)
    with _scratch_files(shell.folder, drawings) as names:
        # From Inkscape 1.5, the background is opaque white unless something else is asked for.
        export = "export-background-opacity:0;export-filename:{name}.png;export-do"
        _do_to_each(shell, names, export, seconds)
        return [_read_png(shell.folder, name) for name in names]


def _inkscape_boxes(inkscape: str, drawing: bytes, seconds: float) -> dict[str, Box]:
    shell = programs.inkscape_shell(inkscape)
    with _scratch_files(shell.folder, [drawing]) as names:
        boxes = _queried_boxes(_do_to_each(shell, names, "query-all", seconds))
    if not boxes:
        raise RenderError("it gave no sizes")
    return boxes


def _do_to_each(shell: Program, names: list[str], step: str, seconds: float) -> str:
    """Have Inkscape open each file and do these actions to it. Return what it prints."""
    actions = ";".join(f"file-open:{n}.svg;{step.format(name=n)};file-close" for n in names)
    try:
        return programs.ask(shell, actions, seconds)
    except FinalRenderError:
        raise
    except RenderError:
        # Some packages of Inkscape may not pass our requests on to its shell.
        return programs.run_once([shell.command[0], f"--actions={actions}"], shell.folder, seconds)


def _resvg(packages: str, drawings: Sequence[bytes], seconds: float) -> list[bytes]:
    worker = programs.resvg_worker(packages)
    with _scratch_files(worker.folder, drawings) as names:
        programs.ask(worker, " ".join(names), seconds)
        return [_read_png(worker.folder, name) for name in names]


@contextlib.contextmanager
def _scratch_files(parent: str, drawings: Sequence[bytes]) -> Iterator[list[str]]:
    """Write the drawings to a new folder, and give their paths from `parent`, without ".svg"."""
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        names = [f"{Path(folder).name}/{number}" for number in range(len(drawings))]
        for name, svg in zip(names, drawings):
            Path(parent, f"{name}.svg").write_bytes(svg)
        yield names


def _read_png(folder: str, name: str) -> bytes:
    path = Path(folder, f"{name}.png")
    if not path.exists():
        raise RenderError("it drew no picture")
    return path.read_bytes()


def _queried_boxes(output: str) -> dict[str, Box]:
    """Read the lines "id,x,y,width,height" among what Inkscape printed."""
    boxes = {}
    for line in output.splitlines():
        name, *fields = line.rsplit(",", 4)
        with contextlib.suppress(TypeError, ValueError):
            boxes[name] = Box.sized(*map(float, fields))
    return boxes
