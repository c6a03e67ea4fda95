"""These names have moved to `callouts.parts_list`."""

from ..callouts.parts_list import Part as Part
from ..callouts.parts_list import disagreement as disagreement
from ..callouts.parts_list import parts_csv as parts_csv
from ..callouts.parts_list import parts_of as parts_of

__all__ = ["Part", "disagreement", "parts_csv", "parts_of"]
