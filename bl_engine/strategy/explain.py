from ..rectilinear.explain import listed

__all__ = ["listed"]
