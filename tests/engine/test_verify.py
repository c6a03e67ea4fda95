"""The verifier refuses a broken solution of each kind, and agrees with shapely on random ones."""

import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely

from bl_engine import Frame, Heading, Leader, Obstacle, Port, Problem, Site, Solution
from bl_engine.verify import find_faults
from problems import box

FRAME = Frame(0, 0, 100, 100)
SIZE = (30, 12)


def left_label(y, width=30, height=12):
    return Frame(-width, y - height / 2, 0, y + height / 2)


#: Two callouts on the left. A goes up to its port, and B is level with its own.
PROBLEM = Problem(
    FRAME,
    [Site(40, 30, "A", label=SIZE), Site(60, 60, "B", label=SIZE)],
    [Port("left", 20), Port("left", 25, 90)],
    em=10,
)
A = Leader(0, 0, "left", ((40, 30), (40, 20), (0, 20)), left_label(20))
B = Leader(1, 1, "left", ((60, 60), (0, 60)), left_label(60))
GROUP = {"sites": [replace(s, group="G") for s in PROBLEM.sites], "headings": {"G": (20, 10)}}
HEADING = Heading("G", "left", Frame(-20, 2, 0, 12), (0, 1))
FORK = {"sites": [replace(site, fork="f") for site in PROBLEM.sites]}
BRANCH = Leader(1, 0, "left", ((60, 60), (60, 20), (0, 20)), joins=0)
PIN = Frame(120, 54, 150, 66)
TO_PIN = Leader(1, -1, "right", ((60, 60), (120, 60)), PIN)
GENERATED = {"ports": [], "place": "frame"}


def site_b(**changes):
    return {"sites": [PROBLEM.sites[0], replace(PROBLEM.sites[1], **changes)]}


def b_to(y, **changes):
    bent = replace(B, points=((60, 60), (60, y), (0, y)), label=left_label(y))
    return replace(bent, **changes)


def generated(*leaders):
    return [replace(leader, port=-1) for leader in leaders]


def wall(*corners):
    return {"obstacles": [Obstacle([box(*corners)], name="Wall")]}


def broken_rules(problem=None, leaders=(A, B), solution=None):
    answer = replace(Solution("feasible", tuple(leaders), frame=FRAME), **solution or {})
    return {fault.rule for fault in find_faults(replace(PROBLEM, **problem or {}), answer)}


VALID = {
    "plain": (),
    "label boxes that touch": ({}, [A, b_to(32)]),
    "a label a little off centre": ({}, [A, replace(B, label=left_label(62.9))]),
    "a start at a spot": (site_b(x=70, spots=[(60, 60)]),),
    "another line break": (site_b(label=(60, 6), wraps=[SIZE]), [A, replace(B, wrap=1)]),
    "a gap that is just kept": ({"gap": 30},),
    "a gap wider than the sites are apart": ({"gap": 45},),
    "a soft gap that gave way": ({"gap": 9, "soft_gap": True}, [A, b_to(32)]),
    "a site in an obstacle": (wall(50, 50, 70, 70),),
    "a label in the hole of an obstacle": (
        {"obstacles": [Obstacle([box(-90, -90, 190, 190), box(-50, -50, 150, 150)])]},
    ),
    "a fork": (FORK, [A, BRANCH]),
    "a repeated label": ({"sites": [replace(s, fork="f", may_repeat=True) for s in PROBLEM.sites]},),
    "a group": (GROUP, [A, B], {"headings": (HEADING,)}),
    "a pinned label": (site_b(pinned=PIN, sides=["top"]), [A, TO_PIN]),
    "a label pinned on an obstacle": ({**site_b(pinned=PIN), **wall(110, 0, 160, 99)}, [A, TO_PIN]),
    "an area that just holds the labels": ({"within": Frame(-30, 14, 60, 66)},),
    "a slanted leader": ({"leaders": "straight"}, [replace(A, points=((40, 30), (5, 20), (0, 20))), B]),
    "twins that part by a degree": (
        {"leaders": "straight", "sites": [Site(90, 22)] * 2, "ports": [Port("left", 20), Port("left", 21.5)]},
        [Leader(k, k, "left", ((90, 22), (0, y))) for k, y in enumerate((20, 21.5))],
    ),
    "a partial layout": ({"allow_partial": True}, [A], {"status": "partial", "unlabelled": (1,)}),
    "a proof": ({}, [A, B], {"status": "optimal", "lower_bound": 110}),
}  # fmt: skip

