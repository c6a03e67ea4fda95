from ..explain import listed

__all__ = ["listed"]
