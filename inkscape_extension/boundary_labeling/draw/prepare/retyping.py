"""Edits to the output that are not edits to a label. They go where the next run will find them."""

from __future__ import annotations

from collections.abc import Collection

from ...callouts.markup import one_line, plain
from ...callouts.quantity import format_quantity, parse_quantity
from ...read.texts import retyped_versions, versions
from ...store import legend, marks, numbers, sites
from ...svg.document import Document, Element, classes, tag, text_of
from ...svg.text import is_line
from ...svg.tree import Drawing


def carry_edits(document: Document) -> None:
    """Carry what was typed into legends and headings to the labels and sites that it is about."""
    for group in document.with_class(marks.LEGEND):
        for cell in legend.number_cells(group):
            _carry_number(document, cell)
            _carry_quantity(document, cell)
    for heading in document.with_class(marks.HEADING):
        _carry_heading(document, heading)


def _says(text: Element) -> str:
    """A line ends in a space. A span or a comment in the middle of a word does not."""
    pieces = [text.text or ""]
    for child in text:
        edge = " " if is_line(child) or child.get("x") else ""
        pieces += [edge, text_of(child) if tag(child) else "", edge, child.tail or ""]
    return " ".join("".join(pieces).split())


def _carry_number(document: Document, cell: Element) -> None:
    """A number retyped in the legend is retyped at each of its leaders too."""
    number, names = _says(cell), set(legend.row_sites(cell))
    if names and number and number != marks.stored_text(cell):
        for label in document.with_class(marks.NUMBER):
            if tag(label) == "text" and names.intersection(marks.site_ids(label)):
                del label[:]
                label.text = number


def _carry_quantity(document: Document, number: Element) -> None:
    """A retyped quantity goes to the row's sites. It is the next cell but for the name."""
    cell = next((e for e in number.itersiblings("{*}*") if marks.DRAWN in classes(e)), None)
    if (
        cell is None
        or tag(cell) != "text"
        or legend.row_sites(cell)
        or marks.HEADING in classes(cell)
    ):
        return
    names = legend.row_sites(number)
    if _says(cell) != cell.get(marks.TEXT, format_quantity(len(names))):
        state_quantity([document.ids[name] for name in names if name in document.ids], _says(cell))


def _carry_heading(document: Document, heading: Element) -> None:
    """A retyped heading renames its group."""
    group, words = heading.get(marks.GROUP), _says(heading)
    if words and words.replace(" ", "") != "".join(plain(marks.stored_text(heading)).split()):
        for holder in document.root.iterfind(f".//*[@{marks.GROUP}]"):
            if " ".join(holder.get(marks.GROUP, "").split()) == group:
                holder.set(marks.GROUP, words)


def state_quantity(part: Collection[Element], words: str) -> None:
    """A quantity that only counts the sites is not stored, so that it goes on counting them."""
    quantity = parse_quantity(words)
    for site in part:
        sites.write_quantity(site, "" if quantity == len(part) else str(quantity))


def keep_edits(drawing: Drawing, all_numbers: bool = False) -> None:
    """Before the output is removed, save on the sites what the user typed into it."""
    document = drawing.document
    for label in (*document.with_class(marks.LABEL), *document.with_class(marks.ENTRY)):
        if not any(marks.TEXT in version.attrib for version in versions(label).values()):
            continue
        typed = retyped_versions(drawing.node(label))
        for site in (document.ids[name] for name in marks.site_ids(label) if name in document.ids):
            if marks.NUMBER not in classes(label):
                sites.reword(site, typed)
                continue
            if typed.get(""):
                site.set(marks.OWN_NUMBER, one_line(typed[""]))
            if all_numbers:
                numbers.write_on_site(site, numbers.of_label(label))
