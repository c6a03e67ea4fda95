"""A layout in the making, with the callouts that it is of and the candidates that they have."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...budget import SECOND, Budget
from .. import tuning
from ..candidates.blocks import Group
from ..candidates.offer import offer, offer_nearby
from ..candidates.setting import Setting
from ..candidates.table import Callout, Candidates
from .improve import Random, fill, improve
from .whole import Layout


@dataclass(frozen=True, eq=False)
class Work:
    """`unsettled` are the callouts that local search looks at, or None for all.

    `blocks` are the boxes in which groups stand, and no other label may.
    """

    callouts: Sequence[Callout]
    options: Sequence[Candidates]
    layout: Layout
    unsettled: Ints | None = None
    blocks: Sequence[Floats] = ()

    @property
    def setting(self) -> Setting:
        return self.layout.setting

    @property
    def valid(self) -> bool:
        return len(self.layout.faulty) == 0

    @property
    def has_groups(self) -> bool:
        return any(callout.group for callout in self.callouts)

    @property
    def can_be_matched(self) -> bool:
        return self.setting.problem.generates_ports and not self.has_groups

    def searched(self, seconds: float, budget: Budget, patience: float = 3) -> Work:
        """Filled in and improved, for about this long at an effort of 1."""
        random = Random(0)
        layout = fill(self.layout, self.options, random, budget)
        # A low effort may cost looks, but not the layout itself.
        effort = max(self.setting.problem.effort, self.unsettled is not None and not self.valid)
        share = budget.share(seconds * SECOND * effort)
        layout = improve(layout, self.options, random, share, patience, self.unsettled)
        return replace(self, layout=layout)

    def with_more(self, rows: Ints, more: Callable[[int], Candidates]) -> Work:
        """With further candidates for these callouts, unless a group holds them."""
        options = list(self.options)
        for row in rows.tolist():
            if not self.callouts[row].group:
                options[row] = Candidates.join([options[row], more(row).outside(self.blocks)])
        return replace(self, options=options)

    def with_nearby(self, rows: Ints) -> Work:
        """These callouts may also take the places of their neighbours."""
        setting, chosen, sites = self.setting, self.layout.chosen, self.setting.problem.sites
        free = [bool(own.sites) and not sites[own.sites[0]].pinned for own in self.callouts]
        rows = rows[(chosen.drawn & np.array(free) & setting.problem.generates_ports)[rows]]
        return self.with_more(
            rows, lambda row: offer_nearby(setting, self.callouts[row].sites, chosen, row)
        )

    def exchanged(self, row: int, callouts: Sequence[Callout]) -> Work:
        """With these callouts, as yet without leaders, in place of one."""
        kept = np.delete(np.arange(len(self.callouts)), row).tolist()
        options = [offered(self.setting, own).outside(self.blocks) for own in callouts]
        chosen = Candidates.join(
            [self.layout.chosen[np.array(kept, dtype=np.int64)], Candidates.missing(len(callouts))]
        )
        return Work(
            [*(self.callouts[k] for k in kept), *callouts],
            [*(self.options[k] for k in kept), *options],
            Layout.of(self.setting, chosen),
            np.arange(len(kept), len(chosen)),
            self.blocks,
        )


def offered(setting: Setting, callout: Callout, breadth: int = 1) -> Candidates:
    count = len(setting.xy)
    reach = min(tuning.REACH + tuning.REACH_EACH * count, tuning.FURTHEST) * breadth
    ports = tuning.PORTS * tuning.SITES_WITH_ALL_PORTS // max(count, tuning.SITES_WITH_ALL_PORTS)
    ports = max(ports, min(tuning.PORTS, tuning.FEWEST_PORTS))
    return offer(setting, callout.sites, breadth * ports, reach)


def groups_of(setting: Setting, callouts: Sequence[Callout]) -> list[tuple[Group, Ints]]:
    """Each group, with the rows of its members."""
    found = []
    for name in dict.fromkeys(callout.group for callout in callouts if callout.group):
        rows = [k for k, callout in enumerate(callouts) if callout.group == name and callout.sites]
        found.append((Group(setting, name, [callouts[k] for k in rows]), np.array(rows)))
    return found
