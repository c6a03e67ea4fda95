"""How many of a part there are: as many as it has sites, unless the user says otherwise."""

from __future__ import annotations

from collections.abc import Collection

from ..callouts.quantity import format_quantity, parse_quantity
from ..svg.document import Element, put

#: On a site: the quantity of its whole part, such as 8, or words such as "2 m".
QUANTITY = "data-bl-quantity"
shown = format_quantity


def state(sites: Collection[Element], words: str) -> None:
    """A quantity that only counts the sites is not stored, so that it goes on counting them."""
    quantity = parse_quantity(words)
    for site in sites:
        put(site, QUANTITY, "" if quantity == len(sites) else str(quantity))
