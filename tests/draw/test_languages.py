"""Labels in any script and in several languages, and the markup that a table may use."""

import copy

import pytest
from lxml import etree

from boundary_labeling import Options, label
from boundary_labeling.callouts import markup
from boundary_labeling.callouts.languages import reads_leftwards
from boundary_labeling.callouts.line_breaks import narrower_wraps, wrap_lines
from figures import FRAME, act, by_class, by_id, changed, leaders, query, run, site, svg, texts

LANGUAGES = (
    "x,y,label,label_de,label:he\n250,200,Valve,Sicherheitsventil,שסתום\n550,300,Tank,,מיכל\n"
)


def in_language(data, code):
    """What a reader of this language sees, with the id `shown` on the first label."""
    first = min(by_class(data, "bl-label"), key=lambda label: label.get("data-bl-site"))
    switch = next(first.iter("{*}switch"))
    chosen = next(text for text in switch if text.get("systemLanguage") in (code, None))
    for text in [text for text in switch if text is not chosen]:
        switch.remove(text)
    chosen.attrib.pop("systemLanguage", "")
    chosen.set("id", "shown")
    return etree.tostring(switch.getroottree())


@pytest.mark.parametrize(
    "wording, shown",
    [
        ("CO<sub>2</sub>", "CO2"),
        ("<i>E. coli <sup>a</sup></i>", "E. coli a"),
        ("$x^2$ H₂O a_b *c*", "$x^2$ H₂O a_b *c*"),
        ("<b>x</b> <i>open &lt;", "<b>x</b> <i>open &lt;"),
        ("\\<i>literal\\</i>", "<i>literal</i>"),
    ],
)
def test_only_paired_tags_are_markup(wording, shown):
    assert markup.plain(wording) == shown
    assert markup.characters(markup.tagged(markup.characters(wording))) == markup.characters(
        wording
    )


def test_tags_do_not_count_towards_a_line_and_span_its_breaks():
    assert wrap_lines("<i>Apis mellifera</i> L.", 17) == ["<i>Apis mellifera</i> L."]
    assert wrap_lines("<i>Apis mellifera</i> L.", 12) == ["<i>Apis</i>", "<i>mellifera</i> L."]


def test_only_long_labels_of_several_words_offer_narrower_wraps():
    assert narrower_wraps("Upper radiator hose clamp screw", 40)[0] == [
        "Upper radiator",
        "hose clamp screw",
    ]
    for wording in ("Ball bearing", "Donaudampfschifffahrt", "Broken by\nthe user already"):
        assert narrower_wraps(wording, 40) == []
    assert narrower_wraps("Upper radiator hose clamp screw", 0) == []


def test_scripts_and_italics_are_drawn_and_follow_the_table(inkscape, table):
    rows = (
        "x,y,label\n250,200,CO<sub>2</sub> in\n250,300,<sup>14</sup>C <i>dating</i>\n550,200,$x^2$"
    )
    done = run(svg(FRAME), points=table(rows), sides="left,right", estimate_text=False)
    gas, carbon, plain = by_class(done, "bl-label")
    assert [(span.text, float(span.get("dy", 0)) > 0) for span in gas] == [
        ("CO", False),
        ("2", True),
        (" in", False),
    ]
    assert float(carbon[0].get("dy")) < 0 and carbon[2].get("font-style") == "italic"
    assert plain.text == "$x^2$"
    assert 192 < query(inkscape, done)[gas.get("id")][2] < 198
    raised = run(done, points=table(rows.replace("sub", "sup")))
    assert float(by_class(raised, "bl-label")[0][1].get("dy")) < 0


@pytest.mark.parametrize(
    "text, leftwards",
    [("محرك DC", True), ("DC מנוע ראשי", True), ("Valve (א)", False), ("12", False)],
)
def test_direction(text, leftwards):
    assert reads_leftwards(text) == leftwards


