"""The menu: its dialogs against their scripts, and the whole thing in a real Inkscape."""

import ast
import gettext
import importlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree
from PIL import Image

import install
from boundary_labeling import InputError, Options, label
from boundary_labeling.audit import check
from boundary_labeling.edit.actions import ACTIONS
from boundary_labeling.options import DECLARED
from figures import FRAME, ROOT, THREE, by_class, by_id, leaders, port, site, svg, texts

EXTENSION = ROOT / "inkscape_extension"
DIALOGS = sorted(EXTENSION.glob("*.inx"))


def parameters(dialog):
    """Each parameter's default, as Inkscape passes it, and its choices."""
    found = {}
    for parameter in etree.parse(dialog).iter("{*}param"):
        choices = [child.get("value") or child.get("name") for child in parameter]
        found[parameter.get("name")] = (choices[0] if choices else parameter.text or "", choices)
    return found


@pytest.mark.parametrize("dialog", DIALOGS, ids=lambda path: path.stem)
def test_a_dialog_agrees_with_its_script(dialog):
    from inkex.inx import InxFile

    inx = InxFile(str(dialog))
    assert inx.ident.startswith("org.boundarylabeling.") and inx.menu[0] == "Boundary Labeling"
    module = importlib.import_module(Path(inx.script["script"]).stem)
    (script,) = [
        c for c in vars(module).values() if isinstance(c, type) and c.__module__ == module.__name__
    ]
    parser, declared = script().arg_parser, parameters(dialog)
    actions = {action.dest: action for action in parser._actions}
    assert (
        actions.keys() - {"help", "input_file", "output", "ids", "selected_nodes"}
        == declared.keys()
    )
    if "action" in declared:
        default, choices = declared["action"]
        assert (default, set(choices)) == (
            actions["action"].default,
            set(actions["action"].choices),
        )


def test_four_everyday_entries_come_first_and_the_rest_are_in_a_submenu():
    menus = {}
    for dialog in map(etree.parse, DIALOGS):
        path = tuple(submenu.get("name") for submenu in dialog.iter("{*}submenu"))
        menus.setdefault(path, []).append(dialog.findtext("{*}name"))
    assert menus.keys() == {("Boundary Labeling",), ("Boundary Labeling", "Utility Tools")}
    # Inkscape sorts a menu by name.
    assert sorted([*menus["Boundary Labeling",], "Utility Tools"]) == [
        "Label Typed Names",
        "Redraw",
        "Style and Layout",
        "Try Another Layout",
        "Utility Tools",
    ]


def test_inkscape_has_no_translation_for_a_submenu(inkscape):
    """It translates the names of submenus even where a dialog asks for no translation."""
    names = {menu.get("name") for path in DIALOGS for menu in etree.parse(path).iter("{*}submenu")}
    folder = Path(inkscape).resolve().parents[1] / "share/locale"
    catalogue = gettext.translation("inkscape", folder, ["de"], fallback=True)
    if catalogue.gettext("Utilities") == "Utilities":
        pytest.skip("needs Inkscape's German catalogue")
    assert {catalogue.gettext(name) for name in names} == names


def test_the_menu_reaches_every_edit():
    offered = {name for dialog in DIALOGS for name in parameters(dialog).get("action", ("", []))[1]}
    assert set(ACTIONS) - offered == {"delete", "remove"}


@pytest.mark.parametrize("path", DIALOGS, ids=lambda path: path.stem)
def test_each_control_has_a_label_and_a_tooltip_in_one_language(path):
    dialog = etree.parse(path).getroot()
    assert dialog.get("translationdomain") == "none" and dialog.findtext(".//{*}menu-tip")
    for control in dialog.iter("{*}param"):
        if control.get("type") != "notebook":
            assert control.get("gui-text") and control.get("gui-description"), control.get("name")


DRAW = parameters(EXTENSION / "bl_draw.inx")


def chosen(**changes):
    from bl_draw import choices

    return choices({**{name: value for name, (value, _) in DRAW.items()}, **changes}).given


