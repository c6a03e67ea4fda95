"""The `boundary-label` command. docs/command-line.md is its manual."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import TextIO

from tqdm import tqdm

from .. import __version__
from ..edit.actions import ACTIONS, VALUES, edit
from ..errors import InputError
from ..options import DECLARED, PRESETS, TASKS, Options, flag
from ..phrases import counted
from ..report import STATUSES, Report
from ..svg.document import Document
from ..svg.selectors import select
from ..text.parts_list import disagreement, parts_csv
from . import batch
from .batch import STREAM

DONE, BAD_INPUT, NO_LAYOUT, INTERRUPTED = 0, 1, 3, 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="boundary-label",
        description="Label the parts of an SVG figure, with leaders that never cross.",
        epilog="Exit status: 0 done, 1 bad input or a fault, 2 wrong usage, 3 no complete layout.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(
        name: str, action: Callable[[argparse.Namespace], int], text: str
    ) -> argparse.ArgumentParser:
        # An abbreviation that works today would break when an option is added.
        sub = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        sub.set_defaults(act=action, usage_error=sub.error)
        return sub

    run = command("run", _run, "draw the leaders and labels")
    run.add_argument(
        "files", nargs="+", metavar="FILE", help="a drawing, a folder, or - for standard input"
    )
    _add_output(run)
    run.add_argument(
        "--jobs",
        type=int,
        default=os.cpu_count() or 1,
        metavar="N",
        help="files at once (default: one for each core)",
    )
    run.add_argument("--report", metavar="FILE|-", help="write a line of JSON for each file")
    _add_options(run)

    check = command("check", _check, "audit labelled files")
    check.add_argument("files", nargs="+", metavar="FILE", help="a drawing, a folder, or -")
    check.add_argument(
        "--estimate-text", action="store_true", help="do not ask Inkscape for text sizes"
    )
    check.add_argument(
        "--preset", choices=PRESETS, help="patent: also audit the rules for patent drawings"
    )

    change = command("edit", _edit, "do what the menu's other entries do")
    change.add_argument("file", metavar="FILE", help="a drawing, or -")
    change.add_argument("action", choices=ACTIONS, metavar="ACTION", help=", ".join(ACTIONS))
    change.add_argument(
        "selectors", nargs="*", metavar="SELECTOR", help="CSS for the objects to select"
    )
    change.add_argument(
        "--value",
        metavar="TEXT",
        help=f"for {' and '.join(VALUES)}; with none, the mark is cleared",
    )
    _add_output(change)
    return parser


def _add_options(parser: argparse.ArgumentParser) -> None:
    """A flag that is not given sets nothing, so that the figure's stored option can stand."""
    groups = {
        task: parser.add_argument_group(title, argument_default=argparse.SUPPRESS)
        for task, title in TASKS.items()
    }
    for option in DECLARED.values():
        about = option.metadata
        group = groups[about["task"]]
        if option.default is not False:
            group.add_argument(
                flag(option),
                choices=about["choices"] or None,
                type=about.get("type", str),
                metavar=about.get("value"),
                help=about["help"] + f" (default: {option.default})" * (option.default is not None),
            )
        elif not about["stored"]:
            group.add_argument(flag(option), action="store_true", help=about["help"])
        else:
            # Some Pythons add the default to this action's help, and fail if there is none.
            switch = group.add_argument(flag(option), action=argparse.BooleanOptionalAction)
            switch.help = about["help"]


