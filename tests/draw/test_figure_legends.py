"""Each figure has its own run of numbers and its own legend, and a standard sheet keeps its size."""

import pytest
from lxml import etree

from boundary_labeling import Options, label
from figures import act, by_class, leaders, run, site, svg, texts, view_box

A4 = 'width="210mm" height="297mm" viewBox="0 0 210 297"'
PAGES = '<sodipodi:namedview><inkscape:page x="0" y="0" width="400" height="300"/><inkscape:page x="420" y="0" width="400" height="300"/></sodipodi:namedview>'


def figure(x, y, *names):
    dots = (
        site(f"{name}-{x}-{y}", x + 15 + 35 * k, y + 15 + 35 * k, name)
        for k, name in enumerate(names)
    )
    return f'<g><rect x="{x}" y="{y}" width="100" height="100" fill="#cdb"/>{"".join(dots)}</g>'


def legends(data):
    """The names in each legend, with the place of its first number."""
    return [
        (
            {text.text for text in legend if "bl-entry" in text.get("class")},
            *(float(legend.find("{*}text").get(axis)) for axis in "xy"),
        )
        for legend in by_class(data, "bl-legend")
    ]


def numbers(data, *names):
    return sorted(number for key, number in texts(data).items() if key.startswith(names))


@pytest.mark.parametrize(
    "options", [{"preset": "technical"}, {"labels": "numbers", "legend": True}]
)
def test_figures_on_one_page_count_on_and_have_a_legend_each(options):
    parts = figure(150, 330, "Cap", "Tube", "Foot") + figure(150, 60, "Lid", "Body", "Knob")
    done = run(svg(parts, page='width="400" height="600" viewBox="0 0 400 600"'), **options)
    assert numbers(done, "Lid", "Body", "Knob") == list("123")
    assert numbers(done, "Cap", "Tube", "Foot") == list("456")
    (upper, _, upper_y), (lower, _, lower_y) = legends(done)
    assert (upper, lower) == ({"Lid", "Body", "Knob"}, {"Cap", "Tube", "Foot"})
    assert 60 < upper_y < 300 < lower_y and view_box(done) == [0, 0, 400, 600]


def test_each_page_has_its_own_key_even_for_a_part_on_both():
    parts = figure(150, 40, "Lid", "Screw") + figure(570, 40, "Screw", "Foot")
    done = run(
        svg(PAGES, parts, page='width="400" height="300" viewBox="0 0 400 300"'), preset="technical"
    )
    (first, first_x, _), (second, second_x, _) = legends(done)
    assert (first, second) == ({"Lid", "Screw"}, {"Screw", "Foot"})
    assert first_x < 400 < second_x and len(set(numbers(done, "Screw"))) == 1


def test_numbers_read_down_the_columns():
    dots = [site(f"s{k}", 310 + 180 * (k % 2), 220 + 30 * k) for k in range(6)]
    body = '<rect x="300" y="200" width="200" height="200" fill="#cde"/>'
    done = run(svg(body, *dots), labels="numbers", sides="left,right")
    in_order = sorted(
        leaders(done),
        key=lambda name: (leaders(done)[name][-1][0] > 400, leaders(done)[name][-1][1]),
    )
    assert [texts(done)[name] for name in in_order] == list("123456")


def on_a4(top, bottom, *more):
    art = f'<rect x="10" y="{top}" width="190" height="{bottom - top}" fill="#cdb"/>'
    return svg(
        art,
        site("a", 20, 130, "Inlet manifold"),
        site("b", 185, 130, "Exhaust manifold"),
        *more,
        page=A4,
    )


def test_a_standard_sheet_stays_if_the_labels_fit():
    result = label(on_a4(60, 200), Options(estimate_text=True))
    assert view_box(result.svg) == [0, 0, 210, 297] and result.report.warnings == ()


def test_a_legend_goes_above_its_figure_to_stay_on_the_sheet():
    done = run(on_a4(60, 290), preset="technical")
    assert view_box(done) == [0, 0, 210, 297] and legends(done)[0][2] < 60


def test_a_message_says_that_a_standard_sheet_grew():
    result = label(on_a4(3, 294), Options(estimate_text=True, turn="never"))
    (warning,) = result.report.warnings
    assert view_box(result.svg)[2:] != [210, 297] and "A4 page, so it has grown" in warning
    assert (
        label(result.svg, Options(estimate_text=True, turn="never", tip="dot")).report.warnings
        == ()
    )


def test_any_other_page_grows_in_silence():
    data = on_a4(3, 294).replace(b"210mm", b"200mm").replace(b"297mm", b"282.86mm")
    result = label(data, Options(estimate_text=True, turn="never"))
    assert view_box(result.svg)[2:] != [210, 297] and result.report.warnings == ()


def test_a_page_with_only_a_view_box_states_its_size_for_inkscapes_window():
    def size(data):
        return [etree.fromstring(data).get(name) for name in ("width", "height")]

    for_the_web = svg(figure(0, 0, "Lid"), page='viewBox="-5 -5 110 110"')
    in_inkscape = run(for_the_web.replace(b"<g>", b"<sodipodi:namedview/><g>"))
    assert size(in_inkscape) == ["100%", "100%"]
    assert size(run(for_the_web)) == size(act(in_inkscape, "remove")) == [None, None]
