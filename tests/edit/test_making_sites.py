"""Leaders point at the right thing, and our dots belong to the artwork."""

import copy
import math

import pytest
from lxml import etree
from once import drawn

from boundary_labeling import InputError, Options, label
from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document
from figures import FRAME, act, by_class, by_id, changed, leaders, run, site, svg, texts

SHAPES = '<rect id="body" x="200" y="100" width="400" height="400" fill="#9cf"/>'
BOARD = f'<g id="board">{SHAPES}<text id="print" x="400" y="300">UNO</text></g>'
NAMES = (
    '<text id="a" x="260" y="200" font-size="14">Regulator</text>'
    '<text id="b" x="520" y="400" font-size="14">Lamp</text>'
)
PAGE = 'width="400" height="300" viewBox="0 0 400 300"'


def starts(data):
    return {texts(data)[name]: points[0] for name, points in leaders(data).items()}


def said(data, action, *ids):
    document = Document(data)
    remarks = edit(document, action, [document.ids[name] for name in ids])
    return document.to_bytes(), remarks.warnings


def test_a_typed_name_points_at_the_click():
    data, warnings = said(svg(BOARD, NAMES), "typed", "a", "b")
    assert (starts(run(data)), warnings) == ({"Regulator": (260, 200), "Lamp": (520, 400)}, [])


def test_a_centred_name_points_at_its_middle():
    name = '<text id="a" x="300" y="205" text-anchor="middle" font-size="14">Inlet</text>'
    done = drawn(act(svg(BOARD, name), "texts", "a"))
    assert starts(done) == {"Inlet": pytest.approx((300, 200), abs=2)}


@pytest.mark.parametrize("action", ["typed", "texts"])
def test_a_plain_shape_is_no_text(action):
    with pytest.raises(InputError, match="body is a shape, not a text"):
        act(svg(BOARD), action, "body")


def test_select_all_takes_the_names_and_leaves_the_artworks_lettering():
    data, warnings = said(svg(BOARD, NAMES), "typed", "board", "a", "b")
    assert ([e.get("id") for e in by_class(data, "bl-label")], warnings) == (["a", "b"], [])


@pytest.mark.parametrize("ids", [["board"], ["print", "a"]])
def test_the_artworks_lettering_is_not_taken_without_a_word(ids):
    (warning,) = said(svg(BOARD, NAMES), "typed", *ids)[1]
    assert "artwork's own lettering: 'UNO' (print)." in warning


def test_a_name_beside_the_artwork_is_reported():
    (warning,) = said(svg(BOARD, '<text id="t" x="20" y="20">Lid</text>'), "typed", "t")[1]
    assert "blank paper at 'Lid'" in warning


def test_dots_follow_the_artwork_when_it_is_moved_and_scaled():
    done = drawn(act(svg(BOARD, NAMES), "typed", "a", "b"))
    moved = drawn(changed(done, "board", transform="translate(100,50) scale(.5)"))
    assert starts(moved) == {"Regulator": (230, 150), "Lamp": (360, 250)}


def test_a_tables_dots_join_their_own_parts_and_keep_the_tables_order(tmp_path):
    parts = "".join(
        f'<g id="{name}" transform="translate({x},200) scale(2,1)"><rect width="50" height="99"/></g>'
        for name, x in (("first", 200), ("second", 500))
    )
    (tmp_path / "t.csv").write_text("x,y,label\n550,250,One\n250,250,Two\n")
    done = drawn(svg(parts), points=tmp_path / "t.csv", labels="numbers", order="given")
    assert starts(done) == {"1": (550, 250), "2": (250, 250)}
    assert by_id(done, "bl-site-1").getparent().get("id") == "second"


@pytest.mark.parametrize("effect", ['opacity=".3"', 'clip-path="url(#c)"', 'id="cloned"'])
def test_a_dot_stays_out_of_a_group_that_would_alter_it(effect):
    around = (
        '<clipPath id="c"><rect width="800" height="600"/></clipPath><use href="#cloned" x="700"/>'
    )
    data = act(svg(around, f'<g id="all"><g {effect}>{SHAPES}</g></g>', NAMES), "typed", "a")
    assert by_id(data, "bl-site-1").getparent().get("id") == "all"


