"""The earlier names of `measuring`."""

from .measuring import TextMeasurer as Ruler
from .measuring import text_measurer_for as ruler_for
from .programs import find_inkscape

__all__ = ["Ruler", "find_inkscape", "ruler_for"]
