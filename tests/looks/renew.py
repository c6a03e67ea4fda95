"""`make looks`: lays the figures out afresh, and keeps the results as the new references.

It also sets each price to zero in turn, and notes a figure whose look then changes. It fails if
there is none, since that price either does nothing or needs a figure that shows it.
"""

import json
import sys
from unittest import mock

from figures_of_looks import (
    DRAWINGS,
    LOOKS,
    REFERENCE,
    lay_out_drawing,
    store_problem,
    stored_problem,
)
from portraits import moved_sites, picture, portrait

from bl_engine import solve
from bl_engine.freeform import prices

PRICES = [name for name in vars(prices) if name.isupper()]
WITNESSES = REFERENCE / "prices.json"


def reference(look):
    return json.loads((REFERENCE / f"{look}.json").read_text())


def changes_without(price, look):
    with mock.patch.object(prices, price, 0.0):
        problem = stored_problem(look)
        return bool(moved_sites(reference(look), portrait(problem, solve(problem))))


def main():
    for name in DRAWINGS:
        store_problem(name, lay_out_drawing(name)[0])
    for look in LOOKS:
        problem = stored_problem(look)
        solution = solve(problem)
        kept = portrait(problem, solution)
        (REFERENCE / f"{look}.json").write_text(json.dumps(kept) + "\n")
        picture(problem, solution).save(REFERENCE / f"{look}.png", optimize=True)
        print(look, kept["place"], kept["scores"] or solution.message)
    known = json.loads(WITNESSES.read_text()) if WITNESSES.exists() else {}
    witnesses = {}
    for price in PRICES:
        likeliest_first = sorted(LOOKS, key=lambda look: look != known.get(price))
        witnesses[price] = next(
            (look for look in likeliest_first if changes_without(price, look)), None
        )
    WITNESSES.write_text(json.dumps(witnesses, indent=0) + "\n")
    if idle := [price for price, look in witnesses.items() if look is None]:
        sys.exit(f"No figure changes without these prices: {', '.join(idle)}.")


if __name__ == "__main__":
    main()