def test_the_dialog_offers_every_option_and_choice():
    marks = {"sites", "ports", "obstacles", "frame", "within"}
    assert DECLARED.keys() - DRAW.keys() == {*marks, "links", "another_layout"}
    for name, option in DECLARED.items():
        if choices := option.metadata["choices"]:
            assert DRAW[name][1][0] == "same" and sorted(DRAW[name][1][1:]) == sorted(choices), name
    assert all(chosen(sides=sides)["sides"] == sides for sides in DRAW["sides"][1][1:])


def test_an_untouched_dialog_changes_no_option():
    assert chosen() == {}
    assert chosen(legend="false", wrap="0", labels="text") == {
        "legend": False,
        "wrap": 0,
        "labels": "text",
    }


def test_the_first_tab_can_be_used_alone():
    from bl_draw import MAIN

    first_tab = etree.parse(EXTENSION / "bl_draw.inx").find(".//{*}page")
    assert [param.get("name") for param in first_tab.iter("{*}param")] == [
        *MAIN,
        "use_tabs",
        "fresh",
    ]
    given = chosen(legend="1", place="ring", use_tabs="false", preset="atlas")
    assert given == {"preset": "atlas", "place": "ring"}


def test_messages_of_one_kind_are_said_once():
    from bl_words import one_message

    moved = "The dot of {} is on blank paper. Move it."
    texts = [moved.format(name) for name in ("'Cap' (a)", '"Bob\'s" (b)', "'Cap' (a)", "'Rim' (c)")]
    assert one_message([*texts, "The page grew."]).split("\n\n") == [
        f"{texts[0]} The same applies to \"Bob's\" (b), 'Rim' (c).",
        "The page grew.",
    ]


@pytest.mark.parametrize(
    "message, shown",
    [
        ("Switch off --keep-page and try again.", 'Switch off "Keep the page size" and try again.'),
        ("Use --place ring.", 'Use "Place the labels: In a ring".'),
        ("Use --no-halo here.", 'Use "Outline every line: No" here.'),
        ("Choose another --color.", 'Choose another "Line colour".'),
        ("The label '--color' (a) is long.", "The label '--color' (a) is long."),
    ],
)
def test_a_message_names_controls_and_not_flags(message, shown):
    from bl_words import one_message

    assert one_message([message]) == shown


@pytest.mark.parametrize("sent", ["-16776961", "4278190335", "0xff0000ff", "#ff0000ff", "#ff0000"])
def test_colours_of_every_inkscape(sent):
    assert chosen(color=sent) == {"color": "#ff0000"}


def test_black_is_a_choice_only_when_the_user_says_so():
    # Inkscape 1.5 cannot read a button's default, and shows black.
    assert chosen(color="#000000ff", text_color="#00000000") == {}
    assert chosen(color_use="picked", text_color_use="auto") == {
        "color": "#000000",
        "text_color": "auto",
    }
    assert chosen(color_use="currentColor") == {"color": "currentColor"}


def test_a_script_for_the_first_dialog_still_gets_its_table():
    given = chosen(use_tabs="", tab="layout", points="parts.csv", tip="dot")
    assert (given["points"], given["tip"]) == ("parts.csv", "dot")


def test_files_count_only_while_their_tab_is_showing(tmp_path):
    files = {"points": str(tmp_path / "a.csv"), "parts_list": str(tmp_path / "b.csv")}
    files["worksheet"] = str(tmp_path / "c.svg")
    assert chosen(**files) == {}
    assert chosen(**files, tab="more").items() >= files.items()
    half = {name: path[:-2] for name, path in files.items()}
    assert not chosen(**half, tab="more").keys() & files.keys()


@pytest.mark.parametrize(
    "name, whole",
    [("font_size", "0.5mm"), ("gap", "auto"), ("line_width", ",75 pt"), ("encoding", "cp1251")],
)
def test_no_step_of_typing_a_value_is_an_error(name, whole):
    steps = [chosen(**{name: whole[:k]}, tab="more") for k in range(len(whole) + 1)]
    assert steps[-1][name] == whole


