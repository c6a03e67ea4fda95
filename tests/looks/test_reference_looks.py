"""The project's figures look as they did. If a change is for the better, run `make looks`."""

import json

import pytest
from figures_of_looks import DRAWINGS, HERE, LOOKS, REFERENCE, lay_out_drawing, stored_problem
from PIL import Image
from portraits import moved_sites, picture, portrait, scores, side_by_side
from renew import PRICES, WITNESSES, changes_without, reference

from bl_engine import solve


def before_and_after(look, problem, solution):
    """Write both pictures to one file, and return the words that point to it."""
    path = HERE.parents[1] / "build" / "looks" / f"{look}.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    side_by_side(Image.open(REFERENCE / f"{look}.png"), picture(problem, solution)).save(path)
    return f"See {path}. Before: {reference(look)['scores']}. After: {portrait(problem, solution)['scores']}."


@pytest.mark.parametrize("look", LOOKS)
def test_a_figure_is_laid_out_as_its_reference(look):
    problem = stored_problem(look)
    solution = solve(problem)
    assert solution.leaders, solution.message
    moved = moved_sites(reference(look), portrait(problem, solution))
    assert not moved, before_and_after(look, problem, solution)


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_scores_about_as_well_with_this_machines_fonts_and_renderer(name):
    problem, solution = lay_out_drawing(name)
    before, after = reference(name)["scores"], scores(problem, solution)
    worse = [score for score in ("hooks", "runs", "near") if after[score] > before[score] + 0.2]
    worse += ["plain"] * (after["plain"] < before["plain"] - 0.2)
    worse += ["length"] * (after["length"] > 1.25 * before["length"])
    assert not worse, before_and_after(name, problem, solution)


@pytest.mark.parametrize("price", PRICES)
def test_some_figure_changes_without_this_price(price):
    assert changes_without(price, json.loads(WITNESSES.read_text())[price])
