"""Recording what was drawn, so that the next run can tell what the user has changed."""

from __future__ import annotations

import copy
from collections.abc import Mapping

from lxml import etree

from ..problem.layout import Layout
from ..read.existing import Existing
from ..read.extras import named_pieces
from ..read.figure import Figure, Marker
from ..read.settings import Settings
from ..read.texts import letters_to_match, text_width
from ..store import callouts, labels, legend, marks, numbers, output
from ..store import options as stored_options
from ..store.callouts import CalloutRecord, FigureRecord, LegendPin
from ..store.styles import GIVEN_STYLE
from ..svg.css import Style, declarations, inline
from ..svg.document import Element, add_class, classes
from ..svg.paint import geometric_box
from ..svg.plane import Box
from ..svg.tree import Drawing
from .figure_texts import FigureTexts


def record_figures(
    layouts: list[Layout],
    texts: Mapping[Figure, FigureTexts],
    settings: Mapping[Figure, Settings],
    existing: Existing,
) -> None:
    drawing = Drawing(existing.drawing.document)
    for layout in layouts:
        group = texts[layout.figure].group
        if group is not None:
            _record_figure(
                drawing, group, layout, texts[layout.figure], settings[layout.figure], existing
            )


def _record_figure(
    drawing: Drawing,
    group: Element,
    layout: Layout,
    texts: FigureTexts,
    settings: Settings,
    existing: Existing,
) -> None:
    figure, edits, origin = layout.figure, existing.hand_edits, settings.origin
    shared = FigureRecord(
        output.figure_id((site.id, site.box.centre) for site in figure.sites),
        len(figure.sites),
        stored_options.encode(settings.given),
        texts.look.em,
        layout.solution.place or settings.last_place,
        layout.solution.places,
        _pin_legend(drawing, group, dragged=figure in edits.dragged_legends),
        undivided=bool(origin and origin.figure.undivided and not settings.given.fresh),
        letters=texts.look.matched,
    )
    group.set(output.FIGURE, shared.id)
    for name, piece in list(named_pieces(group)):
        _keep_style(piece, edits.piece_styles.get(figure, {}).get(name, {}))
        # What a piece says stays last, next to its text.
        for attribute, value in marks.records_on(piece).items():
            if attribute != GIVEN_STYLE:
                del piece.attrib[attribute]
                piece.set(attribute, value)
    _record_extras(drawing, group)
    paths = {e.get(marks.SITE_ID): e for e in group if marks.LEADER in classes(e)}
    shown = {
        name: label.element
        for label in texts.callouts.values()
        for name in marks.site_ids(label.element)
    }
    for site in figure.sites:
        path, label = paths.get(site.id), shown.get(site.id)
        route, style = edits.routes.get(site), edits.leader_styles.get(site, {})
        if path is not None:
            _keep_style(path, style)
            if route:
                path.set("d", route.path_data(texts.look.number))
                add_class(path, marks.PINNED)
        is_number = label is not None and marks.NUMBER in classes(label)
        record = CalloutRecord(
            site.id,
            site.box.centre,
            shared,
            None if route else texts.leaders.get(site),
            "" if path is None else path.get("d", ""),
            by_hand=route is not None,
            leader_style=style,
            label_box=None if label is None else geometric_box(drawing.node(label)),
            text_width=0.0 if label is None else text_width(drawing.node(label)),
            number=numbers.of_label(label) if label is not None and is_number else None,
            edited_label="" if label is None else _edited_label(label, existing),
            spare_label=_spare_label(site, label, texts.look.matched, existing),
            waiting_paths={
                kind: line.path_data() for kind, line in edits.waiting_routes.get(site, {}).items()
            },
        )
        callouts.write(site.element, record)


def _keep_style(element: Element, own: Style) -> None:
    """Add the user's own style. It stays apart from the given one, so that it stays theirs."""
    drawn = declarations(element.get("style", ""))
    given = {name: drawn[name] for name in drawn if name not in own}
    if dashes := element.get("stroke-dasharray"):  # Inkscape moves it into a style that it edits.
        given["stroke-dasharray"] = dashes
    element.set(GIVEN_STYLE, inline(given))
    element.set("style", inline({**drawn, **own}))


def _pin_legend(drawing: Drawing, group: Element, dragged: bool) -> LegendPin | None:
    for element in group:
        if {marks.LEGEND, marks.PINNED} <= set(classes(element)):
            if dragged:
                add_class(element, marks.DRAGGED)
            node = drawing.node(element)
            if (record := legend.read(node)) and (box := geometric_box(node)):
                return LegendPin(
                    Box.sized(*record.corner, box.width, box.height), record.columns, dragged
                )
    return None


def _record_extras(drawing: Drawing, group: Element) -> None:
    for element in group.iter("{*}*"):
        if {marks.HEADING, marks.ENTRY} & set(classes(element)):
            output.write_drawn_box(element, geometric_box(drawing.node(element)))
        else:
            output.write_drawn_box(element, None)


def _spare_label(site: Marker, shown: Element | None, usual: Style, existing: Existing) -> str:
    """Return a label for the name of a copy of the site, if it has its own style or words.

    While numbers show, the user's own text is hidden and cannot be copied with the artwork.
    """
    old = existing.texts.get(site) or existing.entries.get(site)
    if old is None or old.generated:
        return "" if old is None or old.element is shown else _edited_label(old.element, existing)
    letters = letters_to_match(existing.node(old.element))
    own = {name: value for name, value in letters.items() if value != usual.get(name)}
    attributes = {"class": marks.LABEL, "style": inline(own), GIVEN_STYLE: "stroke:none"}
    spare = etree.Element("text", attributes)
    spare.text = " ".join(site.text.split())
    marks.store_text(spare, spare.text)
    return etree.tostring(spare, encoding="unicode") if own else ""


def _edited_label(label: Element, existing: Existing) -> str:
    """A generated label stays behind when its site is copied, so the site holds any edited one."""
    if not labels.is_generated(label) or not existing.is_edited(label):
        return ""
    twin = copy.deepcopy(label)
    for element in twin.iter("{*}*"):
        element.attrib.pop("id", "")
    etree.cleanup_namespaces(twin)
    return etree.tostring(twin, encoding="unicode", with_tail=False)
