import random
from dataclasses import replace

import pytest
import shapely

from bl_engine import Frame, Port, solve
from scenes import SHAPES, again, blobs, box, faults, named, picture, problem

FRAME = Frame(120, 50, 480, 400)
HEADINGS = dict.fromkeys("ABCD", (50, 14))


def assert_groups_stand_together(case, solution):
    assert sorted(h.group for h in solution.headings) == sorted(
        {s.group for s in case.sites} - {""}
    )
    for heading in solution.headings:
        own = [x for x in solution.leaders if x.label and case.sites[x.site].group == heading.group]
        assert {x.side for x in own} == {heading.side} and len({x.points[-1][0] for x in own}) == 1
        assert heading.box.bottom <= min(x.label.top for x in own) + 1e-6
        block = shapely.union_all([box(heading.box), *(box(x.label) for x in own)]).envelope.buffer(
            -0.2
        )
        assert not any(
            block.intersects(box(x.label)) for x in solution.leaders if x.label and x not in own
        )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("seed", "where"), [(0, "outline"), (1, "outline"), (2, "frame"), (3, "ports")]
)
def test_nothing_crosses_and_no_label_is_lost(seed, where, shape):
    rng = random.Random(seed)
    base, body = blobs(seed, 12, leaders=shape, effort=0.2, headings=HEADINGS)
    middle = body.centroid
    sites = [
        replace(site, group="ABCD"[(site.x > middle.x) + 2 * (site.y > middle.y)])
        if k % 3
        else replace(site, fork=rng.choice("xy"), may_repeat=True)
        for k, site in enumerate(base.sites)
    ]
    ports = [Port(side, y) for side in ("left", "right") for y in range(70, 400, 30)]
    more = {"outline": {}, "frame": {"place": "frame"}, "ports": {"ports": ports}}[where]
    case = replace(base, sites=sites, frame=FRAME, **more)
    solution = solve(case)
    assert solution.status == "feasible", solution.message
    assert faults(case, solution, body) == []
    assert all((x.label is None) == (x.joins is not None) for x in solution.leaders)
    assert_groups_stand_together(case, solution)
    assert solve(again(case, solution)).leaders == solution.leaders


@pytest.mark.parametrize("shape", SHAPES)
def test_a_fork_has_one_label_and_one_end(shape):
    sites = [named(230, y, fork="screw") for y in (180, 220, 260)] + [named(260, 200)]
    case = problem(sites, picture((shapely.box(200, 120, 400, 330), 180)), leaders=shape)
    solution = solve(case)
    assert [x.joins for x in solution.leaders] == [None, 0, 0, None]
    assert len({x.points[-1] for x in solution.leaders}) == 2 and faults(case, solution) == []


def test_a_long_fork_is_repeated_only_if_it_may_be():
    art = picture((shapely.box(90, 180, 510, 270), 180))
    sites = [named(x, 200, fork="screw") for x in (100, 130, 500)]
    assert [x.joins for x in solve(problem(sites, art)).leaders] == [None, 0, 0]
    sites = [replace(site, may_repeat=True) for site in sites]
    assert [x.joins for x in solve(problem(sites, art)).leaders] == [None, 0, None]


def test_a_fork_that_would_wall_in_another_site_is_repeated():
    sites = [named(300, 200, fork="a"), named(300, 260, fork="a"), named(330, 230)]
    case = problem(
        sites, None, frame=FRAME, ports=[Port("left", y) for y in (200, 230, 260)], leaders="po"
    )
    held = replace(case, sites=[*sites[:2], replace(sites[2], port=1)])
    stuck = replace(held, sites=[replace(sites[0], port=0), *held.sites[1:]])
    assert solve(stuck).status == "unsolved" and "fork to at 300,200" in solve(stuck).message
    free = replace(held, sites=[replace(site, may_repeat=True) for site in held.sites])
    assert [x.bends for x in solve(free).leaders] == [0, 0, 0]


def test_the_group_in_the_way_is_named():
    sites = [named(300, 100 + 60 * k, group="AB"[k % 2]) for k in range(4)]
    case = problem(
        sites,
        None,
        frame=FRAME,
        place="frame",
        sides=("left",),
        leaders="straight",
        headings=HEADINGS,
        effort=0.2,
    )
    solution = solve(case)
    assert solution.status == "unsolved"
    assert (
        "is in the way" in solution.message
        and "'A'" in solution.message
        and "'B'" in solution.message
    )


def test_a_group_with_no_column_to_stand_in_gets_a_warning():
    sites = [named(x, 200, group="A") for x in (200, 300)]
    solution = solve(
        problem(sites, None, frame=FRAME, place="frame", sides=("top",), headings=HEADINGS)
    )
    assert len(solution.leaders) == 2 and solution.headings == ()
    assert "at 200,200 and at 300,200" in solution.warnings[0]


@pytest.mark.parametrize("shape", ["opo", "diagonal"])
def test_a_fork_goes_to_its_own_side_with_no_needless_vertex(shape):
    sites = [named(x, y, fork="bolt") for x, y in ((380, 140.1), (370, 170.2), (385, 200.3))]
    case = problem(sites, picture((shapely.box(200, 120, 400, 330), 180)), leaders=shape)
    solution = solve(case)
    for leader in solution.leaders:
        assert leader.side == "right"
        assert len(shapely.LineString(leader.points).simplify(1e-6).coords) == len(leader.points)
    assert solve(again(case, solution)).leaders == solution.leaders
