"""The user's own texts as labels: what is done to them, and that it is all taken back."""

import re

import pytest

from boundary_labeling import Options, label
from figures import (
    FRAME,
    THREE,
    act,
    by_class,
    by_id,
    changed,
    leaders,
    query,
    retyped,
    run,
    site,
    svg,
    texts,
)

FONT = 'font-size="14" font-family="sans-serif"'


def own(body, more=FONT, name="a", sites=None, tag="text"):
    place = 'x="290" y="100" ' * (tag == "text")
    return f'<{tag} id="t{name}" class="bl-label" data-bl-site="{sites or name}" {place}{more}>{body}</{tag}>'


TWO_LINES = own(
    '<tspan id="one">Automatic pressure</tspan><tspan id="two" x="290" dy="16">cap</tspan>'
)
TWO_TEXTS = own(
    '<text id="one" x="5" y="20">Automatic pressure</text><text id="two" x="40" y="36">cap</text>',
    tag="g",
)
TYPED = svg(
    FRAME, site("a", 300, 200), site("b", 500, 300), own("Regulator"), own("Lamp", name="b")
)


@pytest.mark.parametrize("text", [TWO_LINES, TWO_TEXTS], ids=["spans", "texts"])
@pytest.mark.parametrize("side, edge, at", [("left", 2, 194.4), ("right", 0, 605.6)])
def test_lines_are_flush_on_the_leaders_side_until_removal(inkscape, text, side, edge, at):
    done = run(svg(FRAME, site("a", 400, 200), text), sides=side, estimate_text=False)
    boxes = query(inkscape, done)
    assert [boxes[line][edge] for line in ("one", "two")] == pytest.approx([at, at], abs=1.5)
    assert text.encode() in act(done, "remove")


def test_a_flush_label_stays_where_it_was_dragged_and_pinned(inkscape):
    done = run(svg(FRAME, site("a", 400, 200), TWO_LINES), sides="left", estimate_text=False)

    def drag(text):  # As Inkscape does it: in the coordinates.
        for part in (text, text[1]):
            part.set("x", str(float(part.get("x")) - 30))

    pinned = act(changed(done, "ta", drag), "pin", "ta")
    before, after = (query(inkscape, one) for one in (pinned, run(pinned, estimate_text=False)))
    assert [*after["one"], *after["two"]] == pytest.approx(
        [*before["one"], *before["two"]], abs=0.1
    )


def test_a_text_with_no_font_is_written_as_inkscape_shows_it(inkscape):
    data = svg(FRAME, site("a", 400, 200), own("Voltage regulator", more='fill="red"'))
    done = run(data, sides="left", estimate_text=False)
    style = set(by_id(done, "ta").get("style").split(";"))
    assert {"font-size:12px", "font-family:sans-serif", "text-anchor:end"} <= style
    assert 193 < query(inkscape, done)["ta"][2] < 197
    assert by_id(act(done, "remove"), "ta").attrib == by_id(data, "ta").attrib


def test_font_size_and_colour_apply_when_given_and_are_taken_back(inkscape):
    styled = TWO_LINES.replace('id="two"', 'id="two" style="fill:blue;font-size:14px"')
    data = svg(FRAME, site("a", 400, 200), styled)
    done = run(data, font_size="7px", text_color="red", font="serif")
    assert {"fill:red", "font-size:7px"} <= set(by_id(done, "two").get("style").split(";"))
    assert "font-family:serif" in by_id(done, "ta").get("style")
    _, top, _, bottom = query(inkscape, done)["ta"]
    assert 13 < bottom - top < 16
    assert b"fill:red" not in run(done) and styled.encode() in act(done, "remove")


def test_what_the_user_restyles_afterwards_is_not_taken_back():
    done = run(TYPED, font_size="7px", text_color="red")
    style = by_id(done, "ta").get("style").replace("red", "#008000")
    assert (
        by_id(act(changed(done, "ta", style=style), "remove"), "ta").get("style") == "fill:#008000"
    )


