"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import inspect
import re
import runpy
from dataclasses import fields
from pathlib import Path

import pytest

import bl_engine
import boundary_labeling
from bl_engine.validate import MAX_PORTS, MAX_SITES
from boundary_labeling import Report, label, limits
from boundary_labeling.audit import check
from boundary_labeling.edit.actions import ACTIONS
from boundary_labeling.options import DECLARED, flag

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.name: path for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text(name), re.DOTALL)


def test_the_plot_in_the_readme_is_labelled():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    names = {}
    exec(blocks("README.md", "python")[0], names)
    shown = [label.get_text() for label in names["ax"].texts if label.get_visible()]
    pyplot.close(names["figure"])
    assert shown == ["Oslo", "Rome", "Paris"]


def test_python_examples_hold(monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = blocks("python-api.md", "python")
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
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_the_readme_leads_to_every_page():
    assert [name for name in PAGES if f"{name})" not in text("README.md")] == ["README.md"]


def test_every_menu_entry_is_named():
    dialogs = (ROOT / "inkscape_extension").glob("*.inx")
    entries = [re.search("<name>(.*)</name>", path.read_text("utf-8"))[1] for path in dialogs]
    page = " ".join(text("menu.md").split())
    assert entries and [entry for entry in entries if entry not in page] == []


def test_every_stored_attribute_is_documented():
    sources = (ROOT / "inkscape_extension/boundary_labeling/store").glob("*.py")
    code = "".join(path.read_text("utf-8") for path in sources)
    names = set(re.findall(r'"(data-bl-[a-z-]*[a-z])"', code))
    pages = text("marks.md") + text("format.md")
    assert names and [name for name in names if not re.search(rf"{name}[`\]]", pages)] == []


def test_the_changelog_starts_with_this_release():
    assert re.search(r"^## (.*)", text("CHANGELOG.md"), re.M)[1] == boundary_labeling.__version__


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
    names += [field.name for field in fields(boundary_labeling.Result)]
    assert [name for name in names if not re.search(rf"`{name}[`(]", text("python-api.md"))] == []


def test_the_arguments_of_callouts_are_documented():
    pytest.importorskip("matplotlib")
    from boundary_labeling.matplotlib import callouts

    *names, _text_properties = inspect.signature(callouts).parameters
    assert [name for name in names if f"`{name}`" not in text("python-api.md")] == []


@pytest.mark.parametrize(
    ("row", "limit"),
    [
        ("SVG file", f"{limits.FILE_BYTES // 10**6} MB"),
        ("Picture", f"{limits.PICTURE_BYTES // 10**6} MB, and {limits.IMAGE_PIXELS:,} pixels"),
        ("Table", f"{limits.TABLE_BYTES // 10**6} MB"),
        ("Sites", f"{limits.SITES:,}, with {MAX_SITES:,} in one figure"),
        ("Frames", f"{limits.FRAMES:,}, with {MAX_PORTS:,} ports each"),
        ("Characters in a label", f"{limits.LABEL_CHARACTERS:,}"),
        ("SVG elements", f"{limits.ELEMENTS:,}"),
        ("Shapes in obstacles", f"{limits.OBSTACLE_SHAPES:,}"),
    ],
)
def test_the_stated_limits_are_the_real_ones(row, limit):
    assert f"| {row} | {limit} |" in text("limits.md")
