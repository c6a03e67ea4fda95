"""Reading a labelled file back as plain shapes."""

from __future__ import annotations

import statistics
from dataclasses import replace

from ..callouts.type_size import usual_font_size
from ..options import Options
from ..read import barriers, figure, parts
from ..read.artwork import View, see
from ..read.figure import Marker
from ..read.last_run import by_old_id
from ..store import marks, output
from ..store.leaders import traces
from ..store.opening import open_document
from ..store.page import pages_before_growth
from ..svg import text
from ..svg.document import Element, classes, describe
from ..svg.measuring import text_measurer_for
from ..svg.paint import Painter, geometric_box, stroke_width
from ..svg.plane import Box, union
from ..svg.tree import TEXTS, Drawing, Node
from .labelled import Label, Labelled, Leader, Obstacle, line_of, shown
from .shapes import Region, hull


def read_labelled(svg: bytes, estimate_text: bool = False) -> Labelled:
    """Read the file, measure its labels, and render its artwork without them."""
    drawing = Drawing(document := open_document(svg))
    sites, ports = figure.markers(drawing, marks.SITE), figure.markers(drawing, marks.PORT)
    clipped = parts.clipped_away(sites)
    sites = [site for site in sites if site not in clipped]
    size = min(
        (p.frame.size for p in figure.frames(drawing) if p.frame), default=drawing.page.box.size
    )
    drawn = traces(drawing)
    site_of = by_old_id(sites, {t.site: t.start for t in drawn}, 1e-3 * size)
    port_of = by_old_id(ports, {t.port: t.end for t in drawn}, 0.02 * size)
    for trace in drawn:
        site = site_of.get(trace.site)
        if site and figure.is_part(site.node, site.box) and site.box.surrounds(trace.start):
            site.inside = (trace.start,)

    options = _options_by_group([trace.element for trace in drawn])
    unlabelled = {
        site_of.get(t.site) for t in drawn if options[t.element.getparent()].labels == "none"
    }
    bound = {
        node: named
        for node, named in _bound_labels(drawing, site_of).items()
        if unlabelled.isdisjoint(named)
    }
    marked = barriers.obstacles(drawing)
    leaves = [leaf for node in bound for leaf in node.leaves(languages=True)]
    measurer = text_measurer_for(estimate_text, _least_box)
    leaders = _leaders(drawing, site_of, port_of, bound, options, size)
    em = _usual_em(drawing, leaves)
    views = _views(drawing, leaders, em)
    measured = [*leaves, *(leaf for node in marked for leaf in node.leaves())]
    sights = see(drawing, views, measurer, measured, pages_before_growth(document))

    sure = Painter(measurer, 1e-5 * size)
    generous = Painter(
        lambda node: measurer.measured(node) or text.estimated_box(node), 1e-5 * size
    )
    without = marks.apart_from_artwork(drawing)
    return Labelled(
        drawing,
        output.original_format(document),
        figure.panels(drawing, sites, ports),
        sites,
        port_of,
        leaders,
        {code: _labels(drawing, bound, code, sure, generous) for code in _languages(leaves)},
        [
            Obstacle(describe(n.element), *(Region(p.areas(n, without)) for p in (sure, generous)))
            for n in marked
        ],
        sure,
        list(filter(None, sights)),
        size,
        em,
        measurer.warnings,
    )


def _options_by_group(leaders: list[Element]) -> dict[Element | None, Options]:
    """Return the options that drew each group that holds leaders."""
    by_group = {}
    for group, leader in {leader.getparent(): leader for leader in leaders}.items():
        options = output.options_of(leader)[0].settled()
        is_unlabelled = output.labels_of(leader) == "none"
        by_group[group] = replace(options, labels="none") if is_unlabelled else options
    return by_group


def _least_box(node: Node) -> Box | None:
    """Return what a text covers in any font, so that an estimate makes up no overlap."""
    boxes = []
    for line in text.lines(node) if text.is_plain(node) else ():
        left, right = (line.x + 0.55 * (x - line.x) for x in (line.box.left, line.box.right))
        middle = line.box.centre[1]
        boxes.append(Box(left, middle, right, middle).grown(-0.05 * line.size, 0.22 * line.size))
    return union(boxes) or (
        (box := text.estimated_box(node)) and box.grown(-0.3 * box.width, -0.3 * box.height)
    )


