"""Which files a command reads, and where each result goes."""

from __future__ import annotations

import glob
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from ..pictures.formats import format_named, is_picture_name

#: As a file name, this is standard input or standard output.
STREAM = "-"
#: In the name of a table or a worksheet, this stands for the input's name without its ending.
STEM = "{stem}"
_LABELLED = ".labelled"
_WILDCARD = re.compile(r"[*?[]")


@dataclass(frozen=True)
class Destination:
    """Where the user wants the results, as the flags say it."""

    output: str | None = None
    in_place: bool = False
    format: str | None = None
    worksheet: str | None = None


@dataclass(frozen=True)
class Task:
    """One input, and the files that are made from it."""

    source: str
    target: str = ""
    format: str = "svg"
    worksheet: str = ""
    #: Why it cannot be done, if that is known already.
    refusal: str = ""


def stands_for_many(name: str) -> bool:
    """Whether a name is a folder or a pattern. The shells of Windows pass patterns on to us."""
    return name != STREAM and (os.path.isdir(name) or _is_pattern(name))


def _is_pattern(name: str) -> bool:
    return bool(_WILDCARD.search(name)) and not os.path.lexists(name)


def find_inputs(name: str) -> list[tuple[str, Path]]:
    """List the files that a name stands for, each with its path below an output folder."""
    if not stands_for_many(name):
        return [(name, Path(Path(name).name))]
    if os.path.isdir(name):
        paths = [path for path in Path(name).rglob("*") if format_named(path.name) == "svg"]
    else:
        paths = [Path(match) for match in glob.glob(name, recursive=True)]
    top = _top_folder(name)
    return [(str(path), path.relative_to(top)) for path in sorted(paths) if not path.is_dir()]


def _top_folder(name: str) -> Path:
    """Return the folder itself, or the folder in which a pattern starts."""
    if os.path.isdir(name):
        return Path(name)
    return Path(*takewhile(lambda part: not _WILDCARD.search(part), Path(name).parts))


def plan(names: Sequence[str], destination: Destination) -> list[Task]:
    """Make a task for each input. No task writes a file that another reads or writes."""
    output = destination.output
    inputs = {name: _new_inputs(name, destination) for name in names}
    several = len(names) > 1 or os.path.isdir(names[0]) or len(inputs[names[0]]) > 1
    to_folder = output not in (None, STREAM) and (
        several
        or os.path.isdir(str(output))
        or str(output).endswith(("/", os.sep))
        or (_is_pattern(names[0]) and not format_named(str(output)))
        or (destination.format is not None and not os.path.splitext(str(output))[1])
    )
    tasks: dict[str, Task] = {}
    for name, files in inputs.items():
        if not files:
            tasks[name] = Task(name, refusal=nothing_found(name))
        for source, below in files:
            task = _task(source, below if to_folder else None, destination)
            tasks.setdefault(identity(source), task)
    # A shell that expands *.png also finds the pictures that the last run wrote.
    for task in list(tasks.values()):
        if task.format == "png" and _is_labelled(task.target) and task.target != task.source:
            tasks.pop(identity(task.target), None)
    return list(_without_clashes(tasks, may_replace=not to_folder))


def nothing_found(name: str) -> str:
    """Say why a folder or a pattern gave no file."""
    if not os.path.isdir(name):
        return "There is no such file. Check the name and the folder."
    pattern = os.path.join(name, "*.png")
    return f'The folder holds no .svg or .svgz file. To label pictures, name them: "{pattern}".'


def _new_inputs(name: str, destination: Destination) -> list[tuple[str, Path]]:
    """A folder or a pattern does not stand for the results of an earlier run."""
    files = find_inputs(name)
    if destination.in_place or not stands_for_many(name):
        return files
    old = {source for source, _ in files if _lies_in_output(source, name, destination.output)}
    if os.path.isdir(name) or _LABELLED not in name:
        old.update(source for source, _ in files if _is_labelled(source))
    if destination.worksheet:
        sheets = (_task(source, None, destination).worksheet for source, _ in files)
        old.update(str(Path(sheet)) for sheet in sheets)
    return [(source, below) for source, below in files if source not in old]


def _is_labelled(name: str) -> bool:
    return Path(name).stem.endswith(_LABELLED)


def _lies_in_output(source: str, name: str, output: str | None) -> bool:
    if not output:
        return False
    folder = Path(output).resolve()
    return (
        folder in Path(source).resolve().parents and _top_folder(name).resolve() in folder.parents
    )


def _task(source: str, below: Path | None, destination: Destination) -> Task:
    """`below` is the result's path in the output folder, or None if there is no such folder."""
    output, format = destination.output, destination.format or "svg"
    if destination.in_place or (source == STREAM and not output):
        target = source
    elif below is not None:
        target = _with_ending(str(Path(str(output), below)), "", format)
    elif output:
        target, format = output, format_named(output) or format
    else:
        target = _with_ending(source, _LABELLED, format)
    sheet = destination.worksheet or ""
    if STEM in sheet and not os.path.dirname(sheet):
        sheet = os.path.join(os.path.dirname(target), sheet)
    return Task(source, target, format, sheet.replace(STEM, Path(source).stem))


def _with_ending(name: str, infix: str, format: str) -> str:
    """Name a result after its input. A drawing that stays SVG keeps its own ending."""
    stem, ending = os.path.splitext(name)
    if format != "svg" or format_named(name) not in ("svg", None):
        return f"{stem}{infix}.{format}"
    return f"{stem}{infix}{ending or '.svg'}" if infix else name


def _without_clashes(tasks: dict[str, Task], may_replace: bool) -> Iterator[Task]:
    """Refuse each task that would overwrite a file of this run. `tasks` are by input."""
    users = {key: task.source for key, task in tasks.items()}
    for key, task in tasks.items():
        # Only a drawing can be labelled in place, since only there nothing is lost.
        replaceable = may_replace and task.format == "svg" and not is_picture_name(task.source)
        in_place = replaceable and identity(task.target) == key
        for name in ("" if in_place else task.target, task.worksheet):
            if name in ("", STREAM) or task.refusal:
                continue
            file = identity(name)
            if task.worksheet and identity(task.worksheet) == identity(task.target) != key:
                task = replace(task, refusal=f"-o and --worksheet both name {name}. Change one.")
            elif file in users:
                whose = "the input" if file == key else f"the input or output of {users[file]}"
                refusal = f"The output {name} would overwrite {whose}. Choose another name"
                drawing = name == task.target and format_named(name) == "svg"
                task = replace(task, refusal=refusal + (", or use --in-place." if drawing else "."))
            users.setdefault(file, task.source)
        yield task


def table_for(source: str, points: str) -> str:
    """Return the table of an input. A name with `{stem}` is looked for beside the input first."""
    if STEM not in points:
        return points
    path = Path(source)
    names = [points.replace(STEM, stem) for stem in (path.stem, path.stem.removesuffix(_LABELLED))]
    places = [str(path.parent / name) for name in names]
    if os.path.dirname(points):
        places += names
    return next(filter(os.path.isfile, places), places[0])


def identity(name: str | os.PathLike[str]) -> str:
    """Return a key that is the same for all names of one file."""
    path = os.path.realpath(name)
    # These two usually have file systems that ignore case.
    return path.casefold() if sys.platform in ("win32", "darwin") else path
