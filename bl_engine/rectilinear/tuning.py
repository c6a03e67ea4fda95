"""The numbers that were tuned, and what each trades.

None bears on whether a claim is true. Seconds are counted work, and are multiplied by `effort`.
"""

from __future__ import annotations

from typing import NamedTuple

from ..rules import SNUG

# Choices round the frame.

#: Where `place` is given, a soft gap is at most this share of the frame's size for each site.
CROWD_GAP = 0.35
#: The share of the effort that level labels get, before turned ones are tried.
BRIEF_EFFORT = 0.3
#: With up to this many sites, a layout from that brief try is worth a full search for its proof.
MOST_SITES_TO_PROVE = 32
#: With more sites than this at generated ports, the bound ignores labels and obstacles.
MOST_SITES_FOR_FRAME_BOUND = 200

# Exact search. More time turns `feasible` into `optimal`, and `unsolved` into an answer.


class Patience(NamedTuple):
    """Seconds to improve on a layout or prove it best, and to find one or prove there is none."""

    po_proof: float
    opo_proof: float
    decision: float
    #: With a hard gap, where nothing else can give way.
    hard_decision: float
    #: The outerstring table finishes a stalled search if it has no more nodes than this.
    table_nodes: int


#: A named leader shape asks for the proof.
NAMED_SHAPE = Patience(po_proof=15, opo_proof=6, decision=10, hard_decision=15, table_nodes=1_700)


def default_patience(sites: int) -> Patience:
    """Return the patience for `leaders="auto"`, which has to keep up with a live preview."""
    if sites <= 10:
        return Patience(po_proof=2, opo_proof=1.5, decision=0.5, hard_decision=5, table_nodes=1_100)
    if sites <= 40:
        return Patience(po_proof=0.7, opo_proof=0.1, decision=0.1, hard_decision=4, table_nodes=700)
    return Patience(po_proof=0.15, opo_proof=0.1, decision=0.1, hard_decision=4, table_nodes=0)


#: The share of its patience that the search keeps when the outerstring table was asked for.
BEFORE_THE_TABLE = 0.2
#: Settles most po problems before local search has to run.
BRIEF_SEARCH_SECONDS = 0.2
#: Where `po` was named and no table applies, as the search would only have to start again.
NAMED_BRIEF_SEARCH_SECONDS = 1.5
PARTIAL_SECONDS = 4
TABLE_SECONDS = 20
#: Above this many sites, the two-sided table is too slow unless it was asked for.
TWO_SIDED_MOST = 400
#: It runs before the brief search if there are at most this many ports for each site.
TWO_SIDED_FIRST_PORTS = 2
#: Up to this size, the shortest matching is tried by itself, as it often has no crossing.
MATCHING_FIRST = 80
#: With no spare port that is true only up to this size.
MATCHING_FIRST_WITHOUT_SPARES = 20
#: The general search is quicker than the matching's own once so many branchings have failed.
MATCHING_BRANCHINGS = 4


def before_two_sided_seconds(sites: int) -> float:
    """Return the time for the brief search, which is worth no more than the table would take."""
    return min(BRIEF_SEARCH_SECONDS, sites * sites / 100_000)


def before_three_sided_seconds(sites: int) -> float:
    """Return the time for the brief search, which is worth no more than the table would take."""
    return 0.02 + sites**3 / 1_000_000


# Sizes. Larger ones prove more, and cost time and memory where they prove nothing.

#: Leaders tested for a search that has a bound to sift them by, and for one that has none.
SIFTED_ROUTES, UNSIFTED_ROUTES = 6_000_000, 320_000
CANDIDATES = 40_000
#: Leaders tested for the assignment bound.
BOUND_ROUTES = 3_000_000
#: Up to this many sites, a matching bounds how many can be labelled.
MATCHING_SITES = 300
#: How many sites are tested for having no leader at all, and up to what size before any search.
SUSPECTS, EARLY_SUSPECT_SITES = 5, 100

# Local search. More time finds more layouts, and shorter ones.


def construct_seconds(sites: int) -> float:
    return 3.7 if sites <= 100 else 4 + sites / 25


def mend_seconds(sites: int) -> float:
    """Return the time for repairing one draft."""
    return 0.1 + sites / 200