def test_a_bad_value_is_named_as_the_dialog_names_it():
    with pytest.raises(InputError, match=r"^\"Text size\" cannot be 'big'"):
        chosen(font_size="big")


def test_an_old_python_gets_a_plain_word(monkeypatch):
    for script in EXTENSION.glob("bl_*.py"):
        ast.parse(script.read_text(encoding="utf-8"), feature_version=(3, 8))
    pytest.importorskip("inkex")
    monkeypatch.setattr(sys, "version_info", (3, 8, 10))
    with pytest.raises(SystemExit, match=r"needs Python 3\.9 or later, and this Inkscape has 3\.8"):
        runpy.run_path(EXTENSION / "bl_host.py")


@pytest.mark.skipif(sys.version_info < (3, 10), reason="needs sys.stdlib_module_names")
def test_the_menu_imports_only_what_inkscape_has():
    allowed = {*sys.stdlib_module_names, "numpy", "lxml", "cssselect", "bl_engine"}
    for name, path in install.payload().items():
        tree = ast.parse(
            path.read_text(encoding="utf-8") if path.suffix == ".py" else "", feature_version=(3, 9)
        )
        imported = {
            alias.name for n in ast.walk(tree) if isinstance(n, ast.Import) for alias in n.names
        }
        imported |= {
            n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom) and not n.level
        }
        own = set() if "/" in name else {"inkex", "bl_host", "bl_words", "boundary_labeling"}
        assert {module.split(".")[0] for module in imported} <= allowed | own, name


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return install.install(tmp_path_factory.mktemp("extensions"))


def own_python(inkscape):
    """Inkscape's own Python, with its own numpy, lxml and inkex, and the path that it is given."""
    data = subprocess.check_output([inkscape, "--system-data-directory"], text=True).strip()
    return shutil.which("python3", path=os.defpath), f"{data}/extensions"


@pytest.fixture(params=["inkex 1.4", "Inkscape's Python"])
def script(request, installed, tmp_path):
    """Runs an installed script as Inkscape does, with every parameter of its dialog."""
    python, path = sys.executable, ""
    if request.param != "inkex 1.4":
        python, path = own_python(request.getfixturevalue("inkscape"))
    environment = {**os.environ, "PYTHONPATH": path, "XDG_STATE_HOME": str(tmp_path)}
    environment["DOCUMENT_PATH"] = str(tmp_path / "work/drawing.svg")
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def call(name, data, *ids, file="in.svg", **chosen):
        (tmp_path / file).write_bytes(data)
        values = {key: value for key, (value, _) in parameters(installed / f"{name}.inx").items()}
        arguments = [f"--{key}={value}" for key, value in {**values, **chosen}.items()]
        command = [
            python,
            f"{name}.py",
            *arguments,
            *(f"--id={i}" for i in ids),
            tmp_path / file,
        ]
        ran = subprocess.run(command, cwd=installed, env=environment, capture_output=True)
        return ran.stdout, ran.stderr.decode()

    return call


in_inkscapes_python = pytest.mark.parametrize("script", ["Inkscape's Python"], indirect=True)


@in_inkscapes_python
def test_every_entry_in_turn(script, installed):
    data = svg(FRAME.replace("bl-frame", ""), '<text id="t" x="300" y="300">Valve</text>')
    for name, ids, chosen in [
        ("bl_mark", ["frame"], {"action": "frame"}),
        ("bl_sites", ["t"], {"draw": "false"}),
        ("bl_pin", ["t"], {"action": "top"}),
        ("bl_draw", [], {"color": -16776961, "points": installed, "tab": "more"}),
    ]:
        data, said = script(name, data, *ids, **chosen)
        assert said == ""
    assert leaders(data)["bl-site-1"][-1][1] == 100 and check(data) == []
    assert "stroke:#ff0000" in by_class(data, "bl-leader")[0].get("style")
    data, said = script("bl_remove", data)
    assert (said, leaders(data), by_id(data, "t").get("transform")) == ("", {}, None)


