"""What the user typed, and the numbers that were kept, outlast other looks and Removal."""

import pytest
from once import drawn

from boundary_labeling import Options, redraw
from boundary_labeling.svg.document import Document, describe
from figures import THREE, act, by_id, changed, retyped, svg, texts

LENS = '<rect x="280" y="180" width="80" height="40"/><text id="t" x="300" y="200">Lens</text>'


def redrawn(data, **changes):
    return redraw(data, Options(estimate_text=True, **changes)).svg


def test_a_name_retyped_in_the_legend_rewords_the_users_text():
    done = drawn(act(svg(LENS), "typed", "t"), preset="technical")
    bare = act(retyped(done, "bl-entry-bl-site-1", "Zoom"), "remove")
    assert "".join(by_id(bare, "t").itertext()) == "Zoom"
    assert texts(drawn(bare)) == {"bl-site-1": "Zoom"}


@pytest.mark.parametrize("then", [redrawn, lambda data: act(data, "remove")], ids=["run", "remove"])
def test_kept_numbers_outlast_another_preset(then):
    first = drawn(svg(THREE), preset="technical")
    moved = changed(changed(first, "valve", cx=600, cy=500), "tank", cx=200, cy=100)
    assert texts(drawn(moved, preset="technical", order="clockwise")) != texts(first)
    named = then(redrawn(moved, preset="atlas"))
    assert texts(redrawn(named, preset="technical")) == texts(first)


def test_a_group_that_we_made_is_named_by_the_users_text():
    document = Document(svg('<g id="bl-caption-1"><text id="n3">Tank</text></g>'))
    assert describe(document.ids["bl-caption-1"], "Tank") == "'Tank' (n3)"