def worth_mending(sites: int) -> int:
    """Return how many leaders a draft may lack and still be repaired."""
    return min(6 + sites // 8, 40)


def polish_seconds(sites: int) -> float:
    return min(0.1 + sites / 130 + sites * sites / 100_000, 10)


def widen_seconds(sites: int) -> float:
    return 1.3 if sites <= WIDENING_NEGOTIATION_SITES else polish_seconds(sites)


#: Below this effort, a problem that allows a partial layout only wants a glimpse of one.
HASTY_EFFORT = 0.1
#: Otherwise a low effort may cost looks, but on open sides it should not cost the layout.
LEAST_EFFORT_ON_OPEN_SIDES = 0.4
#: Among more sites, a draft that heeds a soft gap seldom keeps it, and takes long to make.
CROWD = 400
#: The quantile of label sizes by which `promising` counts places.
TYPICAL_LABEL = 0.5
#: The share of its time that shortening keeps where widening had to give up.
CROWDED_POLISH = 0.3
#: On open sides, banded drafts crowd the tracks, so they come early only if this many lack.
HOPELESS_DRAFT = 10


class RepairTry(NamedTuple):
    """One attempt to insert a leader: how many are taken out, and how they may be put back."""

    size: int
    two_bends: bool
    level: int


#: In order of how much they spoil the look of a layout.
READABLE_TRIES = (
    RepairTry(5, False, 0),
    RepairTry(12, False, 0),
    RepairTry(8, False, 1),
    RepairTry(6, True, 0),
    RepairTry(11, True, 1),
    RepairTry(12, False, SNUG),
    RepairTry(11, True, SNUG),
)
DESPERATE_TRIES = (
    RepairTry(11, True, 3),
    RepairTry(18, True, 5),
    RepairTry(24, False, 6),
    RepairTry(14, True, 6),
)
#: To get a leader clear of what it nearly touches.
WIDENING_TRIES = (
    RepairTry(4, False, 1),
    RepairTry(3, True, SNUG),
    RepairTry(9, True, SNUG),
    RepairTry(14, True, SNUG),
    RepairTry(5, True, 3),
    RepairTry(14, True, 3),
    RepairTry(5, True, 4),
    RepairTry(5, True, 5),
)
#: Tries up to this size are taken only if cheap, as a larger one may avoid the detour.
FRUGAL_SIZE = 4
REPAIR_CANDIDATES = 4_000
#: The work for each leader that a repair may search for.
REPAIR_WORK = 2_500

# Negotiation. Pressure that builds faster ends sooner, with longer leaders.

#: Above this many sites, a round has too few candidates for each.
NEGOTIATION_SITES = 130
#: Above this many, it is too slow to be worth trying for the sake of a wider gap.
WIDENING_NEGOTIATION_SITES = 70
ROUND_CANDIDATES, ROUND_ROUTES, ROUND_MOVES = 40_000, 270_000, 1_600
#: Moves for each site, where that is less.
SITE_MOVES = 40
#: The detour, as a share of the frame, that weighs as much as a new conflict: at first, and
#: how it grows with each round.
DETOUR, DETOUR_GROWTH = 0.15, 1.17
#: What a sweep adds to the weight of a conflict that lasts, and keeps of the weight gained so far.
PRESSURE, MEMORY = 0.27, 0.99
#: What a sweep adds to the price of a port for each leader too many.
PORT_PRESSURE = 0.08
#: The random noise added to each choice, where 1 is the cost of a conflict. It stays below the
#: price of two bends, which it would otherwise hide.
NOISE = 0.2
#: Leaders with no conflict move only every so many sweeps.
RESTING_SWEEPS = 4
#: A leader that is in conflict for this share of a round gets lines of its own in the next.
TROUBLED = 0.15
#: The rounds at which a soft gap gives way by a level.
NARROWING_ROUNDS = (1, 1, 2, 4, 13, 16)


def most_rounds(sites: int, effort: float) -> int:
    return int((6 + sites / 2) * max(effort, 1))


def far_off(rounds: int, lacking: int) -> bool:
    """Say whether to give up early. A negotiation that will succeed is soon nearly done."""
    return rounds >= 8 and lacking > 4
