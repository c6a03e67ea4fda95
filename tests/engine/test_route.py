"""The table of routes, the check at the door, and the direction of imports."""

import ast
import logging
import re
import subprocess
import sys
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path

import numpy as np
import pytest

import bl_engine
from bl_engine import Artwork, Frame, Port, Problem, ProblemError, Site, Solution, route, solve

ENGINE = Path(bl_engine.__file__).parent
FRAME = Frame(0, 0, 100, 100)
SITE = Site(30, 40, "Valve", label=(30, 12))
PLAIN = Problem(FRAME, [SITE], [Port("left", 20)])
PINNED = replace(PLAIN, sites=[replace(SITE, pinned=Frame(110, 34, 140, 46))])
INKED = Artwork(FRAME, np.arange(300).reshape(10, 10, 3) % 255)
GENERATED, ANY_SHAPE, RIGHT_ANGLES = route.GENERATED, route.ANY_SHAPE, route.RIGHT_ANGLES


def test_the_manual_shows_the_table_as_it_is():
    page = (ENGINE.parent / "docs/architecture.md").read_text("utf-8")
    section = page.split("## Which solver takes which problem")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (.*) \| (`.*) \|$", section, re.MULTILINE)
    assert rows == [
        (row.when, ", then ".join(f"`{solver.name}`" for solver in row.solvers))
        for row in route.ROUTES
    ]


@pytest.mark.parametrize(
    "changes, solvers",
    [
        ({}, [RIGHT_ANGLES]),
        ({"artwork": INKED, "place": "auto"}, [RIGHT_ANGLES]),
        ({"ports": []}, [RIGHT_ANGLES]),
        ({"within": Frame(-50, 0, 100, 100)}, [RIGHT_ANGLES]),
        ({"sites": [replace(SITE, fork="alone")]}, [RIGHT_ANGLES]),
        ({"ports": [], "place": "frame"}, [GENERATED]),
        ({"ports": [], "artwork": INKED}, [GENERATED]),
        ({"ports": [], "artwork": Artwork(FRAME, np.zeros((9, 9, 3)))}, [GENERATED]),
        ({"leaders": "diagonal"}, [ANY_SHAPE]),
        ({"minimize": "clutter"}, [route.FROM_SHORTEST]),
        ({"sites": [replace(SITE, fork="a")] * 2}, [ANY_SHAPE]),
        ({"sites": [replace(SITE, group="a")]}, [ANY_SHAPE]),
        ({"within": Frame(-50, 0, 90, 100)}, [ANY_SHAPE]),
        ({"sites": PINNED.sites}, [RIGHT_ANGLES, ANY_SHAPE]),
        ({"sites": [replace(SITE, wraps=[(9, 24)])], "within": FRAME}, [RIGHT_ANGLES, ANY_SHAPE]),
    ],
)
def test_a_problem_takes_its_route(changes, solvers):
    assert list(route.route_for(replace(PLAIN, **changes)).solvers) == solvers


def with_solvers(monkeypatch, *functions):
    solvers = tuple(RIGHT_ANGLES._replace(solve=function) for function in functions)
    monkeypatch.setattr(route, "ROUTES", [route.Route("", lambda _: True, solvers)])


def off_its_port(problem):
    return RIGHT_ANGLES.solve(replace(problem, ports=[Port("left", 25)]))


def test_a_broken_answer_is_never_returned_as_valid(monkeypatch, caplog):
    with_solvers(monkeypatch, off_its_port)
    with caplog.at_level(logging.INFO, "bl_engine"):
        solution = solve(PLAIN)
    assert (solution.status, solution.leaders, solution.unlabelled) == ("unsolved", (), (0,))
    assert "The leader of Valve does not end at its port." in solution.message
    assert "was refused" in caplog.text


def test_a_second_solver_runs_only_if_the_first_has_neither_a_layout_nor_a_proof(monkeypatch):
    with_solvers(monkeypatch, off_its_port, RIGHT_ANGLES.solve)
    assert solve(PLAIN).length == 50
    with_solvers(monkeypatch, RIGHT_ANGLES.solve, pytest.fail)
    assert solve(PLAIN).length == 50
    with_solvers(monkeypatch, lambda _: Solution("infeasible", unlabelled=(0,)), pytest.fail)
    assert solve(PLAIN).status == "infeasible"


@pytest.mark.parametrize("changes", [{"ports": [], "place": "frame"}, {"leaders": "straight"}])
def test_a_named_solver_is_refused_on_any_other_route(changes):
    with pytest.raises(ProblemError, match="needs marked ports and right-angled"):
        solve(replace(PLAIN, solver="outerstring", **changes))


def imports():
    """For each folder and top-level module of the engine, the others that it imports."""
    graph = {}
    for path in ENGINE.rglob("*.py"):
        parts = path.relative_to(ENGINE).with_suffix("").parts
        targets = graph.setdefault(parts[0], set())
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = [*parts[: -node.level], *(node.module or "").split(".")]
                targets.update(next(filter(None, [*module, name.name])) for name in node.names)
            elif isinstance(node, (ast.Import, ast.ImportFrom)):
                assert "bl_engine" not in ast.unparse(node), f"{path} needs a relative import"
        targets.discard(parts[0])
    return graph


def test_nothing_imports_in_a_circle():
    order = list(TopologicalSorter(imports()).static_order())
    assert order.index("paper") < order.index("rectilinear") < order.index("route")


def test_the_two_families_of_solvers_do_not_know_each_other():
    graph = imports()
    assert "freeform" not in graph["rectilinear"]
    assert not graph["freeform"] & {"rectilinear", "paper", "grid"}


def test_the_verifier_and_the_solvers_share_only_the_statement_of_the_problem():
    graph = imports()
    assert graph["verify"] <= {"model", "rules", "explain", "arrays"}
    assert {name for name, targets in graph.items() if "verify" in targets} == {"api"}


def test_a_figure_on_an_outline_does_not_wait_for_the_exact_solvers_to_load():
    program = (
        "import sys; from bl_engine import *;"
        "solve(Problem(Frame(0, 0, 9, 9), [Site(4, 4)], place='outline'));"
        "assert not {'bl_engine.rectilinear', 'bl_engine.paper'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ENGINE.parent)
