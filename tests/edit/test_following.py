"""A dot stays on its part, however the part is grouped and moved."""

import copy
import re

import numpy as np
import pytest
from hands import again
from once import drawn
from test_making_sites import BOARD, NAMES, SHAPES, said, starts

from boundary_labeling import Options, label
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.tree import Drawing
from figures import act, by_class, by_id, changed, deleted, export, leaders, svg, view_box

NAME = '<text id="t" x="300" y="200" font-size="14">Lid</text>'
LID = '<rect id="lid" x="280" y="180" width="80" height="40" fill="red"/>'
CLIP = '<clipPath id="c"><rect x="285" y="180" width="70" height="40"/></clipPath>'
LEVER = '<path id="part" d="M281,160L321,240" stroke="#000"/>'
PARTS = {
    "translucent": f'<g id="part" opacity=".8">{LID}</g>',
    "clipped": f'{CLIP}<g id="part" clip-path="url(#c)">{LID}</g>',
    "cloned": f'<g id="part">{LID}</g><use href="#part" y="200"/>',
    "a clone": f'<defs>{LID}</defs><use id="part" href="#lid"/>',
    "thin": LEVER,
    "level": '<path id="part" d="M250,201H350" stroke="#000"/>',
    "a photograph": '<image id="part" x="280" y="180" width="80" height="40"/>',
}


def typed(part):
    return drawn(act(svg(f"<g>{SHAPES}{part}</g>", NAME), "typed", "t"))


@pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)
def test_a_dot_follows(part):
    moved = drawn(changed(typed(part), "part", transform="translate(100,50)"))
    assert starts(moved) == {"Lid": (400, 250)} and drawn(moved) == moved


def test_it_follows_a_shape_that_was_rewritten_and_saved(inkscape):
    saved = export(inkscape, typed(LID), "--export-type=svg")
    assert starts(drawn(changed(saved, "lid", x=400, width=160))) == {"Lid": (440, 200)}


def test_a_dragged_dot_takes_the_part_that_it_was_dropped_on():
    dragged = drawn(changed(changed(typed(LID), "bl-site-1", cy=400), "lid", x=400))
    assert starts(dragged) == {"Lid": (300, 400)}
    assert starts(drawn(changed(dragged, "body", x=220))) == {"Lid": (320, 400)}


def test_a_copy_of_the_dot_does_not_follow_the_original_part():
    def duplicate(group):
        group.addnext(twin := copy.deepcopy(group))
        for element in twin.xpath("descendant-or-self::*[@id]"):
            element.set("id", element.get("id") + "-7")

    done = changed(drawn(act(svg(f'<g id="g">{LID}</g>', NAME), "typed", "t")), "g", duplicate)
    found = leaders(drawn(changed(done, "g", transform="translate(0,200)")))
    assert (found["bl-site-1"][0], found["bl-site-1-7"][0]) == ((300, 400), (300, 200))


def test_a_part_that_was_reshaped_under_its_dot_is_named():
    bent = changed(typed(LEVER), "part", d="M381,160L411,220L421,240", fill="none")
    warnings = label(bent, Options(estimate_text=True)).report.warnings
    assert "'Lid' (bl-site-1) was reshaped" in warnings[0]


def test_a_dot_stays_where_only_a_far_node_of_its_part_was_moved():
    done = typed('<path id="part" d="M280,180H360V220H280Z"/>')
    assert starts(drawn(changed(done, "part", d="M280,180H460L360,220H280Z"))) == {
        "Lid": (300, 200)
    }


def warned(data):
    result = label(data, Options(estimate_text=True))
    return result.svg, " ".join(result.report.warnings)


def test_a_covered_dot_goes_to_where_its_part_is_seen():
    done = typed(f'{LID}<rect id="cap" x="200" y="170" width="60" height="60"/>')
    moved, warning = warned(changed(done, "cap", x=270))
    x, y = starts(moved)["Lid"]
    assert 330 < x < 360 and 180 < y < 220 and "'Lid' (bl-site-1)" in warning
    assert warned(moved) == (moved, "")


def test_a_dot_stays_under_a_tint():
    done = typed(f'{LID}<rect id="cap" x="200" y="170" width="60" height="60" opacity=".2"/>')
    tinted, warning = warned(changed(done, "cap", x=270))
    assert starts(tinted) == {"Lid": (300, 200)} and not warning


def test_a_dot_that_a_reshaped_line_has_left_goes_back_onto_it():
    moved, warning = warned(changed(typed(LEVER), "part", d="M381,160H421V240", fill="none"))
    x, y = starts(moved)["Lid"]
    assert min(abs(x - 421), abs(y - 160)) < 1.5 and "was moved" in warning


@pytest.mark.parametrize(
    "spoil",
    [lambda data: deleted(data, "lid"), lambda data: changed(data, "cap", x=270, width=100)],
    ids=["deleted", "wholly covered"],
)
def test_a_dot_with_nowhere_to_go_is_named_until_it_is_moved(spoil):
    done = typed(f'{LID}<rect id="cap" x="200" y="170" width="60" height="60"/>')
    once, warning = warned(spoil(done))
    assert "'Lid' (bl-site-1)" in warning and warned(once) == (once, warning)
    assert not warned(changed(once, "bl-site-1", cy=400))[1]


