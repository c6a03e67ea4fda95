"""The reference material: exact cases, public point sets and public figures."""

import csv
import math
import random

import numpy as np
import pytest
import resvg_py
from lxml import etree

import figures
from boundary_labeling import Options, label
from boundary_labeling.audit import check
from boundary_labeling.edit.actions import edit
from boundary_labeling.svg import text
from boundary_labeling.svg.document import Document, tag
from boundary_labeling.svg.measuring import TextMeasurer
from boundary_labeling.svg.paint import Painter
from boundary_labeling.svg.selectors import select
from boundary_labeling.svg.tree import GRAPHICS, GROUPS, Drawing
from figures import SHARED, by_class, leaders, query, run, shared, svg, texts


def rows(path, **dialect):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, **dialect))


@pytest.mark.parametrize("solver", ["auto", "outerstring"])
@pytest.mark.parametrize("path", shared("cases/*.svg"))
def test_case(path, solver):
    (row,) = [
        r for r in rows(SHARED / "cases/expected.tsv", delimiter="\t") if r["file"] == path.name
    ]
    options = Options(row["leaders"], row["minimize"], solver, gap=0, estimate_text=True)
    result = label(path.read_bytes(), options)
    if row["relation"] == "infeasible":
        assert (result.svg, result.report.status) == (None, "infeasible")
        return
    assert check(result.svg, estimate_text=True) == []
    value = getattr(result.report, row["minimize"])
    if row["relation"] == "equals":
        assert (result.report.status, value) == ("optimal", float(row["value"]))
    else:
        assert value <= float(row["value"])


@pytest.mark.parametrize("path", shared("real/points/*.csv"))
def test_point_set(inkscape, path):
    result = label(svg(page='width="1000" height="1000"'), Options(points=path))
    # The labels are written in reading order, and each dot is named after its row.
    named = {f"bl-site-{k}": row["label"] for k, row in enumerate(rows(path), 1)}
    unwrapped = {site: text.replace("\n", " ") for site, text in texts(result.svg).items()}
    assert unwrapped == named
    # Leaders may come too close in a dense set, but not in silence.
    warned = any("clear of other leaders and dots" in text for text in result.report.warnings)
    excused = ("line's width", "through the dot") if warned else ()
    assert [fault for fault in check(result.svg) if not any(w in fault for w in excused)] == []
    boxes = query(inkscape, result.svg)
    found = np.array([boxes[e.get("id")] for e in by_class(result.svg, "bl-label")])
    overlap = ((found[:, None, :2] < found[:, 2:]) & (found[:, :2] < found[:, None, 2:])).all(
        axis=2
    )
    assert overlap.sum() == len(found)
    assert (found[:, :2] > 0).all() and (found[:, 2:] < figures.view_box(result.svg)[2:]).all()


def picture(data):
    return resvg_py.svg_to_bytes(svg_string=data.decode(), width=300, dpi=96)


def with_ids(path):
    document = Document(path.read_bytes())
    free = document.free_ids("shape")
    for element in document.root.iter():
        if tag(element) in GRAPHICS:
            document.identify(element, free)
    return document


@pytest.mark.parametrize("path", shared("real/figures/*.svg"))
def test_the_reader_agrees_with_inkscape(inkscape, path):
    document = with_ids(path)
    drawing, ruler = Drawing(document), TextMeasurer(inkscape)
    ruler.prepare(drawing.node(document.root).leaves())
    painter, compared = Painter(ruler, 1e-5 * drawing.page.box.size), 0
    for name, expected in query(inkscape, document.to_bytes()).items():
        node = drawing.node(document.ids.get(name, document.root))
        # Inkscape counts a blur's region, and takes a clipped shape's box from two boxes.
        loose = (
            "filter" in node.declared
            or "filter" in node.element.attrib
            or "clip-path" in node.declared
        )
        if node.placed and node.shown and node.tag not in GROUPS and (box := painter.box(node)):
            error = np.subtract(drawing.page.to_px.box(box), expected) * (1, 1, -1, -1)
            assert error.min() > -1 and (loose or error.max() < 1), name
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("path", shared("real/figures/*.svg"))
def test_a_real_figure_is_labelled_and_nothing_else_changes(path, tmp_path):
    document = with_ids(path)
    drawing = Drawing(document)
    page, painter = drawing.page.box, Painter(text.estimated_box, 1e-3 * drawing.page.box.size)
    nodes = [drawing.node(element) for element in document.root.iter("{*}*")]
    shapes = [n for n in nodes if n.placed and n.shown and n.tag not in GROUPS]
    small = [
        node.element.get("id")
        for node in shapes
        if (box := painter.box(node)) and 0 < box.size < page.size / 6 and page.covers(box)
    ]
    chosen = random.Random(0).sample(small, 7)
    table = tmp_path / "names.csv"
    table.write_text(
        "id,label\n" + "".join(f"{name},Part {k}\n" for k, name in enumerate(chosen[:5]))
    )
    before = document.to_bytes()
    after = run(
        before,
        points=table,
        obstacles=",".join(f"[id='{n}']" for n in chosen[5:]),
    )
    assert len(texts(after)) == 5

    unlabelled = figures.act(after, "remove")
    restored = list(etree.fromstring(unlabelled).iter())
    for old, new in zip(document.root.iter(), restored):
        marks = {"class", "data-bl-text"} if old.get("id") in chosen else set()
        # A page that grew keeps a viewBox that changes nothing, as Inkscape 1.3 cannot drop one.
        if old is document.root and "viewBox" not in old.attrib and "viewBox" in new.attrib:
            assert figures.view_box(unlabelled) == pytest.approx([0, 0, page.width, page.height])
            marks = {"viewBox"}
        kept = [{k: v for k, v in e.items() if k not in marks} for e in (old, new)]
        assert (old.tag, old.text, kept[0]) == (new.tag, new.text, kept[1])
    assert len(restored) == len(list(document.root.iter()))
    assert picture(before) == picture(unlabelled)


@pytest.mark.parametrize(
    "name, selector, points",
    [
        ("v2-rocket", "#layer3", "technical-v2-rocket-17"),
        ("arm-bones", "text, .leader", "anatomy-arm-25"),
    ],
)
def test_taking_over_callouts_keeps_each_text_on_its_part(name, selector, points):
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    document = Document((SHARED / f"real/figures/{name}.svg").read_bytes())
    edit(document, "callouts", select(document, selector))
    done = run(document.to_bytes(), estimate_text=False)
    drawing = Drawing(Document(done))
    said = {
        site: "".join(text.wording(drawing.node(e)).split())
        for e in drawing.document.with_class("bl-label")
        for site in e.get("data-bl-site").split()
    }
    # The point sets are the same callouts' ends, scaled into a box.
    starts = {site: points[0] for site, points in leaders(done).items()}
    expected = [
        ("".join(r["label"].split()), (float(r["x"]), float(r["y"])))
        for r in rows(SHARED / f"real/points/{points}.csv")
    ]
    ours, theirs = np.array(list(starts.values())), np.array([point for _, point in expected])
    scale = np.ptp(theirs, axis=0).max() / np.ptp(ours, axis=0).max()
    placed = (ours - ours.min(axis=0)) * scale + theirs.min(axis=0)
    assert len(starts) == len(expected)
    for site, point in zip(starts, placed):
        assert any(said[site] == word and math.dist(point, at) < 3 for word, at in expected), said[
            site
        ]
