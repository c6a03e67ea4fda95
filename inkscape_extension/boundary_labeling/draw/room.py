"""Whether the output fits its page, and how much room to add if not."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..callouts import patent
from ..read.figure import Figure
from ..read.marked import MarkedDrawing
from ..read.scenery import Scenery
from ..read.underlay import Underlay
from ..svg.document import Element
from ..svg.plane import Box, union
from .figure_texts import FigureTexts
from .page import grow_page

#: A4 and Letter, in mm. A patent sheet of such a size has to keep it.
_SHEETS = ((210, 297), (216, 279))
_OFF_PAGE = "Some labels are off the page. Let the page grow, or use a smaller font."
_IN_MARGINS = "The figure reaches into the margins of the patent sheet. Move it, or scale it down."


def make_room(
    marked: MarkedDrawing,
    layer: Element,
    frames: Mapping[Figure, FigureTexts],
    legends: list[tuple[Figure, Box]],
    scenery: Scenery,
    kept: Sequence[Box] = (),
) -> list[str]:
    """Where a page has to grow, it leaves an em round the output. Returns warnings."""
    page, needs, warnings = marked.drawing.page, [], []
    for figure, labels in frames.items():
        look, paper = labels.look, marked.page_of(figure)
        box = union([_extent(labels), *(box for own, box in legends if own is figure)])
        if box is None:
            continue
        margin = look.em
        if look.options.preset == "patent":
            whole = _with_margins(box.joined(scenery.painted.get(figure, box)), look.px)
            if not (look.options.keep_page or _is_sheet(paper, look.px)):
                box, margin = whole, 0
            elif not _holds(paper, whole):
                warnings.append(_IN_MARGINS)
        if page.sized and _holds(paper, box):
            continue
        if not look.options.keep_page:
            needs += [one.grown(margin) for one in (box, *_parts_off_page(marked, figure))]
        elif page.sized:
            warnings.append(_OFF_PAGE)
    # The output of figures that this run leaves alone has to stay on its page.
    needs += [box for box in kept if not _holds(page.boxes[page.holding(box)], box)]
    if needs:
        papers = {page.holding(marked.page_of(p)): scenery.sights[p].paper for p in frames}
        artwork = () if page.sized else scenery.painted.values()
        warnings += grow_page(marked.drawing, [*needs, *artwork], layer, papers)
    return list(dict.fromkeys(warnings))


def _parts_off_page(marked: MarkedDrawing, figure: Figure) -> list[Box]:
    """A page that grows to a site must not cut the part that it names."""
    paper = marked.page_of(figure)
    outside = [site for site in figure.sites if not _holds(paper, Box(*site.point, *site.point))]
    if not outside:
        return []
    underlay, sites = Underlay(marked.drawing), {site.element for site in figure.sites}
    parts = [underlay.under(s.point, s.radius, sites) for s in outside if not s.patch]
    return [*(site.box for site in outside), *(underlay.boxes[part] for part in parts if part)]


def _extent(labels: FigureTexts) -> Box | None:
    lines = [Box.around(leader.points) for leader in labels.leaders.values()]
    shown = (*labels.callouts.values(), *labels.headings.values())
    return union([*lines, *(label.box for label in shown)])


def _holds(paper: Box, box: Box) -> bool:
    return paper.grown(1e-6 * paper.size).covers(box)


def _with_margins(box: Box, one_px: float) -> Box:
    return Box(*(2 * edge - inset for edge, inset in zip(box, patent.sight(box, one_px))))


def _is_sheet(paper: Box, one_px: float) -> bool:
    short, long = sorted(side / one_px / patent.MM for side in (paper.width, paper.height))
    return any(abs(short - width) < 2 > abs(long - height) for width, height in _SHEETS)
