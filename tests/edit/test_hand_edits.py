"""What the user does to the result is an instruction: Redraw keeps it, and tidies the rest."""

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
    settled,
    transformed,
    with_leader,
)
from lxml import etree
from shapely import LineString

from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.tree import Drawing
from figures import act, by_class, by_id, changed, deleted, leaders, retyped, site, svg, texts

RED = ";stroke:#ff0000;stroke-width:2;stroke-opacity:1;stroke-linecap:round"


@pytest.fixture(scope="module", params=["generated", "typed", "balloons"])
def figure(request):
    """A labelled file, the id of the body's label, and that of its site."""
    if request.param == "typed":
        return drawn(typed=True), "body", "bl-site-2"
    if request.param == "balloons":
        return drawn(labels="balloons"), "bl-number-body", "body"
    return drawn(), "bl-label-body", "body"


def pinned(data):
    return {e.get("id") for e in by_class(data, "bl-pinned") if e.get("id")}


def moved_to(data, name, x, y):
    now = centre(data, name)
    return dragged(data, name, x - now[0], y - now[1])


def bent(data, label, name):
    """The label dragged to the lower left, and then its leader given a shape by hand."""
    data = again(moved_to(data, label, 170, 380))
    x, y = leaders(data)[name][-1]
    return with_leader(data, name, d=f"m 330,290 -60,25 L {x + 20},{y} h -20")


def test_a_dragged_label_stays_and_its_leader_follows(figure):
    data, label, name = figure
    done = settled(moved_to(data, label, 170, 380))
    assert near(centre(done, label), (170, 380)) and pinned(done) == {label}
    assert box(done, label).distance(leaders(done)[name][-1]) < 14


def test_the_others_make_room_for_a_dragged_label():
    data = drawn()
    done = settled(moved_to(data, "bl-label-body", *centre(data, "bl-label-lid")))
    assert not box(done, "bl-label-body").within(box(done, "bl-label-lid"))
    assert near(centre(done, "bl-label-body"), centre(data, "bl-label-lid"))


def test_a_slip_of_the_hand_is_no_drag_but_aligning_is():
    data = drawn()
    slipped = dragged(data, "bl-label-lid", 2, 0)
    assert pinned(again(slipped)) == set()
    aligned = dragged(slipped, "bl-label-body", -20, 0)
    assert pinned(again(aligned)) == {"bl-label-lid", "bl-label-body"}


def test_retyping_and_restyling_pin_nothing(figure):
    data, label, _ = figure
    longer = retyped(data, label, "77" if "number" in label else "Body of the whole machine")
    larger = changed(longer, label, style=by_id(longer, label).get("style") + ";font-size:20px")
    assert pinned(attempt(larger).svg) == set()


def test_labels_that_moved_with_their_figure_are_not_pinned(figure):
    data, label, _ = figure
    everything = ["art", "bl-output", *(NAMES if label == "body" else ())]
    done = settled(transformed(data, "translate(40,-30)", *everything))
    assert pinned(done) == set()
    assert near(centre(done, label), box(data, label).moved(40, -30).centre)


@pytest.mark.parametrize(
    "transform, expected",
    [
        ("translate(70,20)", (240, 400)),
        ("rotate(180 400 300)", (630, 220)),
        ("rotate(90 400 300)", (320, 70)),
        ("matrix(1.2 0 0 1.2 -80 -60)", (124, 396)),
        ("matrix(-1 0 0 1 800 0)", (630, 380)),
        ("matrix(1.3 0 0 1 -120 0)", (101, 380)),
    ],
)
def test_a_pin_moves_turns_and_scales_with_its_figure(transform, expected):
    data = again(moved_to(drawn(), "bl-label-body", 170, 380))
    assert near(centre(again(transformed(data, transform, "art")), "bl-label-body"), expected)


