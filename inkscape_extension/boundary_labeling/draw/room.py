"""Whether the output fits its page, and how much room to add if not."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..callouts import patent
from ..callouts.sheets import is_standard_sheet, sheet_name
from ..read.figure import Figure
from ..read.hit_testing import HitTester
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..svg.document import Element
from ..svg.page import Page
from ..svg.plane import Box, union
from ..svg.tree import Drawing
from .figure_texts import FigureTexts
from .page import grow_page

#: A page that may grow does so rather than leave a label this many ems from its edge.
_TOO_CLOSE = 0.25
#: By how many times a side of a sheet has to grow again before that is worth another message.
_MUCH = 1.05
_OFF_PAGE = "Some labels are off the page. Let the page grow, or use a smaller font."
_IN_MARGINS = "The figure reaches into the margins of the patent sheet. Move it, or scale it down."


def make_room(
    marked: MarkedDrawing,
    layer: Element,
    figures: Mapping[Figure, FigureTexts],
    legends: list[tuple[Figure, Box]],
    scenery: Scenery,
    kept: Sequence[Box] = (),
) -> list[str]:
    """Grow each page that does not hold its output, to an em beyond that. Return warnings."""
    page, needs, warnings = marked.drawing.page, [], []
    for figure, texts in figures.items():
        look, paper = texts.look, marked.page_of(figure)
        box = union([_extent(texts), *(box for own, box in legends if own is figure)])
        if box is None:
            continue
        margin, is_sheet = look.em, is_standard_sheet(paper, look.px)
        if look.options.preset == "patent":
            whole = _with_margins(box.joined(scenery.painted.get(figure, box)), look.px)
            if not (look.options.keep_page or is_sheet):
                box, margin = whole, 0
            elif not _holds(paper, whole):
                warnings.append(_IN_MARGINS)
        is_fixed = is_sheet or look.options.keep_page or not margin
        if page.sized and _holds(paper, box if is_fixed else box.grown(_TOO_CLOSE * look.em)):
            continue
        if not look.options.keep_page:
            needs += [one.grown(margin) for one in (box, *_parts_off_page(marked, figure))]
        elif page.sized:
            warnings.append(_OFF_PAGE)
    # The output of figures that this run leaves alone has to stay on its page.
    needs += [box for box in kept if not _holds(page.boxes[page.holding(box)], box)]
    if needs:
        papers = {page.holding(marked.page_of(one)): scenery.sights[one].paper for one in figures}
        artwork = () if page.sized else scenery.painted.values()
        before = page.boxes
        warnings += grow_page(marked.drawing, [*needs, *artwork], layer, papers)
        if page.sized:
            warnings += _sheets_that_grew(before, marked.last_run.pages, marked.drawing)
    return list(dict.fromkeys(warnings))


def _parts_off_page(marked: MarkedDrawing, figure: Figure) -> list[Box]:
    """A page that grows to a site must not cut the part that it names."""
    paper = marked.page_of(figure)
    outside = [site for site in figure.sites if not _holds(paper, Box(*site.point, *site.point))]
    if not outside:
        return []
    tester, sites = HitTester(marked.drawing), {site.element for site in figure.sites}
    parts = [tester.under(site.point, site.radius, sites) for site in outside if not site.patch]
    return [*(site.box for site in outside), *(tester.boxes[part] for part in parts if part)]


def _extent(texts: FigureTexts) -> Box | None:
    lines = [Box.around(leader.points) for leader in texts.leaders.values()]
    shown = (*texts.callouts.values(), *texts.headings.values())
    return union([*lines, *(label.extent for label in shown)])


def _holds(paper: Box, box: Box) -> bool:
    return paper.grown(1e-6 * paper.size).covers(box)


def _with_margins(box: Box, one_px: float) -> Box:
    """Return the box with the margins of a patent sheet round it."""
    return Box(*(2 * edge - inset for edge, inset in zip(box, patent.sight(box, one_px))))


def _sheets_that_grew(sheets: Sequence[Box], last: Sequence[Box], drawing: Drawing) -> list[str]:
    """This is said when a sheet first grows, and again only if it grows much more."""
    warnings, one_px = [], drawing.page.px
    for sheet, before, now in zip(sheets, last, Page(drawing.document).boxes):
        is_news = (
            before == sheet or max(now.width / before.width, now.height / before.height) > _MUCH
        )
        if now != sheet and is_news and (name := sheet_name(sheet, one_px)):
            width, height = (side / one_px / patent.MM for side in (now.width, now.height))
            warnings.append(
                f"The labels do not fit on the {name} page, so it has grown to {width:.0f} by "
                f"{height:.0f} mm. To keep its size, drag what sticks out onto the page, make the "
                "figure or the font smaller, or use --keep-page."
            )
    return warnings
