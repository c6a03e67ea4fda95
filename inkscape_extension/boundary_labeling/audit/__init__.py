"""The command `check`. It shares none of the engine's geometry."""

from .faults import check

__all__ = ["check"]
