"""The programs that render for us, Inkscape and resvg, as processes that are kept running.

Inkscape takes longer to start than to draw most figures. So it is started once, in its shell
mode, and then takes one line of actions for each request. This module imports only the standard
library, so that the start can overlap our own imports: see `start_early`.
"""

from __future__ import annotations

import atexit
import contextlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import NamedTuple

_USUAL_INKSCAPES = (
    "/Applications/Inkscape.app/Contents/MacOS/inkscape",
    r"C:\Program Files\Inkscape\bin\inkscape.com",
)
_RESVG_WORKER = Path(__file__).resolve().with_name("resvg_worker.py")
_NO_CONSOLE_WINDOW = 0x08000000
#: Inkscape keeps a little memory for each file that it has opened, so it is renewed this often.
_REQUESTS_PER_PROCESS = 100


class RenderError(Exception):
    """A renderer has failed. The message is worded to follow "Inkscape failed: "."""


class FinalRenderError(RenderError):
    """A renderer took too long, crashed or was interrupted, so a second try would be of no use."""


class Program(NamedTuple):
    """How to start a renderer, and how to tell that it has finished a request."""

    command: tuple[str, ...]
    #: It runs in this folder. Requests name files relative to it, so they are plain ASCII.
    folder: str
    #: This is added to each request, and makes the program print a line that `last_line` matches.
    closing: str
    last_line: str


def find_inkscape() -> str | None:
    """Return Inkscape's path. It tells its extensions where it is by INKSCAPE_COMMAND."""
    names = (os.environ.get("INKSCAPE_COMMAND"), "inkscape", *_USUAL_INKSCAPES)
    paths = (shutil.which(name) for name in names if name)
    return next((os.path.abspath(path) for path in paths if path), None)


def find_resvg() -> str | None:
    """Return the folder that holds resvg's package. The menu is installed without its worker."""
    spec = importlib.util.find_spec("resvg_py") if _RESVG_WORKER.exists() else None
    return str(Path(spec.origin).parents[1]) if spec and spec.origin else None


def inkscape_for(estimate_text: bool) -> str | None:
    """Return the Inkscape to render with, or None if resvg is to be used.

    Those who have text estimated want no Inkscape, unless nothing else can see the artwork.
    """
    return None if estimate_text and find_resvg() else find_inkscape()


def inkscape_shell(inkscape: str) -> Program:
    folder = tempfile.gettempdir()
    if "snap" in Path(inkscape).parts and "SNAP" not in os.environ:
        # A Snap has a temporary folder of its own, so from outside it cannot be shown ours.
        folder = os.path.join(Path.home(), "snap", "inkscape", "common")
        os.makedirs(folder, exist_ok=True)
    return Program((inkscape, "--shell"), folder, ";inkscape-version", r"(> )?Inkscape \d")


def resvg_worker(packages: str) -> Program:
    command = (sys.executable, "-I", "-S", str(_RESVG_WORKER), packages)
    return Program(command, tempfile.gettempdir(), "", "done")


def start_early(estimate_text: bool = False) -> None:
    """Start the renderer that a run will use, without waiting for it.

    A failure is passed over here. It is met again, and reported, at the first request.
    """
    with contextlib.suppress(OSError), _lock:
        if inkscape := inkscape_for(estimate_text):
            _process_for(inkscape_shell(inkscape))
        elif packages := find_resvg():
            _process_for(resvg_worker(packages))


def ask(program: Program, request: str, seconds: float) -> str:
    """Send one line to the program, which is started if need be, and return what it prints."""
    with _lock:
        process = _process_for(program)
        try:
            return process.answer(request, seconds)
        except BaseException:
            # Its next answer would belong to this request, also after Ctrl+C.
            _running.pop(program.command).stop()
            raise


def run_once(command: list[str], folder: str, seconds: float) -> str:
    """Run a command to its end, and return what it prints."""
    process = _start(command, folder)
    try:
        output, _ = process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        raise _timeout(seconds) from None
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        raise _stopped(process.returncode)
    return output.decode(errors="replace")


def stop_all() -> None:
    """End the renderers. If our process is killed first, they end when their input closes."""
    while _running:
        _running.popitem()[1].stop()


class _Process:
    """One running renderer."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._popen = _start(list(program.command), program.folder)
        assert self._popen.stdin and self._popen.stdout
        self._input, self._output = self._popen.stdin, self._popen.stdout
        self._requests = 0
        self._reader: threading.Thread | None = None

    def is_usable_as(self, program: Program) -> bool:
        is_fresh = self._requests < _REQUESTS_PER_PROCESS
        return self.program == program and is_fresh and self._popen.poll() is None

    def answer(self, request: str, seconds: float) -> str:
        self._requests += 1
        answers: list[str] = []
        # A thread reads, as Windows has no other way to wait on a pipe for a limited time.
        reader = threading.Thread(target=self._exchange, args=(request, answers), daemon=True)
        self._reader = reader
        reader.start()
        reader.join(seconds)
        if answers:
            return answers[0]
        if not reader.is_alive():
            with contextlib.suppress(subprocess.TimeoutExpired):
                raise _stopped(self._popen.wait(seconds))
        raise _timeout(seconds)

    def _exchange(self, request: str, answers: list[str]) -> None:
        """Add the answer to `answers`, unless the program ends before it has given one."""
        lines: list[str] = []
        with contextlib.suppress(OSError, ValueError):
            self._input.write(f"{request}{self.program.closing}\n".encode())
            self._input.flush()
            for data in self._output:
                line = data.decode(errors="replace").rstrip()
                if re.match(self.program.last_line, line):
                    answers.append("\n".join(lines))
                    return
                # Inkscape's prompt stands before the first line that it prints.
                lines.append(line.removeprefix("> "))

    def stop(self) -> None:
        """Kill it. An Inkscape that quits would add our requests to the user's shell history."""
        self._popen.kill()
        self._popen.wait()
        with contextlib.suppress(OSError):
            self._input.close()
        # After a timeout, a child of the program may still hold the pipe that is being read.
        if not (self._reader and self._reader.is_alive()):
            self._output.close()


def _start(command: list[str], folder: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=folder,
        # SELF_CALL keeps a second Inkscape from handing its work to the one that is open.
        # On a dumb terminal, the shell's line editor prints no control codes.
        env={**os.environ, "SELF_CALL": "true", "TERM": "dumb"},
        creationflags=_NO_CONSOLE_WINDOW if sys.platform == "win32" else 0,
    )


def _stopped(status: int) -> RenderError:
    was_signalled = status < 0
    return (FinalRenderError if was_signalled else RenderError)(f"it stopped with status {status}")


def _timeout(seconds: float) -> FinalRenderError:
    return FinalRenderError(f"it took more than {seconds} seconds")


def _process_for(program: Program) -> _Process:
    process = _running.get(program.command)
    if process and not process.is_usable_as(program):
        _running.pop(program.command).stop()
    if program.command not in _running:
        _running[program.command] = _Process(program)
    return _running[program.command]


def _leave_to_the_parent() -> None:
    """A forked child starts renderers of its own."""
    global _lock
    _lock = threading.Lock()
    _inherited.extend(_running.values())
    _running.clear()


#: The running renderers, by their commands.
_running: dict[tuple[str, ...], _Process] = {}
#: A forked child holds on to its parent's renderers, as Python warns of any that it drops.
_inherited: list[_Process] = []
_lock = threading.Lock()

atexit.register(stop_all)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_the_parent)
