"""Which site each row of a table is for."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from ..callouts.names import plain_name
from ..errors import InputError
from ..phrases import listed, quoted
from ..store import marks
from ..store import sites as stored_sites
from ..svg.document import Element
from ..svg.plane import Box, Point
from ..svg.tree import Drawing
from .figure import Marker, markers
from .table import Row
from .texts import read_words

_NOWHERE = Box(0, 0, 0, 0)


@dataclass
class TableEdits:
    """What a table has changed in the drawing."""

    #: For each site whose wording the table changed, the languages in which it did.
    renamed: dict[Element, set[str]] = field(default_factory=dict)
    #: Every number in the table. Some may belong to parts in other files.
    numbers: set[str] = field(default_factory=set)
    #: The labels of the rows that name a part which this drawing does not have.
    unused_rows: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list)


class PointRow(NamedTuple):
    """A row of coordinates, and the site that an earlier run made for it, if there is one."""

    point: Point
    row: Row
    site: Marker | None = None
    #: Whether the table now gives that site another point.
    corrected: bool = False


class NamedRow(NamedTuple):
    """A row that names a part, and the sites that have that name."""

    row: Row
    sites: list[Element]
    #: Whether no other row has the name, so that this one's quantity is the whole part's.
    alone: bool


def match_points(drawing: Drawing, rows: list[Row]) -> list[PointRow]:
    """Pair the rows that have coordinates with existing sites. Those that have none come last."""
    pending = [PointRow(row.point, row) for row in rows if row.point is not None]
    if not pending:
        return []
    dots = map(drawing.node, drawing.document.with_class(marks.POINT))
    sites = markers(drawing, marks.SITE)
    sites += [Marker(node, _NOWHERE) for node in dots if node.placed and not node.shown]
    matched = []
    # The same row again; the same point in another language; the same text at a corrected point.
    for by_point, by_text in ((True, True), (True, False), (False, True)):
        index: dict[tuple[str, str], list[Marker]] = defaultdict(list)
        for site in reversed(sites):
            if (origin := site.element.get(marks.ORIGIN)) or by_point:
                where = (origin or point_key(site.point)) if by_point else ""
                index[where, site.text if by_text else ""].append(site)
        unmatched = []
        for entry in pending:
            where = point_key(entry.point) if by_point else ""
            if candidates := index[where, (entry.row.label or "") if by_text else ""]:
                matched.append(entry._replace(site=candidates.pop(), corrected=not by_point))
            else:
                unmatched.append(entry)
        spare = {site for candidates in index.values() for site in candidates}
        sites, pending = [site for site in sites if site in spare], unmatched
    return [*matched, *pending]


def point_key(point: Point) -> str:
    """Spell a row's coordinates as its dot records them."""
    return f"{point[0] + 0:.9g},{point[1] + 0:.9g}"


def match_ids(drawing: Drawing, rows: list[Row]) -> dict[Element, Row]:
    """Return the object that each row with an id names."""
    objects: dict[Element, Row] = {}
    for row in (row for row in rows if row.point is None and row.id):
        element = drawing.document.ids.get(row.id)
        if element is None or not drawing.node(element).placed:
            raise InputError(
                f"Line {row.line} of the table names {row.id!r}, and no object in the drawing has "
                "that id. Correct the row, or set the id in Object Properties."
            )
        if (first := objects.setdefault(element, row)) is not row:
            raise InputError(
                f"Lines {first.line} and {row.line} of the table both name {row.id!r}. Delete one."
            )
    return objects


def match_names(drawing: Drawing, rows: list[Row], file: str) -> tuple[list[NamedRow], list[str]]:
    """Pair the sites with the rows that have only a name. Return the pairs, and warnings.

    `file` is the drawing's name, by which its rows in a parts list are found.
    """
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in _for_file([row for row in rows if row.point is None and not row.id], file):
        by_name[plain_name(row.label or "")].append(row)
    if not by_name:
        return [], []
    matched, missing = [], []
    for name, sites in _sites_by_name(drawing).items():
        if alike := by_name.get(name):
            matched.append(NamedRow(_agreed(name, alike), sites, alone=len(alike) == 1))
        else:
            missing.append(quoted(name))
    warning = f"The table has no row for {listed(missing)}. Add one, or correct the spelling."
    return matched, [warning] if missing else []


def _for_file(rows: list[Row], file: str) -> list[Row]:
    """A parts list's rows for this file, and other files' numbers for the names that those lack."""
    likeness = {row.file: _likeness(row.file, file) for row in rows if row.file}
    best = max([1, *likeness.values()])
    ours = [row for row in rows if likeness.get(row.file, best) == best]
    named = {plain_name(row.label or "") for row in ours}
    others = [
        replace(row, quantity=None) for row in rows if plain_name(row.label or "") not in named
    ]
    return [*ours, *others]


def _likeness(path: str, other: str) -> int:
    """How many of their last steps two paths share. An output counts as its input."""
    steps = (re.split(r"[/\\]", name.replace(".labelled.", "."))[::-1] for name in (path, other))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*steps))))


def _sites_by_name(drawing: Drawing) -> dict[str, list[Element]]:
    shown = {
        name: words
        for label in drawing.document.with_class(marks.LABEL)
        if (words := read_words(drawing.node(label)))
        for name in marks.site_ids(label)
    }
    found: dict[str, list[Element]] = {}
    for site in markers(drawing, marks.SITE):
        if name := plain_name(shown.get(site.id) or site.text):
            found.setdefault(name, []).append(site.element)
    return found


def _agreed(name: str, rows: list[Row]) -> Row:
    """The first of the rows for one name. They must say the same."""
    first = rows[0]
    for row in rows:
        if (first.number, first.group) == (row.number, row.group):
            continue
        way_out = "Correct one."
        if first.file != row.file:
            way_out = "They are for other files, and none is for this one. Make them agree."
        elif row.file:
            way_out = (
                "The name does not say which site has which. If they are one part, give them one "
                "number. If not, use a table of id,number."
            )
        raise InputError(
            f"Lines {first.line} and {row.line} of the table give {quoted(name)} "
            f"different numbers or groups. {way_out}"
        )
    return first


def site_wording(site: Marker) -> dict[str, str]:
    return stored_sites.wording(site.element)
