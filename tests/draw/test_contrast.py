"""Text, lines and balloons stand out 3 to 1, or a warning says why not."""

import io

import numpy as np
import pytest
import resvg_py
from lxml import etree
from PIL import Image, ImageColor

from boundary_labeling import Options, label
from figures import (
    FRAME,
    THREE,
    act,
    by_class,
    by_id,
    changed,
    leaders,
    port,
    run,
    site,
    svg,
    view_box,
)

DISC = '<circle cx="400" cy="300" r="180" fill="{}"/>'
DARK_ART = '<rect x="200" y="100" width="400" height="400" fill="#333"/>'


def paper(color):
    return f'<rect width="800" height="600" fill="{color}"/>'


def ratio(one, other):
    lights = []
    for color in (one, other):
        share = np.array(ImageColor.getrgb(color) if isinstance(color, str) else color) / 255
        linear = np.where(share <= 0.04045, share / 12.92, ((share + 0.055) / 1.055) ** 2.4)
        lights.append(linear @ (0.2126, 0.7152, 0.0722) + 0.05)
    return max(lights) / min(lights)


def styled(data, token, name):
    styles = [dict(p.split(":") for p in e.get("style").split(";")) for e in by_class(data, token)]
    return [style.get(name) for style in styles]


def colors_round(data, x, y):
    """The pixels within two units of a point, at four to the unit."""
    left, top, width, _ = view_box(data)
    png = resvg_py.svg_to_bytes(
        svg_string=data.decode(), width=round(4 * width), background="white"
    )
    image = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB"))
    column, row = round(4 * (x - left)), round(4 * (y - top))
    return image[row - 8 : row + 8, column - 8 : column + 8].reshape(-1, 3)


def warnings(data, **options):
    return label(data, Options(estimate_text=True, **options)).report.warnings


def test_a_light_figure_keeps_the_usual_colours_and_has_no_halo():
    outline = '<circle cx="400" cy="300" r="180" fill="#eef" stroke="black"/>'
    done = run(svg(outline, THREE))
    assert set(styled(done, "bl-leader", "stroke")) == {"#333333"}
    assert set(styled(done, "bl-label", "fill")) == {"#1a1a1a"}
    assert by_class(done, "bl-halo") == []


def test_a_leader_shows_on_dark_artwork():
    done = run(svg(DARK_ART, site("a", 300, 300)), sides="left")
    assert max(ratio(pixel, "#333") for pixel in colors_round(done, 250, 300)) >= 3


def test_a_halo_shows_only_where_the_line_is_lost():
    light = '<rect x="100" y="100" width="100" height="400" fill="#fc6"/>'
    done = run(svg(light, DARK_ART, site("a", 300, 300)), sides="left")
    assert colors_round(done, 250, 300)[:, 2].max() > 200
    assert colors_round(done, 150, 300)[:, 2].max() == 0x66


def test_a_halo_is_solid_and_leaves_its_line_dark():
    cell = DISC.format("#9c8") + '<circle cx="400" cy="300" r="24" fill="#425"/>'
    done = run(svg(cell, site("a", 400, 300)), sides="right")
    (halo,) = by_class(done, "bl-halo")
    start, end = (float(pair.split(",")[0]) for pair in halo.get("d").split()[1::2])
    assert (start, end) == pytest.approx((402, 424), abs=1)
    across = colors_round(done, 412, 300)
    assert across.min(axis=1).max() == 255 and across.max(axis=1).min() < 0x34


def test_a_line_crosses_a_heavy_outline_without_a_halo():
    ring = '<circle cx="400" cy="300" r="100" fill="#fc6" stroke="black" stroke-width="8"/>'
    assert by_class(run(svg(ring, site("a", 400, 300)), sides="right"), "bl-halo") == []


def test_halos_that_nearly_meet_are_one():
    bars = "".join(f'<rect x="{x}" y="100" width="30" height="400"/>' for x in (420, 460))
    done = run(svg(FRAME, bars, site("a", 400, 300), port("p", 600, 300)))
    assert len(by_class(done, "bl-halo")) == 1


def test_a_halo_does_not_split_the_pad_of_a_dot():
    pad = '<rect x="280" y="296" width="20" height="8" fill="#ccc"/>'
    done = run(svg(paper("#10182a"), FRAME, pad, site("a", 290, 300)), sides="left")
    assert by_class(done, "bl-halo") == []


def test_a_halo_follows_a_rounded_bend():
    marked = svg(FRAME, DARK_ART, site("a", 300, 300), port("p", 200, 200))
    done = run(marked, rounded=True)
    corner = np.array(
        [pair.split(",") for pair in by_class(done, "bl-halo")[0].get("d").split()[1::2]], float
    )
    assert 1 < np.hypot(*(corner - (300, 200)).T).min() < 4


