"""Photographs and screenshots in, and PNG and PDF out."""

import base64
import io
import os
import shutil
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from boundary_labeling import limits
from boundary_labeling.cli import main
from boundary_labeling.pictures import export
from boundary_labeling.svg import programs, render
from figures import FRAME, THREE, by_id, leaders, svg, texts, view_box

TABLE = "x,y,label\n40,30,Roof\n150,90,Door\n"
COLORS = [(200, 30, 30), (30, 160, 30), (30, 30, 200), (220, 200, 40)]


def picture(format="PNG", orientation=1):
    """240 by 160 pixels, with a colour in each quarter, so that any turn or flip shows."""
    quarters = np.array(COLORS, np.uint8).reshape(2, 2, 3)
    exif = Image.Exif()
    exif[0x0112] = orientation
    file = io.BytesIO()
    Image.fromarray(quarters.repeat(80, 0).repeat(120, 1)).save(file, format, exif=exif)
    return file.getvalue()


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(TABLE)
    (tmp_path / "a.png").write_bytes(picture())
    (tmp_path / "d.svg").write_bytes(svg(FRAME, THREE))
    return tmp_path


def without_inkscape(monkeypatch):
    monkeypatch.setattr(programs, "find_inkscape", lambda: None)


@pytest.fixture(params=["inkscape", "resvg"])
def renderer(request, monkeypatch):
    if request.param == "inkscape":
        request.getfixturevalue("inkscape")
    else:
        without_inkscape(monkeypatch)


def run(line):
    return main(["run", *line.split(), "--jobs", "1"])


def made(folder):
    return sorted(set(os.listdir(folder)) - {"a.csv", "a.png", "d.svg"})


def picture_in(png, drawing):
    """The pixels of an exported PNG where the drawing holds its picture."""
    left, top = (-int(np.floor(side)) for side in view_box(drawing)[:2])
    return np.asarray(Image.open(png).convert("RGB"), int)[top:, left:]


@pytest.mark.parametrize("name, format", [("p.png", "PNG"), ("p.JPG", "JPEG"), ("p.webp", "WEBP")])
def test_a_picture_is_embedded_unchanged_and_labelled(here, renderer, name, format, capsys):
    (here / name).write_bytes(data := picture(format))
    assert run(f"{name} --points a.csv") == 0
    assert "warning" not in capsys.readouterr().err
    done = (here / "p.labelled.svg").read_bytes()
    link = by_id(done, "picture").get("{http://www.w3.org/1999/xlink}href")
    assert link == f"data:image/{format.lower()};base64,{base64.b64encode(data).decode()}"
    assert sorted(route[0] for route in leaders(done).values()) == [(40, 30), (150, 90)]
    assert run("p.labelled.svg -o again.svg") == main(["check", "again.svg"]) == 0
    assert (here / "again.svg").read_bytes() == done


@pytest.mark.parametrize(
    "format, orientation",
    [*(("PNG", n) for n in range(2, 9)), ("JPEG", 6), ("JPEG", 2), ("WEBP", 8)],
)
def test_a_picture_is_turned_as_exif_says(here, renderer, format, orientation):
    (here / "p").write_bytes(data := picture(format, orientation))
    assert run("p --points a.csv -o o.svg") == run("o.svg -o o.png") == 0
    upright = np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(data))), int)
    rows, columns, _ = upright.shape
    shown = picture_in("o.png", (here / "o.svg").read_bytes())[:rows, :columns]
    assert (np.abs(shown - upright).max(axis=2) < 30).mean() > 0.9


def test_a_screenshot_keeps_its_pixels_in_a_png(here, renderer):
    stripes = np.tile(np.array([[90, 160]], np.uint8), (160, 120))
    Image.fromarray(stripes).save("s.png")
    assert run("s.png --points a.csv -o s.svg") == run("s.svg -o o.png") == 0
    shown = picture_in("o.png", (here / "s.svg").read_bytes())[:160, :240, 0]
    assert (shown == stripes).mean() > 0.9