BROKEN = {
    "a site that is not accounted for": ("status", {}, [A]),
    "a site with two leaders": ("status", {}, [A, A, B]),
    "feasible with a site left out": ("status", {}, [A], {"unlabelled": (1,)}),
    "partial, though not allowed": ("status", {}, [A], {"status": "partial", "unlabelled": (1,)}),
    "infeasible with leaders": ("status", {}, [A, B], {"status": "infeasible"}),
    "a bound above the length": ("bound", {}, [A, B], {"lower_bound": 111}),
    "a bound above the clutter": ("bound", {"minimize": "clutter"}, [A, B], {"lower_bound": 1}),
    "optimal above its bound": ("bound", {}, [A, B], {"status": "optimal", "lower_bound": 100}),
    "a start beside the site": ("start", site_b(x=61)),
    "a slanted segment": ("shape", {}, [replace(A, points=((40, 30), (0, 20))), B]),
    "two bends for po": ("shape", {"leaders": "po"}, [replace(A, points=((40, 30), (9, 30), (9, 20), (0, 20))), B]),
    "a repeated point": ("shape", {}, [A, replace(B, points=((60, 60), (60, 60), (0, 60)))]),
    "a point that is no number": ("shape", {}, [A, replace(B, points=((60, 60), (math.nan, 60)))]),
    "a leader that heads away": ("shape", {}, [A, replace(B, side="right")]),
    "a slanted shoulder": ("shape", {"leaders": "straight"}, [replace(A, points=((40, 30), (5, 22), (0, 20))), B]),
    "an end off its port": ("port", {}, [A, b_to(95)]),
    "another port than the pinned one": ("port", site_b(port=0)),
    "a port that does not exist": ("port", {}, [A, replace(B, port=2)]),
    "one port for two": ("port", {"ports": [Port("left", 10, 90)]}, [A, replace(B, port=0)]),
    "a held side": ("side", site_b(sides=["top"])),
    "a side that was not asked for": ("side", {**GENERATED, "sides": ["top"]}, generated(A, B)),
    "an end beyond the corner": ("frame", GENERATED, generated(A, b_to(104))),
    "an end short of the frame": ("frame", {}, [A, replace(B, points=((60, 60), (1, 60)))]),
    "a track outside the frame": ("frame", {}, [A, b_to(80, points=((60, 60), (105, 60), (105, 80), (0, 80)))]),
    "a marked frame that grew": ("frame", GENERATED, generated(A, B), {"frame": Frame(0, 0, 100, 120)}),
    "no label": ("label", {}, [A, replace(B, label=None)]),
    "a label that is too small": ("label", {}, [A, replace(B, label=left_label(60, 25))]),
    "a label far off centre": ("label", {}, [A, replace(B, label=left_label(64))]),
    "a label away from its leader": ("label", {}, [A, replace(B, label=Frame(-32, 54, -2, 66))]),
    "a label on end in a column": ("label", {"turn_labels": True}, [A, replace(B, turned=True, label=left_label(60, 12, 30))]),
    "labels that overlap": ("overlap", {}, [A, b_to(31)]),
    "leaders that cross": ("crossing", {"sites": [Site(40, 30), Site(60, 60)]}, [replace(A, label=None), b_to(26, label=None)]),
    "twins on one line": ("crossing", {"sites": [Site(40, 30)] * 2}, [replace(A, label=None), Leader(1, 1, "left", ((40, 30), (40, 26), (0, 26)))]),
    "a leader through an unlabelled site": ("crossing", {**site_b(x=20, y=20), "allow_partial": True}, [A], {"status": "partial", "unlabelled": (1,)}),
    "a hard gap": ("gap", {"gap": 3}, [A, b_to(32)]),
    "a leader through an obstacle": ("obstacle", wall(10, 50, 20, 70)),
    "a leader through a part": ("obstacle", {"obstacles": [Obstacle(parts=[Obstacle(lines=np.array([[(10, 50), (20, 70)]]))])]}),
    "a leader near an obstacle": ("obstacle", {**wall(10, 62, 20, 70), "gap": 3}),
    "an obstacle under a label": ("obstacle", wall(-20, 58, -10, 62)),
    "a label inside an obstacle": ("obstacle", {**wall(-90, 40, 70, 90)}),
    "a heading on an obstacle": ("obstacle", {**GROUP, **wall(-9, 0, -5, 5)}, [A, B], {"headings": (HEADING,)}),
    "a label outside the area": ("within", {"within": Frame(-29, 0, 100, 100)}),
    "a leader outside the area": ("within", {"within": Frame(-30, 0, 59, 100)}),
    "a pinned label that moved": ("pin", site_b(pinned=PIN)),
    "a leader short of its pinned label": ("pin", site_b(pinned=PIN), [A, replace(TO_PIN, points=((60, 60), (100, 60)))]),
    "a leader through a pinned label": ("struck", site_b(pinned=Frame(5, 14, 35, 26)), [A, Leader(1, -1, "top", ((60, 60), (20, 60), (20, 26)), Frame(5, 14, 35, 26))]),
    "a fork with two labels": ("fork", FORK),
    "a branch of no fork": ("fork", {}, [A, BRANCH]),
    "a fork on a held side": ("side", {"sites": [FORK["sites"][0], replace(FORK["sites"][1], sides=["right"])]}, [A, BRANCH]),
    "a group with no heading": ("heading", GROUP),
    "a heading under its labels": ("heading", GROUP, [A, B], {"headings": (replace(HEADING, box=Frame(-20, 70, 0, 80)),)}),
    "a heading of the wrong size": ("heading", GROUP, [A, B], {"headings": (replace(HEADING, box=Frame(-9, 2, 0, 12)),)}),
    "a heading outside the area": ("heading", {**GROUP, "within": Frame(-30, 9, 100, 100)}, [A, B], {"headings": (HEADING,)}),
    "a stranger in a group": ("heading", {**GROUP, **site_b(group="G")}, [A, B], {"headings": (replace(HEADING, sites=(1,)),)}),
}  # fmt: skip


