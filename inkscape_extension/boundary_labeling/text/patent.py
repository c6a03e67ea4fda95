"""These names have moved to `callouts.patent`."""

from ..callouts.patent import MARGINS as MARGINS
from ..callouts.patent import MM as MM
from ..callouts.patent import NUMERAL_HEIGHT as NUMERAL_HEIGHT
from ..callouts.patent import least_font_size as least_font_size
from ..callouts.patent import sight as sight

__all__ = ["MARGINS", "MM", "NUMERAL_HEIGHT", "least_font_size", "sight"]
