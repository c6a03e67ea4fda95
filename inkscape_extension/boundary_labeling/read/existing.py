"""What the drawing already holds for each site: its labels, its wording and its number."""

from __future__ import annotations

import statistics
from dataclasses import dataclass, field

from ..callouts.languages import Wording
from ..callouts.line_breaks import wrap_lines
from ..callouts.markup import one_line
from ..callouts.names import plain_name
from ..store import marks, numbers, sites
from ..store.numbers import NumberRecord
from ..svg import text
from ..svg.css import Style
from ..svg.document import Element, classes
from ..svg.tree import Drawing, Node
from .figure import Marker
from .hand_edits import HandEdits
from .last_run import LastRun, OldLabel
from .points import TableEdits
from .texts import (
    fresh_node,
    is_restyled,
    letters_to_match,
    read_words,
    retyped_versions,
    texts_in,
    versions,
)


@dataclass
class Existing:
    """The labels that each site has already, once they are bound to it."""

    drawing: Drawing
    #: Where generated texts wait until they are placed.
    staging_group: Element
    last_run: LastRun
    edits: TableEdits
    texts: dict[Marker, OldLabel] = field(default_factory=dict)
    numbers: dict[Marker, OldLabel] = field(default_factory=dict)
    #: The legend's rows.
    entries: dict[Marker, OldLabel] = field(default_factory=dict)
    #: For the sites of a pinned fork of ours, the site that holds its label.
    pinned_forks: dict[Marker, Marker] = field(default_factory=dict)
    #: The generated labels of hidden sites, and the numbers of deleted ones.
    waiting: list[OldLabel] = field(default_factory=list)
    retired: list[OldLabel] = field(default_factory=list)
    #: Whether numbers that are not drawn this time are stored for later.
    keeps_numbers: bool = False
    hand_edits: HandEdits = field(default_factory=HandEdits)
    #: The numbers that sites had in the figure that they were copied from.
    travelled_numbers: dict[Marker, NumberRecord] = field(default_factory=dict)
    #: The hidden labels of the figures that this run leaves as they are.
    left_alone: list[OldLabel] = field(default_factory=list)
    #: The numbers of figures that this run leaves as they are.
    reserved_numbers: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def node(self, element: Element) -> Node:
        return fresh_node(self.drawing, element)

    def own_label(self, site: Marker) -> OldLabel | None:
        old = self.texts.get(site)
        return old if old and not old.generated else None

    def wording(self, site: Marker) -> Wording:
        """Return what a table just changed, else what the user typed, else what the site says."""
        given, changed = sites.wording(site.element), self.edits.renamed.get(site.element, ())
        old = self.texts.get(site) or self.entries.get(site)
        words_by_code = self._typed(old, given) if old else given
        words_by_code = {
            code: words for code, words in words_by_code.items() if code not in changed
        }
        words_by_code.update({code: words for code, words in given.items() if code in changed})
        # Readers of any other language get the first, if nothing is said for them.
        fallback = words_by_code.pop("", "") or (
            "" if old else next(iter(words_by_code.values()), "")
        )
        return {**words_by_code, "": fallback}

    def _typed(self, old: OldLabel, given: Wording) -> Wording:
        node, by_code = self.node(old.element), versions(old.element)
        if not old.generated:
            typed = {code: read_words(self.node(e), upright=True) for code, e in by_code.items()}
            return {"": read_words(node, upright=True) or given[""], **typed}
        stored, typed = marks.stored_text(by_code.get("", old.element)), retyped_versions(node)
        if typed.get("") == "" and one_line(stored) != one_line(given[""]):
            del typed[""]  # An emptied label cannot be clicked, so a new name has to revive it.
        # Plain SVG drops inkscape:label, and then the label is all that remembers the text.
        return {**given, "": given[""] or stored, **typed}

    def lines(self, site: Marker, columns: int) -> list[str]:
        """Return the lines of the site's label, in the language that has most."""
        columns = 0 if self.own_label(site) else columns
        return max((wrap_lines(words, columns) for words in self.wording(site).values()), key=len)

    def _own_nodes(self, markers: list[Marker]) -> list[Node]:
        return [self.node(old.element) for site in markers if (old := self.own_label(site))]

    def own_font_size(self, markers: list[Marker]) -> float | None:
        """Return the usual size of the user's own texts, which new labels should match."""
        sizes = [
            line.size * leaf.matrix.stretch
            for node in self._own_nodes(markers)
            for leaf in texts_in(node)
            for line in text.lines(leaf)[:1]
        ]
        return statistics.median(sizes) if sizes else None

    def own_letters(self, markers: list[Marker]) -> Style:
        """Return the usual font and colour of the user's own texts."""
        styles = [letters_to_match(node) for node in self._own_nodes(markers)]
        names = sorted({name for style in styles for name in style})
        return {name: statistics.mode(s[name] for s in styles if name in s) for name in names}

    def typed_number(self, site: Marker) -> str:
        old = self.numbers.get(site)
        typed = retyped_versions(self.node(old.element)) if old else {}
        return one_line(typed.get("", ""))

    def last_number(self, site: Marker) -> NumberRecord:
        """Return the number that its label has or, with no output, that waits on the site."""
        label, row = self.numbers.get(site), self.entries.get(site)
        record = numbers.of_label(label.element) if label else numbers.of_site(site.element)
        if not record.number and site in self.travelled_numbers:
            return self.travelled_numbers[site]
        if record.given_to is None and row:
            return record._replace(given_to=plain_name(marks.stored_text(row.element)))
        return record

    def is_edited(self, label: Element) -> bool:
        """Return whether a generated label holds work of the user's."""
        texts = versions(label).values()
        return (
            not texts
            or marks.PINNED in classes(label)
            or bool(retyped_versions(self.node(label)))
            or any(map(is_restyled, texts))
        )