def _add_output(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", metavar="FILE|DIR|-", help="default: NAME.labelled.svg, beside the input"
    )
    where.add_argument("--in-place", action="store_true", help="replace the input")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status: int = arguments.act(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        _say("Interrupted. The files that were finished are written, and the rest are unchanged.")
        return INTERRUPTED
    except BrokenPipeError:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    except InputError as error:
        _say(str(error))
        return BAD_INPUT
    except OSError as error:
        _say(f"{error.filename or 'The output'} cannot be written: {error.strerror}.")
        return BAD_INPUT
    finally:
        signal.signal(signal.SIGTERM, before)
    return status


def _say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


def _run(arguments: argparse.Namespace) -> int:
    try:
        given = [name for name in DECLARED if name in arguments]
        options = Options(**{name: getattr(arguments, name) for name in given})
    except InputError as error:
        arguments.usage_error(str(error))
    tasks = batch.plan(arguments.files, arguments.output, arguments.in_place)
    for cause in _misuses(arguments, options, tasks):
        arguments.usage_error(cause)
    counts: Counter[str] = Counter()
    parts, merged = [], []
    with contextlib.ExitStack() as stack:
        log: TextIO | None = sys.stdout if arguments.report == STREAM else None
        if arguments.report not in (None, STREAM):
            log = stack.enter_context(open(arguments.report, "w", encoding="utf-8"))
        quiet = None if len(tasks) > 1 else True
        bar = stack.enter_context(tqdm(total=len(tasks), unit="file", leave=False, disable=quiet))
        # One parts list serves the whole batch, so no file writes its own.
        results = batch.run(tasks, Options(**{**options.given, "parts_list": None}), arguments.jobs)
        for task, result in stack.enter_context(contextlib.closing(results)):
            counts[result.report.status] += 1
            parts += [(task.source, result.parts)] if result.svg else []
            merged += [(task.source, result.parts)] if result.merged else []
            _tell(task, result.report, alone=len(tasks) == 1)
            if log:
                line = json.dumps({"file": task.source, **asdict(result.report)})
                print(line, file=log, flush=True)
            bar.update()
    if warning := disagreement(merged):
        _say(f"warning: {warning}")
    if len(tasks) > 1:
        tally = ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
        _say(f"{len(tasks)} files: {tally}.")
    if options.parts_list and parts:
        batch.write(os.fspath(options.parts_list), parts_csv(parts))
    if counts["error"]:
        return BAD_INPUT
    return NO_LAYOUT if counts.keys() - {"optimal", "feasible"} else DONE


def _misuses(
    arguments: argparse.Namespace, options: Options, tasks: list[batch.Task]
) -> Iterator[str]:
    streamed = any(task.target == STREAM for task in tasks)
    if arguments.jobs < 1:
        yield "--jobs needs 1 or more"
    if len(tasks) > 1 and (streamed or STREAM in arguments.files):
        yield "- serves one file only"
    names = [options.points, *(name for task in tasks for name in (task.source, task.target))]
    used = {os.path.realpath(name) for name in names if name}
    streams = ["the drawing"] * streamed
    for what, name in (("report", arguments.report), ("parts list", options.parts_list)):
        if name == STREAM:
            streams.append(f"the {what}")
        elif name and os.path.realpath(name) in used:
            yield f"--{what.replace(' ', '-')} would overwrite another file of this run"
        elif name:
            used.add(os.path.realpath(name))
    if len(streams) > 1:
        yield f"{streams[0]} and {streams[1]} cannot both go to -"


def _tell(task: batch.Task, report: Report, alone: bool) -> None:
    for warning in report.warnings:
        _say(f"{task.source}: warning: {warning}")
    if report.message:
        _say(f"{task.source}: {report.status}: {report.message}")
    elif alone and task.target != STREAM:
        _say(
            f"{task.target}: {counted(report.labelled, 'site')} labelled, "
            f"length {report.length:g}, {counted(report.bends or 0, 'bend')}, {report.status}."
        )


def _check(arguments: argparse.Namespace) -> int:
    from ..audit.faults import check
    from ..audit.patent import patent_faults

    status = DONE
    for name in arguments.files:
        for source in [source for source, _ in batch.drawings(name)] or [name]:
            try:
                svg = batch.read(source)
                faults = check(svg, arguments.estimate_text)
                if arguments.preset == "patent":
                    faults += patent_faults(svg, arguments.estimate_text)
            except Exception as error:  # One file must not stop the rest.
                _say(f"{source}: error: {batch.explain(error)}")
                status = BAD_INPUT
                continue
            for fault in dict.fromkeys(faults) or ["no faults"]:
                print(f"{source}: {fault}")
            status = BAD_INPUT if faults else status
    return status


def _edit(arguments: argparse.Namespace) -> int:
    if os.path.isdir(arguments.file):
        arguments.usage_error("edit takes one file, not a folder")
    if arguments.value is not None and arguments.action not in VALUES:
        arguments.usage_error(f"--value is for {' and '.join(VALUES)}")
    (task,) = batch.plan([arguments.file], arguments.output, arguments.in_place)
    try:
        if task.refusal:
            raise InputError(task.refusal)
        document = Document(batch.read(task.source))
        selection = [e for selector in arguments.selectors for e in select(document, selector)]
        remarks = edit(document, arguments.action, selection, arguments.value or "")
        batch.write(task.target, document.to_bytes())
    except Exception as error:
        _say(f"{task.source}: error: {batch.explain(error)}")
        return BAD_INPUT
    for text in filter(None, [remarks.summary, *(f"warning: {w}" for w in remarks.warnings)]):
        _say(f"{task.source}: {text}")
    return DONE
