"""The engine's behaviour at its edges: degenerate input, messages, large problems, refusals."""

import math
import random
from dataclasses import replace

import pytest

import oracle
import problems
from bl_engine import SIDES, Frame, Obstacle, Port, Problem, ProblemError, Site, lower_bound, solve
from problems import box

FRAME = Frame(0, 0, 100, 100)
LEFT = [Port("left", 20), Port("left", 50), Port("left", 80)]


def solved(problem):
    solution = solve(problem)
    assert solution.status in ("optimal", "feasible"), solution.message
    oracle.assert_valid(problem, solution)
    return solution


def test_a_site_level_with_its_port_gets_a_straight_leader():
    assert solved(Problem(FRAME, [Site(40, 50)], LEFT)).leaders[0].points == ((40, 50), (0, 50))


def test_sites_on_one_spot_leave_in_different_directions():
    assert solved(Problem(FRAME, [Site(40, 50)] * 3, LEFT)).length == 180


def test_an_obstacle_lets_out_the_site_that_lies_in_it():
    wall = Obstacle([box(30, 30, 70, 70)])
    assert solved(Problem(FRAME, [Site(40, 50)], LEFT, [wall])).length == 40


def test_a_site_in_a_hole_is_surrounded_and_the_message_says_by_what():
    ring = Obstacle([box(20, 20, 80, 80), box(30, 30, 70, 70)], name="Housing")
    solution = solve(Problem(FRAME, [Site(40, 50, "Valve")], LEFT, [ring]))
    assert solution.status == "infeasible"
    assert "Site Valve cannot reach a port: obstacle Housing surrounds it" in solution.message
    filled = replace(ring, fill_rule="nonzero")
    assert solved(Problem(FRAME, [Site(40, 50)], LEFT, [filled])).length == 40


def test_a_first_segment_may_point_away_from_the_port():
    cup = Obstacle(lines=[[(60, 40), (30, 40), (30, 60), (60, 60)]])
    problem = Problem(FRAME, [Site(40, 50)], LEFT, [cup], gap=2)
    assert solve(replace(problem, leaders="po")).status == "infeasible"
    assert solved(problem).length == pytest.approx(22 + 30 + 62, abs=1e-3)


def test_too_few_ports_are_counted():
    solution = solve(Problem(FRAME, [Site(10 * k, 7 * k) for k in range(1, 6)], LEFT))
    assert solution.status == "infeasible" and "5 sites but only 3" in solution.message


def test_labels_that_cannot_fit_say_how_much_room_is_missing():
    sites = [Site(10 * k, 7 * k, label=(30, 40)) for k in range(1, 6)]
    solution = solve(Problem(FRAME, sites, [Port("left", 0, 100, shared=True)]))
    assert solution.status == "infeasible" and " 60 units too short" in solution.message


def test_marked_ports_too_close_for_their_labels_are_counted():
    sites = [Site(10 * k, 7 * k, label=(30, 21)) for k in range(1, 5)]
    solution = solve(Problem(FRAME, sites, [Port("left", y) for y in (10, 20, 30, 80, 90)]))
    assert solution.status == "infeasible" and "room for only 2 of the 4" in solution.message


def test_a_hard_gap_is_relaxed_only_where_sites_are_closer_and_says_so():
    solution = solved(Problem(FRAME, [Site(40, 50, "A"), Site(41, 51, "B")], LEFT, gap=5))
    assert "relaxed near A and B" in solution.warnings[0]


def test_a_soft_gap_gives_way_where_a_hard_one_cannot():
    problem = Problem(
        FRAME, [Site(40, 30), Site(60, 70)], [Port("left", 49), Port("left", 51)], gap=5
    )
    assert solve(problem).status == "infeasible"
    assert solved(replace(problem, soft_gap=True)).length == 138


def test_parallel_tracks_share_the_room_evenly():
    sites = [Site(60, y) for y in (10, 20, 30)]
    ports = [Port("left", y) for y in (70, 80, 90)]
    tracks = sorted(leader.points[1][0] for leader in solved(Problem(FRAME, sites, ports)).leaders)
    assert tracks == pytest.approx([20, 40, 60], abs=0.1)


@pytest.mark.parametrize("n, ports, obstacles", [(30, 30, 0), (50, 75, 10), (100, 100, 0)])
def test_large_problems_are_valid_bounded_and_repeatable(n, ports, obstacles):
    problem = problems.scattered(1, n, ports, obstacles=obstacles, gap=2, soft_gap=True, effort=0.3)
    solution = solved(problem)
    assert solution.lower_bound <= solution.length + 1e-6 < 1.1 * solution.lower_bound
    assert solve(problem) == solution


