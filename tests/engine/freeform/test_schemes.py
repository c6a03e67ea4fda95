"""Each scheme keeps its plan with every leader shape and feature, and `auto` chooses among them."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp

from bl_engine import Frame, Obstacle, Problem, Site, solve
from bl_engine.budget import Budget
from bl_engine.freeform.callouts import sort_into_callouts
from bl_engine.freeform.candidates import stacks
from bl_engine.freeform.placing.beam import Pool
from bl_engine.freeform.scaled import ScaledProblem
from bl_engine.freeform.schemes import SCHEMES
from bl_engine.geometry.sequences import pack
from bl_engine.sequence import reading_order
from scenes import EM, SHAPES, again, blobs, box, faults, named, picture, problem

DISC = shapely.Point(300, 225).buffer(110)
TALL = shapely.box(270, 40, 330, 410)
WIDE = shapely.box(40, 200, 560, 250)


def with_all_features(case):
    first, second, third, fourth, *rest = sorted(case.sites, key=lambda site: site.x)
    last = rest.pop()
    sites = [
        replace(first, group="A"),
        replace(second, group="A"),
        *(replace(site, fork="pair", may_repeat=True) for site in (third, fourth)),
        replace(last, pinned=Frame(520, last.y - 7, 580, last.y + 7)),
        *rest,
    ]
    post = Obstacle([[(290, 20), (310, 20), (310, 50), (290, 50)]])
    return replace(case, sites=sites, obstacles=[post], headings={"A": (40, 14)})


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("place", ["columns", "rows", "ring"])
def test_a_scheme_takes_forks_groups_pins_and_obstacles_and_stays_put(place, shape):
    base, body = blobs(5, 10, leaders=shape, place=place, effort=0.3)
    case = with_all_features(base)
    solution = solve(case)
    assert (solution.status, solution.place) == ("feasible", place), solution.message
    assert faults(case, solution, body) == []
    assert solve(again(case, solution)).leaders == solution.leaders


@pytest.mark.parametrize("shape", SHAPES)
def test_columns_are_flush_and_rows_stand_above_and_below(shape):
    case = blobs(1, 12, leaders=shape, place="columns")[0]
    lines = {(x.side, round(x.points[-1][0], 6)) for x in solve(case).leaders}
    assert sorted(side for side, _ in lines) == ["left", "right"]
    assert {x.side for x in solve(replace(case, sides=("right",))).leaders} == {"right"}
    assert {x.side for x in solve(replace(case, place="rows")).leaders} == {"top", "bottom"}


def test_a_ring_has_spokes_of_even_reach_and_no_shoulders():
    sites = [named(300 + 80 * math.cos(k), 225 + 80 * math.sin(k), width=14) for k in range(7)]
    leaders = solve(problem(sites, picture((DISC, 180)), leaders="straight", place="ring")).leaders
    ends, starts = (np.array([x.points[k] for x in leaders]) - (300, 225) for k in (-1, 0))
    assert {x.bends for x in leaders} == {0} and np.ptp(np.hypot(*ends.T)) < EM
    cosines = (ends * starts).sum(axis=1) / np.hypot(*ends.T) / np.hypot(*starts.T)
    assert cosines.min() > math.cos(math.radians(12))


def test_auto_takes_columns_for_a_tall_figure_and_rows_for_a_wide_one():
    tall = problem(
        [named(285 + 30 * (k % 2), 60 + 30 * k) for k in range(11)], picture((TALL, 180))
    )
    wide = problem(
        [named(70 + 45 * k, 215 + 20 * (k % 2)) for k in range(11)], picture((WIDE, 180))
    )
    for case, place in ((tall, "columns"), (wide, "rows")):
        solution = solve(case)
        assert solution.place == solution.places[0] == place
        assert {leader.bends for leader in solution.leaders} == {0}


def test_a_figure_keeps_its_scheme_and_its_column_through_an_edit():
    case, body = blobs(6, 10)
    first = solve(replace(case, place="columns"))
    edited = again(case, first, previous_place="columns")
    edited = replace(edited, sites=[*edited.sites, named(*body.centroid.coords[0])])
    second = solve(edited)
    assert second.place == "columns"
    assert {round(x.points[-1][0], 6) for x in second.leaders} == {
        round(x.points[-1][0], 6) for x in first.leaders
    }


def test_labels_stay_put_on_a_bare_frame_after_a_small_edit():
    case = replace(blobs(8, 14)[0], artwork=None, frame=Frame(120, 50, 480, 400), place="frame")
    first = solve(case)
    moved, *rest = again(case, first).sites
    second = solve(replace(case, sites=[replace(moved, x=moved.x + 4, y=moved.y + 3), *rest]))
    assert sum(a.label == b.label for a, b in zip(first.leaders, second.leaders)) >= 12


def test_labels_a_little_too_close_move_off_centre_to_keep_their_leaders_level():
    sites = [named(320, 200 + 11 * k) for k in range(3)]
    case = problem(sites, picture((TALL, 180)), place="columns", sides=("right",))
    leaders = solve(case).leaders
    offsets = [abs((x.label.top + x.label.bottom) / 2 - x.points[-1][1]) for x in leaders]
    assert {x.bends for x in leaders} == {0} and 0 < max(offsets) <= 0.3 * EM


def test_given_numbers_read_in_sequence():
    """The first two sites are nearly level, so their labels could stand either way round."""
    places = [(285, 150), (300, 152), (290, 250), (285, 330)]
    for ranks in ([0, 1, 2, 3], [1, 0, 2, 3]):
        sites = [named(*place, width=16, rank=rank) for place, rank in zip(places, ranks)]
        solution = solve(problem(sites, picture((TALL, 180)), place="columns", sides=("left",)))
        assert [ranks[site] for site in reading_order(solution)] == [0, 1, 2, 3]


def test_labels_stay_within_a_rectangle_or_there_is_no_layout():
    case = problem([named(280, 100 + 40 * k) for k in range(5)], picture((TALL, 180)))
    limit = Frame(260, 30, 420, 420)
    leaders = solve(replace(case, within=limit)).leaders
    assert len(leaders) == 5 and all(box(limit).contains(box(x.label)) for x in leaders)
    assert solve(replace(case, within=Frame(260, 30, 340, 420), effort=0.1)).leaders == ()


def test_a_plate_may_lie_on_a_calm_part_of_the_picture():
    case = problem([named(300, 225)], picture((shapely.box(20, 20, 580, 430), 180)))
    assert solve(case).leaders[0].length > 15 * EM
    assert solve(replace(case, plates=True)).leaders[0].length < 4 * EM


@pytest.mark.parametrize("seed", range(8))
def test_packing_moves_things_no_more_than_a_linear_program_does(seed):
    rng = np.random.default_rng(seed)
    wanted, breadths, count = np.sort(rng.uniform(0, 12, 7)), rng.uniform(1, 3, 7), 7
    packed = np.array(pack(wanted.tolist(), breadths.tolist()))
    least_steps = (breadths[1:] + breadths[:-1]) / 2
    assert (np.diff(packed) >= least_steps - 1e-9).all()
    # The variables are how far each thing moves forwards, and how far back.
    steps = np.diff(np.eye(count), axis=0)
    apart = LinearConstraint(np.hstack([steps, -steps]), least_steps - np.diff(wanted))
    assert np.abs(packed - wanted).sum() == pytest.approx(
        milp(np.ones(2 * count), constraints=apart).fun
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_first_columns_do_not_cross_and_no_other_matching_to_their_ends_is_shorter(seed):
    rng = random.Random(seed)
    sites = [Site(rng.uniform(5, 195), rng.uniform(60, 140), label=(30, 12)) for _ in range(14)]
    case = Problem(
        Frame(0, 0, 200, 200), sites, place="frame", sides=("left",), leaders="po", em=10
    )
    scaled = ScaledProblem(case)
    scheme, rows = SCHEMES["frame"](scaled, sort_into_callouts(scaled)), np.arange(len(sites))
    (wishes,) = stacks.stack(scheme, rows, stacks.share_out(scheme, rows, [0], Budget(math.inf)))
    starts, edge = scaled.xy[wishes.callout], scaled.frame[0]
    lines = [
        shapely.LineString([(x, y), (x, end), (edge, end)])
        for (x, y), end in zip(starts, wishes.along)
    ]
    assert not any(a.intersects(b) for a, b in itertools.combinations(lines, 2))
    shifts = np.abs(starts[:, 1, None] - wishes.along)
    assert np.trace(shifts) == pytest.approx(shifts[linear_sum_assignment(shifts)].sum())


@pytest.mark.parametrize("seed", range(8))
def test_the_beam_search_finds_what_brute_force_does(seed):
    rng = np.random.default_rng(seed)
    options = np.arange(20).reshape(4, 5)
    cost, pairs = rng.integers(0, 30, 20), np.triu(rng.choice([0, 0, 9, 40, 2000], (20, 20)), 1)
    habits, habit_prices = rng.integers(0, 4, (20, 1)), rng.integers(0, 20, 4)

    def total(choice):
        together = sum(pairs[a, b] for a, b in itertools.combinations(choice, 2))
        return (
            sum(cost[k] for k in choice)
            + together
            + sum(habit_prices[h] for h in {habits[k, 0] for k in choice})
        )

    pool = Pool(
        cost.astype(np.float32),
        (pairs + pairs.T).astype(np.float32),
        habits,
        habit_prices.astype(float),
    )
    assert total(pool.cheapest(list(options), options[0, :0])) == min(
        map(total, itertools.product(*options))
    )
