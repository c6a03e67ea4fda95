"""At marked ports: turned labels, the page, the area to stay within, and pinned labels."""

import random
from dataclasses import replace

import pytest

import oracle
import problems
from bl_engine import Frame, Obstacle, Port, Problem, Site, lower_bound, solve
from bl_engine.rectilinear import pinned
from problems import box

FRAME = Frame(0, 0, 200, 200)
LABEL = (50, 13)


@pytest.mark.parametrize("pitch, turned", [(60, False), (20, True)])
def test_labels_turn_only_at_ports_too_close_for_level_ones(pitch, turned, monkeypatch):
    tried, attempt = [], pinned.attempt
    monkeypatch.setattr(pinned, "attempt", lambda p: tried.append(p.turn_labels) or attempt(p))
    places = [30 + pitch * k for k in range(3)]
    sites, ports = [Site(x, 50, label=LABEL) for x in places], [Port("top", x) for x in places]
    solution = solve(Problem(FRAME, sites, ports, turn_labels="auto"))
    assert {leader.turned for leader in solution.leaders} == {turned} and tried == [turned]


def test_a_partial_layout_takes_the_turn_that_holds_most():
    sites = [Site(30 + 20 * k, 50, label=LABEL) for k in range(5)]
    ports = [Port("top", 30 + 20 * k) for k in range(3)]
    problem = Problem(FRAME, sites, ports, turn_labels="auto", allow_partial=True)
    tall = replace(problem, sites=[replace(site, label=LABEL[::-1]) for site in sites])
    for case, turned in ((problem, True), (tall, False)):
        solution = solve(case)
        assert [leader.turned for leader in solution.leaders] == [turned] * 3
        assert "3 of 5 sites, the most possible" in solution.message


def test_a_kept_page_sends_a_label_to_the_side_that_has_room():
    ports = [Port("left", 100), Port("right", 100)]
    problem = Problem(FRAME, [Site(20, 100, label=LABEL)], ports, page=Frame(-9, 0, 300, 200))
    assert solve(problem).leaders[0].side == "left"
    assert solve(replace(problem, keep_page=True)).leaders[0].side == "right"
    assert solve(replace(problem, keep_page=True, page=FRAME)).leaders[0].side == "left"


def test_a_port_slides_until_its_label_is_just_within_the_area():
    problem = Problem(FRAME, [Site(20, 2, label=LABEL)], [Port("left", 0, 200)], gap=9)
    solution = solve(replace(problem, within=Frame(-50, 0, 200, 200)))
    assert (solution.status, solution.length) == ("optimal", pytest.approx(24.5, abs=1e-3))
    cramped = solve(replace(problem, within=Frame(-49, 0, 200, 200)))
    assert cramped.status == "infeasible" and "no room for the label of #0" in cramped.message


@pytest.mark.parametrize("seed", range(10))
def test_the_best_layout_within_an_area_is_that_of_brute_force(seed):
    rng, problem = random.Random(seed), problems.scattered(seed, 3, 9, leaders="po")
    area = Frame(-150, 0, 1000 + rng.choice([0, 100]), 1100)
    sites = [
        replace(s, label=(rng.choice([90, 160]), rng.choice([60, 360]))) for s in problem.sites
    ]

    def fits(points):
        """Infinitely dear if the label of the leader with these points sticks out."""
        (site,) = [site for site in sites if (site.x, site.y) == points[0]]
        x, y = points[-1]
        side = {0: "left", 1000: "right"}.get(x) or {0: "top", 1000: "bottom"}[y]
        shape = oracle.label_box(problem, site, side, y if x in (0, 1000) else x)
        left, top, right, bottom = shape.bounds
        inside = left > area.left and top > area.top and right < area.right and bottom < area.bottom
        return oracle.measure(points, "length") if inside else float("inf")

    problem = replace(problem, sites=sites, within=area)
    best, solution = oracle.brute_force(problem, cost=fits), solve(problem)
    assert solution.status == ("infeasible" if best is None else "optimal")
    assert solution.length == pytest.approx(best or 0, abs=0.01)


def test_a_label_wraps_to_stay_within_the_area():
    site = Site(20, 100, label=LABEL, wraps=[(25, 26)])
    problem = Problem(FRAME, [site], [Port("left", 100)], within=Frame(-30, 0, 200, 200))
    assert solve(problem).leaders[0].wrap == 1


def test_a_site_outside_the_area_is_named():
    problem = Problem(FRAME, [Site(150, 9, "A")], [Port("left", 9)], within=Frame(0, 0, 99, 99))
    solution = solve(problem)
    assert solution.status == "infeasible" and "lie outside it: A." in solution.message


def test_a_label_pinned_outside_the_frame_is_reached_and_the_proof_stands():
    pin = Frame(230, 93, 280, 106)
    sites = [Site(150, 100, label=LABEL, pinned=pin), Site(40, 50, label=LABEL)]
    solution = solve(Problem(FRAME, sites, [Port("left", 60), Port("top", 90)], em=10))
    assert (solution.leaders[0].points, solution.leaders[0].label) == (
        ((150, 100), (230, 100)),
        pin,
    )
    assert (solution.status, solution.lower_bound) == ("optimal", 130)


def test_a_label_pinned_inside_the_frame_is_reached_first():
    sites = [Site(150, 100, label=LABEL, pinned=Frame(30, 93.5, 80, 106.5)), Site(90, 120)]
    problem = Problem(FRAME, sites, [Port("top", 170)], gap=2, em=10)
    solution = solve(problem)
    assert solution.leaders[0].points == ((150, 100), (80, 100))
    assert solution.leaders[1].points == ((90, 120), (170, 120), (170, 0))
    assert lower_bound(problem) <= solution.lower_bound == pytest.approx(270, abs=0.01)


def test_a_leader_that_must_turn_outside_the_frame_is_not_called_impossible():
    """The wall bars every way to the frame that is level with the pinned label."""
    site = Site(150, 50, "A", label=LABEL, pinned=Frame(230, 93, 280, 106))
    wall = Obstacle([box(-20, 70, 210, 130)])
    problem = Problem(FRAME, [site], [Port("left", 9)], [wall], em=10)
    assert solve(problem).status == "feasible"
    named = solve(replace(problem, solver="outerstring"))
    assert named.status == "unsolved" and "pinned label of A" in named.message


def test_too_few_ports_for_the_other_sites_is_a_proof_whatever_the_pins():
    sites = [Site(150, 100, pinned=Frame(30, 93, 80, 106)), Site(9, 9), Site(20, 20)]
    solution = solve(Problem(FRAME, sites, [Port("top", 90)]))
    assert solution.status == "infeasible" and "Add 1 more" in solution.message


def test_a_partial_layout_leaves_out_only_the_pinned_label_that_is_out_of_reach():
    ring = Obstacle(lines=[[*box(140, 90, 160, 110), (140, 90)]])
    sites = [Site(150, 100, pinned=Frame(30, 93, 80, 106)), Site(90, 20)]
    solution = solve(Problem(FRAME, sites, [Port("top", 90)], [ring], allow_partial=True))
    assert (solution.status, solution.unlabelled) == ("partial", (0,))
