from ..grid.snapping import snap

__all__ = ["snap"]
