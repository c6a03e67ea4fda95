"""How much the search looks at. Seconds are counted work, and are multiplied by `effort`."""

# The layout by eye. More of each finds a cheaper layout, and takes longer. What a layout costs is
# in `candidates.prices`.

#: The ports tried for each callout. More find little, but where leaders are hemmed in.
PORTS, FEWEST_PORTS = 700, 140
#: With more sites than this, they share as many ports as this many would have.
SITES_WITH_ALL_PORTS = 70
#: How far along a side to look, in ems: this much, more for each site, and at most.
REACH, REACH_EACH, FURTHEST = 14.0, 0.4, 45.0
#: The places tried for each group.
BLOCK_PLACES = 320
#: How many callouts are redone at once: at least, at most at first, and at most.
FEWEST_REDONE, MOST_REDONE, MOST_REDONE_EVER = 4, 10, 14
#: Of a callout's candidates, so many are tested against the rest of the layout, and so many of
#: those go to the beam search. More are tested of one that clashes.
TESTED, SHORTLIST = 220, 56
#: By this share, for each try in vain, all those numbers grow.
WIDENING = 0.25
#: The beam keeps so many states, tries so many candidates, and keeps so many that end alike.
BEAM_WIDTH, BEAM_TRIED, BEAM_ALIKE = 64, 24, 6
#: From so many callouts, a matching is a better start than filling in neighbour after neighbour.
MATCHING_FROM = 60
#: At each try, so many of the callouts that clash or merge get more candidates.
MOST_WIDENED = 24
#: Of exact search for each attempt at marked ports, with leaders of any shape.
ANY_ANGLE_SECONDS = 1.2
ANY_ANGLE_CANDIDATES = 60_000


def searching_seconds(sites: int) -> float:
    return 0.12 + 0.0115 * sites


def mending_seconds(callouts: int) -> float:
    """For each try at a layout that has clashes."""
    return 0.25 + 0.008 * callouts


def parting_seconds(merged: int) -> float:
    return min(0.08 * merged, 0.8)
