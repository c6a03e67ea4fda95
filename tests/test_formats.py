"""A file of each released format still opens whole. The files in formats/ are never rewritten."""

import pytest

from boundary_labeling import Options, label, pipeline, redraw
from boundary_labeling.audit import check
from boundary_labeling.store.output import FORMAT
from figures import ROOT, act, by_class, by_id, leaders, run, texts

FORMATS = ROOT / "tests/formats"
ESTIMATED = Options(estimate_text=True)


def styles(data, token, *names):
    """Those properties of each element, by its site."""
    found = {}
    for element in by_class(data, token):
        style = dict(part.split(":") for part in element.get("style").split(";"))
        found[element.get("data-bl-site")] = [style.get(name) for name in names]
    return found


def look(data):
    lines = by_class(data, "bl-leader")
    return {
        "sides": {e.get("data-bl-site"): e.get("data-bl-port").split("-")[1] for e in lines},
        "lines": styles(data, "bl-leader", "stroke", "stroke-dasharray"),
        "type": styles(data, "bl-label", "fill", "font-family", "font-size"),
        "texts": texts(data),
        "rounded": any("Q" in line.get("d") for line in lines),
        **{k: len(by_class(data, k)) for k in ("bl-balloon", "bl-entry", "bl-tip", "bl-hidden")},
    }


@pytest.mark.parametrize("version", (1, 2))
def test_marks_and_edits_survive(version):
    old = (FORMATS / f"{version}.svg").read_bytes()
    new = run(old)
    assert texts(new) == {
        "valve": "Relief valve",
        "pump": "Pump",
        "tank": "Tank",
        "drain": "Own text",
    }
    assert leaders(new)["tank"][-1] == pytest.approx(leaders(old)["tank"][-1], abs=1), "pinned"
    assert leaders(new)["pump"][-1][0] == 600, "held to the right"
    assert len(by_class(label(old).svg, "bl-hidden")) == 1, "the guides stay hidden"

    bare = act(old, "remove")
    assert by_class(bare, "bl-output") == by_class(bare, "bl-hidden") == []
    assert by_id(bare, "paper").getparent().get("viewBox") == "0 0 800 600"
    assert by_id(bare, "paper").get("width") == "100%"
    assert by_id(bare, "own").get("transform") is None


@pytest.mark.parametrize("name", ["pump", "pump-de", "board", "chart"])
def test_the_examples_of_format_1_keep_their_look(name):
    old = (FORMATS / f"1-{name}.svg").read_bytes()
    new = redraw(old, ESTIMATED)
    assert new.report.warnings == () and check(new.svg, estimate_text=True) == []
    assert look(new.svg) == look(old)
    assert len(by_class(new.svg, "bl-halo")) >= len(by_class(old, "bl-halo"))
    assert by_class(new.svg, "bl-output")[0].get("data-bl-format") == str(FORMAT)
    assert label(new.svg).svg == new.svg


def test_every_style_of_format_1_is_read_off_its_output():
    old = (FORMATS / "1-styled.svg").read_bytes()
    assert pipeline.settings(old)[0][1].given == {
        "place": "frame",
        "sides": "top",
        "turn": "always",
        "font": "serif",
        "font_size": "14px",
        "text_color": "navy",
        "wrap": 11,
        "color": "#c00",
        "line_width": "2px",
        "dashes": "dotted",
        "tip": "arrow",
    }
    assert look(redraw(old, ESTIMATED).svg) == look(old)


def test_numbers_of_format_1_keep_their_order():
    old = (FORMATS / "1-numbered.svg").read_bytes()
    assert texts(redraw(old, ESTIMATED).svg) == {"valve": "1", "pump": "2", "tank": "3"}


def test_chosen_type_of_format_1_stays_and_leaves_the_users_own_text_alone():
    old = (
        (FORMATS / "1.svg").read_bytes().replace(b"12.6667px", b"9px").replace(b"#1a1a1a", b"blue")
    )
    new = redraw(old, ESTIMATED).svg
    assert {"fill:blue", "font-size:9px"} <= set(
        by_id(new, "bl-label-pump").get("style").split(";")
    )
    assert "blue" not in by_id(new, "own").get("style", "") and label(new).svg == new


def test_a_legend_of_format_1_keeps_its_type_and_place_and_its_balloons_stay():
    old = (FORMATS / "1-legend.svg").read_bytes()
    new = redraw(old, ESTIMATED).svg
    (legend,) = by_class(new, "bl-legend")
    numbers = [cell for cell in legend if cell.get("data-bl-row")]
    assert len(numbers) == 7
    for number in numbers:
        style = set(number.get("style").split(";"))
        assert {"font-family:serif", "font-size:4.93889px", "fill:navy"} <= style
        assert 40 < float(number.get("x")) < 100 and 110 < float(number.get("y")) < 145
    for name, points in leaders(old).items():
        assert leaders(new)[name][-1] == pytest.approx(points[-1], abs=0.01)
    assert redraw(new, ESTIMATED).svg == new
