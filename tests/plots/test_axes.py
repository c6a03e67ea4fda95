"""One call labels every kind of Axes, and keeps off all that is drawn."""

import datetime
import io
import pickle
import runpy

import matplotlib.style
import numpy as np
import pandas as pd
import pytest
import shapely
from drawn_plots import (
    box_of,
    cloud,
    ems_from_point,
    faults,
    leader_of,
    new_axes,
    new_figure,
    pixels,
    under,
)
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from boundary_labeling.matplotlib import callouts
from figures import ROOT

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def scattered(ax, count=12, **options):
    x, y, names = cloud(count)
    ax.scatter(x, y, s=14)
    return callouts(ax, x, y, names, **{"fontsize": 8, **options})


def test_each_text_gets_an_ordinary_annotation_in_order():
    ax = new_axes()
    labels = scattered(ax, 30)
    x, y, names = cloud(30)
    assert [type(label) for label in labels] == [Annotation] * 30
    assert [(label.get_text(), label.xy) for label in labels] == list(zip(names, zip(x, y)))
    assert list(ax.texts) == labels
    assert faults(labels) == []


@pytest.mark.parametrize("size", [10, 400])
def test_with_room_a_label_stands_by_its_marker_with_no_leader(size):
    ax = new_axes(xlim=(0, 4), ylim=(0, 4))
    ax.scatter([1, 2, 3], [1, 3, 2], s=size)
    labels = callouts(ax, [1, 2, 3], [1, 3, 2], ["One", "Two", "Three"])
    assert not any(colors.min() < 255 for colors in under(labels))
    assert [label.arrow_patch for label in labels] == [None] * 3
    assert max(map(ems_from_point, labels)) < size**0.5 / 20 + 0.7


def test_the_figure_is_otherwise_unchanged_and_the_result_is_repeatable():
    positions = []
    for _ in range(2):
        ax = new_axes()
        x, y, names = cloud(10)
        ax.scatter(x, y, label="Data")
        ax.grid()
        ax.axvspan(-9, 0, alpha=0.1)
        ax.legend()
        before = pixels(ax.figure)
        labels = callouts(ax, x, y, names)
        positions.append([label.xyann for label in labels])
        for label in labels:
            label.remove()
        assert (pixels(ax.figure) == before).all()
    assert positions[0] == positions[1]


def test_lines_bars_legends_texts_and_insets_are_avoided():
    ax = new_axes(ylim=(0, 12))
    heights = [3, 5, 4, 6, 2, 5]
    ax.bar(range(6), heights, label="Bars", alpha=0.2)
    ax.plot(range(6), np.add(heights, 0.8), color="red", label="Line")
    ax.text(1, 6.2, "A note")
    ax.figure.text(0.55, 0.55, "On the figure")
    legend, inset = ax.legend(loc="upper left"), ax.inset_axes((0.7, 0.62, 0.25, 0.3))
    labels = callouts(ax, range(6), heights, [f"Bar {k}" for k in range(6)], fontsize=8)
    assert faults(labels) == []
    assert all(colors.min() == 255 for colors in under(labels))
    for artist in (legend, inset):
        box = shapely.box(*artist.get_window_extent().extents)
        assert not any(box.intersects(box_of(label)) for label in labels)


def test_grid_lines_are_not_avoided():
    plain, ruled = new_axes(), new_axes()
    for ax in (plain, ruled):
        ax.minorticks_on()
    ruled.grid(which="both")
    assert [label.xyann for label in scattered(ruled)] == [
        label.xyann for label in scattered(plain)
    ]


def test_a_filled_background_is_stood_on_but_other_fills_are_not():
    ax = new_axes(xlim=(0, 10), ylim=(0, 10))
    ax.axvspan(0, 8, color="#eeeeee")
    ax.plot([2, 1], [8, 2], "o")
    ax.fill_between([2.2, 4], 7.5, 9, color="red")
    labels = callouts(ax, [2, 1], [8, 2], ["First", "Second"])
    assert all((colors == 0xEE).all() for colors in under(labels))
    assert max(map(ems_from_point, labels)) < 1.5


