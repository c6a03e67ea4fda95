"""Local search finds layouts where there is little room, and keeps them readable."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import oracle
import problems
from bl_engine import Frame, Port, Problem, Site, solve
from bl_engine.budget import SECOND, Budget
from bl_engine.grid.leaders import Leaders
from bl_engine.grid.snapping import snap
from bl_engine.rectilinear.attempt import seems_to_fit
from bl_engine.rectilinear.local.negotiate import negotiate


def assert_readable(problem, solution):
    assert solution.status in ("optimal", "feasible"), solution.message
    oracle.assert_valid(problem, solution)
    lines = np.array([shapely.LineString(leader.points) for leader in solution.leaders])
    dots = shapely.points([(site.x, site.y) for site in problem.sites])
    others = ~np.eye(len(lines), dtype=bool)
    radius, width = problem.sites[0].radius, problem.line_width
    assert shapely.distance(lines[:, None], lines)[others].min() >= 2 * width - 1e-3
    assert shapely.distance(lines[:, None], dots)[others].min() > radius + width / 2


@pytest.mark.parametrize("kind", ["uniform", "clustered", "grid"])
def test_named_sites_at_marked_ports(kind):
    problem = problems.named(kind, 1, effort=0.3)
    assert_readable(problem, solve(problem))


@pytest.mark.parametrize("sides", [("left", "right"), ("top", "bottom")])
def test_leaders_from_a_tight_arc_miss_each_other_and_the_dots(sides):
    turns = [0.06 * k for k in range(14)]
    sites = [
        Site(120 + 100 * math.sin(t), 120 - 100 * math.cos(t), label=(50, 14), radius=2)
        for t in turns
    ]
    ports = [Port(side, 5, 235, shared=True) for side in sides]
    options = {"gap": 4.9, "soft_gap": True, "line_width": 0.63, "turn_labels": True}
    problem = Problem(Frame(0, 0, 240, 240), sites, ports, **options)
    assert_readable(problem, solve(problem))


def test_a_leader_goes_round_a_dot_that_is_wider_than_the_gap():
    sites = [Site(80, 50, radius=6), Site(30, 54, radius=6)]
    ports = [Port("left", 5, 95), Port("left", 90)]
    problem = Problem(Frame(0, 0, 100, 100), sites, ports, gap=1, soft_gap=True, line_width=1)
    assert solve(problem).leaders[0].points[-1] == pytest.approx((0, 46.5))
    assert solve(replace(problem, soft_gap=False)).leaders[0].points[-1] == (0, 50)


def test_negotiation_fills_every_port_among_obstacles():
    instance = snap(problems.scattered(3, 30, 30, obstacles=8, gap=2))
    layout = negotiate(Leaders.missing(instance), True, Budget(2 * SECOND))
    lines = shapely.linestrings(layout.points.transpose(2, 0, 1) / instance.scale)
    assert sorted(layout.port) == list(range(30))
    assert shapely.distance(lines[:, None], lines)[~np.eye(30, dtype=bool)].min() > 1.999


def test_a_narrower_gap_is_a_new_instance():
    wide = snap(problems.scattered(0, 5, gap=8, soft_gap=True))
    before = wide.clearance.copy()
    narrow = wide.narrow(np.array([1]), 100)
    assert narrow.clearance[0, 1] == narrow.clearance[1, 0] == 100 < narrow.clearance[0, 2]
    assert np.array_equal(wide.kept(np.arange(5)[:, None], np.arange(10)), before)


def test_level_labels_that_are_wider_than_the_ports_are_apart_look_unseems_to_fit():
    problem = problems.named("uniform", 0, n=48)
    problem = replace(problem, sites=[replace(site, label=(100, 19)) for site in problem.sites])
    assert seems_to_fit(problem) and not seems_to_fit(replace(problem, turn_labels=False))
