"""The question sheet has the answer key's leaders, equal blanks, and no answer."""

import base64
import io
import re

import numpy as np
import pytest
import resvg_py
from lxml import etree
from PIL import Image, PngImagePlugin

from boundary_labeling import Options, label
from boundary_labeling.worksheet.picture_notes import without_notes
from figures import act, by_class, site, svg

BODY = '<rect x="300" y="200" width="200" height="200" fill="#cde"/>'
PARTS = {"Knob": (310, 220), "Lens": (490, 230), "Shoulder strap": (490, 380), "Door": (310, 370)}
SITES = "".join(site(name.replace(" ", "_"), x, y, name) for name, (x, y) in PARTS.items())
ANSWERS = re.compile(rb"knob|lens|strap|door|knopf|xyzzy", re.IGNORECASE)


@pytest.fixture
def make(tmp_path):
    def key_and_sheet(data, **options):
        path = tmp_path / "sheet.svg"
        result = label(data, Options(estimate_text=True, worksheet=path, **options))
        assert result.svg == label(data, Options(estimate_text=True, **options)).svg
        return result.svg, result.worksheet, result.report.warnings

    return key_and_sheet


def paths(data, token):
    return [path.get("d") for path in by_class(data, token)]


def lengths(sheet):
    ends = (re.findall(r"(-?[\d.]+),", path) for path in paths(sheet, "bl-blank"))
    return [round(float(right) - float(left), 2) for left, right in ends]


def lettering(sheet):
    return sorted(text.text for text in etree.fromstring(sheet).iter("{*}text"))


@pytest.mark.parametrize(
    "options",
    [{}, {"box": True}, {"preset": "atlas"}, {"preset": "technical"}, {"preset": "screenshot"}, {"sides": "top"}],
)  # fmt: skip
def test_the_leaders_stay_and_the_blanks_are_equal(make, options):
    key, sheet, warnings = make(svg(BODY, SITES), **options)
    assert paths(sheet, "bl-leader") == paths(key, "bl-leader") and warnings == ()
    assert len(lengths(sheet)) == 4 and len(set(lengths(sheet))) == 1
    assert ANSWERS.findall(sheet) == []


def test_numbers_stay_and_get_a_list_of_blanks(make):
    _, sheet, _ = make(svg(BODY, SITES), labels="balloons", start="A")
    assert lettering(sheet) == list("AABBCCDD") and len(by_class(sheet, "bl-balloon")) == 4


def test_where_blanks_do_not_fit_the_leaders_get_numbers(make):
    frame = '<rect class="bl-frame" x="300" y="200" width="200" height="200" fill="none"/>'
    row = "".join(site(f"s{k}", 340 + 22 * k, 220, "Ab") for k in range(6))
    _, sheet, _ = make(svg(frame, row), sides="top", turn="never")
    assert lettering(sheet) == sorted("123456" * 2) and len(set(lengths(sheet))) == 1


def test_the_page_grows_to_hold_the_blanks(make):
    page = 'width="240" height="220" viewBox="280 190 240 220"'
    _, sheet, _ = make(svg(BODY, site("a", 310, 300, "Ab"), page=page), sides="left")
    (blank,) = paths(sheet, "bl-blank")
    assert float(etree.fromstring(sheet).get("viewBox").split()[0]) < float(blank[2:].split(",")[0])


def png_with_a_caption():
    notes, file = PngImagePlugin.PngInfo(), io.BytesIO()
    notes.add_text("Title", "Knob")
    Image.new("RGB", (4, 4), "teal").save(file, "PNG", pnginfo=notes)
    return file.getvalue()


def test_no_name_is_left_anywhere_and_the_artwork_looks_the_same(make):
    image = base64.b64encode(png_with_a_caption()).decode()
    artwork = f"""<title>Knob and lens</title><metadata><a xmlns="urn:x">Door</a></metadata><!-- Strap -->
    <sodipodi:namedview inkscape:current-layer="xyzzy"/>
    <style>/* Door */ .lens-glass, #xyzzy {{fill:url(#lens-shine);stroke:#abc}} .door {{fill:#f00}}</style>
    <defs><linearGradient id="lens-shine"><stop stop-color="#00f"/><stop offset="1"/></linearGradient>
    <circle id="knob-shape" r="15" fill="orange"/></defs>
    <g inkscape:label="Door" data-name="Door" aria-label="Door" onclick="door()">{BODY}<desc>Lens</desc>
    <a href="wiki/Knob"><use xlink:href="#knob-shape" x="340" y="260"/></a>
    <circle class="lens-glass" cx="400" cy="300" r="30"/><circle id="xyzzy" cx="450" cy="340" r="9"/>
    <image x="330" y="330" width="20" height="20" href="data:image/png;base64,{image}"/></g>
    <g style="display:none"><text>Lens</text></g><text x="9" y="9" visibility="hidden">Door</text>
    <text id="typed" x="400" y="390" font-size="12">Knopf</text>"""
    data = act(b"<!-- Knob -->" + svg(artwork, SITES), "texts", "typed")
    key, sheet, warnings = make(data)
    assert ANSWERS.findall(re.sub(rb"base64,[^\"]*", b"", sheet)) == [] and warnings == ()
    assert b"Knob" not in base64.b64decode(re.search(rb'base64,([^"]*)', sheet)[1])

    def middle(data):
        png = resvg_py.svg_to_bytes(svg_string=data.decode(), background="white")
        return np.asarray(Image.open(io.BytesIO(bytes(png))))[200:400, 300:500]

    assert np.array_equal(middle(key), middle(sheet))


def test_an_answer_in_the_artworks_own_lettering_is_named(make):
    _, _, (warning,) = make(svg(BODY, '<text x="380" y="300">LENS cap</text>', SITES))
    assert "gives away 'Lens'," in warning


@pytest.mark.parametrize("kind", ["JPEG", "WEBP"])
def test_a_photograph_loses_its_caption_and_keeps_its_pixels(kind):
    exif, file = Image.Exif(), io.BytesIO()
    exif.update({0x10E: "Knob", 0x112: 6})
    Image.linear_gradient("L").convert("RGB").save(file, kind, exif=exif, comment="Lens")
    clean = without_notes(file.getvalue())
    assert ANSWERS.search(file.getvalue()) and not ANSWERS.search(clean)
    assert Image.open(io.BytesIO(clean)).tobytes() == Image.open(file).tobytes()
    assert kind == "WEBP" or Image.open(io.BytesIO(clean)).getexif()[0x112] == 6
