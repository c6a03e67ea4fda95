"""Deleting, joining, grouping and numbering callouts."""

import pytest
from once import drawn

from boundary_labeling import InputError, Options, label
from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document
from figures import FRAME, THREE, act, by_class, by_id, changed, deleted, leaders, run, svg, texts

BODY = '<g id="art"><rect id="body" x="200" y="100" width="400" height="400" fill="#9cf"/></g>'
NAMES = "".join(
    f'<text id="{name}" x="{x}" y="{y}" font-size="14">{name.capitalize()}</text>'
    for name, x, y in (("valve", 260, 200), ("pump", 260, 320), ("tank", 520, 400))
)


@pytest.fixture(scope="module")
def typed():
    return run(act(svg(BODY, NAMES), "typed", "valve", "pump", "tank"), tip="dot", halo=True)


@pytest.fixture(scope="module")
def titled():
    return drawn(svg(FRAME, THREE))


def again(data):
    result = label(data, Options(estimate_text=True))
    return result.svg, result.report.warnings


def given(data, action, value, *ids):
    document = Document(data)
    edit(document, action, [document.ids[name] for name in ids], value)
    return document.to_bytes()


@pytest.mark.parametrize("selected", ["pump", "bl-site-2"])
def test_delete_takes_the_whole_callout(typed, selected):
    data = act(typed, "delete", selected)
    assert b"Pump" not in data and list(leaders(data)) == ["bl-site-1", "bl-site-3"]
    assert len(by_class(data, "bl-tip")) == len(by_class(data, "bl-halo")) == 2
    assert again(data)[1] == ()


def test_delete_only_unmarks_the_users_own_shape(titled):
    data = act(titled, "delete", "bl-label-pump")
    assert by_id(data, "pump").get("class") is None and set(texts(drawn(data))) == {"valve", "tank"}


def test_a_site_that_has_its_mark_from_its_layer_is_deleted_alone():
    dots = THREE.replace(' class="bl-site"', "")
    data = svg(FRAME, f'<g inkscape:groupmode="layer" inkscape:label="Sites">{dots}</g>')
    assert list(leaders(drawn(act(data, "delete", "pump")))) == ["valve", "tank"]


def test_deleting_every_callout_leaves_the_artwork(typed):
    root = Document(act(typed, "delete", "valve", "pump", "tank")).root
    assert [e.get("id") for e in root.iterdescendants()] == ["art", "body"]


def test_a_deleted_text_takes_our_dot_with_it(typed):
    data, (warning,) = again(deleted(typed, "pump"))
    assert b"Pump" not in data and "its dot is deleted too" in warning


def test_a_label_that_comes_back_says_how_to_be_rid_of_it(titled):
    assert "use Delete Selected Labels" in again(deleted(titled, "bl-label-pump"))[1][0]


def test_the_text_of_a_deleted_dot_does_not_drop_on_the_artwork(typed):
    data, (warning,) = again(deleted(typed, "bl-site-2"))
    assert by_id(data, "pump").get("transform") == by_id(typed, "pump").get("transform")
    assert "'Pump' (pump) has no dot any more" in warning


def test_the_text_of_a_hidden_dot_hides_with_it(typed):
    data, _ = again(changed(typed, "bl-site-2", display="none"))
    assert "display:none" in by_id(data, "pump").get("style")
    data, _ = again(changed(data, "bl-site-2", display="inline"))
    assert "display" not in by_id(data, "pump").get("style", "") and len(leaders(data)) == 3


def test_a_text_goes_home_though_its_transform_was_rounded_or_absorbed(typed):
    dx, dy = map(float, by_id(typed, "pump").get("transform")[10:-1].split(","))
    rounded = changed(typed, "pump", transform=f"translate({dx + 1e-5:.8g} {dy:.5g})")
    assert by_id(act(rounded, "remove"), "pump").get("transform") is None
    x = float(by_id(typed, "pump").get("x"))
    absorbed = changed(typed, "pump", transform="", x=x + dx, y=320 + dy)
    back = by_id(act(absorbed, "remove"), "pump").get("transform")[10:-1].split(",")
    assert list(map(float, back)) == pytest.approx([-dx, -dy])


def test_sites_are_joined_under_the_label_selected_first_and_split_again(typed):
    joined = drawn(act(typed, "fork", "pump", "valve"))
    ends = [points[-1] for points in leaders(joined).values()]
    assert sorted(texts(joined).values()) == ["Pump", "Tank"] and ends[0] == ends[1]
    data, warnings = again(act(joined, "split", "pump"))
    assert (texts(data), warnings) == (texts(typed), ())


@pytest.mark.parametrize("before", [True, False])
def test_titled_sites_are_joined(titled, before):
    joined = run(act(titled if before else svg(FRAME, THREE), "fork", "valve", "pump"))
    assert texts(joined) == {"valve pump": "Valve", "tank": "Tank"}


def test_one_dot_of_a_fork_is_deleted_alone(typed):
    data = drawn(act(drawn(act(typed, "fork", "pump", "valve")), "delete", "bl-site-2"))
    assert texts(data) == {"bl-site-1": "Pump", "bl-site-3": "Tank"}


def test_a_fork_needs_two(typed):
    with pytest.raises(InputError, match="Only one callout"):
        act(typed, "fork", "pump")


def test_a_number_and_a_group_are_set_and_cleared(titled):
    data = given(given(titled, "number", "14a", "pump"), "group", "Feed", "valve", "bl-label-pump")
    assert texts(drawn(data, labels="numbers"))["pump"] == "14a"
    assert [heading.text for heading in by_class(drawn(data), "bl-heading")] == ["Feed"]
    assert by_class(drawn(given(data, "group", "", "valve", "pump")), "bl-heading") == []


def test_pinning_a_row_pins_the_legend():
    done = drawn(svg(FRAME, THREE), labels="balloons", legend=True)
    pinned = act(done, "pin", by_class(done, "bl-entry")[0].get("id"))
    assert by_class(pinned, "bl-pinned")[0].get("class").startswith("bl-legend")
