"""What the menu's scripts share: inkex hands over the file, and takes it back as bytes.

inkex's own parser is passed by, as it rewrites attributes that are merely read. Any text on
standard error opens a box that the user has to close, so a run that goes well says nothing.
"""

from __future__ import annotations

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO

if sys.version_info < (3, 9):  # noqa: UP036
    sys.exit(
        "Boundary Labeling needs Python 3.9 or later, and this Inkscape has "
        f"{sys.version_info[0]}.{sys.version_info[1]}, as the AppImages of 1.2 and 1.3 do. "
        "Use the AppImage of Inkscape 1.4 or later, or your system's Inkscape package."
    )

if Path(sys.argv[0]).name.startswith("bl_"):
    # A library's warning would open a box that means nothing to the user. It goes to the log.
    logging.captureWarnings(True)

try:
    from boundary_labeling.startup import quick_imports
    from boundary_labeling.svg.programs import start_early

    # The renderer gets ready while Python loads the rest.
    start_early()
    with quick_imports():
        import inkex
        from inkex.base import InkscapeExtension

        from bl_words import one_message
        from boundary_labeling import log
        from boundary_labeling.edit.actions import edit
        from boundary_labeling.errors import InputError
        from boundary_labeling.notices import Notice
        from boundary_labeling.options import Options
        from boundary_labeling.pipeline import redraw
        from boundary_labeling.store import marks
        from boundary_labeling.store.opening import open_document
        from boundary_labeling.svg.links import linked_pictures
except ModuleNotFoundError as missing:
    sys.exit(
        f"Boundary Labeling needs the module {missing.name}, which is missing from Inkscape's "
        f"Python ({sys.executable}). Install it. On Debian, the package is python3-{missing.name}."
    )

_log = logging.getLogger("boundary_labeling.menu")


class Host(InkscapeExtension):  # type: ignore[misc]
    """One menu entry. A subclass says in `change` what it does to the drawing."""

    document: bytes

    def __init__(self) -> None:
        super().__init__()
        self.arg_parser.add_argument("--id", action="append", dest="ids", default=[])
        self.arg_parser.add_argument("--selected-nodes", action="append", default=[])
        #: These are logged. All but the mere notices are also shown at the end, in one box.
        self.remarks: list[str] = []

    def change(self, svg: bytes) -> bytes | None:
        """Return the new drawing, or None to leave it as it is."""
        raise NotImplementedError

    def draw(self, svg: bytes, changes: Options, selection: Sequence[str]) -> bytes:
        """Label the figures that hold the selected ids, or all figures if there are none."""
        result = redraw(svg, changes, selection=selection)
        if result.svg is None:
            raise InputError(result.report.message)
        self.remarks += [result.report.message, *result.report.warnings]
        return result.svg

    def effect(self) -> bool:
        """Run the entry, log the run, and tell whether there is a new drawing for Inkscape."""
        # Inkscape gives us a temporary copy, and makes links relative to that where it can.
        copy = self.options.input_file
        places = os.environ.get("DOCUMENT_PATH"), copy if isinstance(copy, str) else None
        with log.recording() as record:
            _log.info("%s %s", type(self).__name__, " ".join(sys.argv[1:]))
            _log.info(
                "read %s bytes of %s", f"{len(self.document):,}", places[0] or "a new drawing"
            )
            try:
                with log.timed("finish"), linked_pictures(*places, anywhere=True):
                    changed = self.change(self.document)
            except InputError as error:
                log.save("menu", f"{record.getvalue()}{error}\n")
                raise inkex.AbortExtension(one_message([str(error)])) from None
            except Exception:
                raise inkex.AbortExtension(log.report_bug("menu", record.getvalue())) from None
        remarks = [remark for remark in self.remarks if remark]
        log.save("menu", record.getvalue() + "".join(f"{remark}\n" for remark in remarks))
        if to_act_on := [remark for remark in remarks if not isinstance(remark, Notice)]:
            self.msg(one_message(to_act_on))
        # Given the same drawing back, Inkscape would add a step to undo, and ask to save the file.
        # A script that runs us on a file of its own gets the drawing in any case.
        for_inkscape = Path(str(copy)).name.startswith("ink_ext_")
        if changed is None or (for_inkscape and changed == self.document):
            return False
        self.document = changed
        return True

    def load(self, stream: IO[bytes]) -> bytes:
        # From standard input, inkex gives a stream of text.
        return bytes(getattr(stream, "buffer", stream).read())

    def has_changed(self, ret: bool) -> bool:
        return ret

    def save(self, stream: IO[bytes]) -> None:
        stream.write(self.document)


class Edit(Host):
    """An entry that does one of `actions` to the selection. The first is its default."""

    actions: tuple[str, ...]

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        if len(self.actions) > 1:
            pars.add_argument("--action", choices=self.actions, default=self.actions[0])

    def should_draw(self, labelled: bool) -> bool:
        """Whether to show the edit at once. `labelled` tells if the drawing has labels already."""
        return labelled

    def change(self, svg: bytes) -> bytes:
        document = open_document(svg)
        selection = [document.ids[name] for name in self.options.ids if name in document.ids]
        action = getattr(self.options, "action", self.actions[0])
        remarks = edit(document, action, selection, getattr(self.options, "value", ""))
        # The summary is shown only as the background to a warning.
        all_is_well = all(isinstance(warning, Notice) for warning in remarks.warnings)
        summary = Notice(remarks.summary) if all_is_well else remarks.summary
        self.remarks += [summary, *remarks.warnings]
        edited = document.to_bytes()
        labelled = bool(document.with_class(marks.OUTPUT))
        if not (remarks.sites and self.should_draw(labelled)):
            return edited
        try:
            return self.draw(edited, Options(), remarks.sites)
        except InputError as error:
            self.remarks.append(f"Your change is made, but the labels could not be drawn. {error}")
            return edited
