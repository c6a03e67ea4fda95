"""Which site each row of a table is for."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from ..callouts.names import plain_name
from ..callouts.type_size import usual_font_size
from ..errors import InputError
from ..phrases import listed, quoted
from ..store import marks
from ..svg.document import Element
from ..svg.paper import backdrops, fills
from ..svg.plane import Box, Point
from ..svg.tree import Drawing
from .figure import Marker, markers
from .hit_testing import HitTester
from .table import Row
from .texts import read_words

_NOWHERE = Box(0, 0, 0, 0)
#: A table may mean some blank spots. If more than this share is blank, its units may be wrong.
_MOST_BLANK = 2 / 3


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

    @property
    def origin(self) -> str:
        """The row's coordinates, as its site records them."""
        return _spell(self.row.region or self.point)


class NamedRow(NamedTuple):
    """A row that names a part, and the sites that have that name."""

    row: Row
    sites: list[Element]
    #: Whether no other row has the name, so that this one's quantity is the whole part's.
    alone: bool


class NameMatches(NamedTuple):
    rows: list[NamedRow]
    #: The labels of the rows that no site used, and that do not say which file they are for.
    unused: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def match_points(drawing: Drawing, rows: list[Row]) -> list[PointRow]:
    """Pair the rows that have coordinates with existing sites. Those that have none come last."""
    pending = [PointRow(row.point, row) for row in rows if row.point is not None]
    if not pending:
        return []
    dots = map(drawing.node, drawing.document.with_class(marks.POINT))
    sites = markers(drawing, marks.SITE)
    sites += [Marker(node, _NOWHERE) for node in dots if node.placed and not node.shown]
    matched = []
    # The same row again; the same place in another language; the same text at a corrected place.
    for by_place, by_text in ((True, True), (True, False), (False, True)):
        index: dict[tuple[str, str], list[Marker]] = defaultdict(list)
        for site in reversed(sites):
            if (origin := site.element.get(marks.ORIGIN)) or by_place:
                where = (origin or _spell(site.point)) if by_place else ""
                index[where, site.text if by_text else ""].append(site)
        unmatched = []
        for entry in pending:
            where = entry.origin if by_place else ""
            if candidates := index[where, (entry.row.label or "") if by_text else ""]:
                matched.append(entry._replace(site=candidates.pop(), corrected=not by_place))
            else:
                unmatched.append(entry)
        spare = {site for candidates in index.values() for site in candidates}
        sites, pending = [site for site in sites if site in spare], unmatched
    return [*matched, *pending]


def _spell(coordinates: Iterable[float]) -> str:
    return ",".join(f"{value + 0:.9g}" for value in coordinates)


def misplaced_points(drawing: Drawing, entries: list[PointRow]) -> list[str]:
    """Warn if a table's points miss the artwork, as those in other units or at another scale do.

    Raises `InputError` if the drawing is one picture, and the table misses it altogether.
    """
    if not entries:
        return []
    artwork, page = HitTester(drawing), drawing.page
    paper = {leaf for box in page.boxes for leaf in backdrops(artwork.leaves, box)}
    drawn = [leaf for leaf in artwork.leaves if leaf not in paper]
    if not drawn:
        return []
    if len(drawn) == 1 and drawn[0].tag == "image":
        picture = artwork.boxes[drawn[0]]
        if fills(picture, page.box) and (warnings := _off_the_picture(entries, picture)):
            return warnings
    em, points = usual_font_size(page.box, page.px), [entry.point for entry in entries]
    blank = sum(paper.issuperset(artwork.near(point, em / 2)) for point in points)
    off_page = [e for e in entries if all(box.distance(e.point) > em for box in page.boxes)]
    if blank > _MOST_BLANK * len(points):
        trouble = f"{blank} of the table's {len(points)} points are on blank paper"
        trouble = trouble if len(points) > 1 else "The table's point is on blank paper"
    elif Box.around([page.box[:2], *points]).size < em:
        trouble = "The table's points are all in the top left corner of the page"
    elif page.sized and (lost := [e for e in off_page if not artwork.near(e.point, em / 2)]):
        trouble = f"The table has points outside the page: {_names(lost)}"
    else:
        return []
    left, top, right, bottom = (f"{side:.4g}" for side in page.box)
    return [
        f"{trouble}. x and y must be in the drawing's own units, and not data values: x runs from "
        f"{left} to {right}, and y from {top} at the top to {bottom}. Convert them, or name "
        "objects in a column id."
    ]


