"""Numbers that a text can cite, and the parts that they stand for."""

import csv
import io
import math

import pytest

from boundary_labeling import InputError, Options, label
from boundary_labeling.callouts.counting import Count, natural
from boundary_labeling.callouts.parts_list import Part, parts_csv
from figures import (
    FRAME,
    THREE,
    act,
    by_class,
    changed,
    deleted,
    retyped,
    run,
    site,
    svg,
    texts,
    view_box,
)

SIDES = {"sides": "left,right"}
NUMBERS = {"labels": "numbers", **SIDES}
KEEP = {**NUMBERS, "order": "keep"}
SCREWS = "".join(
    site(f"s{k}", x, y, "Screw") for k, (x, y) in enumerate([(230, 150), (570, 150), (230, 450)])
) + site("lid", 500, 300)


def view(left, suffix):
    frame = f'<rect class="bl-frame" x="{left}" y="100" width="200" height="300" fill="none"/>'
    parts = [("lid", 30, 150), ("hinge", 170, 250), ("foot", 40, 350)]
    return frame + "".join(site(n + suffix, left + x, y, n.title()) for n, x, y in parts)


TWO_VIEWS = svg(view(80, ""), view(500, "2"))


def with_site(data, *arguments):
    return data.replace(b'<rect id="frame"', site(*arguments).encode() + b'<rect id="frame"', 1)


def rows(data):
    """The legend's texts, in the order in which they are written."""
    legends = by_class(data, "bl-legend")
    return ["".join(text.itertext()) for legend in legends for text in legend.iter("{*}text")]


def warnings(data, **options):
    return " ".join(label(data, Options(estimate_text=True, **options)).report.warnings)


@pytest.mark.parametrize(
    "start, step, expected",
    [(100, 2, "100 102 104"), ("A", 1, "A B C"), ("y", 1, "y z aa"), ("08", 1, "08 09 10")],
)
def test_start_and_step(start, step, expected):
    done = run(svg(FRAME, THREE), **NUMBERS, order="given", start=start, step=step)
    assert " ".join(texts(done).values()) == expected


def test_a_count_goes_on_beyond_the_highest_of_its_kind():
    assert next(Count("10", 2).after(["4", "15", "99a", "Z"])) == "16"
    assert next(Count("A", 1).after(["AZ", "7"])) == "BA"
    assert sorted(["B", "10a", "AA", "2", "10"], key=natural) == ["2", "10", "10a", "B", "AA"]


def test_a_new_site_changes_no_kept_number():
    first = run(svg(FRAME, THREE), **NUMBERS)
    more = with_site(first, "new", 580, 120)
    assert texts(run(more, **KEEP)) == {**texts(first), "new": "4"}
    assert texts(run(more, **NUMBERS))["new"] == "1"


def test_the_number_of_a_deleted_site_is_never_given_again():
    first = run(svg(FRAME, THREE), **KEEP)
    assert texts(first)["valve"] == "3"
    fewer = run(deleted(first, "valve"), **KEEP)
    assert texts(run(with_site(fewer, "new", 580, 120), **KEEP))["new"] == "4"


def test_kept_numbers_outlast_text_labels_and_removal():
    first = run(with_site(run(svg(FRAME, THREE), **KEEP), "new", 580, 120), **KEEP)
    assert texts(run(run(first, order="keep"), **KEEP)) == texts(first)
    assert texts(run(act(first, "remove"), **KEEP)) == texts(first)


def without_callout(data, name):
    return deleted(deleted(data, name), f"bl-number-{name}")


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: act(data, "delete", "valve"),
        lambda data: without_callout(data, "valve"),
        lambda data: run(changed(data, "valve", data_bl_number="1a"), **KEEP),
        lambda data: deleted(act(data, "remove"), "valve"),
        lambda data: run(act(data, "delete", "valve"), order="keep", **SIDES),
    ],
)
def test_the_highest_number_is_spent_however_it_goes(edit):
    first = run(svg(FRAME, THREE), **KEEP)
    assert texts(first)["valve"] == "3"
    assert texts(run(with_site(edit(first), "new", 580, 120), **KEEP))["new"] == "4"


