"""Pictures of a drawing: the PNG reader, both renderers, and what they are never shown."""

import base64
import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from boundary_labeling import limits
from boundary_labeling.callouts import colors
from boundary_labeling.svg import images, png, programs
from boundary_labeling.svg.copies import Copy
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.links import linked_pictures
from boundary_labeling.svg.measuring import TextMeasurer
from boundary_labeling.svg.picture import Grid, flattened
from boundary_labeling.svg.plane import Box
from boundary_labeling.svg.render import Renderer, renderer_for
from boundary_labeling.svg.tree import Drawing
from boundary_labeling.svg.visible import visible_parts
from figures import svg

PAGE = 'width="100" height="100" viewBox="0 0 100 100"'
GRID = Grid.over(Box(0, 0, 100, 100), 1)


def drawing_of(*parts):
    return Drawing(Document(svg(*parts, page=PAGE)))


def saved(image, kind="PNG", **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


@pytest.mark.parametrize("seed", range(8))
def test_any_filtered_rows_read_as_pillow_reads_them(seed):
    rng = np.random.default_rng(seed)
    (width, height), depth = rng.integers(1, 40, 2), 3 + seed % 2
    rows = rng.integers(0, 256, (height, 1 + width * depth), np.uint8)
    rows[rng.random(height) < 0.4] = 0
    rows[:, 0] = rng.integers(0, 5, height)
    head = struct.pack(">IIBBxxx", width, height, 8, 6 if depth == 4 else 2)
    chunks = b"IHDR" + head, b"IDAT" + zlib.compress(rows.tobytes()), b"IEND"
    data = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks
    )
    expected = np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))
    assert np.array_equal(png.decode(data), expected)
    assert np.array_equal(png.decode(data, alpha_only=True), expected[..., 3:])
    with pytest.raises(ValueError, match="PNG"):
        png.decode(data[:45])


@pytest.mark.parametrize(
    "kind, mode, options",
    [
        ("png", "RGB", {}),
        ("jpeg", "RGB", {"progressive": True}),
        ("gif", "P", {}),
        ("webp", "RGB", {}),
        ("webp", "RGB", {"lossless": True}),
        ("webp", "RGBA", {}),
    ],
)
def test_the_size_of_a_photograph(kind, mode, options):
    assert images.header(saved(Image.new(mode, (301, 47)), kind, **options)) == (kind, 301, 47, 1)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Navy", ((0, 0, 128), 1)),
        ("#f008", ((255, 0, 0), 0x88 / 255)),
        ("rgba(100%, 0, 51, .5)", ((255, 0, 51), 0.5)),
        ("hsl(120deg 100% 25%)", ((0, 128, 0), 1)),
        ("#102030 icc-color(print, 0, 0, 0, 1)", ((16, 32, 48), 1)),
        ("rgb(1e999, 0, 0)", None),
        ("var(--ink)", None),
    ],
)
def test_colors(text, expected):
    assert colors.rgba(text) == expected


def test_contrast():
    found = colors.contrast([(0, 0, 0), (118, 118, 118), (255, 255, 255)], colors.WHITE)
    assert found == pytest.approx([21, 4.54, 1], abs=0.01)


def test_both_renderers_draw_what_inkscape_shows(inkscape):
    drawing = drawing_of(
        '<style>svg > .a { fill: /* c */ blue; transform: translate(50px, 0) }</style><rect class="a" width="20%" height="20%"/>',
        '<symbol id="s"><rect x="-5" y="-5" width="10" height="10"/></symbol><use href="#s" x="50" y="50" fill="red"/>',
        '<rect y="80" width="9" height="9" fill="lime" style="fill:var(--x)" transform="scale(1)" transform-origin="9 9"/>',
    )
    shot = Copy(drawing).shot(Grid.over(Box(-100, 0, 100, 100), 1))
    for renderer in (Renderer(inkscape), Renderer(None)):
        (picture,) = renderer.pictures([shot])
        found = [picture[y, x + 100].tolist() for x, y in ((18, 18), (47, 47), (4, 84))]
        assert found == [[0, 0, 255, 255], [255, 0, 0, 255], [0, 255, 0, 255]]
        assert (picture[..., 3] > 128).sum() == 400 + 100 + 81 and renderer.warnings == []


