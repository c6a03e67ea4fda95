"""These names have moved to `callouts.halos`."""

from ..callouts.halos import SKIPPED, Stretch

__all__ = ["SKIPPED", "Stretch"]
