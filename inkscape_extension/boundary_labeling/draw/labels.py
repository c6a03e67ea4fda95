"""Setting labels and headings where the engine put them, then the numbers and the legends."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from bl_engine import Leader, Solution
from bl_engine.model import Heading
from bl_engine.sequence import reading_order

from ..callouts.parts_list import Part, parts_of
from ..phrases import listed
from ..problem.labels import NEAR
from ..read.artwork import Sight
from ..read.existing import Existing
from ..read.figure import Figure, Marker
from ..read.numbering import Numbering, in_reading_order
from ..read.texts import retyped_versions
from ..store import marks
from ..store.reversible import set_attribute
from ..svg.document import Element
from ..svg.plane import Box
from . import own_labels
from .figure_texts import FigureTexts
from .label_text import LabelText
from .legend import draw_legend
from .legend_place import drawn_boxes, room_for
from .numbers import write_numbers
from .routes import Route
from .versions import duplicate


@dataclass(frozen=True)
class Finished:
    #: The box of each legend, and the figure that it stands with.
    boxes: list[tuple[Figure, Box]]
    #: Generated labels that are not drawn this time, but must be remembered.
    kept: list[Element]
    warnings: list[str]
    parts: tuple[Part, ...]


def place_labels(
    group: Element,
    routes: Sequence[Route],
    solution: Solution,
    sites: Sequence[Marker],
    texts: FigureTexts,
    step_back: Callable[[Leader], Leader],
) -> None:
    """Set one figure's labels and headings. `sites` are those that the problem was made of.

    `step_back` gives for each leader the one that its label is set by.
    """
    texts.group = group
    leaders = {leader.site: leader for leader in solution.leaders}
    as_a_page = texts.look.options.box or texts.look.options.preset == "screenshot"
    texts.leaders = {sites[index]: leaders[index] for index in reading_order(solution, as_a_page)}
    served: dict[Marker, list[Marker]] = {
        route.site: [route.site] for route in routes if route.leader.joins is None
    }
    for route in routes:
        if route.leader.joins is not None:
            served[sites[route.leader.joins]].append(route.site)
    placed = {site: texts.callouts[site] for site in served if site in texts.callouts}
    for site, label in placed.items():
        label.place(step_back(texts.leaders[site]))
        _serve(label, served[site], [texts.callouts[other] for other in served[site]])
    texts.callouts = placed
    headings = [_set_heading(texts.headings[h.group], h) for h in solution.headings]
    texts.headings = {str(k): heading for k, heading in enumerate(headings)}
    shown = [*placed.values(), *headings]
    group.extend(label.element for label in shown if label.generated)


def _serve(label: LabelText, sites: list[Marker], copies: list[LabelText]) -> None:
    """Name the sites of a fork on its label, and hide the user's texts that it stands for."""
    if label.generated:
        marks.bind(label.element, (site.id for site in sites))
    elif set(copies) != {label}:
        set_attribute(label.element, marks.SITE_ID, " ".join(site.id for site in sites))
    for copy in copies:
        if copy is not label and not copy.generated:
            own_labels.hide(copy.element)


def _set_heading(model: LabelText, heading: Heading) -> LabelText:
    """Set a copy, since a group that is split has its heading twice."""
    model.element.addnext(element := duplicate(model.element))
    label, room = replace(model, element=element), heading.box
    edge = NEAR * model.look.em
    places = {"left": ("right", room.right - edge), "right": ("left", room.left + edge)}
    alignment, x = places.get(heading.side, ("middle", (room.left + room.right) / 2))
    label.put((x, (room.top + room.bottom) / 2), alignment)
    return label


