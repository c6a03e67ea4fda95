"""A figure is one thing: it has its own look, a selection limits an entry to it, and it travels."""

import re

import pytest
from hands import (
    NAMES,
    again,
    attempt,
    box,
    centre,
    dragged,
    drawn,
    leader,
    machine,
    near,
    pasted,
    settled,
    with_leader,
)
from lxml import etree

from boundary_labeling import Options, pipeline
from figures import act, by_class, by_id, changed, leaders, retyped, site, svg, texts

TALL = 'width="800" height="1200" viewBox="0 0 800 1200"'
TWO = svg(machine(), machine("b", dy=550), page=TALL)
SECOND = {f"b{name}" for name in NAMES}


def groups(data):
    """The sites of each figure."""
    found = etree.fromstring(data).xpath("//*[@data-bl-frame]")
    return [set(group.xpath("*[@class='bl-leader']/@data-bl-site")) for group in found]


def group_of(data, name):
    return etree.tostring(leader(data, name).getparent(), with_tail=False)


def test_artwork_that_stands_apart_is_a_figure_with_its_own_numbers_and_legend():
    done = settled(TWO, preset="technical")
    assert groups(done) == [set(NAMES), SECOND] and len(by_class(done, "bl-legend")) == 2
    assert {texts(done)[name] for name in NAMES} == set("1234")
    assert {texts(done)[name] for name in SECOND} == set("5678")


@pytest.mark.parametrize("gap, sites", [(30, 2), (90, 1)])
def test_the_parts_of_an_exploded_view_are_one_figure(gap, sites):
    lefts = [40 + k * (110 + gap) for k in range(4)]
    parts = (f'<rect x="{x}" y="250" width="110" height="100" fill="#cdb"/>' for x in lefts)
    dots = (site(f"s{x}{k}", x + 50, 270 + 50 * k) for x in lefts for k in range(sites))
    assert len(groups(again(svg(*parts, *dots)))) == 1


def test_figures_stay_apart_however_close_they_are_moved():
    done = again(again(TWO), ["bbox"], labels="balloons")
    close = again(dragged(done, "bart", 0, -260))
    assert groups(close) == [set(NAMES), SECOND] and len(by_class(close, "bl-balloon")) == 4


@pytest.mark.parametrize("selected", ["bart", "bbox", "blid", "bl-label-blid"])
def test_a_selection_limits_a_change_to_its_figure(selected):
    data = dragged(again(TWO), "bl-label-lid", -30, 0)
    result = attempt(data, [selected], preset="technical")
    done, (warning,) = result.svg, result.report.warnings
    assert "Another one has changed too, at 'Lid'" in warning
    assert group_of(done, "lid") == group_of(data, "lid")
    assert {e.get("data-bl-site") for e in by_class(done, "bl-balloon")} == SECOND
    whole = settled(done)
    assert texts(whole) == texts(done), "each keeps its own look"
    assert near(centre(whole, "bl-label-lid"), centre(data, "bl-label-lid")), "the drag waited"
    assert [options.preset for _, options, _ in pipeline.settings(whole)] == ["none", "technical"]
    assert len(pipeline.settings(whole, [selected if "label" not in selected else "bart"])) == 1


def test_a_selection_labels_and_removes_one_figure_alone():
    typed = svg(machine(typed=True), machine("b", dy=550, typed=True), page=TALL)
    both = again(act(typed, "typed", *NAMES, *sorted(SECOND)))
    one = act(both, "remove", "bart")
    assert len(leaders(one)) == 4 and centre(one, "lid") == centre(both, "lid")
    assert near(centre(one, "blid"), centre(typed, "blid"), 0.01)
    assert len(leaders(again(one, ["art"]))) == 4 and len(leaders(again(one))) == 8


def test_numbers_stay_unique_when_one_figure_is_drawn_alone():
    done = again(again(TWO, ["art"], labels="numbers"), ["bart"], labels="numbers")
    assert sorted(texts(done).values()) == list("12345678")


