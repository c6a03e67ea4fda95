"""One label for several sites, and groups under their headings, as they are written."""

import random

import pytest

from figures import FRAME, act, by_class, by_id, changed, leaders, retyped, run, site, svg, texts

BODY = '<rect x="290" y="190" width="220" height="220" fill="#e3ecf5" stroke="#789"/>'
CORNERS = [(310, 210), (490, 210), (310, 390), (490, 390)]
SCREWS = "".join(site(f"s{k}", x, y, "Screw") for k, (x, y) in enumerate(CORNERS))
PAIR = site("a", 300, 250, "Screw") + site("b", 300, 290, "Screw") + site("lid", 480, 300)


def own(name, sites, words="Screws"):
    return f'<text id="{name}" class="bl-label" data-bl-site="{sites}" x="300" y="250" font-size="12" font-family="serif">{words}</text>'


def ends(data):
    return {name: points[-1] for name, points in leaders(data).items()}


@pytest.mark.parametrize("shape", ["auto", "straight", "diagonal"])
def test_equal_texts_are_printed_once(shape):
    # One diagonal fork to all four corners would be ugly, so there the label is repeated.
    in_a_line = "".join(site(f"s{k}", 480, 240 + 25 * k, "Screw") for k in range(4))
    screws = in_a_line if shape == "diagonal" else SCREWS
    done = run(svg(BODY, screws, site("lid", 400, 300)), merge=True, leaders=shape)
    assert texts(done) == {"s0 s1 s2 s3": "Screw", "lid": "Lid"}
    assert len(set(ends(done).values())) == 2
    assert sorted(texts(run(done)).values()) == ["Lid"] + ["Screw"] * 4


def test_a_retyped_fork_rewords_all_its_sites():
    edited = retyped(run(svg(BODY, PAIR), merge=True), "bl-label-a", "Bolt")
    assert texts(run(edited, merge=True)) == {"a b": "Bolt", "lid": "Lid"}
    assert (
        texts(run(edited))
        == texts(run(act(edited, "remove")))
        == {"a": "Bolt", "b": "Bolt", "lid": "Lid"}
    )


def test_a_label_retyped_to_match_another_joins_it():
    edited = retyped(run(svg(BODY, PAIR.replace("Screw", "Nut", 1))), "bl-label-b", "Nut")
    assert texts(run(edited, merge=True))["a b"] == "Nut"


def test_a_pinned_fork_stays_whole_and_in_place():
    moved = changed(run(svg(BODY, PAIR), merge=True), "bl-label-a", x=150, y=120)
    done = run(act(moved, "pin", "bl-label-a"), merge=True)
    assert ends(done)["a"] == ends(done)["b"] and by_id(done, "bl-label-a").get("y") == "120"


@pytest.mark.parametrize("frame", [BODY, FRAME], ids=["outline", "frame"])
def test_the_users_label_serves_several_sites(frame):
    done = run(svg(frame, PAIR, own("t", "a b")))
    assert texts(done) == {"a b": "Screws", "lid": "Lid"} and ends(done)["a"] == ends(done)["b"]
    listed = run(done, labels="balloons", legend=True, order="given")
    assert by_id(listed, "bl-number-a").get("data-bl-site") == "a b"
    assert [entry.text for entry in by_class(listed, "bl-entry")] == ["Screws", "Lid"]


def test_the_users_equal_texts_merge_and_come_back():
    data = svg(BODY, PAIR, own("t", "a"), own("u", "b"))
    done = run(data, merge=True)
    assert by_id(done, "t").get("data-bl-site") == "a b"
    assert by_id(done, "u").get("style") == "display:none"
    assert texts(run(done)) == {"a": "Screws", "b": "Screws", "lid": "Lid"}
    assert len(by_class(run(done, merge=True, labels="balloons"), "bl-balloon")) == 3
    assert (own("t", "a") + own("u", "b")).encode() in act(done, "remove")


def grouped():
    return svg(BODY, f'<g data-bl-group="Inlet">{PAIR.replace("Screw", "Nut", 1)}</g>')


def test_a_heading_stands_over_its_group_and_can_be_retyped():
    done = run(grouped())
    (heading,) = by_class(done, "bl-heading")
    assert heading.text == "Inlet" and "font-weight:bold" in heading.get("style")
    assert all(float(heading.get("y")) < float(t.get("y")) for t in by_class(done, "bl-label"))
    again = run(done.replace(b">Inlet<", b">Intake<"))
    assert by_class(again, "bl-heading")[0].text == "Intake"


@pytest.mark.parametrize("seed", range(3))
def test_no_label_is_lost_among_forks_and_groups(seed):
    rng = random.Random(seed)
    cells = rng.sample([(305 + 27 * i, 205 + 27 * j) for i in range(8) for j in range(8)], 12)
    names = {f"s{k}": rng.choice(["Nut", "Washer", f"Part {k}"]) for k in range(12)}
    dots = [
        site(name, x, y, names[name], 'data-bl-group="Left"' * (x < 340))
        for name, (x, y) in zip(names, cells)
    ]
    done = run(svg(BODY, *dots), merge=True, leaders=["auto", "straight", "diagonal"][seed])
    shown = {name: words for served, words in texts(done).items() for name in served.split()}
    assert shown == names
