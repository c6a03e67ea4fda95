"""Select All leaves what only resembles a callout, and nothing that was hidden is lost."""

import pytest
from once import drawn
from test_takeover import BALLOON, BODY, PADS, PART, figure, picture, points, replaced, taken

from boundary_labeling import Options, label
from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document
from figures import act, by_class, by_id, changed, deleted, leaders

HEAD = '<marker id="m" orient="auto" overflow="visible"><path d="M0,0L-8,-3V3Z"/></marker>'
ARROW = 'stroke="#000" marker-end="url(#m)"'
NAME = '<text id="x" x="300" y="105">Name</text>'


def lines(*paths, pen='stroke="#000"'):
    return "".join(f'<path d="{d}" fill="none" {pen}/>' for d in paths)


LOOKALIKES = {
    "an arrow at its text": NAME + lines("M250,100H296", pen=ARROW),
    "a loose arrowhead at its text": NAME + lines("M250,100H288") + '<path d="M297,100l-9,-3v6z"/>',
    "a heavy arrow": NAME + lines("M296,100H250", pen=f'{ARROW} stroke-width="2"'),
    "a centre line": NAME + lines("M296,100H160", pen='stroke="#000" stroke-dasharray="9 2 2 2"'),
    "axes": '<text id="x" x="365" y="285">x</text><text x="296" y="215">y</text>'
    + lines("M300,280H360", "M300,280V220"),
    "a flow chart": '<rect x="270" y="20" width="50" height="24" fill="none" stroke="#000"/>'
    '<text id="x" x="278" y="37">Start</text><path d="M295,90l20,15l-20,15l-20,-15z" fill="#fc6"/>'
    + lines("M295,44V90", pen=ARROW),
    "a rib in the outline's ink": NAME
    + '<circle cx="220" cy="100" r="40" fill="#9c7" stroke="#252"/>'
    + lines("M296,100H190", pen='stroke="#252"'),
    "veins in the leaders' ink": NAME
    + lines("M296,100H160", "M230,100L210,70", "M200,100L180,130"),
}


@pytest.mark.parametrize("artwork", LOOKALIKES.values(), ids=LOOKALIKES)
def test_a_lookalike_is_left_and_named(artwork):
    data, remarks = taken(figure(HEAD, PART, artwork, BODY))
    assert (points(data), replaced(data)) == ([(170, 200)], {"l"})
    assert "(x)" in remarks.warnings[0]


def test_an_arrow_in_the_leaders_pen_is_taken_with_a_word():
    data, remarks = taken(figure(HEAD, PART, NAME, lines("M296,100H240", pen=ARROW), BODY))
    assert points(data) == [(170, 200), (240, 100)]
    assert "Look at the arrows of 'Name' (x):" in remarks.warnings[0]


def test_a_branch_has_the_dashes_of_its_leader():
    dashed = lines("M100,200L160,100", pen='stroke="#000" stroke-dasharray="3 3"')
    assert replaced(taken(figure(PART, BODY, dashed))[0]) == {"l"}


def test_a_fork_of_three_lines_has_two_sites():
    fork = lines("M290,150H250", "M250,150L190,125", "M250,150L190,175")
    data, _ = taken(figure(PADS, fork, '<text x="295" y="155">Pads</text>'))
    assert points(data) == [(190, 125), (190, 175)]


def test_the_corner_of_four_loose_sides_is_no_fork():
    sides = lines("M170,200L210,160", "M170,200L210,240", "M210,160L250,200", "M210,240L250,200")
    data, _ = taken(figure(BODY, sides, '<circle cx="330" cy="60" r="30"/>'))
    assert (points(data), replaced(data)) == ([(170, 200)], {"l"})


def test_the_line_of_a_deleted_callout_comes_back():
    data = figure(PART, BODY)
    gone = act(drawn(taken(data)[0]), "delete", "t")
    assert picture(gone) == picture(figure(PART))
    back = act(gone, "remove")
    assert by_id(back, "l").attrib == by_id(data, "l").attrib


def test_lines_stay_with_their_texts_when_only_the_artwork_was_moved():
    done = drawn(taken(figure(f'<g id="art">{PART}</g>', BODY))[0])
    document = Document(drawn(changed(done, "art", transform="translate(30,-20)")))
    (warning,) = edit(document, "remove", []).warnings
    assert [document.ids[name].get("transform") for name in "lt"] == [None, None]
    assert "'Body' (t) are back with their texts, but their parts have been moved" in warning


def test_a_dragged_text_goes_back_to_its_line():
    back = act(changed(drawn(taken(figure(PART, BODY))[0]), "t", y=165), "remove")
    assert [by_id(back, name).get("transform") for name in "lt"] == [None, "translate(0,40)"]


def test_a_drawn_end_dot_follows_the_artwork():
    notes = f'<g>{BODY}<circle id="dot" cx="170" cy="200" r="3"/></g>'
    done = drawn(taken(figure(f'<g id="art">{PART}</g>', notes))[0])
    moved = drawn(changed(done, "art", transform="translate(30,-20)"))
    assert leaders(moved)["dot"][0] == (200, 180)


def test_a_balloon_that_lost_its_text_is_named():
    balloon = BALLOON.replace("<text", '<text id="n"')
    done = drawn(taken(figure(PART, balloon, lines("M80,147H180")))[0])
    (warning,) = label(deleted(done, "n"), Options(estimate_text=True)).report.warnings
    assert f"{by_class(done, 'bl-label')[0].get('id')} is a box with no text" in warning
