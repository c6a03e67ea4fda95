from ..grid.leaders import NONE, Leaders

__all__ = ["NONE", "Leaders"]