def test_a_label_that_is_not_plain_text_says_why_it_keeps_its_font():
    boxed = own('<rect width="40" height="20"/><text y="15">Tag</text>', tag="g")
    report = label(svg(FRAME, site("a", 400, 200), boxed), Options(font_size="6pt")).report
    assert any("'Tag' (ta) keeps its own font" in warning for warning in report.warnings)


def slanted(count):
    return "".join(
        site(f"s{k}", 230 + 27 * k, 200)
        + f'<text class="bl-label" data-bl-site="s{k}" {FONT} transform="translate(9,9) rotate(-45)">'
        + f"{'Outlet valve' if k % 2 else 'Inlet'}</text>"
        for k in range(count)
    )


@pytest.mark.parametrize("count, sides", [(12, "top"), (2, "right"), (2, "top,right")])
def test_a_slanted_text_starts_at_its_leader(count, sides):
    done = run(svg(FRAME, slanted(count)), sides=sides)
    for text in by_class(done, "bl-label"):
        x, y = map(float, re.findall(r"-?[\d.]+", text.get("transform"))[:2])
        points = leaders(done)[text.get("data-bl-site")]
        assert abs(complex(x + 9, y + 9) - complex(*points[-1])) < 14
        assert count == 2 or len(points) == 2


def test_balloons_bring_no_legend_and_the_texts_come_back():
    balloons = run(TYPED, labels="balloons")
    assert not by_class(balloons, "bl-legend")
    assert [by_id(balloons, name).get("style") for name in ("ta", "tb")] == ["display:none"] * 2
    assert texts(run(balloons, labels="text")) == {"a": "Regulator", "b": "Lamp"}
    assert own("Regulator").encode() in act(balloons, "remove")


@pytest.mark.parametrize("data, name", [(TYPED, "ta"), (svg(FRAME, THREE), "bl-label-pump")])
def test_a_pinned_label_has_its_row_in_the_legend_and_keeps_its_place(data, name):
    pinned = run(act(run(data), "pin", name))
    listed = run(pinned, labels="balloons", legend=True)
    rows = by_class(listed, "bl-entry")
    assert len(rows) == len(leaders(listed)) and len({row.get("x") for row in rows}) == 1
    assert by_id(run(listed), name).attrib == by_id(pinned, name).attrib


def test_a_row_retyped_in_the_legend_rewords_the_users_text():
    listed = run(TYPED, labels="numbers", legend=True)
    done = run(retyped(listed, "bl-entry-b", "Light"), labels="numbers", legend=True)
    assert by_id(done, "bl-entry-b").text == texts(run(done))["b"] == "Light"


def test_a_legend_that_is_moved_and_pinned_stays_and_is_avoided():
    options = {"labels": "balloons", "legend": True, "sides": "left"}
    first = run(svg(FRAME, THREE), **options)
    x, y = map(float, by_id(first, "bl-legend").get("data-bl-legend").split())
    moved = changed(first, "bl-legend", transform=f"translate({120 - x} {180 - y})")
    done = run(act(moved, "pin", "bl-legend"), **options)
    corner = by_id(done, "bl-legend").get("data-bl-legend").split()
    assert list(map(float, corner)) == pytest.approx([120, 180])
    assert not 175 < leaders(done)["valve"][-1][1] < 230


def test_an_empty_label_gets_no_leader_and_a_warning():
    data = svg(FRAME, THREE, site("blank", 400, 250, ""))
    assert "blank" not in leaders(run(data)) and "blank" in leaders(run(data, labels="numbers"))
    report = label(data, Options(estimate_text=True)).report
    assert report.unlabelled == ("blank",) and "blank has an empty label" in report.warnings[0]
    emptied = label(retyped(run(svg(FRAME, THREE)), "bl-label-pump", "")).svg
    assert set(leaders(emptied)) == {"valve", "tank"} and label(emptied).svg == emptied
    assert texts(run(changed(emptied, "pump", data_bl_text="Motor")))["pump"] == "Motor"
