"""Whether each number stands for one part, and the legend says the same as the leaders."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..callouts.languages import Wording
from ..callouts.names import Name, names_of
from ..read.figure import Marker
from ..read.texts import read_words, versions
from ..store import legend, marks
from ..store import sites as stored_sites
from ..svg import text
from ..svg.tree import Node
from .labelled import Labelled


def reads(node: Node) -> str:
    """Return what a text says, on one line."""
    return " ".join(text.wording(node).split())


def numbers(labelled: Labelled) -> Iterator[str]:
    """Unless parts are merged, the user may give each figure numbers of its own."""
    named = numbered_names(labelled)
    by_figure = defaultdict(list)
    for leader in labelled.leaders:
        if leader.site and leader.site in named:
            home = None if leader.options.merge else leader.node.element.getparent()
            by_figure[home].append(named[leader.site])
    for figure_parts in by_figure.values():
        yield from shared_numbers(figure_parts)


def shared_numbers(parts: Iterable[tuple[str, Name]]) -> Iterator[str]:
    by_number: dict[str, Name] = {}
    for number, name in parts:
        if (other := by_number.setdefault(number, name)) != name:
            yield f"The number {number} stands for two parts, {other.quoted} and {name.quoted}."


def legends(labelled: Labelled) -> Iterator[str]:
    drawing, at_leader = labelled.drawing, _at_leaders(labelled)
    cells = map(drawing.node, legend.number_cells(drawing.document.root))
    rows = {cell: legend.row_sites(cell.element) for cell in cells if cell.shown}
    if not rows:
        return
    by_id = {site.id: site for site in labelled.sites}
    words = [label for label in labelled.labels[""] if not label.has(marks.NUMBER)]
    worded = {site for label in words for site in label.sites}
    # A name that was turned to paths no longer says whose it is.
    traceable = all(label.sites for label in words if label.has(marks.ENTRY))
    listed = set()
    for cell, names in rows.items():
        number, sites = reads(cell), [by_id[name] for name in names if name in by_id]
        listed.update(sites)
        if sites and traceable and worded.isdisjoint(sites):
            yield f"Row {number} of the legend has no name."
        for site in sites:
            if (shown := at_leader.get(site, number)) != number:
                in_legend = number or "none"
                yield f"Site {site.name} has the number {shown}, but {in_legend} in the legend."
    # Where an optimiser has dropped the ids, a row's sites are not known.
    if all(name in by_id for names in rows.values() for name in names):
        with_legend = {leader.site for leader in labelled.leaders if leader.options.legend}
        for site, (number, _) in numbered_names(labelled).items():
            if site in with_legend and site not in listed:
                yield f"The legend has no row for {site.name}, number {number}."


def numbered_names(labelled: Labelled) -> dict[Marker, tuple[str, Name]]:
    """Return the number and name of each site that has both, where they differ."""
    names = names_of(_wordings(labelled))
    return {
        site: (number, names[site])
        for site, number in _at_leaders(labelled).items()
        if names[site].words not in ("", number)
    }


def _at_leaders(labelled: Labelled) -> dict[Marker, str]:
    return {
        site: number
        for label in labelled.labels[""]
        if label.has(marks.NUMBER) and (number := reads(label.node))
        for site in label.sites
    }


def _wordings(labelled: Labelled) -> dict[Marker, Wording]:
    """Return what each site's text says, shown or stored, or else the site's own name."""
    drawing = labelled.drawing
    said = {
        name: _wording(drawing.node(label))
        for token in (marks.LABEL, marks.ENTRY)
        for label in drawing.document.with_class(token)
        if not marks.inherits(label, marks.NUMBER)
        for name in marks.site_ids(label)
    }
    return {
        site: said.get(site.id) or stored_sites.wording(site.element) for site in labelled.sites
    }


def _wording(label: Node) -> Wording:
    translations = {
        code: read_words(label.drawing.node(e)) for code, e in versions(label.element).items()
    }
    return {"": read_words(label), **translations}
