"""The marks are in `store.marks`."""

from .store.marks import *  # noqa: F403
