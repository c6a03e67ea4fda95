"""These names have moved to `callouts.line_breaks`."""

from ..callouts.line_breaks import narrower_wraps as other_breaks
from ..callouts.line_breaks import wrap_lines as wrapped

__all__ = ["other_breaks", "wrapped"]
