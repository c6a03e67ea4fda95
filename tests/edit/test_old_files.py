"""Edits that were made in files of the older formats are kept on the first Redraw."""

from pathlib import Path

import pytest
from hands import again, box, centre, leader, near, settled, with_leader
from lxml import etree

from boundary_labeling import label
from figures import act, by_class, by_id, leaders, texts


def old(name):
    return (Path(__file__).parent / "inputs" / f"{name}.svg").read_bytes()


def rows(data):
    """The legend's names, by their numbers."""
    numbers = etree.fromstring(data).xpath("//*[@data-bl-row]")
    names = {e.get("data-bl-site").split()[0]: e for e in by_class(data, "bl-entry")}
    cells = {e.text: names[e.get("data-bl-row").split()[0]] for e in numbers}
    return {n: "".join(list(e.iter("{*}text"))[-1].itertext()) for n, e in cells.items()}


def test_a_dragged_label_stays():
    data = old("dragged-label")
    done = settled(data)
    assert near(centre(done, "t2"), centre(data, "t2"), 5), "its width is only estimated here"
    assert [e.get("id") for e in by_class(done, "bl-pinned")] == ["t2"]


def test_a_restyled_leader_and_a_moved_elbow_stay():
    data = with_leader(old("restyled-leader"), "bl-site-2", d="M 165,150 L 150,165 L 132,150")
    done = again(data)
    assert {"stroke:#ff0000", "stroke-width:2"} <= set(
        leader(done, "bl-site-3").get("style").split(";")
    )
    assert leaders(done)["bl-site-2"] == [(165, 150), (150, 165), (132, 150)]
    assert "stroke:#000080" in leader(again(done, color="#000080"), "bl-site-1").get("style")


def test_a_pin_that_was_left_behind_follows_its_figure():
    data = old("pin-left-behind")
    assert near(centre(settled(data), "t3"), box(data, "t3").moved(70, 0).centre, 3)


def test_dots_turn_with_their_artwork():
    starts = [points[0] for _, points in sorted(leaders(settled(old("rotated"))).items())]
    assert starts == [pytest.approx(point) for point in ((258, 110), (200, 120), (160, 172))]


def test_a_name_in_the_labels_layer_becomes_a_callout():
    assert "Base" in rows(again(act(old("name-in-labels-layer"), "typed", "new"))).values()


def test_labels_that_were_pasted_without_their_output_keep_their_places():
    ends = {name: points[-1] for name, points in leaders(again(old("pasted"))).items()}
    assert ends["bl-site-1"][0] < 140 and ends["bl-site-2"][0] < 140
    assert near(ends["bl-site-3"], (252, 203), 3)


def test_a_deleted_sites_number_goes_and_is_not_given_again():
    done = settled(old("site-deleted"))
    assert texts(done) == {"a": "3", "c": "2", "e": "4"} and b"Seal" not in done


def test_each_figure_and_each_page_has_its_own_numbers_and_legend():
    for name in ("two-figures", "two-pages"):
        done = settled(old(name), preset="technical")
        legends = [set(e.xpath("*[@data-bl-row]/text()")) for e in by_class(done, "bl-legend")]
        assert legends == [set("123"), set("456")]
        assert {texts(done)[f"bl-site-{k}"] for k in (1, 2, 3)} == set("123")


def test_names_stay_with_their_sites_after_svg_translate():
    done = settled(old("translated"))
    assert rows(done) == {"1": "Tank", "2": "Drain", "3": "Bolt"} and b"fr Drain" in done
    assert texts(done) == {"bl-site-1": "3", "bl-site-2": "3", "bl-site-3": "1", "bl-site-4": "2"}
    assert len(by_class(done, "bl-legend")[0].findall("{*}text")) == 6, "no cell is doubled"


def test_a_language_has_one_text_in_whatever_case_its_code_is_spelt():
    switch = by_id(settled(old("translated-regional")), "bl-label-bl-site-1")
    codes = [text.get("systemLanguage", "").lower() for text in switch]
    assert sorted(codes) == ["", "ar", "fr", "pt", "pt-br", "zh", "zh-hant"]


@pytest.mark.parametrize("redrawn", [False, True])
def test_removal_puts_the_texts_of_a_first_release_file_back_where_they_were_drawn(redrawn):
    data = old("format1-callouts")
    names = by_class(act(again(data) if redrawn else data, "remove"), "bl-label")
    places = [(text.get("x"), text.get("y"), text.get("transform")) for text in names]
    assert places == [("650", "155", None), *[("650", "305", None)] * 2, ("40", "400", None)]


@pytest.mark.parametrize("name", ["format1-numbers", "format1-part"])
def test_the_numbers_of_a_first_release_file_stay(name):
    done = settled(old(name))
    assert texts(done) == texts(old(name)) and label(done).svg == done
