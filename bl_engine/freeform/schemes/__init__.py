"""The schemes by which labels stand round a figure, a file for each.

A scheme is a subclass of `Scheme` that says how far out a label may stand. All else is shared:
leader shapes, forks, groups, pins, obstacles and the search. `SCHEMES` lists them by the name that
`Problem.place` gives.
"""

from __future__ import annotations

from ... import model
from .base import Scheme
from .close import Close
from .columns import Columns
from .frame import OnFrame
from .outline import Outline
from .ring import Ring
from .rows import Rows

__all__ = ["SCHEMES", "Scheme", "scheme_named"]

SCHEMES: dict[model.Scheme, type[Scheme]] = {
    scheme.name: scheme for scheme in (Columns, Rows, Ring, Outline, OnFrame)
}


def scheme_named(name: model.Scheme, problem: model.Problem) -> type[Scheme]:
    return Close if name == "outline" and problem.close else SCHEMES[name]
