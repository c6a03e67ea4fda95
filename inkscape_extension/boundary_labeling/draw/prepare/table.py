"""Bringing the drawing's sites into line with a table."""

from __future__ import annotations

from dataclasses import replace

from ...read.figure import Marker
from ...read.points import PointRow, TableEdits, match_ids, match_names, match_points, point_key
from ...read.table import Row
from ...store import marks, sites
from ...svg.document import Element, add_class, put
from ...svg.plane import Point
from ...svg.tree import Drawing
from .new_dots import add_dots
from .retyping import state_quantity


def apply_table(drawing: Drawing, rows: list[Row], file: str = "") -> TableEdits:
    """Make, move and reword sites. `file` is the drawing's name in a parts list."""
    named, warnings = match_names(drawing, rows, file)
    edits = TableEdits(numbers={row.number for row in rows if row.number}, warnings=warnings)
    for row, part, alone in named:
        if row.quantity is not None and alone:
            state_quantity(part, row.quantity)
    objects = match_ids(drawing, rows)
    already = {node.element for node in marks.marked(drawing, marks.SITE)} if objects else set()
    for element in objects.keys() - already:
        add_class(element, marks.SITE, marks.WHOLE)
    own_rows = [*objects.items(), *_place_dots(drawing, match_points(drawing, rows))]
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


def _place_dots(drawing: Drawing, entries: list[PointRow]) -> list[tuple[Element, Row]]:
    """Return the site of each row of coordinates: one from an earlier run, or else a new dot."""
    placed = []
    for point, row, site, corrected in entries:
        if site:
            placed.append((site.element, row))
            if corrected:
                _move(site, point)
    new = [entry for entry in entries if entry.site is None]
    dots = add_dots(drawing, [(entry.point, entry.row.label or "") for entry in new])
    for dot, entry in zip(dots, new):
        dot.set(marks.ORIGIN, point_key(entry.point))
        placed.append((dot, entry.row))
    return placed


def _move(site: Marker, point: Point) -> None:
    site.element.set(marks.ORIGIN, point_key(point))
    if site.node.tag in ("circle", "ellipse") and site.node.matrix.determinant:
        for name, value in zip(("cx", "cy"), site.node.matrix.inverse().point(*point)):
            site.element.set(name, f"{value:.12g}")
