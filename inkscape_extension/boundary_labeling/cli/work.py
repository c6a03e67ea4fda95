"""Labelling one input: a drawing or a picture in, and the bytes of each output out."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field, replace

from .. import log
from ..errors import InputError
from ..files import read_bytes
from ..options import Options
from ..pictures.formats import format_named, is_picture, is_picture_name
from ..pipeline import Result, process
from ..read.table import read_table
from ..report import Report
from . import console
from .planning import STREAM, Task, identity, table_for


@dataclass(frozen=True)
class Request:
    """What the user asks for every input of a run."""

    options: Options
    #: The width of a PNG or PDF output, in px.
    width: int | None = None
    verbose: bool = False


@dataclass(frozen=True)
class Outcome:
    """The drawings are taken out of `result`. They are in `files`, by name, still to be written."""

    result: Result
    files: dict[str, bytes] = field(default_factory=dict)


def failed(message: str) -> Outcome:
    return Outcome(Result(None, Report("error", message=message)))


def label_file(task: Task, request: Request) -> Outcome:
    """Do a task, but write nothing. A failure is reported in the outcome."""
    if task.refusal:
        return failed(task.refusal)
    try:
        with (
            console.working_on(task.source, request.verbose),
            console.links_of(task.source, request.options.links),
        ):
            return _label(task, request)
    except InputError as error:
        return failed(str(error))


def _label(task: Task, request: Request) -> Outcome:
    options = request.options
    if options.points:
        options = replace(options, points=table_for(task.source, os.fspath(options.points)))
    result = process(_read_drawing(task, options), options, task.source)
    files, warnings = {}, list(result.report.warnings)
    for name, format, svg in (
        (task.target, task.format, result.svg),
        (task.worksheet, format_named(task.worksheet) or "svg", result.worksheet),
    ):
        if svg is None:
            continue
        if format == "svg":
            files[name] = svg
            continue
        from ..pictures.export import export

        with log.timed(f"make the {format.upper()} file"):
            files[name], remarks = export(svg, format, request.width, options.estimate_text)
        warnings += [remark for remark in remarks if remark not in warnings]
    report = replace(result.report, warnings=tuple(warnings))
    if is_picture_name(task.source) and options.points and (warnings or report.message):
        report = _with_table_lines(report, options)
    return Outcome(replace(result, svg=None, worksheet=None, report=report), files)


def _with_table_lines(report: Report, options: Options) -> Report:
    """Name a picture's sites by their lines in the table. Their ids were made in that order."""
    rows, _ = read_table(read_bytes(options.points or "", "table"), options.encoding)
    lines = {str(k): row.line for k, row in enumerate((row for row in rows if row.point), 1)}

    def by_line(site: re.Match[str]) -> str:
        return f"(line {lines[site[1]]} of the table)" if site[1] in lines else site[0]

    message, *warnings = (
        re.sub(r"\(bl-site-(\d+)\)", by_line, text) for text in (report.message, *report.warnings)
    )
    return replace(report, message=message, warnings=tuple(warnings))


def _read_drawing(task: Task, options: Options) -> bytes:
    if task.source.lower().endswith((".csv", ".tsv")):
        raise InputError("This is a table, and not a figure. Put --points before its name.")
    data = console.read(task.source)
    if not is_picture(data):
        return data
    if task.target != STREAM and identity(task.target) == identity(task.source):
        raise InputError("A picture cannot be labelled in place. Choose another name with -o.")
    from ..pictures.wrapping import wrap_picture

    with log.timed("read the picture"):
        svg = wrap_picture(data)
    if not options.points:
        raise InputError(
            "A picture needs a table that says what to label. Add --points FILE.csv, with the "
            "columns x,y,label in pixels."
        )
    return svg