def test_a_pin_stays_when_one_site_is_dragged():
    data = again(moved_to(drawn(), "bl-label-body", 170, 380))
    assert near(centre(again(dragged(data, "body", 20, 40)), "bl-label-body"), (170, 380))


def test_releasing_and_starting_afresh_give_a_callout_back(figure):
    data, label, name = figure
    edited = again(bent(data, label, name))
    for done in (again(act(edited, "unpin", label)), again(edited, fresh=True)):
        assert by_class(done, "bl-pinned") == [] and len(leaders(done)[name]) <= 3
    undrawn = act(moved_to(data, label, 170, 380), "unpin", label)
    assert pinned(again(undrawn)) == set()


def test_a_pin_from_the_menu_outlasts_a_fresh_start():
    data = act(moved_to(drawn(), "bl-label-body", 170, 380), "pin", "bl-label-body")
    assert near(centre(again(data, fresh=True), "bl-label-body"), (170, 380))


def test_removal_sends_a_dragged_name_home():
    data = again(moved_to(drawn(typed=True), "body", 170, 380))
    bare = act(again(dragged(data, "body", 0, 30)), "remove")
    assert near(centre(bare, "body"), centre(svg(machine(typed=True)), "body"), 0.01)
    assert b"bl-pinned" not in bare and b"data-bl-callout" not in bare


def test_a_leader_can_be_clicked_and_keeps_its_own_style():
    data = drawn(tip="dot")
    assert not any("insensitive" in name for name in leader(data, "knob").attrib)
    red = with_leader(data, "knob", style=leader(data, "knob").get("style") + RED)
    done = settled(again(dragged(red, "knob", 0, -20)), color="navy", dashes="dashed")
    style = set(leader(done, "knob").get("style").split(";"))
    assert {"stroke:#ff0000", "stroke-width:2", "stroke-linecap:round"} <= style
    assert any(entry.startswith("stroke-dasharray") for entry in style)
    assert "stroke:navy" in leader(done, "lid").get("style")
    tips = {e.get("data-bl-site"): e.get("style") for e in by_class(done, "bl-tip")}
    assert "#ff0000" in tips["knob"] and "navy" in tips["lid"]


def test_a_reshaped_leader_keeps_its_route_and_others_avoid_it(figure):
    data, label, name = figure
    done = settled(bent(data, label, name))
    route = leaders(done)[name]
    assert route[:2] == [(330, 290), (270, 315)] and len(route) == 4
    added = done.replace(
        b"</g>",
        b'<circle id="new" class="bl-site" cx="320" cy="310" r="2"><title>New</title></circle></g>',
        1,
    )
    after = leaders(again(added))
    assert after[name] == route and not LineString(after["new"]).intersects(LineString(route))
    moved = leaders(again(dragged(done, "art", 30, 10)))[name]
    assert moved == pytest.approx([pytest.approx((x + 30, y + 10), abs=0.01) for x, y in route])


def test_a_curved_leader_stays_curved():
    data = again(moved_to(drawn(), "bl-label-body", 170, 380))
    x, y = leaders(data)["body"][-1]
    done = settled(with_leader(data, "body", d=f"M 330,290 C 270,290 260,{y} {x},{y}"))
    assert leader(done, "body").get("d").startswith("M 330,290 C 270,290 260,")


@pytest.mark.parametrize("moved", ["site", "label", "whole leader"])
def test_a_route_that_no_longer_joins_is_named(moved):
    data = again(bent(drawn(), "bl-label-body", "body"))
    if moved == "whole leader":
        data = with_leader(drawn(), "body", transform="translate(0,40)")
    else:
        data = dragged(data, "body" if moved == "site" else "bl-label-body", 0, 60)
    result = attempt(data)
    (warning,) = result.report.warnings
    assert "'Body'" in warning and "no longer joins" in warning
    assert near(leaders(result.svg)["body"][0], centre(result.svg, "body"))
    again(result.svg)