def test_labels_can_be_read_on_a_dark_picture():
    ax = new_axes()
    ax.imshow(np.zeros((9, 9)), cmap="gray")
    (label,) = callouts(ax, [4], [4], ["Middle"])
    # Nothing but the leader shows the point.
    assert ems_from_point(label) < 2 and label.arrow_patch is not None
    assert to_rgb(label.get_color()) == (1, 1, 1)
    (black,) = callouts(ax, [2], [2], ["Black"], color="black")
    assert black.get_color() == "black" and black.get_path_effects()


@pytest.mark.parametrize(
    "properties",
    [
        {"xscale": "log", "yscale": "log"},
        {"xlim": (30, -5), "ylim": (30, -5)},
        {"aspect": 1},
        {"yscale": "symlog"},
    ],
)
def test_scales_and_directions(properties):
    ax = new_axes(**properties)
    x, y, names = cloud(10)
    ax.scatter(np.exp(x), np.exp(y), s=10)
    assert faults(callouts(ax, np.exp(x), np.exp(y), names, fontsize=7)) == []


def test_polar_axes():
    ax = new_axes(projection="polar")
    ax.grid(False)
    ax.scatter([0.2, 2, 4], [1, 2, 3])
    assert faults(callouts(ax, [0.2, 2, 4], [1, 2, 3], ["A", "B", "C"])) == []


DAYS = pd.date_range("2024-01-01", periods=6)


@pytest.mark.parametrize(
    "x",
    [
        DAYS,
        DAYS.to_numpy(),
        pd.Series(DAYS.tz_localize("UTC")),
        [datetime.date(2024, 1, k) for k in range(1, 7)],
        list("abcdef"),
        pd.Series(list("abcdef"), dtype="category"),
    ],
)
def test_dates_and_categories(x):
    ax, y = new_axes(), [1, 3, 2, 5, 4, 6]
    (line,) = ax.plot(x, y, "o-")
    labels = callouts(ax, x, y, list("UVWXYZ"))
    assert faults(labels) == []
    for label, at in zip(labels, ax.transData.transform(line.get_xydata())):
        assert box_of(label).distance(shapely.Point(at)) < 30


def test_a_time_series_that_pandas_plots_by_periods():
    series, ax = pd.Series([1, 3, 2, 5, 4, 6], DAYS), new_axes()
    series.plot(ax=ax)
    assert faults(callouts(ax, series.index, series, list("UVWXYZ"))) == []


def test_columns_are_read_by_position_and_not_by_index():
    table = pd.DataFrame({"x": [1, 2, 3], "y": [3, 1, 2], "name": ["A", "B", 7]}, index=[9, 0, 4])
    ax = new_axes()
    ax.scatter(table.x, table.y)
    labels = callouts(ax, table.x, table.y, table.name)
    assert [(label.get_text(), label.xy) for label in labels] == [
        ("A", (1, 3)),
        ("B", (2, 1)),
        ("7", (3, 2)),
    ]


@pytest.mark.parametrize("layout", [None, "constrained", "tight"])
def test_subplots_stay_where_their_layout_puts_them(layout):
    figure = new_figure(figsize=(7, 3), layout=layout)
    axes = figure.subplots(1, 2)
    axes[0].set(title="Left", ylabel="A label\nof two lines")
    labels = [label for ax in axes for label in scattered(ax, 10)]
    assert faults(labels) == []


def test_subfigures():
    ax = new_figure(figsize=(7, 3), layout="constrained").subfigures(1, 2)[1].subplots()
    assert faults(scattered(ax, 8)) == []


@pytest.mark.parametrize("labelled", [0, 1])
def test_the_data_of_a_twin_is_avoided(labelled):
    first = new_axes()
    axes = first, first.twinx()
    wave = np.linspace(-2, 2, 200)
    axes[1 - labelled].plot(wave, np.sin(5 * wave), color="red")
    assert faults(scattered(axes[labelled], 8)) == []


