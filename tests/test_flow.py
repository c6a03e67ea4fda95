"""The packages depend on each other in the direction of the flow, and each keeps to its job."""

import ast
import re

import pytest

from figures import ROOT

PACKAGE = ROOT / "inkscape_extension/boundary_labeling"
#: A package may import those before it, and none after it.
FLOW = [
    "callouts",
    "svg",
    "store",
    "read",
    "problem",
    "draw",
    "worksheet",
    "edit",
    "pipeline",
    "cli",
]
#: Calls that change an element or a tree.
WRITERS = {
    *("set", "addnext", "addprevious", "make", "identify", "shift", "put", "detach"),
    *("add_class", "remove_class", "set_property", "store_text", "rename", "reword", "restore"),
    *(
        "restyle",
        "place",
        "undo_placement",
        "write",
        "stamp_layers",
        "write_records",
        "carry",
        "clear",
    ),
}


def modules(part):
    return sorted([*PACKAGE.glob(f"{part}/**/*.py"), *PACKAGE.glob(f"{part}.py")])


def imported_parts(path):
    """The top-level parts of the package that a module imports, at any depth in it."""
    own = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*own[: len(own) - node.level + 1], *filter(None, [node.module])]
            for alias in node.names:
                yield ".".join([*base, alias.name]).split(".")[0]


@pytest.mark.parametrize("part", FLOW[:-1])
def test_imports_follow_the_flow(part):
    later = set(FLOW[FLOW.index(part) + 1 :])
    assert modules(part)
    against = {path.name: later & set(imported_parts(path)) for path in modules(part)}
    assert {name: parts for name, parts in against.items() if parts} == {}


def test_the_audit_shares_nothing_with_the_layout_or_the_drawing():
    used = {part for path in modules("audit") for part in imported_parts(path)}
    assert "read" in used and not used & {"problem", "draw", "edit", "pipeline"}


def test_only_the_store_spells_the_format():
    spelling = {
        path.relative_to(PACKAGE).parts[0]
        for path in PACKAGE.rglob("*.py")
        if re.search("data-bl-[a-z]", path.read_text("utf-8"))
    }
    assert spelling == {"store"}


@pytest.mark.parametrize("part", ["read", "problem"])
def test_reading_calls_nothing_that_writes(part):
    calls = set()
    for path in modules(part):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call):
                name = ast.unparse(node.func)
                # The built-in `set` makes a set, and a copy for the renderer is not the drawing.
                if name != "set" and not name.startswith("copy."):
                    calls.add((path.name, name.split(".")[-1]))
    assert calls and {call for call in calls if call[1] in WRITERS} == set()
