"""A figure remembers its style, and options know which of them were given."""

import pickle
import re
from dataclasses import fields, replace

import pytest

from boundary_labeling import InputError, Options, label, pipeline, redraw
from boundary_labeling.options import PRESETS
from figures import FRAME, THREE, by_class, changed, leaders, run, site, svg, texts

FIGURE = svg(FRAME, THREE)
DISC = '<circle cx="400" cy="300" r="180" fill="#dde"/>'


def remembered(data):
    given = pipeline.settings(data)[0][1].given
    return {name: value for name, value in given.items() if name != "estimate_text"}


def test_an_option_passed_at_its_default_is_given():
    assert Options().given == {} and Options(halo=False) == Options()
    assert Options("po", halo=False).given == {"leaders": "po", "halo": False}
    assert replace(Options(halo=False), tip="dot").given == {"halo": False, "tip": "dot"}
    assert pickle.loads(pickle.dumps(Options(wrap=40))).given == {"wrap": 40}


def test_every_option_but_the_input_ones_comes_back(tmp_path):
    (table := tmp_path / "more.csv").write_text("400,250,More")
    style = {"font": "'Fira Sans', serif", "color": "rgb(0, 0, 90)", "gap": "1mm", "wrap": 12}
    style.update(sides="left, right", time_limit=30.5, halo=False, rounded=True, start="A")
    done = run(FIGURE, points=table, frame="#frame", parts_list=tmp_path / "p.csv", **style)
    assert remembered(done) == style
    assert (tmp_path / "p.csv").read_text(encoding="utf-8-sig").count("\n") == 5


def test_label_uses_the_stored_options_or_exactly_those_passed():
    done = run(FIGURE, labels="balloons", legend=True)
    assert label(done).svg == done
    assert label(done, Options(estimate_text=True)).svg == run(FIGURE)
    assert redraw(done, Options(estimate_text=True, fresh=True)).svg == run(FIGURE)
    tipped = redraw(done, Options(tip="dot", legend=False)).svg
    assert remembered(tipped) == {"labels": "balloons", "legend": False, "tip": "dot"}


def test_a_new_preset_outranks_stored_options_and_given_ones_outrank_both():
    old = Options(labels="balloons", step=5, rounded=True)
    new = Options(preset="patent", start=100).over(old)
    settled = new.settled()
    assert (settled.labels, settled.step, settled.start, settled.rounded) == (
        "numbers",
        2,
        100,
        True,
    )
    assert Options(preset="patent").over(new).settled().start == 100
    assert Options(preset="none").over(new).settled().labels == "text"


@pytest.mark.parametrize(
    "preset, says",
    [
        ("atlas", {"Valve", "Pump", "Tank"}),
        ("technical", set("123")),
        ("patent", {"10", "12", "14"}),
    ],
)
def test_a_preset_is_one_choice_that_the_figure_keeps(preset, says):
    assert PRESETS[preset].keys() <= {option.name for option in fields(Options)}
    done = run(svg(DISC, THREE), preset=preset)
    assert set(texts(done).values()) == says and remembered(done) == {"preset": preset}
    assert (
        len(by_class(done, "bl-balloon"))
        == len(by_class(done, "bl-entry"))
        == 3 * (preset == "technical")
    )


def test_a_stored_entry_that_is_not_understood_is_dropped_with_a_warning():
    entries = "tip:dot;glow:on;wrap:-1;points:table.csv;estimate_text:true"
    result = label(changed(run(FIGURE), "bl-output", data_bl_options=entries))
    assert remembered(result.svg) == {"tip": "dot"}
    (warning,) = result.report.warnings
    assert "'glow', 'wrap', 'points'" in warning


@pytest.mark.parametrize(
    "record", ["", "left;0 0 0;;", "up;0 0 0;;1 2 3 4", "left;0 9 0;1 2;nan 2 3 4"]
)
def test_a_damaged_record_of_a_leader_is_passed_over(record):
    done = run(svg(DISC, THREE))
    line = re.search(rb"'leader':'([^']+)", done)[1]
    assert len(leaders(label(done.replace(line, record.encode())).svg)) == 3


def test_labels_stay_put_after_an_edit_and_move_for_another_layout():
    done = run(svg(DISC, THREE), sides="left,right")
    added = done.replace(
        b'<circle id="tank"', site("new", 500, 220).encode() + b'<circle id="tank"'
    )
    assert leaders(done).items() < leaders(redraw(added, Options(color="navy")).svg).items()
    moved = leaders(redraw(done, Options(sides="top")).svg)
    assert all(points[-1][1] < points[0][1] for points in moved.values())


def test_a_flood_of_sites_is_refused_by_its_count(monkeypatch):
    monkeypatch.setattr("boundary_labeling.limits.SITES", 2)
    monkeypatch.setattr("boundary_labeling.pipeline.prepare", pytest.fail)
    with pytest.raises(InputError, match="too many objects marked bl-site"):
        label(FIGURE)
