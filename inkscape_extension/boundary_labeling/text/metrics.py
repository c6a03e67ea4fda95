"""These names have moved."""

from ..callouts.type_size import usual_font_size  # noqa: F401
