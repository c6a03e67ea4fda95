from ..explain import listed, site_names

__all__ = ["listed", "site_names"]
