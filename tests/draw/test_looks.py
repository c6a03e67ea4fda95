"""Plates, the screenshot look, themes, and the size of type on pictures."""

import base64
import io
import re

import pytest
from PIL import Image

from boundary_labeling import Options, label
from figures import FRAME, THREE, act, by_class, by_id, leaders, port, run, site, svg, view_box

BODY = '<rect x="300" y="200" width="200" height="200" fill="#cde"/>'
ROUND_IT = [(310, 300, "left"), (490, 280, "right"), (380, 210, "top"), (420, 390, "bottom")]
FOUR = "".join(
    site(side, x, y, f"Part at the {side}").replace("bl-site", f"bl-site bl-{side}")
    for x, y, side in ROUND_IT
)


def style(element):
    return dict(part.split(":") for part in element.get("style").split(";"))


def sides(rect):
    x, y, width, height = (float(rect.get(name)) for name in ("x", "y", "width", "height"))
    return x, y, x + width, y + height


def picture(width, height, color="#789"):
    """A page that is one image. The file is small, as only the image's box counts."""
    file = io.BytesIO()
    Image.new("RGB", (width // 20, height // 20), color).save(file, "PNG")
    link = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    image = f'<image width="{width}" height="{height}" href="{link}"/>'
    dots = site("a", 0.2 * width, 0.3 * height, "Clock") + site(
        "b", 0.7 * width, 0.6 * height, "Door"
    )
    return svg(
        image, dots, page=f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    )


@pytest.mark.parametrize(
    "more", [{}, {"turn": "always"}, {"leaders": "straight"}, {"labels": "numbers"}]
)
def test_each_leader_ends_on_the_edge_of_its_plate(more):
    done = run(svg(BODY, FOUR), box=True, **more)
    plates = {plate.get("data-bl-site"): plate for plate in by_class(done, "bl-plate")}
    assert plates.keys() == leaders(done).keys()
    for name, (*_, (x, y)) in leaders(done).items():
        left, top, right, bottom = sides(plates[name])
        assert min(x - left, right - x, y - top, bottom - y) == pytest.approx(0, abs=0.01)
        assert style(plates[name])["fill"] == "#ffffff"


def test_the_plate_of_an_own_text_lies_under_it_and_goes_with_the_output():
    own = '<g transform="scale(2)"><text id="t" class="bl-label" data-bl-site="a" font-size="6">Lid</text></g>'
    data = svg(BODY, site("a", 310, 300), own)
    done = run(data, box=True)
    plate = by_id(done, "t").getprevious()
    assert "bl-plate" in plate.get("class") and plate.get("transform").startswith("matrix(0.5,")
    assert own.encode() in act(done, "remove")


@pytest.mark.parametrize("shape", ['<rect x="-9" y="-9" width="18" height="18"', '<circle r="9"'])
def test_a_leader_touches_the_users_own_box_or_balloon(shape):
    own = f'<g id="own" class="bl-label" data-bl-site="a">{shape} fill="#fe9"/><text x="-3" y="4" font-size="10">7</text></g>'
    done = run(svg(BODY, site("a", 310, 300), own), sides="left", box=True)
    middle = float(re.findall(r"-?[\d.]+", by_id(done, "own").get("transform"))[0])
    assert leaders(done)["a"][-1][0] == pytest.approx(middle + 9, abs=0.01)
    assert by_class(done, "bl-plate") == []


@pytest.mark.parametrize(("labels", "ground"), [("text", "bl-plate"), ("numbers", "bl-balloon")])
@pytest.mark.parametrize(("chosen", "letters"), [({}, "#ffffff"), ({"color": "gold"}, "#000000")])
def test_a_screenshot_has_bold_labels_on_the_colour_of_its_arrows(labels, ground, chosen, letters):
    done = run(picture(800, 600, "#222"), preset="screenshot", labels=labels, **chosen)
    (accent,) = {style(path)["stroke"] for path in by_class(done, "bl-leader")}
    assert accent == chosen.get("color", "#e0185c")
    assert [
        style(one)["fill"] for token in (ground, "bl-tip") for one in by_class(done, token)
    ] == [accent] * 4
    texts = [style(text) for text in by_class(done, "bl-label")]
    assert {(one["fill"], one["font-weight"]) for one in texts} == {(letters, "bold")}


def test_the_legend_of_a_screenshot_is_in_ordinary_type():
    done = run(picture(800, 600), preset="screenshot", labels="numbers", legend=True)
    names = [style(text) for text in by_class(done, "bl-entry")]
    assert [(one["fill"], one.get("font-weight")) for one in names] == [("#1a1a1a", None)] * 2


@pytest.mark.parametrize("size", [(6000, 4000), (4000, 6000), (1280, 800), (400, 260)])
def test_type_and_lines_on_a_picture_read_well_at_page_width(size):
    done = run(picture(*size), sides="left,right")
    _, _, width, height = view_box(done)
    shown = min(1, 700 / width, 950 / height)
    font_size = float(style(by_class(done, "bl-label")[0])["font-size"].removesuffix("px"))
    assert 11 <= font_size * shown <= 16
    assert 0.9 <= float(style(by_class(done, "bl-leader")[0])["stroke-width"]) * shown <= 2


def paints(done):
    lines = {style(path)["stroke"] for path in by_class(done, "bl-leader")}
    return lines | {style(text)["fill"] for text in by_class(done, "bl-label")}


def test_current_color_is_the_default_only_where_the_artwork_follows_the_page():
    outline = '<rect x="200" y="100" width="400" height="400" fill="none" stroke="currentColor"/>'
    assert paints(run(svg(outline, THREE))) == {"currentColor"}
    assert "currentColor" not in paints(run(svg(f'<g color="black">{outline}</g>', THREE)))
    backdrop = '<rect width="800" height="600" fill="#fff"/>'
    assert "currentColor" not in paints(run(svg(backdrop, BODY, outline, THREE)))
    assert paints(run(svg(FRAME, THREE), color="currentcolor", text_color="currentColor")) == {
        "currentColor"
    }


def test_text_on_a_plate_keeps_its_colour_in_every_theme():
    done = run(svg(BODY, FOUR), box=True, text_color="currentColor")
    assert {style(text)["fill"] for text in by_class(done, "bl-label")} == {"black"}


@pytest.mark.parametrize(
    ("stick", "has_gap"),
    [
        ('<path d="M300 400v-100" stroke="#000"/><circle id="a" class="bl-site" cx="300" cy="300" r=".1"/>', True),
        ('<path id="a" class="bl-site" d="M300 400v-100" stroke="#000"/>', True),
        ('<path d="M250 300h100" stroke="#000"/><circle id="a" class="bl-site" cx="300" cy="300" r=".1"/>', False),
        ('<path d="M300 400v-100" stroke="#000"/><circle id="a" class="bl-site" cx="300" cy="300" r="3"/>', False),
    ],
)  # fmt: skip
def test_a_leader_does_not_lengthen_a_thin_line(stick, has_gap):
    options = Options(estimate_text=True, font_size=10, labels="none")
    done = label(svg(FRAME, stick, port("p", 300, 100)), options).svg
    dashes = style(by_class(done, "bl-leader")[0]).get("stroke-dasharray")
    assert bool(dashes) == has_gap
    if dashes:
        assert leaders(done)["a"][0][1] - float(dashes.split(",")[1]) == pytest.approx(296.5)
