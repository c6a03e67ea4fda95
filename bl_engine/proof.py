"""The one place that says `optimal`, `infeasible` or "the most possible".

Solvers state what they found and what they ruled out, as `Evidence`. `verdict` draws the
conclusion, so a solver that rules nothing out can claim nothing.

>>> found = Evidence(sites=3, labelled=3, value=104.0, bound=100.0)
>>> verdict(found)
Verdict(status='feasible', lower_bound=100.0, most_possible=False)
>>> verdict(Evidence(sites=3, bound=math.inf)).status
'infeasible'
>>> verdict(either(found, [Evidence(sites=3, bound=90.0)])).lower_bound
90.0
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .model import Status


@dataclass(frozen=True)
class Evidence:
    """A valid layout, and limits that hold for every layout of the problem, tried or not."""

    sites: int
    #: How many sites have a leader in the layout, and its objective if they all have.
    labelled: int = 0
    value: float = math.inf
    #: No complete layout has a smaller objective. Infinite if there is no complete layout.
    bound: float = 0.0
    #: No layout labels more sites than this.
    most: int | None = None

    @property
    def complete(self) -> bool:
        return self.labelled == self.sites


@dataclass(frozen=True)
class Verdict:
    """What may be claimed."""

    status: Status
    #: None without a complete layout.
    lower_bound: float | None = None
    #: Whether a partial layout is proved to label as many sites as any can.
    most_possible: bool = False


def verdict(evidence: Evidence, allow_partial: bool = False) -> Verdict:
    """Return the strongest claim that the evidence supports."""
    impossible = evidence.bound == math.inf
    if evidence.complete:
        if impossible:
            raise ValueError("A complete layout contradicts the proof that there is none.")
        if evidence.value <= evidence.bound:
            return Verdict("optimal", evidence.value)
        return Verdict("feasible", evidence.bound)
    if allow_partial:
        most = evidence.sites if evidence.most is None else evidence.most
        most = min(most, evidence.sites - impossible)
        return Verdict("partial", most_possible=evidence.labelled >= most)
    return Verdict("infeasible" if impossible else "unsolved")


def either(chosen: Evidence, others: Iterable[Evidence]) -> Evidence:
    """Combine the evidence from several ways to solve one problem. A limit must hold for all."""
    ways = [chosen, *others]
    most = max(way.sites if way.most is None else way.most for way in ways)
    return replace(chosen, bound=min(way.bound for way in ways), most=most)


def after_guess(evidence: Evidence, bound: float = 0.0) -> Evidence:
    """Forget what was ruled out under an unproved choice, such as the size of the labels.

    The new `bound` must hold whatever the choice.
    """
    return replace(evidence, bound=bound, most=None)
