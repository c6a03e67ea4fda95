"""Every status and bound of the right-angled strategy, against an oracle that has no lattice."""

import math
import random
from dataclasses import replace

import pytest

import continuous
import oracle
import problems
from bl_engine import Frame, Obstacle, Port, Problem, Site, lower_bound, solve
from bl_engine.grid.snapping import snap
from bl_engine.rectilinear.attempt import solve_on_grid
from problems import box

FRAME = Frame(0, 0, 100, 100)
#: With no gap, the engine keeps a hair's breadth for each leader that it passes.
HAIRS = 0.03


def checked(problem):
    """The solution, once nothing that it claims is beaten."""
    best, solution = continuous.shortest(problem), solve(problem)
    if solution.leaders:
        oracle.assert_valid(problem, solution)
        # With no gap, the oracle keeps more than the engine has to.
        assert problem.gap == 0 or solution.length >= best - HAIRS
    if best is not None:
        assert solution.status != "infeasible"
        assert lower_bound(problem) <= best + 1e-3
        assert (solution.lower_bound or 0) <= best + HAIRS
        assert solution.status != "optimal" or solution.length <= best + HAIRS
    return solution


@pytest.mark.parametrize("seed", range(18))
def test_sliding_po_leaders_are_decided(seed):
    assert checked(problems.awkward(seed, leaders="po")).status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", range(9))
def test_two_bends_to_fixed_ports_are_decided(seed):
    problem = problems.awkward(seed, sliding=False, leaders="opo")
    assert checked(problem).status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", range(10))
def test_two_bends_to_sliding_ports(seed):
    checked(problems.awkward(seed, 1 + seed % 2, leaders="opo", effort=0.1))


@pytest.mark.parametrize("seed", range(5))
def test_shared_ports(seed):
    problem = problems.awkward(seed, leaders="po", effort=0.1)
    checked(replace(problem, ports=[replace(p, shared=True) for p in problem.ports[:2]]))


@pytest.mark.parametrize("effort", [0.001, 1])
@pytest.mark.parametrize("seed", range(1, 18, 4))
def test_the_bound_holds_before_it_is_compared_with_the_layout(seed, effort):
    problem = problems.awkward(seed, leaders="po", effort=effort)
    best, progress = continuous.shortest(problem), solve_on_grid(snap(problem))
    if best is None:
        assert not progress.complete
    else:
        assert 0 < progress.bound / progress.instance.scale <= best + HAIRS


@pytest.mark.parametrize("seed", range(3, 12))
def test_the_most_possible(seed):
    problem = problems.awkward(seed, leaders="po", allow_partial=True, gap=6)
    problem = replace(problem, ports=[replace(p, end=p.position + 9) for p in problem.ports])
    solution = solve(problem)
    oracle.assert_valid(problem, solution)
    assert len(solution.leaders) == continuous.most_labelled(problem)
    assert ("the most possible" in solution.message) == bool(solution.unlabelled)


@pytest.mark.parametrize("seed", range(6))
def test_fixing_sliding_ports_never_beats_a_claim(seed):
    problem, rng = problems.awkward(seed, 4, leaders="po", gap=1), random.Random(seed)
    claim = solve(problem)
    floor = {"infeasible": math.inf, "unsolved": 0}.get(claim.status, claim.lower_bound)
    ends = {k.port: k.points[-1][k.side in ("left", "right")] for k in claim.leaders}
    for _ in range(12):
        # Near the engine's own positions, which are the hardest to beat, or else anywhere.
        tried = [
            ends[k] + rng.choice([0, 0, -1, 1, -4, 4])
            if ends
            else rng.uniform(port.position, port.end)
            for k, port in enumerate(problem.ports)
        ]
        ports = [
            Port(p.side, min(max(at, p.position), p.end)) for p, at in zip(problem.ports, tried)
        ]
        fixed = solve(replace(problem, ports=ports))
        assert not fixed.leaders or fixed.length >= floor - 1e-3


def test_unequal_labels_stack():
    sites = [Site(26, 42, label=(20, 16)), Site(58, 56, label=(20, 8)), Site(14, 58, label=(20, 8))]
    solution = checked(
        Problem(FRAME, sites, [Port("left", 5, 95) for _ in sites], leaders="po", gap=1)
    )
    assert solution.status == "optimal" and solution.length <= 104 + 1e-3


@pytest.mark.parametrize("shared", [False, True])
def test_a_port_slides_to_where_an_edge_crosses_the_frame(shared):
    wedge = Obstacle([[(-20, 20), (-20, 80), (30, 50)]])
    solution = solve(Problem(FRAME, [Site(60, 50)], [Port("left", 10, 90, shared)], [wedge]))
    assert solution.lower_bound <= solution.length == pytest.approx(78, abs=0.2)


def test_a_leader_ends_in_the_notch_between_two_edges():
    wedges = [
        Obstacle([[(-60, -10), (-60, 90), (60, -10)]]),
        Obstacle([[(-60, 110), (-60, 10), (60, 110)]]),
    ]
    solution = solve(Problem(FRAME, [Site(70, 20)], [Port("left", 5, 95)], wedges))
    assert (solution.status, solution.length) == ("optimal", pytest.approx(90, abs=HAIRS))


def test_a_track_may_run_closer_to_the_frame_than_the_gap():
    problem = Problem(
        FRAME, [Site(40, 20)], [Port("left", 80)], [Obstacle([box(8, 28, 110, 70)])], gap=5
    )
    (leader,) = checked(problem).leaders
    assert leader.length == pytest.approx(100) and 1 < leader.points[1][0] <= 3.001


def test_a_passage_finer_than_a_hair_is_found():
    walls = [Obstacle([box(20, 5, 30, 55.0002)]), Obstacle([box(20, 55.0008, 30, 90)])]
    solution = solve(Problem(FRAME, [Site(60, 50)], [Port("left", 1, 99)], walls, leaders="po"))
    assert (solution.status, solution.length) == ("optimal", pytest.approx(65, abs=1e-3))


@pytest.mark.parametrize("size", [97, 101.3, 131])
def test_labels_that_just_fit_between_their_ports_do(size):
    sites = [Site(20 + k, 10 + 7.3 * k, label=(9, 7.3)) for k in range(9)]
    ports = [Port("left", site.y) for site in sites]
    assert solve(Problem(Frame(0, 0, size, size), sites, ports)).status == "optimal"


def test_a_port_at_a_corner_takes_no_room_from_the_others():
    assert solve(Problem(FRAME, [Site(40, 50)], [Port("left", 0), Port("top", 40)])).length == 50


@pytest.mark.parametrize("solver", ["auto", "two-sided"])
@pytest.mark.parametrize("x, y", [(20, 80), (80, 80), (20, 20), (80, 20)])
def test_sites_on_one_spot_are_not_refused_for_the_way_they_were_parted(x, y, solver):
    ports = [Port("top", x), Port("right", y)]
    solution = solve(Problem(FRAME, [Site(50, 50)] * 2, ports, leaders="po", solver=solver))
    # Leaders that both head for the corner between their sides have to cross.
    assert solution.status == ("infeasible" if (x, y) == (80, 20) else "optimal")
