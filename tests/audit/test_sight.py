"""`check` on figures written here: crowding, forks, groups, languages, and what can be read."""

import re

import pytest

from boundary_labeling.audit import check
from boundary_labeling.audit.faults import review
from figures import site, svg

A, B = site("a", 300, 200), site("b", 300, 300)


def leader(name, d, port=None, color="#333"):
    return f'<path class="bl-leader" data-bl-site="{name}" data-bl-port="{port or name}" d="{d}" fill="none" stroke="{color}"/>'


def text(names, x, y, more="", words="Words"):
    return f'<text class="bl-label" data-bl-site="{names}" x="{x}" y="{y}" font-size="14" {more}>{words}</text>'


def figure(art, *output, options="", place="outline", version=3):
    layer = f'<g class="bl-output" data-bl-format="{version}" data-bl-options="{options}">'
    group = f'<g class="bl-drawn" data-bl-place="{place}" data-bl-frame="200 100 300 400">'
    return svg(art, layer, group, *output, "</g></g>")


def faults(data):
    return " ".join(check(data, estimate_text=True))


TO_A, TO_B = leader("a", "M300,200 H400"), leader("b", "M300,300 H400")
SAYS_A, SAYS_B = text("a", 405, 205), text("b", 405, 305)
CLOSE = leader("b", "M300,300 H340 V201.5 H390 V300 H400")
DARK = '<rect x="280" y="150" width="100" height="100" fill="#333"/>'
NIGHT = '<rect width="800" height="600" fill="#111"/>'
LIGHT_LINE = leader("a", "M300,200 H400", color="#eee")
HALO = '<path class="bl-halo bl-drawn" d="M303,200 H400" stroke="#fff" stroke-width="3"/>'
BALLOON = '<circle class="bl-balloon bl-drawn" data-bl-site="a" cx="412" cy="200" r="12" fill="{}" stroke="#222"/>'
CAPTION = '<text x="{}" y="205" font-size="14">Caption</text>'
RING = '<circle id="a" class="bl-site" cx="250" cy="200" r="50" fill="none" stroke="#cde" stroke-width="9"/>'
FORK = leader("a", "M300,200 H400", "p") + leader("b", "M300,300 V250 H350 V200 H400", "p")
GROUPED = site("a", 300, 200, more='data-bl-group="G"') + site(
    "b", 300, 300, more='data-bl-group="G"'
)
HEADING = (
    '<text class="bl-heading bl-drawn" data-bl-group="G" x="405" y="{}" font-size="14">Group</text>'
)
SWITCH = '<switch class="bl-label" data-bl-site="a" font-size="14"><text systemLanguage="de" {} y="205">Einlassventil</text><text x="405" y="205">Inlet</text></switch>'
PLATE = '<rect class="bl-plate bl-drawn" data-bl-site="{}" x="400" y="{}" width="60" height="20" fill="{}"/>'
REGION = '<rect id="{}" class="bl-site bl-point bl-region" x="{}" y="{}" width="40" height="30" fill="none"><title>Button</title></rect>'
LIMIT = '<rect id="limit" class="bl-within" x="250" y="150" width="{}" height="99" fill="none"/>'
CURVE = leader("a", "M300,200 C320,150 380,150 400,200")
GREY = leader("a", "M300,200 H400", color="#aaa")
WIDE_PART = '<rect x="250" y="150" width="250" height="99" fill="#cde"/>'

