"""Drawn callouts become sites, and the artwork stays as it is."""

import json
import math

import pytest
import resvg_py
from lxml import etree
from once import drawn

from boundary_labeling import InputError
from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.paint import geometric_box
from boundary_labeling.svg.selectors import select
from boundary_labeling.svg.tree import Drawing
from figures import SHARED, act, by_class, by_id, changed, export, leaders, run, svg

PAGE = 'width="400" height="300" viewBox="0 0 400 300" font-family="sans-serif" font-size="14"'
PART = '<rect id="part" x="150" y="60" width="100" height="180" fill="#cde"/>'
BODY = '<text id="t" x="20" y="205">Body</text><path id="l" d="M60,200 H170" stroke="#000"/>'
ALL = "svg>*"


def figure(*parts):
    return svg(*parts, page=PAGE)


def taken(data, selector=ALL):
    document = Document(data)
    remarks = edit(document, "callouts", select(document, selector))
    return document.to_bytes(), remarks


def callouts(data):
    """For each label, its box and the points that it names."""
    drawing = Drawing(document := Document(data))

    def box(element):
        return geometric_box(drawing.node(element))

    return {
        label: (
            box(label),
            [box(document.ids[n]).centre for n in label.get("data-bl-site").split()],
        )
        for label in document.with_class("bl-label")
    }


def points(data):
    return sorted((round(x), round(y)) for _, ends in callouts(data).values() for x, y in ends)


def replaced(data):
    return {element.get("id") for element in by_class(data, "bl-replaced")}


def picture(data):
    text = etree.tostring(Document(data).root, encoding="unicode")
    return bytes(resvg_py.svg_to_bytes(svg_string=text, width=300, dpi=96, skip_system_fonts=True))


def test_a_filled_path_is_artwork_and_its_text_is_named():
    pipe = '<path id="pipe" d="M180,100 L180,40 L220,40 L220,100" fill="#88f" stroke="#000"/>'
    data, remarks = taken(figure(PART, pipe, '<text id="t1" x="180" y="30">Pipe</text>', BODY))
    assert (points(data), replaced(data)) == ([(170, 200)], {"l"})
    assert "'Body' (t)" in remarks.summary and "'Pipe' (t1)" in remarks.warnings[0]


@pytest.mark.parametrize(
    "artwork",
    [
        pytest.param('<path d="M170,120V280" stroke="#000"/>', id="the outline pointed at"),
        pytest.param('<path d="M170,200L240,90" stroke="#000"/>', id="a line from the tip"),
        pytest.param(
            '<text x="160" y="100">Lid</text><path d="M190,95H245" stroke="#036"/>',
            id="lettering and a line on the artwork",
        ),
        pytest.param(
            '<text x="20" y="30">Title</text><path d="M20,34H130" stroke="#000"/>',
            id="a rule under a title",
        ),
        pytest.param(
            '<text x="300" y="105">Pipe</text><path d="M296,100H200" stroke="#000" stroke-width="9"/>',
            id="a thick pipe",
        ),
        pytest.param(
            "".join(
                f'<text x="270" y="{y + 5}">{y}</text><path d="M266,{y}H150" stroke="#ccc"/>'
                for y in (80, 110, 140)
            ),
            id="a chart's grid",
        ),
        pytest.param(
            '<text x="290" y="30">From</text><text x="290" y="120">To</text>'
            '<path d="M300,35V105" stroke="#000"/>',
            id="a connector",
        ),
        pytest.param(
            '<text x="300" y="105" opacity="0">R1</text><path d="M296,100H200" stroke="#888"/>',
            id="a transparent text",
        ),
        pytest.param(
            '<text x="330" y="268">5 km</text><g stroke="#888"><path d="M280,272H340"/>'
            '<path d="M340,272V276"/><path d="M280,276H340"/><path d="M280,272V276"/></g>',
            id="a scale bar",
        ),
        pytest.param(
            '<text x="180" y="50">40 mm</text><path d="M176,45H150M232,45H250" stroke="#000"/>'
            '<path d="M150,40V58M250,40V58" stroke="#888"/>',
            id="a dimension",
        ),
        pytest.param(
            '<text x="270" y="170">Fig. 1</text><path d="M200,142H280" stroke="#888"/>',
            id="a centre line that misses a text",
        ),
    ],
)
def test_select_all_leaves(artwork):
    filler = '<circle cx="230" cy="230" r="5"/>' * 4
    data, _ = taken(figure(PART, artwork, filler, BODY))
    assert (points(data), replaced(data)) == ([(170, 200)], {"l"})