@pytest.mark.parametrize("with_labels", [True, False])
def test_a_copied_figure_gets_its_own_leaders(with_labels):
    page = 'width="1600" height="600" viewBox="0 0 1600 600"'
    root = etree.fromstring(drawn(act(svg(BOARD, NAMES, page=page), "typed", "a", "b")))
    for name in ("board", "a", "b") if with_labels else ("board",):
        twin = copy.deepcopy(root.find(f"*[@id='{name}']"))
        twin.set("transform", f"translate(800,0) {twin.get('transform', '')}")
        for element in twin.xpath("descendant-or-self::*[@id]"):
            element.set("id", element.get("id") + "-7")
        root.insert(0, twin)
    done = drawn(etree.tostring(root))
    found = sorted((texts(done)[name], path[0][0]) for name, path in leaders(done).items())
    assert found == [("Lamp", 520), ("Lamp", 1320), ("Regulator", 260), ("Regulator", 1060)]
    assert by_id(done, "a").get("data-bl-site") == "bl-site-1"


def test_a_shape_and_a_text_are_bound():
    pair = '<rect x="220" y="200" width="20" height="20"/><rect x="260" y="200" width="20" height="20"/>'
    data = svg(FRAME, f'<g id="part">{pair}</g><text id="t" x="20" y="20">Pair</text>')
    x, y = starts(drawn(act(data, "bind", "t", "part")))["Pair"]
    assert 200 < y < 220 and (220 < x < 240 or 260 < x < 280)


def test_two_shapes_are_not_a_shape_and_a_text():
    with pytest.raises(InputError, match="2 shapes and 0 texts"):
        act(svg(FRAME, SHAPES), "bind", "frame", "body")


def part(element):
    return element.replace("/>", "><title>Part</title></x>").replace(
        "</x>", f"</{element[1:].split()[0]}>"
    )


@pytest.mark.parametrize(
    "shape, cover, is_on",
    [
        (
            '<path class="bl-site" d="M150,60H250V80H170V220H250V240H150Z" fill="#c96"/>',
            "",
            lambda x, y: 154 < x < 246 and 64 < y < 236 and (x < 166 or y < 76 or y > 224),
        ),
        (
            '<circle class="bl-site" cx="200" cy="150" r="80" fill="none" stroke="red" stroke-width="6"/>',
            "",
            lambda x, y: abs(math.hypot(x - 200, y - 150) - 80) < 2,
        ),
        (
            '<circle class="bl-site" cx="200" cy="150" r="80" fill="#9c9"/>',
            '<rect x="100" y="50" width="150" height="200" fill="#9c9"/>',
            lambda x, y: x > 254 and math.hypot(x - 200, y - 150) < 76,
        ),
    ],
    ids=["C", "ring", "half covered"],
)
def test_a_leader_ends_well_inside_what_is_seen_of_its_part(shape, cover, is_on):
    assert is_on(*starts(drawn(svg(part(shape), cover, page=PAGE)))["Part"])


def test_nested_parts_each_get_their_own_paint(tmp_path):
    layers = (("a", 100, "#9c9"), ("b", 60, "#fc6"), ("c", 25, "#c63"))
    discs = "".join(
        f'<circle id="{n}" cx="200" cy="150" r="{r}" fill="{c}"/>' for n, r, c in layers
    )
    (tmp_path / "t.csv").write_text("id,label\na,Crust\nb,Mantle\nc,Core\n")
    found = starts(run(svg(discs, page=PAGE), points=tmp_path / "t.csv"))
    radius = {name: math.dist(point, (200, 150)) for name, point in found.items()}
    assert radius["Core"] < 20 and 30 < radius["Mantle"] < 55 and 65 < radius["Crust"] < 95


def test_an_arrow_ends_on_the_parts_edge():
    disc = part('<circle class="bl-site" cx="200" cy="150" r="50" fill="#9c9"/>')
    done = run(svg(disc, page=PAGE), tip="arrow")
    assert math.dist(starts(done)["Part"], (200, 150)) == pytest.approx(50, abs=1.5)


def test_a_site_that_is_clipped_away_is_skipped_with_a_warning():
    clip = '<clipPath id="c"><rect x="200" y="100" width="400" height="400"/></clipPath>'
    dots = f'<g clip-path="url(#c)">{site("in", 300, 200)}{site("out", 700, 200)}</g>'
    result = label(svg(clip, FRAME, dots), Options(estimate_text=True))
    assert list(leaders(result.svg)) == ["in"]
    assert "'Out' (out) is clipped out of view" in result.report.warnings[0]


@pytest.mark.parametrize("on_top", [True, False])
def test_names_typed_onto_flat_artwork_raise_no_doubt(on_top):
    shape = '<rect id="r" x="200" y="100" width="400" height="400" fill="#cde"/>'
    names = "".join(
        f'<text id="t{k}" x="300" y="{200 + 90 * k}"><tspan sodipodi:role="line">Name {k}</tspan></text>'
        for k in range(3)
    )
    document = Document(svg(shape, names) if on_top else svg(names, shape))
    remarks = edit(document, "typed", list(document.root))
    assert "Made 3 sites" in remarks.summary and bool(remarks.warnings) != on_top
