from ..grid.conflicts import Conflicts
from ..grid.conflicts import has_conflict as clashing

__all__ = ["Conflicts", "clashing"]
