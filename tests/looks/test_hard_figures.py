"""Figures that a sum of lengths lays out badly, each with what an illustrator would do."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from figures_of_looks import lay_out_drawing, stored_problem

from bl_engine import Frame, solve
from scenes import named, picture, problem

SHAPES = ("auto", "straight", "diagonal")


def is_in_order(leaders):
    by_site = sorted(leaders, key=lambda leader: leader.points[0][1])
    return all(a.label.top < b.label.top for a, b in zip(by_site, by_site[1:]))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_ends_of_lines_get_one_column_in_their_order(shape):
    leaders = solve(replace(stored_problem("line-ends"), leaders=shape)).leaders
    assert len({(leader.side, leader.label.left) for leader in leaders}) == 1
    assert leaders[0].side == "right" and is_in_order(leaders)


@pytest.mark.parametrize("shape", ["auto", "straight"])
def test_a_cluster_on_a_ring_gets_one_fan_outside_it(shape):
    case = replace(stored_problem("plasmid"), leaders=shape)
    xy = np.array([(site.x, site.y) for site in case.sites])
    in_cluster = np.hypot(*(xy - np.median(xy, axis=0)).T) < 3 * case.em
    fan = [leader for leader in solve(case).leaders if in_cluster[leader.site]]
    assert len(fan) == 10 and {leader.side for leader in fan} == {"right"} and is_in_order(fan)
    assert min(leader.label.left for leader in fan) > xy[in_cluster, 0].max()


def test_peaks_are_labelled_from_above_and_no_leader_crosses_another_peak():
    case = stored_problem("spectrum")
    sticks = [
        shapely.MultiPoint([(site.x, site.y), *site.spots]).convex_hull for site in case.sites
    ]
    for leader in solve(case).leaders:
        assert leader.label.bottom < sticks[leader.site].bounds[1]
        line = shapely.LineString(leader.points)
        assert [k for k, stick in enumerate(sticks) if line.intersects(stick)] == [leader.site]


def test_a_leader_leaves_a_photograph_over_the_calm_sky():
    case = stored_problem("photo")
    (gallery,) = [x for x in solve(case).leaders if "Gallery" in case.sites[x.site].name]
    assert (gallery.side, gallery.bends) == ("right", 0)


def test_a_page_that_hugs_the_figure_grows_and_a_standard_sheet_does_not():
    art = picture((shapely.box(15, 60, 585, 420), 180))
    case = problem([named(40, 250)], art)
    (leader,) = solve(case).leaders
    assert (leader.side, leader.bends) == ("left", 0) and leader.label.left < 0
    roomy = replace(case, sites=[named(40, 110)], sheet=True, page=Frame(0, 0, 600, 450))
    (leader,) = solve(roomy).leaders
    assert leader.side == "top" and leader.label.left > -3.1


def test_both_renderers_give_one_scheme_and_nearly_the_same_places(inkscape, monkeypatch):
    case, with_inkscape = lay_out_drawing("pump")
    monkeypatch.setattr("shutil.which", lambda name: None)
    _, with_resvg = lay_out_drawing("pump")
    pairs = zip(with_inkscape.leaders, with_resvg.leaders)
    alike = [np.allclose(a.points[-1], b.points[-1], atol=1.5 * case.em) for a, b in pairs]
    assert with_inkscape.place == with_resvg.place and np.mean(alike) >= 0.8