def test_an_own_number_is_spent_too():
    first = run(changed(svg(FRAME, THREE), "valve", data_bl_number="3"), **KEEP)
    assert (
        texts(run(with_site(act(first, "delete", "valve"), "new", 580, 120), **KEEP))["new"] == "4"
    )


def test_frames_that_count_alone_spend_their_own_numbers():
    first = run(svg(view(80, ""), view(500, "2"), site("extra", 250, 380)), **KEEP)
    more = first.replace(b"<circle", site("new", 680, 120).encode() + b"<circle", 1)
    assert texts(run(more, **KEEP))["new"] == "4"


def test_a_kept_number_stays_when_another_part_is_given_it():
    first = run(svg(FRAME, THREE), **KEEP)
    for data in (changed(first, "valve", data_bl_number=1), retyped(first, "bl-number-valve", "1")):
        result = label(data, Options(estimate_text=True, **KEEP))
        assert texts(result.svg) == {"valve": "1", "pump": "2", "tank": "1"}
        assert "number 1: 'Valve' and 'Tank'" in result.report.warnings[0]


def renamed(data, name, words):
    return changed(data, name, lambda dot: setattr(dot[0], "text", words))


@pytest.mark.parametrize("name, other", [("a", "b"), ("b", "a")])
def test_the_part_that_was_not_renamed_keeps_its_number(name, other):
    options = {**KEEP, "merge": True}
    first = run(svg(FRAME, site("a", 250, 200, "Bolt"), site("b", 550, 200, "Bolt")), **options)
    split = run(renamed(first, name, "Screw"), **options)
    assert texts(split) == {other: "1", name: "2"}
    assert texts(run(renamed(split, other, "Screw"), **options)) == {"a": "2", "b": "2"}


def test_a_new_start_says_that_numbers_were_kept():
    first = run(svg(FRAME, THREE), **KEEP)
    assert warnings(first, **KEEP) == ""
    for data in (first, act(first, "remove")):
        assert "numbers were kept" in warnings(data, **KEEP, start=100, fresh=True)
        anew = run(run(data, **NUMBERS, start=100), **KEEP, start=100)
        assert sorted(texts(anew).values()) == ["100", "101", "102"]


@pytest.mark.parametrize("order", ["clockwise", "given", "keep"])
def test_a_retyped_number_stays_in_its_balloon_and_in_the_legend(order):
    options = {"labels": "balloons", "legend": True, "order": order, **SIDES}
    edited = retyped(run(svg(FRAME, THREE), **options), "bl-number-pump", "104a")
    done = run(edited, **options)
    assert texts(done)["pump"] == "104a" and rows(done)[-2:] == ["104a", "Pump"]
    radii = {e.get("data-bl-site"): float(e.get("r")) for e in by_class(done, "bl-balloon")}
    assert radii["pump"] > radii["tank"] == radii["valve"]
    assert texts(run(run(done), **options))["pump"] == "104a"
    assert texts(run(act(done, "remove"), **options))["pump"] == "104a"


def test_no_other_site_is_given_an_own_number():
    data = changed(svg(FRAME, THREE), "tank", data_bl_number="2")
    assert texts(run(data, **NUMBERS, order="given")) == {"valve": "1", "pump": "3", "tank": "2"}


def named(*names):
    return svg(FRAME, *(site(f"s{k}", 250, 150 + 80 * k, name) for k, name in enumerate(names)))


@pytest.mark.parametrize(
    "names, options, expected",
    [
        ("10 14a S1 Lid", {"labels": "balloons"}, "10 14a S1 1"),
        ("12 10 Lid", {"preset": "patent"}, "12 10 14"),
        ("S1 Lid", {"preset": "patent"}, "S1 10"),
        ("2 1 Lid", {"preset": "technical"}, "2 1 3"),
        ("M8 5V", {**NUMBERS, "order": "given"}, "1 2"),
        ("10 12", {**NUMBERS, "order": "given", "legend": True}, "1 2"),
    ],
)
def test_a_name_that_is_a_numeral_is_the_number(names, options, expected):
    numbers = texts(run(named(*names.split()), **options))
    assert " ".join(numbers[name] for name in sorted(numbers)) == expected


