"""How many of a part there are: as many as it has sites, unless the user says otherwise."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Union

#: A count, such as 8, or words such as "2 m".
Quantity = Union[int, str]


def parse_quantity(words: str) -> Quantity:
    """Read "8", "8x" and "x8" as a count. Anything else stays as words."""
    words = " ".join(words.split())
    match = re.fullmatch("[xX\u00d7]? ?([0-9]{1,9}) ?[xX\u00d7]?", words)
    return int(match[1]) if match else words


def format_quantity(quantity: Quantity) -> str:
    return f"{quantity}\u00d7" if isinstance(quantity, int) else quantity


def stated_quantities(statements: Iterable[str]) -> list[Quantity]:
    """Return the different quantities among these statements, leaving out the empty ones."""
    quantities = dict.fromkeys(map(parse_quantity, statements))
    return [quantity for quantity in quantities if quantity != ""]
