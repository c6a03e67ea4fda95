"""Draws the pictures of docs/algorithms.md. Every leader in them comes from a solver.

They are written to the folder images/ beside this script.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bl_engine import SIDES, Frame, Obstacle, Port, Problem, Site, solve
from bl_engine.budget import Budget
from bl_engine.grid.lattice import full_lattice
from bl_engine.grid.leaders import Leaders
from bl_engine.grid.scene import Scene
from bl_engine.grid.snapping import snap
from bl_engine.paper import one_sided, outerstring, spare_ports, three_sided
from bl_engine.paper.candidate_rectangles import NO_SITE_LABELLED, Quadrant
from bl_engine.paper.curve_sweep import CurveSweep
from bl_engine.paper.rectangle_table import TOP, RectangleTable, Step
from bl_engine.paper.side_view import SideView
from bl_engine.rectilinear import matching

Point = Sequence[float]

#: Each problem has a square frame of this size, with y down.
SIZE = 240
MARGIN = 16
SIDE_COLORS = {"left": "#00805e", "right": "#c75300", "top": "#0067b0", "bottom": "#a0459a"}
GREY, YELLOW, PALE_BLUE, PALE_ORANGE = "#aaaaaa", "#ffe680", "#d5e8f7", "#fbe3d0"


class Panel:
    """One problem in a picture. Shapes are drawn under the frame, the sites and the ports."""

    def __init__(self, problem: Problem, caption: str) -> None:
        self.problem, self.caption = problem, caption
        self.shapes: list[str] = []
        self.words: list[str] = []

    def add_line(self, points: Iterable[Point], color: str, width: float = 1.8) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        style = f'fill="none" stroke="{color}" stroke-width="{width}"'
        self.shapes.append(f'<polyline points="{path}" {style}/>')

    def add_box(self, corner: Point, opposite: Point, color: str) -> None:
        (left, right), (top, bottom) = map(sorted, zip(corner, opposite))
        size = f'width="{right - left:.1f}" height="{bottom - top:.1f}"'
        self.shapes.append(f'<rect x="{left:.1f}" y="{top:.1f}" {size} fill="{color}"/>')

    def add_word(self, word: str, x: float, y: float) -> None:
        self.words.append(f'<text x="{x:.1f}" y="{y:.1f}" font-style="italic">{word}</text>')

    def add_leaders(self, leaders: Leaders, color: str = "", width: float = 1.8) -> Panel:
        """Draw leaders in one color, or else each in the color of its side."""
        for points, side in zip(_points(leaders), leaders.side):
            self.add_line(points, color or SIDE_COLORS[SIDES[side]], width)
        return self

    def add_solution(self) -> Panel:
        """Draw what the engine returns for this problem."""
        for leader in solve(self.problem).leaders:
            self.add_line(leader.points, SIDE_COLORS[leader.side])
        return self

    def add_regions(self, layout: Leaders) -> Panel:
        """Shade the paper's regions up(C_u) and right(C_r), and draw the leaders on them."""
        for points, side in zip(_points(layout), layout.side):
            reach = max(x for x, _ in points[:3]), min(y for _, y in points[:3])
            if SIDES[side] == "top":
                self.add_box((0, 0), reach, PALE_BLUE)
            else:
                self.add_box((SIZE, SIZE), reach, PALE_ORANGE)
        return self.add_leaders(layout)

    def to_svg(self) -> str:
        parts = [*self.shapes, f'<rect width="{SIZE}" height="{SIZE}" fill="none" stroke="#444"/>']
        for port in self.problem.ports:
            edge = getattr(self.problem.frame, port.side)
            x, y = (edge, port.position) if port.side in SIDES[:2] else (port.position, edge)
            place = f'x="{x - 2.5:.1f}" y="{y - 2.5:.1f}"'
            parts.append(f'<rect {place} width="5" height="5" fill="white" stroke="#444"/>')
        parts += [f'<circle cx="{s.x:.1f}" cy="{s.y:.1f}" r="3"/>' for s in self.problem.sites]
        caption = f'<text x="{SIZE / 2}" y="{SIZE + 22}">{self.caption}</text>'
        return "\n".join([*parts, *self.words, caption])