def with_size(png, width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


@pytest.mark.parametrize(
    "data, words",
    [
        (picture()[:-40], "damaged"),
        (picture()[:20], "damaged"),
        (picture()[:-60] + b"\0" + picture()[-59:-30] + b"\1" + picture()[-29:], "damaged"),
        (picture("JPEG")[:-300], "damaged"),
        (picture("JPEG")[:50], "damaged"),
        (picture("WEBP")[:100], "damaged"),
        (with_size(picture(), 0, 160), "damaged"),
        (with_size(picture(), 60_000, 60_000), "60,000 by 60,000): the limit is 100,000,000"),
        (picture("TIFF"), "This is a TIFF file. Convert it"),
    ],
    ids=lambda value: value[:7] if isinstance(value, str) else "",
)
def test_a_bad_picture_is_refused_and_nothing_is_written(here, capsys, data, words):
    (here / "a.png").write_bytes(data)
    assert run("a.png --points a.csv") == 1
    assert words in capsys.readouterr().err and made(here) == []


def test_a_picture_with_too_many_bytes_is_refused(monkeypatch, capsys):
    monkeypatch.setattr(limits, "PICTURE_BYTES", 100)
    assert run("a.png --points a.csv") == 1 and "too many bytes" in capsys.readouterr().err


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "I;16", "CMYK"])
def test_every_kind_of_pixel_is_seen_as_its_grey(mode):
    from boundary_labeling.pictures.bitmaps import pixels

    grey = 255 if mode == "1" else 102
    source = Image.new("L", (8, 8), grey).convert(mode)
    source = Image.new(mode, (8, 8), grey * 257) if mode == "I;16" else source
    source.save(file := io.BytesIO(), "JPEG" if mode == "CMYK" else "PNG")
    assert np.abs(pixels(file.getvalue(), 2, 2) - np.array([grey, grey, grey, 255])).max() <= 2


@pytest.mark.parametrize(
    "line, words",
    [
        ("a.png", "needs a table"),
        ("a.png --points a.csv --in-place", "would overwrite"),
        ("a.png --points a.csv -o a.png", "would overwrite"),
        ("a.png --points a.csv -o . --format png", "would overwrite"),
        ("d.svg --points {stem}.csv", "d.csv cannot be read"),
    ],
)
def test_a_picture_is_never_overwritten_and_needs_its_table(here, capsys, line, words):
    assert run(line) == 1 and words in capsys.readouterr().err
    assert made(here) == [] and (here / "a.png").read_bytes() == picture()


def test_each_picture_of_a_pattern_has_its_own_table(here):
    for name, label in (("shots/x", "Save"), ("shots/deep/y", "Open")):
        (here / name).parent.mkdir()
        (here / f"{name}.png").write_bytes(picture())
        (here / f"{name}.csv").write_text(f"x,y,label\n40,30,{label}\n")
    assert run("shots/**/*.png --points {stem}.csv -o out") == 0
    said = [texts((here / "out" / name).read_bytes()) for name in ("x.svg", "deep/y.svg")]
    assert [list(labels.values()) for labels in said] == [["Save"], ["Open"]]
    # The second and third run find the first one's result among their inputs.
    for inputs in ("shots/*.png", "shots/*.png", "shots/x.labelled.png shots/x.png"):
        assert run(f"{inputs} --points {{stem}}.csv --format png") == 0
    assert made(here / "shots") == ["deep", "x.csv", "x.labelled.png", "x.png"]


def test_a_png_has_its_width_and_the_papers_colour(here, renderer):
    view = '<sodipodi:namedview pagecolor="#102030"/>'
    (here / "d.svg").write_bytes(svg(view, FRAME, THREE))
    assert run("d.svg -o out.png --width 400") == 0
    shown = Image.open("out.png")
    assert (shown.format, shown.size) == ("PNG", (400, 300))
    assert shown.convert("RGBA").getpixel((0, 0)) == (16, 32, 48, 255)
    assert np.asarray(shown.convert("L")).max() > 150


