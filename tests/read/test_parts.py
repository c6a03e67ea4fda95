"""Where a leader may start on a part: inside hatching, and on a ring that holds another part."""

import math

import numpy as np
import pytest

from boundary_labeling.read.parts import find_sites
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.plane import Box
from boundary_labeling.svg.render import Renderer
from boundary_labeling.svg.tree import Drawing
from figures import leaders, run, svg

PLATE, INNER = 'x="200" y="200" width="200" height="100"', Box(210, 210, 390, 290)
SITE = 'id="a" class="bl-site"'
DEFS = (
    '<defs><pattern id="h" width="7" height="7" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><path d="M3 0V7" stroke="#000" stroke-width=".7"/></pattern>'
    f'<clipPath id="c"><rect {PLATE}/></clipPath>'
    f'<rect id="plate" {PLATE} fill="url(#h)" stroke="#000"/></defs>'
)
STROKES = "".join(f"M{x} 300l100-100" for x in range(100, 400, 9))
LINES = f'<path d="{STROKES}" stroke="#000" stroke-width=".8" clip-path="url(#c)"/>'
OUTLINE = f'<rect {SITE} {PLATE} fill="none" stroke="#000"/>'
HATCHED = {
    "pattern": f'<rect {SITE} {PLATE} fill="url(#h)" stroke="#000"/>',
    "clone": f'<use {SITE} href="#plate"/>',
    "faint tint": f'<rect {SITE} {PLATE} fill="red" fill-opacity=".2" stroke="#000"/>',
    "own lines": f'<g {SITE}><title>A</title><rect {PLATE} fill="none" stroke="#000"/>{LINES}</g>',
    "white under lines": f'<rect {SITE} {PLATE} fill="#fff" stroke="#000"/>{LINES}',
    "white under a pattern": f'<rect {SITE} {PLATE} fill="#fff"/><use href="#plate"/>',
    "outline and lines": OUTLINE + LINES,
    "outline and a pattern": f'<rect {PLATE} fill="url(#h)"/>{OUTLINE}',
}
BLOCK = '<rect x="300" y="200" width="200" height="200" fill="#ddd"/>'
RING = f'<circle {SITE} cx="400" cy="300" r="8" fill="none" stroke="#000" stroke-width="3"/>'


def disc(radius, fill="#39f", more=""):
    return f'<circle {more} cx="400" cy="300" r="{radius}" fill="{fill}"/>'


def spots(*parts):
    (found,), warnings = find_sites(Drawing(Document(svg(DEFS, *parts))), Renderer(None))
    assert warnings == []
    return [found.point, *found.spots]


@pytest.mark.parametrize("kind", HATCHED)
def test_a_leader_ends_well_inside_a_hatched_part(kind):
    found = spots(HATCHED[kind])
    assert all(map(INNER.surrounds, found)) and np.ptp(found, axis=0)[0] > 100


@pytest.mark.parametrize("inside", ["", disc(300), '<path d="M200 300 300 200" stroke="#000"/>'])
def test_an_outline_without_hatching_is_only_its_line(inside):
    assert not any(map(Box(202, 202, 398, 298).surrounds, spots(inside, OUTLINE)))


def test_a_bore_in_the_hatching_is_no_part_of_it():
    bore = '<circle cx="300" cy="250" r="35" fill="#fff" stroke="#000"/>'
    for kind in ("pattern", "white under lines", "outline and lines"):
        assert min(math.dist(spot, (300, 250)) for spot in spots(HATCHED[kind], bore)) > 40


@pytest.mark.parametrize(
    "parts", [(RING, disc(6)), (disc(6.5), RING), (disc(9.5, "#000", SITE), disc(6.5))]
)
def test_a_small_ring_round_another_part_is_a_part(parts):
    assert all(6.5 < math.dist(spot, (400, 300)) < 9.5 for spot in spots(BLOCK, *parts))


@pytest.mark.parametrize(
    "parts",
    [
        (RING,),
        (disc(2), RING),
        (disc(8), RING),
        (disc(6, "#fff"), RING),
        (disc(6), disc(9, "#000", SITE)),
        (disc(6), f'<path {SITE} d="M392 300h16M400 292v16" stroke="#000"/>'),
    ],
)
def test_a_marker_over_artwork_stays_at_its_centre(parts):
    assert spots(BLOCK, *parts) == [pytest.approx((400, 300))]


def test_check_agrees_on_hatching_and_rings():
    assert INNER.surrounds(leaders(run(svg(DEFS, OUTLINE, LINES)))["a"][0])
    assert math.dist(leaders(run(svg(BLOCK, RING, disc(6))))["a"][0], (400, 300)) > 6.5


@pytest.mark.parametrize("fill", ["none", "#def"])
@pytest.mark.parametrize("own", [True, False], ids=["its own text", "a text over it"])
def test_a_leader_does_not_end_in_the_words_on_its_part(fill, own):
    node = f'<ellipse cx="400" cy="300" rx="70" ry="34" fill="{fill}" stroke="#000"/>'
    words = '<text x="400" y="309" text-anchor="middle" font-size="26">Pump</text>'
    found = spots(f'<g {SITE[:-1]} bl-whole">{node}{words * own}</g>', words * (not own))
    assert len(found) > 3 and not any(map(Box(362, 286, 438, 316).surrounds, found))
    assert all(math.hypot((x - 400) / 72, (y - 300) / 36) < 1 for x, y in found)
