"""Counting out numbers, and the record by which none is given twice."""

from __future__ import annotations

from ..callouts.counting import highest_in
from ..svg.document import Element

#: On each number, so that deleting some loses nothing: the start and step of its count, and the
#: highest numbers that were ever given with it.
TALLY = "data-bl-tally"
#: On a number that was counted out: the name of the part that it was given to.
GIVEN_TO = "data-bl-name"
#: On a site, with the other two, while the output is removed: the number that it had.
KEPT = "data-bl-kept"


def highest_given(record: Element) -> list[str]:
    return highest_in(record.get(TALLY, ""))