def _usual_em(drawing: Drawing, leaves: list[Node]) -> float:
    sizes = [leaf.font_size * leaf.matrix.stretch for leaf in leaves if leaf.tag in TEXTS]
    usual = usual_font_size(drawing.page.box, drawing.page.px)
    return statistics.median(sizes or [usual]) or usual


def _views(drawing: Drawing, leaders: list[Leader], em: float) -> list[View]:
    page = drawing.page
    boxes = [Box(*leader.line.bounds) for leader in leaders]
    if not page.sized:
        return [View(box.grown(20 * em), em)] if (box := union(boxes)) else []
    return [View(page.boxes[number], em) for number in sorted(set(map(page.holding, boxes)))]


def _bound_labels(drawing: Drawing, site_of: dict[str, Marker]) -> dict[Node, list[Marker]]:
    """A label whose site is hidden or gone stands in the artwork, unless it is a generated one."""
    labels = {}
    for token in (marks.LABEL, marks.ENTRY, marks.HEADING):
        for element in drawing.document.with_class(token):
            node = drawing.node(element)
            sites = [site_of[name] for name in marks.site_ids(element) if name in site_of]
            if node.shown and node.placed and (sites or marks.inherits(element, marks.OUTPUT)):
                labels[node] = sites
    return labels


def _leaders(
    drawing: Drawing,
    site_of: dict[str, Marker],
    port_of: dict[str, Marker],
    labels: dict[Node, list[Marker]],
    options_by_group: dict[Element | None, Options],
    size: float,
) -> list[Leader]:
    """`labels` has the sites of each label."""
    first_of = {site: sites[0] for sites in labels.values() if len(sites) > 1 for site in sites}
    pinned = {s for n, sites in labels.items() if marks.PINNED in classes(n.element) for s in sites}
    leaders = []
    for element in drawing.document.with_class(marks.LEADER):
        node = drawing.node(element)
        if not node.shown or not (line := line_of(node, size)):
            continue
        site, port = site_of.get(element.get(marks.SITE_ID, "")), element.get(marks.PORT_ID, "")
        options = options_by_group[element.getparent()]
        is_merged = options.merge and options.labels == "none"
        label = site and (site.text if is_merged else first_of.get(site))
        leaders.append(
            Leader(
                node,
                site,
                port_of.get(port),
                line,
                stroke_width(node) * node.matrix.stretch,
                f"leader of {site.name}" if site else f"leader {describe(element)}",
                (element.getparent(), port, label) if label else element,
                options,
                site in pinned,
            )
        )
    return leaders


def _languages(leaves: list[Node]) -> list[str]:
    codes = {code for leaf in leaves for node in leaf.lineage() for code in node.languages}
    return ["", *sorted(codes)]


def _labels(
    drawing: Drawing, bound: dict[Node, list[Marker]], code: str, sure: Painter, generous: Painter
) -> list[Label]:
    plates = {
        name: plate
        for plate in shown(drawing, marks.PLATE)
        for name in marks.site_ids(plate.element)
    }
    labels = []
    for node, sites in bound.items():
        leaves = [leaf for leaf in node.leaves(languages=True) if _is_shown_in(leaf, code)]
        shape, outer = (
            hull([area for leaf in leaves for area in painter.areas(leaf)])
            for painter in (sure, generous)
        )
        if not shape.is_empty:
            name = describe(node.element, " ".join(map(text.wording, leaves)))
            under = (plates[site.id] for site in sites if site.id in plates)
            middle = Box(*shape.bounds).centre
            plate = next(
                (p for p in under if (b := geometric_box(p)) and b.surrounds(middle)), None
            )
            labels.append(Label(node, sites, leaves, shape, outer, name, plate))
    return labels


def _is_shown_in(leaf: Node, code: str) -> bool:
    """A switch shows its first branch that is for this language, or for any."""
    for node in leaf.lineage():
        if node.parent and node.parent.tag == "switch":
            branches = node.parent.children(languages=True)
            first = next((b for b in branches if code in b.languages or not b.languages), None)
            if first is None or first.element is not node.element:
                return False
    return leaf.visible
