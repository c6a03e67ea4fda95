"""How much the search looks at. More finds a cheaper layout, and takes longer.

None of these numbers bears on whether a layout is valid. What a layout costs is in `prices`.
"""

#: Up to this many callouts are all chosen together. Of more, a window of neighbours is.
WHOLE_FIGURE, WINDOW = 30, 18
#: The window round a callout that clashes, or that an edit has changed.
SMALL_WINDOW = 10
#: The candidates that a window's callouts share, the same in a figure of several windows, and
#: the most that any one callout gets.
POOL, POOL_IN_CROWD, MOST_EACH = 680, 440, 56
#: The places drawn at random for each callout in a round, and those for each group.
RANDOM_PLACES, BLOCK_PLACES = 28, 48
#: The neighbours whose places and lines a callout is offered.
NEIGHBOURS = 6

#: The beam search keeps this many states.
BEAM_WIDTH = 48
#: After a pass over a whole window, this many neighbours at a time are chosen again.
REDONE = 8

#: How often a callout is looked at in vain before it is left alone, and if it clashes.
PATIENCE, PATIENCE_WITH_CLASH = 2, 10
#: Mending ends after this many rounds in a row that leave as many clashes.
ROUNDS_IN_VAIN = 8
#: A scheme is dropped after its first round if it costs this many times as much as the best.
HOPELESS = 1.15
#: A scheme that costs more than this many times the best is not offered as another layout.
NOT_WORTH_OFFERING = 4.0
#: More callouts than this are a crowd. Its labels pack closely, and it stands on two opposite sides
#: of a frame if leaders to adjacent sides would cross much in the corners.
CROWD = 120
#: Sites within about this many ems of each other make a crowd.
CROWD_RADIUS = 5.0

#: The counted seconds of exact search for each attempt at marked ports, and its most candidates.
EXACT_SECONDS, EXACT_CANDIDATES = 1.2, 60_000


def rounds(callouts: int) -> int:
    """Return the most windows that are looked at, at an effort of 1, once nothing clashes."""
    return 3 if callouts <= WHOLE_FIGURE else 2 + callouts // 7


def rounds_by_sites(callouts: int) -> int:
    """Return the same for labels that stand by their sites, whose first layout is nearly right."""
    return max(3, callouts // 15)
