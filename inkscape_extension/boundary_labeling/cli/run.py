"""`boundary-label run`: label each input, write the results, and say how it went."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import asdict, replace
from typing import TextIO

from ..callouts.parts_list import disagreement, parts_csv, spreadsheet_warning
from ..errors import InputError
from ..options import DECLARED, Options
from ..phrases import counted
from ..pictures.formats import OUTPUT_FORMATS, format_named
from ..pipeline import Result, unused_rows_warning
from ..report import Report
from . import console
from .console import BAD_INPUT, DONE, NO_LAYOUT, say
from .planning import STEM, STREAM, Task, identity, table_for
from .work import Outcome, Request, failed, label_file

#: The statuses of a file that is written.
_DRAWN = ("optimal", "feasible", "partial")


def run(arguments: argparse.Namespace, tasks: list[Task]) -> int:
    """Do the tasks, and return the exit status."""
    try:
        options = Options(
            **{name: getattr(arguments, name) for name in DECLARED if name in arguments}
        )
    except InputError as error:
        arguments.usage_error(str(error))
    for cause in (*_wrong_values(arguments, options, tasks), *_clashes(arguments, options, tasks)):
        arguments.usage_error(cause)
    outcomes = _outcomes(
        tasks, Request(options, arguments.width, arguments.verbose), arguments.jobs
    )
    unused_rows = _UnusedRows(tasks, os.fspath(options.points or ""))
    results = []
    with (
        _report_file(arguments.report) as report_file,
        _progress(len(tasks), arguments.verbose) as show,
        contextlib.closing(outcomes),
    ):
        for task, outcome in zip(tasks, outcomes):
            results.append(result := unused_rows.with_warning(task, _write(outcome)))
            show(list(_lines_about(task, result.report, alone=len(tasks) == 1)))
            if report_file:
                line = json.dumps({"file": task.source, **asdict(result.report)})
                print(line, file=report_file, flush=True)
    return _finish(tasks, results, options)


def _wrong_values(
    arguments: argparse.Namespace, options: Options, tasks: list[Task]
) -> Iterator[str]:
    sheet = os.fspath(options.worksheet or "")
    formats = {task.format for task in tasks if task.target} or {arguments.format or "svg"}
    formats_of_all = {*formats, format_named(sheet) or "svg"}
    if arguments.jobs < 1:
        yield "--jobs needs 1 or more"
    if not arguments.in_place:
        for format in formats_of_all.difference(OUTPUT_FORMATS):
            yield f"a .{format} file cannot be written: use .svg, .png or .pdf"
    if arguments.format and formats != {arguments.format}:
        yield f"--format {arguments.format} does not match the name {arguments.output}"
    if arguments.in_place and arguments.format not in (None, "svg"):
        yield f"--in-place keeps a file's format, so it cannot go with --format {arguments.format}"
    if arguments.width is not None and arguments.width < 1:
        yield "--width needs 1 or more"
    if arguments.width and formats_of_all == {"svg"}:
        yield "--width is for PNG and PDF: add --format png, or -o NAME.png"
    if sheet and len(tasks) > 1 and STEM not in sheet:
        yield f'each input needs its own worksheet: use a name such as "{STEM}.worksheet.svg"'
    if STREAM in arguments.files and STEM in f"{sheet} {options.points}":
        yield f"standard input has no name to put in place of {STEM}"


def _clashes(arguments: argparse.Namespace, options: Options, tasks: list[Task]) -> Iterator[str]:
    """Find files, and standard output, that would be used for two things."""
    streams = ["the drawing"] * any(task.target == STREAM for task in tasks)
    streams += ["the worksheet"] * (options.worksheet == STREAM)
    if len(tasks) > 1 and (streams or STREAM in arguments.files):
        yield "- can be used with one input only"
    names = [name for task in tasks for name in (task.source, task.target, task.worksheet)]
    if options.points:
        names += [table_for(task.source, os.fspath(options.points)) for task in tasks]
    used = {identity(name) for name in names if name}
    for what, name in (("report", arguments.report), ("parts list", options.parts_list)):
        if name == STREAM:
            streams.append(f"the {what}")
        elif name and identity(name) in used:
            yield f"--{what.replace(' ', '-')} would overwrite another file of this run"
        elif name:
            used.add(identity(name))
    if len(streams) > 1:
        yield f"{streams[0]} and {streams[1]} cannot both go to -"


def _outcomes(tasks: list[Task], request: Request, jobs: int) -> Generator[Outcome, None, None]:
    if (jobs := min(jobs, len(tasks))) == 1:
        return (label_file(task, request) for task in tasks)
    from .batch import label_in_parallel

    return label_in_parallel(tasks, request, jobs)


def _report_file(name: str | None) -> contextlib.AbstractContextManager[TextIO | None]:
    if name is None or name == STREAM:
        return contextlib.nullcontext(sys.stdout if name else None)
    return open(name, "w", encoding="utf-8")


@contextlib.contextmanager
def _progress(total: int, verbose: bool) -> Iterator[Callable[[list[str]], None]]:
    """Give a function that counts one file and prints its lines. A terminal also gets a bar."""
    bar = None
    if total > 1 and not verbose and sys.stderr.isatty():
        from tqdm import tqdm

        bar = tqdm(total=total, unit="file", leave=False)

    def show(lines: list[str]) -> None:
        for line in lines:
            say(line) if bar is None else bar.write(line, file=sys.stderr)
        if bar is not None:
            bar.update()

    with contextlib.nullcontext() if bar is None else bar:
        yield show


def _write(outcome: Outcome) -> Result:
    try:
        for name, data in outcome.files.items():
            console.write(name, data)
    except InputError as error:
        return failed(str(error)).result
    return outcome.result


def _lines_about(task: Task, report: Report, alone: bool) -> Iterator[str]:
    for warning in report.warnings:
        yield f"{task.source}: warning: {warning}"
    if report.message:
        yield f"{task.source}: {report.status}: {report.message}"
    elif alone and task.target != STREAM:
        proof = " The layout is proved optimal." if report.status == "optimal" else ""
        yield f"{task.target}: {counted(report.labelled, 'site')} labelled.{proof}"


def _tally(tasks: list[Task], results: list[Result]) -> str:
    """Say how many files were written, and where, and how many were not."""
    statuses = [result.report.status for result in results]
    written = [task.target for task, status in zip(tasks, statuses) if status in _DRAWN]
    folders = {os.path.dirname(target) for target in written}
    place = f" to {os.path.join(*folders, '')}" if len(folders) == 1 and all(folders) else ""
    counts = {
        f"written{place}": len(written),
        "of them with labels missing": statuses.count("partial"),
        "with no layout": statuses.count("infeasible") + statuses.count("unsolved"),
        "with an error": statuses.count("error"),
    }
    tally = ", ".join(f"{count} {words}" for words, count in counts.items() if count)
    return f"{len(tasks)} files: {tally}."


def _finish(tasks: list[Task], results: list[Result], options: Options) -> int:
    """Say and write what concerns the batch as a whole."""
    drawn = [
        (task.source, result)
        for task, result in zip(tasks, results)
        if result.report.status in _DRAWN
    ]
    warnings = [disagreement((name, result.parts) for name, result in drawn if result.merged)]
    if options.parts_list:
        warnings.append(spreadsheet_warning([part for _, result in drawn for part in result.parts]))
    for warning in filter(None, warnings):
        say(f"warning: {warning}")
    counts = Counter(result.report.status for result in results)
    if len(tasks) > 1:
        say(_tally(tasks, results))
    if options.parts_list and drawn:
        table = parts_csv((name, result.parts) for name, result in drawn)
        console.write(os.fspath(options.parts_list), table)
    if counts["error"]:
        return BAD_INPUT
    return NO_LAYOUT if counts.keys() - {"optimal", "feasible"} else DONE


class _UnusedRows:
    """Finds the rows of each table that no site in any of its files used."""

    def __init__(self, tasks: list[Task], points: str) -> None:
        self._tables = {task: table_for(task.source, points) for task in tasks}
        self._last_users = {table: task for task, table in self._tables.items()}
        self._unused: dict[str, tuple[str, ...]] = {}

    def with_warning(self, task: Task, result: Result) -> Result:
        """Take note of a result. The last one that a table serves gets the warning about it."""
        table = self._tables[task]
        # A file that failed may be the one that the spare rows are for.
        here = set(result.unused_rows if result.report.status in _DRAWN else ())
        earlier = self._unused.get(table)
        rows = tuple(
            row for row in (result.unused_rows if earlier is None else earlier) if row in here
        )
        self._unused[table] = rows
        if not rows or task != self._last_users[table]:
            return result
        scope = "" if earlier is None else " This is true of all files in this run."
        warnings = (*result.report.warnings, unused_rows_warning(rows) + scope)
        return replace(result, report=replace(result.report, warnings=warnings))
