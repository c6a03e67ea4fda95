import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from bl_engine import Artwork, Frame, Obstacle, Port, ProblemError, solve
from scenes import EM, PAGE, SHAPES, again, blobs, box, faults, named, picture, problem

FRAME = Frame(120, 50, 480, 400)
SLAB = shapely.box(200, 120, 400, 330)


def varied(kind, base, rng):
    second, *others = sorted(base.sites, key=lambda site: -site.y)
    first, third, *rest = others
    corners = [(rng.uniform(100, 480), rng.uniform(50, 380)) for _ in range(8)]
    return replace(
        base,
        **{
            "outline": {},
            "frame": {"frame": FRAME, "place": "frame"},
            "one side": {"sides": ("top",)},
            "balloons": {
                "round_labels": True,
                "sites": [replace(s, label=(20, 20)) for s in base.sites],
            },
            "obstacles": {
                "obstacles": [
                    Obstacle([[(x, y), (x + 30, y + 5), (x + 10, y + 35)]]) for x, y in corners
                ]
            },
            "shared ports": {
                "frame": FRAME,
                "minimize": "clutter",
                "ports": [Port(s, 55, 395, shared=True) for s in ("left", "right")],
            },
            "pins and twins": {
                "sites": [
                    replace(first, pinned=Frame(20, 200, 80, 214)),
                    replace(second, sides=("bottom",)),
                    replace(third, x=rest[0].x, y=rest[0].y),
                    *rest,
                ]
            },
        }[kind],
    )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "kind",
    ["outline", "frame", "one side", "balloons", "obstacles", "shared ports", "pins and twins"],
)
def test_layouts_are_valid_and_stay_as_they_are(kind, shape):
    rng = random.Random(kind + shape)
    base, body = blobs(rng.randrange(1000), 12, leaders=shape, effort=0.2)
    case = varied(kind, base, rng)
    solution = solve(case)
    assert solution.status == "feasible", solution.message
    assert faults(case, solution, body) == []
    assert not any(leader.turned for leader in solution.leaders)
    assert solve(again(case, solution)).leaders == solution.leaders


@pytest.mark.parametrize("shape", SHAPES)
def test_a_crowd_is_labelled_whole(shape):
    case, body = blobs(3, 64, leaders=shape, effort=0.05)
    solution = solve(case)
    assert len(solution.leaders) == 64 and faults(case, solution, body) == []


def test_diagonal_leaders_are_at_45_degrees_and_straight_ones_have_a_shoulder():
    case = blobs(4, 12, leaders="diagonal", effort=0.2)[0]
    steps = np.vstack([np.abs(np.diff(leader.points, axis=0)) for leader in solve(case).leaders])
    slanted = steps[steps.min(axis=1) > 0]
    assert len(slanted) and slanted[:, 0] == pytest.approx(slanted[:, 1])
    beside = [x for x in solve(replace(case, leaders="straight")).leaders if x.bends]
    assert beside and all(
        x.points[1][1] == x.points[2][1]
        and abs(x.points[1][0] - x.points[2][0]) == pytest.approx(0.5 * EM)
        for x in beside
    )


@pytest.mark.parametrize("shape", SHAPES)
def test_a_leader_misses_the_figures_text(shape):
    text = Frame(205, 215, 228, 235)
    case = problem([named(240, 225)], picture((SLAB, 200)), leaders=shape)
    assert shapely.LineString(solve(case).leaders[0].points).intersects(box(text))
    case = replace(case, artwork=picture((SLAB, 200), texts=[text]))
    assert not shapely.LineString(solve(case).leaders[0].points).intersects(box(text))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_leader_does_not_run_along_a_drawn_line(shape):
    rule = shapely.box(200, 224.5, 244, 225.5)
    (leader,) = solve(
        problem([named(250, 225)], picture((SLAB, 200), (rule, 0)), leaders=shape)
    ).leaders
    assert shapely.LineString(leader.points).intersection(rule.buffer(1)).length < 0.8 * EM