def test_an_untied_dot_on_blank_paper_is_named_at_every_run():
    done = drawn(act(svg(LID, NAME), "typed", "t"))
    untied = changed(done, "bl-site-1", lambda dot: dot.attrib.pop("data-bl-on"))
    once, warning = warned(changed(untied, "lid", x=500))
    assert "blank paper at 'Lid' (bl-site-1)" in warning and warned(once) == (once, warning)


def test_a_removed_name_returns_to_its_dot():
    bare = act(drawn(changed(typed(LID), "lid", x=380)), "remove")
    name = Drawing(document := Document(bare)).node(document.ids["t"])
    assert name.matrix.point(300, 200) == pytest.approx((400, 200))


def test_the_page_grows_round_a_named_part_that_lies_off_it():
    far = '<rect x="900" y="100" width="400" height="700"/><text id="u" x="920" y="200">Far</text>'
    x, y, width, height = view_box(drawn(act(svg(LID, NAME, far), "typed", "t", "u")))
    assert x + width > 1300 and y + height > 800


def test_texts_on_blank_paper_are_left_and_named():
    rest = (
        '<marker id="m"><path d="M0,0L-8,-3V3Z"/></marker><text id="title" x="300" y="50">Pump</text>'
        '<path d="M200,550H600" stroke="#000" marker-start="url(#m)" marker-end="url(#m)"/>'
        '<text id="size" x="380" y="547">80 mm</text>'
    )
    data, (warning,) = said(svg(BOARD, NAMES, rest), "typed", "a", "b", "title", "size")
    assert [e.get("id") for e in by_class(data, "bl-label")] == ["a", "b"]
    assert "on blank paper: 'Pump' (title), '80 mm' (size)." in warning


def test_unmarking_is_not_taken_for_deleting():
    done = drawn(act(svg(BOARD, NAMES), "typed", "a", "b"))
    result = label(act(done, "unmark", "a", "bl-site-1"), Options(estimate_text=True))
    assert result.report.warnings == () and by_id(result.svg, "bl-site-1") is not None


def _turned_by_rewriting(degrees, scale=1.0):
    """Three paths and the places of their dots, as Inkscape rewrites them when they are turned."""
    turn = np.exp(1j * np.radians(degrees)) * scale

    def at(x, y):
        point = (complex(x, y) - (400 + 300j)) * turn + (400 + 300j)
        return point.real, point.imag

    outlines = {
        "a": [(300, 200), (500, 200), (480, 400), (320, 400)],
        "b": [(280, 160), (500, 160), (520, 200), (280, 200)],
        "c": [(410, 330), (470, 330), (440, 390)],
    }
    paths = {
        name: "M " + " L ".join("{:.4f},{:.4f}".format(*at(*point)) for point in points) + " Z"
        for name, points in outlines.items()
    }
    return paths, [at(320, 180), at(340, 280), at(445, 350)]


@pytest.mark.parametrize(
    "degrees, scale, old_ties", [(37, 1, False), (180, 0.7, False), (90, 1, True), (180, 1, True)]
)
def test_dots_turn_with_paths_that_were_rewritten(degrees, scale, old_ties):
    paths, places = _turned_by_rewriting(0)
    shapes = (f'<path id="{name}" d="{d}" fill="#cdb"/>' for name, d in paths.items())
    names = (f'<text id="t{k}" x="{x}" y="{y}">Name {k}</text>' for k, (x, y) in enumerate(places))
    data = again(act(svg(*shapes, *names), "typed", "t0", "t1", "t2"))
    if old_ties:  # Format 2 recorded no landmarks.
        data = re.sub(rb'(data-bl-on="(?:\S+ ){7}\S+) [^"]*', rb"\1", data)
    paths, places = _turned_by_rewriting(degrees, scale)
    for name, d in paths.items():
        data = changed(data, name, d=d)
    starts = leaders(again(data))
    assert [starts[f"bl-site-{k}"][0] for k in (1, 2, 3)] == [
        pytest.approx(p, abs=0.1) for p in places
    ]


@pytest.mark.parametrize("closing", ["", "L300.001,200"])
def test_a_path_that_an_editor_closes_differently_is_not_reshaped(closing):
    outline = "M300,200C400,150 500,250 480,380C400,420 250,300 {}Z"
    part = f'<path id="part" d="{outline.format("300,200" + closing)}" fill="#cdb"/>'
    data = again(act(svg(part, '<text id="t" x="380" y="300">Lid</text>'), "typed", "t"))
    other = outline.format("300,200" if closing else "300.001,200")
    moved = again(changed(data, "part", d=other, transform="translate(20,0)"))
    assert leaders(moved)["bl-site-1"][0] == pytest.approx((400, 300), abs=0.01)
