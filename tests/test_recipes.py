"""The commands in the recipes and in the README run as printed, and do what the text says."""

import csv
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from lxml import etree
from PIL import Image

from boundary_labeling.audit import check
from boundary_labeling.cli.commands import main

ROOT = Path(__file__).resolve().parents[1]
SECTIONS = (ROOT / "docs/recipes.md").read_text("utf-8").split("\n## ")[1:]
RECIPES = dict(section.split("\n", 1) for section in SECTIONS)
RESULTS = shutil.ignore_patterns("*.labelled.*", "*.worksheet.*", "build")


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    """Work in a copy of the examples that has none of their results."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=RESULTS)
    (tmp_path / "docs/images").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "examples")


def commands(text):
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    return [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]


@pytest.fixture
def follow(capfd):
    """Return a function that runs a recipe's commands, and gives what they printed."""

    def run(title):
        for program, *arguments in commands(RECIPES[title]):
            assert program == "boundary-label"
            assert main(arguments) == 0
        printed = "".join(capfd.readouterr())
        assert "warning" not in printed.lower()
        for result in Path().glob("*.labelled.svg"):
            assert check(result.read_bytes()) == []
        return printed

    return run


def with_class(file, name):
    return [e for e in etree.parse(file).iter("{*}*") if name in e.get("class", "").split()]


def labels(file):
    return sorted("".join(label.itertext()).strip() for label in with_class(file, "bl-label"))


def rows(file):
    return list(csv.DictReader(Path(file).read_text("utf-8-sig").splitlines()))


def names(table):
    return sorted(row["label"] for row in rows(table))


def test_each_recipe_has_a_command_and_a_picture():
    assert len(RECIPES) == 8
    assert [title for title, text in RECIPES.items() if not (commands(text) and "![" in text)] == []


def test_exploded_view(follow):
    follow("An exploded view with a parts list")
    parts = rows("build/parts.csv")
    balloons = [number for row in parts for number in [row["number"]] * int(row["quantity"])]
    assert len(balloons) == len(with_class("gear-pump.labelled.svg", "bl-leader")) == 15
    assert set(balloons) == set(labels("gear-pump.labelled.svg"))
    assert len(parts) == 11


def test_patent_sheet(follow):
    assert "no faults" in follow("A patent sheet")
    numerals = labels("check-valve.labelled.svg")
    assert numerals.count("10") == 2
    assert sorted(set(numerals)) == [str(number) for number in range(10, 36, 2)]


def test_pinout(follow):
    follow("A pinout")
    assert labels("module.labelled.svg") == names("module.csv")
    assert len(with_class("module.labelled.svg", "bl-plate")) == 16


def test_screenshots(follow):
    follow("Screenshots in a documentation build")
    assert sorted(path.name for path in Path("build").iterdir()) == ["export.png", "recorder.png"]
    accent = (0xE0, 0x18, 0x5C)
    for path in Path("build").iterdir():
        with Image.open(path) as picture:
            colours = picture.convert("RGB").getcolors(picture.width * picture.height)
        assert sum(count for count, colour in colours if colour == accent) > 1000


def test_plot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ((program, script),) = commands(RECIPES["A plot"])
    example = runpy.run_path(script, run_name="__main__")
    pyplot.close(example["figure"])
    assert program == "python"
    assert [label.get_visible() for label in example["ax"].texts] == [True] * 30
    assert Path("../docs/images/volcano.png").read_bytes().startswith(b"\x89PNG")


def test_translation(follow):
    follow("A translation")
    assert labels("pump-de.labelled.svg") == names("pump-de.csv")


def test_worksheet(follow):
    follow("A worksheet")
    answers, sheet = names("flower.csv"), Path("flower.worksheet.svg").read_text("utf-8")
    assert labels("flower.labelled.svg") == answers
    assert len(with_class("flower.worksheet.svg", "bl-blank")) == len(answers)
    assert [answer for answer in answers if answer in sheet] == []


def test_ports_and_obstacles(follow):
    printed = follow("The paper's problem: ports and obstacles")
    assert "6 sites labelled" in printed and "optimal" in printed


def test_the_command_in_the_readme(monkeypatch):
    monkeypatch.chdir("..")
    lines = commands((ROOT / "README.md").read_text("utf-8"))
    (arguments,) = [line[1:] for line in lines if line[0] == "boundary-label"]
    assert main(arguments) == 0
    assert Path("flower.png").read_bytes().startswith(b"\x89PNG")