@in_inkscapes_python
def test_from_typed_names_to_a_figure_that_keeps_its_style(script):
    names = '<text id="a" x="300" y="200">Valve</text><text id="b" x="500" y="400">Pump</text>'
    data = svg('<rect x="200" y="100" width="400" height="400" fill="#ccd"/>', names)
    for name, ids, chosen in [
        ("bl_typed", ["a", "b"], {}),
        ("bl_draw", [], {"tip": "dot"}),
        ("bl_delete", ["a"], {}),
    ]:
        data, said = script(name, data, *ids, **chosen)
        assert said == ""
    assert [points[0] for points in leaders(data).values()] == [(500, 400)]
    assert len(by_class(data, "bl-tip")) == 1 and script("bl_redraw", data) == (data, "")
    # Inkscape itself is given nothing, so that it has no step to undo.
    assert script("bl_redraw", data, file="ink_ext_XXXXXX.svg123456") == (b"", "")


def test_the_menu_writes_what_the_command_line_writes(script):
    assert script("bl_draw", svg(THREE)) == (label(svg(THREE)).svg, "")


def test_no_layout_is_a_message_and_no_change(script):
    data, said = script("bl_draw", svg(FRAME, THREE, port("p", 200, 200)))
    assert data == b"" and said.startswith("There are 3 sites but only 1")


TWO_FIGURES = svg(
    '<rect id="upper" x="350" y="60" width="100" height="100" fill="#cdb"/>',
    '<rect id="lower" x="350" y="440" width="100" height="100" fill="#cdb"/>',
    *(site("lid", 370, 80), site("knob", 430, 140), site("roof", 370, 460), site("bell", 430, 520)),
)


@in_inkscapes_python
def test_an_entry_acts_on_the_selected_figure_alone(script):
    both = label(TWO_FIGURES).svg
    data, said = script("bl_draw", both, "lower", labels="numbers")
    shown = texts(data)
    assert (shown["lid"], shown["knob"], said) == ("Lid", "Knob", "")
    assert {shown["roof"], shown["bell"]} == {"1", "2"}
    data, said = script("bl_another", data, "upper")
    assert leaders(data)["lid"] != leaders(both)["lid"] and (texts(data), said) == (shown, "")
    said = script("bl_settings", data, "lower")[1]
    assert "'Roof'" in said and "Labels show: Numbers" in said and "'Lid'" not in said
    data, said = script("bl_remove", data, "upper")
    assert (leaders(data).keys(), said) == ({"roof", "bell"}, "")


@in_inkscapes_python
def test_deleting_every_label_of_a_figure_leaves_nothing_of_it_and_says_nothing(script):
    data = label(TWO_FIGURES, Options(preset="technical")).svg
    data, said = script("bl_delete", data, "lid", "knob")
    assert (leaders(data).keys(), len(by_class(data, "bl-entry")), said) == (
        {"roof", "bell"},
        2,
        "",
    )
    data, said = script("bl_delete", data, "roof", "bell")
    assert (leaders(data), by_class(data, "bl-entry"), said) == ({}, [], "")


@in_inkscapes_python
def test_the_files_tab_writes_a_parts_list_and_a_worksheet(script, tmp_path):
    files = {"parts_list": tmp_path / "parts.csv", "worksheet": tmp_path / "sheet.svg"}
    assert script("bl_draw", svg(THREE), tab="more", **files)[1] == ""
    assert b"Valve" in files["parts_list"].read_bytes()
    assert len(by_class(files["worksheet"].read_bytes(), "bl-leader")) == 3
    data, said = script("bl_draw", svg(THREE), tab="more", worksheet=tmp_path / "work/drawing.svg")
    assert data == b"" and "would overwrite this drawing" in said


@in_inkscapes_python
def test_settings_are_shown_in_the_words_of_the_dialog(script, tmp_path):
    data, _ = script("bl_draw", svg(THREE), preset="atlas", font_size="9pt", rounded="true")
    nothing, said = script("bl_settings", data)
    lines = [line.strip() for line in said.splitlines()]
    assert nothing == b"" and "Look: Atlas" in lines
    assert {"Text size: 9pt", "Round the bends: Yes", "Line end: Dot"} <= set(lines)
    record = (tmp_path / "boundary-labeling/menu.log").read_text()
    assert str(tmp_path / "boundary-labeling/menu.log") in said
    assert "--preset=atlas" in record and " s to " in record and "sites: 3" in record


