"""What an edit has to say."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Remarks(NamedTuple):
    """`summary` tells what was done. `warnings` tell what the user may not expect."""

    summary: str = ""
    warnings: Sequence[str] = ()
    #: The ids of the sites that are left in the figures which the edit touched.
    sites: tuple[str, ...] = ()