def _points(leaders: Leaders) -> list[list[list[float]]]:
    """Return the site, the two bends and the port of each leader."""
    points: list[list[list[float]]] = (
        leaders.points.transpose(2, 0, 1) / leaders.instance.scale
    ).tolist()
    return points


def save(name: str, panels: Sequence[Panel]) -> None:
    pitch = SIZE + 2 * MARGIN
    size = f'width="{pitch * len(panels)}" height="{pitch + 16}"'
    font = 'font-family="Helvetica, Arial, Liberation Sans, sans-serif" font-size="13"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} text-anchor="middle">']
    lines.append(f'<rect {size} fill="white"/>')
    for k, panel in enumerate(panels):
        lines += [
            f'<g transform="translate({k * pitch + MARGIN} {MARGIN})">',
            panel.to_svg(),
            "</g>",
        ]
    target = Path(__file__).parent / "images" / f"method-{name}.svg"
    target.write_text("\n".join([*lines, "</svg>\n"]), encoding="utf-8")


def make_problem(seed: int, site_count: int, ports_by_side: dict[str, int]) -> Problem:
    """Deal out evenly spaced coordinates at random, so that no two lines come close."""
    rng = random.Random(seed)
    ports: list[Port] = []
    coordinates = []
    for sides in (SIDES[2:], SIDES[:2]):
        owners = [side for side in sides for _ in range(ports_by_side.get(side, 0))]
        count = site_count + len(owners)
        places = rng.sample([SIZE * (k + 1) / (count + 1) for k in range(count)], count)
        ports += [Port(side, place) for side, place in zip(owners, places[site_count:])]
        coordinates.append(places[:site_count])
    sites = [Site(x, y) for x, y in zip(*coordinates)]
    return Problem(Frame(0, 0, SIZE, SIZE), sites, ports, leaders="po")


def require(layout: Leaders | None) -> Leaders:
    assert layout is not None, "The problem of a picture has no layout."
    return layout


def draw_one_sided() -> None:
    problem = make_problem(2, 7, {"top": 7})
    instance = snap(problem)
    sites, ports = np.argsort(instance.xy[:, 0]), np.argsort(instance.port_low)
    in_order = Leaders.of(instance, sites, ports, instance.port_low[ports])
    before = Panel(problem, "Matched in order: shortest").add_leaders(in_order)
    after = Panel(problem, "Uncrossed: just as short").add_leaders(one_sided.solve(instance))
    save("one-sided", [before, after])


def shade_step(panel: Panel, step: Step, other_port: int, drawn: Leaders) -> Leaders:
    """Shade a step's candidate rectangle and stripe, and return the leaders that it draws."""
    instance, views = drawn.instance, SideView.top_and_right(drawn.instance)
    view, other = views[step.side], views[1 - step.side]

    def on_page(x: int, y: int) -> Point:
        """Convert from the view's own coordinates, in which the shared corner is (0, 0)."""
        x, y = (x, y) if step.side == TOP else (y, x)
        return SIZE + x / instance.scale, -y / instance.scale

    def port_x(own: SideView, port: int) -> int:
        return int(own.port_x[port - 1] if port else -instance.size[0])

    candidates = Quadrant(view, step.left_port, other, other_port).candidates
    corner = next(rectangle.corner for rectangle in candidates if rectangle.y_rank == step.y_rank)
    if corner == NO_SITE_LABELLED:
        w = on_page(port_x(view, step.left_port), port_x(other, other_port))
    else:
        w = on_page(view.x[view.by_x[corner[0]]], other.x[other.by_x[corner[1]]])
    site = view.by_y[step.y_rank]
    free_below = np.setdiff1d(view.by_y[: step.y_rank], drawn.site)
    blocker_x, site_y = view.x[free_below].min(initial=0), other.x[site]

    stripe = on_page(port_x(view, step.left_port), site_y), on_page(port_x(view, step.port), 0)
    panel.add_box(*stripe, PALE_BLUE if step.side == TOP else PALE_ORANGE)
    panel.add_box(w, on_page(blocker_x, site_y), YELLOW)
    panel.add_word("w", w[0] + 8, w[1] - 4)
    panel.add_word("s", panel.problem.sites[site].x + 8, panel.problem.sites[site].y + 12)
    return Leaders.join(instance, view.draw_stripe(step.y_rank, step.left_port, step.port))