def _off_the_picture(entries: list[PointRow], picture: Box) -> list[str]:
    # A browser rounds the boxes that it reports.
    around = picture.grown(0.005 * picture.size)
    outside = [e for e in entries if not around.covers(e.row.region or Box(*e.point, *e.point))]
    if not outside:
        return []
    message = (
        f"The table reaches outside the picture, which is {picture.width:g} by "
        f"{picture.height:g}: {_names(outside)}. Check that the table is for this picture, at "
        "this scale, and that its columns have the right names."
    )
    if len(outside) == len(entries) and any(around.distance(e.point) for e in outside):
        raise InputError(message)
    return [message]


def _names(entries: list[PointRow]) -> str:
    rows = sorted((entry.row for entry in entries), key=lambda row: row.line)
    return listed([f"{quoted(row.label or '')} (line {row.line})" for row in rows])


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


def match_names(drawing: Drawing, rows: list[Row], file: str) -> NameMatches:
    """Pair the sites with the rows that have only a name.

    `file` is the drawing's name, by which its rows in a parts list are sites.
    """
    own_rows, borrowed = _for_file([row for row in rows if row.point is None and not row.id], file)
    own_lines = {row.line for row in own_rows}
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in (*own_rows, *borrowed):
        by_name[plain_name(row.label or "")].append(row)
    if not by_name:
        return NameMatches([])
    matched, missing = [], []
    for name, sites in _sites_by_name(drawing).items():
        if alike := by_name.pop(name, None):
            matched.append(NamedRow(_agreed(name, alike), sites, alone=len(alike) == 1))
        else:
            missing.append(quoted(name))
    warnings = []
    if missing:
        warnings.append(
            f"The table has no row for {listed(missing)}. Add one, or correct the spelling."
        )
    spare = [row for name, alike in by_name.items() for row in alike if name]
    if own := [quoted(row.label or "") for row in spare if row.file and row.line in own_lines]:
        warnings.append(
            f"The table lists {listed(own)} for this file, and no site has that name. Correct the "
            "spelling, add the site, or delete the row."
        )
    unused = tuple(dict.fromkeys(row.label or "" for row in spare if not row.file))
    return NameMatches(matched, unused, tuple(warnings))


def _for_file(rows: list[Row], file: str) -> tuple[list[Row], list[Row]]:
    """Return the rows for this file, and other files' rows for the names that those lack."""
    likeness = {row.file: _likeness(row.file, file) for row in rows if row.file}
    best = max([1, *likeness.values()])
    ours = [row for row in rows if likeness.get(row.file, best) == best]
    named = {plain_name(row.label or "") for row in ours}
    others = [
        replace(row, quantity=None) for row in rows if plain_name(row.label or "") not in named
    ]
    return ours, others


def _likeness(path: str, other: str) -> int:
    """Count the last steps that two paths share. An output counts as its input."""
    steps = (re.split(r"[/\\]", name.replace(".labelled.", "."))[::-1] for name in (path, other))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*steps))))


def _sites_by_name(drawing: Drawing) -> dict[str, list[Element]]:
    shown = {
        name: words
        for label in drawing.document.with_class(marks.LABEL)
        if (words := read_words(drawing.node(label)))
        for name in marks.site_ids(label)
    }
    sites: dict[str, list[Element]] = {}
    for site in markers(drawing, marks.SITE):
        if name := plain_name(shown.get(site.id) or site.text):
            sites.setdefault(name, []).append(site.element)
    return sites


def _agreed(name: str, rows: list[Row]) -> Row:
    """Return the first of the rows for one name. They must say the same."""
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
