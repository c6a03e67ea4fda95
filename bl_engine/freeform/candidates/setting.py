"""The old way in, until the route uses the new one."""

from copy import copy as Setting

__all__ = ["Setting"]