def test_an_inset_does_not_avoid_what_it_hides():
    host = new_axes()
    host.scatter(*cloud(4000)[:2])
    labels = scattered(host.inset_axes((0.2, 0.2, 0.6, 0.6)), 5)
    assert faults(labels) == []


def test_a_second_call_keeps_off_the_first():
    ax = new_axes()
    x, y, names = cloud(30)
    ax.scatter(x, y, s=10)
    ax.margins(0.3)
    labels = [
        label for k in (0, 1) for label in callouts(ax, x[k::2], y[k::2], names[k::2], fontsize=7)
    ]
    assert any(map(leader_of, labels[:15]))
    assert faults(labels) == []


def test_the_ends_of_lines_get_one_column_in_their_order():
    ax, ends = new_axes(xlim=(0, 13), ylim=(0, 10)), [5, 5.1, 4.8, 5.3, 8]
    for index, end in enumerate(ends):
        ax.plot([0, 10], [2 * index, end])
    labels = callouts(ax, [10] * 5, ends, ["Alpha", "Be", "Gamma", "Delta", "E"])
    assert faults(labels) == []
    left, bottom, _, _ = np.array([box_of(label).bounds for label in labels]).T
    assert np.ptp(left) < 1 and left[0] > ax.transData.transform((10, 0))[0]
    assert list(np.argsort(bottom)) == list(np.argsort(ends))


def test_the_labels_of_peaks_stand_above_them():
    ax, x, y = new_axes(xlim=(0, 10), ylim=(0, 10)), [2, 4, 6, 8], [3, 8, 5, 2]
    ax.vlines(x, 0, y)
    labels = callouts(ax, x, y, ["20.1", "40.2", "60.3", "80.4"])
    assert faults(labels) == []
    for label, (across, up) in zip(labels, ax.transData.transform(np.column_stack([x, y]))):
        assert abs(box_of(label).centroid.x - across) < 2 and box_of(label).bounds[1] > up


def test_points_that_coincide_or_lie_on_the_edge():
    ax, x, y = new_axes(xlim=(0, 1), ylim=(0, 1)), [0.5, 0.5, 0.5, 0, 1], [0.5, 0.5, 0.5, 0, 1]
    ax.scatter(x, y)
    assert faults(callouts(ax, x, y, list("ABCDE"))) == []


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_within_none_lets_labels_leave_the_axes(layout):
    ax = new_figure(layout=layout).add_subplot(xlim=(0, 1), aspect=1.6)
    ax.plot([0, 1], [[0, 0.5], [0.3, 0.8]])
    ax.set_title("A title that is much wider than the Axes, and so leaves room", size=10)
    ax.spines[:].set_visible(False)
    labels = callouts(ax, [1, 1], [0.3, 0.8], ["Low", "High"], within=None)
    assert faults(labels, inside=False) == []
    assert all(box_of(label).bounds[0] > ax.bbox.x1 for label in labels)
    saved = ax.figure.get_tightbbox().transformed(ax.figure.dpi_scale_trans)
    assert all(box_of(label).bounds[2] <= saved.x1 for label in labels)


def test_within_a_box():
    ax = new_axes(xlim=(0, 1), ylim=(0, 1))
    box = Bbox([[0.1, 0.3], [0.52, 0.7]]).transformed(ax.transData)
    labels = callouts(ax, [0.5], [0.5], ["A long label"], within=box)
    assert faults(labels) == [] and shapely.box(*box.extents).contains(box_of(labels[0]))


@pytest.mark.parametrize(
    "options",
    [
        {"place": "columns"},
        {"place": "ring"},
        {"place": "rows"},
        {"place": "outline"},
        {"place": "columns", "leaders": "auto"},
        {"leaders": "po"},
        {"leaders": "diagonal"},
        {"rotation": 90},
        {"bbox": {"boxstyle": "round", "fc": "w"}},
    ],
)
def test_other_schemes_leaders_and_looks(options):
    ax = new_axes(xlim=(-6, 6), ylim=(-5, 5))
    assert faults(scattered(ax, 8, **options)) == []


