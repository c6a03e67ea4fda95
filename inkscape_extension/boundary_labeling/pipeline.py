"""One run: open, prepare, write and measure the labels, lay them out, and draw.

The menu and the command line both come through here. A run works on its own parsed copy of the
file, so one that fails changes nothing.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from .callouts.parts_list import Part, parts_csv, spreadsheet_warning
from .draw.layer import draw_output
from .draw.make_labels import make_labels
from .draw.measuring import measure_labels, texts_to_measure
from .draw.prepare.steps import apply_inputs, prepare
from .files import write_bytes
from .log import timed
from .options import Options, px
from .phrases import listed, quoted
from .problem.clashes import hand_work_warnings
from .problem.layout import Layout, lay_out
from .read.font_size import looks_for
from .read.marked import sketch_figures
from .read.numbering import in_reading_order
from .read.scenery import render_artwork
from .read.selection import touched_figures
from .read.settings import Request, file_options, settings_of, with_travelled_size
from .report import Report, report_on
from .store import backup, seal
from .store.opening import open_document
from .svg.document import SODIPODI, Document, Element
from .svg.links import linked_pictures
from .svg.measuring import text_measurer_for
from .svg.plane import Box
from .svg.tree import Drawing

#: The shares of their usual size that labels are tried at, where they must stay within a limit.
_SHRINK = (1.0, 0.85, 0.72, 0.6)


@dataclass(frozen=True)
class Result:
    """What a run gives.

    Attributes:
        svg: The labelled drawing, or None if there is no layout to write.
        report: The status, the totals and any warnings.
        parts: The rows of the parts list.
        merged: Whether each name was to have one number, as it then should in a whole batch.
        worksheet: The question sheet, if the option `worksheet` asks for one.
        unused_rows: The labels of the table's rows that no site of this file used.
    """

    svg: bytes | None
    report: Report
    parts: tuple[Part, ...] = ()
    merged: bool = False
    worksheet: bytes | None = None
    unused_rows: tuple[str, ...] = ()


def label(svg: bytes, options: Options | None = None) -> Result:
    """Label a marked drawing with exactly these options, or else with those that it stores.

    Args:
        svg: The content of an SVG file.
        options: How to draw it. Options that a figure has stored are then ignored.

    Raises:
        InputError: The drawing cannot be used. The message names the object and the cause.

    Example:
        result = label(Path("pump.svg").read_bytes(), Options(preset="technical"))
    """
    if options is None:
        return redraw(svg, Options())
    return _process_and_write(svg, Request(options, exact=True), "", ())


def redraw(svg: bytes, changes: Options, file: str = "", selection: Sequence[str] = ()) -> Result:
    """Label a drawing with the options that each figure stores, but for those given in `changes`.

    Args:
        svg: The content of an SVG file.
        changes: The options to change.
        file: The drawing's name in a parts list, if not the one that Inkscape saved in it.
        selection: Ids of objects. Only the figures that they belong to are drawn again.

    Raises:
        InputError: The drawing cannot be used.
    """
    return _process_and_write(svg, Request(changes), file, selection)


def process(svg: bytes, changes: Options, file: str = "", selection: Sequence[str] = ()) -> Result:
    """Do as `redraw` does, but leave files, links and the warnings about a batch to the caller."""
    return _process(svg, Request(changes), file, selection)


def settings(svg: bytes, selection: Sequence[str] = ()) -> list[tuple[str, Options, str]]:
    """Return a name, the stored options and the scheme of each labelled figure that is selected."""
    drawing = Drawing(document := open_document(svg))
    figures, origins = sketch_figures(drawing)
    described: list[tuple[str, Options, str]] = []
    for figure in touched_figures(drawing, figures, origins, _selected(document, selection)):
        own = settings_of(figure, origins, file_options(document), Request(Options()))
        if own.origin:
            names = [quoted(" ".join(site.text.split())) for site in figure.sites if site.text]
            name = f"the figure with {', '.join(names[:2])}" if names else "the figure"
            if len(figures) > 1:  # Copies have the same names.
                name += f" (figure {in_reading_order(figures).index(figure) + 1} from the top left)"
            described.append((name, own.stored, own.last_place or "frame"))
    return described


def unused_rows_warning(rows: Sequence[str]) -> str:
    return (
        f"No site has the name {listed([quoted(row) for row in rows])}, which the table lists. "
        "Correct the spelling, add the site, or delete the row."
    )


def _process_and_write(svg: bytes, request: Request, file: str, selection: Sequence[str]) -> Result:
    options = request.options
    with linked_pictures(Path(file).parent) if options.links else nullcontext():
        result = _process(svg, request, file, selection)
    warnings = [unused_rows_warning(result.unused_rows)] if result.unused_rows else []
    if result.svg and options.parts_list:
        parts = parts_csv([(file or _saved_name(Document(svg)), result.parts)])
        write_bytes(Path(options.parts_list), parts)
        warnings += filter(None, [spreadsheet_warning(result.parts)])
    if result.worksheet and options.worksheet:
        write_bytes(Path(options.worksheet), result.worksheet)
    report = replace(result.report, warnings=(*result.report.warnings, *warnings))
    return replace(result, report=report)


def _saved_name(document: Document) -> str:
    return document.root.get(SODIPODI + "docname", "")


def _selected(document: Document, selection: Sequence[str]) -> list[Element]:
    return [document.ids[name] for name in selection if name in document.ids]


def _process(svg: bytes, request: Request, file: str, selection: Sequence[str]) -> Result:
    """Run once, and again with smaller type for as long as a limit leaves no room."""
    shrunk: dict[Box | None, int] = {}
    # A question sheet must hide the answers of every figure.
    selection = () if request.options.worksheet else selection
    while True:
        result, layouts = _run(svg, request, file, selection, shrunk)
        failed = [layout.figure for layout in layouts if layout.failed]
        may_shrink = [f.within for f in failed if f.within and px(f.options.font_size) is None]
        steps = {limit: shrunk.get(limit, 0) + 1 for limit in may_shrink}
        if not failed or len(may_shrink) < len(failed) or len(_SHRINK) in steps.values():
            return result
        shrunk.update(steps.items())


def _run(
    svg: bytes,
    request: Request,
    file: str,
    selection: Sequence[str],
    shrunk: Mapping[Box | None, int],
) -> tuple[Result, list[Layout]]:
    with timed("read the drawing"):
        document = open_document(svg, request.options)
        file = file or _saved_name(document)
        sealed = _check_seal(document, svg, request.options, file)
        prepared = prepare(document, request, _selected(document, selection), file, sealed.artwork)
        marked, existing = prepared.marked, prepared.existing

    with timed("write the labels"):
        for figure in prepared.settings:
            figure.shrink = _SHRINK[shrunk.get(figure.within, 0)]
        looks = looks_for(marked, existing)
        settings, looks = with_travelled_size(prepared.settings, looks, existing.own_label)
        texts = make_labels(existing, looks)

    with timed("render the artwork and measure the labels"):
        measurer = text_measurer_for(prepared.options.estimate_text)
        scenery = render_artwork(marked, looks, measurer, list(texts_to_measure(texts)))
        measure_labels(texts, measurer)
        labels = {figure: texts[figure].measured() for figure in settings}
        warnings = [*prepared.warnings, *measurer.warnings]

    with timed("lay out the labels"):
        routes, standing = existing.hand_edits.routes, prepared.aside.barriers
        warnings += hand_work_warnings(labels, routes, scenery)
        layouts = lay_out(marked, labels, scenery, settings, routes, standing)
    if any(layout.failed for layout in layouts):
        return Result(None, report_on(marked, layouts, [*warnings, *existing.warnings])), layouts

    with timed("draw"):
        parts, remarks = draw_output(replace(prepared, settings=settings), layouts, texts, scenery)
        worksheet = None
        if request.options.worksheet:
            from .worksheet.sheet import make_worksheet  # Few runs need it, so few load it.

            worksheet, giveaways = make_worksheet(document.to_bytes(), texts, scenery)
            remarks += giveaways
        report = report_on(marked, layouts, [*warnings, *remarks])
        backup.write(document, prepared.layer)
        if not prepared.aside.sites:  # A figure that was left alone may have edits waiting.
            seal.write(document, prepared.layer, prepared.dots_are_in_place)
    # If nothing has changed, no byte does, whatever this machine's fonts or the search have done.
    is_unchanged = sealed.whole and all(one.is_the_same for one in settings.values())
    drawn = svg if is_unchanged and svg.startswith(b"<") else document.to_bytes()
    merged = all(figure.options.merge and figure.options.numbered for figure in settings)
    return Result(drawn, report, parts, merged, worksheet, existing.edits.unused_rows), layouts


def _check_seal(document: Document, svg: bytes, options: Options, file: str) -> seal.Seal:
    """A table or a selector may change the drawing, so those are tried on a copy first."""
    sealed = seal.check(document)
    selectors = (options.frame, options.sites, options.ports, options.obstacles, options.within)
    if any(sealed) and (options.points or any(selectors)):
        apply_inputs(trial := open_document(svg), options, file)
        return seal.check(trial)
    return sealed