def test_a_leader_over_an_image_that_was_not_read_has_a_halo_or_a_warning():
    linked = svg('<image x="200" y="100" width="400" height="400" href="photo.jpg"/>', THREE)
    assert styled(run(linked), "bl-halo", "stroke") == ["#ffffff"] * 3
    assert "image that was not read" in warnings(linked, halo=False)[-1]


def test_a_darker_line_is_tried_before_a_halo():
    done = run(svg(DISC.format("#286"), THREE))
    assert by_class(done, "bl-halo") == []
    assert all(ratio(color, "#286") >= 3 for color in styled(done, "bl-leader", "stroke"))


@pytest.mark.parametrize("color", ["#14161c", "#777777", "#fdf6e3"])
def test_automatic_colours_suit_the_paper_and_the_page_stays(color):
    done = run(svg(paper(color), DISC.format("#68a"), THREE))
    drawn = [*styled(done, "bl-leader", "stroke"), *styled(done, "bl-label", "fill")]
    assert all(ratio(one, color) >= 3 for one in drawn) and view_box(done) == [0, 0, 800, 600]


@pytest.mark.parametrize("ground", ["#14161c", "white"])
@pytest.mark.parametrize("chosen", [{}, {"text_color": "white"}, {"text_color": "black"}])
def test_numbers_can_be_read_in_their_balloons(ground, chosen):
    done = run(svg(paper(ground), FRAME, THREE), labels="balloons", **chosen)
    pairs = list(zip(styled(done, "bl-number", "fill"), styled(done, "bl-balloon", "fill")))
    assert len(pairs) == 3 and all(ratio(*pair) >= 3 for pair in pairs)


def test_a_label_beyond_a_dark_page_stands_on_its_colour():
    done = run(svg(paper("#14161c"), site("a", 20, 300, "A label that needs room")), sides="left")
    x, y = view_box(done)[0] + 5, leaders(done)["a"][-1][1]
    assert x < 0 and ratio(styled(done, "bl-label", "fill")[0], colors_round(done, x, y)[0]) >= 3


def test_a_label_pinned_on_dark_artwork_turns_light_or_gets_a_halo():
    done = act(run(svg(DARK_ART, site("a", 300, 300)), sides="left"), "pin", "bl-label-a")
    dragged = changed(done, "bl-label-a", transform="translate(280,0)")
    drawn = label(dragged, Options(estimate_text=True)).svg
    assert ratio(styled(drawn, "bl-label", "fill")[0], "#333") >= 3
    chosen = label(dragged, Options(estimate_text=True, text_color="navy")).svg
    assert styled(chosen, "bl-label", "fill") == ["navy"]
    assert ratio(styled(chosen, "bl-label", "stroke")[0], "#333") >= 3


def test_a_choice_that_cannot_be_read_stands_with_a_warning():
    dark = svg(paper("#14161c"), FRAME, site("a", 300, 300, "Inlet"))
    result = label(dark, Options(estimate_text=True, color="#333333", text_color="#1a1a1a"))
    assert styled(result.svg, "bl-leader", "stroke") == ["#333333"]
    line, text = result.report.warnings
    assert "line of 'Inlet'" in line and "label 'Inlet'" in text
    assert warnings(dark, color="auto", text_color="auto") == ()
    assert "Allow halos" in warnings(svg(DARK_ART, site("a", 300, 300)), halo=False)[0]


def test_the_users_white_text_is_named_when_it_leaves_its_dark_ground():
    typed = svg(DARK_ART, '<text id="t" x="300" y="300" font-size="12" fill="#fff">Reset</text>')
    (warning,) = warnings(act(typed, "texts", "t"))
    assert "'Reset' (t) can hardly be read" in warning


def test_a_label_takes_its_sites_colour_as_far_as_that_can_be_read():
    dots = site("a", 300, 200, more='fill="teal"') + site("b", 300, 400, more='fill="#ffdd00"')
    done = run(svg(FRAME, dots), site_text_color=True, site_color=True)
    yellow, teal = sorted(styled(done, "bl-label", "fill"))
    assert styled(done, "bl-leader", "stroke") == [teal, yellow]
    red, green, blue = ImageColor.getrgb(yellow)
    assert teal == "teal" and 3 <= ratio(yellow, "white") < 4 and red > green > blue == 0
    assert "fill:#1a1a1a" in by_id(run(done), "bl-label-a").get("style")


def test_a_leader_that_the_user_recoloured_gets_no_halo():
    done = run(svg(DISC.format("#e88"), site("a", 300, 300)), sides="left")
    (path,) = by_class(done, "bl-leader")
    path.set("style", path.get("style").replace("stroke:#333333", "stroke:#ff0000"))
    result = label(etree.tostring(path.getroottree()))
    assert styled(result.svg, "bl-leader", "stroke") == ["#ff0000"]
    assert by_class(result.svg, "bl-halo") == [] and result.report.warnings == ()
