"""Today's code checks, redraws, edits and removes what each release wrote, and loses nothing.

The files in formats/RELEASE were written by that release: see formats/make.py.
"""

import io
import re
from collections import Counter
from functools import cache

import numpy as np
import pytest
import resvg_py
from lxml import etree
from PIL import Image

from boundary_labeling import Options, redraw
from boundary_labeling.audit import check
from boundary_labeling.store.output import FORMAT
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.paint import geometric_box
from boundary_labeling.svg.tree import Drawing
from figures import ROOT, act, by_class, by_id, leaders

FORMATS = ROOT / "tests/formats"
FILES = [
    f"{path.parent.name}/{path.stem}"
    for path in sorted(FORMATS.glob("*/*.svg"))
    if not path.stem.endswith(".removed")
]
each_file = pytest.mark.parametrize("name", FILES)
#: These recipes differ from "plain" only in how the same callouts look.
ONLY_A_LOOK = "styled|site-colors|on-end|straight|patent|ring|rows|within|grown-page"
ESTIMATED = Options(estimate_text=True)
COUNTED = ("leader", "label", "number", "balloon", "tip", "entry", "heading", "hidden", "plate")


def written(name):
    return (FORMATS / f"{name}.svg").read_bytes()


@cache
def redrawn(name):
    """The seal is broken, as a file that today's code has sealed would come back unread."""
    return redraw(re.sub(rb' data-bl-seal="[^"]*"', b"", written(name)), ESTIMATED)


def style_of(element, *names):
    style = dict(re.findall(r"([\w-]+):([^;]+)", element.get("style", "")))
    # Dashes as an attribute are no look: they only keep a fork from painting its trunk twice.
    attributes = {k: v for k, v in element.items() if k != "stroke-dasharray"}
    return [style.get(name) or attributes.get(name) for name in names]


def is_shown(element):
    return all(style_of(e, "display") != ["none"] for e in (element, *element.iterancestors()))


def words(data):
    """What the shown labels, numbers and rows of the legend say, by their sites."""
    found = {}
    for element in (*by_class(data, "bl-label"), *by_class(data, "bl-entry")):
        if is_shown(element):
            kind = "number" if "bl-number" in element.get("class") else "name"
            said = element.xpath(".//text()[not(parent::*[local-name() = 'title'])]")
            found[kind, element.get("data-bl-site")] = "".join("".join(said).split())
    return found


def look(data):
    def styles(token, *names):
        shown = filter(is_shown, by_class(data, token))
        return {e.get("data-bl-site"): style_of(e, *names) for e in shown}

    lines = by_class(data, "bl-leader")
    return {
        "lines": styles("bl-leader", "stroke", "stroke-dasharray"),
        "type": styles("bl-label", "fill", "font-family", "font-weight", "font-style"),
        "ports": {e.get("data-bl-port") for e in lines if "auto" not in e.get("data-bl-port")},
        "counts": {
            k: sum(map(is_shown, by_class(data, f"bl-{k}"))) for k in COUNTED if k != "hidden"
        },
        "hidden": len(by_class(data, "bl-hidden")),
    }


def pinned_boxes(data):
    """The sides of each pinned label and each leader that was shaped by hand."""
    drawing = Drawing(Document(data))
    nodes = map(drawing.node, drawing.document.with_class("bl-pinned"))
    return [side for box in sorted(map(geometric_box, nodes)) for side in box]


def picture(data):
    text = etree.tostring(etree.fromstring(data), encoding="unicode")
    file = resvg_py.svg_to_bytes(
        svg_string=text, width=400, dpi=96, sans_serif_family="DejaVu Sans"
    )
    return np.asarray(Image.open(io.BytesIO(bytes(file))).convert("RGBA"), int)


def looks_the_same(one, other):
    one, other = picture(one), picture(other)
    return one.shape == other.shape and (abs(one - other).max(axis=2) > 60).sum() < 5


def test_every_format_has_a_release_with_files():
    versions = Counter(
        by_class(written(name), "bl-output")[0].get("data-bl-format", "1") for name in FILES
    )
    assert set(versions) >= set(map(str, range(1, FORMAT + 1))) and min(versions.values()) >= 15


@each_file
def test_it_still_passes_the_check(name):
    assert check(written(name), estimate_text=True) == []


@each_file
def test_a_redraw_keeps_its_words_its_look_and_its_sites(name):
    old, new = written(name), redrawn(name).svg
    assert [w for w in redrawn(name).report.warnings if "page grew" not in w] == []
    assert (words(new), look(new)) == (words(old), look(old))
    assert by_class(new, "bl-output")[0].get("data-bl-format") == str(FORMAT)
    for site, points in leaders(old).items():
        if by_id(old, site).tag.endswith("circle") and float(by_id(old, site).get("r")) < 9:
            assert leaders(new)[site][0] == pytest.approx(points[0], abs=0.01)
    assert pinned_boxes(new) == pytest.approx(pinned_boxes(old), abs=0.1)
    assert check(new, estimate_text=True) == []
    assert redraw(new, ESTIMATED).svg == new


@each_file
def test_removing_leaves_what_that_release_left(name):
    expected = written(f"{name}.removed")
    for data in (written(name), redrawn(name).svg):
        bare = act(data, "remove")
        assert by_class(bare, "bl-output") == [] and looks_the_same(bare, expected)


@pytest.mark.parametrize("name", [name for name in FILES if not re.search(ONLY_A_LOOK, name)])
def test_deleting_one_callout_leaves_the_others_their_names(name):
    old = written(name)
    gone = list(leaders(old))[-1]
    new = redraw(act(old, "delete", gone), ESTIMATED).svg
    assert set(leaders(new)) == set(leaders(old)) - {gone}
    names = {key: text for key, text in words(old).items() if key[0] == "name" and key[1] != gone}
    assert {key: text for key, text in words(new).items() if key[0] == "name"} == names


@pytest.mark.parametrize("name", [name for name in FILES if re.search("plain|legend|own", name)])
def test_a_name_that_was_retyped_in_the_old_file_stays(name):
    root = etree.fromstring(written(name))
    (text,) = root.xpath("//*[local-name() = 'text'][@data-bl-site = 'c'][contains(., 'ump')]")
    *_, last = text.iter()
    last.text = "Booster"
    new = redraw(etree.tostring(root), ESTIMATED).svg
    assert words(new) == {**words(written(name)), ("name", "c"): "Booster"}
