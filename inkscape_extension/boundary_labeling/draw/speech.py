"""What a screen reader is given: each callout once, in reading order, with its name.

A label speaks for itself if it can. A bare number, a text in several pieces and a leader with no
label cannot, so an unpainted box speaks in their place. The sites' titles and the legend would
repeat the names, and are hidden from screen readers.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from itertools import count

from ..callouts import markup
from ..read.figure import Figure, Marker
from ..read.numbering import in_reading_order
from ..read.texts import texts_in
from ..store import marks
from ..store.reversible import is_changed, restore, set_attribute
from ..svg.document import Document, Element, classes, tag, title_of
from ..svg.plane import Box
from .figure_texts import FigureTexts
from .grounds import rectangle
from .label_text import HIDDEN_FROM_READERS, LabelText
from .leaders import add_shape, adorn

SPEAKER = "bl-speaker"


def name_callouts(figures: Mapping[Figure, FigureTexts]) -> None:
    groups = [figures[figure].group for figure in in_reading_order(figures)]
    _put_in_order([group for group in groups if group is not None])
    for texts in figures.values():
        if texts.group is not None and texts.leaders:
            _name_figure(texts, texts.group)
        for site in texts.leaders:
            if title_of(site.element) is not None:
                set_attribute(site.element, HIDDEN_FROM_READERS, "true")


def unhide_sites(document: Document, keep: Container[str]) -> None:
    """Give back to screen readers the sites that a run hid, except for those in `keep`."""
    for element in document.root.iterfind(f".//*[@{HIDDEN_FROM_READERS}]"):
        is_label = marks.inherits(element, marks.LABEL)
        if is_changed(element) and not is_label and element.get("id", "") not in keep:
            restore(element)


def _name_figure(texts: FigureTexts, group: Element) -> None:
    headings = {one.element.get(marks.GROUP): one.element for one in texts.headings.values()}
    speakers: list[Element] = []
    for site, words in _what_to_say(texts).items():
        if site.group in headings:
            speakers.append(headings.pop(site.group))
        label = texts.callouts.get(site)
        if label and _speaks_for_itself(label):
            speakers.append(label.element)
        elif words:
            speakers.append(_add_speaker(site, words, texts, group))
    for element in set(group).difference(speakers):
        if tag(element) in ("text", "switch", "g"):
            element.set(HIDDEN_FROM_READERS, "true")
    _put_in_order([speaker for speaker in speakers if speaker.getparent() is group])
    if any(speaker.getparent() is not group for speaker in speakers):
        _adopt(group, speakers, next(iter(texts.leaders)).node.drawing.document)


def _what_to_say(texts: FigureTexts) -> dict[Marker, str]:
    """Return the words for each callout, in reading order. A fork is one callout."""
    items = {site: item for item in texts.numbering.items for site in item.sites}
    words = {}
    for site, leader in texts.leaders.items():
        if leader.joins is None:
            item = items[site]
            name = markup.one_line(item.name.words)
            number = item.number if texts.look.options.numbered and item.number != name else ""
            words[site] = ": ".join(filter(None, [number, name]))
    return words


def _speaks_for_itself(label: LabelText) -> bool:
    """Only a switch knows its reader's language, and the user's own texts are left as they are."""
    if label.is_number or not texts_in(label.node):
        return False
    return not label.generated or tag(label.element) == "switch" or len(label.element) == 0


def _add_speaker(site: Marker, words: str, texts: FigureTexts, group: Element) -> Element:
    label, end = texts.callouts.get(site), texts.leaders[site].points[-1]
    box = label.box if label else Box(*end, *end).grown(texts.look.line_width)
    shape = adorn(rectangle(box, texts.look), SPEAKER, site, {"fill": "none", "stroke": "none"})
    shape.attributes.update({"role": "img", "aria-label": words})
    return add_shape(site.node.drawing.document, group, shape)


def _adopt(group: Element, speakers: Sequence[Element], document: Document) -> None:
    """The user's own labels are not in our layer, so the order has to be stated by their ids."""
    # The document's index of ids still has those that the last run gave, and that were taken back.
    in_use = set(document.root.xpath("//@id"))
    free = (name for number in count(1) if (name := f"bl-spoken-{number}") not in in_use)
    for speaker in speakers:
        if not speaker.get("id"):
            if marks.DRAWN in classes(speaker):
                speaker.set("id", next(free))
            else:
                set_attribute(speaker, "id", next(free))
    group.set("role", "group")
    group.set("aria-owns", " ".join(speaker.get("id", "") for speaker in speakers))


def _put_in_order(siblings: Sequence[Element]) -> None:
    """Move the elements into this order. They gather where the last of them stands."""
    parent = siblings[0].getparent() if siblings else None
    places = {} if parent is None else {element: place for place, element in enumerate(parent)}
    if list(siblings) != sorted(siblings, key=places.__getitem__):
        last = max(siblings, key=places.__getitem__)
        index = siblings.index(last)
        for element in siblings[:index]:
            last.addprevious(element)
        for element in reversed(siblings[index + 1 :]):
            last.addnext(element)