def test_sides():
    ax = new_axes(xlim=(-6, 6))
    labels = scattered(ax, 8, sides="left")
    assert faults(labels) == []
    assert all(box_of(label).bounds[2] < ax.transData.transform(label.xy)[0] for label in labels)


def test_styles_colours_and_arrows_apply():
    with matplotlib.style.context(["dark_background", {"font.size": 7}]):
        ax = new_axes()
        labels = scattered(ax, 25, fontsize=None)
    assert faults(labels) == []
    assert {(to_rgb(label.get_color()), label.get_fontsize()) for label in labels} == {
        ((1, 1, 1), 7)
    }
    colors = np.array([(1, 0, 0), (0, 0, 1)] * 15)
    labels = scattered(new_axes(), 30, color=colors, arrowprops={"arrowstyle": "->", "lw": 2})
    assert np.array_equal([label.get_color() for label in labels], colors)
    assert {label.arrow_patch.get_linewidth() for label in labels if label.arrow_patch} == {2}


@pytest.mark.parametrize(("made_at", "shown_at"), [(100, 300), (300, 72), (60, 200)])
def test_the_layout_holds_at_any_resolution(made_at, shown_at):
    ax = new_figure(dpi=made_at, layout="constrained").subplots()
    labels = scattered(ax, 20)
    ax.figure.set_dpi(shown_at)
    assert faults(labels) == []


def test_mathtext_and_several_lines_are_saved_in_every_format():
    ax = new_axes(xlim=(-9, 9))
    ax.plot([0, 0.1, 0.2], [0, 0.1, 0.1], "o")
    texts = [r"$\sum_{i=0}^n \alpha_i$", "Two\nlines", "Plain"]
    labels = callouts(ax, [0, 0.1, 0.2], [0, 0.1, 0.1], texts, place="columns")
    assert faults(labels) == []
    copy = pickle.loads(pickle.dumps(ax.figure))
    for ending, start in {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}.items():
        copy.savefig(stream := io.BytesIO(), format=ending, bbox_inches="tight")
        assert stream.getvalue().startswith(start)
    assert b"Plain" in stream.getvalue()


def test_a_legend_that_chooses_its_place_stays_there():
    ax = new_axes(xlim=(0, 1), ylim=(0, 1))
    ax.plot([0.97], [0.97], "o", markersize=0.1)
    ax.plot([0.1], [0.1], "o", label="Data")
    legend = ax.legend()
    pixels(ax.figure)
    before = legend.get_window_extent().extents
    x, y = ax.transData.inverted().transform(before[:2] + 5)
    (label,) = callouts(ax, [x], [y], ["Under the legend"])
    assert faults([label]) == []
    assert np.allclose(legend.get_window_extent().extents, before)


def test_a_label_that_could_mean_two_points_gets_a_leader():
    ax, x = new_axes(xlim=(0, 10), ylim=(0, 10)), np.linspace(4.7, 5.3, 4)
    ax.scatter(x, [5] * 4, s=9)
    labels = callouts(ax, x, [5] * 4, ["First", "Second", "Third", "Fourth"])
    assert faults(labels) == []
    assert labels[1].arrow_patch is not None and labels[2].arrow_patch is not None


def test_the_example_has_no_fault():
    example = runpy.run_path(str(ROOT / "examples/volcano.py"))
    labels = list(example["ax"].texts)
    assert len(labels) == 30 and faults(labels) == []
    pyplot.close(example["figure"])


def test_every_point_of_a_tight_crowd_finds_a_way_out():
    ax = new_figure(figsize=(7, 5)).add_subplot(xlim=(-16, 16), ylim=(-12, 12))
    x, y, names = cloud(45, seed=1)
    ax.scatter(x, y, s=8)
    assert faults(callouts(ax, x, y, names, fontsize=9)) == []
