"""Making the worksheet from a copy of the finished figure."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from lxml import etree

from ..callouts import markup
from ..callouts.boxes import Box
from ..callouts.colors import Color
from ..callouts.line_breaks import without_break_marks
from ..draw.figure_texts import FigureTexts
from ..draw.legend_place import drawn_boxes, room_for
from ..draw.page import grow_page
from ..draw.speech import SPEAKER
from ..phrases import listed, quoted
from ..read.figure import Figure
from ..read.scenery import Scenery
from ..store import marks, output
from ..svg.document import Document, Element, classes, link, tag
from ..svg.tree import Drawing
from .anonymous import make_anonymous
from .questions import draw_questions

#: A shorter answer, such as "A", would be found in almost any text.
_SHORTEST_ANSWER = 3


def make_worksheet(
    svg: bytes, figures: Mapping[Figure, FigureTexts], scenery: Scenery
) -> tuple[bytes, list[str]]:
    """Return the question sheet for the labelled drawing `svg`, and warnings."""
    document = Document(svg)
    _remove_answers(document, figures.values())
    asked: list[Box] = []
    for figure, texts in figures.items():
        if texts.group is None:
            continue
        sight, group = scenery.sights[figure], document.ids[texts.group.get("id", "")]
        others = [barrier.box for barrier in scenery.barriers]
        others += [box for one in figures if (box := one.frame or scenery.painted.get(one))]
        others += [box for one in figures.values() if one is not texts for box in drawn_boxes(one)]
        room = room_for({figure: texts}, figures, others, sight)
        room = replace(room, taken=[*room.taken, *asked])
        boxes = draw_questions(document, group, texts, room, sight.paper)
        asked += boxes
        _make_room(document, [box.grown(texts.look.em / 2) for box in boxes], sight.paper)
    _forget_names(document)
    # The root alone is written, since comments and entities may stand before it.
    sheet = etree.tostring(document.root, encoding="UTF-8", xml_declaration=True) + b"\n"
    return sheet, _giveaways(document.root, figures.values())


def _remove_answers(document: Document, figures: Iterable[FigureTexts]) -> None:
    """Numbers stay, and so do the plates that they stand on."""
    numbered = {
        site.id for texts in figures if texts.look.options.numbered for site in texts.leaders
    }
    for token in (marks.LABEL, marks.ENTRY, marks.HEADING, marks.LEGEND, marks.PLATE, SPEAKER):
        for element in document.with_class(token):
            is_number = marks.NUMBER in classes(element) or token == marks.PLATE
            if not is_number or numbered.isdisjoint(marks.site_ids(element)):
                document.remove(element)


def _make_room(document: Document, boxes: list[Box], paper: Color) -> None:
    drawing = Drawing(document)
    page = drawing.page
    needs = [box for box in boxes if not page.boxes[page.holding(box)].covers(box)]
    if needs:
        papers = {page.holding(box): paper for box in needs}
        grow_page(drawing, needs, output.layers(document)[0], papers)


def _forget_names(document: Document) -> None:
    """Each leader still names its site, by a new id."""
    sites = {path: marks.site_ids(path) for path in document.with_class(marks.LEADER)}
    new_ids = make_anonymous(document, [name for names in sites.values() for name in names])
    for path, names in sites.items():
        marks.bind(path, (new_ids[name] for name in names if name in new_ids))
    etree.cleanup_namespaces(document.root)


def _giveaways(root: Element, figures: Iterable[FigureTexts]) -> list[str]:
    """Return a warning if an answer is in the artwork's lettering, or in a picture's link."""
    lettering = [e for e in root.iter() if tag(e) in ("text", "flowRoot", "foreignObject")]
    links = (link(image) for image in root.iter("{*}image"))
    pieces = ["".join(map(str, element.itertext())) for element in lettering]
    pieces += [" ".join(map(str, element.itertext())) for element in lettering]
    pieces += [target for target in links if not target.startswith("data:")]
    content = " ".join(" ".join(pieces).replace("_", " ").split())
    answers = {
        markup.one_line(without_break_marks(words)): None
        for texts in figures
        for item in texts.numbering.items
        for facts in item.facts.values()
        for words in facts.wording.values()
        if words != item.number
    }
    shown = [
        quoted(answer)
        for answer in answers
        if len(answer) >= _SHORTEST_ANSWER
        and re.search(rf"(?<!\w){re.escape(answer)}(?!\w)", content, re.IGNORECASE)
    ]
    if not shown:
        return []
    return [
        f"The worksheet gives away {listed(shown)}, in a text of the artwork or in the name of a "
        "linked picture. Hide that text or rename the picture, and make the worksheet again."
    ]
