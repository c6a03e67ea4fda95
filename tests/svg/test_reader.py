"""The SVG reader, on a small drawing for each kind of construct."""

import codecs
import gzip
import random
import subprocess

import numpy as np
import pytest
import shapely

from boundary_labeling import Options, label
from boundary_labeling.svg import stroke, text
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.measuring import TextMeasurer
from boundary_labeling.svg.paint import Painter
from boundary_labeling.svg.plane import Box
from boundary_labeling.svg.tree import Drawing
from figures import FRAME, THREE, by_id, leaders, port, run, site, svg, texts

SQUARE = '<rect id="q" width="10" height="10"/>'
ARROW = '<marker id="m" orient="auto" overflow="visible"><path d="M0-2L5 0L0 2z"/></marker>'
TWO_PIXELS = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAADklEQVR42mNk+M/wHwQBEPgD/U6VwW8AAAAASUVORK5CYII="
#: The painted box of the object "it".
BOXES = {
    "nested transforms": (
        '<g transform="translate(100,50)"><g transform="scale(2)"><rect id="it" x="1" y="2" width="3" height="4"/></g></g>',
        (102, 54, 108, 62),
    ),
    "rotation about a point": (
        '<rect id="it" width="20" height="10" transform="rotate(90 20 10)"/>',
        (20, -10, 30, 10),
    ),
    "mirror and skew": (
        '<rect id="it" width="10" height="10" transform="scale(-1,1)skewX(45)"/>',
        (-20, 0, 0, 10),
    ),
    "units": ('<rect id="it" x="1in" y="25.4mm" width="72pt" height="6pc"/>', (96, 96, 192, 192)),
    "percent": ('<rect id="it" x="10%" y="50%" width="25%" height="10%"/>', (80, 300, 280, 360)),
    "em": (
        '<g font-size="10"><circle id="it" cx="3em" cy="3em" r="1em" font-size="200%"/></g>',
        (40, 40, 80, 80),
    ),
    "nested svg": (
        '<svg x="100" y="100" width="200" height="100" viewBox="10 10 10 10"><rect id="it" x="10" y="10" width="50%" height="10"/></svg>',
        (150, 100, 200, 200),
    ),
    "clone": (
        f'<defs>{SQUARE}</defs><use id="it" href="#q" x="5" y="6" transform="scale(2)"/>',
        (10, 12, 30, 32),
    ),
    "clone of a clone": (
        f'<defs>{SQUARE}<use id="u" xlink:href="#q" x="5"/></defs><use id="it" xlink:href="#u" y="7" stroke="red" stroke-width="2"/>',
        (4, 6, 16, 18),
    ),
    "symbol": (
        f'<symbol id="s" viewBox="0 0 10 10">{SQUARE}</symbol><use id="it" href="#s" x="20" width="50" height="50"/>',
        (20, 0, 70, 50),
    ),
    "style sheet": (
        '<style>/* } */ rect{stroke:red;stroke-width:2} g > .a{stroke-width:6} .a{stroke-width:4}</style><g><rect id="it" class="b a" stroke-width="20" width="10" height="10"/></g>',
        (-3, -3, 13, 13),
    ),
    "important": (
        '<style>.a{stroke-width:6 !important}</style><rect id="it" class="a" style="stroke:red;stroke-width:2" width="10" height="10"/>',
        (-3, -3, 13, 13),
    ),
    "hidden members": (
        f'<style>.off{{display:none}}</style><g id="it">{SQUARE}<rect class="off" width="99" height="99"/></g>',
        (0, 0, 10, 10),
    ),
    "switch": (
        f'<switch id="it"><rect systemLanguage="xx" width="99" height="99"/>{SQUARE}<rect width="50" height="50"/></switch>',
        (0, 0, 10, 10),
    ),
    "clip": (
        '<clipPath id="c"><rect x="5" y="5" width="10" height="90"/></clipPath><g id="it" clip-path="url(#c)" transform="translate(10)"><rect width="50" height="50"/></g>',
        (15, 5, 25, 50),
    ),
    "clip by box": (
        '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height=".5"/></clipPath><rect id="it" clip-path="url(#c)" x="10" y="10" width="40" height="20"/>',
        (10, 10, 30, 20),
    ),
    "packed arc flags": ('<path id="it" d="M10 20a10 10 0 0120 0"/>', (10, 10, 30, 20)),
    "large arc": ('<path id="it" d="M20 10A10 10 0 1 0 30 20"/>', (10, 10, 30, 30)),
    "arc too small for its ends": ('<path id="it" d="M0 0A2 1 90 0 0 0 40"/>', (-10, 0, 0, 40)),
    "smooth cubics": ('<path id="it" d="M0,0c0,40 20,40 20,0s20-40 20,0"/>', (0, -30, 40, 30)),
    "smooth quadratics": ('<path id="it" d="M0 0q10 20 20 0t20 0"/>', (0, -10, 40, 10)),
    "terse numbers": ('<path id="it" d="m.5.5 1e1-.5v2.5.5H1zl1 9 1-9"/>', (0.5, 0, 10.5, 9.5)),
    "butt cap": ('<line id="it" x2="20" stroke="red" stroke-width="4"/>', (0, -2, 20, 2)),
    "square cap": (
        '<line id="it" x2="20" stroke="red" stroke-width="4" stroke-linecap="square"/>',
        (-2, -2, 22, 2),
    ),
    "miter": (
        '<polyline id="it" points="0,0 40,30 0,60" fill="none" stroke="red" stroke-width="6"/>',
        (-1.8, -2.4, 45, 62.4),
    ),
    "marker": (
        f'{ARROW}<path id="it" d="M10 0V50" stroke="red" stroke-width="2" marker-end="url(#m)"/>',
        (6, 0, 14, 60),
    ),
    "symbol that overflows": (
        '<symbol id="s"><rect x="-12" y="-20" width="24" height="40"/></symbol><use id="it" href="#s" x="100" y="110"/>',
        (88, 90, 112, 130),
    ),
    "transforms in CSS": (
        '<style>g{transform:scale(2)}</style><g transform="translate(5px,5px)"><rect id="it" width="10" height="10" transform="scale(3)" style="transform:translate(30px,40px);transform-origin:center"/></g>',
        (0, 0, 30, 30),
    ),
    "unknown values": (
        '<g stroke="red" stroke-width="4"><rect id="it" width="10" height="10" stroke-width="NaN" style="stroke:var(--ink);stroke-width:calc(1px + 7px);display:sideways"/></g>',
        (-2, -2, 12, 12),
    ),
    "a known value before an unknown one": (
        '<rect id="it" width="10" height="10" stroke="red" style="stroke-width:6;stroke-width:thick"/>',
        (-3, -3, 13, 13),
    ),
    "non-scaling stroke": (
        '<path id="it" transform="scale(20,1)" d="M4.5 92H6" stroke="red" stroke-width="20" vector-effect="non-scaling-stroke"/>',
        (90, 82, 120, 102),
    ),
    "em of no font size": ('<rect id="it" width="1em" height="2em"/>', (0, 0, 12, 24)),
    "image of no size": (f'<image id="it" x="5" y="5" href="{TWO_PIXELS}"/>', (5, 5, 7, 6)),
    "no opacity": (
        f'<g id="it">{SQUARE}<g opacity="0"><image width="99" height="99"/></g><text y="50" fill-opacity="0%">Unseen</text><rect width="50" height="50" fill="#0000" stroke="red" stroke-opacity="0"/></g>',
        (0, 0, 10, 10),
    ),
    "image": ('<image id="it" x="5" y="5" width="30" height="20"/>', (5, 5, 35, 25)),
}


