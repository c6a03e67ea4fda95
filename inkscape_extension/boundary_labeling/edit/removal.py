"""Deleting some callouts for good, and removing all of the output for now."""

from __future__ import annotations

from ..draw.prepare.replaced import hide_lines, show_lines
from ..draw.prepare.retyping import carry_edits, keep_edits
from ..draw.prepare.withdraw import withdraw
from ..phrases import counted, listed
from ..read import stored
from ..read.last_run import LastRun, read_last_run
from ..store import marks
from ..store.labels import undo_placement
from ..store.reversible import restore
from ..svg.document import Document, Element, add_class, classes, describe
from ..svg.text import wording
from ..svg.tree import Drawing
from .marking import clear
from .own_texts import return_to_dots, take_wording_from_legend
from .remarks import Remarks
from .selected import sites_of


def delete(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Labels and leaders go, and the dots that we made. The user's own shape is only unmarked.

    A drawn line that was taken over stays hidden, for Remove Leaders to bring back.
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


def remove_output(document: Document) -> Remarks:
    """Marks stay. What the user typed into the output goes to the sites, for the next run."""
    memory = stored.recall(document)
    carry_edits(document)
    keep_edits(Drawing(document), all_numbers=memory.keeps_numbers(memory.options))
    warnings = take_wording_from_legend(Drawing(document), memory.options)
    for label in document.with_class(marks.LABEL):
        restore(label)
    if _take_out(document).traces:
        return_to_dots(Drawing(document))
    if astray := [describe(label.element, wording(label)) for label in show_lines(document)]:
        warnings.append(
            f"The lines of {listed(astray)} are back with their texts, but their parts have been "
            "moved since. Redraw, or move the lines."
        )
    return Remarks("Removed the leaders.", warnings) if warnings else Remarks()


def _take_out(document: Document) -> LastRun:
    """Withdraw the output, and send the user's own labels back to where they were typed."""
    hide_lines(document)
    last_run = read_last_run(Drawing(document))
    withdraw(document, last_run)
    for label in last_run.labels:
        if marks.PINNED not in classes(label.element):
            undo_placement(label.element)
    return last_run