def test_the_outline_that_a_leader_points_at_is_no_bracket():
    channel = '<path id="art" d="M250,120H170V280H250" fill="none" stroke="#000"/>'
    data, _ = taken(figure(channel, '<circle cx="300" cy="200" r="30"/>', BODY))
    assert (points(data), replaced(data)) == ([(170, 200)], {"l"})


def test_a_doubtful_callout_is_taken_when_it_is_picked_out():
    data = figure(
        PART, '<text id="t" x="160" y="100">Lid</text><path id="l" d="M190,95H245" stroke="#036"/>'
    )
    with pytest.raises(InputError, match="select only its text and its line"):
        taken(data)
    assert points(taken(data, "#t, #l")[0]) == [(245, 95)]


WORD = (
    '<g id="label"><path d="M30,140h3v11h6v3h-9z"/><path d="M42,140h3v14h-3z"/>'
    '<path d="M48,140h10v3h-3.5v11h-3v-11h-3.5z"/></g>'
)
BOX = '<rect x="20" y="138" width="60" height="24" fill="#603"/><text x="32" y="155" fill="#fff">GND</text>'
BALLOON = '<circle cx="68" cy="150" r="12" fill="#fff" stroke="#000"/><text x="64" y="155">7</text>'
LINES = '<text x="10" y="138">Pressure</text><text x="10" y="154">valve</text>'


@pytest.mark.parametrize(
    "label, pieces",
    [(WORD, 3), (f'<g id="label">{BOX}</g>', 2), (BOX, 2), (BALLOON, 2), (LINES, 2)],
    ids=["outlines", "grouped box", "loose box", "balloon", "two texts"],
)
def test_a_label_of_several_pieces_moves_as_one(label, pieces):
    line = f'<path d="M{80 if label in (BALLOON, BOX) else 70},147H180" stroke="#000"/>'
    done = drawn(taken(figure(PART, label, line))[0])
    ((group, (_, ends)),) = callouts(done).items()
    assert len(group) == pieces and ends == [pytest.approx((180, 147))]
    assert all(piece.get("transform") is None for piece in group)


@pytest.mark.parametrize(
    "head",
    [
        '<polygon id="head" points="184,130 169,127 175,117"/>',
        '<path id="head" d="M172,122L184,130M174,128L184,130L179,121" fill="none" stroke="#000"/>',
    ],
    ids=["solid", "open"],
)
def test_a_loose_arrowhead_goes_with_its_line(head):
    line = '<path id="l" d="M62,52 L172,122" stroke="#000"/>'
    data, _ = taken(figure(PART, '<text x="20" y="55">Valve</text>', f"<g>{line}{head}</g>"))
    assert (points(data), replaced(data)) == ([(184, 130)], {"l", "head"})
    assert len(by_class(drawn(data), "bl-tip")) == 1


@pytest.mark.parametrize(
    "shape, tip", [('<path d="M0,-2L6,0L0,2Z"/>', "arrow"), ('<circle r="2"/>', None)]
)
def test_a_marker_says_whether_the_line_is_an_arrow(shape, tip):
    line = BODY.replace("stroke=", 'marker-end="url(#m)" stroke=')
    data, _ = taken(figure(f'<marker id="m" overflow="visible">{shape}</marker>', PART, line))
    assert by_class(data, "bl-site")[0].get("data-bl-tip") == tip


def test_one_outlined_numeral_is_a_label_when_it_is_picked_out():
    seven = '<path id="n" d="M45,193h10l-6,14h-2l5,-12h-7z"/>'
    data, _ = taken(figure(PART, seven, '<path id="l" d="M60,200H170" stroke="#000"/>'), "#n, #l")
    assert by_id(data, "n").get("class") == "bl-label" and points(data) == [(170, 200)]


def test_an_end_dot_becomes_the_site():
    data, _ = taken(figure(PART, BODY, '<circle id="dot" cx="170" cy="200" r="3" fill="red"/>'))
    assert list(leaders(drawn(data))) == ["dot"] and by_class(data, "bl-point") == []


def test_a_curved_leader_and_its_halo():
    curve = 'd="M60,200C100,200 140,180 170,140" fill="none"'
    lines = f'<path id="halo" {curve} stroke="#fff" stroke-width="4"/><path id="l" {curve} stroke="#000"/>'
    data, _ = taken(figure(PART, '<text x="20" y="205">Body</text>', lines))
    assert (points(data), replaced(data)) == ([(170, 140)], {"l", "halo"})
    assert "stroke:#000000" in by_class(data, "bl-site")[0].get("data-bl-line")