def node_of(data, name="it"):
    drawing = Drawing(Document(data))
    return drawing.node(drawing.document.ids[name])


@pytest.mark.parametrize("case", BOXES)
def test_painted_box(case):
    body, expected = BOXES[case]
    assert Painter(text.estimated_box, 1e-3).box(node_of(svg(body))) == pytest.approx(
        expected, abs=0.02
    )


def boxes_of_it(inkscape, folder, drawings):
    """Inkscape's box of the object "it" in each drawing, from one run."""
    for number, data in enumerate(drawings):
        (folder / f"{number}.svg").write_bytes(data)
    actions = "".join(f"file-open:{k}.svg;query-all;file-close;" for k in range(len(drawings)))
    done = subprocess.run([inkscape, f"--actions={actions}"], cwd=folder, capture_output=True)
    rows = [line.split(b",")[1:] for line in done.stdout.splitlines() if line.startswith(b"it,")]
    assert len(rows) == len(drawings)
    return [Box.sized(*map(float, row)) for row in rows]


def test_inkscape_agrees_with_those_boxes(inkscape, tmp_path):
    # Here Inkscape 1.2 departs from the standard, or has no box to give. It needs xlink: too.
    cases = sorted(BOXES.keys() - {"em", "image", "switch", "clip by box", "no opacity"})
    drawings = [svg(BOXES[case][0].replace(" href", " xlink:href")) for case in cases]
    for case, box in zip(cases, boxes_of_it(inkscape, tmp_path, drawings)):
        assert box == pytest.approx(BOXES[case][1], abs=0.1), case


