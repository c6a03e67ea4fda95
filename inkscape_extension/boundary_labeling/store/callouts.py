"""The record that each site keeps of its callout and its figure.

It serves twice. Hand edits are what differs from it. And since it is on the site, a copy of the
sites can be drawn as its original was, in any file.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args

from bl_engine import Leader
from bl_engine.model import Scheme

from ..svg.css import Style, declarations, inline
from ..svg.document import Element, put
from ..svg.plane import Box, Point
from .leaders import decode_layout, encode_layout
from .numbers import NumberRecord
from .packing import finite, pack, rounded, unpack

_CALLOUT = "data-bl-callout"


class LegendPin(NamedTuple):
    """Where a pinned legend stands."""

    box: Box
    columns: int
    #: Whether it was pinned by being dragged, and not by the menu.
    dragged: bool


@dataclass(frozen=True)
class FigureRecord:
    """What all the sites of one figure record alike."""

    id: str
    #: How many sites it has. A copy of most of them is a copy of the figure.
    sites: int
    #: The options that were given, as `store.options` spells them.
    options: str
    #: The size of its type.
    em: float
    #: The scheme that it was laid out in, and the good ones, best first.
    place: Scheme | None = None
    places: tuple[Scheme, ...] = ()
    legend: LegendPin | None = None
    #: Whether it stays one figure even if its artwork stands apart, as those of old files do.
    undivided: bool = False
    #: The font and colour that its labels took from the user's own texts.
    letters: Style = field(default_factory=dict)


@dataclass(frozen=True)
class CalloutRecord:
    """One callout as it was drawn. Coordinates are in the root's units."""

    #: The id that the site had, by which it is told from its copies.
    site: str
    #: The centre of the site's box.
    centre: Point
    figure: FigureRecord
    #: The leader as the engine gave it.
    leader: Leader | None = None
    #: The leader's path data, whether the user shaped it, and what the user restyled.
    path: str = ""
    by_hand: bool = False
    leader_style: Style = field(default_factory=dict)
    #: The label's box, as it is estimated without fonts, and whether that is only a guess.
    label_box: Box | None = None
    guessed: bool = False
    #: The estimated width of its text, in the text's own coordinates.
    text_width: float = 0.0
    number: NumberRecord | None = None
    #: The SVG of a generated label that holds work of the user's.
    edited_label: str = ""
    #: The same for the site's name, if a copy of the site may come without the text that shows it.
    spare_label: str = ""
    #: The paths that the user shaped for kinds of label that are not shown now, by kind.
    waiting_paths: dict[str, str] = field(default_factory=dict)


def read(site: Element) -> CalloutRecord | None:
    """Return None if the site has no record, or a damaged one."""
    stored = unpack(site.get(_CALLOUT, ""))
    try:
        x, y = finite(stored["centre"])
        return CalloutRecord(
            str(stored["site"]),
            (x, y),
            _read_figure(stored["figure"]),
            decode_layout(str(stored.get("leader", ""))),
            str(stored.get("path", "")),
            bool(stored.get("by-hand")),
            declarations(str(stored.get("leader-style", ""))),
            Box(*finite(stored["label"])) if "label" in stored else None,
            bool(stored.get("guessed")),
            finite([stored.get("text-width", 0)])[0],
            NumberRecord(*map(str, stored["number"])) if "number" in stored else None,
            str(stored.get("edited-label", "")),
            str(stored.get("spare-label", "")),
            {str(kind): str(path) for kind, path in dict(stored.get("waiting", {})).items()},
        )
    except (KeyError, ValueError, TypeError, OverflowError):
        return None


def _read_figure(stored: Any) -> FigureRecord:
    sites, em = finite([stored["sites"], stored["em"]])
    if em <= 0:
        raise ValueError(em)
    legend = None
    if "legend" in stored:
        *box, columns, dragged = finite(stored["legend"])
        legend = LegendPin(Box(*box), max(1, int(columns)), bool(dragged))
    return FigureRecord(
        str(stored["id"]),
        int(sites),
        str(stored.get("options", "")),
        em,
        stored.get("place") if stored.get("place") in get_args(Scheme) else None,
        tuple(place for place in stored.get("places", ()) if place in get_args(Scheme)),
        legend,
        bool(stored.get("undivided")),
        declarations(str(stored.get("letters", ""))),
    )


def write(site: Element, record: CalloutRecord) -> None:
    figure, legend, number = record.figure, record.figure.legend, record.number
    figure_entries = {
        "id": figure.id,
        "sites": figure.sites,
        "options": figure.options,
        "em": rounded(figure.em)[0],
        "place": figure.place,
        "places": figure.places,
        "legend": legend and [*rounded(*legend.box), legend.columns, int(legend.dragged)],
        "undivided": figure.undivided,
        "letters": inline(figure.letters),
    }
    entries = {
        "site": record.site,
        "centre": rounded(*record.centre),
        "figure": _without_empty(figure_entries),
        "leader": record.leader and encode_layout(record.leader),
        "path": record.path,
        "by-hand": record.by_hand,
        "leader-style": inline(record.leader_style),
        "label": record.label_box and rounded(*record.label_box),
        "guessed": record.guessed,
        "text-width": rounded(record.text_width)[0],
        "number": number and [number.number, number.tally, number.given_to or ""],
        "edited-label": record.edited_label,
        "spare-label": record.spare_label,
        "waiting": record.waiting_paths,
    }
    clear(site)  # It goes last, so that the order of attributes does not depend on the past.
    site.set(_CALLOUT, pack(_without_empty(entries)))


def _without_empty(entries: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in entries.items() if value}


def holders(root: Element) -> list[Element]:
    """Return the elements that have a record."""
    return list(root.xpath(f"descendant-or-self::*[@{_CALLOUT}]"))


def clear(site: Element) -> None:
    put(site, _CALLOUT, None)