def test_right_to_left_text_runs_leftwards_from_its_anchor(renderer):
    """The line starts with a wide letter, so that is at the right, and the dots are at the left."""
    line = '<tspan x="400" y="300">\u25a0 \u05d0 ....</tspan>'
    drawing = svg(f'<text style="font-size:60px;direction:rtl">{line}</text>')
    shown = Image.open(io.BytesIO(export.export(drawing, "png")[0]))
    ink = (np.asarray(shown.convert("L")) < 128).sum(axis=0)
    left, right = np.flatnonzero(ink)[[0, -1]]
    assert 380 < right <= 400 and ink[right - 10] > 20 and ink[left : left + 30].max() < 12


@pytest.fixture(params=["inkscape", "rsvg-convert"])
def pdf_maker(request, monkeypatch):
    for program in (request.param, "pdftotext"):
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {program}")
    if request.param != "inkscape":
        without_inkscape(monkeypatch)


def read_pdf(program, *arguments):
    return subprocess.check_output([program, *arguments], text=True)


def test_a_pdf_has_live_text_and_the_size_of_the_page(here, pdf_maker):
    page = 'width="200mm" height="150mm" viewBox="0 0 800 600"'
    (here / "d.svg").write_bytes(svg(FRAME, THREE, page=page))
    assert run("d.svg --format pdf") == run("d.svg -o wide.pdf --width 400") == 0
    assert sorted(read_pdf("pdftotext", "d.labelled.pdf", "-").split()) == ["Pump", "Tank", "Valve"]
    for name, points in (("d.labelled.pdf", (566.9, 425.2)), ("wide.pdf", (300, 225))):
        size = read_pdf("pdfinfo", name).split("Page size:")[1].split()
        assert (float(size[0]), float(size[2])) == pytest.approx(points, abs=1)


def test_each_page_becomes_a_page_of_the_pdf(here, pdf_maker):
    pages = "".join(f'<inkscape:page x="{x}" y="0" width="800" height="600"/>' for x in (0, 900))
    words = '<text x="-50" y="50">First</text><text x="900" y="50">Second</text>'
    page = 'width="800" height="600" viewBox="-100 0 800 600"'
    drawing = svg(f"<sodipodi:namedview>{pages}</sodipodi:namedview>", words, page=page)
    (here / "o.pdf").write_bytes(export.export(drawing, "pdf")[0])
    assert read_pdf("pdftotext", "o.pdf", "-").replace("\n", "").split("\f") == [
        "First",
        "Second",
        "",
    ]


@pytest.mark.parametrize(
    "format, words", [("png", "pip install resvg-py"), ("pdf", "librsvg2-bin")]
)
def test_a_format_that_cannot_be_made_says_what_to_install(
    here, monkeypatch, capsys, format, words
):
    without_inkscape(monkeypatch)
    monkeypatch.setattr(render, "find_resvg", lambda: None)
    monkeypatch.setenv("PATH", "")
    assert run(f"d.svg -o out.{format}") == 1
    assert words in capsys.readouterr().err and made(here) == []


def test_a_linked_picture_is_exported_only_with_links(here, renderer, capsys):
    image = '<image x="280" y="220" width="240" height="160" xlink:href="a.png"/>'
    (here / "d.svg").write_bytes(svg(FRAME, image, THREE))
    assert run("d.svg -o out.png") == 1 and "--links" in capsys.readouterr().err
    assert made(here) == [] and run("d.svg -o out.png --links") == 0
    assert Image.open("out.png").convert("RGB").getpixel((340, 240)) == COLORS[0]


def test_html_text_that_is_missing_from_an_export_is_named(here, capsys):
    (here / "d.svg").write_bytes(svg(FRAME, THREE, '<foreignObject width="9" height="9"/>'))
    assert run("d.svg -o out.png") == 0 and "HTML text" in capsys.readouterr().err