def test_both_renderers_take_one_branch_of_a_switch_and_smooth_all_edges(inkscape):
    drawing = drawing_of(
        '<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/><circle r="50"/></switch>',
        '<switch><circle systemLanguage="de" r="70"/><rect systemLanguage="en-GB" width="2.5" height="4" style="shape-rendering:crispEdges"/></switch>',
    )
    for renderer in (Renderer(inkscape), Renderer(None)):
        (picture,) = renderer.pictures([Copy(drawing).shot(GRID)])
        assert picture[..., 3].sum() / 255 == pytest.approx(10, abs=0.1)


def test_a_copy_links_to_nothing():
    nested = base64.b64encode(svg('<image href="elsewhere.png"/>')).decode()
    drawing = drawing_of(
        '<style>@import "elsewhere.css"; rect { fill: URL( elsewhere.svg#p ) }</style>',
        '<use xlink:href="elsewhere.svg#a"/><image href="elsewhere.png" sodipodi:absref="/elsewhere.png"/>',
        '<filter id="f"><feImage href="elsewhere.png"/></filter><rect mask="url(\'elsewhere.svg#m\')"/>',
        '<include xmlns="http://www.w3.org/2001/XInclude" href="elsewhere.xml"/><?x href="elsewhere"?>',
        f'<image href="data:image/png;base64,{nested}"/>',
    )
    shot = Copy(drawing).shot(GRID)
    assert b"elsewhere" not in shot and b"data:" not in shot


RED, GREY = [255, 0, 0, 255], [128, 128, 128, 255]


def linked(*links):
    """The colour that each linked picture is drawn in, and the causes for those that are boxes."""
    drawing = drawing_of(
        *(f'<image x="{20 * k}" width="16" height="16" href="{to}"/>' for k, to in enumerate(links))
    )
    copy = Copy(drawing)
    (picture,) = Renderer(None).pictures([copy.shot(GRID)])
    return picture[8, 8 : 20 * len(links) : 20].tolist(), " ".join(copy.boxed.values())


