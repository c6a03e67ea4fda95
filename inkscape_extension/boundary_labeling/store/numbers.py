"""The record by which a number is kept, and by which none is given twice."""

from __future__ import annotations

from typing import NamedTuple

from ..svg.document import Element, put
from . import marks

_TALLY, _GIVEN_TO, _KEPT = "data-bl-tally", "data-bl-name", "data-bl-kept"


class NumberRecord(NamedTuple):
    number: str = ""
    #: The start and step of its count, then the highest numbers that were ever given with it.
    #: Every number has this, so that deleting some of them loses nothing.
    tally: str = ""
    #: The name of the part that it was counted out to. It is empty for the user's own number.
    given_to: str | None = None


def of_label(label: Element) -> NumberRecord:
    return NumberRecord(marks.stored_text(label), label.get(_TALLY, ""), label.get(_GIVEN_TO))


def write_on_label(label: Element, tally: str, given_to: str) -> None:
    label.set(_TALLY, tally)
    label.set(_GIVEN_TO, given_to)


def of_site(site: Element) -> NumberRecord:
    """Return the number that waits on a site which has no label to hold it."""
    return NumberRecord(site.get(_KEPT, "").strip(), site.get(_TALLY, ""), site.get(_GIVEN_TO))


def write_on_site(site: Element, record: NumberRecord) -> None:
    for name, value in zip((_KEPT, _TALLY, _GIVEN_TO), record):
        put(site, name, value)


def clear(holder: Element) -> None:
    """Take the record from a site or a label."""
    write_on_site(holder, NumberRecord())