def parts(data, **options):
    options = Options(**NUMBERS, merge=True, order="given", estimate_text=True, **options)
    return [(part.number, part.label, part.quantity) for part in label(data, options).parts]


def test_scripts_tell_parts_apart(table):
    data = named("10<sup>3</sup> ohm", "103 ohm", "V<sub>in</sub>", "<i>103</i> ohm")
    assert parts(data) == [("1", "10³ ohm", 1), ("2", "103 ohm", 2), ("3", "V<sub>in</sub>", 1)]
    points = table("label,number\n10³ ohm,7\n103 ohm,8\nV<sub>in</sub>,9")
    assert [part[0] for part in parts(data, points=points)] == ["7", "8", "9"]


def test_translations_tell_parts_apart():
    one = changed(named("Bolt", "Bolt"), "s1", data_bl_text_de="Schraube")
    options = {**NUMBERS, "legend": True, "merge": True, "order": "given"}
    assert rows(run(one, **options)) == ["1", "Schraube", "Bolt", "2\u00d7"]
    two = changed(one, "s0", data_bl_text_de="Bolzen")
    assert rows(run(two, **options)) == ["1", "Bolzen", "Bolt", "2", "Schraube", "Bolt"]


@pytest.mark.parametrize("typed, shown, listed", [("8x", "8\u00d7", 8), ("2 m", "2 m", "2 m")])
def test_a_retyped_quantity_stays(typed, shown, listed):
    options = {**NUMBERS, "legend": True, "merge": True, "order": "given"}
    edited = run(svg(FRAME, SCREWS), **options).replace(">3\u00d7<".encode(), f">{typed}<".encode())
    for data in (edited, act(edited, "remove"), act(run(edited, **options), "delete", "s0")):
        assert rows(run(data, **options))[:3] == ["1", "Screw", shown]
        assert parts(data)[0] == ("1", "Screw", listed)
    emptied = run(edited, **options).replace(f">{shown}<".encode(), b"><")
    assert parts(emptied)[0] == ("1", "Screw", 3)


def test_a_table_gives_quantities(table):
    points = table("x,y,label,qty\n250,200,Nut,8\n550,200,Lid,1\n550,300,Lid")
    assert parts(svg(FRAME), points=points) == [("1", "Nut", 8), ("2", "Lid", 2)]
    points = table("id,quantity\ns0,4\ns1,6")
    assert "quantities '4' and '6'" in warnings(
        svg(FRAME, SCREWS), **NUMBERS, merge=True, points=points
    )


def test_two_parts_with_one_number_get_a_warning():
    data = changed(changed(svg(FRAME, THREE), "tank", data_bl_number=7), "pump", data_bl_number=7)
    assert "number 7: 'Pump' and 'Tank'" in warnings(data, **NUMBERS)
    assert warnings(changed(data, "pump", data_bl_text="Tank"), **NUMBERS) == ""


def test_merged_parts_have_one_number_and_one_row():
    done = run(svg(FRAME, SCREWS), **NUMBERS, legend=True, merge=True, order="given")
    assert texts(done) == {"s0": "1", "s1": "1", "s2": "1", "lid": "2"}
    assert rows(done) == ["1", "Screw", "3\u00d7", "2", "Lid", "1\u00d7"]


def test_what_is_retyped_on_a_merged_part_holds_for_all_of_it():
    options = {**NUMBERS, "legend": True, "merge": True, "order": "given"}
    first = run(svg(FRAME, SCREWS), **options)
    done = run(retyped(retyped(first, "bl-number-s1", "9"), "bl-label-s0", "Bolt"), **options)
    assert texts(done) == {"s0": "9", "s1": "9", "s2": "9", "lid": "1"}
    assert rows(done)[3:] == ["9", "Bolt", "3\u00d7"]
    assert sorted(texts(run(done)).values()) == ["Bolt", "Bolt", "Bolt", "Lid"]


def test_merging_spans_frames_and_otherwise_each_frame_counts_alone():
    options = {**NUMBERS, "legend": True}
    done = run(TWO_VIEWS, **options, merge=True)
    numbers = texts(done)
    assert all(numbers[name] == numbers[name + "2"] for name in ("lid", "hinge", "foot"))
    assert rows(done)[1::3] == ["Hinge", "Foot", "Lid"] and len(by_class(done, "bl-legend")) == 1
    apart = run(TWO_VIEWS, **options)
    assert sorted(texts(apart).values()) == list("112233") and len(rows(apart)) == 12


