"""Taking over drawn callouts: their ends become sites, and their lines give way to leaders."""

from __future__ import annotations

from bl_engine.model import Side

from ...draw.prepare.dots import tie_dots
from ...draw.prepare.new_dots import add_dots
from ...draw.prepare.replaced import hide_lines
from ...errors import InputError
from ...phrases import counted, listed
from ...read.hit_testing import HitTester
from ...store import marks
from ...svg.css import inline, set_property
from ...svg.document import Element, add_class, put
from ...svg.paint import geometric_box
from ...svg.tree import Drawing
from ..captions import Caption, Selection, as_one, sort_out
from ..make_sites import attach
from ..remarks import Remarks
from ..strokes import filled_stroke_of, strokes_of
from .finding import Callout, Tip, find_callouts
from .scene import Scene


def take_over(drawing: Drawing, selection: list[Element]) -> Remarks:
    """Make a site and a label of each selected callout, and hide its drawn line."""
    chosen = sort_out(drawing, selection)
    chosen = chosen if chosen.captions else _with_lone_glyph(drawing, selection, chosen)
    if not chosen.captions:
        raise InputError("No new text is selected. Select the callouts' lines and their texts.")
    scene = Scene(chosen, HitTester(drawing))
    callouts, left = find_callouts(scene)
    way_out = "To take one over, select only its text and its line."
    if not callouts:
        raise InputError(
            "No selected line is clearly the leader of a selected text, such as "
            f"{chosen.captions[0].name}. {way_out}"
        )
    order = {element: k for k, element in enumerate(drawing.document.root.iter())}
    callouts.sort(key=lambda callout: order[callout.caption.nodes[0].element])
    _replace(drawing, callouts)
    names = listed([callout.caption.name for callout in callouts])
    summary = f"Took over {counted(len(callouts), 'callout')}: {names}."
    warning = (
        f"Left {counted(len(left), 'text')} in place, with no line that is clearly a leader: "
        f"{listed([caption.name for caption in left])}. {way_out}"
    )
    warnings = [warning] if left else []
    if not scene.picked and (arrows := _odd_arrows(callouts)):
        warnings.append(
            f"Look at the arrows of {listed([arrow.caption.name for arrow in arrows])}: they were "
            "taken as leaders, but may be artwork. If so, undo, and do not select them."
        )
    return Remarks(summary, warnings)


def _odd_arrows(callouts: list[Callout]) -> list[Callout]:
    """Where most leaders are plain, an arrow may show a flow or a force."""
    arrows = [callout for callout in callouts if callout.tips[0].arrow]
    return arrows if 2 * len(arrows) <= len(callouts) else []


def _with_lone_glyph(drawing: Drawing, selection: list[Element], chosen: Selection) -> Selection:
    """Outlines that are no row of letters are a label all the same, if picked with only lines."""
    nodes = [drawing.node(element) for element in selection]
    drawn = [
        node
        for node in nodes
        if not any(strokes_of(n) or filled_stroke_of(n) for n in node.leaves())
    ]
    if len(drawn) != 1 or any(leaf.tag != "path" for leaf in drawn[0].leaves()):
        return chosen
    box = geometric_box(glyph := drawn[0])
    if box is None or box.height > drawing.page.box.size / 10:
        return chosen
    others = [node for node in chosen.others if glyph not in node.lineage()]
    return Selection([Caption((glyph,), box, box.height, "")], others)


def _replace(drawing: Drawing, callouts: list[Callout]) -> None:
    document = drawing.document
    tips = [(callout, tip) for callout in callouts for tip in callout.tips]
    # A drawn dot serves as the site, for the first callout that ends in it.
    owners = {tip.dot: k for k, (_, tip) in reversed(list(enumerate(tips))) if tip.dot}
    drawn = {k: dot.element for dot, k in owners.items()}
    for line in (line for callout in callouts for line in callout.lines):
        add_class(line.element, marks.REPLACED)
    bare = [(tip.point, c.caption.wording) for k, (c, tip) in enumerate(tips) if k not in drawn]
    new = iter(add_dots(drawing, bare))
    sites: dict[Callout, list[Element]] = {callout: [] for callout in callouts}
    for k, (callout, tip) in enumerate(tips):
        site = drawn[k] if k in drawn else _style_dot(next(new), callout, tip)
        add_class(site, marks.SITE)
        site.set(marks.LINE, inline(callout.start.stroke.style))
        site.set(marks.SIDE, _side_of_label(callout))
        put(site, marks.TIP, "arrow" * tip.arrow)
        sites[callout].append(site)
    for callout, own in sites.items():
        label = as_one(document, callout.caption)
        attach(document, label, own)
        for line in callout.lines:
            marks.bind(line.element, [*marks.site_ids(line.element), *marks.site_ids(label)])
    tie_dots(Drawing(document), [site for own in sites.values() for site in own], identify=True)
    hide_lines(document)


def _style_dot(dot: Element, callout: Callout, tip: Tip) -> Element:
    """Let the line end as it did. Our dot is lost in the line, unless that had a knob."""
    line = callout.start.stroke
    radius = line.width / (4 if tip.arrow else 2)
    if tip.knob:
        radius = max(line.width * 1.2, float(dot.get("r", 0)) * 0.6)
    dot.set("r", f"{radius:.3g}")
    set_property(dot, "fill", line.color)
    set_property(dot, "stroke", "none")
    add_class(dot, marks.REPLACING)
    return dot


def _side_of_label(callout: Callout) -> Side:
    """Return where the label stands, seen from what it names. Beside counts more than above."""
    box, (x, y) = callout.caption.box, callout.tips[0].point
    across, down = max(box.left - x, x - box.right), max(box.top - y, y - box.bottom)
    if across > 0.5 * down:
        return "left" if box.centre[0] < x else "right"
    return "top" if box.centre[1] < y else "bottom"