@in_inkscapes_python
def test_a_notice_is_logged_and_opens_no_box(script, tmp_path):
    data = label(svg(THREE), Options(tip="dot")).svg.replace(b"tip:dot", b"glow:on")
    assert script("bl_redraw", data)[1] == ""
    assert "'glow'" in (tmp_path / "boundary-labeling/menu.log").read_text()


def test_an_unexpected_error_is_one_sentence_and_changes_nothing(tmp_path, monkeypatch, capsys):
    from bl_redraw import Redraw

    monkeypatch.setattr("bl_host.redraw", lambda *_, **__: 1 / 0)
    monkeypatch.setattr("bl_host.log.log_path", lambda host: tmp_path / f"{host}.log")
    monkeypatch.setenv("DOCUMENT_PATH", "")
    (tmp_path / "in.svg").write_bytes(svg(THREE))
    with pytest.raises(SystemExit), (tmp_path / "out.svg").open("wb") as output:
        Redraw().run([str(tmp_path / "in.svg")], output)
    (sentence,) = capsys.readouterr().err.strip().splitlines()
    assert sentence.endswith(str(tmp_path / "menu.log"))
    assert "ZeroDivisionError" in (tmp_path / "menu.log").read_text()
    assert (tmp_path / "out.svg").read_bytes() == b""


@in_inkscapes_python
@pytest.mark.parametrize("link", ["photo.png", "work/photo.png"], ids=["as saved", "rebased"])
def test_a_linked_photograph_is_seen(script, tmp_path, link):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/drawing.svg").touch()
    Image.new("RGB", (40, 40), "tan").save(tmp_path / "work/photo.png")
    image = '<image x="200" y="100" width="400" height="400" xlink:href="{}"/>'
    assert script("bl_redraw", svg(image.format(link), THREE))[1] == ""
    assert "not found" in script("bl_redraw", svg(image.format("gone.png"), THREE))[1]


def test_in_a_real_inkscape(inkscape, tmp_path):
    # On its own path Inkscape finds the system's Python, as it does from the desktop.
    environment = {
        **os.environ,
        "INKSCAPE_PROFILE_DIR": str(tmp_path / "profile"),
        "PYTHONPATH": "",
        "XDG_STATE_HOME": str(tmp_path),
    }
    subprocess.run([sys.executable, ROOT / "install.py"], env=environment, check=True)
    environment["PATH"] = os.pathsep.join([os.defpath, os.path.dirname(inkscape)])
    (tmp_path / "profile/preferences.xml").write_text(
        '<inkscape version="1"><group id="extensions" org.boundarylabeling.draw.tip="dot"/></inkscape>'
    )
    body = f'<g transform="scale(.25)">{THREE}{site("edge", 9, 90)}<circle id="new" cx="400" cy="150" r="2" inkscape:label="New"/></g>'
    (tmp_path / "in.svg").write_bytes(
        svg(body, page='width="200mm" height="150mm" viewBox="0 0 200 150"')
    )
    draw = "org.boundarylabeling.draw.noprefs"
    actions = f"{draw};select-by-id:new;org.boundarylabeling.mark.noprefs;{draw};export-filename:out.svg;export-do"
    command = [
        "xvfb-run",
        "-a",
        "timeout",
        "90",
        inkscape,
        "in.svg",
        "--batch-process",
        f"--actions={actions}",
    ]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    done = (tmp_path / "out.svg").read_bytes()
    assert sorted(texts(done).values()) == ["Edge", "New", "Pump", "Tank", "Valve"]
    assert check(done) == [] and leaders(done)["pump"][0] == (75, 80)
    assert (len(by_class(done, "bl-output")), len(by_class(done, "bl-tip"))) == (1, 5)