#: A sound figure, one that differs from it by a fault, and the words for that.
CASES = {
    "crowded": (
        figure(A + B, TO_A, CLOSE.replace("201.5", "202")),
        figure(A + B, TO_A, CLOSE),
        "'A'.* less than a line's width from .*'B'",
    ),
    "a gap that was asked for": (
        figure(A + B, TO_A, CLOSE, options="gap:1.5"),
        figure(A + B, TO_A, CLOSE, options="gap:4"),
        "less than a line's width",
    ),
    "close sites": (
        figure(A + site("b", 300, 201), TO_A, leader("b", "M300,201 V300")),
        figure(A + site("b", 300, 201), TO_A, leader("b", "M300,201 H400")),
        "less than a line's width",
    ),
    "dot": (
        figure(A + site("b", 350, 203), TO_A, leader("b", "M350,203 V300")),
        figure(A + site("b", 350, 202), TO_A, leader("b", "M350,202 V300")),
        "'A'.* runs through the dot of 'B'",
    ),
    "slant": (
        figure(A, leader("a", "M300,200 L400,150"), options="preset:atlas"),
        figure(A, leader("a", "M300,200 L400,150")),
        "slanted",
    ),
    "frame": (figure(A, TO_A), figure(A, TO_A, place="frame"), "does not end at a port"),
    "struck text": (
        figure(A + CAPTION.format(280), TO_A),
        figure(A + CAPTION.format(330), TO_A),
        r"leader of 'A' \(a\) strikes the figure's text at \(34",
    ),
    "label on text": (
        figure(A + CAPTION.format(500), TO_A, SAYS_A),
        figure(A + CAPTION.format(410), TO_A, SAYS_A),
        "Label 'Words'.* strikes the figure's text",
    ),
    "label on artwork": (
        figure(A + '<rect x="250" y="150" width="140" height="99" fill="#cde"/>', TO_A, SAYS_A),
        figure(A + '<rect x="250" y="150" width="170" height="99" fill="#cde"/>', TO_A, SAYS_A),
        "lies on the artwork",
    ),
    "halo": (figure(DARK + A, HALO, TO_A), figure(DARK + A, TO_A), "leader of 'A'.* contrast"),
    "halo in stretches": (
        figure(DARK + A, HALO.replace("/>", ' style="stroke-dasharray:80,99"/>'), TO_A),
        figure(DARK + A, HALO.replace("/>", ' style="stroke-dasharray:0,60,40,99"/>'), TO_A),
        "contrast",
    ),
    "crossing an outline": (
        figure('<path d="M350 0V600" stroke="#333" stroke-width="5"/>' + A, TO_A),
        figure('<path d="M0 200H600" stroke="#333" stroke-width="5"/>' + A, TO_A),
        "contrast",
    ),
    "text halo": (
        figure(NIGHT + A, LIGHT_LINE, text("a", 405, 205, 'stroke="white"')),
        figure(NIGHT + A, LIGHT_LINE, SAYS_A),
        "Label 'Words'.* contrast",
    ),
    "faded text": (
        figure(A, TO_A, text("a", 405, 205, 'opacity=".6"')),
        figure(A, TO_A, text("a", 405, 205, 'opacity=".2"')),
        "Label 'Words'.* contrast",
    ),
    "number in a balloon": (
        figure(NIGHT + A, LIGHT_LINE, BALLOON.format("#fff"), text("a", 408, 205, "", "1")),
        figure(
            NIGHT + A, LIGHT_LINE, BALLOON.format("#fff"), text("a", 408, 205, 'fill="#fff"', "1")
        ),
        "Label '1'.* contrast",
    ),
    "balloon": (
        figure(NIGHT + A, LIGHT_LINE, BALLOON.format("#fff")),
        figure(NIGHT + A, LIGHT_LINE, BALLOON.format("#000")),
        "balloon of a .* contrast",
    ),
    "balloon that is meant to lie on the picture": (
        figure(NIGHT + A, LIGHT_LINE, BALLOON.format("#000"), options="box:true"),
        figure(NIGHT + A, LIGHT_LINE, BALLOON.format("#000")),
        "balloon of a .* contrast",
    ),
    "part": (figure(RING, TO_A), figure(RING, leader("a", "M250,200 H400")), "does not start at"),
    "fork": (
        figure(A + B, FORK, text("a b", 405, 205)),
        figure(A + B, FORK, SAYS_A, text("b", 405, 222)),
        "'A'.* meets the leader of 'B'",
    ),
    "loose branch": (
        figure(A + B, FORK, text("a b", 405, 205)),
        figure(A + B, FORK.replace("V200 H400", "V210 H400"), text("a b", 405, 205)),
        "'B'.* does not end with the leader of 'A'",
    ),
    "no text, no leader": (
        figure(A + site("b", 300, 300, ""), TO_A, SAYS_A),
        figure(A + B, TO_A, SAYS_A),
        "'B'.* has no leader",
    ),
    "emptied label": (
        figure(A + B, TO_A, SAYS_A, text("b", 0, 0, words="")),
        figure(A + B, TO_A, SAYS_A, SAYS_B),
        "'B'.* has no leader",
    ),
    "no heading": (
        figure(GROUPED, TO_A, TO_B, SAYS_A, SAYS_B, HEADING.format(185)),
        figure(GROUPED, TO_A, TO_B, SAYS_A, SAYS_B),
        "Group 'G' has no heading",
    ),
    "low heading": (
        figure(GROUPED, TO_A, TO_B, SAYS_A, SAYS_B, HEADING.format(185)),
        figure(GROUPED, TO_A, TO_B, SAYS_A, SAYS_B, HEADING.format(325)),
        "does not stand over its labels",
    ),
    "stranger": (
        *(
            figure(
                GROUPED + site("c", 300, y),
                TO_A + TO_B + leader("c", f"M300,{y} H400"),
                SAYS_A + SAYS_B + text("c", 405, y + 5) + HEADING.format(185),
            )
            for y in (350, 250)
        ),
        "stands among those of group 'G'",
    ),
    "shaped by hand": (
        figure(A, CURVE.replace("bl-leader", "bl-leader bl-pinned"), SAYS_A, place="frame"),
        figure(A, CURVE, SAYS_A, place="frame"),
        "does not end at a port",
    ),
    "the author's own grey": (
        figure(site("a", 300, 200, more='data-bl-line="stroke:#aaaaaa"'), GREY),
        figure(A, GREY),
        "contrast",
    ),
    "recoloured by hand": (
        *(
            figure(
                DARK + A, TO_A.replace("/>", f' data-bl-style="stroke:#333" style="stroke:{c}"/>')
            )
            for c in ("#c00", "#ccc;stroke-opacity:.3")
        ),
        "contrast",
    ),
    "plate on the artwork": (
        figure(WIDE_PART + A, TO_A, PLATE.format("a", 190, "#fff"), SAYS_A, options="box:true"),
        figure(WIDE_PART + A, TO_A, SAYS_A, place="ring"),
        "lies on the artwork",
    ),
    "text on its plate": (
        figure(NIGHT + A, LIGHT_LINE, PLATE.format("a", 190, "#fff"), SAYS_A),
        figure(A, TO_A, PLATE.format("a", 190, "#111"), SAYS_A),
        "Label 'Words'.* contrast",
    ),
    "plates": (
        *(
            figure(
                A + site("b", 300, y),
                TO_A + leader("b", f"M300,{y} H400"),
                PLATE.format("a", 190, "#fff") + PLATE.format("b", y - 10, "#fff"),
                SAYS_A + text("b", 405, y + 5),
            )
            for y in (220, 217)
        ),
        "overlap",
    ),
    "edge of a region": (
        figure(REGION.format("a", 260, 185), TO_A),
        figure(REGION.format("a", 280, 185), TO_A),
        "does not start at its site",
    ),
    "another region": (
        *(
            figure(A + REGION.format("b", 340, y), TO_A, leader("b", f"M360,{y + 30} V300"))
            for y in (201, 190)
        ),
        "'A'.* crosses the region 'Button'",
    ),
    "label on a region": (
        *(
            figure(
                A + REGION.format("b", 410, y),
                TO_A + leader("b", f"M430,{y + 30} V290"),
                SAYS_A + text("b", 410, 305),
            )
            for y in (215, 195)
        ),
        "lies on the region 'Button'",
    ),
    "limit": (
        figure(LIMIT.format(220) + A, TO_A, SAYS_A),
        figure(LIMIT.format(165) + A, TO_A, SAYS_A),
        "Label 'Words'.* is not within limit",
    ),
    "language over its leader": (
        figure(A, TO_A, SWITCH.format('x="405"')),
        figure(A, TO_A, SWITCH.format('x="370"')),
        "'Einlassventil'.* touches the leader .*, in the language de",
    ),
    "language away from its leader": (
        figure(A, TO_A, SWITCH.format('x="405"')),
        figure(A, TO_A, SWITCH.format('x="500"')),
        "not at the end of its leader, in the language de",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_fault_is_told_from_a_sound_figure(case):
    sound, faulty, words = CASES[case]
    assert faults(sound) == ""
    assert re.search(words, faults(faulty))


@pytest.mark.parametrize("place", ["outline", "columns", "rows", "ring"])
def test_labels_may_be_packed_and_met_off_centre(place):
    lines = TO_A + leader("b", "M300,208.4 H400")
    labels = text("a", 405, 200.4, words="Typography") + text("b", 405, 217.2, words="Hjälp")
    assert check(figure(A + site("b", 300, 208.4), lines, labels, place=place)) == []


def test_each_figure_is_held_to_its_own_options():
    slanted = leader("b", "M300,300 L400,350")
    second = f'<g class="bl-drawn" data-bl-options="leaders:straight">{slanted}</g>'
    assert faults(figure(A + B, TO_A, second)) == ""
    assert "'A' (a) has a slanted" in faults(
        figure(A + B, leader("a", "M300,200 L400,150"), second)
    )


def test_a_rule_that_is_newer_than_the_file_gives_a_note():
    art = DARK + A + REGION.format("b", 385, 190)
    output = TO_A, leader("b", "M405,220 V300")
    counts = [tuple(map(len, review(figure(art, *output, version=v), True))) for v in (2, 3)]
    assert counts == [(1, 1), (2, 0)]
    old = svg(DARK + A, '<g class="bl-output">', TO_A, "</g>")
    assert review(old, True).faults == [] and "contrast" in review(old, True).notes[0]


def test_a_picture_that_was_not_read_gives_a_note_and_no_fault():
    linked = '<image x="250" y="150" width="250" height="99" href="photo.png"/>'
    line, words = leader("a", "M300,200 H400", color="#777"), text("a", 405, 205, 'fill="#777"')
    found, (note,) = review(figure(linked + A, line, words), estimate_text=True)
    assert found == [] and "'photo.png'" in note and "--links" in note


def test_what_could_not_be_seen_is_not_passed(monkeypatch):
    monkeypatch.setattr("boundary_labeling.svg.render.find_resvg", lambda: None)
    assert "could not be rendered" in faults(figure(DARK + A, TO_A))