def draw_two_sided() -> None:
    """Draw the first three steps of the table's best path, and then the whole layout."""
    problem = make_problem(73, 9, {"top": 5, "right": 4})
    instance = snap(problem)
    table = RectangleTable(instance)
    layout = require(table.solve(Budget(math.inf)).best)

    panels, used_ports, drawn = [], [0, 0], Leaders.join(instance, [])
    for number, step in enumerate(table.best_steps[:3], 1):
        panel = Panel(problem, f"Step {number}")
        new = shade_step(panel, step, used_ports[1 - step.side], drawn)
        panels.append(panel.add_leaders(drawn, GREY).add_leaders(new))
        used_ports[step.side], drawn = step.port, Leaders.join(instance, [drawn, new])
    whole = Panel(problem, f"After {len(table.best_steps)} steps").add_leaders(layout)
    save("two-sided", [*panels, whole])


def draw_gap() -> None:
    """Draw the counterexample to Lemma 3 from tests/engine/paper/test_gaps.py."""
    sites = [Site(40, 80), Site(80, 120), Site(160, 160)]
    ports = [Port("top", 120), Port("right", 200), Port("right", 40)]
    problem = Problem(Frame(0, 0, SIZE, SIZE), sites, ports, leaders="po")
    panel = Panel(problem, "No site is on the top or right of R2")
    panel.add_box((0, SIZE), (80, 80), "#eeeeee")
    panel.add_box((80, 120), (160, 80), YELLOW)
    panel.add_word("R1", 40, 165)
    panel.add_word("R2", 120, 105)
    layout = require(RectangleTable(snap(problem)).solve(Budget(math.inf)).best)
    save("gap", [panel.add_leaders(layout)])


def draw_extensions() -> None:
    budget = Budget(math.inf)
    full = make_problem(24, 14, {"top": 7, "right": 7})
    spare = make_problem(1, 10, {"top": 7, "right": 7})
    three = make_problem(87, 12, {"left": 5, "top": 4, "right": 5})
    panels = [
        Panel(full, "The sweep").add_regions(require(CurveSweep(snap(full)).solve(budget).best)),
        Panel(spare, "Spare ports").add_regions(
            require(spare_ports.solve(snap(spare), budget).best)
        ),
        Panel(three, "Three sides").add_leaders(
            require(three_sided.solve(snap(three), budget).best)
        ),
    ]
    save("extensions", panels)


def draw_outerstring() -> None:
    wall = [(95, 100), (150, 100), (150, 140), (95, 140)]
    problem = make_problem(14, 6, dict.fromkeys(SIDES, 2))
    problem = replace(problem, obstacles=[Obstacle([wall])])
    instance = snap(problem)
    sites, ports = np.arange(instance.n), np.arange(len(problem.ports))
    candidates = Scene(instance).candidates(sites, ports, full_lattice(instance, False, 1))
    chosen = require(outerstring.solve(candidates, candidates.length, Budget(math.inf)).best)
    panels = [
        Panel(problem, f"{len(candidates)} candidates"),
        Panel(problem, "The best independent set"),
    ]
    for panel in panels:
        panel.add_box(wall[0], wall[2], GREY)
    panels[0].add_leaders(candidates, width=0.8)
    panels[1].add_leaders(chosen)
    save("outerstring", panels)


def draw_search() -> None:
    problem = make_problem(3, 12, dict.fromkeys(SIDES, 3))
    bound = require(matching.solve(snap(problem), Budget(math.inf)).best)
    crowded = replace(make_problem(0, 14, {"top": 7, "right": 7}), leaders="auto", gap=3)
    panels = [
        Panel(problem, "The bound: leaders may cross").add_leaders(bound),
        Panel(problem, "The search's shortest layout").add_solution(),
        Panel(crowded, "Local search, with opo leaders").add_solution(),
    ]
    save("search", panels)


if __name__ == "__main__":
    draw_one_sided()
    draw_two_sided()
    draw_gap()
    draw_extensions()
    draw_outerstring()
    draw_search()