@pytest.mark.parametrize("root", ["", 'direction="rtl"'])
def test_labels_of_either_direction_meet_their_leaders(inkscape, root):
    names = {"a": "محرك DC رئيسي", "b": "Valve (A)", "c": "אטם 12 מ״מ!", "d": "Pump!"}
    dots = [site(n, 230 + 340 * (k // 2), 200 + 50 * k, names[n]) for k, n in enumerate(names)]
    done = run(svg(FRAME, *dots, page=f'width="800" height="600" {root}'), sides="left,right")
    boxes = query(inkscape, done + b" " * 99)  # From a pipe, it counts letters as bytes.
    assert all(192 < boxes[f"bl-label-{name}"][2] < 198 for name in "ab")
    assert all(602 < boxes[f"bl-label-{name}"][0] < 608 for name in "cd")
    styles = {name: by_id(done, f"bl-label-{name}").get("style") for name in names}
    assert "direction:rtl" in styles["a"] and ("direction:ltr" in styles["b"]) == bool(root)


def test_a_column_for_each_language_makes_a_switch_that_svg_translate_accepts(inkscape, table):
    done = run(svg(FRAME), points=table(LANGUAGES), sides="left,right")
    valve, tank = (by_id(done, f"bl-label-bl-site-{k}") for k in (1, 2))
    assert [(text.get("systemLanguage"), text.text) for text in valve] == [
        ("de", "Sicherheitsventil"),
        ("he", "שסתום"),
        (None, "Valve"),
    ]
    assert {text.tag.rpartition("}")[2] for text in valve} == {"text"} and len(tank) == 2
    assert run(done, sides="left,right") == done
    for code in ("de", "he", "en"):
        assert 192 < query(inkscape, in_language(done, code))["shown"][2] < 198


def test_a_retyped_translation_stays_and_a_cleared_one_goes(table):
    first = run(svg(FRAME), points=table(LANGUAGES))
    name = "bl-label-bl-site-1"
    edited = changed(first, name, lambda switch: setattr(switch[0], "text", "Ventil"))
    assert by_id(run(edited), name)[0].text == "Ventil"
    assert by_id(run(act(edited, "remove")), name)[0].text == "Ventil"
    cleared = run(first, points=table("x,y,label,label_de,label:he\n250,200,Valve,,"))
    assert by_id(cleared, name).text == "Valve"


def test_the_page_has_room_for_the_longest_language(table):
    rows = "x,y,label,label_de\n250,200,Cap," + "Verschlusskappe" * 2
    done = label(svg(FRAME), Options(points=table(rows), sides="left", font_size=20, wrap=0)).svg
    assert float(etree.fromstring(done).get("viewBox").split()[0]) < -50


@pytest.mark.parametrize("side", ["left", "right"])
def test_each_language_of_the_users_switch_ends_at_the_leader(inkscape, side):
    switch = '<switch class="bl-label" data-bl-site="a" font-size="14" font-family="sans-serif"><text systemLanguage="de" x="10" y="146">Sicherheitsventil</text><text x="10" y="146">Valve</text></switch>'
    data = svg(FRAME, site("a", 400, 200), switch)
    done = run(data, sides=side, estimate_text=False)
    for code in ("de", "en"):
        near = query(inkscape, in_language(done, code))["shown"][2 * (side == "left")]
        assert 3 < (near - leaders(done)["a"][-1][0]) * (1 if side == "right" else -1) < 9
    assert switch.encode() in act(done, "remove")


def test_a_table_translates_the_users_own_text(table):
    own = '<text id="t" class="bl-label" data-bl-site="a" x="9" y="9" fill="red">Valve</text>'
    done = run(svg(FRAME, site("a", 300, 200), own), points=table("label,label_de\nValve,Ventil"))
    (switch,) = by_class(done, "bl-label")
    assert [(text.text, text.get("fill")) for text in switch] == [
        ("Ventil", "red"),
        ("Valve", "red"),
    ]
    assert texts(done) == {"a": "Ventil\nValve"}


def test_a_label_that_svg_translate_has_translated_is_still_ours():
    def translate(text):
        switch, german = etree.Element(text.tag[:-4] + "switch"), copy.deepcopy(text)
        german.attrib.update({"id": "trsvg1-de", "systemLanguage": "de"})
        german.text = "Sicherheitsventil"
        text.addprevious(switch)
        switch.extend([german, text])

    done = run(changed(run(svg(FRAME, site("valve", 250, 200))), "bl-label-valve", translate))
    (switch,) = by_class(done, "bl-label")
    assert [text.text for text in switch] == ["Sicherheitsventil", "Valve"]
    assert switch[0].get("x") == switch[1].get("x")
