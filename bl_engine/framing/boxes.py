from ..geometry.obstacles import vertices

__all__ = ["vertices"]
