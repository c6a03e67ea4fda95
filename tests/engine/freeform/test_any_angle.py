"""Slanted leaders and clutter at marked ports, against brute force on the documented shapes."""

import itertools
import math
import random
from dataclasses import replace

import pytest
import shapely
from shapely import LineString

from bl_engine import Frame, Obstacle, Port, Problem, ProblemError, Site, lower_bound, solve
from scenes import EM, faults, picture

FRAME = Frame(100, 100, 400, 350)


def route(shape, site, port):
    """The points, and whether a diagonal leader had to be steeper."""
    upright = port.side in ("top", "bottom")
    across, along = (site.y, site.x) if upright else (site.x, site.y)
    edge = getattr(FRAME, port.side)
    depth, rise, sign = (
        abs(edge - across),
        abs(port.position - along),
        math.copysign(1, edge - across),
    )
    shoulder = 0 if upright else min(0.5 * EM, depth / 2)
    steep = shape == "diagonal" and rise > depth - shoulder
    elbow = across + sign * (rise if shape == "diagonal" and not steep else depth - shoulder)
    points = [(across, along), (elbow, port.position), (edge, port.position)]
    return [point[::-1] if upright else point for point in points], steep


def brute_force(problem):
    barrier = shapely.union_all([shapely.Polygon(o.rings[0]) for o in problem.obstacles])
    routes = [
        [route(problem.leaders, site, port) for port in problem.ports] for site in problem.sites
    ]
    lines = [[LineString(points) for points, _ in own] for own in routes]
    best = None
    for ports in itertools.permutations(range(len(problem.ports)), len(problem.sites)):
        chosen = [lines[site][port] for site, port in enumerate(ports)]
        value = (
            sum(routes[site][port][1] for site, port in enumerate(ports)),
            sum(line.length for line in chosen),
        )
        if best is not None and value >= best:
            continue
        blocked = any(
            line.intersects(barrier) and not barrier.intersects(shapely.Point(line.coords[0]))
            for line in chosen
        )
        if not blocked and not any(a.intersects(b) for a, b in itertools.combinations(chosen, 2)):
            best = value
    return best


def small(seed, shape):
    rng = random.Random(seed)
    sites = [Site(rng.uniform(110, 390), rng.uniform(110, 340)) for _ in range(4)]
    ports = [
        Port(rng.choice(["left", "right", "top"]), rng.uniform(110, 340))
        for _ in range(rng.choice([4, 5]))
    ]
    corners = [(rng.uniform(110, 340), rng.uniform(110, 290)) for _ in range(seed % 4)]
    obstacles = [Obstacle([[(x, y), (x + 50, y + 10), (x + 15, y + 55)]]) for x, y in corners]
    return Problem(FRAME, sites, ports, obstacles, leaders=shape, em=EM)


@pytest.mark.parametrize("shape", ["straight", "diagonal"])
def test_claims_agree_with_brute_force(shape):
    statuses = set()
    for seed in range(24):
        problem = small(seed, shape)
        solution, best = solve(problem), brute_force(problem)
        statuses.add(solution.status)
        assert solution.status == ("infeasible" if best is None else "optimal"), seed
        if best:
            assert solution.length == pytest.approx(best[1]) and lower_bound(problem) <= best[1]
            assert faults(problem, solution) == []
    assert statuses == {"optimal", "infeasible"}


def test_a_sliding_port_gives_no_claim():
    problem = Problem(
        FRAME,
        [Site(200, 200), Site(210, 203)],
        [Port("left", 110, 150), Port("left", 250, 300)],
        leaders="straight",
    )
    solution = solve(problem)
    assert solution.status == "feasible" and solution.lower_bound < solution.length
    assert sorted(leader.points[-1] for leader in solution.leaders) == [
        (100, pytest.approx(150)),
        (100, pytest.approx(250)),
    ]


@pytest.mark.parametrize("shape", ["po", "straight"])
def test_clutter_takes_the_longer_way_past_a_text(shape):
    art = picture(texts=[Frame(130, 195, 170, 205)])
    problem = Problem(
        FRAME,
        [Site(200, 200)],
        [Port("left", 200), Port("right", 200)],
        leaders=shape,
        artwork=art,
        em=EM,
    )
    assert solve(problem).leaders[0].side == "left"
    seeing = solve(replace(problem, minimize="clutter"))
    assert (seeing.status, seeing.leaders[0].side) == ("optimal", "right")
    assert seeing.lower_bound == seeing.leaders[0].clutter == 20


def test_too_few_ports_are_named_and_a_partial_result_uses_them_all():
    problem = Problem(
        FRAME,
        [Site(200, 150 + 40 * k) for k in range(3)],
        [Port("left", 150), Port("left", 250)],
        leaders="straight",
    )
    assert solve(problem).status == "infeasible" and "Add 1 more" in solve(problem).message
    partial = solve(replace(problem, allow_partial=True))
    assert (partial.status, len(partial.leaders)) == ("partial", 2)


def test_a_named_solver_says_why_it_does_not_apply():
    with pytest.raises(ProblemError, match="right-angled"):
        solve(replace(small(0, "straight"), solver="outerstring"))
