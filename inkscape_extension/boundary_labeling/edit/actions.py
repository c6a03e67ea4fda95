"""The edits by name, as the menu and `boundary-label edit` call them."""

from __future__ import annotations

from ..errors import InputError
from ..store import marks
from ..svg.document import Document, Element, tag
from ..svg.tree import Drawing
from .grouping import fork, set_mark, split
from .make_sites import from_pairs, from_texts, from_typed
from .marking import MARKS, PINS, mark, pin
from .remarks import Remarks
from .removal import delete, remove_output
from .takeover import take_over

IMPORTS = {"typed": from_typed, "texts": from_texts, "bind": from_pairs, "callouts": take_over}
#: The actions that take a value, and the marks that they set.
VALUES = {"group": marks.GROUP, "number": marks.OWN_NUMBER}
_ON_SELECTION = {**IMPORTS, "fork": fork, "split": split, "delete": delete}
ACTIONS = (*MARKS, *PINS, *VALUES, *_ON_SELECTION, "remove")


def edit(document: Document, action: str, selection: list[Element], value: str = "") -> Remarks:
    if action == "remove":
        return remove_output(document)
    drawing = Drawing(document)
    selection = [element for element in selection if tag(element) and drawing.node(element).placed]
    if not selection:
        raise InputError("Nothing is selected. Select objects in the drawing, and try again.")
    if action in _ON_SELECTION:
        return _ON_SELECTION[action](drawing, selection)
    if action in VALUES:
        return set_mark(drawing, selection, VALUES[action], value)
    (mark if action in MARKS else pin)(drawing, selection, action)
    return Remarks()
