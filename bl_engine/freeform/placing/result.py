"""From a finished layout to a `Solution`, with the words for what it lacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ... import explain, rules
from ...model import Frame, Leader, Solution
from ...proof import Evidence, verdict
from ..candidates.costs import strikes_text
from ..candidates.leaders import headings_over, leaders_of, take_apart
from ..candidates.proposals import plain_candidates
from ..schemes import Scheme
from ..schemes.surroundings import covers_text
from ..tables import CLASH, Candidates
from .layout import Layout


def solution_of(layout: Layout, bound: float, solver: str) -> Solution:
    """No complete layout has an objective below `bound`. It is infinite if there is none."""
    scheme, problem = layout.scheme, layout.scheme.scaled.problem
    labels = take_apart(scheme, layout.without_clashes().chosen)
    leaders = sorted(leaders_of(scheme, labels), key=lambda leader: leader.site)
    count, value = len(problem.sites), objective(problem.minimize, leaders)
    # Sums of the same lengths differ in their last digits.
    bound = value if abs(value - bound) <= 1e-9 * value else bound
    lacking = sorted(set(range(count)) - {leader.site for leader in leaders})
    claim = verdict(Evidence(count, len(leaders), value, bound), problem.allow_partial)
    frame, place = _frame_of(scheme), scheme.name if problem.generates_ports else None
    if claim.status in ("infeasible", "unsolved"):
        message = _why_not(layout, lacking, proved=claim.status == "infeasible")
        everyone = tuple(range(count))
        return Solution(claim.status, (), everyone, None, solver, (), message, frame, place=place)
    return Solution(
        claim.status,
        tuple(leaders),
        tuple(lacking),
        claim.lower_bound,
        solver,
        warnings=tuple(_warnings(scheme, labels)),
        message=explain.left_out(problem, lacking, claim.most_possible) if lacking else "",
        frame=frame,
        headings=headings_over(scheme, leaders),
        place=place,
    )


def objective(minimize: str, leaders: Sequence[Leader]) -> float:
    return float(sum(getattr(leader, minimize) for leader in leaders))


def _frame_of(scheme: Scheme) -> Frame | None:
    """Return the frame that leaders end on. A side that has not moved is kept exactly."""
    scaled = scheme.scaled
    if scheme.frame is None:
        return None
    given, grown = vars(scaled.problem.frame), vars(scaled.unscaled_box(scheme.frame))
    moved = np.abs(scheme.frame - scaled.frame) >= 1e-9
    return Frame(*(grown[name] if own else given[name] for name, own in zip(given, moved)))


def _warnings(scheme: Scheme, labels: Candidates) -> Iterator[str]:
    scaled, problem, rows = scheme.scaled, scheme.scaled.problem, labels.ports.callout
    sites, movable = scheme.first_sites[rows], ~scheme.pinned[rows]
    wants_group = np.array([bool(problem.sites[site].group) for site in sites.tolist()], dtype=bool)
    if len(loose := sites[wants_group & movable & (rows < len(scheme.callouts))]):
        yield (
            f"A group stands on the left or right, so {explain.site_names(problem, loose)} "
            "could not be set under a heading. Allow one of those sides."
        )
    if not problem.generates_ports and problem.minimize != "clutter":
        return
    if len(struck := sites[strikes_text(scaled, labels)]):
        yield (
            "No way round the figure's own text was found for "
            f"{explain.site_names(problem, struck)}. "
            "Move the site or the text, or allow other sides or slanted lines."
        )
    if scheme.frame is not None and len(
        covering := sites[covers_text(scaled, labels.ports) & movable]
    ):
        yield (
            f"The label of {explain.site_names(problem, covering)} lies on the figure's own "
            "text. Allow other sides, or unmark the frame."
        )


def _why_not(layout: Layout, lacking: list[int], proved: bool) -> str:
    """Name the likeliest cause, from the callouts that still clash or have no leader."""
    scheme, problem = layout.scheme, layout.scheme.scaled.problem
    faulty = np.flatnonzero(layout.is_faulty).tolist()
    callouts, sites = scheme.callouts, scheme.first_sites.tolist()
    labels = int((~scheme.is_group & ~scheme.pinned).sum())
    if rules.has_separate_ports(problem) and labels > len(problem.ports):
        return explain.too_few_ports(labels, len(problem.ports))
    forks = [row for row in faulty if len(callouts[row].sites) > 1 and not callouts[row].group]
    for row in faulty:
        if not scheme.sides[row].any() and not scheme.pinned[row] and not callouts[row].group:
            if row in forks:
                return explain.fork_has_no_side(problem, callouts[row].sites)
            return explain.held_to_no_port(problem, sites[row])
    if pinned := [row for row in faulty if scheme.pinned[row]]:
        if not layout.chosen.drawn[pinned[0]]:
            return explain.pinned_label_unreached(problem, sites[pinned[0]])
        return explain.pins_in_the_way(problem, [sites[row] for row in pinned])
    if groups := [row for row in faulty if callouts[row].group]:
        clashes = (layout.pairs >= CLASH).sum(axis=1) + ~layout.chosen.drawn
        worst = max(groups, key=lambda row: clashes[row])
        rivals = [
            repr(callouts[row].group)
            if row in groups
            else explain.name_of(problem.sites, sites[row])
            for row in faulty
            if row != worst
        ]
        return explain.group_in_the_way(callouts[worst].group, rivals)
    if forks:
        return explain.fork_crosses(problem, callouts[forks[0]].sites)
    reachable = plain_candidates(scheme).ports.callout
    stranded = [row for row in faulty if row not in reachable and not layout.chosen.drawn[row]]
    if stranded:
        return explain.stranded(problem, sites[stranded[0]])
    return explain.always_meet(problem) if proved else explain.not_found(problem, lacking)
