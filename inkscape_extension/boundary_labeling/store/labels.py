"""The records on a label: whose it is, and how it was brought to its place."""

from __future__ import annotations

import contextlib

import numpy as np

from ..svg import values
from ..svg.document import Element, put
from ..svg.plane import IDENTITY, Matrix
from ..svg.tree import Node
from . import marks
from .reversible import original_value
from .styles import GIVEN_STYLE

#: The part of a placed label's transform that is ours.
SHIFT = "data-bl-shift"
#: The id of a generated label is one of these, and then the id of its site.
_STEMS = tuple(f"{token}-" for token in (marks.LABEL, marks.NUMBER, marks.ENTRY))


def looks_generated(label: Element) -> bool:
    """Return whether a run made this label, wherever it is now."""
    styled = any(GIVEN_STYLE in text.attrib for text in (label, *label))
    return styled or label.get("id", "").startswith(_STEMS)


def is_generated(label: Element) -> bool:
    """Return whether this label belongs to the output. Any other label is the user's own."""
    return looks_generated(label) and marks.inherits(label, marks.OUTPUT)


def claimed_sites(label: Element) -> list[str]:
    """Return the ids of its sites. Object to Path drops them, but our own ids also name one."""
    name = label.get("id", "")
    from_id = [name[len(stem) :] for stem in _STEMS if name.startswith(stem)]
    # A text that stands for others of the same words names their sites too, until the next run.
    return original_value(label, marks.SITE_ID).split() or from_id


def was_placed(label: Element) -> bool:
    """Return whether a run has moved the user's own label from where it was typed."""
    return SHIFT in label.attrib


def place(label: Node, move: Matrix) -> None:
    """Move a label in the root's units, in a way that `undo_placement` takes back."""
    if label.outer.determinant:
        shift = values.written(label.outer.inverse() @ move @ label.outer)
        label.element.set("transform", f"{shift} {label.element.get('transform', '')}".strip())
        label.element.set(SHIFT, shift)


def carry(label: Node, dragged: Matrix, step: Matrix) -> None:
    """Move a pinned label by `step`, in the root's units.

    The user's own label keeps the place where it was typed. For that, its placement takes in the
    step, and how far the user has `dragged` it.
    """
    element, outer = label.element, label.outer
    if not outer.determinant or dragged == step == IDENTITY:
        return
    dragged, step = (outer.inverse() @ move @ outer for move in (dragged, step))
    if not was_placed(element):
        whole = step @ values.transform(element.get("transform", ""))
        put(element, "transform", "" if whole == IDENTITY else values.written(whole))
        return
    with contextlib.suppress(ValueError):
        placement = dragged @ values.transform(element.get(SHIFT, ""))
        element.set(SHIFT, values.written(placement))
        undo_placement(element)
        shift = values.written(step @ placement)
        element.set("transform", f"{shift} {element.get('transform', '')}".strip())
        element.set(SHIFT, shift)


def undo_placement(label: Element) -> None:
    """Send a label back to where it was before it was placed."""
    shift, transform = label.attrib.pop(SHIFT, ""), label.get("transform", "")
    if transform.startswith(shift):
        put(label, "transform", transform[len(shift) :].removeprefix(" "))
        return
    # An editor has rounded the transform, merged its steps, or put it into the coordinates.
    with contextlib.suppress(ValueError, ZeroDivisionError):
        moved = values.transform(shift)
        rest = moved.inverse() @ values.transform(transform)
        rounding = np.abs(moved).max() * 1e-4
        home = np.allclose(rest, IDENTITY, rtol=0, atol=(1e-4,) * 4 + (rounding,) * 2)
        put(label, "transform", "" if home else values.written(rest))
