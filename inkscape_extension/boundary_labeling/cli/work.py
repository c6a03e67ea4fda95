"""Labelling one input: a drawing or a picture in, and the bytes of each output out."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace

from .. import log
from ..errors import InputError
from ..options import Options
from ..pictures.formats import format_named, is_picture
from ..pipeline import Result, process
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
    return Outcome(replace(result, svg=None, worksheet=None, report=report), files)


def _read_drawing(task: Task, options: Options) -> bytes:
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