LONG = "Words that have to be wrapped, into several lines"
TEXTS = {
    "anchored": '<text id="it" x="300" y="100" text-anchor="end" font-size="20" font-weight="bold">Wämmer jig</text>',
    "spans": '<text id="it" x="50" y="100" font-size="12"><tspan x="50">One</tspan><tspan x="50" dy="2em" font-size="20">Two</tspan> more</text>',
    "rotated": '<text id="it" transform="translate(99 99) rotate(90)" style="font: italic 15px/2 serif">Turned</text>',
    "stroked": '<text id="it" x="9" y="99" font-size="30" stroke="red" stroke-width="4" stroke-linejoin="round">Hollow</text>',
    "stretched": '<text id="it" x="9" y="99" font-size="10" textLength="200" lengthAdjust="spacingAndGlyphs">Wide</text>',
    "inline size": f'<text id="it" x="50" y="50" style="font-size:14px;inline-size:120px">{LONG}</text>',
    "shape inside": f'<defs><rect id="r" x="50" y="50" width="120" height="300"/></defs><text id="it" style="font-size:14px;white-space:pre;shape-inside:url(#r)">{LONG}</text>',
    "flowed": f'<flowRoot id="it" font-size="14"><flowRegion><rect x="50" y="50" width="120" height="300"/></flowRegion><flowPara>{LONG}</flowPara></flowRoot>',
    "padded": f'<defs><rect id="r" x="50" y="50" width="170" height="300"/></defs><text id="it" style="font-size:14px;white-space:pre;shape-inside:url(#r);shape-padding:25">{LONG}</text>',
    "unsized": '<text id="it" x="50" y="50">Twelve <tspan font-size="x-large">and larger</tspan></text>',
    "comment": '<text id="it" x="20" y="99" font-size="16">A<!-- c --> long<?p i?> caption</text>',
    "hidden span": '<text id="it" x="20" y="99" font-size="16">a<tspan display="none">bb</tspan> tail text</text>',
    "subscript": '<text id="it" x="200" y="99" font-size="20" text-anchor="end">CO<tspan dy="6" font-size="14">2</tspan><tspan dy="-6"> inlet</tspan></text>',
    "unknown values": '<text id="it" x="20" y="99" font-size="20" style="font-size:var(--s);inline-size:max-content">Caption</text>',
    "on a path": '<defs><path id="p" d="M50 200Q150 50 250 200"/></defs><text id="it" font-size="14"><textPath xlink:href="#p">Along a curve</textPath></text>',
}


def test_text_is_measured_as_inkscape_does_and_estimated_larger(inkscape, tmp_path):
    drawings = [svg(body) for body in TEXTS.values()]
    nodes, measurer = list(map(node_of, drawings)), TextMeasurer(inkscape)
    measurer.prepare(nodes)
    for case, node, box in zip(TEXTS, nodes, boxes_of_it(inkscape, tmp_path, drawings)):
        assert Painter(measurer, 0.01).box(node) == pytest.approx(box, abs=0.5), case
        assert text.estimated_box(node).covers(measurer.measured(node)), case


@pytest.mark.parametrize(
    "page, box, px",
    [
        ('width="210mm" height="297mm" viewBox="0 0 210 297"', (0, 0, 210, 297), 25.4 / 96),
        ('width="2in" height="72pt"', (0, 0, 192, 96), 1),
        ('viewBox="-50 20 100 40"', (-50, 20, 50, 60), 1),
        ('width="100%" height="100%" viewBox="0 0 30 20"', (0, 0, 30, 20), 1),
        ('width="300" viewBox="0 0 30 20"', (0, 0, 30, 20), 0.1),
        ('width="200" height="100" viewBox="0 0 10 10"', (-5, 0, 15, 10), 0.1),
    ],
)
def test_page(page, box, px):
    found = Drawing(Document(svg(page=page))).page
    assert (*found.box, found.px) == pytest.approx((*box, px))


