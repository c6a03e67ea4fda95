"""Layouts that are judged by eye: at generated ports, or with slanted leaders, forks or groups.

`prices` says what the eye minds. A *scheme* in `schemes/` says where labels may stand, and a shape
in `shapes/` how a leader gets there. `candidates/` makes and prices such leaders, and `placing/`
chooses one for each callout. `generated` and `marked` are the ways in.
"""

from .generated import lower_bound, solve_generated
from .marked import solve_marked

__all__ = ["lower_bound", "solve_generated", "solve_marked"]
