"""These names have moved to `callouts.colors`."""

from ..callouts.colors import WHITE as WHITE
from ..callouts.colors import Color as Color
from ..callouts.colors import contrast as contrast
from ..callouts.colors import is_color as is_color
from ..callouts.colors import luminance as luminance
from ..callouts.colors import normal as normal
from ..callouts.colors import rgb as rgb
from ..callouts.colors import rgba as rgba

__all__ = ["WHITE", "Color", "contrast", "is_color", "luminance", "normal", "rgb", "rgba"]
