"""The earlier name of `hit_testing`."""

from .hit_testing import HitTester as Underlay

__all__ = ["Underlay"]