def test_a_table_of_names_numbers_a_batch(table):
    points = table("label,number\nPump,1\nValve,14a\nLid,2\nScrew,3\n")
    assert texts(run(svg(FRAME, SCREWS), **NUMBERS, points=points))["s2"] == "3"
    done = run(svg(FRAME, THREE), **NUMBERS, points=points)
    assert texts(done) == {"valve": "14a", "pump": "1", "tank": "4"}
    assert "no row for 'Tank'" in warnings(svg(FRAME, THREE), **NUMBERS, points=points)
    with pytest.raises(InputError, match=r"Lines 2 and 3 .* 'Pump' different numbers"):
        label(svg(FRAME, THREE), Options(points=table("label,number\nPump,1\nPump,2")))


def test_a_table_gives_numbers_by_point_or_id(table):
    placed = run(svg(FRAME), **NUMBERS, points=table("x,y,label,number\n250,200,A,14a\n550,200,B,"))
    assert list(texts(placed).values()) == ["14a", "1"]
    named = run(svg(FRAME, THREE), **NUMBERS, legend=True, points=table("id,number\ntank,30"))
    assert rows(named)[-2:] == ["30", "Tank"]


def test_the_parts_list(table):
    data = svg(FRAME, SCREWS, site("odd", 400, 400, "=A1"), site("gas", 450, 200, "CO<sub>2</sub>"))
    parts = label(data, Options(**NUMBERS, merge=True, order="given", estimate_text=True)).parts
    assert parts[0] == Part("1", "Screw", 3)
    sheet = parts_csv([("größe, 1.svg", parts)])
    assert sheet.startswith("\ufeffnumber,label,quantity,file\r\n".encode())
    cells = list(csv.reader(io.StringIO(sheet.decode("utf-8-sig"))))
    assert cells[3:] == [["3", "'=A1", "1", "größe, 1.svg"], ["4", "CO₂", "1", "größe, 1.svg"]]
    again = run(data, **NUMBERS, start=50, points=table(sheet.decode()))
    assert (texts(again)["odd"], texts(again)["gas"]) == ("3", "4")


def test_groups_have_headings_in_the_legend_and_count_on():
    data = svg(FRAME, THREE)
    for name in ("valve", "tank"):
        data = changed(data, name, data_bl_group="Wet side")
    done = run(data, **NUMBERS, legend=True)
    assert rows(done) == ["1", "Pump", "Wet side", "2", "Tank", "3", "Valve"]


def test_a_number_retyped_in_the_legend_reaches_its_leader():
    first = run(svg(FRAME, THREE), **NUMBERS, legend=True)
    cell = b'data-bl-row="pump">'
    done = run(first.replace(cell + b"2", cell + b"20b"), **NUMBERS, legend=True)
    assert texts(done)["pump"] == "20b" and rows(done)[-2:] == ["20b", "Pump"]


def test_numbers_run_clockwise_round_a_ring():
    turns = [math.radians(degrees) for degrees in (240, 290, 350, 40, 100, 170)]
    dots = [
        site(f"s{k}", 400 + 130 * math.cos(t), 300 + 130 * math.sin(t)) for k, t in enumerate(turns)
    ]
    done = run(
        svg('<circle cx="400" cy="300" r="150" fill="#cde"/>', *dots[::-1]),
        labels="numbers",
        place="ring",
    )
    numbers = [int(texts(done)[f"s{k}"]) for k in range(6)]
    assert [(n - numbers[0]) % 6 for n in numbers] == list(range(6)) and 1 in numbers[:2]


def test_a_legend_takes_a_blank_corner_before_the_page_grows():
    art = '<rect x="200" y="150" width="200" height="440" fill="#cde"/>'
    done = run(svg(art, site("a", 220, 200), site("b", 380, 300)), **NUMBERS, legend=True)
    x, y = map(float, by_class(done, "bl-legend")[0].get("data-bl-legend").split())
    assert view_box(done) == [0, 0, 800, 600] and x > 600 and y > 500
