"""What is seen of a figure: its ink, its paper and its lettering."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from boundary_labeling.read.artwork import View, see
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.measuring import TextMeasurer
from boundary_labeling.svg.tree import Drawing
from figures import port, site, svg

PAGE = 'width="300" height="200" viewBox="0 0 300 200"'
PART, ITS_BOX = '<rect x="110" y="70" width="80" height="60" fill="#68a"/>', (110, 70, 190, 130)
WHITE = (255, 255, 255)


def sights(*parts):
    drawing = Drawing(Document(svg(*parts, page=PAGE)))
    return see(
        drawing, [View(box, 12) for box in drawing.page.boxes], TextMeasurer(None, measures=False)
    )


def photograph(place, noise=3):
    """A light subject with a dark hole, on a dark backdrop that is shaded."""
    pixels = np.linspace(20, 70, 200)[:, None, None] + np.zeros((200, 300, 3))
    pixels += np.random.default_rng(0).uniform(-noise, noise, pixels.shape)
    pixels[70:130, 110:190] = 200
    pixels[90:110, 140:160] = 45
    Image.fromarray(pixels.astype(np.uint8)).save(file := io.BytesIO(), "PNG")
    return f'<image {place} href="data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"/>'


@pytest.mark.parametrize(
    "ground, paper",
    [
        ("", WHITE),
        ('<rect width="100%" height="100%" fill="#14161c"/>', (20, 22, 28)),
        ('<g transform="scale(2)"><path d="M0 0H150V100H0z" fill="#fdf6e3"/></g>', (253, 246, 227)),
        ('<rect width="300" height="200" fill-opacity="0"/>', WHITE),
        ('<rect x="1" y="1" width="298" height="198" fill="none" stroke="black"/>', WHITE),
        ('<sodipodi:namedview pagecolor="#203040"/>', (32, 48, 64)),
        ("<style>svg { background-color: black }</style>", (0, 0, 0)),
        (
            '<linearGradient id="g"><stop stop-color="#000"/><stop offset="1" stop-color="#0000fe"/></linearGradient><rect width="300" height="200" fill="url(#g)"/>',
            (0, 0, 127),
        ),
    ],
)
def test_what_fills_the_page_is_paper(ground, paper):
    (sight,) = sights(ground, PART)
    assert sight.extent == ITS_BOX and sight.paper == pytest.approx(paper, abs=2)
    assert sight.colors(np.array([(150, 100), (-9, 0)])).tolist() == [
        [102, 136, 170],
        [*sight.paper],
    ]


def test_a_disc_that_touches_the_edges_is_not_paper():
    (sight,) = sights('<ellipse cx="150" cy="100" rx="150" ry="100"/><path d="M0 0L300 200H0z"/>')
    assert sight.paper == WHITE and sight.ink.mean() > 0.8


@pytest.mark.parametrize(
    "cut, extent",
    [
        (f'<clipPath id="c">{PART}</clipPath><g clip-path="url(#c)">', ITS_BOX),
        (f'<mask id="m">{PART}</mask><g mask="url(#m)">', ITS_BOX),
        (
            '<clipPath id="c"><rect width="300" height="200"/></clipPath><g clip-path="url(#c)">',
            None,
        ),
    ],
)
def test_a_page_sized_shape_that_is_cut_down_is_artwork(cut, extent):
    assert sights(cut, '<rect width="300" height="200" fill="red"/></g>')[0].extent == extent


def test_marks_and_output_are_not_artwork():
    (sight,) = sights(
        PART,
        site("dot", 20, 20) + port("p", 30, 30),
        '<rect class="bl-frame" x="9" y="9" width="250" height="150" fill="none" stroke="red"/>',
        '<text class="bl-label" x="20" y="180">Label</text><g class="bl-output"><circle r="50"/></g>',
        '<rect class="bl-site" x="190" y="70" width="40" height="40"/>',
    )
    assert sight.extent == (110, 70, 230, 130) and sight.texts == []


def test_the_plain_surround_of_a_photograph_is_paper():
    (whole,) = sights(photograph('width="300" height="200"'))
    assert whole.extent == ITS_BOX and whole.ink.sum() == 80 * 60 and max(whole.paper) < 70
    (inset,) = sights(photograph('x="75" y="50" width="150" height="100"'))
    assert inset.extent == pytest.approx((130, 85, 170, 115), abs=1) and inset.paper == WHITE


@pytest.mark.parametrize(
    "image",
    [photograph('width="300" height="200"', 90), '<image width="300" height="200" href="a.jpg"/>'],
    ids=["busy", "linked"],
)
def test_a_photograph_with_no_surround_is_all_ink(image):
    assert sights(image)[0].ink.mean() > 0.9


def test_each_page_has_its_own_paper():
    pages = '<defs><view viewBox="0 0 300 200"/><view viewBox="310 0 300 200"/></defs>'
    second = f'<g transform="translate(310)"><rect width="300" height="200"/>{PART}</g>'
    found = [(sight.paper, sight.extent) for sight in sights(pages, PART, second)]
    assert found == [(WHITE, ITS_BOX), ((0, 0, 0), (420, 70, 500, 130))]


def letters(each):
    return "".join(each.format(x=50 + 8 * k) for k in range(4))


@pytest.mark.parametrize(
    "writing",
    [
        '<text x="50" y="60" font-size="12">Word</text>',
        '<g id="text_1">' + letters('<path d="M{x} 50h6v10h-6z"/>') + "</g>",
        '<path aria-label="Word" style="font-size:12px" d="M50 50h30v10H50z"/>',
        '<defs><path id="glyph0-1" d="M0 0h6v-10H0z"/></defs>'
        + letters('<use href="#glyph0-1" x="{x}" y="60"/>'),
        '<path d="M50 50h8v10h-8z"/><path d="M59 53h6v7h-6z"/><path d="M66 53h5v7h-5z"/><path d="M73 50h7v10h-7z"/>',
    ],
    ids=["text", "matplotlib", "inkscape", "cairo", "nameless"],
)
def test_lettering_is_found(writing):
    unseen = '<text x="200" y="180" opacity="0">Unseen</text>'
    (sight,) = sights(PART, writing, unseen)
    assert sight.texts == [pytest.approx((50, 50, 81, 61), abs=4)]


def test_a_row_of_pins_or_bars_is_no_lettering():
    pins = letters('<path d="M{x} 50h6v10h-6z"/>')
    bars = "".join(f'<path d="M{50 + 8 * k} 99h6v-{h}h-6z"/>' for k, h in enumerate((9, 7, 12, 8)))
    assert sights(pins, bars)[0].texts == []


def test_slanted_and_scattered_lines_are_boxed_closely():
    (sight,) = sights(
        '<text transform="translate(20 20) rotate(45)">A long and slanted line</text>',
        '<text x="200" y="20">Top<tspan x="200" y="190">Bottom</tspan></text>',
    )
    covered = [
        any(box.surrounds(p) for box in sight.texts) for p in ((70, 65), (110, 30), (210, 100))
    ]
    assert covered == [True, False, False]


def test_a_photograph_that_fills_the_page_does_not_tint_the_paper():
    pixels = np.random.default_rng(0).integers(0, 200, (10, 15, 3), np.uint8).repeat(20, 0)
    pixels[:40, :2] = 254, 248, 246
    Image.fromarray(pixels.repeat(20, 1)).save(file := io.BytesIO(), "PNG")
    data = base64.b64encode(file.getvalue()).decode()
    (sight,) = sights(f'<image width="300" height="200" href="data:image/png;base64,{data}"/>')
    assert sight.paper == WHITE


def test_a_lone_photograph_is_seen_without_a_renderer_as_it_is_with_one(monkeypatch):
    image = photograph('x="20" y="10" width="270" height="150"')
    (rendered,) = sights(image, '<path d="M0 0"/>')
    monkeypatch.setattr("boundary_labeling.svg.render.find_resvg", lambda: None)
    (pasted,) = sights(image, '<rect width="9" height="9" fill="none"/>')
    assert pasted.extent == pytest.approx(rendered.extent, abs=1)
    assert abs(pasted.pixels - rendered.pixels.astype(int)).mean() < 2
    assert sights(f'<g opacity=".5">{image}</g>') == [None]


def test_a_link_that_is_not_followed_is_named():
    drawing = Drawing(Document(svg('<image id="i" width="9" height="9" href="a/b.jpg"/>')))
    measurer = TextMeasurer(None)
    (sight,) = see(drawing, [View(drawing.page.box, 12)], measurer)
    (warning,) = measurer.warnings
    assert "'b.jpg' (i)" in warning and "--links" in warning and sight.unseen == [(0, 0, 9, 9)]


XHTML = 'xmlns="http://www.w3.org/1999/xhtml"'
FLEX = "display:flex;align-items:unsafe center;justify-content:unsafe center;height:1px"


@pytest.mark.parametrize(
    "html",
    [
        f'<foreignObject x="30" y="33" width="40" height="14"><div {XHTML}>Queue</div></foreignObject>',
        f'<foreignObject width="100%" height="100%"><div {XHTML} style="{FLEX};width:80px;'
        'padding-top:40px;margin-left:10px"><div style="font-size: 12px">Queue</div></div>'
        "</foreignObject>",
    ],
    ids=["mermaid", "draw.io"],
)
def test_html_text_is_lettering_and_ink(html):
    (sight,) = sights(
        PART, html, f'<foreignObject width="9" height="9"><p {XHTML}/></foreignObject>'
    )
    assert sight.texts == [pytest.approx((30, 33, 70, 47), abs=1.5)]
    assert sight.extent == pytest.approx((30, 33, 190, 130), abs=1.5)


@pytest.mark.parametrize(
    "shape, overflows",
    [
        ('<rect x="200" y="50" width="104" height="9"/>', False),
        ('<rect x="200" y="50" width="110" height="9"/>', True),
        ('<rect x="-50" y="-50" width="400" height="300" fill="#fdf6e3"/>', False),
    ],
    ids=["to the edge", "beyond it", "large paper"],
)
def test_a_sight_tells_whether_the_artwork_runs_off_it(shape, overflows):
    (sight,) = sights(shape, PART)
    assert sight.overflows == overflows and sight.grid.box == (0, 0, 300, 200)


@pytest.mark.parametrize("limit", ["itself", "another shape", None])
def test_a_tinted_panel_is_paper_where_labels_must_stay_within_it(limit):
    place = 'x="40" y="30" width="220" height="140"'
    mark = 'class="bl-within"' * (limit == "itself")
    guide = f'<rect class="bl-within" {place} fill="none"/>' * (limit == "another shape")
    (sight,) = sights(f'<rect {mark} {place} fill="#dde5f0"/>', guide, PART)
    assert sight.extent == (ITS_BOX if limit else (40, 30, 260, 170)) and sight.paper == WHITE


@pytest.mark.parametrize(
    "corner, paper", [((40, 40, 48, 255), (40, 40, 48)), ((0, 0, 0, 0), WHITE)], ids=str
)
def test_a_margin_has_the_pictures_colour_only_if_its_whole_border_has(corner, paper):
    window = Image.new("RGBA", (300, 200), (40, 40, 48, 255))
    window.paste("#ccc", ITS_BOX)
    window.paste(corner, (0, 0, 5, 5))
    window.save(file := io.BytesIO(), "PNG")
    data = base64.b64encode(file.getvalue()).decode()
    (sight,) = sights(f'<image width="300" height="200" href="data:image/png;base64,{data}"/>')
    assert sight.paper == paper and sight.ink[100, 1] == (paper == WHITE)
