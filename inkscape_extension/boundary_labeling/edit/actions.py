"""The edits by name, as the menu and `boundary-label edit` call them."""

from __future__ import annotations

from ..draw.prepare.withdraw import move_out_drawings
from ..errors import InputError
from ..read.marked import sketch_figures
from ..read.selection import touched_figures
from ..store import marks
from ..store.opening import bring_up_to_date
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
    """Do one of `ACTIONS` to the selection. Only `remove` can do without one."""
    bring_up_to_date(document)
    move_out_drawings(document)
    drawing = Drawing(document)
    selection = [element for element in selection if tag(element) and drawing.node(element).placed]
    if action == "remove":
        return remove_output(document, selection)
    if not selection:
        what = "the names that you typed" if action == "typed" else "objects in the drawing"
        raise InputError(f"Nothing is selected. Select {what}, and try again.")
    # What is deleted cannot be asked afterwards which figure it was in.
    touched = _touched_sites(drawing, selection) if action == "delete" else []
    if action in _ON_SELECTION:
        remarks = _ON_SELECTION[action](drawing, selection)
    elif action in VALUES:
        remarks = set_mark(drawing, selection, VALUES[action], value)
    else:
        (mark if action in MARKS else pin)(drawing, selection, action)
        remarks = Remarks()
    if action != "delete":
        kept = [element for element in selection if document.root in element.iterancestors()]
        touched = _touched_sites(Drawing(document), kept)
    return remarks._replace(sites=tuple(name for name in touched if name in document.ids))


def _touched_sites(drawing: Drawing, selection: list[Element]) -> list[str]:
    """Return the ids of the sites in the selected figures."""
    try:
        figures, origins = sketch_figures(drawing)
    except InputError:  # The marks are not complete yet, which the next drawing will say.
        return [node.element.get("id", "") for node in marks.marked(drawing, marks.SITE)]
    touched = touched_figures(drawing, figures, origins, selection)
    return [site.id for figure in touched for site in figure.sites]
