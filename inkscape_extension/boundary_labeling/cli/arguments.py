"""The command's arguments, and its `--help`."""

from __future__ import annotations

import argparse
import os
from dataclasses import Field
from typing import Any

from .. import __version__
from ..options import DECLARED, PRESETS, TASKS, flag
from ..pictures.formats import OUTPUT_FORMATS

_ABOUT = """\
Put labels around a figure, joined to its parts by lines that never cross.

A site is a point or part that gets a label. A leader is the line from a site
to its label."""

_START = """\
Examples:
  boundary-label run figure.svg
  boundary-label run photo.jpg --points parts.csv -o photo.png
  boundary-label run --help

Exit status:
  0  done
  1  bad input, or check found a fault
  2  wrong usage
  3  not all labels fit"""

_RUN_ABOUT = """\
Draw labels and leaders. The result goes to NAME.labelled.svg, beside the input.
A labelled figure remembers its options, so give only those that you change.

Examples:
  Label the sites that are marked in a drawing:
    boundary-label run figure.svg
  Label a photograph from a table with the columns x,y,label:
    boundary-label run photo.jpg --points parts.csv -o photo.pdf
  Number the parts, and list their names:
    boundary-label run figure.svg --preset technical --parts-list parts.csv
  Label many screenshots, each from its own table:
    boundary-label run "shots/*.png" --points "{stem}.csv" --preset screenshot \\
        --format png -o docs/images
  See the next good layout:
    boundary-label run figure.labelled.svg --another-layout --in-place"""

_RUN_NOTES = """\
A LENGTH is 2mm, 3pt, 4px, or a number of px.
A COLOR is #c00, navy, auto, or currentColor to follow a web page's theme.
A SELECTOR is CSS, such as "#legend" or ".peaks circle"."""

_EDIT_NOTES = """\
Actions:
  Make labels from text or callouts:
    typed     each text was typed at a click on its part
    texts     each text is centred on its part
    bind      one text names the other selected shapes
    callouts  the texts already have lines, drawn by hand
  Mark objects:
    sites, whole-sites, obstacles, within, frame, ports, sliding-ports, unmark
  Pin or release labels:
    pin, unpin, left, right, top, bottom
  Join, group or number labels:
    fork, split, group, number
  Take labels away:
    delete    delete the selected labels, with their leaders and dots
    remove    restore the unlabelled drawing, and keep its marks

Examples:
  boundary-label edit figure.svg typed text --in-place
  boundary-label edit figure.svg number "#valve" --value 14a --in-place

Afterwards, use "boundary-label run" to draw the labels."""


def build_parser(only: str | None = None) -> argparse.ArgumentParser:
    """Build the parser. With `only`, the other commands get no arguments, which saves imports."""
    parser = argparse.ArgumentParser(
        prog="boundary-label",
        description=_ABOUT,
        epilog=_START,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="Commands")
    for name, summary, add_arguments in (
        ("run", "Draw labels and leaders.", _add_run),
        ("check", "Look for faults in labelled files.", _add_check),
        ("edit", "Mark, pin, join or delete objects, as the menu does.", _add_edit),
        ("settings", "Show the options that a labelled figure remembers.", _add_settings),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when an option is added.
            allow_abbrev=False,
        )
        command.set_defaults(usage_error=command.error)
        if only in (None, name):
            add_arguments(command)
    return parser


def _add_run(run: argparse.ArgumentParser) -> None:
    run.usage = "%(prog)s FILE [FILE ...] [options]"
    run.description, run.epilog = _RUN_ABOUT, _RUN_NOTES
    files = run.add_argument_group("Read and write files")
    files.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="An SVG, PNG, JPEG or WebP file, a pattern such as *.png, a folder of SVG files, or - "
        "for standard input.",
    )
    _add_output(
        files,
        "A file, which may end in .png or .pdf; a folder, such as out/; or - for standard output.",
    )
    files.add_argument(
        "--format", choices=OUTPUT_FORMATS, help="The format to write, if no file name tells it."
    )
    files.add_argument("--width", type=int, metavar="PX", help="The width of a PNG or PDF output.")
    files.add_argument(
        "--jobs",
        type=int,
        default=os.cpu_count() or 1,
        metavar="N",
        help="How many files to label at once. Default: one for each core.",
    )
    files.add_argument("--report", metavar="FILE", help="Write a line of JSON for each input.")
    _add_verbose(files)
    for task, title in TASKS.items():
        # A flag that is not given sets nothing, so that the figure's stored option can stand.
        group = run.add_argument_group(title, argument_default=argparse.SUPPRESS)
        for option in options_for(task):
            _add_option(group, option)


def options_for(task: str) -> list[Field[Any]]:
    """Return the options of a task. The one that most people want is first."""
    options = [option for option in DECLARED.values() if option.metadata["task"] == task]
    return sorted(options, key=lambda option: not option.metadata.get("first"))


def _add_option(group: argparse._ArgumentGroup, option: Field[Any]) -> None:
    about = option.metadata
    text = about["help"].replace("`", "")
    if option.default is not False:
        group.add_argument(
            flag(option),
            choices=about["choices"] or None,
            type=about.get("type", str),
            metavar=about.get("value"),
            help=text if option.default is None else f"{text} Default: {option.default}.",
        )
    elif about["stored"]:
        # Some Pythons add the default to this action's help, and fail if there is none.
        group.add_argument(flag(option), action=argparse.BooleanOptionalAction).help = text
    else:
        group.add_argument(flag(option), action="store_true", help=text)


def _add_check(check: argparse.ArgumentParser) -> None:
    check.add_argument("files", nargs="+", metavar="FILE", help="An SVG file, a folder, or -.")
    check.add_argument(
        "--estimate-text",
        action="store_true",
        help="Estimate the size of each text, and do not start Inkscape.",
    )
    check.add_argument(
        "--preset", choices=PRESETS, help="With patent, also check the rules for patent drawings."
    )
    _add_option(check.add_argument_group("Linked pictures"), DECLARED["links"])
    _add_verbose(check)


def _add_edit(edit: argparse.ArgumentParser) -> None:
    from ..edit.actions import ACTIONS, VALUES

    edit.epilog = _EDIT_NOTES
    edit.add_argument("file", metavar="FILE", help="An SVG file, or - for standard input.")
    edit.add_argument("action", choices=ACTIONS, metavar="ACTION", help="One of the actions below.")
    edit.add_argument(
        "selectors", nargs="*", metavar="SELECTOR", help='CSS for the objects, such as "#valve".'
    )
    edit.add_argument(
        "--value",
        metavar="TEXT",
        help=f"The new value for {' or '.join(VALUES)}. Without it, the old one is removed.",
    )
    _add_output(edit, "An SVG file, a folder, or -. Default: NAME.labelled.svg.")
    _add_verbose(edit)


def _add_settings(settings: argparse.ArgumentParser) -> None:
    settings.add_argument("files", nargs="+", metavar="FILE", help="An SVG file, a folder, or -.")
    settings.set_defaults(verbose=False)


def _add_output(parser: argparse._ActionsContainer, text: str) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", metavar="PATH", help=text)
    where.add_argument("--in-place", action="store_true", help="Replace the input file.")


def _add_verbose(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help="Show what was read, which solver ran, and where the time went.",
    )
