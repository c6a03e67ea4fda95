"""These names have moved."""

from ..store.leaders import traces  # noqa: F401
from .last_run import by_old_id  # noqa: F401
