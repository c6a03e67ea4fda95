"""New labels look like the user's own, and Inkscape sets all as they were measured."""

import dataclasses

import pytest

from boundary_labeling import InputError, Options
from figures import act, by_id, query, run, site, svg

BODY = '<rect x="200" y="100" width="400" height="400" fill="#cde"/>'
TYPED = (
    '<text id="t" x="260" y="200" style="font-family:serif;font-size:20px;fill:green">Same</text>'
)
TITLED = site("a", 520, 400, "Same") + site("b", 520, 200)


def style_of(data, name):
    return dict(pair.split(":") for pair in by_id(data, name).get("style").split(";"))


@pytest.mark.parametrize(
    "options, expected",
    [
        ({}, ["serif", "20px", "#008000"]),
        ({"font": "Courier", "font_size": 12, "text_color": "navy"}, ["Courier", "12px", "navy"]),
    ],
)
def test_new_labels_match_even_one_of_the_users_unless_told(options, expected):
    style = style_of(run(act(svg(BODY, TYPED, TITLED), "typed", "t"), **options), "bl-label-a")
    assert [style[name] for name in ("font-family", "font-size", "fill")] == expected


def test_a_sheets_shorthand_does_not_beat_the_chosen_size(inkscape):
    data = svg("<style>text{font:8px serif}</style>", BODY, TYPED, TITLED)
    done = run(act(data, "typed", "t"), font_size=30)
    boxes = query(inkscape, done)
    assert all(20 < boxes[name][3] - boxes[name][1] < 30 for name in ("t", "bl-label-a"))
    assert by_id(act(done, "remove"), "t").get("style") == by_id(data, "t").get("style")


def test_a_size_that_is_no_length_is_quoted_once():
    with pytest.raises(InputError, match=r"is 'big': use a positive length, such as 3mm or 9pt\.$"):
        dataclasses.replace(Options(), font_size="big")
