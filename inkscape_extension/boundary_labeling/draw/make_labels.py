"""Giving each site its label, each group its heading and each part its row in the legend."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..callouts import markup
from ..callouts.languages import Wording
from ..problem.labels import Fork
from ..read.existing import Existing
from ..read.figure import Figure, Marker
from ..read.last_run import OldLabel
from ..read.look import Look
from ..read.numbering import Item, Numbering, number_figures, sharing_a_legend
from ..read.texts import texts_in
from ..store import marks, styles
from ..svg.document import Element, add_class, classes, put, remove_class
from ..svg.tree import Drawing
from . import own_labels
from .figure_texts import FigureTexts, Legend
from .generated import generated_label, with_other_breaks
from .label_text import LabelText


def make_labels(existing: Existing, looks: dict[Figure, Look]) -> dict[Figure, FigureTexts]:
    """Return the texts of every figure, unmeasured. Generated ones are in the staging group."""
    _reword_own_labels(existing, looks)
    numberings = number_figures(existing, looks)
    figures: dict[Figure, FigureTexts] = {}
    taken: set[OldLabel] = set()
    for figure, look in looks.items():
        options, numbering = look.options, numberings[figure]
        figures[figure] = texts = FigureTexts(look, numbering)
        if options.numbered:
            _add_numbers(existing, figure, texts)
        elif options.labels == "text":
            _add_texts(existing, figure, texts, taken)
    for served in sharing_a_legend(numberings):
        last, sites = figures[served[-1]], {site for figure in served for site in figure.sites}
        last.legend = _legend(existing, sites, last.numbering, replace(last.look, bold=False))
    # Style sheets may have rules for the new texts, so they are seen through a new drawing.
    existing.drawing = Drawing(existing.drawing.document)
    for label in (label for texts in figures.values() for label in texts.labels):
        for one in (label, *label.other_breaks):
            one.drawing = existing.drawing
    return figures


def _reword_own_labels(existing: Existing, looks: dict[Figure, Look]) -> None:
    for figure, look in looks.items():
        for site in figure.sites:
            own, changed = existing.own_label(site), existing.edits.renamed.get(site.element)
            if own and changed:
                wording = {c: words for c, words in existing.wording(site).items() if c in changed}
                own.element = own_labels.reword(existing.node(own.element), wording, look)


def _add_texts(
    existing: Existing, figure: Figure, texts: FigureTexts, taken: set[OldLabel]
) -> None:
    """The user's label stands in one figure. Its sites in other figures get its words."""
    look, made = texts.look, {}
    for site in figure.sites:
        own = existing.own_label(site)
        if own and own not in taken:
            if own not in made:
                existing.warnings += own_labels.apply_options(existing.node(own.element), look)
                made[own] = LabelText(existing.drawing, own.element, look, False, generated=False)
            texts.callouts[site] = made[own]
        elif label := _generated_text(existing, site, look):
            texts.callouts[site] = label
    taken.update(made)
    _add_forks(texts, existing.own_label, may_repeat=False)
    if look.options.merge:
        _merge(existing, texts)
    groups = dict.fromkeys(site.group for site in texts.callouts if site.group)
    texts.headings = {group: _heading(existing, group, look) for group in groups}
    if texts.callouts and not figure.ports:
        texts.blank = [site for site in figure.sites if site not in texts.callouts]


def _generated_text(existing: Existing, site: Marker, look: Look) -> LabelText | None:
    wording = existing.wording(site)
    if not wording[""].strip():
        return None
    old = None if existing.own_label(site) else existing.texts.get(site)
    if old is None and (old := existing.entries.get(site)):
        remove_class(old.element, marks.ENTRY, marks.PINNED)
    label = _label(existing, old, site, marks.LABEL, [marks.LABEL], wording, look)
    label.other_breaks = with_other_breaks(label, wording)
    return label


def _label(
    existing: Existing,
    old: OldLabel | None,
    site: Marker,
    stem: str,
    tokens: list[str],
    wording: Wording,
    look: Look,
) -> LabelText:
    document = existing.drawing.document
    element = old.element if old else document.make("text", {}, existing.staging_group)
    if document.ids.get(element.get("id", "")) is element:
        del document.ids[element.get("id", "")]
    element.set("id", document.free_id(f"{stem}-{site.id}"))
    add_class(element, *tokens)
    marks.bind(element, [site.id])
    label = generated_label(existing.drawing, element, wording, look)
    document.ids[label.element.get("id", "")] = label.element
    if old:
        old.element = label.element
    return label


def _add_forks(texts: FigureTexts, key: Callable[[Marker], object], may_repeat: bool) -> None:
    """Join the sites that have the same key, unless it is None or they are in a fork already."""
    alike: dict[object, list[Marker]] = {}
    for site in texts.callouts:
        if site not in texts.forks and (shared := key(site)):
            alike.setdefault(shared, []).append(site)
    for sites in alike.values():
        if len(sites) > 1:
            texts.forks.update(dict.fromkeys(sites, Fork(sites, may_repeat)))
            if not may_repeat:
                copies = [texts.callouts[site] for site in sites]
                label = next((copy for copy in copies if copy.pinned), copies[0])
                texts.callouts.update(dict.fromkeys(sites, label))


