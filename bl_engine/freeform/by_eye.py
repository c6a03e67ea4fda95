"""Layouts judged by eye: on the outline, with slanted leaders, or with the artwork priced.

After a first search, each of `STAGES` takes the work and returns better, where it applies.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..budget import Budget
from .candidates.setting import Setting
from .placing.callouts import may_repeat
from .placing.forks import any_may_repeat, repeat_labels
from .placing.mending import look_further, merged, part_lines, start_afresh
from .placing.spacing import space_evenly
from .placing.start import searched
from .placing.work import Work


def lay_out(setting: Setting, budget: Budget) -> Work:
    """The best layout found. It may have clashes, and callouts without a leader."""
    work = searched(setting, budget)
    for stage, applies in STAGES:
        if applies(work):
            work = stage(work, budget)
    return work


def start_with_fewer_forks(work: Work, budget: Budget) -> Work:
    """Without those that clash and may be repeated; if none of them clashes, without any."""
    problem = work.setting.problem
    loose = [own for own in work.callouts if may_repeat(work.setting, own)]
    clashing = [work.callouts[row] for row in work.layout.faulty if work.callouts[row] in loose]
    parted = {site for own in clashing or loose for site in own.sites}
    sites = [replace(s, fork="") if k in parted else s for k, s in enumerate(problem.sites)]
    again = searched(Setting(replace(problem, sites=sites)), budget)
    again = again if again.valid else look_further(again, budget)
    return (
        again if again.valid or not any_may_repeat(again) else start_with_fewer_forks(again, budget)
    )


def try_groups_elsewhere(work: Work, budget: Budget) -> Work:
    again = searched(work.setting, budget, breadth=4)
    again = again if again.valid else look_further(again, budget)
    return min(work, again, key=lambda own: own.layout.cost)


STAGES: tuple[tuple[Callable[[Work, Budget], Work], Callable[[Work], bool]], ...] = (
    (repeat_labels, any_may_repeat),
    (start_with_fewer_forks, lambda work: not work.valid and any_may_repeat(work)),
    (look_further, lambda work: not work.valid),
    (try_groups_elsewhere, lambda work: not work.valid and work.has_groups),
    (start_afresh, lambda work: not work.valid and work.can_be_matched),
    (part_lines, lambda work: len(merged(work)) > 0),
    (space_evenly, lambda work: work.valid and work.setting.problem.generates_ports),
)
