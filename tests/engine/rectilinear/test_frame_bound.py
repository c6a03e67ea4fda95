"""Claims about generated ports on a frame hold for every layout that the verifier would pass."""

import random
from dataclasses import replace

import pytest

import continuous
import problems
from bl_engine import Frame, Leader, Obstacle, Port, Problem, Site, Solution
from bl_engine.rectilinear import with_frame_bound
from bl_engine.verify import find_faults
from problems import box

FRAME = Frame(0, 0, 100, 100)
LABEL = (30, 13)


def on_the_left(sites, **options):
    return Problem(FRAME, sites, **{"place": "frame", "sides": ["left"], "em": 10, **options})


def judged_without_layout(problem):
    everyone = tuple(range(len(problem.sites)))
    return with_frame_bound(problem, Solution("unsolved", unlabelled=everyone, place="frame"))


def judged(problem, *ends):
    """Each end is the y of a leader's end, and that of its label's middle."""
    leaders = []
    for k, (site, (end, middle)) in enumerate(zip(problem.sites, ends)):
        points = tuple(dict.fromkeys([(site.x, site.y), (site.x, end), (0, end)]))
        leaders.append(Leader(k, -1, "left", points, Frame(-30, middle - 6.5, 0, middle + 6.5)))
    solution = Solution("feasible", tuple(leaders), lower_bound=0.0, frame=FRAME, place="frame")
    solution = with_frame_bound(problem, solution)
    assert find_faults(problem, solution) == []
    return solution


@pytest.mark.parametrize("minimize, value", [("length", 70), ("bends", 0)])
@pytest.mark.parametrize("fitted", [False, True])
def test_level_leaders_are_optimal_even_at_a_corner_and_off_centre(fitted, minimize, value):
    sites = [Site(20, 0.5, label=LABEL), Site(50, 7.5, label=LABEL)]
    problem = on_the_left(sites, fitted=fitted, minimize=minimize)
    solution = judged(problem, (0.5, -2.5), (7.5, 10.5))
    assert (solution.status, solution.lower_bound) == ("optimal", value)


def test_the_bound_counts_the_room_that_labels_need():
    sites = [Site(20 + 10 * k, 50 + k / 10, label=LABEL) for k in range(5)]
    solution = judged(on_the_left(sites), *((y, y) for y in (50, 63, 37, 76, 24)))
    assert solution.status == "feasible" and 210 < solution.lower_bound < solution.length


def test_a_marked_frame_is_proved_too_small_only_if_it_is():
    def column(count):
        return on_the_left([Site(9 + 8 * k, 9 + 8 * k, label=LABEL) for k in range(count)])

    # Nine labels span 104 between their middles, and the outer two may be met 3 off centre.
    assert judged_without_layout(column(9)).status == "unsolved"
    too_many = judged_without_layout(column(10))
    assert too_many.status == "infeasible" and "11 units too short" in too_many.message
    assert judged_without_layout(replace(column(10), fitted=True)).status == "unsolved"
    assert judged_without_layout(replace(column(10), sides=())).status == "unsolved"


def test_no_proof_is_claimed_for_larger_frames_unless_a_site_is_walled_in():
    wall = Obstacle([box(-2000, -2000, -1, 2000)])
    problem = on_the_left([Site(50, 50, label=LABEL)], obstacles=[wall])
    assert judged_without_layout(problem).status == "infeasible"
    assert judged_without_layout(replace(problem, fitted=True)).status == "unsolved"
    ring = Obstacle(lines=[[*box(40, 40, 60, 60), (40, 40)]], name="Ring")
    walled = judged_without_layout(replace(problem, fitted=True, obstacles=[ring]))
    assert walled.status == "infeasible" and "obstacle Ring surrounds it" in walled.message


@pytest.mark.parametrize(
    "changes", [{"spots": [(20, 20)]}, {"pinned": Frame(52, 45, 58, 55)}, {"label": None}]
)
def test_nothing_is_proved_about_a_site_that_has_another_way(changes):
    ring = Obstacle(lines=[[*box(40, 40, 60, 60), (40, 40)]])
    outside = Obstacle([box(-9, -99, -3, 199)])
    site = replace(Site(50, 50, label=LABEL), **changes)
    problem = on_the_left([site], obstacles=[ring if site.label else outside])
    assert judged_without_layout(problem).status == "unsolved"


@pytest.mark.parametrize("seed", range(8))
def test_no_claim_is_beaten_by_an_oracle_with_real_positions(seed):
    sides = random.Random(seed).sample(["left", "right", "top"], 1 + seed % 2)
    marked = problems.awkward(seed, leaders="po")
    best = continuous.shortest(replace(marked, ports=[Port(s, 0.1, 99.9, True) for s in sides]))
    problem = replace(marked, ports=[], place="frame", sides=sides)
    if best is not None:
        assert judged_without_layout(problem).status == "unsolved"
        long_way = Leader(0, -1, "left", ((0, 0), (9999, 0)))
        claim = with_frame_bound(
            problem, Solution("feasible", (long_way,), frame=FRAME, place="frame")
        )
        assert 0 < claim.lower_bound <= best + 0.03
