"""Joining sites under one label or one heading, and giving them numbers of their own."""

from __future__ import annotations

from ..callouts.type_size import usual_font_size
from ..errors import InputError
from ..phrases import counted, listed
from ..read.figure import markers
from ..store import marks
from ..store.labels import is_generated
from ..store.sites import rename
from ..store.styles import GIVEN_STYLE
from ..svg import text
from ..svg.document import CAPTION, Document, Element, classes, describe, put
from ..svg.tree import Drawing
from .make_sites import attach
from .marking import give_back
from .remarks import Remarks
from .selected import labels_of, sites_of, within


def fork(drawing: Drawing, selection: list[Element]) -> Remarks:
    """The label that was selected first serves all the sites. The others' words stay on theirs."""
    document, sites = drawing.document, sites_of(drawing, selection)
    if len(sites) < 2:
        raise InputError("Only one callout is selected. Select those that are to share a label.")
    labels = [e for e in labels_of(document, sites) if marks.NUMBER not in classes(e)]
    labels.sort(
        key=lambda label: [site.get("id") in marks.site_ids(label) for site in sites], reverse=True
    )
    by_turn = (label for element in selection for label in labels if label in within([element]))
    kept = next(by_turn, labels[0] if labels else None)
    kept = _new_label(drawing, sites) if kept is None else kept
    served = [document.ids[name] for name in marks.site_ids(kept) if name in document.ids]
    for label in labels:
        if label is not kept:
            _detach(drawing, label, sites)
    if is_generated(kept):
        _adopt(document, kept)
    attach(document, kept, [*served, *sites])
    return Remarks(f"{describe(kept, text.wording(drawing.node(kept)))} serves {len(sites)} sites.")


def _detach(drawing: Drawing, label: Element, sites: list[Element]) -> None:
    """Take a label from these sites, which remember its words. It goes if it serves no others."""
    own = [site for site in sites if site.get("id") in marks.site_ids(label)]
    for site in own if (wording := text.wording(drawing.node(label))) else ():
        rename(site, wording)
    gone = {site.get("id") for site in own}
    marks.bind(label, [name for name in marks.site_ids(label) if name not in gone])
    if not marks.site_ids(label):
        drawing.document.remove(label)


def _new_label(drawing: Drawing, sites: list[Element]) -> Element:
    named = [site for site in markers(drawing, marks.SITE) if site.element in sites and site.text]
    if not named:
        raise InputError("None of the selected sites has a text. Give one a title, and try again.")
    document, (x, y) = drawing.document, named[0].point
    size = usual_font_size(drawing.page.box, drawing.page.px)
    style = f"font-family:Arial, Helvetica, sans-serif;font-size:{size:.6g}px;fill:#1a1a1a"
    label = document.make("text", {"x": f"{x:.7g}", "y": f"{y:.7g}", "style": style}, document.root)
    label.text = " ".join(named[0].text.split())
    return label


def _adopt(document: Document, label: Element) -> None:
    """A generated label becomes the user's own, so that later runs keep what it is bound to."""
    layers = [e for e in label.iterancestors() if marks.OUTPUT in classes(e)]
    layers[-1].addprevious(label)
    label.set("id", next(document.free_ids(CAPTION)))
    for record in (GIVEN_STYLE, marks.TEXT):
        put(label, record, None)


def split(drawing: Drawing, selection: list[Element]) -> Remarks:
    """The selected sites leave their forks. A label keeps at least one site."""
    sites = sites_of(drawing, selection)
    labels = labels_of(drawing.document, sites)
    forks = [label for label in labels if len(marks.site_ids(label)) > 1]
    if not forks or all(map(is_generated, forks)):
        raise InputError(
            "No selected label was joined to several sites. If equal texts are merged, "
            "turn that off in Style and Layout."
        )
    document = drawing.document
    worded = {site.id for site in markers(drawing, marks.SITE) if site.text}
    for label in forks:
        names = marks.site_ids(label)
        leaving = [name for name in names if document.ids.get(name) in sites]
        # The label came from the first of its sites, and stays with it.
        leaving = leaving[1:] if leaving == names else leaving
        for name in set(leaving) - worded:
            rename(document.ids[name], text.wording(drawing.node(label)))
        marks.bind(label, [name for name in names if name not in leaving])
        # With no label on record, a site is new to the next run. Its label was not deleted.
        for site in (document.ids[name] for name in leaving):
            give_back(site)
    return Remarks(f"Split {counted(len(forks), 'fork')}.")


def set_mark(drawing: Drawing, selection: list[Element], mark: str, value: str) -> Remarks:
    """Give the sites a group or a number. An empty value takes it away."""
    sites, value = sites_of(drawing, selection), " ".join(value.split())
    if not value.isprintable():
        raise InputError(f"{value!r} has a control character. Type it again.")
    for site in sites:
        put(site, mark, value)
        if not value and any(holder.get(mark) for holder in site.iterancestors()):
            site.set(mark, "")
    labels = labels_of(drawing.document, sites) if mark == marks.GROUP and value else []
    pinned = [e for e in labels if marks.PINNED in classes(e) and drawing.node(e).shown]
    names = listed([describe(label, text.wording(drawing.node(label))) for label in pinned])
    warning = (
        f"The label {names} is pinned, so it will not stand under the group's heading. "
        "To move it there, release it with Pin or Release Labels."
    )
    return Remarks(f"Changed {counted(len(sites), 'site')}.", [warning] if pinned else [])
