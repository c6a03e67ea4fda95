"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import re
import runpy
from dataclasses import fields
from pathlib import Path

import pytest

import bl_engine
import boundary_labeling
from boundary_labeling import Report, label, limits
from boundary_labeling.audit import check
from boundary_labeling.edit.actions import ACTIONS
from boundary_labeling.options import DECLARED, flag

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text(name), re.DOTALL)


@pytest.mark.parametrize("name", ["README.md", "python-api.md"])
def test_python_examples_hold(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = blocks(name, "python")
    assert examples and all("assert " in example for example in examples)
    for example in examples:
        exec(example, {})


def test_the_marked_example_is_labelled():
    result = label(blocks("marks.md", "xml")[0].encode())
    assert result.report.labelled == 2
    assert check(result.svg) == []


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(name)):
        path = PAGES[name].parent / (target or name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path.name), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_options_actions_and_report_fields_are_documented():
    names = [*map(flag, DECLARED.values()), *ACTIONS, *(field.name for field in fields(Report))]
    names += [choice for option in DECLARED.values() for choice in option.metadata["choices"]]
    assert [name for name in names if f"`{name}`" not in text("command-line.md")] == []


def test_the_tables_of_options_are_those_of_the_declarations():
    with_tables = runpy.run_path(str(ROOT / "tools/option_tables.py"))["with_tables"]
    page = text("command-line.md")
    assert with_tables(page) == page, "Run `make options`."


def test_the_api_is_documented():
    names = [*bl_engine.__all__, *boundary_labeling.__all__]
    for kind in ("Problem", "Site", "Port", "Obstacle", "Artwork", "Leader", "Heading", "Solution"):
        names += [field.name for field in fields(getattr(bl_engine, kind))]
    assert [name for name in names if not re.search(rf"`{name}[`(]", text("python-api.md"))] == []


def test_the_limits_are_documented():
    counts = [
        value for name, value in vars(limits).items() if isinstance(value, int) and name.isupper()
    ]
    page = text("limits.md")
    assert counts
    assert [n for n in counts if f"{n:,}" not in page and f"{n // 10**6} MB" not in page] == []
