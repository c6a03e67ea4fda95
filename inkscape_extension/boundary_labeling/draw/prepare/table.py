"""Bringing the drawing's sites into line with a table."""

from __future__ import annotations

from dataclasses import replace

from ...read.figure import Marker
from ...read.points import (
    PointRow,
    TableEdits,
    match_ids,
    match_names,
    match_points,
    misplaced_points,
)
from ...read.table import Row
from ...store import marks, sites
from ...svg.document import Document, Element, add_class, classes, put
from ...svg.plane import Box
from ...svg.tree import Drawing
from .new_dots import add_dots
from .retyping import state_quantity


def apply_table(drawing: Drawing, rows: list[Row], file: str = "") -> TableEdits:
    """Make, move and reword sites. `file` is the drawing's name in a parts list."""
    named, unused, warnings = match_names(drawing, rows, file)
    points = match_points(drawing, rows)
    new_points = [entry for entry in points if entry.site is None]
    edits = TableEdits(
        numbers={row.number for row in rows if row.number},
        unused_rows=unused,
        warnings=[*warnings, *misplaced_points(drawing, new_points)],
    )
    for row, part, alone in named:
        if row.quantity is not None and alone:
            state_quantity(part, row.quantity)
    objects = match_ids(drawing, rows)
    already = {node.element for node in marks.marked(drawing, marks.SITE)} if objects else set()
    for element in objects.keys() - already:
        add_class(element, marks.SITE, marks.WHOLE)
    own_rows = [*objects.items(), *_place_sites(drawing, points)]
    for site, row in own_rows:
        if row.quantity is not None:
            state_quantity([site], row.quantity)
    shared_rows = [(site, replace(row, label=None)) for row, part, _ in named for site in part]
    for site, row in (*own_rows, *shared_rows):
        if changed := _write_row(site, row):
            edits.renamed[site] = changed
    return edits


def _write_row(site: Element, row: Row) -> set[str]:
    """Give the site what the row says. Return the languages in which its wording changed."""
    before = sites.wording(site)
    if row.label is not None and row.label != before[""]:
        sites.rename(site, row.label)
    for mark, cell in ((marks.OWN_NUMBER, row.number), (marks.GROUP, row.group)):
        if cell is not None:
            put(site, mark, " ".join(cell.split()))
    sites.reword(site, dict(row.translations))
    return {code for code, _ in before.items() ^ sites.wording(site).items()}


def _place_sites(drawing: Drawing, entries: list[PointRow]) -> list[tuple[Element, Row]]:
    """Return the site of each row of coordinates: one from an earlier run, or else a new one."""
    placed, new = [], []
    for entry in entries:
        site = entry.site
        if site is None or (entry.corrected and _is_region(site) != bool(entry.row.region)):
            new.append(entry)
            continue
        placed.append((site.element, entry.row))
        if entry.corrected:
            site.element.set(marks.ORIGIN, entry.origin)
            _move(site, entry)
    dots = add_dots(drawing, [(entry.point, entry.row.label or "") for entry in new])
    for dot, entry in zip(dots, new):
        dot.set(marks.ORIGIN, entry.origin)
        if entry.row.region:
            _make_region(dot, entry.row.region)
        if entry.site:
            _take_place_of(drawing.document, dot, entry.site.element)
        placed.append((dot, entry.row))
    return placed


def _is_region(site: Marker) -> bool:
    return marks.REGION in classes(site.element)


def _make_region(dot: Element, region: Box) -> None:
    """Turn a new dot into a rectangle with no paint."""
    dot.tag = str(dot.tag).removesuffix("circle") + "rect"
    for name in ("cx", "cy", "r"):
        del dot.attrib[name]
    _set_box(dot, region)
    dot.set("style", "fill:none;stroke:none")
    add_class(dot, marks.REGION)


def _take_place_of(document: Document, site: Element, old: Element) -> None:
    """A point has become a region, or a region a point. The new site gets the old one's label."""
    name = old.get("id", "")
    document.remove(old)
    if name:
        del document.ids[site.get("id", "")]
        site.set("id", name)
        document.ids[name] = site


def _move(site: Marker, entry: PointRow) -> None:
    if not site.node.matrix.determinant:
        return
    to_own_units = site.node.matrix.inverse()
    if entry.row.region and site.node.tag == "rect":
        _set_box(site.element, to_own_units.box(entry.row.region))
    elif site.node.tag in ("circle", "ellipse"):
        for name, value in zip(("cx", "cy"), to_own_units.point(*entry.point)):
            site.element.set(name, f"{value:.12g}")


def _set_box(rect: Element, box: Box) -> None:
    sizes = {"x": box.left, "y": box.top, "width": box.width, "height": box.height}
    rect.attrib.update({name: f"{value:.12g}" for name, value in sizes.items()})
