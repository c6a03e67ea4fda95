"""Space the tracks of two-bend leaders evenly, at no cost in length.

A track between its site and its side can move freely until it meets something. Tracks that run
alongside each other keep their order and share the room. One that can reach its own site loses
a bend.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from ...grid.conflicts import has_conflict
from ...grid.leaders import Leaders


def spread_tracks(layout: Leaders) -> Leaders:
    """Return the layout with its tracks spaced evenly. It is as valid and as long as it was."""
    if not layout.two_bends.any():
        return layout
    # Twice, as the tracks of adjacent sides make room for each other at the corners.
    for side in (0, 1, 2, 3) * 2:
        site_depth = layout.instance.depth(side, layout.normal)
        rows = np.flatnonzero(
            layout.two_bends & (layout.side == side) & (layout.depth < site_depth)
        )
        if len(rows):
            rows = rows[np.argsort(layout.depth[rows], kind="stable")]
            moved = layout.replaced(_spread_side(layout.without(rows), layout[rows], side))
            layout = layout if has_conflict(moved) else moved
    return layout


def _spread_side(others: Leaders, leaders: Leaders, side: int) -> Leaders:
    """Space the tracks of these leaders to one side. They must be in order of depth."""
    instance, site = leaders.instance, leaders.site
    span = np.sort([leaders.along, leaders.position], axis=0)
    walls = instance.walls.joined(others.as_walls())
    free = walls.free_range(instance.kept, instance.reach, side // 2, site, span, leaders.track)
    low, high = np.sort(instance.depth(side, np.array(free)), axis=0)
    site_depth = instance.depth(side, leaders.normal)
    low = np.minimum(np.maximum(low, instance.gaps[site]), leaders.depth)
    high = np.minimum(high, site_depth)

    kept = instance.kept(site[:, None], site)
    alongside = (span[0][:, None] - kept < span[1]) & (span[0] < span[1][:, None] + kept)
    deeper = [row + 1 + np.flatnonzero(alongside[row, row + 1 :]) for row in range(len(site))]
    # Deepest first: how far each can go, and how many tracks share the room up to there.
    sharing: Ints = np.ones(len(site), dtype=np.int64)
    for row in reversed(range(len(site))):
        behind = deeper[row]
        high[row] = (high[behind] - kept[row, behind]).min(initial=high[row])
        movable = behind[high[behind] < site_depth[behind]]
        sharing[row] = sharing[movable].max(initial=0) + 1
    if (low > high).any():
        return leaders
    depth = high.copy()
    for row, behind in enumerate(deeper):
        if high[row] < site_depth[row]:
            depth[row] = low[row] + (high[row] - low[row]) // (sharing[row] + 1)
        low[behind] = np.maximum(low[behind], depth[row] + kept[row, behind])
    return Leaders.of(instance, site, leaders.port, leaders.position, instance.depth(side, depth))
