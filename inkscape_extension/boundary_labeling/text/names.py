"""These names have moved to `callouts.names`."""

from ..callouts.names import NUMERAL as NUMERAL
from ..callouts.names import SIGN as SIGN
from ..callouts.names import Name as Name
from ..callouts.names import names_of as names_of
from ..callouts.names import plain_name as spelt

__all__ = ["NUMERAL", "SIGN", "Name", "names_of", "spelt"]