def test_a_dragged_legend_stays_and_moves_with_its_figure():
    data = dragged(drawn(preset="technical"), "bl-legend", -250, -60)
    done = settled(data)
    assert near(centre(done, "bl-legend"), centre(data, "bl-legend"))
    moved = again(dragged(done, "art", 40, 0))
    assert near(centre(moved, "bl-legend"), box(data, "bl-legend").moved(40, 0).centre)
    assert pinned(again(moved, fresh=True, preset="technical")) == set()
    assert pinned(again(act(moved, "unpin", "bl-legend"))) == set()


def test_a_dragged_row_cannot_be_kept_and_is_named():
    data = drawn(preset="technical")
    row = by_class(data, "bl-entry")[0]
    (warning,) = attempt(dragged(data, row.get("id"), 60, 0)).report.warnings
    assert row.text in warning and "could not be kept" in warning


def test_a_deleted_site_takes_its_number_and_row_with_it():
    done = settled(deleted(drawn(preset="technical"), "knob"))
    assert set(texts(done)) == set(leaders(done)) == {"lid", "body", "foot"}
    assert len(by_class(done, "bl-entry")) == 3 and b"Knob" not in done


def test_deleting_a_label_with_its_leader_deletes_the_callout():
    data = deleted(drawn(typed=True), "knob")
    data = deleted(with_leader(data, "bl-site-3", id="line"), "line")
    assert len(by_class(attempt(data).svg, "bl-site")) == 3


def test_a_name_typed_into_our_layer_is_a_name():
    name = etree.fromstring(
        '<text xmlns="http://www.w3.org/2000/svg" id="new" x="400" y="380">Base</text>'
    )
    data = changed(drawn(typed=True), "bl-leaders", lambda group: group.append(name))
    assert "Base" in texts(again(act(data, "typed", "new"))).values()


def test_records_outlast_a_tool_that_strips_them_from_texts(figure):
    data, label, _ = figure
    data = again(moved_to(data, label, 170, 380))
    root = etree.fromstring(data)
    for text in root.iter("{*}text"):
        for name in [name for name in text.attrib if name.startswith("data-")]:
            del text.attrib[name]
    done = settled(dragged(etree.tostring(root), "art", 10, 0))
    assert texts(done) == texts(data) and near(centre(done, label), (180, 380))
    assert act(done, "remove") == act(again(dragged(data, "art", 10, 0)), "remove")


def test_a_pinned_name_stays_when_it_is_retyped_or_its_coordinates_are_scaled():
    data = again(moved_to(drawn(typed=True), "body", 170, 380))
    longer = retyped(data, "body", "Body of it all")
    assert box(again(longer), "body").right == pytest.approx(box(data, "body").right, abs=3)
    # Inkscape scales a text by rewriting its size and its coordinates.
    node = Drawing(document := Document(data)).node(document.ids["body"])
    x, y = node.matrix.point(node.length("x"), node.length("y"))
    halved = changed(data, "body", x=x / 2, y=y / 2, font_size=7, transform="")
    halved = transformed(halved, "scale(0.5)", "art", "lid", "knob", "foot")
    assert near(centre(again(halved), "body"), centre(halved, "body"))


def test_dragging_a_dot_by_its_leader_moves_the_dot_unless_it_misses_the_artwork():
    data = drawn(typed=True)
    done = settled(with_leader(data, "bl-site-2", transform="translate(25,40)"))
    assert near(centre(done, "bl-site-2"), (355, 330), 0.01) and pinned(done) == set()
    missed = attempt(with_leader(data, "bl-site-2", transform="translate(-200,0)"))
    assert near(centre(missed.svg, "bl-site-2"), (330, 290)) and missed.report.warnings


def test_a_label_that_was_dragged_and_then_moved_with_its_figure_is_not_moved_again():
    data = dragged(drawn(), "bl-label-knob", 17, -35)
    data = transformed(data, "translate(-40,20)", "art", "bl-output")
    assert near(centre(again(data), "bl-label-knob"), centre(data, "bl-label-knob"))