def reaches_straight(obstacle, x=300):
    data = svg(FRAME, obstacle, site("a", x, 300, ""), port("p", 200, 300))
    return label(data, Options(leaders="po", gap=0)).report.status == "optimal"


@pytest.mark.parametrize(
    "obstacle, clear",
    [
        ('<rect class="bl-obstacle" x="220" y="303" width="20" height="9"/>', True),
        (
            '<rect class="bl-obstacle" x="220" y="303" width="20" height="9" stroke="red" stroke-width="8"/>',
            False,
        ),
        (
            '<rect class="bl-obstacle" x="220" y="290" width="20" height="20" display="none"/>',
            False,
        ),
        ('<rect class="bl-obstacle" x="220" y="290" width="20" height="20" fill="none"/>', False),
        ('<rect class="bl-obstacle" x="220" y="290" width="20" height="20" opacity="0"/>', False),
        (
            '<g class="bl-obstacle"><path d="M220 200v200" stroke="red" stroke-opacity="0"/><circle cx="400" cy="200" r="9"/></g>',
            True,
        ),
        ('<circle class="bl-obstacle" cx="300" cy="300" r="40"/>', True),
        ('<circle class="bl-obstacle" cx="300" cy="300" r="40" fill="none" stroke="red"/>', False),
        ('<path class="bl-obstacle" d="M250 250h99v99h-99zM270 270h60v60h-60z"/>', True),
        (
            '<path class="bl-obstacle" d="M250 250h99v99h-99zM270 270h60v60h-60z" fill-rule="evenodd"/>',
            False,
        ),
        ('<path class="bl-obstacle" d="M220 250H350V350H220" fill="none" stroke="red"/>', True),
        ('<text class="bl-obstacle" x="220" y="305" font-size="16">HH</text>', False),
        (
            '<clipPath id="c"><path d="M210 200h140v200H210v-40h100V240H210z"/></clipPath><image class="bl-obstacle" clip-path="url(#c)" x="210" y="200" width="50" height="200"/>',
            True,
        ),
        (
            '<svg x="220" y="250" width="20" height="20"><rect class="bl-obstacle" width="20" height="99"/></svg>',
            True,
        ),
        ('<defs><rect class="bl-obstacle" x="220" y="290" width="20" height="20"/></defs>', True),
        (
            '<g inkscape:groupmode="layer" inkscape:label="obstacles"><circle cx="300" cy="300" r="9"/><circle cx="250" cy="300" r="9"/></g>',
            False,
        ),
    ],
)
def test_an_obstacle_is_its_painted_area(obstacle, clear):
    assert reaches_straight(obstacle) == clear


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_a_round_stroke_is_shapelys_buffer(seed, closed):
    rng = np.random.default_rng(seed)
    points, radius = rng.uniform(0, 50, (6, 2)), rng.uniform(0.5, 12)
    rings = stroke.outline(points, closed, radius, "round", "round", 4)
    line = (shapely.LinearRing if closed else shapely.LineString)(points)
    for probe in rng.uniform(-15, 65, (150, 2)):
        rays = [(ring - probe) @ (1, 1j) for ring in rings]
        winding = round(sum(np.angle(np.roll(z, -1) / z).sum() for z in rays) / 2 / np.pi)
        distance = line.distance(shapely.Point(probe)) / radius
        assert 1 <= distance <= 1.025 or (winding != 0) == (distance < 1)


def test_which_objects_are_sites():
    body = (
        '<style>.off{visibility:hidden}</style><defs><circle id="dot" r="2"/></defs>'
        '<g class="bl-site"><use id="a" href="#dot" x="300" y="150"/><rect id="b" x="298" y="198" width="4" height="4"/>'
        '<g id="cross"><path d="M295 250h10"/><path d="M300 245v10"/></g><text x="300" y="300">Caption</text>'
        '<circle class="off" cx="300" cy="350" r="2"/><g display="none"><circle cx="300" cy="400" r="2"/></g></g>'
    )
    starts = {name: points[0] for name, points in leaders(run(svg(FRAME, body))).items()}
    assert starts == {"a": (300, 150), "b": (300, 200), "cross": (300, 250)}