def finished():
    """A figure with a look, a dragged and retyped label, and a red leader."""
    data = retyped(
        dragged(drawn(preset="atlas"), "bl-label-body", -50, 40), "bl-label-body", "Hull"
    )
    return again(
        with_leader(data, "knob", style=leader(data, "knob").get("style") + ";stroke:#900")
    )


def test_a_copy_of_the_sites_redraws_in_another_file_as_its_original_looks():
    data = finished()
    empty = svg(page='width="2000" height="1500" viewBox="0 0 2000 1500"')
    done = settled(pasted(data, ["art"], empty, "translate(500,300)"))
    assert texts(done) == texts(data) and "stroke:#900" in leader(done, "knob").get("style")
    for name, points in leaders(data).items():
        assert near(leaders(done)[name][-1], (points[-1][0] + 500, points[-1][1] + 300))
        label = f"bl-label-{name}"
        assert box(done, label) == pytest.approx(box(data, label).moved(500, 300), abs=0.5)


def test_a_copy_keeps_its_size_in_a_file_with_other_units():
    data = finished()
    empty = svg(page='width="800" height="600" viewBox="0 0 200 150"')
    done = settled(pasted(data, ["art"], empty, "scale(0.25)"))
    for name in NAMES:
        label = f"bl-label-{name}"
        assert box(done, label) == pytest.approx([side / 4 for side in box(data, label)], abs=0.3)


def test_a_copy_brings_its_numbers():
    data = again(retyped(drawn(preset="technical", start=20), "bl-number-knob", "7a"))
    assert texts(again(pasted(data, ["art"], svg()))) == texts(data)


@pytest.mark.parametrize("into", [None, "bl-leaders"])
def test_a_figure_pasted_beside_one_with_the_same_ids_keeps_its_own_names_and_look(into):
    host = again(
        act(svg(machine("b", typed=True), page=TALL), "typed", *sorted(SECOND)), labels="numbers"
    )
    guest = drawn(typed=True, preset="atlas")
    done = settled(pasted(guest, ["art", *NAMES], host, "translate(0,550)", into))
    assert [by_id(done, name).get("data-bl-site") for name in NAMES] == [
        f"bl-site-{k}-2" for k in range(1, 5)
    ]
    assert len(by_class(done, "bl-number")) == 4 and by_class(done, "bl-pinned") == []
    for name in NAMES:
        assert near(centre(done, name), box(guest, name).moved(0, 550).centre)


def test_a_duplicate_with_all_of_its_output_is_a_second_figure():
    data = again(svg(machine(), page=TALL), preset="technical")
    pieces = ["art", "bl-legend", *(f"bl-number-{name}" for name in NAMES)]
    done = attempt(pasted(data, pieces, data, "translate(0,550)")).svg
    assert len(groups(done)) == len(by_class(done, "bl-legend")) == 2
    assert len(by_class(done, "bl-number")) == len(by_class(done, "bl-entry")) == 8


def test_one_duplicated_dot_is_a_new_site_of_the_same_figure():
    data = finished()
    done = settled(pasted(data, ["body"], data, "translate(120,-40)"))
    assert groups(done) == [{*NAMES, "body-2"}] and len(by_class(done, "bl-pinned")) == 1
    assert texts(done)["body-2"] == "Hull"


def test_nothing_changes_if_nothing_was_changed(monkeypatch):
    data = drawn()
    # This is what Inkscape does to any file that it opens.
    root = etree.fromstring(data)
    root.insert(0, etree.Element("{http://www.w3.org/2000/svg}defs", id="defs9"))
    for k, element in enumerate(root.iter("{*}path", "{*}title")):
        element.set("id", f"{etree.QName(element).localname}{k}")
    opened = etree.tostring(root)
    monkeypatch.setattr("boundary_labeling.problem.build._MARGIN", 5.0)
    assert attempt(opened).svg == opened
    edited = changed(opened, "box", fill="#dcb")
    assert attempt(edited).svg != edited
    assert attempt(opened, tip="dot").svg != opened


