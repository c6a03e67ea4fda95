"""These names have moved."""

from ..read.texts import versions  # noqa: F401