@pytest.mark.parametrize("flaw", ['dy="NaN"', 'x="left"', 'style="inline-size:max-content"'])
def test_a_flawed_caption_stops_nothing(inkscape, flaw):
    assert (
        len(leaders(run(svg(THREE, f'<text y="20" {flaw}>Caption</text>'), estimate_text=False)))
        == 3
    )


def test_boxes_found_together_are_those_found_one_by_one():
    drawing = Drawing(
        Document(
            svg(
                '<clipPath id="c"><rect width="25" height="99"/></clipPath><path d="M0 0L"/><path/>',
                '<path d="M0 0C90 -40 -40 70 50 50Q0 90 9 9" stroke="red" stroke-width="4"/>',
                '<circle cx="20" cy="30" r="12" clip-path="url(#c)" transform="rotate(20)"/>',
                '<rect x="40" width="9" height="9" clip-path="url(#c)"/><line x2="5" y2="7"/>',
            )
        )
    )
    painter, leaves = (
        Painter(text.estimated_box, 0.1),
        list(drawing.node(drawing.document.root).leaves()),
    )
    together = painter.rough_boxes(leaves)
    assert list(together) == [leaves[2], leaves[3], leaves[5]]
    for leaf, box in together.items():
        assert box == pytest.approx(painter.rough_box(leaf, None))


def test_a_run_warns_when_inkscape_fails(monkeypatch):
    monkeypatch.setenv("INKSCAPE_COMMAND", "false")
    report = label(svg(FRAME, THREE), Options()).report
    assert report.labelled == 3 and "Measuring with Inkscape" in " ".join(report.warnings)


def test_selectors_mark_a_file_that_has_no_marks():
    body = '<g id="axes"><path d="M200 100H600V500H200z" fill="none"/></g><g id="data"><circle cx="300" cy="200" r="2"/></g><rect x="220" y="190" width="9" height="20"/><ellipse cx="200" cy="300" rx="1" ry="1"/>'
    done = run(
        svg(body),
        frame="#axes > path",
        sites="#data circle",
        obstacles="svg > rect",
        ports="ellipse",
    )
    assert list(leaders(done).values()) == [[(300, 200), (300, 300), (200, 300)]]


PLAIN = svg(FRAME, site("a", 300, 300, "Größe")).decode()
ENTITIES = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns "http://www.w3.org/2000/svg">]>'


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + PLAIN.encode(),
        ('<?xml version="1.0" encoding="UTF-16"?>' + PLAIN).encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>\r\n' + PLAIN).encode("latin-1"),
        ('\n<?xml version="1.0" encoding="utf-16"?>' + PLAIN).encode(),
        gzip.compress(PLAIN.encode(), mtime=0),
        (ENTITIES + PLAIN.replace('xmlns="http://www.w3.org/2000/svg"', 'xmlns="&ns;"')).encode(),
        PLAIN.replace('xmlns="http://www.w3.org/2000/svg"', "").encode(),
    ],
    ids=[
        "bom",
        "utf-16",
        "no bom",
        "latin-1",
        "wrong declaration",
        "svgz",
        "entities",
        "no namespace",
    ],
)
def test_encodings(data):
    assert texts(run(data)) == {"a": "Größe"}


def test_what_is_not_ours_keeps_its_text():
    parts = [
        b"<!-- a note -->",
        b'<metadata><x:y xmlns:x="urn:x" k="v">meta</x:y></metadata>',
        b"<style><![CDATA[a > b {}]]></style>",
        b'<path id="odd" d="m 1.23456789012,2 1e-3,.5" transform="rotate( 30.000 )" style="fill : RED ;"/>',
    ]
    done = run(
        b"<?keep this?><!-- first -->" + svg(*(part.decode() for part in parts), FRAME, THREE)
    )
    assert all(
        part in done
        for part in [
            *parts,
            b"<?keep this?>",
            b"<!-- first -->",
            b'<circle id="valve" class="bl-site" cx="260" cy="200" r="2"',
        ]
    )


def test_sites_that_share_an_id_are_told_apart():
    rng = random.Random(0)
    done = run(svg(FRAME, *(site("same", 300, 150 + 50 * k, f"{rng.random()}") for k in range(3))))
    assert len(leaders(done)) == 3 and by_id(done, "same") is not None
