"""These names have moved."""

from ..store.legend import _ROW as ROW  # noqa: F401
