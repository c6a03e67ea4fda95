"""Missing values, lack of room, and input that cannot be used."""

import io

import numpy as np
import pandas as pd
import pytest
from drawn_plots import cloud, faults, new_axes, new_figure
from matplotlib.transforms import Bbox

from boundary_labeling import InputError
from boundary_labeling.matplotlib import callouts

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def shown(labels):
    return [label.get_visible() for label in labels]


@pytest.mark.parametrize(
    "x",
    [
        [1, np.nan, 3],
        [1, None, 3],
        [1, np.inf, 3],
        np.ma.masked_equal([1, 2, 3], 2),
        pd.array([1, None, 3]),
    ],
)
def test_a_missing_point_gets_a_hidden_annotation(x):
    ax = new_axes(xlim=(0, 4), ylim=(0, 4))
    assert shown(callouts(ax, x, [1, 2, 3], list("ABC"))) == [True, False, True]
    ax.figure.savefig(io.BytesIO(), format="pdf", bbox_inches="tight")


def test_a_missing_text_gets_a_hidden_annotation():
    ax = new_axes(xlim=(0, 5), ylim=(0, 5))
    labels = callouts(ax, [1, 2, 3, 4], [1, 2, 3, 4], ["", None, np.nan, 0])
    assert [label.get_text() for label in labels] == ["", "", "", "0"]
    assert shown(labels) == [False, False, False, True]


def test_points_out_of_view_are_named_and_the_limits_stay():
    ax = new_axes(xscale="log", xlim=(1, 10), ylim=(0, 4))
    with pytest.warns(UserWarning, match="out of view.*'Far', 'Negative'") as caught:
        labels = callouts(ax, [2, 50, -1], [1, 2, 3], ["Near", "Far", "Negative"])
    assert shown(labels) == [True, False, False] and ax.get_xlim() == (1, 10)
    assert caught[0].filename == __file__


def test_no_points_one_point_and_none_in_view():
    ax = new_axes()
    assert callouts(ax, [], [], []) == []
    assert [label.get_text() for label in callouts(ax, 0.5, 0.5, "Alone")] == ["Alone"]
    with pytest.warns(UserWarning, match="out of view"):
        assert shown(callouts(ax, [7], [7], ["Far"])) == [False]


def test_type_shrinks_to_fit_unless_its_size_was_given():
    def narrow():
        return new_figure(figsize=(2, 2)).subplots()

    text = "A text that is much too long"
    labels = callouts(narrow(), [0.5], [0.5], [text])
    assert labels[0].get_fontsize() < 10 and faults(labels) == []
    with pytest.warns(UserWarning, match="do not fit, and are hidden: 'A text"):
        assert shown(callouts(narrow(), [0.5, 0.2], [0.5, 0.2], [text, "B"], size=10)) == [
            False,
            True,
        ]


def test_with_no_free_place_labels_cover_data_and_say_so():
    ax = new_axes(xlim=(-1, 1), ylim=(-1, 1))
    ax.scatter(*cloud(9000)[:2], s=9)
    with pytest.warns(UserWarning, match="may cover data: 'A', 'B'"):
        labels = callouts(ax, [0, 0.02], [0, 0], ["A", "B"])
    assert faults(labels, plain_ground=False) == []
    assert all(label.get_path_effects() and label.arrow_patch for label in labels)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [0.1]}, "lengths are 1, 2 and 2"),
        ({"texts": "AB"}, "lengths are 2, 2 and 1"),
        ({"x": np.zeros((2, 2))}, "x must be a list"),
        ({"texts": {"A", "B"}}, "texts must be a list"),
        ({"y": [0.1, "high"]}, r"y\[1\] is 'high', but that axis shows numbers"),
        ({"y": [0.1, [1, 2]]}, r"y\[1\] is \[1, 2\]"),
        ({"x": pd.date_range("2024", periods=2)}, r"x\[0\] is Timestamp"),
        ({"texts": ["A", r"$\nonsense$"]}, r"texts\[1\] cannot be drawn"),
        ({"colour": "red"}, "colour is not an option"),
        ({"ha": "left"}, "The layout sets horizontalalignment"),
        ({"color": ["red"]}, "a list of 2"),
        ({"fontsize": "huge"}, "property of the texts"),
        ({"fontsize": np.nan}, "fontsize"),
        ({"arrowprops": {"headwidth": 3}}, "arrowprops cannot be used"),
        ({"place": "near"}, "place cannot be 'near'"),
        ({"sides": ["up"]}, "sides cannot be 'up'"),
        ({"leaders": "curved"}, "leaders cannot be 'curved'"),
        ({"within": "#panel"}, "within is '#panel'"),
        ({"within": np.zeros(4)}, "within is"),
        ({"within": Bbox.unit()}, "display coordinates"),
    ],
)
def test_bad_input_is_named_and_nothing_is_added(change, message):
    ax = new_axes()
    with pytest.raises(InputError, match=message):
        callouts(ax, **{"x": [0.1, 0.5], "y": [0.1, 0.5], "texts": ["A", "B"], **change})
    assert not ax.texts and not ax.xaxis.have_units() and not ax.yaxis.have_units()


def test_an_unknown_category_is_not_added_to_the_axis():
    ax = new_axes()
    ax.bar(["a", "b"], [1, 2])
    with pytest.raises(InputError, match="'c', which is not a category"):
        callouts(ax, ["c"], [1], ["C"])
    assert len(ax.get_xticks()) == 2


def test_only_a_flat_axes_is_taken():
    with pytest.raises(InputError, match="its type is Figure"):
        callouts(new_figure(), [1], [1], ["A"])
    with pytest.raises(InputError, match="3D"):
        callouts(new_axes(projection="3d"), [1], [1], ["A"])


def test_a_scheme_with_no_room_gives_way_and_says_so():
    ax = new_axes(xlim=(0, 1), ylim=(0, 1))
    ax.plot([0, 0.5, 1], [0.5, 0.5, 0.5], "o-")
    with pytest.warns(UserWarning, match="no room for place='columns'"):
        assert faults(callouts(ax, [0.5], [0.5], ["A"], place="columns")) == []
