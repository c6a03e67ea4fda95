"""The steps that make a drawing ready to be laid out, in their order."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from ...files import read_bytes
from ...options import Options
from ...read.existing import Existing
from ...read.figure import Figure
from ...read.last_run import read_last_run
from ...read.marked import MarkedDrawing, read_marked
from ...read.points import TableEdits
from ...read.settings import Request, Settings, file_options, settings_of, unknown_warnings
from ...read.table import read_table
from ...store import marks, output
from ...svg.document import Document, Element
from ...svg.render import renderer_for
from ...svg.tree import Drawing
from .dots import repoint_dots, update_dots
from .marking import give_ids, mark_selected
from .rebind import rebind_labels
from .replaced import hide_lines
from .retyping import carry_edits
from .setting_aside import SetAside, put_back, set_aside
from .table import apply_table
from .withdraw import move_out_drawings, withdraw

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Prepared:
    """A drawing with an empty output layer, and all that was read from it."""

    marked: MarkedDrawing
    #: Of each figure that is to be drawn.
    settings: dict[Figure, Settings]
    existing: Existing
    layer: Element
    aside: SetAside
    #: The options that hold for the whole run, such as which renderer it uses.
    options: Options
    #: Whether every dot is on its part, with nothing to warn of.
    dots_are_in_place: bool
    warnings: list[str]


def prepare(
    document: Document,
    request: Request,
    selection: Sequence[Element],
    file: str,
    same_artwork: bool,
) -> Prepared:
    """`file` is the drawing's name in a parts list. With `same_artwork`, no dot needs to move."""
    of_file = file_options(document)
    options = request.over(of_file[0]).settled()
    renderer = renderer_for(options.estimate_text)

    move_out_drawings(document)
    aside = set_aside(document, selection)
    carry_edits(document)
    hide_lines(document)
    drawing = Drawing(document)
    last_run = read_last_run(drawing, aside.sites)
    is_repointed = repoint_dots(drawing, last_run, aside.sites)
    withdraw(document, last_run, aside.sites)

    table_edits, warnings = apply_inputs(document, options, file)
    drawing = Drawing(document)
    remarks: list[str] = []
    if is_repointed or not same_artwork:
        drawing, remarks = update_dots(drawing, renderer, aside.sites)
    marked = read_marked(drawing, last_run, renderer, aside.sites)
    give_ids(marked)
    figures = [figure for figure in marked.figures if figure.sites]
    settings = {one: settings_of(one, marked.origins, of_file, request) for one in figures}
    for figure, setting in settings.items():
        figure.options = setting.given.settled()

    layer = output.add_layer(document)
    # Figures that are left alone go on taking their options from the layer.
    output.write_options(layer, of_file[0] if aside.groups else settings[figures[0]].given)
    put_back(document, layer, aside)
    staging_group = document.make("g", {"class": marks.DRAWN}, layer)
    existing = rebind_labels(marked, settings, staging_group, table_edits, aside)
    edits = existing.hand_edits
    _log.info(
        "read sites: %d, figures: %d, ports: %d, pinned labels: %d, restyled leaders: %d",
        *(len(marked.sites), len(figures), len(marked.ports)),
        *(len(edits.pins), len(edits.leader_styles)),
    )
    warnings = [
        *unknown_warnings(settings),
        *aside.warnings,
        *last_run.warnings,
        *warnings,
        *remarks,
    ]
    return Prepared(
        marked,
        settings,
        existing,
        layer,
        aside,
        options,
        not remarks,
        [*warnings, *marked.warnings],
    )


def apply_inputs(document: Document, options: Options, file: str) -> tuple[TableEdits, list[str]]:
    """Apply the selectors and the table. Return what the table changed, and warnings."""
    mark_selected(Drawing(document), options)
    if not options.points:
        return TableEdits(), []
    rows, warnings = read_table(read_bytes(options.points, "table"), options.encoding)
    _log.info("read %d rows of the table", len(rows))
    return apply_table(Drawing(document), rows, file), warnings
