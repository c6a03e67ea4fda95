"""These names have moved."""

from ..draw.prepare.new_dots import add_dots  # noqa: F401
