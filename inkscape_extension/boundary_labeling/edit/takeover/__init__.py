"""Taking over callouts that were drawn by hand, or by another program.

`scene` holds the selection, `starts` finds the lines that start at a text, `lookalikes` rules out
the artwork among them, `finding` joins them into callouts, and `replacing` changes the document.
"""

from .replacing import take_over

__all__ = ["take_over"]