@pytest.mark.parametrize(
    "thing, said",
    [
        ('<text x="150" y="385" font-size="20">Scale</text>', "covers a text of the figure"),
        ('<rect id="o" class="bl-obstacle" x="160" y="375" width="9" height="9"/>', "obstacle o"),
        ('<text x="255" y="320" font-size="20">Scale</text>', "touches a text of the figure"),
        (site("other", 270, 315), "touches site 'Other'"),
    ],
)
def test_hand_work_that_lies_on_something_is_kept_and_named(thing, said):
    data = again(bent(drawn(), "bl-label-body", "body"))
    result = attempt(data.replace(b"</g>", thing.encode() + b"</g>", 1), allow_partial=True)
    assert any("'Body'" in warning and said in warning for warning in result.report.warnings)
    assert leaders(result.svg)["body"] == leaders(data)["body"]


def test_a_fork_with_one_reshaped_leader_is_kept_whole():
    data = again(act(drawn(), "fork", "knob", "foot"))
    before = leaders(data)
    x, y = before["foot"][-1]
    done = settled(with_leader(data, "foot", d=f"M 460,410 L 480,460 L {x},{y}"))
    assert leaders(done) == {**before, "foot": [(460, 410), (480, 460), (x, y)]}


def test_a_recoloured_legend_stays_so_and_a_scaled_one_is_named():
    def recolour(legend):
        for piece in legend.iter("{*}text"):
            piece.set("style", piece.get("style") + ";fill:#000080")

    done = settled(dragged(changed(drawn(preset="technical"), "bl-legend", recolour), "lid", 9, 0))
    cells = list(by_id(done, "bl-legend").iter("{*}text"))
    assert len(cells) == 8 and all("fill:#000080" in cell.get("style") for cell in cells)
    (warning,) = attempt(transformed(done, "scale(1.3)", "bl-legend")).report.warnings
    assert "size of the legend could not be kept" in warning


def test_dashes_that_inkscape_scaled_with_a_new_width_are_no_edit():
    data = drawn(dashes="dashed", line_width=2)
    thin = leader(data, "knob").get("style") + ";stroke-width:1;stroke-dasharray:5,3"
    style = leader(again(with_leader(data, "knob", style=thin), dashes="solid"), "knob").get(
        "style"
    )
    assert "stroke-width:1" in style.split(";") and "dasharray" not in style


@pytest.mark.parametrize("typed", [False, True])
def test_a_reshaped_leader_waits_while_numbers_show(typed):
    label, name = ("body", "bl-site-2") if typed else ("bl-label-body", "body")
    data = again(bent(drawn(typed=typed), label, name))
    numbered = again(dragged(again(data, labels="numbers"), "art", 20, 0))
    assert len(leaders(numbered)[name]) < 4
    route = leaders(again(numbered, labels="text"))[name]
    assert route == [pytest.approx((x + 20, y), abs=0.01) for x, y in leaders(data)[name]]


def test_flipping_a_figure_does_not_throw_its_legend_off_the_page():
    data = again(moved_to(drawn(preset="technical"), "bl-legend", 90, 300))
    done = again(transformed(data, "matrix(-1 0 0 1 1000 0)", "art"))
    assert by_id(done, "art").getparent().get("viewBox") == "0 0 800 600"


def test_removal_and_grouping_name_the_hand_work_that_they_cannot_keep():
    data = again(moved_to(drawn(), "bl-label-body", 170, 380))
    for action, value, said in (("remove", "", "Undo will"), ("group", "Case", "is pinned")):
        document = Document(data)
        selection = [document.ids["body"], document.ids["lid"]]
        (warning,) = edit(document, action, selection, value).warnings
        assert "'Body'" in warning and "'Lid'" not in warning and said in warning
    assert not edit(Document(drawn()), "remove", []).warnings
