from ..grid.instance import GRID, TOUCH, Instance

__all__ = ["GRID", "TOUCH", "Instance"]
