"""Giving each site the labels that it had, after the user has duplicated or deleted things."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...callouts.names import plain_name
from ...phrases import listed
from ...read.binding import bind
from ...read.existing import Existing
from ...read.figure import Figure, Marker
from ...read.hand_edits import read_hand_edits
from ...read.last_run import OldLabel
from ...read.marked import MarkedDrawing
from ...read.points import TableEdits
from ...read.settings import Settings
from ...read.texts import retyped_versions
from ...store import labels, marks, sites
from ...svg.css import set_property
from ...svg.document import Document, Element, add_class, classes, describe, put, remove_class
from .. import own_labels
from ..versions import duplicate
from .hand_edits import labels_by_site, restore_travelled, take_back_and_pin
from .setting_aside import SetAside


def rebind_labels(
    marked: MarkedDrawing,
    settings: Mapping[Figure, Settings],
    staging_group: Element,
    edits: TableEdits,
    aside: SetAside,
) -> Existing:
    """Bind the old labels to their sites, and carry out hand edits.

    Generated labels go to the staging group, and all but the pinned ones to where they began.
    """
    last_run, by_id = marked.last_run, marked.sites_by_id
    existing = Existing(marked.drawing, staging_group, last_run, edits)
    existing.keeps_numbers = any(one.keeps_numbers for one in settings.values())
    kinds: dict[str, list[OldLabel]] = {marks.NUMBER: [], marks.ENTRY: [], marks.LABEL: []}
    for old in last_run.labels:
        kinds[next(kind for kind in kinds if kind in classes(old.element))].append(old)
    existing.numbers, existing.retired = bind(kinds[marks.NUMBER], by_id, last_run)
    existing.entries, rowless = bind(kinds[marks.ENTRY], by_id, last_run)
    existing.texts, orphans = bind(kinds[marks.LABEL], by_id, last_run)
    untouched = _leave_alone(existing, marked.left_alone, aside)
    olds = [old for old in last_run.labels if old not in untouched]
    olds += restore_travelled(existing, marked)

    existing.hand_edits = read_hand_edits(marked, settings, labels_by_site(existing, marked.sites))
    existing.warnings += [*edits.warnings, *existing.hand_edits.warnings]
    take_back_and_pin(existing, olds, marked)
    _release(existing, [*orphans, *rowless], by_id)
    for old in olds:
        if marks.PINNED not in classes(old.element):
            labels.undo_placement(old.element)
    for bound in (existing.texts, existing.entries, existing.numbers):
        for old in bound.values():
            _take_up(existing, old)
        _share(existing, bound, by_id)
    # A deleted site's number goes with it. The tallies on the others keep it from being used again.
    document = marked.drawing.document
    hidden = [
        old for old in existing.retired if any(_could_return(document, n) for n in old.claims)
    ]
    for old in (*existing.waiting, *hidden):
        _take_up(existing, old)
    _carry_rows_back(existing)
    _name_dots(existing)
    return existing


def _leave_alone(existing: Existing, left: list[Marker], aside: SetAside) -> set[OldLabel]:
    """Unbind the labels of the figures that stay as they are, and return them."""
    numbered = (existing.numbers[site].element for site in left if site in existing.numbers)
    existing.reserved_numbers = set(map(marks.stored_text, numbered))
    kinds = (existing.numbers, existing.entries, existing.texts)
    theirs = [bound.pop(site) for bound in kinds for site in left if site in bound]
    existing.left_alone = [
        old for old in theirs if old.generated and old.element not in aside.labels
    ]
    existing.staging_group.extend(old.element for old in existing.left_alone)
    return set(theirs) - {old for bound in kinds for old in bound.values()}


def _release(existing: Existing, orphans: list[OldLabel], shown: dict[str, Marker]) -> None:
    """Deal with the labels that have no site. Those of a hidden site wait for it."""
    document, outlived, unbound = existing.drawing.document, [], []
    for old in orphans:
        element = old.element
        hidden = any(_could_return(document, name) for name in old.claims if name not in shown)
        if old.generated:
            existing.waiting += [old] if hidden else []
        elif hidden:
            add_class(element, marks.HIDDEN)
            set_property(element, "display", "none")
        elif old.placed:
            # The user's own text outlives its site. Its home is on the artwork, so it stays out.
            remove_class(element, marks.LABEL, marks.PINNED, marks.DRAGGED)
            for record in (marks.SITE_ID, labels.SHIFT):
                put(element, record, None)
            outlived.append(describe(element, old.wording))
        else:
            taken = [name for name in old.claims if name in shown]
            cause = f"site {taken[0]} has a label already" if taken else "it names no site"
            unbound.append(f"{describe(element)} was left where it is: {cause}")
    if len(outlived) > 1:
        existing.warnings.append(
            f"Labels {listed(outlived)} have no dots any more, and are left as plain text. "
            "Delete them if they are not wanted."
        )
    elif outlived:
        existing.warnings.append(
            f"Label {outlived[0]} has no dot any more, and is left as plain text. "
            "Delete it if it is not wanted."
        )
    if unbound:
        others = f" So were {len(unbound) - 1} more." if len(unbound) > 1 else ""
        existing.warnings.append(f"Label {unbound[0]}.{others} Bind it, or unmark it.")


def _could_return(document: Document, name: str) -> bool:
    site = document.ids.get(name)
    return site is not None and marks.is_marked_site(site)


def _take_up(existing: Existing, old: OldLabel) -> None:
    if old.generated:
        existing.staging_group.append(old.element)
    else:
        own_labels.spell_out_font(existing.node(old.element))


def _share(existing: Existing, bound: dict[Marker, OldLabel], by_id: dict[str, Marker]) -> None:
    """Bring the labels' lists of sites up to date. A fork or row of ours is split into copies."""
    served: dict[OldLabel, list[Marker]] = {}
    for site, old in bound.items():
        served.setdefault(old, []).append(site)
    for old, members in served.items():
        names = marks.site_ids(old.element)
        if not old.generated:
            hidden = [n for n in names if n not in by_id and n in existing.drawing.document.ids]
            marks.bind(old.element, [*(site.id for site in members), *hidden])
            continue
        listed = [by_id[name] for name in names if name in by_id]
        if members[0] in listed and retyped_versions(existing.node(old.element)):
            members = list(dict.fromkeys([*members, *listed]))  # It outranks stored labels.
        marks.bind(old.element, [members[0].id])
        for other in members[1:]:
            bound[other] = _copy_for(other, old, existing.staging_group)
            if marks.PINNED in classes(old.element):
                existing.pinned_forks[other] = members[0]


def _copy_for(site: Marker, old: OldLabel, staging_group: Element) -> OldLabel:
    staging_group.append(copy := duplicate(old.element))
    remove_class(copy, marks.PINNED, marks.DRAGGED)
    marks.bind(copy, [site.id])
    return replace(old, element=copy)


def _carry_rows_back(existing: Existing) -> None:
    """A row that was retyped in the legend rewords the label that it was copied from."""
    for site, entry in existing.entries.items():
        typed = retyped_versions(existing.node(entry.element))
        if typed and site in existing.texts and site.element not in existing.edits.renamed:
            sites.reword(site.element, typed)
            existing.edits.renamed[site.element] = set(typed)


def _name_dots(existing: Existing) -> None:
    """A dot of ours follows its text, so that a figure copied without its labels has the names."""
    for site, old in existing.texts.items():
        ours = marks.POINT in classes(site.element) and marks.ORIGIN not in site.element.attrib
        # The dots of a fork keep their own names, for when it is split.
        alone = not old.generated and len(old.claims) == 1
        words = existing.wording(site)[""] if ours and alone else ""
        if words and plain_name(words) != plain_name(site.text):
            sites.rename(site.element, words)
