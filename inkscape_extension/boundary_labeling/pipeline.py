"""SVG --read--> Figure --text--> Problem --solve--> Solution --draw--> SVG."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .callouts.parts_list import Part, parts_csv
from .draw.guides import hide_guides
from .draw.layer import draw_output, new_layer
from .draw.make_labels import make_labels
from .draw.measuring import measure_labels, texts_to_measure
from .draw.prepare.dots import update_dots
from .draw.prepare.marking import give_ids, mark_selected
from .draw.prepare.rebind import rebind_labels
from .draw.prepare.replaced import hide_lines
from .draw.prepare.retyping import carry_edits
from .draw.prepare.table import apply_table
from .draw.prepare.withdraw import withdraw
from .files import read_bytes, write_bytes
from .log import timed
from .options import Options
from .phrases import listed, quoted
from .problem.build import covered_by_pins
from .problem.layout import lay_out
from .read.font_size import looks_for
from .read.last_run import read_last_run
from .read.marked import read_marked
from .read.points import TableEdits
from .read.scenery import render_artwork
from .read.stored import Memory, recall
from .read.table import read_table
from .report import Report, report_on
from .store import output
from .store.opening import open_document
from .svg.document import SODIPODI, Document
from .svg.measuring import text_measurer_for
from .svg.render import renderer_for
from .svg.tree import Drawing


@dataclass(frozen=True)
class Result:
    """`svg` is None if there is no layout to write."""

    svg: bytes | None
    report: Report
    #: The rows of the parts list.
    parts: tuple[Part, ...] = ()
    #: Whether each name was to have one number, as it then should in a whole batch.
    merged: bool = False
    #: The question sheet, if the option `worksheet` asks for one.
    worksheet: bytes | None = None
    #: The labels of the table's rows that no site of this file used.
    unused_rows: tuple[str, ...] = ()


def label(svg: bytes, options: Options | None = None) -> Result:
    """Label a marked drawing with exactly these options, or else with those that it stores.

    Raises `InputError` if the drawing cannot be used.
    """
    if options is None:
        return redraw(svg, Options())
    document = open_document(svg)
    return _write_files(_label(document, options, recall(document)), options, _name(document))


def redraw(svg: bytes, changes: Options, file: str = "", selection: Sequence[str] = ()) -> Result:
    """Label it with the options that it stores, but for those given in `changes`.

    `file` is its name in a parts list, if not the one that Inkscape saved in it.
    """
    result = process(svg, changes, file, selection)
    return _write_files(result, changes, file or _name(Document(svg)) if changes.parts_list else "")


def process(svg: bytes, changes: Options, file: str = "", selection: Sequence[str] = ()) -> Result:
    """Do as `redraw` does, but write no files."""
    document = open_document(svg)
    memory = recall(document, changes)
    return _label(document, changes.over(memory.options), memory, file)


def settings(svg: bytes, selection: Sequence[str] = ()) -> list[tuple[str, Options, str]]:
    """Return a name, the stored options and the scheme of each labelled figure."""
    document = open_document(svg)
    groups = [group for layer in output.layers(document) for group in layer]
    options = recall(document).options
    return [("the figure", options, output.place_of(g)) for g in groups if output.frame_of(g)]


def unused_rows_warning(rows: Sequence[str]) -> str:
    return (
        f"No site has the name {listed([quoted(row) for row in rows])}, which the table lists. "
        "Correct the spelling, add the site, or delete the row."
    )


def _name(document: Document) -> str:
    return document.root.get(SODIPODI + "docname", "")


def _write_files(result: Result, options: Options, file: str) -> Result:
    if result.svg and options.parts_list:
        write_bytes(Path(options.parts_list), parts_csv([(file, result.parts)]))
    return result


def _label(document: Document, given: Options, memory: Memory, file: str = "") -> Result:
    options = given.settled()
    renderer = renderer_for(options.estimate_text)
    with timed("read the drawing"):
        carry_edits(document)
        hide_lines(document)
        last_run = read_last_run(Drawing(document))
        withdraw(document, last_run)
        warnings = [*memory.warnings, *last_run.warnings]
        mark_selected(Drawing(document), options)
        edits = TableEdits()
        if options.points:
            rows, remarks = read_table(read_bytes(options.points, "table"), options.encoding)
            warnings += remarks
            edits = apply_table(Drawing(document), rows, file or _name(document))
        drawing, remarks = update_dots(Drawing(document), renderer)
        marked = read_marked(drawing, last_run, renderer)
        warnings += [*remarks, *marked.warnings]
        give_ids(marked)
        for figure in marked.figures:
            figure.options = options
        for name, leader in memory.leaders_for(options).items():
            if name in marked.sites_by_id:
                marked.last_leaders[marked.sites_by_id[name]] = leader

    with timed("write the labels"):
        layer, staging_group = new_layer(document, given)
        existing = rebind_labels(marked, staging_group, edits)
        existing.keeps_numbers = memory.keeps_numbers(given)
        looks = looks_for(marked, existing)
        texts = make_labels(existing, looks)

    with timed("render the artwork and measure the labels"):
        measurer = text_measurer_for(options.estimate_text)
        scenery = render_artwork(marked, looks, measurer, list(texts_to_measure(texts)))
        measure_labels(texts, measurer)
        labels = {figure: texts[figure].measured() for figure in texts}
        warnings += [*measurer.warnings, *covered_by_pins(labels)]

    with timed("lay out the labels"):
        layouts = lay_out(marked, labels, scenery)
    if any(layout.solution.status in ("infeasible", "unsolved") for layout in layouts):
        return Result(None, report_on(marked, layouts, [*warnings, *existing.warnings]))

    with timed("draw"):
        parts, remarks = draw_output(marked, layer, layouts, existing, texts, scenery)
        if options.hide_guides:
            hide_guides(existing.drawing)
    report = report_on(marked, layouts, [*warnings, *remarks])
    return Result(document.to_bytes(), report, parts, options.merge and options.numbered)