@pytest.mark.parametrize("turn", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_labels_of_many_sizes_on_open_sides(seed, turn):
    rng = random.Random(seed)
    problem = problems.scattered(
        seed, 25, obstacles=seed % 4, gap=5, soft_gap=True, turn_labels=turn, effort=0.3
    )
    sites = [
        replace(s, label=(rng.randrange(40, 200), rng.choice([20, 45]))) for s in problem.sites
    ]
    ports = [Port(side, 10, 990, shared=True) for side in SIDES[: 2 + seed % 3]]
    outside = Obstacle([box(-150, 300, -20, 420)])
    solution = solved(
        replace(problem, sites=sites, ports=ports, obstacles=[*problem.obstacles, outside])
    )
    assert solution.lower_bound <= solution.length + 1e-6


def test_a_spent_budget_proves_nothing():
    problem = problems.scattered(3, 60, 60, obstacles=10, gap=3, effort=1e-6)
    assert solve(problem).status == "unsolved"


@pytest.mark.parametrize(
    "problem, words",
    [
        (problems.scattered(0, 300, 400, solver="outerstring"), "would not fit"),
        (problems.scattered(0, 8, solver="two-sided"), "two adjacent sides"),
        (problems.two_sided(0, 8, solver="two-sided", minimize="bends"), "length only"),
        (Problem(Frame(0, 0, 0, 5), [], []), "positive width"),
        (Problem(FRAME, [Site(math.nan, 5, "A")], LEFT), "Site A"),
        (Problem(FRAME, [Site(100, 5)], LEFT), "not strictly inside"),
        (Problem(FRAME, [Site(5, 5)], [Port("left", 120)]), "off the left side"),
        (Problem(FRAME, [Site(5, 5, port=1), Site(6, 6, port=1)], LEFT), "both pinned"),
        (Problem(FRAME, [Site(5, 5)], LEFT, [Obstacle([[(0, math.inf)]])]), "not finite"),
        (Problem(FRAME, [Site(5, 5)], LEFT, gap=-1), "gap"),
        (Problem(FRAME, [Site(5, 5)], LEFT, [Obstacle([[(900, 1, 2)]])]), "not a list of points"),
        (Problem(FRAME, [Site(5, 5)], LEFT, [Obstacle(fill_rule="odd")]), "fill rule 'odd'"),
        (Problem(FRAME, [Site(5, 5)], place="spiral"), "place is 'spiral'"),
        (Problem(FRAME, [Site(5, 5)], place="auto", previous_place="auto"), "previous_place"),
        (Problem(FRAME, [Site(5, 5)], LEFT, within=Frame(0, 0, 0, 9)), "area to stay within"),
        (Problem(FRAME, [Site(5, 5)], LEFT, within=Frame(0, 0, math.nan, 9)), "stay within"),
        (Problem(FRAME, [Site(5, 5)], LEFT, sheet="A4"), "sheet is 'A4'"),
        (Problem(FRAME, [Site(5, 5)], LEFT, plates="yes"), "plates is 'yes'"),
        (Problem(FRAME, [Site(5, 5)], LEFT, close=None), "close is None"),
        (Problem(FRAME, [Site(5, 5, "A", rank="7a")], LEFT), "Site A has the rank '7a'"),
        (Problem(FRAME, [Site(5, 5, "A", prefers="up")], LEFT), "Site A prefers the side 'up'"),
        (Problem(FRAME, [Site(5, 5, spots=[(1, 2, 3)])], LEFT), "an x and a y"),
        (Problem(FRAME, [Site(5, 5, pinned=Frame(9, 0, 0, 9))], LEFT), "inside out"),
        (Problem(FRAME, [Site(5, 5, port=1), Site(6, 6, port=1, fork="a")], LEFT), "both pinned"),
    ],
)
def test_refusals(problem, words):
    with pytest.raises(ProblemError, match=words):
        solve(problem)


def test_the_bound_allows_for_labels_that_may_turn():
    sites = [Site(40, 50, label=(30, 6)), Site(50, 50, label=(30, 6))]
    problem = Problem(
        Frame(0, 0, 100, 100), sites, [Port("top", 40), Port("top", 50)], turn_labels="auto"
    )
    assert lower_bound(problem) <= solve(problem).length == 100


def test_a_spot_outside_the_frame_is_passed_over():
    site = Site(30, 50, spots=[(-5, 50)])
    problem = Problem(Frame(0, 0, 100, 100), [site], [Port("left", 10, 90)], leaders="straight")
    assert solve(problem).leaders[0].points == ((30, 50), (0, 50))


@pytest.mark.parametrize("shape", ["po", "opo", "auto"])
def test_a_pinned_label_whose_first_leader_bars_another_gets_a_second(shape):
    sites = [Site(20, 20, label=(20, 6), pinned=Frame(70, 77, 90, 83)), Site(40, 50, label=(20, 6))]
    solution = solve(Problem(Frame(0, 0, 100, 100), sites, [Port("left", 50)], leaders=shape))
    assert solution.status == "feasible" and solution.leaders[1].points == ((40, 50), (0, 50))


def test_with_no_ports_the_message_offers_to_generate_them():
    solution = solve(Problem(FRAME, [Site(40, 50)]))
    assert solution.status == "infeasible" and 'place="auto"' in solution.message
