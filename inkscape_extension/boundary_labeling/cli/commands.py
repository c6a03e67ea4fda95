"""The `boundary-label` command. docs/command-line.md is its manual.

Each command imports what it needs when it runs. The renderer is started first, so that it gets
ready while Python loads numpy and the pipeline.
"""

from __future__ import annotations

import argparse
import contextlib
import logging
import os
import signal
import sys
from collections.abc import Callable, Sequence

from .. import log
from ..errors import InputError
from ..options import as_flags
from ..pictures.formats import format_named, is_picture
from ..startup import quick_imports
from ..svg.programs import start_early
from . import console, planning
from .arguments import build_parser
from .console import BAD_INPUT, DONE, INTERRUPTED, say
from .planning import Destination

__all__ = ["build_parser", "main"]

_log = logging.getLogger(__name__)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or with the program's own. Return the exit status."""
    # A program that calls us with arguments keeps the settings of its process.
    importing = quick_imports if argv is None else contextlib.nullcontext
    argv = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        arguments = build_parser(only=argv[0] if argv else "").parse_args(argv)
        arguments.importing = importing
        status = _COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
        if arguments.verbose:
            say(log.versions())
    except KeyboardInterrupt:
        say("Interrupted. The files that were finished are written, and the rest are unchanged.")
        return INTERRUPTED
    except BrokenPipeError:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    except InputError as error:
        say(str(error))
        return BAD_INPUT
    except OSError as error:
        say(f"{error.filename or 'The output'} cannot be written: {error.strerror}.")
        return BAD_INPUT
    finally:
        signal.signal(signal.SIGTERM, before)
    return status


def _run(arguments: argparse.Namespace) -> int:
    worksheet = getattr(arguments, "worksheet", None)
    destination = Destination(arguments.output, arguments.in_place, arguments.format, worksheet)
    tasks = planning.plan(arguments.files, destination)
    if min(arguments.jobs, len(tasks)) == 1:  # Workers start renderers of their own.
        start_early(estimate_text=getattr(arguments, "estimate_text", False))
    with (
        log.recording(sys.stderr if arguments.verbose else None),
        log.timed("load the program"),
        arguments.importing(),
    ):
        from .run import run
    return run(arguments, tasks)


def _check(arguments: argparse.Namespace) -> int:
    start_early(estimate_text=arguments.estimate_text)
    with arguments.importing():
        from ..audit.faults import review

    def report_faults(source: str, svg: bytes) -> int:
        with console.links_of(source, arguments.links):
            faults, notes = review(svg, arguments.estimate_text, arguments.preset == "patent")
        for fault in dict.fromkeys(faults) or ["no faults"]:
            print(f"{source}: {fault}")
        for note in dict.fromkeys(notes):
            print(f"{source}: note: {note}")
        return BAD_INPUT if faults else DONE

    return _for_each_drawing(arguments, report_faults)


def _settings(arguments: argparse.Namespace) -> int:
    from ..pipeline import settings

    def show_settings(source: str, svg: bytes) -> int:
        figures = settings(svg)
        for name, options, scheme in figures:
            flags = as_flags(options) or "default options"
            print(f"{source}: {name}: {flags}" + (f" (layout: {scheme})" if scheme else ""))
        if not figures:
            print(f"{source}: no labels yet")
        return DONE

    return _for_each_drawing(arguments, show_settings)


def _for_each_drawing(arguments: argparse.Namespace, action: Callable[[str, bytes], int]) -> int:
    """Call `action` with the name and the bytes of each input, and return the worst status."""
    status = DONE
    for name in arguments.files:
        sources = [source for source, _ in planning.find_inputs(name)]
        if not sources:
            say(f"{name}: error: No SVG file was found. Check the name and the folder.")
            status = BAD_INPUT
        for source in sources:
            try:
                with console.working_on(source, arguments.verbose):
                    status = max(status, action(source, _read_svg(source)))
            except InputError as error:
                say(f"{source}: error: {error}")
                status = BAD_INPUT
    return status


def _read_svg(source: str) -> bytes:
    if is_picture(data := console.read(source)):
        raise InputError("This is a picture. Give the SVG file that `boundary-label run` writes.")
    return data


def _edit(arguments: argparse.Namespace) -> int:
    from ..edit.actions import VALUES, edit
    from ..store.opening import open_document
    from ..svg.selectors import select

    tasks = planning.plan([arguments.file], Destination(arguments.output, arguments.in_place))
    if os.path.isdir(arguments.file) or len(tasks) > 1:
        arguments.usage_error("edit takes one file, not a folder or several files")
    if arguments.value is not None and arguments.action not in VALUES:
        arguments.usage_error(f"--value is for {' and '.join(VALUES)}")
    if format_named(arguments.output or "") not in ("svg", None):
        arguments.usage_error("edit writes SVG only: use run to make PNG or PDF")
    (task,) = tasks
    try:
        with console.working_on(task.source, arguments.verbose):
            if task.refusal:
                raise InputError(task.refusal)
            document = open_document(_read_svg(task.source))
            selection = [e for selector in arguments.selectors for e in select(document, selector)]
            _log.info("%s, with %d objects selected", arguments.action, len(selection))
            remarks = edit(document, arguments.action, selection, arguments.value or "")
            console.write(task.target, document.to_bytes())
    except InputError as error:
        say(f"{task.source}: error: {error}")
        return BAD_INPUT
    for text in filter(None, [remarks.summary, *(f"warning: {w}" for w in remarks.warnings)]):
        say(f"{task.source}: {text}")
    return DONE


_COMMANDS = {"run": _run, "check": _check, "edit": _edit, "settings": _settings}
