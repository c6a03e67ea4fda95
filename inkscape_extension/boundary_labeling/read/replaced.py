"""These names have moved."""

from ..draw.prepare.replaced import hide_lines  # noqa: F401
