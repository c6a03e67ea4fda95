"""Labels: the small cases that must come out right, and the options that shape them."""

import math
import random

import numpy as np
import pytest

from boundary_labeling import InputError, Options, label
from boundary_labeling.audit import check
from boundary_labeling.audit.patent import patent_faults
from figures import (
    FRAME,
    THREE,
    act,
    by_class,
    by_id,
    changed,
    leaders,
    port,
    query,
    run,
    site,
    sites,
    svg,
    texts,
    view_box,
)

RANDOM = random.Random(1)
SCATTER = [(RANDOM.randrange(220, 580), RANDOM.randrange(120, 480)) for _ in range(15)]
SMALL_CASES = {
    "three lines": sites(SCATTER, "Part {}\nsecond line\nthird line"),
    "tight cluster": sites(
        [(400 + 7 * math.cos(k) * k**0.5, 300 + 7 * math.sin(k) * k**0.5) for k in range(12)],
        "A rather wide label, number {}",
    ),
    "one edge": sites([(215 + 12.5 * k, 108 + k % 3) for k in range(30)]),
    "row": sites([(240 + 35 * k, 300) for k in range(10)]),
    "column": sites([(400, 280 + 5 * k) for k in range(10)]),
    "pin header": sites([(395 + 10 * (k % 2), 200 + 10 * (k // 2)) for k in range(40)]),
    "grid": sites([(340 + 30 * (k % 5), 240 + 30 * (k // 5)) for k in range(25)]),
    "almost on top": sites([(300, 300), (300.01, 300.01), (500, 200)]),
    "exactly on top": sites([(300, 300), (300, 300), (500, 200)]),
    "repeated text": sites(SCATTER, "GND"),
    "scripts": "".join(
        site(f"s{k}", 250, 290 + 4 * k, text)
        for k, text in enumerate(
            ["Ångström", "心脏瓣膜", "صمام القلب", "हृदय वाल्व", "Клапан", "WWWMMM"]
        )
    ),
    "dots as obstacles": sites(SCATTER[:8])
    + "".join(
        f'<circle class="bl-obstacle" cx="{x + dx}" cy="{y}" r="4"/>'
        for x, y in SCATTER[:8]
        for dx in (-18, 18)
    ),
}


@pytest.mark.parametrize("case", SMALL_CASES)
def test_small_case(case):
    """Fitted and marked frames take turns. Where the letters matter, they are measured."""
    frame = FRAME * (list(SMALL_CASES).index(case) % 2)
    estimate = case not in ("scripts", "three lines")
    done = label(svg(frame, SMALL_CASES[case]), Options(estimate_text=estimate)).svg
    assert texts(done) == {s.get("id"): s[0].text for s in by_class(done, "bl-site")}
    assert check(done, estimate) == []


def test_a_site_level_with_its_port():
    done = run(svg(FRAME, site("a", 300, 250), port("p", 201, 250), port("q", 200, 400)))
    assert leaders(done) == {"a": [(300, 250), (200, 250)]}
    assert by_class(done, "bl-leader")[0].get("data-bl-port") == "p"


def test_more_sites_than_ports():
    data = svg(FRAME, THREE, port("p", 200, 200), port("q", 600, 400))
    refused = label(data)
    assert (refused.svg, refused.report.status) == (None, "infeasible")
    assert "3 sites but only 2" in refused.report.message
    partial = label(data, Options(allow_partial=True))
    assert (partial.report.status, partial.report.unlabelled) == ("partial", ("pump",))
    assert "'Pump' (pump)" in partial.report.message
    assert texts(partial.svg) == {"valve": "Valve", "tank": "Tank"}


def test_leaders_with_room_run_straight_and_text_is_aligned_for_its_side():
    done = run(svg(FRAME, THREE))
    assert leaders(done) == {
        "valve": [(260, 200), (200, 200)],
        "pump": [(300, 320), (200, 320)],
        "tank": [(520, 400), (600, 400)],
    }
    left, right = by_id(done, "bl-label-valve"), by_id(done, "bl-label-tank")
    assert "text-anchor:end" in left.get("style") and 190 < float(left.get("x")) < 200
    assert "text-anchor:start" in right.get("style") and 600 < float(right.get("x")) < 610


def test_tall_labels_skip_marked_ports_that_are_too_close():
    ports = "".join(port(f"p{k}", 200, 250 + 14 * k) for k in range(9))
    done = run(
        svg(FRAME, sites([(300, 295), (320, 305), (340, 315)], "A{}\nB"), ports), font_size=14
    )
    assert np.diff(sorted(points[-1][1] for points in leaders(done).values())).min() >= 42


def test_turned_labels_that_stand_off_centre_do_not_overlap():
    done = run(
        svg(FRAME, sites([(300, 200), (307, 240)], "(Jpg) {}")),
        sides="top",
        turn="always",
        font_size=10,
    )
    assert [len(points) for points in leaders(done).values()] == [2, 2]
    assert check(done) == []


def test_wide_labels_are_turned_at_close_ports_on_top():
    ports = "".join(port(f"p{k}", 300 + 30 * k, 100) for k in range(4))
    done = run(svg(FRAME, sites([(300 + 30 * k, 200) for k in range(4)], "A long name {}"), ports))
    assert all("rotate(-90" in text.get("transform") for text in by_class(done, "bl-label"))


def test_a_frame_that_is_too_small_says_how_much_is_missing():
    report = label(svg(FRAME, sites(SCATTER)), Options(font_size=40, sides="left")).report
    assert report.status == "infeasible" and "units too short" in report.message


@pytest.mark.parametrize("sides", ["left", "top", "right,bottom"])
def test_ports_are_generated_on_the_chosen_sides(sides):
    done = run(svg(FRAME, THREE), sides=sides)
    edges = {"left": (0, 200), "right": (0, 600), "top": (1, 100), "bottom": (1, 500)}
    for points in leaders(done).values():
        assert any(points[-1][axis] == at for axis, at in map(edges.get, sides.split(",")))


def test_a_fitted_frame_goes_round_the_artwork_but_not_the_paper():
    art = '<rect width="800" height="600" fill="white"/><rect x="230" y="150" width="320" height="300"/>'
    ends = [points[-1][0] for points in leaders(run(svg(art, THREE))).values()]
    assert 195 < min(ends) < 230 and 550 < max(ends) < 585


def test_a_fitted_frame_passes_through_marked_ports():
    done = run(svg(THREE, port("p", 150, 200), port("q", 150, 300), port("r", 700, 400)))
    assert [points[-1] for points in leaders(done).values()] == [(150, 200), (150, 300), (700, 400)]


EDGE = (
    site("a", 15, 300, "A label that needs room"),
    site("b", 400, 200),
    '<rect x="5" y="100" width="500" height="400"/>',
)


def test_the_page_grows_at_the_same_scale():
    done = run(svg(*EDGE, page='width="200mm" height="150mm" viewBox="0 0 800 600"'))
    x, y, width, height = view_box(done)
    root = by_id(done, "a").getparent()
    assert x < -100 and (y, x + width, height) == (0, 800, 600)
    assert (root.get("width"), root.get("height")) == (f"{width / 4:g}mm", "150mm")


def test_lengths_in_percent_stay_put_when_the_page_grows():
    done = run(svg(*EDGE, site("c", "50%", "75%")))
    assert (by_id(done, "c").get("cx"), leaders(done)["c"][0]) == ("400", (400, 450))
    original = by_id(svg(site("c", "50%", "75%")), "c")
    assert by_id(act(done, "remove"), "c").attrib == original.attrib
    moved = by_id(act(changed(done, "c", cx=300), "remove"), "c")
    assert (moved.get("cx"), moved.get("cy")) == ("300", "75%")


def test_a_kept_page_sends_labels_where_they_fit_or_warns():
    assert view_box(run(svg(*EDGE), keep_page=True)) == [0, 0, 800, 600]
    result = label(svg(*EDGE), Options(keep_page=True, sides="left"))
    assert view_box(result.svg) == [0, 0, 800, 600] and "off the page" in result.report.warnings[0]


def test_a_drawing_with_no_size_gets_one():
    x, y, width, height = view_box(run(svg(*EDGE, page="")))
    assert x < 0 and y <= 100 and x + width >= 505 and y + height >= 500


def test_each_page_gets_its_own_frame_and_keeps_its_labels():
    pages = '<sodipodi:namedview><inkscape:page x="0" y="0" width="800" height="600"/><inkscape:page id="two" x="820" y="0" width="800" height="600"/></sodipodi:namedview>'
    done = run(svg(pages, *EDGE, site("far", 830, 300, "On page two"), site("further", 1300, 100)))
    assert leaders(done)["far"][-1][0] > 820
    x, width = (float(by_id(done, "two").get(name)) for name in ("x", "width"))
    assert 800 < x + view_box(done)[0] <= 820 and x + width + view_box(done)[0] == 1620


def test_long_text_is_wrapped_evenly_and_markup_stays_text():
    done = run(
        svg(
            FRAME, site("a", 300, 300, "one two three four five six"), site("b", 500, 300, '<b>&"')
        ),
        wrap=20,
    )
    assert texts(done) == {"a": "one two three\nfour five six", "b": '<b>&"'}


def test_a_text_is_its_label_else_its_title_else_its_name_in_inkscape():
    named = '<circle id="n" class="bl-site" cx="300" cy="450" r="2" inkscape:label="Named"/>'
    own = '<text class="bl-label" data-bl-site="pump" x="5" y="50" style="fill:red">Own</text>'
    done = run(svg(FRAME, THREE, named, own))
    assert texts(done) == {"pump": "Own", "valve": "Valve", "tank": "Tank", "n": "Named"}


def test_own_groups_and_outlines_are_moved_and_not_restyled(inkscape):
    own = '<g transform="translate(30 10) scale(2)"><g id="own" class="bl-label" data-bl-site="tank" fill="red"><path d="M0 0h20v8h-20z"/><text x="22" y="8" font-size="8">kg</text></g></g>'
    done = run(svg(FRAME, THREE, own), estimate_text=False)
    left, top, _, bottom = query(inkscape, done)["own"]
    assert 600 < left < 610 and (top + bottom) / 2 == pytest.approx(400, abs=0.5)
    assert set(by_id(done, "own").keys()) == {
        "id",
        "class",
        "data-bl-site",
        "fill",
        "transform",
        "data-bl-shift",
    }


def test_a_style_sheet_cannot_restyle_the_output(inkscape):
    done = run(
        svg("<style>text{font-size:60px} path{fill:red}</style>", FRAME, THREE), font_size="10px"
    )
    _, top, _, bottom = query(inkscape, done)["bl-label-tank"]
    assert bottom - top < 10 and "fill:none" in by_class(done, "bl-leader")[0].get("style")


@pytest.mark.parametrize("kind", ["numbers", "balloons"])
def test_numbers_run_clockwise_or_as_given_and_the_legend_matches(kind):
    done = run(svg(FRAME, THREE), labels=kind, sides="left,right", legend=True)
    assert texts(done) == {"tank": "1", "pump": "2", "valve": "3"}
    assert [entry.text for entry in by_class(done, "bl-entry")] == ["Tank", "Pump", "Valve"]
    assert len(by_class(done, "bl-balloon")) == 3 * (kind == "balloons")
    given = run(done, labels=kind, order="given")
    assert texts(given) == {"valve": "1", "pump": "2", "tank": "3"} and not by_class(
        given, "bl-entry"
    )
    assert run(given) == run(svg(FRAME, THREE))


def test_line_styles():
    data = svg(FRAME, site("a", 300, 300, more='fill="teal"'), port("p", 200, 200))
    done = run(
        data,
        site_color=True,
        line_width="3pt",
        dashes="dashed",
        tip="arrow",
        halo=True,
        rounded=True,
    )
    (leader,) = by_class(done, "bl-leader")
    assert {"stroke:teal", "stroke-width:4", "stroke-dasharray:20,12"} <= set(
        leader.get("style").split(";")
    )
    assert "Q 300,200" in leader.get("d") and len(by_class(done, "bl-halo")) == 1
    assert by_class(done, "bl-tip")[0].get("d").startswith("M 300,300")
    assert (
        by_class(run(done, tip="dot", color="#c00"), "bl-tip")[0]
        .get("style")
        .startswith("fill:#c00")
    )


def test_a_rounded_bend_does_not_cut_an_obstacle_in_its_corner():
    wall = '<rect class="bl-obstacle" x="250" y="200.5" width="49.5" height="50"/>'
    done = run(svg(FRAME, wall, site("a", 300, 300), port("p", 200, 200)), rounded=True, gap=0)
    assert leaders(done)["a"][1] == (300, 201)


def test_guides_are_hidden_for_export_and_come_back():
    data = svg(FRAME, site("a", 300, 300), port("p", 200, 200))
    hidden = run(data, hide_guides=True)
    assert by_id(hidden, "frame").get("style") == by_id(hidden, "p").get("style") == "display:none"
    assert run(hidden) == run(data)


@pytest.mark.parametrize("page, points", [("200px", 6), ("250mm", 10.5), ("1000mm", 31.5)])
def test_type_suits_the_page(page, points):
    done = run(svg(THREE, page=f'width="{page}" height="{page}" viewBox="0 0 800 800"'))
    size = float(by_id(done, "bl-label-tank").get("style").split("font-size:")[1].split("px")[0])
    px = float(page[:-2]) * (96 / 25.4 if page.endswith("mm") else 1)
    assert size * px / 800 * 0.75 == pytest.approx(points, abs=0.01)


@pytest.mark.parametrize("unit, per_px", [("mm", 25.4 / 96), ("in", 1 / 96)])
def test_the_same_drawing_in_other_units_gives_the_same_picture(unit, per_px):
    body = FRAME + sites(SCATTER[:8])
    w, h = 800 * per_px, 600 * per_px
    page = f'width="{w}{unit}" height="{h}{unit}" viewBox="0 0 {w} {h}"'
    other = leaders(run(svg(f'<g transform="scale({per_px})">{body}</g>', page=page), gap="1mm"))
    for name, points in leaders(run(svg(body), gap="1mm")).items():
        assert np.array(other[name]) / per_px == pytest.approx(np.array(points), abs=0.05)


@pytest.mark.parametrize(
    "bad",
    [{"gap": "-1"}, {"font_size": "big"}, {"sides": "up"}, {"color": "x;y"}, {"leaders": "s"}],
)
def test_bad_options_are_named(bad):
    with pytest.raises(InputError, match="--" + next(iter(bad)).replace("_", "-")):
        Options(**bad)


def test_a_crowd_off_centre_reaches_adjacent_sides():
    rng = random.Random(0)
    crowd = [(rng.uniform(450, 580), rng.uniform(150, 330)) for _ in range(50)]
    options = Options(sides="right,top", font_size=9, estimate_text=True)
    assert label(svg(FRAME, sites(crowd)), options).report.labelled == 50


def test_ports_with_no_labels_close_up_to_fit():
    crowd = [(220 + k * 97 % 360, 120 + 9 * k) for k in range(40)]
    assert len(leaders(run(svg(FRAME, sites(crowd)), sides="left", labels="none"))) == 40


def test_sites_on_a_marked_frame_get_room_to_fan_out():
    ends = [(600, y) for y in (250, 256, 261, 265, 272, 277, 330)]
    lines = "".join(
        f'<path d="M200 {480 - 40 * k}L{x} {y}" stroke="teal"/>' for k, (x, y) in enumerate(ends)
    )
    found = leaders(run(svg(FRAME, lines, sites(ends, "Series {}")), sides="right"))
    assert [found[f"s{k}"][0] for k in range(7)] == ends
    levels = [found[f"s{k}"][-1][1] for k in range(7)]
    assert levels == sorted(levels) and all(points[1][0] > 600 for points in found.values())


def test_type_fits_the_pitch_of_pins_so_that_each_runs_straight_out():
    pins = [(465 + 14 * (k % 2), 160 + 14 * (k // 2)) for k in range(20)]
    board = '<rect x="300" y="140" width="200" height="170" fill="#286"/>'
    found = leaders(run(svg(board, sites(pins, "GPIO{}"))))
    for k, (x, y) in enumerate(pins):
        start, end = found[f"s{k}"]
        assert start == (x, y) and end[1] == y and (end[0] > 500 if k % 2 else end[0] < 300)


def test_a_large_picture_for_the_screen_gets_type_that_survives_scaling():
    done = run(svg(THREE, page='width="800" height="2400"'))
    assert "font-size:40px" in by_id(done, "bl-label-tank").get("style")


def test_labels_keep_off_artwork_that_the_grown_page_brings_into_view():
    art = '<rect x="-60" y="100" width="500" height="400" fill="#9bd"/>'
    assert leaders(run(svg(art, site("a", 30, 300)), sides="left"))["a"][-1][0] < -60


def test_a_patent_page_grows_to_its_margins_unless_it_is_a_standard_sheet():
    art = '<rect x="20" y="150" width="520" height="300" fill="none" stroke="black"/>'
    assert patent_faults(run(svg(art, THREE), preset="patent"), estimate_text=True) == []
    sheet = svg(art, THREE, page='width="210mm" height="297mm" viewBox="0 0 840 1188"')
    result = label(sheet, Options(preset="patent", estimate_text=True))
    assert view_box(result.svg) == [0, 0, 840, 1188] and "margins" in result.report.warnings[0]
