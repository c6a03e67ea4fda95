"""Layouts chosen by their looks: at generated ports, or with slants, forks or groups.

`prices` lists the penalties for poor looks. A *scheme* in `schemes/` says where labels may stand,
and a shape in `shapes/` says how a leader gets there. `candidates/` makes and prices such leaders,
and `placing/` chooses one for each callout. `tables` defines the terms that they share. `generated`
and `marked` are the ways in.
"""

from .generated import lower_bound, solve_generated
from .marked import solve_marked

__all__ = ["lower_bound", "solve_generated", "solve_marked"]
