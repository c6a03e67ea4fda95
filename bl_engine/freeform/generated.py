"""Every problem with generated ports: which schemes are tried, and within what limits.

1. If nothing has changed since `Site.previous` was laid out, that layout comes back as it was.
2. If little has, the figure keeps its scheme, and only the changes are laid out.
3. Otherwise it is laid out afresh, in the scheme that was asked for or in each that suits.
4. If labels then leave a page that should be kept, step 3 is repeated within the page.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import model, rules
from ..arrays import Floats
from ..budget import Budget
from ..model import Problem, Solution
from .callouts import sort_into_callouts
from .candidates.leaders import headings_over
from .placing.choice import rank_schemes
from .placing.finish import lay_out_afresh, lay_out_as_before
from .placing.layout import Layout
from .placing.previous import carry_along, keep_previous
from .placing.result import solution_of
from .scaled import ScaledProblem
from .schemes import SCHEMES, Scheme, scheme_named
from .schemes.surroundings import is_off_page, page_limit

SOLVER = "local-search"
#: Labels are taken to fit on a standard sheet unless that costs this much more for each of them.
_SHEET_WORTH = 100.0


def solve_generated(problem: Problem) -> Solution:
    """Return a layout at generated ports. It is never called `infeasible` here."""
    scaled = ScaledProblem(carry_along(problem, rules.em_of(problem)))
    budget = Budget(math.inf, problem.time_limit)
    within = None if problem.within is None else scaled.box(problem.within)
    if any(site.previous for site in problem.sites) and (name := _previous_scheme(scaled)):
        callouts = sort_into_callouts(scaled, as_before=True)
        scheme = scheme_named(name, problem)(scaled, callouts, within, keeps_places=True)
        if (unchanged := _unchanged(scheme)) is not None:
            return unchanged
        scheme = replace(scheme, callouts=sort_into_callouts(scaled))
        layout = lay_out_as_before(scheme, budget)
        if layout is not None and not (problem.keep_page and _leaves_page(layout)):
            return solution_of(layout, nearest_sides(layout.scheme), SOLVER)

    layouts = _afresh(scaled, within, budget)
    page = page_limit(scaled)
    if page is not None and (problem.sheet or problem.keep_page) and _leaves_page(layouts[0]):
        if within is not None:
            page = np.r_[np.maximum(page, within)[:2], np.minimum(page, within)[2:]]
        on_page = _afresh(scaled, page, budget)
        extra = (on_page[0].cost - layouts[0].cost) / len(problem.sites)
        affordable = problem.keep_page or extra < _SHEET_WORTH
        layouts = on_page if on_page[0].valid and affordable else layouts
    solution = solution_of(layouts[0], nearest_sides(layouts[0].scheme), SOLVER)
    chose = len(_schemes_to_try(scaled)) > 1 and layouts[0].scheme.name != problem.previous_place
    return replace(solution, places=tuple(each.scheme.name for each in layouts if chose))


def _schemes_to_try(scaled: ScaledProblem) -> list[model.Scheme]:
    problem = scaled.problem
    if problem.place is not None and problem.place != "auto":
        return [problem.place]
    if not scaled.ground.ink.mask.any():
        return ["frame"]
    if problem.close:
        return ["outline"]
    return [name for name, scheme in SCHEMES.items() if name != "frame" and scheme.suits(scaled)]


def _previous_scheme(scaled: ScaledProblem) -> model.Scheme | None:
    """Return the scheme that the old layout is taken to have, or None if another is asked for."""
    problem, names = scaled.problem, _schemes_to_try(scaled)
    if problem.place in (None, "auto"):
        return problem.previous_place or ("outline" if len(names) > 1 else names[0])
    return names[0] if problem.previous_place in (None, names[0]) else None


def _afresh(scaled: ScaledProblem, limit: Floats | None, budget: Budget) -> list[Layout]:
    """Return the best layout, and after it those in other good schemes."""
    problem, callouts = scaled.problem, sort_into_callouts(scaled)
    if problem.place in (None, "auto") and problem.previous_place:
        kept = lay_out_afresh(
            scheme_named(problem.previous_place, problem)(scaled, callouts, limit), budget
        )
        if kept.valid:
            return [kept]
    schemes = [
        scheme_named(name, problem)(scaled, callouts, limit) for name in _schemes_to_try(scaled)
    ]
    return (
        rank_schemes(schemes, budget) if len(schemes) > 1 else [lay_out_afresh(schemes[0], budget)]
    )


def _leaves_page(layout: Layout) -> bool:
    movable = ~layout.scheme.pinned[: len(layout.chosen)]
    return bool((is_off_page(layout.scheme.scaled, layout.chosen.ports) & movable).any())


def _unchanged(scheme: Scheme) -> Solution | None:
    """Return the old leaders themselves, with no rounding, if they all still hold."""
    problem = scheme.scaled.problem
    if not all(site.previous for site in problem.sites):
        return None
    kept = keep_previous(scheme)
    if kept.same.sum() < len(scheme.callouts):
        return None
    layout = Layout.empty(scheme).with_candidates(kept.candidates)
    if not layout.valid:
        return None
    solution = solution_of(layout, nearest_sides(scheme), SOLVER)
    leaders = [
        replace(new, points=old.points, label=new.label and (site.pinned or old.label))
        for new, site in zip(solution.leaders, problem.sites)
        if (old := site.previous)
    ]
    # The price is the old one too, so that slow changes to the artwork add up and are noticed.
    prices = [site.previous.clutter for site in problem.sites if site.previous]
    leaders = [replace(leader, clutter=price) for leader, price in zip(leaders, prices)]
    return replace(solution, leaders=tuple(leaders), headings=headings_over(scheme, leaders))


def nearest_sides(scheme: Scheme) -> float:
    """Return a lower bound: a leader to a frame is as long as the way to its nearest side."""
    scaled, problem = scheme.scaled, scheme.scaled.problem
    if scheme.frame is None or problem.minimize == "bends":
        return 0.0
    # A frame that has grown is only further away, so the one that was given is measured.
    ways = np.abs(np.tile(scaled.spots, 2) - scaled.frame)[:, :, [0, 2, 1, 3]].min(axis=1)
    alone = [site.pinned is None and not site.fork for site in problem.sites]
    total = float(np.where(scaled.sides, ways, np.inf).min(axis=1)[alone].sum())
    return total * scaled.em if problem.minimize == "length" else total


def lower_bound(problem: Problem) -> float:
    """Return a quick bound on the objective of any layout that this package could return."""
    scaled = ScaledProblem(problem)
    names = {*_schemes_to_try(scaled), problem.previous_place or "frame"}
    if problem.generates_ports and problem.place != "frame" and names != {"frame"}:
        return 0.0
    return nearest_sides(SCHEMES["frame"](scaled, sort_into_callouts(scaled)))