def test_a_label_uses_a_hollow_but_not_the_inside_of_a_part():
    walls = [
        shapely.box(60, 60, 540, 90),
        shapely.box(60, 360, 540, 390),
        shapely.box(60, 60, 300, 390),
    ]
    (leader,) = solve(problem([named(290, 225)], picture(*((wall, 90) for wall in walls)))).leaders
    assert leader.side == "right" and leader.length < 3 * EM
    outlined = picture((shapely.box(230, 190, 370, 260), 0), (shapely.box(232, 192, 368, 258), 255))
    (leader,) = solve(problem([named(250, 225, width=40)], outlined)).leaders
    assert not box(leader.label).intersects(shapely.box(230, 190, 370, 260))


def test_a_label_does_not_stand_in_a_long_part_that_is_drawn_in_lines():
    shaft = shapely.box(40, 200, 560, 250)
    (leader,) = solve(
        problem([named(300, 225)], picture((shaft, 0), (shaft.buffer(-2), 255)))
    ).leaders
    assert not box(leader.label).intersects(shaft)


def test_neighbours_stand_flush_and_evenly_spaced():
    slope = shapely.Polygon([(200, 120), (390, 120), (410, 330), (200, 330)])
    sites = [named(385 + k % 2 * 6, 200 + 9 * k) for k in range(6)]
    boxes = sorted(
        (
            x.label
            for x in solve(
                problem(sites, picture((slope, 180)), leaders="straight", sides=("right",))
            ).leaders
        ),
        key=lambda b: b.top,
    )
    assert len({b.left for b in boxes}) == 1
    assert np.ptp(np.diff([b.top for b in boxes])) < 0.2 * EM


def test_a_row_keeps_its_order_and_stays_level():
    sites = [named(x, 200) for x in (80, 200, 210, 222, 230, 243, 260, 268, 400, 520)]
    case = problem(
        sites, picture((shapely.box(60, 198, 540, 202), 120)), sides=("top",), turn_labels="auto"
    )
    leaders = solve(case).leaders
    middles = [x.label.left + x.label.right for x in leaders]
    assert middles == sorted(middles) and not any(x.turned for x in leaders)


def test_pins_go_straight_out_and_stand_on_end_only_in_a_dense_row():
    columns = [named(x, 130 + 14 * k, width=40) for k in range(12) for x in (365, 379)]
    leaders = solve(problem(columns, picture((SLAB, 90)), effort=0.3)).leaders
    assert [(x.side, x.bends) for x in leaders] == [("left", 0), ("right", 0)] * 12
    row = problem(
        [named(215 + 15 * k, 130) for k in range(12)],
        picture((SLAB, 90)),
        turn_labels="auto",
        effort=0.3,
    )
    assert {(x.side, x.bends, x.turned) for x in solve(row).leaders} == {("top", 0, True)}


def test_labels_leave_a_standard_sheet_only_when_they_must():
    art = picture((shapely.box(20, 150, 580, 300), 180))
    sites = [named(40, 190), named(40, 260), named(560, 190)]
    assert all(
        box(PAGE).buffer(0.31 * EM).contains(box(x.label))
        for x in solve(problem(sites, art, sheet=True)).leaders
    )
    full = Artwork(PAGE, art.pixels, ink=np.ones((540, 720), dtype=bool))
    assert [box(x.label).intersects(box(PAGE)) for x in solve(problem(sites, full)).leaders] == [
        False
    ] * 3


def test_a_long_label_is_wrapped_to_fit_and_a_part_gives_its_best_spot():
    art = picture((shapely.box(110, 9, 590, 440), 180))
    site = named(300, 200, width=170, wraps=[(90, 29)], spots=[(130, 260)])
    (leader,) = solve(problem([site], art, sheet=True)).leaders
    assert (leader.wrap, leader.points[0]) == (
        1,
        (130, 260),
    ) and leader.label.width == pytest.approx(90)