def test_the_line_keeps_its_look_and_the_label_its_side():
    data = figure(
        '<rect x="40" y="5" width="320" height="100" fill="#ecc"/>',
        '<rect x="195" y="105" width="30" height="190" fill="#fa7"/>',
        '<circle cx="275" cy="150" r="40" fill="#9c9"/><text id="t" x="130" y="155">Stem</text>',
        '<path id="l" d="M170,150 H215" stroke="red" stroke-width="2" stroke-dasharray="3 2"/>',
    )
    done = drawn(taken(data, "#t, #l")[0])
    (path,) = leaders(done).values()
    style = by_class(done, "bl-leader")[0].get("style")
    assert path[-1][0] < 195 and "stroke:#ff0000" in style and "stroke-dasharray:3,2" in style


PADS = (
    '<rect x="100" y="100" width="100" height="40"/><rect x="100" y="160" width="100" height="40"/>'
)


@pytest.mark.parametrize("selector", [ALL, "text, path"])
@pytest.mark.parametrize(
    "lines",
    [
        ["M190,125H270V175H190M270,150H290"],
        ["M190,125H270V175H190", "M270,150H290"],
        ["M290,150L190,125", "M240,137.5L190,175"],
        ["M190,125L290,150L190,175"],
    ],
    ids=["bracket", "bracket and stem", "branch", "V"],
)
def test_a_fork_becomes_one_label_with_several_sites(lines, selector):
    paths = "".join(f'<path d="{d}" fill="none" stroke="#000"/>' for d in lines)
    data, _ = taken(figure(PADS, paths, '<text x="295" y="155">Pads</text>'), selector)
    assert len(callouts(data)) == 1 and points(data) == [(190, 125), (190, 175)]


def test_lines_written_by_hand_need_not_say_that_they_have_no_fill():
    data = svg(
        '<g id="all" font-size="14"><rect x="200" y="100" width="300" height="400"/>'
        '<text x="600" y="305">Bolts</text><polyline points="450,280 595,300 450,340" stroke="red"/>'
        '<text x="40" y="400">Base</text><path d="M38 404H80L250 480" stroke="red"/>'
        '<path id="art" d="M250 200H350" stroke="black"/></g>'
    )
    data, _ = taken(data)
    assert points(data) == [(250, 480), (450, 280), (450, 340)] and "art" not in replaced(data)


def test_remove_brings_the_lines_back_and_the_next_run_hides_them():
    data = figure(PART, BODY)
    done = run(taken(data)[0])
    assert "display:none" in by_id(done, "l").get("style")
    removed = act(done, "remove")
    assert picture(removed) == picture(data) and by_id(removed, "t").get("transform") is None
    assert leaders(run(removed)) == leaders(done) and "none" in by_id(run(removed), "l").get(
        "style"
    )


def test_the_lines_come_back_after_saving(inkscape):
    data = figure(PART, BODY)
    saved = export(inkscape, drawn(taken(data)[0]), "--export-type=svg", "--export-plain-svg")
    assert picture(act(saved, "remove")) == picture(data)


def test_hidden_lines_catch_up_with_a_figure_that_was_moved():
    data = taken(figure(PART, BODY))[0]
    for name in ("part", "t", "bl-site-1"):
        data = changed(data, name, transform="translate(30,-20)")
    assert by_id(act(data, "remove"), "l").get("transform") == "translate(30,-20)"


def reference(name):
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return (SHARED / name).read_bytes()


@pytest.mark.parametrize(
    "name, labels, lines",
    [
        ("real/figures/alveolus", 10, 13),
        ("real/figures/heart", 4, 4),
        ("real/figures/libreoffice-memlayout", 1, 4),
        ("real/figures/nested-svg-map-spain", 6, 6),
        ("real/figures/arm-bones", 23, 23),
        ("real/figures/bone-cross-section", 8, 8),
        ("real/figures/v2-rocket", 17, 17),
        ("illustrators/bicycle.original", 25, 25),
        ("illustrators/ear.original", 12, 12),
    ],
)
def test_select_all_on_a_published_figure(name, labels, lines):
    original = reference(f"{name}.svg")
    data, remarks = taken(original)
    assert not any("may be artwork" in warning for warning in remarks.warnings)
    found = callouts(data)
    assert (len(found), len(by_class(data, "bl-replaced"))) == (labels, lines)
    assert picture(act(data, "remove")) == picture(original)
    record = SHARED / "illustrators" / f"{name.split('/')[-1].removesuffix('.original')}.json"
    for theirs in json.loads(record.read_text())["callouts"] if record.exists() else ():
        left, top, right, bottom = theirs["box"]
        middle = (left + right) / 2, (top + bottom) / 2
        _, ends = min(
            found.values(), key=lambda f: (f[0].distance(middle), abs(f[0].centre[1] - middle[1]))
        )
        assert min(math.dist(end, theirs["leader"][0]) for end in ends) < 3