@pytest.fixture
def folders(tmp_path):
    for name in ("figures/a b.png", "figures/below/b.png", "outside.png"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(saved(Image.new("RGB", (4, 4), "red")))
    (tmp_path / "figures/way-out.png").symlink_to(tmp_path / "outside.png")
    return tmp_path


def test_links_are_not_followed_unless_that_is_allowed(folders, monkeypatch):
    monkeypatch.chdir(folders)
    assert linked("outside.png") == ([GREY], "it is linked. Embed it, or use --links")


def test_links_stay_in_the_folder_of_the_figure(folders):
    inside = "a%20b.png", "below/b.png", (folders / "figures/a b.png").as_uri()
    outside = "../outside.png", "way-out.png", (folders / "outside.png").as_uri()
    with linked_pictures(folders / "figures"):
        assert linked(*inside) == ([RED] * 3, "")
        found, causes = linked(*outside, "missing.png")
    assert found == [GREY] * 4
    assert causes.count("outside the figure's folder") == 3 and "not found" in causes


def test_the_menu_finds_links_that_inkscape_rebased_on_its_temporary_copy(folders):
    with linked_pictures(folders / "figures/below", folders, anywhere=True):
        assert linked("b.png", "figures/below/b.png", "../../outside.png") == ([RED] * 3, "")


def placed(data, place='x="10" y="20" width="80" height="60"'):
    return drawing_of(f'<image {place} href="data:;base64,{base64.b64encode(data).decode()}"/>')


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("pixel", [None, 1])
def test_both_renderers_turn_a_photograph_as_exif_says(inkscape, orientation, pixel):
    stored = Image.new("RGB", (320, 160), "red")
    stored.paste("blue", (0, 0, 160, 80))
    exif = Image.Exif()
    exif[0x112] = orientation
    data = saved(stored, "JPEG", exif=exif)
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    assert images.header(data) == ("jpeg", *upright.size, orientation)
    expected = Image.new("RGB", (100, 100), "white")
    fitted = ImageOps.contain(upright, (80, 60))
    expected.paste(fitted, (50 - fitted.width // 2, 50 - fitted.height // 2))
    shot = Copy(placed(data), pixel=pixel).shot(GRID)
    for renderer in (Renderer(inkscape), Renderer(None)):
        (picture,) = renderer.pictures([shot])
        assert abs(flattened(picture, colors.WHITE) - np.asarray(expected, int)).mean() < 2


@pytest.mark.parametrize("kind, mode", [("WEBP", "RGB"), ("PNG", "P"), ("PNG", "I;16")])
def test_a_large_photograph_is_shown_with_no_more_detail_than_is_needed(inkscape, kind, mode):
    levels = np.random.default_rng(0).integers(0, 256, (600, 800))
    noise = Image.fromarray(levels.astype(np.uint16) * 257 if "16" in mode else levels.astype("u1"))
    data = saved(noise if "16" in mode else noise.convert(mode), kind)
    shot = Copy(placed(data), pixel=1).shot(GRID)
    assert len(shot) < len(data) / 10
    for renderer in (Renderer(inkscape), Renderer(None)):
        (picture,) = renderer.pictures([shot])
        assert picture[22:78, 12:88].mean(axis=(0, 1)) == pytest.approx([127] * 3 + [255], abs=3)


def test_pixels_are_bounded():
    for box in (Box(0, 0, 1e6, 1e6), Box(0, 0, 1e9, 1)):
        grid = Grid.over(box, 0.1)
        assert grid.columns * grid.rows <= 1.01 * limits.PIXELS
        assert grid.columns <= limits.PIXELS_ALONG and grid.box.grown(1e-3).covers(box)


@pytest.mark.parametrize(
    "does, words",
    [("exit 1", "status 1"), ("true", "no sizes"), ("exec sleep 9", "more than 0.2 seconds")],
)
def test_a_failing_inkscape_is_named(tmp_path, monkeypatch, does, words):
    monkeypatch.setattr(limits, "RENDER_SECONDS", 0.2)
    renderer = Renderer(script(tmp_path / "inkscape", does))
    assert renderer.boxes(svg()) is None and renderer.boxes(svg()) is None
    (warning,) = renderer.warnings
    assert "Measuring with Inkscape" in warning and words in warning


def test_with_no_renderer_there_is_a_warning(monkeypatch):
    monkeypatch.setattr("boundary_labeling.svg.render.find_resvg", lambda: None)
    renderer = Renderer(None)
    assert renderer.pictures([svg()]) is None and "could not be rendered" in renderer.warnings[0]


def test_a_snap_is_given_files_that_it_can_read(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    snap = script(tmp_path / "snap/bin/inkscape", f"ls $PWD/*/* > {tmp_path}/seen; echo t,0,0,1,1")
    assert Renderer(snap).boxes(svg()) == {"t": Box(0, 0, 1, 1)}
    assert (tmp_path / "seen").read_text().startswith(f"{tmp_path}/snap/inkscape/common/")


def counting(inkscape, tmp_path, first=""):
    """An Inkscape that notes each of its starts."""
    text = f'{first}\necho "$1" >> {tmp_path}/starts; exec {inkscape} "$@"'
    return script(tmp_path / "inkscape", text), tmp_path / "starts"


DOT = svg('<rect width="1" height="1" fill="red"/>', page='width="2" height="1"')


def draws_the_dot(renderer):
    return renderer.pictures([DOT])[0][0, :, 3].tolist() == [255, 0] and not renderer.warnings


def test_one_inkscape_serves_the_early_start_and_all_requests(inkscape, tmp_path, monkeypatch):
    program, starts = counting(inkscape, tmp_path)
    monkeypatch.setenv("INKSCAPE_COMMAND", program)
    programs.start_early()
    assert all(draws_the_dot(renderer_for(False)) for _ in range(3))
    assert starts.read_text() == "--shell\n"
    programs.stop_all()
    assert draws_the_dot(renderer_for(False)) and starts.read_text() == "--shell\n" * 2


def test_an_inkscape_with_no_working_shell_is_run_for_each_request(inkscape, tmp_path):
    program, starts = counting(inkscape, tmp_path, '[ "$1" = --shell ] && exit')
    assert draws_the_dot(Renderer(program))
    # Inkscape 1.5 would otherwise paint the background white.
    assert "export-background-opacity:0" in starts.read_text()


def test_the_temporary_folder_may_have_any_name(inkscape, tmp_path, monkeypatch):
    (folder := tmp_path / "Jürgen; a:b").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    assert draws_the_dot(Renderer(inkscape)) and draws_the_dot(Renderer(None))
    assert list(folder.iterdir()) == []


def test_estimated_text_takes_inkscape_only_if_nothing_else_can_see(inkscape, monkeypatch):
    assert renderer_for(True).inkscape is None
    monkeypatch.setattr(programs, "find_resvg", lambda: None)
    assert renderer_for(True).inkscape == inkscape


def test_resvg_measures_text_as_inkscape_does(inkscape):
    drawing = drawing_of(
        '<text x="9" y="50">Unsized jig</text><text font-family="No Such Font" font-size="3">Fallback</text>',
        '<text x="90" text-anchor="end" font-size="20" font-weight="bold" font-family="serif">Wämmer<tspan x="90" dy="22">two</tspan></text>',
        """<text style='font-family:"Georgia", Foo' font-size="9">Georgia or else</text><text font-family="Helvetica">Its stand-in</text>""",
        '<text font-size="16">A<!-- c --> long<tspan display="none">hidden</tspan> caption</text>',
    )
    texts = list(drawing.node(drawing.document.root).leaves())
    exact, by_pixels = TextMeasurer(inkscape), TextMeasurer(None)
    for measurer in (exact, by_pixels):
        measurer.prepare(texts)
    for node in texts:
        assert by_pixels.measured(node) == pytest.approx(exact(node), abs=0.06 * node.font_size)


@pytest.mark.parametrize("with_inkscape", [False, True])
def test_what_is_seen_of_parts(inkscape, with_inkscape):
    drawing = drawing_of(
        '<defs><rect id="q" width="10" height="10" fill="blue"/></defs>',
        '<rect id="half" width="20" height="20" fill="red"/><rect x="10" width="20" height="20" fill="red"/>',
        '<rect id="glazed" x="40" width="20" height="20"/><rect x="40" width="10" height="20" fill="white" opacity=".3"/>',
        '<rect id="buried" x="72" y="2" width="9" height="9"/><rect x="70" width="20" height="20"/>',
        '<g id="outer"><rect y="30" width="30" height="30"/><use id="inner" href="#q" y="30"/></g>',
        *(f'<rect id="s{k}" x="{40 + 5 * k}" y="30" width="30" height="10"/>' for k in range(5)),
        '<rect id="ring" x="11" y="71" width="18" height="18" fill="none" stroke="red" stroke-width="2"/>',
    )
    expected = {"half": 200, "glazed": 400, "buried": 0, "outer": 800, "inner": 100, "ring": 144}
    expected.update(s0=50, s1=50, s2=50, s3=50, s4=300)
    parts = [drawing.node(drawing.document.ids[name]) for name in expected]
    masks = visible_parts(drawing, parts, 1, Renderer(inkscape if with_inkscape else None))
    assert [len(mask.points()) if mask else 0 for mask in masks] == list(expected.values())
    assert masks[0].box == (0, 0, 10, 20)


@pytest.mark.parametrize("words, trusted", [("ऑक्सिजन/बर्नर", False), ("illicit/lilt", True)])
def test_a_text_whose_script_has_no_font_is_estimated(words, trusted, monkeypatch):
    """The renderer finds ink for the slash alone."""
    drawing = drawing_of(f'<text id="t" font-size="10">{words}</text>')
    node, measurer = drawing.node(drawing.document.ids["t"]), TextMeasurer("inkscape")
    monkeypatch.setattr(measurer.renderer, "boxes", lambda _: {"t0": Box(0, 0, 30, 90)})
    measurer.prepare([node])
    assert (measurer(node).width == pytest.approx(3)) == trusted
