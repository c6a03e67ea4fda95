"""A page that grows for its labels, and what has to follow it."""

import numpy as np
import pytest
from lxml import etree

from figures import act, by_class, by_id, changed, leaders, render, run, site, svg, view_box

ART = '<rect id="art" x="5" y="5" width="190" height="90" fill="#cde"/>'
SITES = (
    site("a", 30, 50, "Inlet valve").replace("bl-site", "bl-site bl-left")
    + site("b", 100, 12)
    + site("c", 120, 88)
)
PAGE = 'width="200mm" height="100mm" viewBox="0 0 200 100"'


def numbers(element, *names):
    return [float(v) for name in names for v in element.get(name).replace(",", " ").split()]


@pytest.mark.parametrize("upwards", [False, True])
def test_guides_and_grids_stay_on_the_artwork(upwards):
    axis = 'inkscape:y-axis-down="false"' if upwards else ""
    view = f'<sodipodi:namedview {axis}><sodipodi:guide id="g" position="5,95"/><inkscape:grid id="grid" originx="5"/></sodipodi:namedview>'
    done = run(svg(view, ART, SITES, page=PAGE))
    left, top, _, height = view_box(done)
    assert left < 0 and top < 0 and top + height > 100
    x, y = numbers(by_id(done, "g"), "position")
    assert (left + x, top + height - y) == pytest.approx((5, 5))
    x, y = numbers(by_id(done, "grid"), "originx", "originy")
    assert (left + x, top + height - y if upwards else top + y) == pytest.approx((5, 100 * upwards))
    bare = act(done, "remove")
    assert by_id(bare, "g").get("position") == "5,95"
    assert numbers(by_id(bare, "grid"), "originx", "originy") == [5, 0]


def test_a_guide_that_was_moved_since_keeps_its_new_place():
    view = '<sodipodi:namedview><sodipodi:guide id="g" position="5,95"/></sodipodi:namedview>'
    done = run(svg(view, ART, SITES, page=PAGE))
    left, top, _, height = view_box(done)
    bare = act(changed(done, "g", position=f"{195 - left},{top + height - 95}"), "remove")
    assert numbers(by_id(bare, "g"), "position") == pytest.approx([195, 5])


def test_the_guides_of_format_1_were_never_moved():
    view = '<sodipodi:namedview><sodipodi:guide id="g" position="5,95"/></sodipodi:namedview>'
    layer = """<g class="bl-output" data-bl-format="1" data-bl-page="[[0,'viewBox','0 0 200 100','-50 0 250 100']]"/>"""
    bare = act(svg(view, ART, SITES, layer, page='viewBox="-50 0 250 100"'), "remove")
    assert view_box(bare) == [0, 0, 200, 100] and by_id(bare, "g").get("position") == "5,95"


@pytest.mark.parametrize("size", ['width="200" height="100"', 'width="150pt" height="75pt"'])
def test_the_scale_holds_when_inkscape_puts_root_attributes_back(size):
    done = run(svg(ART, SITES, page=size))
    grown, bare = etree.fromstring(done), etree.fromstring(act(done, "remove"))
    assert view_box(done)[2] > 200
    kept = {**grown.attrib, **bare.attrib}
    assert kept["viewBox"] == "0 0 200 100" and f'width="{kept["width"]}"' in size


def test_pages_that_are_views():
    pages = (
        '<defs><view id="p1" viewBox="0 0 200 100"/><view id="p2" viewBox="400 0 200 100"/></defs>'
    )
    second = f'<g transform="translate(400)">{ART}{SITES}</g>'
    done = run(svg(pages, second, page=PAGE))
    assert view_box(done) == numbers(by_id(done, "p1"), "viewBox") == [0, 0, 200, 100]
    assert 300 < numbers(by_id(done, "p2"), "viewBox")[0] < 400 and leaders(done)["a"][-1][0] < 405
    assert by_id(act(done, "remove"), "p2").get("viewBox") == "400 0 200 100"


def test_views_that_zoom_in_are_not_pages():
    views = '<defs><view id="p1" viewBox="20 20 30 30"/><view viewBox="90 5 30 30"/></defs>'
    assert by_id(run(svg(views, ART, SITES, page=PAGE)), "p1").get("viewBox") == "20 20 30 30"


def test_a_dark_paper_grows_with_the_page(inkscape):
    data = svg('<rect width="200" height="100" fill="#14161c"/>', ART, SITES, page=PAGE)
    done = run(data)
    pixels = render(inkscape, done)
    assert view_box(done)[0] < 0
    assert np.array_equal(pixels[[1, 1, -2, -2], [1, -2, 1, -2]], [(20, 22, 28)] * 4)
    assert by_class(act(done, "remove"), "bl-paper") == []
    assert by_class(run(data.replace(b"#14161c", b"#fff")), "bl-paper") == []
