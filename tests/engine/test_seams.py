"""Problems in which two features meet, and that were once answered wrongly."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from bl_engine import Artwork, Frame, Obstacle, Port, Problem, Site, solve
from boundary_labeling import Options, label
from boundary_labeling.audit import check
from problems import box, scattered

FRAME = Frame(0, 0, 100, 100)
DRAWINGS = Path(__file__).with_name("faults")


def wall(*corners, name=""):
    return Obstacle([box(*corners)], name=name)


def answer(problem):
    """The solution, which must be the solver's own and not the verifier's refusal."""
    solution = solve(problem)
    assert "final check" not in solution.message, solution.message
    return solution


def labelled(name, **options):
    result = label((DRAWINGS / f"{name}.svg").read_bytes(), Options(estimate_text=True, **options))
    assert "final check" not in result.report.message, result.report.message
    assert result.svg is None or check(result.svg, estimate_text=True) == []
    return result


def test_leaders_end_on_the_frame_or_there_is_no_layout():
    result = labelled("off-frame", sides="top", turn="never")
    assert result.svg or result.report.message
    sites = [Site(x, 10, label=(80, 13.5)) for x in (10, 50, 90)]
    problem = Problem(FRAME, sites, place="frame", sides=["top"], em=10, minimize="clutter")
    assert all(0 <= leader.points[-1][0] <= 100 for leader in answer(problem).leaders)


def test_a_heading_with_only_an_obstacle_to_stand_on_is_refused():
    result = labelled("heading-on-obstacle")
    assert result.svg is None and "Wet end" in result.report.message


def test_a_leader_may_end_right_beside_a_corner():
    report = labelled("corner", sides="left", leaders="po").report
    assert (report.labelled, report.bends) == (1, 0)


def test_a_tight_cluster_on_a_blank_page_stays_as_it_is():
    first = labelled("cluster").svg
    second = label(first).svg
    assert first == second == label(second).svg


def test_a_label_pinned_on_an_obstacle_is_drawn_or_both_are_named():
    drawing = (DRAWINGS / "pin-on-obstacle.svg").read_bytes()
    report = label(drawing, Options(leaders="straight", estimate_text=True)).report
    named = "pinned" in report.message and "obstacle" in report.message
    assert report.labelled == 2 or (named and "final check" not in report.message)


def test_a_margin_kept_for_looks_is_no_part_of_a_proof():
    problem = Problem(FRAME, [Site(20, 2, label=(30, 13.5))], place="frame", sides=["left"], em=10)
    assert answer(problem).lower_bound <= 20
    barred = answer(replace(problem, obstacles=[wall(5, 4, 8, 120)], leaders="po"))
    assert barred.leaders and barred.leaders[0].points[-1][1] < 4


def test_sites_with_no_label_need_no_room_for_one():
    held = [Site(10 + 3 * k, 3 + 3 * k, sides=["left"]) for k in range(26)]
    assert len(answer(Problem(FRAME, held, place="frame", em=10)).leaders) == 26
    outside = [wall(-9, -20, -3, 120)]
    problem = Problem(
        FRAME, [Site(20, 50)], obstacles=outside, place="frame", sides=["left"], em=10
    )
    assert answer(problem).length == 20


@pytest.mark.parametrize("apart", [1, 5, 10])
def test_twins_may_part_at_any_angle(apart):
    ports = [Port("left", 50 - apart), Port("left", 50 + apart)]
    solution = answer(Problem(FRAME, [Site(90, 50)] * 2, ports, leaders="straight", em=4))
    assert solution.status == "optimal"


def test_the_twin_of_a_pinned_site_leaves_it_another_way():
    free = Site(20, 40, label=(8, 5.4))
    sites = [replace(free, pinned=Frame(110, 110, 118, 115.4)), free]
    solution = answer(Problem(FRAME, sites, [Port("right", 50)], em=4))
    one, other = (shapely.LineString(leader.points) for leader in solution.leaders)
    assert one.intersection(other).equals(shapely.Point(20, 40))


@pytest.mark.parametrize("ports", [[], [Port("left", 0)]])
@pytest.mark.parametrize("leaders", ["auto", "po", "straight"])
def test_with_no_usable_port_a_partial_layout_is_empty(ports, leaders):
    solution = answer(Problem(FRAME, [Site(20, 40)], ports, leaders=leaders, allow_partial=True))
    assert (solution.status, solution.unlabelled) == ("partial", (0,))


def test_every_leader_has_its_price_when_clutter_is_minimized():
    sites = [
        Site(31.7, 8.5, label=(40, 13.5), pinned=Frame(-20, 70, 20, 83.5)),
        Site(83.9, 5.6, label=(70, 13.5)),
    ]
    obstacles = [wall(10, 60, 50, 100)]
    solution = answer(
        Problem(FRAME, sites, (), obstacles, minimize="clutter", place="frame", em=10)
    )
    assert len(solution.leaders) == 2
    assert all(leader.clutter >= leader.length / 10 - 1e-3 for leader in solution.leaders)


def test_a_fork_keeps_to_the_sides_of_all_its_sites():
    sites = [Site(35, 20, label=(70, 13.5), fork="a"), Site(55, 10, sides=["right"], fork="a")]
    problem = Problem(FRAME, sites, [Port("left", 50)], em=10)
    assert answer(problem).leaders == ()
    either = answer(replace(problem, ports=[Port("left", 50), Port("right", 50)]))
    assert [leader.side for leader in either.leaders] == ["right", "right"]


def test_a_speck_of_ink_changes_nothing():
    frame, page = Frame(100, 50, 400, 300), Frame(0, 0, 500, 350)
    sites = [Site(120 + 29 * k, 70 + 67 * k % 210, label=(60, 13.5)) for k in range(10)]
    sites[5] = replace(sites[5], prefers="left")
    blank = np.full((350, 500, 3), 255)
    speckled = blank.copy()
    speckled[290:293, 250:253] = 0
    one, other = (
        answer(Problem(frame, sites, place="frame", em=10, artwork=Artwork(page, pixels)))
        for pixels in (blank, speckled)
    )
    assert [(a.points, a.label) for a in one.leaders] == [
        (b.points, b.label) for b in other.leaders
    ]
    assert one.leaders[5].side == "left"


def test_least_clutter_finds_a_layout_with_no_spare_port_and_proves_too_few():
    problem = scattered(
        0, 30, 30, obstacles=3, minimize="clutter", gap=4, soft_gap=True, effort=0.3
    )
    solution = answer(problem)
    assert solution.status == "feasible" and all(leader.clutter for leader in solution.leaders)
    assert answer(replace(problem, ports=problem.ports[1:])).status == "infeasible"


@pytest.mark.parametrize("place", ["frame", "outline"])
@pytest.mark.parametrize("leaders", ["auto", "straight"])
def test_a_walled_in_site_is_explained_without_ports_where_none_is_marked(place, leaders):
    ring = Obstacle([box(30, 30, 70, 70), box(45, 45, 55, 55)])
    site = Site(50, 50, "Valve", label=(30, 13.5))
    message = answer(Problem(FRAME, [site], (), [ring], leaders, place=place, effort=0.1)).message
    assert "Site Valve cannot reach a place for its label" in message and "port" not in message