@pytest.mark.parametrize("shape", SHAPES)
def test_labels_stay_put_after_a_small_edit(shape):
    case, body = blobs(6, 14, leaders=shape, effort=0.3)
    first = solve(case)
    sites = list(again(case, first).sites)
    moved = replace(
        case,
        sites=[
            replace(sites[0], x=sites[0].x + 4, y=sites[0].y + 3),
            *sites[1:],
            named(*body.centroid.coords[0]),
        ],
    )
    second = solve(moved)
    assert faults(moved, second, body) == []
    assert sum(a.label == b.label for a, b in zip(first.leaders, second.leaders)) >= 11


def test_labels_follow_a_figure_that_is_moved_whole():
    case = blobs(7, 8, effort=0.2)[0]
    first = solve(case)
    art = replace(case.artwork, box=Frame(25, -10, 625, 440))
    sites = [replace(s, x=s.x + 25, y=s.y - 10) for s in again(case, first).sites]
    for old, new in zip(first.leaders, solve(replace(case, sites=sites, artwork=art)).leaders):
        assert np.subtract(new.points, old.points) == pytest.approx(
            np.tile([25, -10], (len(old.points), 1))
        )


def test_a_site_walled_in_is_named_and_not_called_infeasible_on_an_outline():
    ring = Obstacle(lines=[[(280, 200), (320, 200), (320, 240), (280, 240), (280, 200)]])
    case = problem(
        [named(300, 220), named(220, 150)],
        picture((SLAB, 180)),
        obstacles=[ring],
        leaders="straight",
    )
    solution = solve(case)
    assert solution.status == "unsolved" and "at 300,220" in solution.message
    partial = solve(replace(case, allow_partial=True))
    assert (partial.status, partial.unlabelled) == ("partial", (0,))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"artwork": Artwork(PAGE, np.zeros((4, 4)))}, "shape"),
        ({"artwork": Artwork(PAGE, np.zeros((4, 4, 3)), ink=np.zeros((2, 2)))}, "ink"),
        ({"place": "round"}, "outline"),
        ({"em": 0}, "em is 0"),
        ({"sides": ("up",)}, "sides"),
        ({"sites": [named(5, 5, spots=[(math.nan, 1)])]}, "at 5,5 needs finite spots"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(ProblemError, match=words):
        solve(replace(problem([named(300, 220)], None), **change))


@pytest.mark.parametrize("shape", SHAPES)
def test_labels_pinned_on_a_site_or_on_each_other_stop_nothing(shape):
    pins = [Frame(230, 200, 290, 214), Frame(250, 208, 310, 222)]
    sites = [named(350, 150, pinned=pins[0]), named(350, 300, pinned=pins[1]), named(240, 203)]
    solution = solve(problem(sites, picture((SLAB, 180)), leaders=shape))
    assert solution.status == "feasible" and [x.label for x in solution.leaders[:2]] == pins


def test_text_that_cannot_be_missed_gets_a_warning():
    art = picture((SLAB, 180), texts=[Frame(130, 50, 150, 400), Frame(50, 40, 118, 410)])
    case = problem([named(240, 225)], art, frame=FRAME, place="frame", sides=("left",))
    struck, covered = solve(case).warnings
    assert "No way round" in struck and "lies on the figure's own text" in covered
    assert solve(replace(case, sides=())).warnings == ()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_label_held_to_a_side_stands_beyond_its_own_figure_there(shape):
    art = picture((shapely.box(10, 150, 60, 300), 180), (shapely.box(220, 190, 480, 260), 180))
    sites = [named(460, 240, sides=("left",)), named(240, 205, sides=("right",))]
    left, right = solve(problem(sites, art, leaders=shape)).leaders
    assert 60 < left.label.left < left.label.right < 220 and right.label.left > 480


def test_staggered_labels_leave_two_rows_of_pins_outwards():
    sites = [named(220 + 21 * k, y, width=44) for y in (215, 236) for k in range(8)]
    case = problem(
        sites, picture((shapely.box(200, 200, 390, 251), 90)), leaders="straight", effort=0.5
    )
    assert [x.points[-1][1] < 226 for x in solve(case).leaders] == [True] * 8 + [False] * 8
