"""Deleting some callouts for good, and removing all of the output for now."""

from __future__ import annotations

from collections.abc import Collection

from ..draw.prepare.replaced import hide_lines, show_lines
from ..draw.prepare.retyping import carry_edits, keep_edits
from ..draw.prepare.withdraw import withdraw
from ..errors import InputError
from ..phrases import counted, listed
from ..read.figure import Marker
from ..read.last_run import LastRun, read_last_run
from ..read.marked import sketch_figures
from ..read.selection import touched_figures
from ..read.settings import Settings, file_options
from ..store import backup, callouts, marks, output
from ..store.labels import undo_placement
from ..store.reversible import restore
from ..svg.document import Document, Element, add_class, classes, describe, remove_class
from ..svg.text import wording
from ..svg.tree import Drawing
from .marking import clear
from .own_texts import return_to_dots, take_wording_from_legend
from .remarks import Remarks
from .selected import sites_of


def delete(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Labels and leaders go, and the dots that we made. The user's own shape is only unmarked.

    A drawn line that was taken over stays hidden, until the output is removed.
    """
    document, sites = drawing.document, sites_of(drawing, selection)
    gone = {site.get("id") for site in sites}
    for element in marks.naming_sites(document):
        names = marks.site_ids(element)
        if gone.issuperset(names) and marks.REPLACED not in classes(element):
            document.remove(element)
        else:
            marks.bind(element, [name for name in names if name not in gone])
    for site in sites:
        if marks.POINT in classes(site):
            document.remove(site)
        else:
            clear(site)
    # What is still a site now has its mark from its group or layer.
    still = {node.element for node in marks.marked(Drawing(document), marks.SITE)}
    for site in sites:
        if not still.isdisjoint(site.iter()):
            add_class(site, marks.EXEMPT)
    if not marks.marked(Drawing(document), marks.SITE):
        _take_out(document)
    return Remarks(f"Deleted {counted(len(sites), 'callout')}.")


class _Part(Document):
    """A document in which the searches by class pass over the figures that are left alone."""

    def __init__(self, whole: Document, left: set[Element]) -> None:
        vars(self).update(vars(whole))
        self._left = left

    def with_class(self, token: str) -> list[Element]:
        return [element for element in super().with_class(token) if element not in self._left]


def remove_output(document: Document, selection: list[Element]) -> Remarks:
    """Take away the output of the selected figures, or of all.

    Marks stay. What the user typed into the output goes to the sites, for the next run.
    """
    left = _drawn_but_not_selected(document, selection)
    if not left:
        return _remove_all(document)
    # The selected figures go to a layer of their own, which is then removed as a whole file's is.
    kept_layers, doomed = output.layers(document), output.add_layer(document)
    names = {site.id for site in left}
    for piece in [piece for layer in kept_layers for piece in _pieces(layer)]:
        if not any(names.intersection(marks.site_ids(inner)) for inner in piece.iter("{*}*")):
            given = output.options_of(piece)[0]
            doomed.append(piece)
            output.write_options(doomed, given)
    untouched = {piece for layer in kept_layers for piece in layer.iter()}
    untouched.update(site.element for site in left)
    untouched.update(
        e for e in marks.naming_sites(document) if names.intersection(marks.site_ids(e))
    )
    untouched.update([*document.with_class(marks.PAPER), *document.with_class(marks.HIDDEN)])
    remarks = _remove_all(_Part(document, untouched), untouched)
    for layer in kept_layers:
        backup.write(document, layer)
    return remarks


def _pieces(layer: Element) -> list[Element]:
    """Return the figures' groups, and the hidden labels that wait beside them."""
    drawn = [child for child in layer if output.FRAME_BOX in child.attrib]
    return [*drawn, *(label for child in layer if child not in drawn for label in child)]


def _drawn_but_not_selected(document: Document, selection: list[Element]) -> list[Marker]:
    if not selection:
        return []
    drawing = Drawing(document)
    try:
        figures, origins = sketch_figures(drawing)
    except InputError:  # Marks that cannot be drawn must not stand in the way of removal.
        return []
    touched = touched_figures(drawing, figures, origins, selection)
    others = (site for figure in figures if figure not in touched for site in figure.sites)
    return [site for site in others if site in origins and origins[site].group is not None]


def _remove_all(document: Document, left: Collection[Element] = ()) -> Remarks:
    options = file_options(document)[0]
    stored = [output.options_of(group)[0] for group in output.groups(document)] or [options]
    hand_work = _hand_work_warnings(document, left)
    carry_edits(document)
    keeps_numbers = any(Settings(one, one, None).keeps_numbers for one in stored)
    keep_edits(Drawing(document), all_numbers=keeps_numbers)
    warnings = [*hand_work, *take_wording_from_legend(Drawing(document), options)]
    for label in document.with_class(marks.LABEL):
        restore(label)
        if marks.DRAGGED in classes(label):
            remove_class(label, marks.PINNED, marks.DRAGGED)
    if _take_out(document, left).traces:
        return_to_dots(Drawing(document))
    for site in callouts.holders(document.root):
        if site not in left:
            callouts.clear(site)
    if astray := [describe(label.element, wording(label)) for label in show_lines(document)]:
        warnings.append(
            f"The lines of {listed(astray)} are back with their texts, but their parts have been "
            "moved since. Redraw, or move the lines."
        )
    return Remarks("Removed the leaders.", warnings) if warnings else Remarks()


def _hand_work_warnings(document: Document, left: Collection[Element]) -> list[str]:
    """The drawing is given back as it was, so nothing is left to remember the hand work by."""
    dragged = {name for e in document.with_class(marks.DRAGGED) for name in marks.site_ids(e)}
    names = [
        describe(site)
        for site in callouts.holders(document.root)
        if site not in left and (record := callouts.read(site))
        if record.site in dragged or record.by_hand or record.leader_style or record.waiting_paths
    ]
    if any(marks.DRAGGED in classes(legend) for legend in document.with_class(marks.LEGEND)):
        names.append("the legend")
    warning = (
        f"The figure's settings went with them, and so did your hand work on {listed(names)}. "
        "Redraw will not bring these back, but Undo will."
    )
    return [warning] if names else []


def _take_out(document: Document, left: Collection[Element] = ()) -> LastRun:
    """Withdraw the output, and send the user's own labels back to where they were typed."""
    hide_lines(document)
    last_run = read_last_run(Drawing(document))
    withdraw(document, last_run, left, keep_page=bool(left))
    for label in last_run.labels:
        if marks.PINNED not in classes(label.element):
            undo_placement(label.element)
    return last_run
