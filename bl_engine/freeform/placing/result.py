"""From a finished layout to a `Solution`, with the words for what it lacks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model import SIDES, Heading, Leader, Solution
from ...proof import Evidence, verdict
from ...rectilinear.explain import listed, site_names
from ...validate import name_of
from ..candidates import prices
from ..candidates.blocks import heading_over
from ..candidates.costs import covers_text, strikes_text
from ..candidates.leaders import frame_of, leaders_of
from .work import Work, groups_of


def solution_of(work: Work, bound: float, solver: str, most: int | None = None) -> Solution:
    """`bound` and `most` are as in `Evidence`."""
    setting, problem = work.setting, work.setting.problem
    sound = _filled(replace(work, layout=work.layout.sound()))
    chosen = sound.layout.chosen
    leaders = sorted(
        (
            leader
            for row, callout in enumerate(work.callouts)
            if callout.sites and chosen.drawn[row]
            for leader in leaders_of(setting, callout, chosen.one(row))
        ),
        key=lambda leader: leader.site,
    )
    count, value = len(problem.sites), objective(problem.minimize, leaders)
    # Sums of the same lengths differ in their last digits.
    bound = value if abs(value - bound) <= 1e-9 * value else bound
    lacking = sorted(set(range(count)) - {leader.site for leader in leaders})
    headless = not work.valid and not lacking
    evidence = Evidence(count, len(leaders) - headless, value, bound, most)
    found = verdict(evidence, problem.allow_partial and not headless)
    frame = None if setting.on_outline else problem.frame
    if found.status in ("infeasible", "unsolved"):
        message = _why_not(work, lacking, proved=found.status == "infeasible")
        return Solution(found.status, (), tuple(range(count)), None, solver, (), message, frame)
    message = ""
    if lacking:
        claim = ", the most possible" * found.most_possible
        message = (
            f"Labelled {len(leaders)} of {count} sites{claim}. "
            f"Left out: {site_names(setting.problem, lacking, count)}."
        )
    solution = Solution(found.status, tuple(leaders), tuple(lacking), found.lower_bound, solver)
    return replace(
        solution,
        warnings=tuple(_warnings(sound)),
        message=message,
        frame=frame,
        headings=_headings(sound),
    )


def objective(minimize: str, leaders: list[Leader] | tuple[Leader, ...]) -> float:
    return float(sum(getattr(leader, minimize) for leader in leaders))


def _filled(work: Work) -> Work:
    """With each callout that was dropped for a clash put back, where it has room elsewhere."""
    layout = work.layout
    for row in np.flatnonzero(~layout.chosen.drawn).tolist():
        if own := work.options[row]:
            cost = own.cost + layout.pressure(own)
            if cost.min() < prices.CLASH:
                layout = layout.replaced(np.array([row]), own.one(int(cost.argmin())))
    return replace(work, layout=layout)


def _headings(work: Work) -> tuple[Heading, ...]:
    found, chosen = [], work.layout.chosen
    standing = {
        own.group for row, own in enumerate(work.callouts) if not own.sites and chosen.drawn[row]
    }
    for group, rows in groups_of(work.setting, work.callouts):
        rows = rows[chosen.drawn[rows]]
        if len(rows) and group.name in standing:
            place = heading_over(group, chosen[rows]).ports
            sites = tuple(site for row in rows.tolist() for site in work.callouts[row].sites)
            box = frame_of(work.setting, place.box[0])
            found.append(Heading(group.name, SIDES[place.side[0]], box, sites))
    return tuple(found)


def _warnings(work: Work) -> Iterator[str]:
    setting, chosen, sites = work.setting, work.layout.chosen, work.setting.problem.sites
    firsts = [(row, own.sites[0]) for row, own in enumerate(work.callouts) if own.sites]
    firsts = [(row, site) for row, site in firsts if chosen.drawn[row]]
    movable = [(row, site) for row, site in firsts if not sites[site].pinned]
    if loose := [
        site for row, site in movable if sites[site].group and not work.callouts[row].group
    ]:
        yield (
            f"A group stands on the left or right, so {site_names(setting.problem, loose)} "
            "could not be set under a heading. Allow one of those sides."
        )
    if not setting.problem.generates_ports and setting.problem.minimize != "clutter":
        return
    strikes = strikes_text(setting, chosen)
    if struck := [site for row, site in firsts if strikes[row]]:
        yield (
            "No way round the figure's own text was found for "
            f"{site_names(setting.problem, struck)}. "
            "Move the site or the text, or allow other sides or slanted lines."
        )
    if not setting.on_outline:
        covers = covers_text(
            setting, chosen.ports[np.array([row for row, _ in movable], dtype=np.int64)]
        )
        if covering := [site for (_, site), area in zip(movable, covers) if area]:
            yield (
                f"The label of {site_names(setting.problem, covering)} lies on the figure's own "
                "text. Allow other sides, or unmark the frame."
            )


def _why_not(work: Work, lacking: list[int], proved: bool) -> str:
    setting, problem, faulty = work.setting, work.setting.problem, work.layout.faulty.tolist()
    opening = "No layout exists" if proved else "No layout was found, though one may exist"
    if len(work.callouts) > len(problem.ports) > 0 and not any(p.shared for p in problem.ports):
        short = sum(bool(own.sites) for own in work.callouts) - len(problem.ports)
        if short > 0:
            return (
                f"{opening}: there are too few ports. Add {short} more, or allow a partial result."
            )
    clashing = (work.layout.pairs >= prices.CLASH).sum(axis=1) + ~work.layout.chosen.drawn
    blame: dict[str, int] = {}
    for row in faulty:
        if name := work.callouts[row].group:
            blame[name] = blame.get(name, 0) + int(clashing[row])
    if blame:
        worst, *others = sorted(blame, key=lambda name: -blame[name])
        rivals = [repr(name) for name in others]
        rivals += [
            name_of(problem.sites, work.callouts[row].sites[0])
            for row in faulty
            if not work.callouts[row].group
        ]
        cause = (
            f"cannot stand together without crossing {listed(rivals)}"
            if rivals
            else "cannot stand together"
        )
        return (
            f"{opening}: the group {worst!r} is in the way, as its labels {cause}. "
            "Take its outlying sites out of the group, or give it more room."
        )
    stranded = [
        site for row in faulty if not work.options[row] for site in work.callouts[row].sites
    ]
    forks = [work.callouts[row].sites for row in faulty if len(work.callouts[row].sites) > 1]
    if stranded:
        way_out = "allow bends" if setting.slanted else "allow more sides"
        return (
            f"{opening}: no leader gets from {site_names(problem, stranded)} to a free place for "
            f"its label. Move the site, unmark an obstacle, or {way_out}."
        )
    firsts = [work.callouts[row].sites[0] for row in faulty]
    if pinned := [site for site in firsts if problem.sites[site].pinned]:
        return (
            f"{opening}: the leader to the pinned label of {site_names(problem, pinned)} crosses "
            "others. Drag the label nearer to its site, or unpin it."
        )
    if forks:
        return (
            f"{opening}: the fork to {site_names(problem, list(forks[0]))} crosses other leaders. "
            "Give those sites a label each."
        )
    which = f", such as that of {site_names(problem, lacking, 4)}" if lacking and not proved else ""
    return (
        f"{opening}: leaders or labels meet{which}. Add ports or room, or allow a partial result."
    )