@pytest.mark.parametrize("name", ["fritzing-uno", "drawio-architecture", "inkscape092-mm-power"])
def test_a_published_figure_without_callouts_is_refused(name):
    with pytest.raises(InputError, match="No selected line"):
        taken(reference(f"real/figures/{name}.svg"))


ROUTES = "M340,60H200V90", "M340,170H160V120"
NAMES = '<text x="345" y="65">Cap</text><text x="345" y="175">Core</text>'


def paths(stem, *routes):
    return "".join(f'<path id="{stem}{k}" d="{d}"/>' for k, d in enumerate(routes))


@pytest.mark.parametrize(
    "casings, hidden",
    [
        (ROUTES, {"c0", "c1"}),
        (["".join(ROUTES)], {"c0"}),
        (["M342,60H200V92", "M250,170H160V130"], {"c0", "c1"}),
        (["".join(ROUTES) + "M160,220H240"], set()),
    ],
    ids=["each", "one path", "longer and shorter", "one path with artwork"],
)
def test_casings_in_a_group_of_their_own_go_with_their_leaders(casings, hidden):
    under = f'<g fill="none" stroke="#fff" stroke-width="3">{paths("c", *casings)}</g>'
    lines = f'<g fill="none" stroke="#000">{paths("l", *ROUTES)}</g>'
    data, remarks = taken(figure(PART, under, lines, NAMES))
    assert (points(data), replaced(data)) == ([(160, 120), (200, 90)], {"l0", "l1", *hidden})
    assert remarks.warnings == []


@pytest.mark.parametrize("selector", [ALL, "#t, #a"])
@pytest.mark.parametrize("turn, tip", [(0, (230, 100)), (20, (236, 66))])
@pytest.mark.parametrize(
    "outline",
    ["M0,0L9,-4V-1.3H100V1.3H9V4z", "M100,-1H8L12,-5L0,0L12,5L8,1H100z"],
    ids=["plain", "barbed"],
)
def test_a_filled_arrow_is_a_leader(outline, turn, tip, selector):
    place = f"translate(330,100) rotate({turn}) translate(-100)"
    arrow = f'<path id="a" transform="{place}" d="{outline}" fill="#c00" stroke="#fff" stroke-width=".4"/>'
    data, remarks = taken(figure(PART, arrow, '<text id="t" x="334" y="105">1</text>'), selector)
    assert (points(data), replaced(data), remarks.warnings) == ([tip], {"a"}, [])
    assert "#cc0000" in by_class(drawn(data), "bl-tip")[0].get("style")


@pytest.mark.parametrize(
    "shape",
    [
        "M330,100L321,96V99H230V101H321V104z",
        "M230,100L260,80V90H330V110H260V120z",
        "M230,96H240V99H330V101H240V104H230z",
        "M230,99.5H330V100.5H230z",
    ],
    ids=["an arrow at its text", "a block arrow", "a nail", "a pin"],
)
def test_other_thin_filled_shapes_are_artwork(shape):
    data, _ = taken(figure(PART, f'<path d="{shape}"/><text x="334" y="105">1</text>', BODY))
    assert replaced(data) == {"l"}


def test_an_outlined_line_is_a_leader_when_it_is_picked_out():
    bar = '<path id="b" d="M230,99.5H330V100.5H230z"/><text id="n" x="334" y="105">1</text>'
    assert points(taken(figure(PART, bar), "#b, #n")[0]) == [(230, 100)]


def numbered(number, y, end):
    box = f'<rect x="340" y="{y - 8}" width="16" height="16"/>'
    digit = f'<text x="348" y="{y + 5}" text-anchor="middle" fill="#fff">{number}</text>'
    return f'<path id="l{number}" d="M342,{y}H{end}" stroke="#000"/><g>{box}{digit}</g>'


def test_a_leader_to_a_word_is_taken_like_its_siblings_and_a_connector_is_not():
    button = '<rect x="180" y="140" width="40" height="18" fill="#222"/><text id="cue" x="189" y="153" font-size="10" fill="#fff">CUE</text>'
    connector = '<path d="M348,78V141" stroke="#000"/>'
    data, _ = taken(figure(PART, button, numbered(1, 70, 212), numbered(2, 149, 211), connector))
    assert (points(data), replaced(data)) == ([(211, 149), (212, 70)], {"l1", "l2"})
    assert by_id(data, "cue").get("class") is None


@pytest.mark.parametrize("marker, radius", [("", 0.5), ('marker-end="url(#m)"', 1.2)])
def test_a_line_ends_as_it_did(marker, radius):
    knob = '<marker id="m" overflow="visible"><circle r="2"/></marker>'
    data, _ = taken(figure(knob, PART, BODY.replace("stroke=", f"{marker} stroke=")))
    assert float(by_class(data, "bl-site")[0].get("r")) == pytest.approx(radius, rel=0.2)