@pytest.mark.parametrize("case", VALID)
def test_a_valid_solution_passes(case):
    assert broken_rules(*VALID[case]) == set()


@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_solution_is_refused_for_its_own_rule(case):
    rule, *changes = BROKEN[case]
    assert broken_rules(*changes) == {rule}


def test_a_fault_names_the_objects():
    (fault,) = find_faults(
        replace(PROBLEM, **wall(10, 50, 20, 70)), Solution("feasible", (A, B), frame=FRAME)
    )
    assert (fault.sites, fault.sentence) == ((1,), "The leader of B meets obstacle Wall.")


@pytest.mark.parametrize("seed", range(20))
def test_crossings_and_obstacles_are_those_that_shapely_finds(seed):
    rng = random.Random(seed)
    sites = [Site(rng.uniform(5, 95), rng.uniform(5, 95)) for _ in range(7)]
    ports = [Port("left", rng.uniform(1, 99)) for _ in sites]
    # The circle has enough edges to be ruled out in bundles.
    turns = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    circle = np.c_[np.cos(turns), np.sin(turns)] * 9 + rng.uniform(20, 60)
    rings = [circle, [(rng.uniform(0, 60), rng.uniform(0, 99)) for _ in range(3)]]
    problem = Problem(FRAME, sites, ports, [Obstacle([ring]) for ring in rings], "straight")
    leaders = tuple(
        Leader(k, k, "left", ((site.x, site.y), (0, port.position)))
        for k, (site, port) in enumerate(zip(sites, ports))
    )
    lines = [shapely.LineString(leader.points) for leader in leaders]
    crossing = [(i, j) for i, j in combinations(range(7), 2) if lines[i].intersects(lines[j])]
    blocked = [
        (k,)
        for k, site in enumerate(sites)
        for shape in map(shapely.Polygon, rings)
        if lines[k].intersects(shape) and not shape.contains(shapely.Point(site.x, site.y))
    ]
    faults = find_faults(problem, Solution("feasible", leaders, frame=FRAME))
    assert [fault.sites for fault in faults] == crossing + blocked


def test_one_crossing_is_found_among_a_thousand_leaders():
    sites = [Site(90, 50 + k / 25) for k in range(1000)]
    ends = [10 + k / 25 for k in range(1000)]
    ends[700], ends[701] = ends[701], ends[700]
    leaders = tuple(Leader(k, -1, "left", ((90, s.y), (0, ends[k]))) for k, s in enumerate(sites))
    problem = Problem(FRAME, sites, place="frame", leaders="straight")
    faults = find_faults(problem, Solution("feasible", leaders, frame=FRAME))
    assert [fault.sites for fault in faults] == [(700, 701)]