def _merge(existing: Existing, texts: FigureTexts) -> None:
    """A fork that was pinned stays whole. A label that was pinned alone stays alone."""

    def name(site: Marker) -> object:
        words = {code: " ".join(w.split()) for code, w in existing.wording(site).items()}
        return markup.plain(words[""]) and (site.group, *sorted(words.items()))

    def pinned_fork(site: Marker) -> object:
        return existing.pinned_forks.get(site, site), name(site)

    _add_forks(texts, pinned_fork, may_repeat=False)
    _add_forks(texts, lambda site: not texts.callouts[site].pinned and name(site), True)


def _heading(existing: Existing, group: str, look: Look) -> LabelText:
    attributes = {"class": f"{marks.HEADING} {marks.DRAWN}", marks.GROUP: group}
    element = existing.drawing.document.make("text", attributes, existing.staging_group)
    heading = generated_label(existing.drawing, element, {"": group}, look)
    heading.paint({"font-weight": "bold"})
    return heading


def _add_numbers(existing: Existing, figure: Figure, texts: FigureTexts) -> None:
    """Numbers follow from the layout, so each leaves room for the widest."""
    items = {site: item for item in texts.numbering.items for site in item.sites}
    if texts.look.options.order == "given":
        texts.numbering.deal(list(items))
    widest, tokens = texts.numbering.widest, [marks.LABEL, marks.NUMBER]
    for site in figure.sites:
        wording = {"": items[site].number if items[site].own else widest}
        old = existing.numbers.get(site)
        label = _label(existing, old, site, marks.NUMBER, tokens, wording, texts.look)
        texts.callouts[site] = label
        if typed := existing.own_label(site):
            own_labels.hide(typed.element)
    # Only sites that the user gave one label share a balloon. Merged ones have one each.
    bound = {site: (own, items[site]) for site in figure.sites if (own := existing.own_label(site))}
    _add_forks(texts, bound.get, may_repeat=False)


def _legend(
    existing: Existing, here: set[Marker], numbering: Numbering, look: Look
) -> Legend | None:
    """The legend lists the parts that have a site among those `here`."""
    entries = {}
    for item in numbering.items:
        sites = [site for site in item.sites if site in here]
        if sites and (row := _entry(existing, item, sites, look)):
            entries[item] = row
    if not entries:
        return None
    groups = dict.fromkeys(item.group for item in entries if item.group)
    legend = Legend(entries, {group: _heading(existing, group, look) for group in groups}, here)
    legend.under = existing.last_run.legend_under
    _match_numbers(existing, legend)
    ids = {site.id for site in here}
    for corner, listed, columns in existing.hand_edits.legends:
        if ids.intersection(listed):
            legend.corner, legend.columns = corner, columns
    return legend


def _match_numbers(existing: Existing, legend: Legend) -> None:
    """Where all the numbers at the leaders were restyled alike, those in the legend follow."""
    old = (existing.numbers.get(site) for item in legend.entries for site in legend.sites_of(item))
    numbers = [one.element for one in old if one]
    edits = list(map(styles.own_style, numbers))
    for name in ("font-family", "font-size", "fill"):
        if len(chosen := {edit.get(name, "") for edit in edits}) == 1 and all(chosen):
            legend.numerals[name] = min(chosen)
    if "font-size" in legend.numerals:
        legend.numeral_size = existing.node(numbers[0]).font_size


def _entry(existing: Existing, item: Item, sites: list[Marker], look: Look) -> LabelText | None:
    """A generated label serves as its own row, unless it is pinned. Others are copied."""
    site = sites[0]
    if item.own and item.name.words == item.number:
        return None
    own, wording = existing.own_label(site), existing.wording(site)
    if own and not texts_in(existing.node(own.element)):
        own_labels.show(own.element)  # Letters that were turned to paths cannot be copied.
        return LabelText(existing.drawing, own.element, look, typeset=False, generated=False)
    if not wording[""].strip():
        return None
    old, source = existing.entries.get(site), existing.texts.get(site)
    if old is None and source and source.generated and not _is_pinned(source.element):
        old = existing.entries[site] = existing.texts.pop(site)
        remove_class(old.element, marks.LABEL)
    if old and not _is_pinned(old.element):
        put(old.element, "transform", None)  # The legend's, if the user moved or scaled that.
    stem = marks.ENTRY if site in existing.texts else marks.LABEL
    entry = _label(existing, old, site, stem, [marks.ENTRY], wording, look)
    marks.bind(entry.element, (member.id for member in sites))
    return entry


def _is_pinned(label: Element) -> bool:
    return marks.PINNED in classes(label)
