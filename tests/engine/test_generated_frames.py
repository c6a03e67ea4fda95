"""Sides, turned labels, pinned labels and room: what the engine decides round a frame."""

import random
from dataclasses import astuple, replace
from itertools import combinations

import pytest
import shapely
from shapely import LineString

from bl_engine import Frame, Obstacle, Problem, Site, solve

FRAME = Frame(0, 0, 200, 200)
LABEL = (50, 13)


def generated(sites, **more):
    return Problem(FRAME, sites, **{"place": "frame", "em": 10, "turn_labels": "auto", **more})


def assert_sound(problem, solution):
    """Held against the points and boxes alone."""
    assert [leader.site for leader in solution.leaders] == list(range(len(problem.sites)))
    lines = [LineString(leader.points) for leader in solution.leaders]
    boxes = [shapely.box(*astuple(leader.label)) for leader in solution.leaders]
    for site, leader, line, box in zip(problem.sites, solution.leaders, lines, boxes):
        assert leader.points[0] == (site.x, site.y) and line.distance(box) < 1e-6
        size = site.label[::-1] if leader.turned else site.label
        assert site.pinned or (leader.label.width, leader.label.height) == pytest.approx(size)
    # A pinned label's margin may be shared.
    inner = [box.buffer(-0.91 if s.pinned else -0.01) for s, box in zip(problem.sites, boxes)]
    assert not any(one.intersects(other) for one, other in combinations(lines + inner, 2))


@pytest.mark.parametrize("seed", range(6))
def test_labels_and_leaders_never_meet(seed):
    rng = random.Random(seed)
    sites = [
        Site(
            rng.uniform(9, 191),
            rng.uniform(9, 191),
            label=(rng.uniform(20, 70), rng.choice([13, 26])),
        )
        for _ in range(9)
    ]
    sites[0] = replace(sites[0], pinned=Frame(215, 90, 265, 103) if seed % 2 else None)
    sides = [(), ("top",), ("left", "bottom")][seed % 3]
    problem = generated(sites, sides=sides, fitted=True, gap=2, soft_gap=True, effort=0.2)
    solution = solve(problem)
    assert_sound(problem, solution)
    assert all(not sides or leader.side in sides for leader in solution.leaders[1:])
    assert solution.lower_bound <= solution.length + 1e-6


def test_a_fitted_frame_grows_where_a_marked_one_is_proved_too_small():
    problem = generated(
        [Site(20 + 8 * k, 10 + 9 * k, label=LABEL) for k in range(20)], sides=["left"]
    )
    assert solve(problem).status == "infeasible"
    solution = solve(replace(problem, fitted=True))
    assert_sound(problem, solution)
    assert solution.frame.height >= 20 * 13


def test_no_proof_is_claimed_for_frames_that_were_not_tried():
    wall = Obstacle([[(-2000, -2000), (-1, -2000), (-1, 2000), (-2000, 2000)]])
    problem = generated([Site(50, 50, label=LABEL)], sides=["left"], obstacles=[wall])
    assert solve(problem).status == "infeasible"
    assert solve(replace(problem, fitted=True)).status == "unsolved"
    ring = Obstacle(lines=[[(40, 40), (60, 40), (60, 60), (40, 60), (40, 40)]])
    assert solve(replace(problem, fitted=True, obstacles=[ring])).status == "infeasible"


def test_a_pinned_label_outside_the_frame_is_reached_and_the_proof_stands():
    box = Frame(230, 93, 280, 106)
    solution = solve(generated([Site(150, 100, label=LABEL, pinned=box)]))
    assert solution.leaders[0].points == ((150, 100), (230, 100))
    assert (solution.leaders[0].label, solution.status, solution.lower_bound) == (
        box,
        "optimal",
        80,
    )


def test_a_pinned_label_inside_the_frame_is_reached_first_and_nothing_is_proved():
    sites = [
        Site(150, 100, label=LABEL, pinned=Frame(30, 93.5, 80, 106.5)),
        Site(90, 120, label=LABEL),
    ]
    solution = solve(problem := generated(sites, sides=["top"], gap=2))
    assert_sound(problem, solution)
    assert solution.leaders[0].points == ((150, 100), (80, 100)) and solution.status == "feasible"


def test_a_kept_page_sends_a_label_to_the_side_that_has_room():
    problem = generated(
        [Site(20, 100, label=LABEL)], sides=["left", "right"], page=Frame(-9, 0, 300, 200)
    )
    assert solve(problem).leaders[0].side == "left"
    assert solve(replace(problem, keep_page=True)).leaders[0].side == "right"


def test_a_fitted_frame_is_enlarged_before_lines_merge():
    """A wall behind the sites leaves their leaders only the strip in front to fan out in."""
    sites = [Site(2, 88 + 5 * k, label=(50, 18)) for k in range(8)]
    wall = Obstacle([[(2.5, -99), (9, -99), (9, 299), (2.5, 299)]])
    problem = generated(sites, sides=["left"], gap=3, soft_gap=True, obstacles=[wall], em=2)
    solution = solve(replace(problem, fitted=True, line_width=1.2))
    lines = [LineString(leader.points) for leader in solution.leaders]
    assert min(one.distance(other) for one, other in combinations(lines, 2)) >= 2.39