def finish_labels(
    existing: Existing,
    figures: Mapping[Figure, FigureTexts],
    others: Sequence[Box],
    sights: Mapping[Figure, Sight],
) -> Finished:
    """Write the numbers and legends, once every figure is laid out. Legends avoid `others`."""
    in_order = in_reading_order(figures)
    scopes: dict[Numbering, list[FigureTexts]] = {}
    for figure in in_order:
        scopes.setdefault(figures[figure].numbering, []).append(figures[figure])
    for numbering, members in scopes.items():
        if members[0].look.options.numbered:
            write_numbers(numbering, members, existing)
    boxes = _draw_legends({figure: figures[figure] for figure in in_order}, others, sights)
    warnings = [
        *existing.warnings,
        *_blank_warnings(figures),
        *_legends_beyond_limits(figures, boxes),
    ]
    parts = tuple(part for numbering in scopes for part in parts_of(numbering.items))
    return Finished(boxes, _worth_keeping(existing, figures), warnings, parts)


def _draw_legends(
    figures: Mapping[Figure, FigureTexts], others: Sequence[Box], sights: Mapping[Figure, Sight]
) -> list[tuple[Figure, Box]]:
    taken = [*others, *(box for texts in figures.values() for box in drawn_boxes(texts))]
    taken += [box for texts in figures.values() for box in texts.taken]
    boxes = []
    for figure, texts in figures.items():
        if (legend := texts.legend) is None or texts.group is None:
            continue
        served = {one: figures[one] for one in figures if not legend.sites.isdisjoint(one.sites)}
        # A part with no leader is not listed.
        drawn = {site for one in served.values() for site in one.leaders}
        legend.entries = {
            item: entry
            for item, entry in legend.entries.items()
            if not drawn.isdisjoint(item.sites)
        }
        if legend.entries:
            room = room_for(served, figures, taken, sights[figure])
            box = draw_legend(texts.group, legend, texts.numbering, room, texts.look)
            boxes.append((figure, box))
            taken.append(box)
    return boxes


def _legends_beyond_limits(
    figures: Mapping[Figure, FigureTexts], boxes: list[tuple[Figure, Box]]
) -> Iterator[str]:
    """A legend that the user has placed stands where it is meant to."""
    placed = [
        (one, box) for one, box in boxes if (legend := figures[one].legend) and not legend.corner
    ]
    if any(figure.within and not figure.within.covers(box) for figure, box in placed):
        yield (
            "The legend does not fit inside the limit, so it stands outside, and the page may have "
            "grown. Make the limit larger or the font smaller, or drag the legend to where you "
            "want it."
        )


def _blank_warnings(figures: Mapping[Figure, FigureTexts]) -> Iterator[str]:
    names = [site.name for texts in figures.values() for site in texts.blank]
    if len(names) == 1:
        yield f"Site {names[0]} has an empty label, so it has no leader. Name it, or delete it."
    elif names:
        yield (
            f"Sites {listed(names)} have empty labels, so they have no leaders. "
            "Name or delete them."
        )


def _worth_keeping(existing: Existing, figures: Mapping[Figure, FigureTexts]) -> list[Element]:
    """Return the unplaced labels that hold the user's work, or a number that is to be kept."""
    keep = existing.keeps_numbers
    # A retyped fork or row speaks for all its sites, so their copies of it can go.
    spoken_for = {
        name
        for texts in figures.values()
        for label in texts.labels
        if label.generated and not label.is_number and retyped_versions(label.node)
        for name in marks.site_ids(label.element)[1:]
    }
    rows = [old for site, old in existing.entries.items() if site not in existing.texts]
    edited = [
        old
        for old in (*existing.texts.values(), *rows, *existing.waiting)
        if old.element.getparent() is existing.staging_group
        and spoken_for.isdisjoint(old.claims)
        and existing.is_edited(old.element)
    ]
    forked = {
        site for texts in figures.values() if texts.look.options.numbered for site in texts.forks
    }
    numbers = [
        old
        for site, old in existing.numbers.items()
        if (keep or existing.typed_number(site)) and site not in forked
    ]
    kept = [old.element for old in (*edited, *numbers, *existing.retired * keep)]
    return [element for element in kept if element.getparent() is existing.staging_group]