def test_another_layout_steps_through_the_good_schemes_and_the_figure_keeps_its_own():
    first = attempt(svg(machine()))
    second = attempt(first.svg, another_layout=True)
    assert second.report.place not in ("", first.report.place)
    assert attempt(dragged(second.svg, "knob", 0, -15)).report.place == second.report.place
    seen = [first.report.place, second.report.place]
    while (second := attempt(second.svg, another_layout=True)).report.place not in seen:
        seen.append(second.report.place)
    assert second.report.place == first.report.place


def test_a_marked_frame_has_no_other_layout_and_says_so():
    frame = '<rect class="bl-frame" x="250" y="140" width="300" height="320" fill="none"/>'
    data = again(svg(frame, machine()))
    result = attempt(data, another_layout=True)
    assert leaders(result.svg) == leaders(data) and "marked frame" in result.report.warnings[0]


def test_labels_shrink_to_stay_within_a_limit_or_there_is_no_layout():
    def limited(margin):
        limit = f'<rect id="limit" x="{300 - margin}" y="210" width="{200 + 2 * margin}" height="220" fill="none"/>'
        body = '<rect x="300" y="210" width="200" height="220" fill="#cdb"/>'
        dots = (site(f"s{k}", 320, 240 + 40 * k, "Unbreakable") for k in range(4))
        return svg(limit, body, *dots)

    sizes = []
    for margin in (150, 85):
        done = settled(limited(margin), within="#limit", turn="never")
        assert all(box(done, "limit").covers(box(done, f"bl-label-s{k}")) for k in range(4))
        sizes.append(box(done, "bl-label-s0").height)
    assert sizes[1] < sizes[0]
    assert pipeline.label(limited(10), Options(estimate_text=True, within="#limit")).svg is None


def test_a_dot_pasted_in_place_stays_on_its_part_though_the_part_gets_another_id():
    guest = drawn(typed=True)
    host = svg('<rect id="box" x="20" y="20" width="100" height="100" fill="#ccc"/>')
    done = again(pasted(guest, ["art", *NAMES], host))
    assert [centre(done, f"bl-site-{k}") for k in range(1, 5)] == list(NAMES.values())


@pytest.mark.parametrize("damage", ["null", "[]", "{}", "'x'", "-1", "1e999", "[1,'a']"])
def test_a_damaged_record_stops_nothing(damage):
    data = finished()
    record = by_id(data, "body").get("data-bl-callout")
    names = re.findall(r"'([a-z-]+)':", record)
    # Of two entries with one name the last counts, so each site gets a few of them spoilt.
    for k, name in enumerate(NAMES):
        entries = "".join(
            f",'{entry}':{damage}" for entry in names[k + 2 :: 4] if entry != "figure"
        )
        own = by_id(data, name).get("data-bl-callout")
        spoilt = own[:-1].replace("},'leader'", entries + "},'leader'" if k % 2 else "},'leader'")
        data = changed(data, name, data_bl_callout=spoilt + ("}" if k % 2 else entries + "}"))
    data = changed(data, "bl-output", data_bl_backup=f"{{'lid':{damage}}}")
    assert set(leaders(attempt(data).svg)) == set(NAMES)


def test_a_numbered_copy_keeps_the_type_of_names_that_were_hidden():
    data = svg(machine(typed=True)).replace(
        b'font-size="14"', b'font-size="14" font-family="serif"'
    )
    data = again(act(changed(data, "knob", fill="#990000"), "typed", *NAMES), labels="numbers")
    done = again(pasted(data, ["art"], svg()))
    assert all("font-family:serif" in e.get("style") for e in by_class(done, "bl-number"))
    named = again(done, labels="text")
    assert sorted(texts(named).values()) == sorted(map(str.title, NAMES))
    styles = {e.text: set(e.get("style").split(";")) for e in by_class(named, "bl-label") if e.text}
    assert {"font-family:serif", "fill:#990000", "font-size:14px"} <= styles["Knob"]
    assert "fill:#990000" not in styles["Lid"]
